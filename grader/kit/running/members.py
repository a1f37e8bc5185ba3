"""Finds the function that does the work of a method, a property or a decorated function."""

from functools import cached_property
from typing import Any


def function_behind(member: Any) -> Any:
    """The function that a property computes its value with. Anything else is returned as it is."""
    if isinstance(member, property):
        return member.fget
    if isinstance(member, cached_property):
        return member.func
    return member
