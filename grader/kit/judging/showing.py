"""Writes values as a student would type them, without `np.int64(3)` or floating-point noise."""

import json
from typing import Any

import numpy as np

from ..comparisons.arrays import as_numbers
from ..running.plain import Opaque
from .exam import Comparison, agrees, options_of

LINE_WIDTH = 100
USUAL_DECIMALS = 4
# These keep the text of any value, however large, to about a screen.
_MOST_ROWS = 16
_MOST_ITEMS = 70
_MOST_CHARACTERS = 600
_SEQUENCES = (list, tuple, np.ndarray)


def number(value: Any, decimals: int = USUAL_DECIMALS) -> str:
    """Return a number rounded to `decimals` places, without zeros at its end."""
    if isinstance(value, complex):
        real, imaginary = number(value.real, decimals), number(value.imag, decimals)
        return f"{real}{'' if imaginary[0] == '-' else '+'}{imaginary}j"
    if isinstance(value, int):
        return str(value) if abs(value) < 10**18 else f"about 2**{value.bit_length()}"
    if not abs(value) < 1e12:  # Also infinity and NaN.
        return f"{value:.4g}"
    rounded = round(float(value), decimals) + 0.0  # Adding 0.0 turns -0.0 into 0.0.
    if 0 < abs(rounded) < 1e-4:
        return f"{rounded:.6g}"
    return f"{rounded:.{max(decimals, 1)}f}".rstrip("0").rstrip(".")


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[:most]}..."


def inline(value: Any, most: int = _MOST_ITEMS, decimals: int = USUAL_DECIMALS) -> str:
    """Return any plain value as one line, with about `most` of its items and "..." for the rest."""
    if isinstance(value, list | tuple | dict) or (isinstance(value, np.ndarray) and value.ndim):
        return _inline_collection(value, most, decimals)
    value = _plain(value)
    if isinstance(value, set | frozenset):
        return f"{{{inline(sorted(value, key=repr), most, decimals)[1:-1]}}}" if value else "set()"
    if isinstance(value, str):
        return json.dumps(value[:300], ensure_ascii=False) + ("..." if len(value) > 300 else "")
    if isinstance(value, bytes):
        return f'bytes.fromhex("{value[:most].hex(" ")}")' + ("..." if len(value) > most else "")
    if isinstance(value, Opaque):
        return f"<{value.type_name}>"
    if isinstance(value, bool) or not isinstance(value, int | float | complex):
        return str(value)[:300]
    return number(value, decimals)


def _inline_collection(value: Any, most: int, decimals: int) -> str:
    share = max(most // len(value), 4) if len(value) > 4 else most
    items: list[str] = []
    length = 0
    for item in value:
        if len(items) == most or length > _MOST_CHARACTERS:  # The rest of a photograph is never looked at.
            items.append("...")
            break
        if isinstance(value, dict):
            items.append(f"{inline(item, 4)}: {inline(value[item], 8, decimals)}")
        else:
            items.append(inline(item, share, decimals))
        length += len(items[-1]) + 2
    text = _cut(", ".join(items), _MOST_CHARACTERS)
    if isinstance(value, tuple):
        return f"({text},)" if len(value) == 1 else f"({text})"
    return f"{{{text}}}" if isinstance(value, dict) else f"[{text}]"


def as_lines(value: Any) -> list[str]:
    """Return one line if the value is short, and otherwise a line for each row, with aligned columns."""
    value = _plain(value)
    text = inline(value)
    is_table = isinstance(value, list) and value and all(isinstance(_plain(row), list) for row in value)
    if len(text) <= LINE_WIDTH - 30 or not is_table:
        return [text]
    if any(isinstance(_plain(cell), list) for cell in _plain(value[0])):
        lines = [f"[{index}] = {inline(block, _MOST_CHARACTERS)}" for index, block in enumerate(value[:4])]
        return [*lines, "..."] if len(value) > 4 else lines
    rows = [[inline(cell, 12) for cell in _plain(row)[: _MOST_ITEMS + 1]] for row in value[:_MOST_ROWS]]
    is_grid = len({len(row) for row in rows}) == 1
    width = max((len(cell) for row in rows for cell in row), default=0) if is_grid else 0
    lines = [f"[{_cut(', '.join(cell.rjust(width) for cell in row), 400)}]" for row in rows]
    if len(value) > _MOST_ROWS:
        lines.append("...")
    return ("[" + ",\n ".join(lines) + "]").split("\n")


def shape_of(value: Any) -> tuple[int, ...] | None:
    """Return the shape of a number, an array or nested lists of numbers, and None for anything else."""
    try:
        return as_numbers(value).shape
    except (ValueError, TypeError, OverflowError):
        return None


def nearest_option(expected: Any, got: Any) -> Any:
    """Return the right answer that is most like `got`, where a task accepts several."""
    if len(options_of(expected)) == 1:
        return options_of(expected)[0]
    shape = shape_of(got)
    alike = [option for option in options_of(expected) if shape and shape_of(option) == shape]
    with np.errstate(all="ignore"):
        matches = [np.isclose(as_numbers(option), as_numbers(got), atol=0.01).sum() for option in alike]
    return alike[int(np.argmax(matches))] if alike else options_of(expected)[0]


def difference(comparison: Comparison, got: Any, expected: Any) -> tuple[str, Any, Any] | None:
    """Return where two values differ: the index, what belongs there, and what is there."""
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
