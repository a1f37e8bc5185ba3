"""Runs each job in a process of its own, so that slow, endless or crashing code cannot hold up the window.

A new process also reads the student's files anew, so an edit shows at the next change of a control.
"""

import multiprocessing
import os
import queue
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress
from typing import Any

from grader.kit.catalogue import Catalogue
from grader.kit.errors import student_lines

from .work import Job, Result, work

# Four nested loops take a few seconds over the largest block.
STALL_SECONDS = 30.0


class Worker:
    def __init__(self, stall_seconds: float = STALL_SECONDS) -> None:
        self._stall_seconds = stall_seconds
        self._running: Any = None
        self._news: queue.SimpleQueue[float | Result] = queue.SimpleQueue()
        self._spare = self._started()  # It imports numpy and OpenCV while it waits.

    def submit(self, job: Job) -> None:
        """Drops the job in hand, if any."""
        _end(self._running)
        (self._running, connection), self._spare = self._spare, self._started()
        self._news = queue.SimpleQueue()
        threading.Thread(target=_converse, args=(connection, job, self._news), daemon=True).start()

    def news(self) -> float | Result | None:
        """The latest word on the job: the share that is done, or its result. It never waits."""
        latest = None
        while not self._news.empty():
            latest = self._news.get()
        return latest

    def close(self) -> None:
        _end(self._running)
        _end(self._spare[0])

    def _started(self) -> tuple[Any, Any]:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs, self._stall_seconds))
        process.start()
        theirs.close()
        return process, ours


def _end(process: Any) -> None:
    if process is not None:
        process.kill()
        process.join()


def _converse(connection: Any, job: Job, news: "queue.SimpleQueue[float | Result]") -> None:
    with connection:
        try:
            connection.send(job)
            while not isinstance(word := connection.recv(), Result):
                news.put(word)
        except (EOFError, OSError):
            word = Result(Catalogue(job.language)("explorer.crashed"))
    news.put(word)


def _serve(connection: Any, stall_seconds: float) -> None:
    """The student's code gets the main thread; another one reports on it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the window, which then ends this process.
    try:
        job = connection.recv()
    except (EOFError, OSError):
        return
    share, moved_at = 0.0, time.monotonic()
    results: queue.SimpleQueue[Result] = queue.SimpleQueue()
    main_thread = threading.get_ident()

    def report(done: float) -> None:
        nonlocal share, moved_at
        share, moved_at = done, time.monotonic()

    def outcome() -> Result:
        while time.monotonic() - moved_at < stall_seconds:
            connection.send(share)
            with suppress(queue.Empty):
                return results.get(timeout=0.1)
        lines = student_lines(traceback.extract_stack(sys._current_frames()[main_thread]))
        return Result("\n".join([Catalogue(job.language)("explorer.stalled", seconds=stall_seconds), *lines]))

    def supervise() -> None:
        try:
            connection.send(outcome())
            sys.stdout.flush()
        finally:  # Sending fails once the window is gone, so no endless loop outlives it.
            os._exit(0)

    supervisor = threading.Thread(target=supervise)
    supervisor.start()
    results.put(work(job, report))
    supervisor.join()
