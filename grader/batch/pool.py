"""A process pool for grading.

Unlike those of the standard library, it goes on when one of its processes dies, and its processes end when
the main process is killed.
"""

import _thread
import math
import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any, TypeVar

import psutil

T = TypeVar("T")
# Called once in each process. What it returns does that process's jobs, within a `with`.
Start = Callable[[], AbstractContextManager[Callable[[Any], Any]]]

# A process may die by chance once. If it dies twice on one job, the job is the cause.
_TRIES = 2
# Time for a stopped process to end its sandbox and remove its scratch folders.
_SECONDS_TO_TIDY_UP = 3
_MOST_ON_WINDOWS = 60  # It cannot wait for more pipes at once.


@dataclass(frozen=True)
class Died:
    """Stands for the result of a job whose process died at each try."""

    exit_code: int | None


def usable_cores() -> int:
    """How many cores this process may use, also inside a container."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):  # A container's share; "max" means that there is none.
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text(encoding="ascii").split())
        cores = min(cores, math.ceil(quota / period))
    return cores


def run_jobs(start: Start, jobs: Sequence[T], processes: int) -> Generator[tuple[T, Any], None, None]:
    """Yields each job with its result, in the order in which they finish. Close it to stop early."""
    processes = min(processes, len(jobs), _MOST_ON_WINDOWS if os.name == "nt" else processes)
    if processes > 1:
        yield from _pooled(start, jobs, processes)
    elif jobs:
        with start() as do:
            for job in jobs:
                yield job, do(job)


def _pooled(start: Start, jobs: Sequence[T], processes: int) -> Generator[tuple[T, Any], None, None]:
    waiting = deque((job, 1) for job in jobs)
    members: list[_Member] = []
    busy: dict[Any, tuple[_Member, T, int]] = {}

    def occupy(member: "_Member | None") -> None:
        if member is None:
            members.append(member := _Member(start))
        busy[member.pipe] = (member, *waiting.popleft())
        member.send(busy[member.pipe][1])

    try:
        while waiting or busy:
            while waiting and len(busy) < processes:
                occupy(None)
            for pipe in wait(list(busy)):
                member, job, tries = busy.pop(pipe)
                try:
                    result = member.pipe.recv()
                except (EOFError, OSError):
                    members.remove(member)
                    result = Died(member.end())
                    if tries < _TRIES:
                        waiting.appendleft((job, tries + 1))
                        continue
                else:
                    if waiting:
                        occupy(member)
                    else:
                        member.pipe.close()
                yield job, result
    finally:
        for member, _, _ in busy.values():
            member.lifeline.close()
        for member in members:
            member.end()


class _Member:
    """One process of the pool, with a pipe for jobs and another whose closing stops it."""

    def __init__(self, start: Start) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_pipe = context.Pipe()
        far_lifeline, self.lifeline = context.Pipe(duplex=False)
        self._process = context.Process(target=_serve, args=(start, far_pipe, far_lifeline))
        # A new interpreter imports from its current folder first, and that may be a student's.
        here = os.getcwd()
        os.chdir(Path(__file__).parent)
        try:
            self._process.start()
        finally:
            os.chdir(here)
            far_pipe.close()
            far_lifeline.close()

    def send(self, job: object) -> None:
        with suppress(OSError):  # If it has died, the answer will show that.
            self.pipe.send(job)

    def end(self) -> int | None:
        self.pipe.close()
        self._process.join(2 * _SECONDS_TO_TIDY_UP)
        if self._process.is_alive():
            _kill_descendants(self._process.pid)
            self._process.kill()
            self._process.join()
        self.lifeline.close()
        return self._process.exitcode


def _serve(start: Start, pipe: Connection, lifeline: Connection) -> None:
    def stop(*_: object) -> None:
        signal.signal(signal.SIGINT, lambda *_: None)  # A second one must not cut the tidying short.
        raise KeyboardInterrupt

    # Ctrl-C also reaches the student's code, so what that job gives after it must never be kept.
    signal.signal(signal.SIGINT, stop)
    threading.Thread(target=_end_with, args=(lifeline,), daemon=True).start()
    with suppress(KeyboardInterrupt, EOFError, ConnectionError), start() as do:
        while True:
            pipe.send(do(pipe.recv()))
    signal.signal(signal.SIGINT, lambda *_: None)


def _end_with(lifeline: Connection) -> None:
    """The lifeline closes when the pool is stopped, and when its process is killed."""
    with suppress(EOFError, OSError):
        lifeline.recv()
    _thread.interrupt_main()
    _kill_descendants(os.getpid())  # This also wakes the main thread, if it waits for one of them.
    time.sleep(_SECONDS_TO_TIDY_UP)
    _kill_descendants(os.getpid())
    os._exit(1)


def _kill_descendants(process_id: int | None) -> None:
    with suppress(psutil.Error):
        for child in psutil.Process(process_id).children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
