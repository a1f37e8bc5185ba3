"""A progress bar with the time left."""

import shutil
import sys

from tqdm import tqdm

from .catalogue import Catalogue


def progress_bar(total: float, say: Catalogue, label: str = "") -> tqdm:
    """Use it in a `with`, and call `.update(steps)`. Off a terminal it is redrawn only every few seconds."""
    on_terminal = sys.stderr.isatty()
    return tqdm(
        total=total,
        desc=label,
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
