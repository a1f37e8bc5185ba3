"""A JPEG-style codec. `from jpeg import JPEG` gives the class in jpeg/jpeg.py."""

from typing import Any


def __getattr__(name: str) -> Any:
    # Imported on demand, so that a typo in jpeg.py leaves the other self-tests working.
    if name == "JPEG":
        from .jpeg import JPEG

        return JPEG
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
