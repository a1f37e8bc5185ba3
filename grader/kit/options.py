"""Command-line options that several commands share."""

import argparse
import math
from collections.abc import Callable
from pathlib import Path

from .catalogue import Catalogue


def path_option(text: str) -> Path:
    """A path as typed, pasted with its quotes, or dragged into the terminal."""
    text = text.strip().removeprefix("& ").strip("\"'")
    return Path(text).expanduser() if text.startswith(("~/", "~\\")) else Path(text)


def block_size_option(most: int, say: Catalogue) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if text.strip().isdecimal() and 1 <= int(text) <= most:
            return int(text)
        raise argparse.ArgumentTypeError(say("option.bad_block_size", text=text, most=most))

    return parse


def scale_option(say: Catalogue) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            if 0 < float(text) < math.inf:
                return float(text)
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(say("option.bad_scale", text=text))

    return parse
