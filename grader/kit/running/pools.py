"""A pool of processes is right code, but a worker may start none. These give the same results in threads."""

import os
import queue
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from types import ModuleType
from typing import Any

from .late_imports import when_loaded
from .thread_processes import PARTS, Connection, SharedMemory, apart, start_as_thread

# Each thread's stack counts against the memory limit.
_MOST_THREADS = 16
_CHANNELS = (queue.Queue, threading.Event, threading.Barrier, Connection)


class _ProcessExecutor(ThreadPoolExecutor):
    """Jobs run one at a time, since each takes the module's globals for its own."""

    def __init__(
        self,
        max_workers: int | None = None,
        mp_context: Any = None,
        initializer: Callable | None = None,
        initargs: tuple = (),
        **_: Any,
    ) -> None:
        super().__init__(1, "", initializer, apart(tuple(initargs)))
        self._side_by_side = ThreadPoolExecutor(_MOST_THREADS, "", initializer, initargs)

    def submit(self, function: Callable, /, *args: Any, **kwargs: Any) -> Future:
        # A job that is handed a queue may wait for a later one.
        may_wait = any(isinstance(argument, _CHANNELS) for argument in (*args, *kwargs.values()))
        submit = self._side_by_side.submit if may_wait else super().submit
        args, kwargs = apart((args, kwargs))
        return submit(lambda: apart(function(*args, **kwargs)))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        super().shutdown(wait, cancel_futures=cancel_futures)
        self._side_by_side.shutdown(wait, cancel_futures=cancel_futures)


class _Result:
    """Of `apply_async` and `map_async`. As there, the callback has run before it is ready."""

    def __init__(
        self, jobs: list[Future], is_list: bool, callback: Callable | None, error_callback: Callable | None
    ) -> None:
        self._whole: Future = Future()
        self._jobs, self._is_list, self._callbacks = jobs, is_list, (callback, error_callback)
        self._left = iter(range(len(jobs), -1, -1))
        for job in jobs:
            job.add_done_callback(self._count_down)
        self._count_down()

    def _count_down(self, job: Future | None = None) -> None:
        if next(self._left):
            return
        callback, error_callback = self._callbacks
        try:
            values = [job.result() for job in self._jobs]
            value = values if self._is_list else values[0]
            if callback:
                callback(value)
            self._whole.set_result(value)
        except BaseException as error:
            try:
                if error_callback:
                    error_callback(error)
            finally:
                self._whole.set_exception(error)

    def wait(self, timeout: float | None = None) -> None:
        wait([self._whole], timeout)

    def get(self, timeout: float | None = None) -> Any:
        """The time limit is the task's: one that was chosen for several processors would be unfair."""
        return self._whole.result()

    def ready(self) -> bool:
        return self._whole.done()

    def successful(self) -> bool:
        return self._whole.exception() is None


class _Pool:
    def __init__(
        self,
        processes: int | None = None,
        initializer: Callable | None = None,
        initargs: tuple = (),
        *_: Any,
        **__: Any,
    ) -> None:
        self._processes = processes or os.cpu_count() or 1
        self._executor = self._make_executor(initializer, initargs)

    def _make_executor(self, initializer: Callable | None, initargs: tuple) -> ThreadPoolExecutor:
        return _ProcessExecutor(None, None, initializer, initargs)

    def apply_async(
        self,
        func: Callable,
        args: Iterable = (),
        kwds: dict | None = None,
        callback: Callable | None = None,
        error_callback: Callable | None = None,
    ) -> _Result:
        return _Result([self._executor.submit(func, *args, **(kwds or {}))], False, callback, error_callback)

    def starmap_async(
        self,
        func: Callable,
        iterable: Iterable,
        chunksize: int | None = None,
        callback: Callable | None = None,
        error_callback: Callable | None = None,
    ) -> _Result:
        jobs = [self._executor.submit(func, *args) for args in iterable]
        return _Result(jobs, True, callback, error_callback)

    def map_async(self, func: Callable, iterable: Iterable, *args: Any, **kwargs: Any) -> _Result:
        return self.starmap_async(func, zip(iterable), *args, **kwargs)

    def apply(self, func: Callable, args: Iterable = (), kwds: dict | None = None) -> Any:
        return self.apply_async(func, args, kwds).get()

    def starmap(self, func: Callable, iterable: Iterable, chunksize: int | None = None) -> list:
        return self.starmap_async(func, iterable).get()

    def map(self, func: Callable, iterable: Iterable, chunksize: int | None = None) -> list:
        return self.map_async(func, iterable).get()

    def imap(self, func: Callable, iterable: Iterable, chunksize: int = 1) -> Iterator:
        return self._executor.map(func, iterable)

    def close(self) -> None:
        """The jobs go on."""

    def join(self) -> None:
        self._executor.shutdown()

    def terminate(self, *_: Any) -> None:
        self._executor.shutdown(wait=False, cancel_futures=True)

    def __enter__(self) -> "_Pool":
        return self

    imap_unordered = imap
    __exit__ = terminate


class _ThreadPool(_Pool):
    """Python's own needs a semaphore of the system's."""

    def _make_executor(self, initializer: Callable | None, initargs: tuple) -> ThreadPoolExecutor:
        return ThreadPoolExecutor(min(self._processes, _MOST_THREADS), "", initializer, initargs)


_REPLACEMENTS: dict[str, dict[str, Any]] = {
    "multiprocessing": {"Pool": _Pool, **PARTS},
    "multiprocessing.pool": {"Pool": _Pool, "ThreadPool": _ThreadPool},
    "multiprocessing.shared_memory": {"SharedMemory": SharedMemory},
    "multiprocessing.sharedctypes": {
        name: PARTS[name] for name in ("Value", "Array", "RawValue", "RawArray")
    },
    "concurrent.futures": {"ProcessPoolExecutor": _ProcessExecutor},
    "concurrent.futures.process": {"ProcessPoolExecutor": _ProcessExecutor},
}


def _replace(name: str, module: ModuleType) -> None:
    vars(module).update(_REPLACEMENTS[name])
    if name == "multiprocessing":
        contexts = module.context
        for part, replacement in _REPLACEMENTS[name].items():
            setattr(contexts.BaseContext, part, staticmethod(replacement))
        contexts.BaseContext.get_context = contexts.DefaultContext.get_context = lambda self, method=None: (
            self
        )
        # A module that chooses how processes start is run again for every task.
        contexts.DefaultContext.set_start_method = lambda *args, **kwargs: None
        contexts.DefaultContext.get_start_method = lambda *args, **kwargs: "spawn"
        for part in ("get_context", "set_start_method", "get_start_method"):
            setattr(module, part, getattr(contexts._default_context, part))
        contexts.Process._Popen = staticmethod(start_as_thread)


def keep_pools_in_this_process() -> None:
    """Makes multiprocessing, concurrent.futures and joblib use threads in place of processes."""
    os.environ["JOBLIB_MULTIPROCESSING"] = "0"
    when_loaded(_REPLACEMENTS.__contains__, _replace)
