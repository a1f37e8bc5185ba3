"""Writes the last section of docs/interface.md from the docstrings: `python -m grader.publish.track_api`."""

import inspect
import re
from importlib import import_module
from pathlib import Path

PAGE = Path(__file__).resolve().parents[2] / "docs" / "interface.md"
_MARKER = "<!-- The rest is written by `python -m grader.publish.track_api`. Edit the docstrings instead. -->"
_FIRST = ("Track", "Task", "Check", "keeps", "AnyOf", "by_value", "Tolerance", "PSNR")
# These exports are no functions or classes, so they have no docstring.
_VALUES = {
    "Comparison": "The type of a comparison: a function `(got, expected, arguments)` that returns a bool.",
    "FLOAT32_SLACK": "0.02, the tolerance of `close`. It covers float32 sums over a large block of pixels.",
    "Inputs": "The type of drawn inputs: a function that takes a `numpy.random.Generator`, and returns a "
    "tuple of arguments for each call.",
}


def _section(name: str, exported: object) -> str:
    if name in _VALUES:
        return f"### {name}\n\n{_VALUES[name]}\n"
    text, _, example = (inspect.getdoc(exported) or "").partition("\nExample:\n")
    description, _, arguments = text.partition("\nArgs:\n")
    rows = re.findall(r"^    ([*\w]+): (.*(?:\n        .*)*)", arguments, re.MULTILINE)
    table = [f"| `{argument}` | {' '.join(meaning.split())} |" for argument, meaning in rows]
    parts = [f"### {name}", description.strip(), "\n".join(["| argument | meaning |", "|---|---|", *table])]
    if example:
        parts.append(f"```python\n{inspect.cleandoc(chr(10) + example)}\n```")
    return "\n\n".join(parts) + "\n"


def reference_page() -> str:
    """The page as it should be: its written part, and then a section for each name that `grader` exports."""
    package = import_module("grader")
    names = dict.fromkeys([*_FIRST, *sorted(package.__all__, key=str.lower)])
    written = PAGE.read_text(encoding="utf-8").partition(_MARKER)[0]
    return "\n".join([written + _MARKER + "\n", *(_section(name, getattr(package, name)) for name in names)])


if __name__ == "__main__":
    PAGE.write_text(reference_page(), encoding="utf-8", newline="\n")
