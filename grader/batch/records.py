"""Converts dataclasses to JSON and back, with cattrs.

A field that a stored record lacks takes its default, and an unknown field is ignored. So adding a field with
a default needs no new version of a format.
"""

import json
from collections.abc import Callable, Set
from contextvars import ContextVar
from datetime import datetime
from functools import cache
from hashlib import sha256
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo

from ..intake.submission import Source

if TYPE_CHECKING:
    from cattrs import Converter

# How the present call of `restored` turns text into a path.
_path_of: ContextVar[Callable[[str], Path]] = ContextVar("path_of")


def to_json(value: object) -> bytes:
    """`value` as ASCII JSON. It may hold dataclasses, paths, times and time zones."""
    return json.dumps(_converter().unstructure(value)).encode("ascii")


def digest_of(*values: object) -> str:
    """A short hash that is equal for equal values."""
    text = json.dumps(_converter().unstructure(values), sort_keys=True)
    return sha256(text.encode("ascii")).hexdigest()[:32]


def restored(kind: Any, value: Any, path_of: Callable[[str], Path] = Path) -> Any:
    """Decoded JSON as an instance of `kind`. `path_of` makes each path in it from its text.

    Raises ValueError, TypeError or LookupError if `value` has another form.
    """
    token = _path_of.set(path_of)
    try:
        return _converter().structure(value, kind)
    except AttributeError as error:  # Such as a list where a mapping belongs.
        raise TypeError(str(error)) from None
    finally:
        _path_of.reset(token)


@cache
def _converter() -> "Converter":
    # Imported on first use, so that the import overlaps with the start of the sandbox.
    from cattrs import Converter

    converter = Converter(detailed_validation=False, unstruct_collection_overrides={Set: sorted})
    for kind in (str, int, bool, float):
        converter.register_structure_hook(kind, _checked)
    converter.register_structure_hook(Path, lambda text, _: _path_of.get()(_checked(text, str)))
    converter.register_structure_hook(datetime, lambda text, _: datetime.fromisoformat(text))
    converter.register_structure_hook(ZoneInfo, lambda text, _: ZoneInfo(text))
    converter.register_unstructure_hook(PurePath, str)
    converter.register_unstructure_hook(datetime, datetime.isoformat)
    converter.register_unstructure_hook(ZoneInfo, str)
    # A Source holds further Sources, and cattrs does not look up a class's name that stands in quotes.
    converter.register_structure_hook_func(
        lambda kind: kind == "Source", lambda value, _: converter.structure(value, Source)
    )
    converter.register_unstructure_hook_func(lambda kind: kind == "Source", converter.unstructure)
    return converter


def _checked(value: Any, kind: type) -> Any:
    """By default cattrs would convert a value of the wrong type, and so hide a damaged record."""
    if not isinstance(value, (int, float) if kind is float else kind):
        raise TypeError(f"a {type(value).__name__} is no {kind.__name__}")
    return value
