"""The most memory that a command and all its processes hold at once."""

import subprocess
from contextlib import suppress

import psutil


def peak_megabytes(command: subprocess.Popen, seconds_apart: float = 0.05) -> float:
    """Samples until `command` ends. Where the system can tell, pages that processes share count once."""
    peak, top = 0, psutil.Process(command.pid)
    while command.poll() is None:
        held = 0
        with suppress(psutil.Error):
            for process in (top, *top.children(recursive=True)):
                with suppress(psutil.Error):
                    memory = process.memory_full_info() if psutil.LINUX else process.memory_info()
                    held += getattr(memory, "pss", memory.rss)
        peak = max(peak, held)
        with suppress(subprocess.TimeoutExpired):
            command.wait(seconds_apart)
    return peak / 2**20
