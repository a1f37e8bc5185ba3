"""The caller's end of a worker process."""

import os
import queue
import subprocess
import sys
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO

from .interpreter import WORKER_ENVIRONMENT
from .lifeline import CALLER
from .plain import MAX_ITEMS, most_bytes_for
from .protocol import HEADER_BYTES, Stopped, framed

POLL_SECONDS = 0.05


class Pipe(ABC):
    """Bytes to and from a worker. Neither direction waits longer than POLL_SECONDS."""

    @abstractmethod
    def read(self) -> bytes | None:
        """None if nothing came in time; empty at the end."""

    @abstractmethod
    def write(self, data: bytes | memoryview) -> int:
        """Writes what it can, and returns how many bytes that was."""

    @abstractmethod
    def close(self) -> None:
        """Closes the pipe, which ends the worker."""


class Guard:
    """Decides when a worker has had enough. This one goes by the clock alone."""

    def __init__(self) -> None:
        self._deadline = float("inf")

    @property
    def is_under_load(self) -> bool:
        """Whether the worker has mostly been kept waiting, so that another try may go better."""
        return False

    def attach(self, pid: int) -> None:
        """The worker has said which process it is."""

    def allow(self, cpu_seconds: float) -> None:
        """Starts a new allowance of time."""
        self._deadline = time.monotonic() + 1.5 * cpu_seconds + 2

    def check(self) -> None:
        """Raises Stopped if the worker is over a limit."""
        if time.monotonic() > self._deadline:
            raise Stopped("timeout")

    def accept_files(self) -> None:
        """What the modules wrote when they were first run counts against no task."""

    def check_files(self) -> None:
        """Raise Stopped if the worker has written too much."""


class WorkerProcess:
    """A running worker: whole messages to and from it, while its guard watches the limits."""

    def __init__(
        self, root: Path, pipe: Pipe, guard: Guard, clean_up: Callable[[], None] = lambda: None
    ) -> None:
        self.root, self.guard, self._pipe, self._clean_up = root, guard, pipe, clean_up
        self._buffer = bytearray()
        self._next_check = 0.0

    def _check(self) -> None:
        if time.monotonic() >= self._next_check:
            self.guard.check()
            self._next_check = time.monotonic() + POLL_SECONDS

    def send(self, *payloads: bytes) -> None:
        """Sends each payload as a message. Raises Stopped if the guard ends the worker meanwhile."""
        data = memoryview(b"".join(map(framed, payloads)))
        while data := data[self._pipe.write(data) :]:
            self._check()

    def _take(self, count: int) -> bytes:
        while len(self._buffer) < count:
            chunk = self._pipe.read()
            if chunk == b"":
                raise Stopped("crash")
            self._buffer += chunk or b""
            self._check()
        taken = bytes(memoryview(self._buffer)[:count])
        del self._buffer[:count]
        return taken

    def receive(self, most_values: int = MAX_ITEMS) -> bytes:
        """The next message. Raises Stopped if it is longer than arrays of so many values can make it."""
        size = int.from_bytes(self._take(HEADER_BYTES), "big")
        if size > most_bytes_for(most_values):
            raise Stopped("too_large")
        return self._take(size)

    def close(self) -> None:
        """Ends the worker, and removes its folder."""
        self._pipe.close()
        self._clean_up()


class SpawnedPipe(Pipe):
    """A new interpreter, on any platform. Threads do the waiting, as Windows cannot poll a pipe."""

    def __init__(self, command: list[str], environment: Mapping[str, str]) -> None:
        self._process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            env={**environment, **WORKER_ENVIRONMENT, CALLER: str(os.getpid())},
            start_new_session=os.name == "posix",
        )
        self._incoming: queue.Queue[bytes] = queue.Queue(maxsize=16)
        self._outgoing: queue.Queue[bytes | memoryview | None] = queue.Queue(maxsize=16)
        self._is_closed = False
        threading.Thread(target=self._pump_in, args=(self._process.stdout,), daemon=True).start()
        threading.Thread(target=self._pump_out, args=(self._process.stdin,), daemon=True).start()

    def _pump_in(self, stream: IO[bytes]) -> None:
        with suppress(OSError), stream:
            chunk: bytes | None = None
            while chunk != b"" and not self._is_closed:
                chunk = stream.read(1 << 16)
                while not self._is_closed:
                    with suppress(queue.Full):
                        self._incoming.put(chunk, timeout=POLL_SECONDS)
                        break

    def _pump_out(self, stream: IO[bytes]) -> None:
        with suppress(OSError), stream:
            while data := self._outgoing.get():
                while data := data[stream.write(data) :]:
                    pass

    def read(self) -> bytes | None:
        try:
            return self._incoming.get(timeout=POLL_SECONDS)
        except queue.Empty:
            return None

    def write(self, data: bytes | memoryview) -> int:
        try:
            self._outgoing.put(data, timeout=POLL_SECONDS)
        except queue.Full:
            return 0
        return len(data)

    def close(self) -> None:
        self._is_closed = True
        with suppress(queue.Full):
            self._outgoing.put_nowait(None)
        if sys.platform != "win32":
            with suppress(OSError):
                os.killpg(self._process.pid, 9)
        self._process.kill()
        self._process.wait()
