"""Plain data as JSON: numbers, text, lists, tuples, sets, dicts and numeric arrays. Nothing in it can run."""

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

MAX_BYTES = 4_000_000
MAX_ITEMS = 250_000
MAX_DEPTH = 16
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
    pass


@dataclass(frozen=True)
class Opaque:
    """Stands for an object that cannot cross. It equals no answer."""

    type_name: str


class _Encoder:
    def __init__(self) -> None:
        self.items_left = MAX_ITEMS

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
        if isinstance(value, (list, deque, range)):
            return self.sequence(value, depth)
        if isinstance(value, tuple):
            return {"tuple": self.sequence(value, depth)}
        if isinstance(value, set | frozenset):
            # In one order, whatever the process's hash seed.
            items = sorted(self.sequence(list(value), depth), key=repr)
            return {"set" if isinstance(value, set) else "frozenset": items}
        if isinstance(value, np.ndarray):
            self.count(value.size)
            if value.dtype.kind not in _NUMERIC_KINDS:
                return self.encode(value.tolist(), depth + 1)
            data = base64.b64encode(np.asarray(value).tobytes()).decode()
            return {"array": [value.dtype.str, value.shape, data]}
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
            self.count(len(value))
            return {"bytes": base64.b64encode(value).decode()}
        if isinstance(value, Mapping):
            return {"dict": [self.sequence(list(value), depth), self.sequence(list(value.values()), depth)]}
        return {"opaque": value.type_name if isinstance(value, Opaque) else type(value).__name__}


def _array(dtype_name: str, shape: list[int], data: str) -> np.ndarray:
    if not _NUMERIC_TYPE.fullmatch(dtype_name):
        raise ValueError("not a numeric array")
    # An empty array can claim any shape, and would fill memory once turned into lists.
    if len(shape) > MAX_DEPTH or math.prod(max(int(side), 1) for side in shape) > MAX_ITEMS:
        raise TooLarge
    return np.frombuffer(binascii.a2b_base64(data), dtype_name).reshape(shape).copy()


def _revive(tagged: dict[str, Any]) -> Any:
    ((tag, content),) = tagged.items()
    match tag:
        case "tuple":
            return tuple(content)
        case "set":
            return set(content)
        case "frozenset":
            return frozenset(content)
        case "array":
            return _array(*content)
        case "dict":
            return dict(zip(*content, strict=True))
        case "bytes":
            return base64.b64decode(content)
        case "complex":
            return complex(*content)
        case "opaque":
            return Opaque(str(content)[:40])
    raise ValueError(f"unknown tag {tag!r}")


_TO_JSON = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
_DECODER = json.JSONDecoder(object_hook=_revive)


def _check_depth(value: Any, depth: int) -> None:
    if depth > MAX_DEPTH + 1:
        raise TooLarge
    items = [*value, *value.values()] if type(value) is dict else value
    if not _CONTAINERS.isdisjoint(map(type, items)):
        for item in items:
            if type(item) in _CONTAINERS:
                _check_depth(item, depth + 1)


def pack(value: Any) -> bytes:
    """Raises TooLarge past the bounds."""
    try:
        data = _TO_JSON(_Encoder().encode(value)).encode()
    except ValueError as error:  # An integer with thousands of digits.
        raise TooLarge from error
    if len(data) > MAX_BYTES:
        raise TooLarge
    return data


def unpack(data: bytes) -> Any:
    """Raises ValueError for anything that `pack` could not have written."""
    try:
        value = _DECODER.decode(data.decode())
    except (TypeError, RecursionError, OverflowError, SyntaxError) as error:
        raise ValueError("malformed data") from error
    if data.count(b"[") > MAX_DEPTH:
        _check_depth([value], -1)
    return value
