"""Values as a student would type them: no `np.int64(3)`, no float noise."""

import json
from typing import Any

import numpy as np

from ..comparisons.arrays import as_numbers
from ..running.plain import Opaque
from .exam import Comparison, agrees, options_of

LINE_WIDTH = 100
_MOST_ROWS = 16
_MOST_ITEMS = 70
_SEQUENCES = (list, tuple, np.ndarray)


def number(value: Any) -> str:
    if isinstance(value, complex):
        real, imaginary = number(value.real), number(value.imag)
        return f"{real}{'' if imaginary[0] == '-' else '+'}{imaginary}j"
    if isinstance(value, int):
        return str(value) if abs(value) < 10**18 else f"about 2**{value.bit_length()}"
    if not abs(value) < 1e12:
        return f"{value:.4g}"
    return f"{round(value, 4) + 0.0:.4f}".rstrip("0").rstrip(".")


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def inline(value: Any, most: int = _MOST_ITEMS) -> str:
    value = _plain(value)
    if isinstance(value, list | tuple | dict):
        if isinstance(value, dict):
            items = [f"{inline(k, 4)}: {inline(v, 8)}" for k, v in list(value.items())[:most]]
        else:
            share = max(most // max(len(value), 1), 4) if len(value) > 4 else most
            items = [inline(item, share) for item in value[:most]]
        text = ", ".join(items + ["..."] * (len(value) > most))
        text += "," * (isinstance(value, tuple) and len(value) == 1)
        text = text if len(text) < 600 else f"{text[:600]}..."
        return ("{%s}" if isinstance(value, dict) else "(%s)" if isinstance(value, tuple) else "[%s]") % text
    if isinstance(value, set | frozenset):
        return f"{{{inline(sorted(value, key=repr), most)[1:-1]}}}" if value else "set()"
    if isinstance(value, str):
        return json.dumps(value[:300], ensure_ascii=False) + "..." * (len(value) > 300)
    if isinstance(value, bytes):
        return f'bytes.fromhex("{value[:most].hex(" ")}")' + "..." * (len(value) > most)
    if isinstance(value, Opaque):
        return f"<{value.type_name}>"
    if isinstance(value, bool) or not isinstance(value, int | float | complex):
        return str(value)[:300]
    return number(value)


def as_lines(value: Any) -> list[str]:
    """One line if it is short, else a row a line with the columns aligned."""
    value = _plain(value)
    text = inline(value)
    is_table = isinstance(value, list) and value and all(isinstance(_plain(row), list) for row in value)
    if len(text) <= LINE_WIDTH - 30 or not is_table:
        return [text]
    if any(isinstance(_plain(cell), list) for cell in _plain(value[0])):
        return [f"[{index}] = {inline(block, 600)}" for index, block in enumerate(value[:4])] + ["..."] * (
            len(value) > 4
        )
    rows = [[inline(cell, 12) for cell in _plain(row)[: _MOST_ITEMS + 1]] for row in value[:_MOST_ROWS]]
    is_grid = len({len(row) for row in rows}) == 1
    width = max((len(cell) for row in rows for cell in row), default=0) if is_grid else 0
    lines = [", ".join(cell.rjust(width) for cell in row) for row in rows]
    lines = [f"[{line}]" if len(line) < 400 else f"[{line[:400]}...]" for line in lines]
    lines += ["..."] * (len(value) > _MOST_ROWS)
    return [
        ("[" if i == 0 else " ") + line + ("]" if i == len(lines) - 1 else ",")
        for i, line in enumerate(lines)
    ]


def shape_of(value: Any) -> tuple[int, ...] | None:
    try:
        return as_numbers(value).shape
    except (ValueError, TypeError, OverflowError):
        return None


def nearest_option(expected: Any, got: Any) -> Any:
    """Of several right answers, the one that the student was aiming at."""
    shape = shape_of(got)
    alike = [option for option in options_of(expected) if shape and shape_of(option) == shape]
    with np.errstate(all="ignore"):
        matches = [np.isclose(as_numbers(option), as_numbers(got), atol=0.01).sum() for option in alike]
    return alike[int(np.argmax(matches))] if alike else options_of(expected)[0]


def difference(comparison: Comparison, got: Any, expected: Any) -> tuple[str, Any, Any] | None:
    """Where two long values differ: the index, what belongs there, and what is there."""
    if (shape := shape_of(expected)) and shape == shape_of(got) and all(shape):
        with np.errstate(all="ignore"):
            gaps = np.abs(as_numbers(expected) - as_numbers(got))
        index = np.unravel_index(np.argmax(gaps), shape)
        return "".join(f"[{i}]" for i in index), as_numbers(expected)[index], as_numbers(got)[index]
    if isinstance(expected, str | bytes) and type(got) is type(expected):
        at = next((i for i, pair in enumerate(zip(got, expected, strict=False)) if pair[0] != pair[1]), None)
        return None if at is None else (f"[{at}:{at + 12}]", expected[at : at + 12], got[at : at + 12])
    if isinstance(_plain(got), _SEQUENCES) and isinstance(_plain(expected), _SEQUENCES):
        for position, (theirs, ours) in enumerate(zip(_plain(got), _plain(expected), strict=False)):
            if inline(theirs, 1000) != inline(ours, 1000) and not agrees(comparison, [theirs], [ours], ()):
                inner = difference(comparison, theirs, ours)
                return (f"[{position}]{inner[0]}", *inner[1:]) if inner else (f"[{position}]", ours, theirs)
    return None
