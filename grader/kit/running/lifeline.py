"""Ends a worker whose caller is gone."""

import os
from collections.abc import Callable


def parent_watch() -> Callable[[], bool]:
    """The result says whether the process that started this one has ended since."""
    parent = os.getppid()
    return lambda: os.getppid() != parent
