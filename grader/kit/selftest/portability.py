"""Warns of what works on the student's machine, and will not at the grader."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from ..catalogue import Catalogue
from ..console import as_text
from ..course import load_course
from ..packing_list import packing_list
from ..running.session import SourceFacts
from ..shadowing import shadowing_files
from ..source_text import decode_source
from ..versions import minor_of, newer_syntax, python_for_name

_MOST = 10


def _warnings(root: Path, facts: Iterable[SourceFacts], say: Catalogue) -> Iterator[str]:
    course = load_course()
    oldest = minor_of(course.python)
    yield from (say("portable.shadow", file=file) for file in shadowing_files(str(root)))
    if int(np.__version__.partition(".")[0]) != course.numpy:
        yield say("portable.numpy", own=np.__version__, wanted=course.numpy)
    for use in sorted((use for each in facts for use in each.library_uses), key=lambda u: (u.file, u.line)):
        library, name = [*use.name.split("."), ""][:2]
        at = f"{use.file}:{use.line}"
        is_unknown = library == "numpy" and course.numpy_names and name not in course.numpy_names
        if is_unknown and not name.startswith("_") and hasattr(np, name):
            yield say("portable.numpy_name", at=at, name=f"numpy.{name}")
        if oldest < (needed := python_for_name(use.name)) <= sys.version_info.minor:
            yield say("portable.python", at=at, needed=f"3.{needed}", oldest=course.python)
    for name, path in packing_list(root).files.items():
        if name.endswith(".py") and not name.startswith("jpeg/support/"):
            for line, needed in newer_syntax(decode_source(path.read_bytes()), oldest):
                if needed <= sys.version_info.minor:
                    yield say(
                        "portable.python", at=f"{name}:{line}", needed=f"3.{needed}", oldest=course.python
                    )


def portability_warnings(root: Path, facts: Iterable[SourceFacts], say: Catalogue) -> list[str]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # numpy warns of a name that it is about to remove.
        return [as_text(warning) for warning in dict.fromkeys(_warnings(root, facts, say))][:_MOST]
