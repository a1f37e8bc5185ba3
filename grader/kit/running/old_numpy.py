"""Supplies names that older versions of numpy had, such as `np.complex` and `np.float_`.

Students copy them from books and lectures. Each was only another name for something that still exists, so
code that uses one is as right as code that uses the present name, and gets the same mark, with a flag.
"""

import builtins
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

_BUILT_IN_TYPES = ("bool", "complex", "float", "int", "object", "str")
_PRESENT_NAMES = {
    "bool8": "bool_",
    "cfloat": "complex128",
    "complex_": "complex128",
    "singlecomplex": "complex64",
    "longcomplex": "clongdouble",
    "clongfloat": "clongdouble",
    "float_": "float64",
    "longfloat": "longdouble",
    "int0": "intp",
    "uint0": "uintp",
    "string_": "bytes_",
    "unicode_": "str_",
    "Inf": "inf",
    "Infinity": "inf",
    "infty": "inf",
    "PINF": "inf",
    "NaN": "nan",
    "NAN": "nan",
    "alltrue": "all",
    "sometrue": "any",
    "product": "prod",
    "cumproduct": "cumprod",
    "round_": "round",
    "mat": "asmatrix",
    "row_stack": "vstack",
    "trapz": "trapezoid",
}
_OTHERS = {"math": math, "NINF": -math.inf, "PZERO": 0.0, "NZERO": -0.0}
_OLD_NAMES = frozenset({*_BUILT_IN_TYPES, *_PRESENT_NAMES, *_OTHERS})


def supply_old_names() -> None:
    """From now on, this process's numpy has the old names too."""
    own_lookup = np.__dict__["__getattr__"]

    def look_up(name: str) -> Any:
        if name in _BUILT_IN_TYPES:
            return getattr(builtins, name)
        if name in _PRESENT_NAMES:
            # Looked up now, so that a ban on the present name also holds for the old one.
            return getattr(np, _PRESENT_NAMES[name])
        return _OTHERS[name] if name in _OTHERS else own_lookup(name)

    np.__dict__["__getattr__"] = look_up


def old_names_among(library_names: Iterable[str]) -> list[str]:
    """Those of these dotted names, such as "numpy.math.pi", that the installed numpy no longer has."""
    parts = (name.split(".") for name in library_names if name.startswith("numpy."))
    return sorted({f"numpy.{part[1]}" for part in parts if part[1] in _OLD_NAMES - vars(np).keys()})
