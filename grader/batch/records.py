"""Dataclasses to JSON and back."""

import hashlib
import json
from dataclasses import is_dataclass
from functools import cache
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

_fields_of = cache(get_type_hints)


def to_json(value: object) -> bytes:
    return json.dumps(value, default=vars, sort_keys=True).encode("ascii")


def digest_of(*values: object) -> str:
    return hashlib.sha256(to_json(values)).hexdigest()[:32]


def restored(kind: Any, value: Any) -> Any:
    """Decoded JSON as a `kind`. Raises ValueError, TypeError or LookupError if it has another form."""
    if get_origin(kind) is UnionType:  # Only `X | None` occurs.
        return None if value is None else restored(get_args(kind)[0], value)
    if get_origin(kind) is tuple:
        return tuple(restored(get_args(kind)[0], item) for item in value)
    if isinstance(kind, type) and is_dataclass(kind):
        return kind(**{name: restored(hint, value[name]) for name, hint in _fields_of(kind).items()})
    if not isinstance(value, (int, float) if kind is float else kind):
        raise TypeError(f"{value!r} is no {kind}")
    return value
