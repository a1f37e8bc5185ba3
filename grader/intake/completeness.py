"""Estimates how much of a file is written, to choose among several copies of it.

It looks at the text and does not parse it, since a skeleton with `???` in it is not valid Python.
"""

import re
from dataclasses import dataclass
from functools import cache

from ..course.sources import REFERENCE

# Every branch matches to the end of its line or of the file, so nothing is scanned twice.
_COMMENT_OR_STRING = re.compile(
    r"#[^\n]*|\"\"\".*?(?:\"\"\"|\Z)|'''.*?(?:'''|\Z)|\"[^\"\n]*\"?|'[^'\n]*'?", re.DOTALL
)
_TOP_LEVEL = re.compile(r"^(?:class|def) +([A-Za-z]\w*)", re.MULTILINE)
_FUNCTION = re.compile(r"^[ \t]*def +([A-Za-z]\w*)", re.MULTILINE)
_DEFINITION = re.compile(r"^([ \t]*)(class|def) +(\w+)", re.MULTILINE)
_STUB = re.compile(r"\?\?\?|NotImplementedError")
_IMPORT = re.compile(r"^[ \t]*(?:from|import)[ \t][^\n]*", re.MULTILINE)


@dataclass(frozen=True)
class Progress:
    """How far a student has got in one file."""

    # It defines a class or function that the skeleton's file has at its top level.
    recognised: bool
    # How many of the skeleton's functions return something and have no gap.
    written: int
    stubs: int
    length: int


def progress_of(source: bytes, expected_file: str, solved: str | None = None) -> Progress:
    """Judge `source` as a version of `expected_file`, whose solved text is `solved` or the reference's."""
    code = _code(source)
    top_level, functions = _skeleton_names(expected_file, solved)
    _, *pieces = _FUNCTION.split(code)
    written = {
        name
        for name, body in zip(pieces[::2], pieces[1::2], strict=True)
        if name in functions and "return" in body and "???" not in body.partition("\nif __name__")[0]
    }
    recognised = not top_level.isdisjoint(_TOP_LEVEL.findall(code))
    return Progress(recognised, len(written), len(_STUB.findall(code)), len("".join(code.split())))


def written_functions(source: bytes) -> set[str]:
    """Return each "function" or "Class.method" whose last definition returns something and has no stub."""
    _, *pieces = _DEFINITION.split(_code(source))
    owner, margin, bodies, name = "", "", dict[str, str](), ""
    for indent, word, own, text in zip(*(pieces[start::4] for start in range(4)), strict=True):
        if not indent:
            owner, margin = f"{own}." if word == "class" else "", ""
        margin = margin or (indent if owner else "")
        if indent == margin:
            name = own if word == "class" else owner + own
            bodies[name] = ""
        bodies[name] = bodies.get(name, "") + re.split(r"\n[^\s)]", text)[0]
    return {name for name, body in bodies.items() if "return" in body and not _STUB.search(body)}


def imported_words(source: bytes) -> set[str]:
    """Return every word on the file's import lines."""
    return set(re.findall(r"\w+", " ".join(_IMPORT.findall(source.decode()))))


def _code(source: bytes) -> str:
    return _COMMENT_OR_STRING.sub("", source.decode(errors="replace"))


@cache
def _skeleton_names(expected_file: str, solved: str | None) -> tuple[frozenset[str], frozenset[str]]:
    path = REFERENCE / expected_file
    code = _code(solved.encode() if solved else path.read_bytes() if path.is_file() else b"")
    return frozenset(_TOP_LEVEL.findall(code)), frozenset(_FUNCTION.findall(code))
