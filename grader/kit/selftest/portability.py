"""Warns of code that works in only one of two places: on the student's machine, or at the grader."""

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

# More would push the test results off the screen.
_MOST_WARNINGS = 10


def _of_library_names(facts: list[SourceFacts], say: Catalogue) -> Iterator[str]:
    course = load_course()
    for name in sorted({name for each in facts for name in each.old_names}):
        yield say("portable.old_name", name=name)
    for use in sorted((use for each in facts for use in each.library_uses), key=lambda u: (u.file, u.line)):
        library, name = [*use.name.split("."), ""][:2]
        at = f"{use.file}:{use.line}"
        is_unknown = library == "numpy" and course.numpy_names and name not in course.numpy_names
        if is_unknown and not name.startswith("_") and hasattr(np, name):
            yield say("portable.numpy_name", at=at, name=f"numpy.{name}")
        if minor_of(course.python) < (needed := python_for_name(use.name)) <= sys.version_info.minor:
            yield say("portable.python", at=at, needed=f"3.{needed}", oldest=course.python)


def _of_syntax(root: Path, say: Catalogue) -> Iterator[str]:
    oldest = load_course().python
    for name, path in packing_list(root, with_given_code=False).files.items():
        if name.endswith(".py"):
            for line, needed in newer_syntax(decode_source(path.read_bytes()), minor_of(oldest)):
                if needed <= sys.version_info.minor:
                    yield say("portable.python", at=f"{name}:{line}", needed=f"3.{needed}", oldest=oldest)


def portability_warnings(root: Path, facts: Iterable[SourceFacts], say: Catalogue) -> list[str]:
    """Return a sentence for each thing in the student's folder that depends on the installed versions."""
    found = [say("portable.shadow", file=file) for file in shadowing_files(str(root))]
    if int(np.__version__.partition(".")[0]) != load_course().numpy:
        found.append(say("portable.numpy", own=np.__version__, wanted=load_course().numpy))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # numpy warns of a name that it is about to remove.
        found += [*_of_library_names(list(facts), say), *_of_syntax(root, say)]
    return [as_text(warning) for warning in dict.fromkeys(found)][:_MOST_WARNINGS]
