"""Dataclasses to JSON and back. A field that a record lacks takes its default; an unknown one is ignored."""

import hashlib
import json
from collections.abc import Callable, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import fields, is_dataclass
from datetime import datetime
from functools import cache
from pathlib import Path, PurePath
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints
from zoneinfo import ZoneInfo

_FROM_TEXT: dict[type, Callable[[str], Any]] = {datetime: datetime.fromisoformat, ZoneInfo: ZoneInfo}


@cache
def _hints_of(kind: type) -> dict[str, Any]:
    hints = get_type_hints(kind)
    return {field.name: hints[field.name] for field in fields(kind) if field.init}


def _plain(value: Any) -> object:
    if isinstance(value, PurePath | datetime | ZoneInfo):
        return value.isoformat() if isinstance(value, datetime) else str(value)
    if isinstance(value, Set | Mapping):
        return sorted(value) if isinstance(value, Set) else dict(value)
    return {field.name: getattr(value, field.name) for field in fields(value)}


def to_json(value: object) -> bytes:
    return json.dumps(value, default=_plain).encode("ascii")


def digest_of(*values: object) -> str:
    return hashlib.sha256(json.dumps(values, default=_plain, sort_keys=True).encode("ascii")).hexdigest()[:32]


def restored(kind: Any, value: Any, path_of: Callable[[str], Path] = Path) -> Any:
    """Decoded JSON as a `kind`. Raises ValueError, TypeError or LookupError if it has another form."""
    if kind in (str, int, bool, float, type(None)):
        return _checked(value, (int, float) if kind is float else kind)
    origin, inner = get_origin(kind), get_args(kind)
    if origin in (UnionType, Union):
        for choice in inner[:-1]:
            with suppress(ValueError, TypeError, LookupError):
                return restored(choice, value, path_of)
        return restored(inner[-1], value, path_of)
    if origin in (dict, Mapping):
        return {name: restored(inner[1], item, path_of) for name, item in _checked(value, dict).items()}
    if origin in (tuple, list, frozenset, Sequence):
        items = _checked(value, list)
        kinds = inner if origin is tuple and inner[-1] is not ... else inner[:1] * len(items)
        parts = (restored(*pair, path_of) for pair in zip(kinds, items, strict=True))
        return (tuple if origin is Sequence else origin)(parts)
    if isinstance(kind, type) and is_dataclass(kind):
        given = _checked(value, dict)
        hints = _hints_of(kind).items()
        return kind(**{name: restored(hint, given[name], path_of) for name, hint in hints if name in given})
    if kind is Path or kind in _FROM_TEXT:
        return _FROM_TEXT.get(kind, path_of)(_checked(value, str))
    return value if kind is Any or origin is Literal else _checked(value, kind)


def _checked(value: Any, kind: Any) -> Any:
    if not isinstance(value, kind):
        raise TypeError(f"a {type(value).__name__} is no {kind}")
    return value
