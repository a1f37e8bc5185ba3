"""How much of a file is written, judged from its text: a file with `???` in it does not parse."""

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
_STUB = re.compile(r"\?\?\?|NotImplementedError")
_IMPORT = re.compile(r"^[ \t]*(?:from|import)[ \t][^\n]*", re.MULTILINE)


@dataclass(frozen=True)
class Progress:
    # It defines a class or function that the skeleton's file has at its top level.
    recognised: bool
    # How many of the skeleton's functions return something and have no gap.
    written: int
    stubs: int
    length: int


def progress_of(source: bytes, expected_file: str) -> Progress:
    code = _code(source)
    top_level, functions = _skeleton_names(expected_file)
    _, *pieces = _FUNCTION.split(code)
    written = {
        name
        for name, body in zip(pieces[::2], pieces[1::2], strict=True)
        if name in functions and "return" in body and "???" not in body.partition("\nif __name__")[0]
    }
    recognised = not top_level.isdisjoint(_TOP_LEVEL.findall(code))
    return Progress(recognised, len(written), len(_STUB.findall(code)), len("".join(code.split())))


def imported_words(source: bytes) -> set[str]:
    return set(re.findall(r"\w+", " ".join(_IMPORT.findall(source.decode()))))


def _code(source: bytes) -> str:
    return _COMMENT_OR_STRING.sub("", source.decode())


@cache
def _skeleton_names(expected_file: str) -> tuple[frozenset[str], frozenset[str]]:
    path = REFERENCE / expected_file
    code = _code(path.read_bytes()) if path.is_file() else ""
    return frozenset(_TOP_LEVEL.findall(code)), frozenset(_FUNCTION.findall(code))
