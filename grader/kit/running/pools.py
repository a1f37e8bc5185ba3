"""A pool of processes is right code, but a worker may start none. These give the same results without."""

import concurrent.futures
import itertools
import multiprocessing
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from types import SimpleNamespace
from typing import Any


def _finished(value: Any) -> SimpleNamespace:
    return SimpleNamespace(get=lambda timeout=None: value, wait=lambda timeout=None: None, ready=lambda: True)


class _Pool(nullcontext):
    def __init__(
        self, processes: int = 1, initializer: Callable | None = None, initargs: Iterable = (), **_: Any
    ) -> None:
        super().__init__(self)
        if initializer:
            initializer(*initargs)

    def imap(self, func: Callable, iterable: Iterable, chunksize: int = 1) -> Iterator:
        return map(func, iterable)

    def map(self, func: Callable, iterable: Iterable, chunksize: int = 1) -> list:
        return list(map(func, iterable))

    def starmap(self, func: Callable, iterable: Iterable, chunksize: int = 1) -> list:
        return list(itertools.starmap(func, iterable))

    def apply_async(self, func: Callable, args: Iterable = (), kwds: dict | None = None) -> SimpleNamespace:
        return _finished(func(*args, **(kwds or {})))

    def close(self) -> None:
        """Nothing is running."""

    imap_unordered = imap
    join = terminate = close


class _Executor(concurrent.futures.ThreadPoolExecutor):
    def __init__(self, max_workers: int = 1, mp_context: Any = None, **kwargs: Any) -> None:
        super().__init__(1, **{key: value for key, value in kwargs.items() if key.startswith("init")})


def keep_pools_in_this_process() -> None:
    vars(multiprocessing)["Pool"] = _Pool
    vars(concurrent.futures)["ProcessPoolExecutor"] = _Executor
