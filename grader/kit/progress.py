"""A progress bar with the time left."""

import io
import shutil
import sys

from tqdm import tqdm

from .catalogue import Catalogue


class _WholeLines(io.TextIOBase):
    """For a pipe or a log, where nothing can be redrawn: each state of the bar becomes a line of its own."""

    _last = ""

    def write(self, text: str) -> int:
        if text.strip() not in ("", self._last):
            self._last = text.strip()
            sys.stdout.flush()  # Both streams may go to one file, and should keep their order in it.
            print(self._last, file=sys.stderr, flush=True)
        return len(text)


def progress_bar(total: float, say: Catalogue, label: str = "") -> tqdm:
    """Use it in a `with`, and call `.update(steps)`. Off a terminal it prints a line every few seconds."""
    on_terminal = sys.stderr.isatty()
    return tqdm(
        total=total,
        desc=label,
        file=sys.stderr if on_terminal else _WholeLines(),
        bar_format="{desc} {percentage:3.0f}% |{bar:24}| " + say("progress.left", time="{remaining}"),
        ascii=" #",  # A CP949 console lacks the block characters.
        leave=not on_terminal,
        mininterval=0.1 if on_terminal else 2,
        miniters=0,  # Steps differ in length, so the clock decides when to redraw.
        smoothing=0,
        # Some editors' terminals report a size of 0, at which tqdm draws nothing.
        ncols=(shutil.get_terminal_size().columns or 80) - 1,
        nrows=24,
    )
