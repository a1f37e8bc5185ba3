"""Recognises a commented line again in a new hand-in, also after it has moved."""

import ast
import hashlib
import warnings
from dataclasses import dataclass
from functools import lru_cache


@dataclass(frozen=True)
class LineInContext:
    """A line's text, and a digest of the function that it is in."""

    text: str
    context: str


@lru_cache(maxsize=8)  # The comments on one student's few files are looked at together.
def lines_in_context(source: bytes) -> dict[int, LineInContext]:
    """Every line of a file, by its number.

    A remark on one line is often about the lines round it, so a change anywhere in its function counts.
    Blank lines and comment lines do not count. A line outside any function stands alone.
    """
    lines = source.decode(errors="replace").split("\n") if source else []
    contexts: dict[int, str] = {}
    for first, last in _function_spans(source):
        body = [line.rstrip() for line in lines[first - 1 : last] if line.strip()[:1] not in ("", "#")]
        digest = hashlib.sha256(ascii(body).encode()).hexdigest()
        contexts |= dict.fromkeys(range(first, last + 1), digest)
    return {n: LineInContext(line.strip(), contexts.get(n, "")) for n, line in enumerate(lines, 1)}


def _function_spans(source: bytes) -> list[tuple[int, int]]:
    """The first and the last line of each function and method. There are none if the file is no Python."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            statements = ast.parse(source).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return []
    statements += [inner for each in statements if isinstance(each, ast.ClassDef) for inner in each.body]
    functions = [each for each in statements if isinstance(each, ast.FunctionDef | ast.AsyncFunctionDef)]
    return [(each.lineno, each.end_lineno or each.lineno) for each in functions]
