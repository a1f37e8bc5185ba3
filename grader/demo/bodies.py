"""Generated solutions, stored as the bodies of the core's stubs."""

import re
import textwrap
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from ..course.settings import CodeSettings
from ..publish.contents import student_files

STYLES = Path(__file__).with_name("styles")
_STUB = re.compile(r'(?: +#.*\n)?( +)raise NotImplementedError\("(.*)"\)\n')


def bodies_in(path: Path) -> list[tuple[str, str]]:
    """Each follows a line `## <the task ids in its stub>`."""
    entries = re.split(r"(?m)^## ", path.read_text(encoding="utf-8"))[1:]
    return [(stub, body.rstrip() + "\n") for stub, _, body in (entry.partition("\n") for entry in entries)]


@cache
def _skeleton() -> dict[str, str]:
    return dict(sorted(student_files(CodeSettings()).items()))


def filled_skeleton(bodies: Mapping[str, str]) -> dict[str, str]:
    """A stub without a body stays as it is."""
    files = {}
    for name, text in _skeleton().items():
        text = _STUB.sub(lambda s: textwrap.indent(bodies[s[2]], s[1]) if s[2] in bodies else s[0], text)
        imports = "".join(f"import {module}\n" for module in ("itertools", "math") if f"{module}." in text)
        files[name] = text.replace("import sys\n", f"{imports}import sys\n", 1)
    return files
