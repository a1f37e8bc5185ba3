"""Watches a worker's CPU time, memory and folder from outside."""

import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

from ..kit.running.process import POLL_SECONDS, Guard
from ..kit.running.protocol import Stopped
from .scratch import size_of

# The worker's own timer goes first, since it can say which line was running.
_GRACE_SECONDS = 0.5
# The wall-clock backstop, as a multiple of the CPU limit.
_SLOWEST_MACHINE = 60
# What may have been written at import, as a multiple of the disk limit.
_MOST_AT_IMPORT = 4


class ResourceGuard(Guard):
    """The grader's guard. It counts the worker's own CPU time, so a busy machine changes no mark."""

    def __init__(self, scratch: Path, memory_mb: int, most_disk_bytes: int, given_entries: int = 0) -> None:
        super().__init__()
        self._scratch, self._memory, self._disk = scratch, memory_mb << 20, most_disk_bytes
        self._accepted, self._given_entries = 0.0, given_entries
        self._process: psutil.Process | None = None
        self._cpu = self._cpu_limit = self._idle_left = self._checked_at = 0.0
        self._waited = self._ran = self._machine_idle = 0.0

    def attach(self, pid: int) -> None:
        """Starts to watch this process. Its memory limit counts from what the libraries already use."""
        self._process = psutil.Process(pid)
        # A forked worker counts the libraries' pages only as it touches them.
        parent = self._process.parent() if sys.platform == "linux" else None
        self._memory += max(process.memory_info().rss for process in (self._process, parent) if process)
        self.allow(self._idle_left)

    def _cpu_used(self) -> float:
        with suppress(psutil.Error, OSError):
            if self._process and sys.platform == "linux":
                # Its CPU clock, as clock_getcpuclockid gives it. psutil would parse a file each time.
                return time.clock_gettime(~self._process.pid << 3 | 2)
            return sum(self._process.cpu_times()[:2]) if self._process else 0.0
        return self._cpu

    def allow(self, cpu_seconds: float) -> None:
        """Gives the worker this much CPU time from now on."""
        self._checked_at, self._cpu = time.monotonic(), self._cpu_used()
        self._deadline = self._checked_at + _SLOWEST_MACHINE * cpu_seconds
        self._cpu_limit, self._idle_left = self._cpu + cpu_seconds + _GRACE_SECONDS, cpu_seconds
        self._waited, self._ran = 0.0, 0.0

    @property
    def is_under_load(self) -> bool:
        """Whether the worker has waited for a processor longer than it has run."""
        return self._waited > self._ran + _GRACE_SECONDS

    def _is_asleep(self, process: psutil.Process, seconds: float, has_run: bool) -> bool:
        """As against waiting for a processor, in any of its threads."""
        if sys.platform == "linux":
            with suppress(OSError):
                threads = Path(f"/proc/{process.pid}/task").glob("*/stat")
                return all(stat.read_bytes().rpartition(b") ")[2][:1] not in b"RD" for stat in threads)
            return False
        # Elsewhere a thread's state is not told. But one that wants to run leaves no processor idle.
        before, self._machine_idle = self._machine_idle, psutil.cpu_times().idle
        return not has_run and self._machine_idle - before > seconds / 2

    def check(self) -> None:
        """Raises Stopped if the worker has exceeded its time, memory or disk space."""
        super().check()
        if self._process is None:
            return
        now, cpu = time.monotonic(), self._cpu_used()
        with suppress(psutil.Error):
            # Sleeping uses up the allowance; waiting for a busy processor does not.
            seconds, ran = now - self._checked_at, cpu - self._cpu
            self._ran += ran
            if self._is_asleep(self._process, seconds, ran > 0):
                self._idle_left -= max(min(seconds, 3 * POLL_SECONDS) - ran, 0)
            else:
                self._waited += seconds - ran
            if self._process.memory_info().rss > self._memory:
                raise Stopped("memory")
        self._checked_at, self._cpu = now, cpu
        if cpu > self._cpu_limit or self._idle_left < 0:
            raise Stopped("timeout")
        self.check_files()

    def accept_files(self) -> None:
        """Leaves the files that were written at import out of the disk limit."""
        self._accepted = min(size_of(self._scratch, self._given_entries), _MOST_AT_IMPORT * self._disk)

    def check_files(self) -> None:
        """Raises Stopped if the worker has written more than the disk limit."""
        if size_of(self._scratch, self._given_entries) > self._accepted + self._disk:
            raise Stopped("disk")
