"""Reads PDFs in a separate process, since a small PDF can keep a parser busy for ever.

The process is kept for the next PDF, because starting it costs more than reading a report.
"""

import atexit
import json
import os
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path

from . import limits

# The worker counts its own CPU time; this only ends one that can no longer do so.
_WALL_CLOCK_FACTOR = 6
_lock = threading.Lock()


def read_pdf(data: bytes) -> tuple[str | None, bool | None]:
    """The text, and whether there is a picture. None for what cannot be told."""
    with _lock:
        worker = _worker_of(os.getpid())
        if worker.has_ended():
            _worker_of.cache_clear()
            worker = _worker_of(os.getpid())
        return worker.read(data)


class _Worker:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, str(Path(__file__).with_name("pdf_worker.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        assert self._process.stdin and self._process.stdout
        self._requests, self._answers = self._process.stdin, self._process.stdout
        atexit.register(self._stop)
        if not self._answers.readline():
            self._stop()
            raise RuntimeError("the PDF reader did not start; is pdfminer.six installed?")

    def has_ended(self) -> bool:
        return self._process.poll() is not None

    def read(self, data: bytes) -> tuple[str | None, bool | None]:
        backstop = threading.Timer(limits.PDF_CPU_SECONDS * _WALL_CLOCK_FACTOR, self._process.kill)
        backstop.start()
        answered = False
        try:
            self._requests.write(f"{len(data)} {limits.PDF_CPU_SECONDS} {limits.PDF_MEMORY_BYTES}\n".encode())
            self._requests.write(data)
            self._requests.flush()
            text, has_picture = json.loads(self._answers.readline())
            answered = True
            return text, has_picture
        except (OSError, ValueError):
            return None, None
        finally:
            backstop.cancel()
            if not answered:  # Also after Ctrl-C: a late answer must not pass for the next report's.
                self._stop()

    def _stop(self) -> None:
        self._process.kill()
        self._process.wait()
        self._answers.close()
        with suppress(OSError):
            self._requests.close()


@cache
def _worker_of(process_id: int) -> _Worker:
    """A forked process must not share its parent's."""
    return _Worker()
