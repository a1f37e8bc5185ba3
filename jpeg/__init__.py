"""The assignment's package. In a notebook, `jpeg.check("TASK")` runs a task's self-test."""

from importlib import import_module
from importlib.util import find_spec
from typing import Any


def __getattr__(name: str) -> Any:
    # These are imported on demand, so that a typo in jpeg.py leaves the other self-tests working.
    if name == "check":
        return import_module(".support.selftest.notebook", __name__).check
    if name == "JPEG" and find_spec(".jpeg", __name__):
        return import_module(".jpeg", __name__).JPEG
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
