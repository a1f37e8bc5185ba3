"""The self-tests' worker. It is the grader's, but it gives up on an endless loop sooner.

The grader allows a task its whole time limit. A student should not wait that long to learn of a loop that
cannot end, and a loop that spends seconds on a few values is almost surely such a loop.
"""

import threading
import time
from typing import NoReturn

from . import worker
from .endless import PATIENCE_SECONDS, is_in_open_ended_loop, is_small


class HomeWorker(worker.Worker):
    """Ends a call on a small input early, if it stays in a loop that might never end."""

    # The CPU time at which the running call becomes suspect.
    _suspect_at = float("inf")

    def serve(self) -> NoReturn:
        threading.Thread(target=self._watch_loops, daemon=True).start()
        super().serve()

    def _call(self, request: bytes) -> bool:
        if is_small(request):
            self._suspect_at = time.process_time() + PATIENCE_SECONDS
        try:
            return super()._call(request)
        finally:
            self._suspect_at = float("inf")

    def _watch_loops(self) -> None:
        """Runs in a thread. Moving the deadline makes the worker report the call as a time-out."""
        main_thread = threading.main_thread().ident or 0
        while True:
            time.sleep(0.2)
            if time.process_time() > self._suspect_at and is_in_open_ended_loop(
                main_thread, self._layout.relative
            ):
                self._deadline = 0


def main(bans: list, numpy_generation: int) -> NoReturn:
    """Serve the self-tests on standard input and output."""
    worker.main(bans, numpy_generation, HomeWorker)
