"""Takes what the student's functions return, in any right form, or says why it cannot be used."""

import reprlib
from typing import Any

import numpy as np

from grader.kit.comparisons.arrays import as_numbers
from grader.kit.errors import UserError
from grader.kit.pictures import to_pixels

from .compressed_file import MAX_VALUE, Settings


def as_padding(answer: Any, height: int, width: int, block_size: int) -> tuple[int, int]:
    amounts = _whole_numbers(list(answer)) if _is_sequence(answer) else None
    if amounts is not None and len(amounts) == 2 and min(amounts) >= 0:
        right, bottom = amounts
        if (width + right) % block_size == (height + bottom) % block_size == 0:
            return right, bottom
    raise UserError("answer.padding", height=height, width=width, size=block_size, got=_described(answer))


def as_picture(answer: Any, shape: tuple[int, ...], task: str) -> np.ndarray:
    try:
        values = answer if isinstance(answer, np.ndarray) and answer.dtype == np.uint8 else as_numbers(answer)
        if values.shape == shape and np.isfinite(values).all():
            return to_pixels(values.real)
    except (TypeError, ValueError):
        pass
    raise UserError("answer.picture", task=task, shape=shape, got=_described(answer))


def as_residuals(answer: Any, settings: Settings) -> list[list]:
    """One list a block, of Python ints and "EOB"."""
    if not _is_sequence(answer) or len(answer) != settings.blocks:
        raise UserError("answer.block_count", count=settings.blocks, got=_described(answer))
    most = settings.block_size**2
    lists = []
    for index, block in enumerate(answer):
        ends_well = _is_sequence(block) and len(block) and isinstance(block[-1], str) and block[-1] == "EOB"
        values = _whole_numbers(list(block)[:-1]) if ends_well else None
        if values is None or any(values[most:]):
            raise UserError("answer.block_list", index=index, most=most, got=_described(block))
        lists.append([*values[:most], "EOB"])
    return lists


def _is_sequence(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _whole_numbers(values: list) -> list[int] | None:
    if all(type(value) is int and abs(value) < MAX_VALUE for value in values):
        return values
    try:
        numbers = as_numbers(values)
    except (TypeError, ValueError):
        return None
    if numbers.ndim != 1 or not (np.abs(numbers) < MAX_VALUE).all():
        return None
    whole = np.rint(numbers.real)
    return whole.astype(int).tolist() if (np.abs(numbers - whole) <= 1e-3).all() else None


def _described(value: Any) -> str:
    if isinstance(value, np.ndarray) and (value.ndim > 1 or value.size > 8):
        return f"array(shape={value.shape}, dtype={value.dtype})"
    if not _is_sequence(value):
        return reprlib.repr(value.item() if isinstance(value, np.generic) else value)
    shown = ["[...]" if _is_sequence(item) else _described(item) for item in value]
    if len(shown) > 8:
        return f"[{', '.join([*shown[:5], '...', *shown[-2:]])}] (len {len(shown)})"
    return f"[{', '.join(shown)}]"
