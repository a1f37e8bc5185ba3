"""Describes the variables of a function that crashed or did not end."""

from itertools import islice
from types import FrameType, ModuleType
from typing import Any

import numpy as np

# These keep the description within a few lines of a terminal.
_MOST_VARIABLES = 12
_MOST_ITEMS = 6
_MOST_CHARACTERS = 70


def variable_lines(frame: FrameType) -> list[str]:
    """Return a line such as `block = array of shape (8, 8), uint8` for each local variable of `frame`.

    The attributes of `self` are listed too. Functions, classes and modules are left out.
    """
    try:
        variables = dict(frame.f_locals)
        if "self" in variables:
            attributes = getattr(variables.pop("self"), "__dict__", {})
            variables.update({f"self.{name}": value for name, value in attributes.items()})
        lines = [
            f"{name} = {_shortened(_described(value))}"
            for name, value in variables.items()
            if name[0] not in "._" and not callable(value) and not isinstance(value, ModuleType)
        ]
    except Exception:  # A loop that is still running can change a list or dict while it is read.
        return []
    # The last ones are those of the innermost loop, which matter most.
    return lines[-_MOST_VARIABLES:]


def _shortened(text: str) -> str:
    return text if len(text) <= _MOST_CHARACTERS else text[:_MOST_CHARACTERS] + "..."


def _described(value: Any, depth: int = 0) -> str:
    """Never calls a `__repr__` of the student's, which could itself crash or hang."""
    if isinstance(value, np.ndarray):
        return f"array of shape {value.shape}, {value.dtype}"
    if isinstance(value, np.generic):
        is_usual = value.dtype.name in ("int64", "float64", "bool")
        text = _described(value.item())
        return text if is_usual or depth else f"{text} ({value.dtype})"
    if type(value) is int and value.bit_length() > 64:
        return f"about 2**{value.bit_length()}"
    if type(value) is float:
        return repr(float(f"{value:.6g}"))
    if type(value) in (str, bytes):
        return repr(value[:_MOST_CHARACTERS])
    if type(value) in (int, bool, complex, range, type(None)):
        return repr(value)
    if isinstance(value, list | tuple | set | dict):
        return _described_collection(value, depth)
    return f"<{type(value).__name__}>"


def _described_collection(values: list | tuple | set | dict, depth: int) -> str:
    first = list(islice(values, _MOST_ITEMS if depth < 2 else 0))
    items = [_described(item, depth + 1) for item in first]
    if isinstance(values, dict):
        items = [f"{text}: {_described(values[key], 2)}" for text, key in zip(items, first, strict=True)]
    if len(values) > len(items):
        items.append("...")
    brackets = "[]" if isinstance(values, list) else "()" if isinstance(values, tuple) else "{}"
    if isinstance(values, tuple) and len(values) == 1:
        items[0] += ","
    text = brackets[0] + ", ".join(items) + brackets[1]
    if depth == 0 and (len(values) > _MOST_ITEMS or len(text) > _MOST_CHARACTERS):
        return f"{type(values).__name__} of {len(values)}: {text}"
    return text
