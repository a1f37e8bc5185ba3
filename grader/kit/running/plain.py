"""Plain data as text: numbers, text, lists, tuples, sets, dicts and numeric arrays. Nothing in it can run.

This is the only form in which anything crosses between a worker and its caller. The first line is JSON. The
contents of large arrays follow in base64, one a line, since JSON would copy them several times.
"""

import base64
import binascii
import json
import math
import numbers
import re
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

# The bounds on one value. They keep what a submission sends from filling the grader's memory.
MAX_BYTES = 4_000_000  # Of the JSON.
MAX_ITEMS = 250_000  # In lists, tuples, sets and dicts.
MAX_VALUES = 8_000_000  # In arrays and bytes. Two photographs of 1024 x 1024 x 3 fit.
MAX_DEPTH = 16
# So many values of arrays are written into the JSON itself.
_MOST_INLINE_VALUES = 50_000
# A complex128 in base64.
_MOST_BYTES_A_VALUE = 22
_SCALARS = frozenset({int, float, str, bool, type(None)})
_CONTAINERS = frozenset({list, tuple, dict, set, frozenset})
# Lists of numpy scalars are common, and too long to ask each item what it is.
_CONVERSIONS: dict[type, Any] = {
    **{kind: kind for kind in (int, float, str)},
    **dict.fromkeys((np.int64, np.int32, np.int16, np.uint8), int),
    **dict.fromkeys((np.float64, np.float32), float),
}
_NUMERIC_KINDS = "biufc"
_NUMERIC_TYPE = re.compile(rf"[<>|][{_NUMERIC_KINDS}]\d\d?")


class TooLarge(ValueError):
    """The value is past one of the bounds."""


@dataclass(frozen=True)
class Opaque:
    """Stands for an object that cannot cross. It equals no answer."""

    type_name: str


class _Encoder:
    def __init__(self, most_values: int, joins_lists: bool = False) -> None:
        """With `joins_lists`, a long list of numbers, or of such lists, is written as an array."""
        self.items_left, self.values = MAX_ITEMS, 0
        self._most_values, self._joins_lists = most_values, joins_lists
        self.lines: list[bytes] = []

    def content(self, data: Any, values: int) -> str | int:
        """An array's or a byte string's content in base64, or the number of the line that holds it."""
        self.values += values
        if self.values > self._most_values:
            raise TooLarge
        encoded = base64.b64encode(data if isinstance(data, bytes | bytearray) else data.tobytes())
        if self.values <= _MOST_INLINE_VALUES:
            return encoded.decode()
        self.lines.append(encoded)
        return len(self.lines)

    def count(self, items: int) -> None:
        self.items_left -= items
        if self.items_left < 0:
            raise TooLarge

    def sequence(self, values: Any, depth: int) -> list:
        self.count(len(values))
        types = set(map(type, values))
        if types <= _SCALARS:
            return list(values)
        if types <= _CONVERSIONS.keys():
            return [_CONVERSIONS[type(value)](value) for value in values]
        return [self.encode(value, depth + 1) for value in values]

    def encode(self, value: Any, depth: int = 0) -> Any:
        if depth > MAX_DEPTH:
            raise TooLarge
        if type(value) in _SCALARS:
            return value
        if self._joins_lists and isinstance(value, list | tuple):
            value = _as_array(value, self._most_values)
        if isinstance(value, (list, deque, range)):
            return self.sequence(value, depth)
        if isinstance(value, tuple):
            return {"tuple": self.sequence(value, depth)}
        if isinstance(value, set | frozenset):
            # In one order, whatever the process's hash seed.
            items = sorted(self.sequence(list(value), depth), key=repr)
            return {"set" if isinstance(value, set) else "frozenset": items}
        if isinstance(value, np.ndarray):
            if value.dtype.kind not in _NUMERIC_KINDS:
                if value.size > self._most_values:
                    raise TooLarge
                return self.encode(value.tolist(), depth + 1)
            return {"array": [value.dtype.str, value.shape, self.content(np.asarray(value), value.size)]}
        if isinstance(value, np.bool_):
            return bool(value)
        if isinstance(value, numbers.Integral):
            return int(value)
        if isinstance(value, numbers.Real):
            return float(value)
        if isinstance(value, numbers.Complex):
            return {"complex": [float(value.real), float(value.imag)]}
        if isinstance(value, str):
            return str.__str__(value)
        if isinstance(value, bytes | bytearray):
            return {"bytes": self.content(value, len(value))}
        if isinstance(value, Mapping):
            return {"dict": [self.sequence(list(value), depth), self.sequence(list(value.values()), depth)]}
        return {"opaque": value.type_name if isinstance(value, Opaque) else type(value).__name__}


def _as_array(items: list | tuple, most_values: int) -> Any:
    """A long, even nest of lists of numbers as an array. Anything else is returned as it is."""
    count, first = 1, items
    for _ in range(MAX_DEPTH):
        if isinstance(first, list | tuple) and first:
            count, first = count * len(first), first[0]
    if not (isinstance(first, numbers.Number) and _MOST_INLINE_VALUES < count <= most_values):
        return items
    try:
        array = np.asarray(items)
    except ValueError:
        return items
    return array if array.dtype.kind in _NUMERIC_KINDS else items


class _Decoder:
    def __init__(self, lines: list[memoryview], most_values: int) -> None:
        self._lines, self._values_left = dict(enumerate(lines, 1)), most_values

    def _content(self, written: str | int) -> bytes:
        # Each line is used once, so that a small message cannot become a huge value.
        return binascii.a2b_base64(written if isinstance(written, str) else self._lines.pop(written))

    def _array(self, dtype_name: str, shape: list[int], written: str | int) -> np.ndarray:
        if not _NUMERIC_TYPE.fullmatch(dtype_name):
            raise ValueError("not a numeric array")
        # An empty array can claim any shape, and would fill memory once turned into lists.
        self._values_left -= math.prod(max(int(side), 1) for side in shape[:MAX_DEPTH])
        if len(shape) > MAX_DEPTH or self._values_left < 0:
            raise TooLarge
        return np.frombuffer(self._content(written), dtype_name).reshape(shape).copy()

    def revive(self, tagged: dict[str, Any]) -> Any:
        ((tag, content),) = tagged.items()
        match tag:
            case "tuple":
                return tuple(content)
            case "set":
                return set(content)
            case "frozenset":
                return frozenset(content)
            case "array":
                return self._array(*content)
            case "dict":
                return dict(zip(*content, strict=True))
            case "bytes":
                return self._content(content)
            case "complex":
                return complex(*content)
            case "opaque":
                return Opaque(str(content)[:40])
        raise ValueError(f"unknown tag {tag!r}")


_TO_JSON = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def _check_depth(value: Any, depth: int) -> None:
    if depth > MAX_DEPTH + 1:
        raise TooLarge
    items = [*value, *value.values()] if type(value) is dict else value
    if not _CONTAINERS.isdisjoint(map(type, items)):
        for item in items:
            if type(item) in _CONTAINERS:
                _check_depth(item, depth + 1)


def _lines_of(value: Any, encoder: _Encoder) -> list[bytes]:
    try:
        text = _TO_JSON(encoder.encode(value)).encode()
    except ValueError as error:  # An integer with thousands of digits.
        raise TooLarge from error
    if len(text) > MAX_BYTES:
        raise TooLarge
    return [text, *encoder.lines]


def pack(value: Any) -> bytes:
    """The value as ASCII text. Raises TooLarge past the bounds."""
    return b"\n".join(_lines_of(value, _Encoder(MAX_VALUES)))


def answer_lines(value: Any, most_values: int = MAX_VALUES) -> list[bytes]:
    """The lines that `pack` would join. Lists that are too long to cross as lists cross as arrays.

    So a picture is as good an answer in nested lists as it is in an array, whatever its size.
    """
    try:
        return _lines_of(value, _Encoder(most_values))
    except TooLarge:
        return _lines_of(value, _Encoder(most_values, joins_lists=True))


def most_bytes_for(most_values: int) -> int:
    """The greatest length of a packed value whose arrays hold so many values."""
    return MAX_BYTES + _MOST_BYTES_A_VALUE * most_values


def values_in(value: Any) -> int:
    """How many numbers, characters or bytes the value holds, at any depth."""
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple | set | frozenset):
        if _SCALARS.issuperset(map(type, value)):
            return len(value)
        return sum(map(values_in, value))
    if isinstance(value, np.ndarray):
        return value.size
    return len(value) if isinstance(value, str | bytes) else 1


def _split(data: bytes) -> list[memoryview]:
    """The lines of `data`, without copying them."""
    view, start, lines = memoryview(data), 0, []
    while (end := data.find(b"\n", start)) >= 0:
        lines.append(view[start:end])
        start = end + 1
        if len(lines) > MAX_ITEMS:
            raise TooLarge
    return [*lines, view[start:]]


def unpack(data: bytes, most_values: int = MAX_VALUES) -> Any:
    """The value that was packed. Raises ValueError for anything that `pack` could not have written."""
    first, *lines = _split(data)
    if len(first) > MAX_BYTES:
        raise TooLarge
    text = str(first, "utf-8")
    try:
        value = json.JSONDecoder(object_hook=_Decoder(lines, most_values).revive).decode(text)
    except (TypeError, RecursionError, OverflowError, SyntaxError, LookupError) as error:
        raise ValueError("malformed data") from error
    if text.count("[") > MAX_DEPTH:
        _check_depth([value], -1)
    return value
