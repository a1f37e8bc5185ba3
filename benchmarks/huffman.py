"""A 512 x 512 grey round trip through a .huff file, beside the core's round trip in memory."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

import cv2

from grader.kit.pictures import sample_photograph
from grader.tracks.huffman.given.runs.huffman_codec import round_trip
from reference.jpeg.jpeg import JPEG

BOUND = 3
ROUNDS = 9


def main() -> int:
    picture = cv2.cvtColor(sample_photograph()[:512], cv2.COLOR_RGB2GRAY)
    with TemporaryDirectory() as folder:
        trips: dict[str, Callable[[], object]] = {
            "core": lambda: JPEG.decode(JPEG.encode(picture, 8), (512, 512), 8),
            "plain": partial(round_trip, picture, 1, False, Path(folder, "plain.huff")),
            "adaptive": partial(round_trip, picture, 1, True, Path(folder, "adaptive.huff")),
        }
        best = dict.fromkeys(trips, float("inf"))
        # In turns, so that a change in the machine's load meets all three.
        for _ in range(ROUNDS):
            for name, trip in trips.items():
                start = process_time()
                trip()
                best[name] = min(best[name], process_time() - start)
    for name, seconds in best.items():
        print(f"{name:9}{seconds:7.3f} CPU s  {seconds / best['core']:5.2f} times the core's (bound {BOUND})")
    return int(max(best.values()) > BOUND * best["core"])


if __name__ == "__main__":
    sys.exit(main())
