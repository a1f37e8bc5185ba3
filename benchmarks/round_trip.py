"""A 640x640 colour round trip at n = 8 with the reference, beside the slides' four nested loops.

The loops take minutes on the whole picture, so they are timed on a crop and scaled up by its area.
"""

import argparse
import sys
import time
from collections.abc import Callable
from unittest.mock import patch

import cv2
import numpy as np

from grader.kit.pictures import sample_photograph
from reference.jpeg.dct import DiscreteCosineTransform
from reference.jpeg.jpeg import JPEG

BLOCK_SIZE = 8
TARGET = 200


def loop_forward(block: np.ndarray) -> np.ndarray:
    n, constant = len(block), DiscreteCosineTransform.constant
    result = np.zeros((n, n))
    for v in range(n):
        for u in range(n):
            total = 0.0
            for y in range(n):
                for x in range(n):
                    total += (
                        block[y, x]
                        * np.cos((2 * y + 1) * v * np.pi / (2 * n))
                        * np.cos((2 * x + 1) * u * np.pi / (2 * n))
                    )
            result[v, u] = constant(v, n) * constant(u, n) * total
    return result


def loop_inverse(block: np.ndarray) -> np.ndarray:
    n, constant = len(block), DiscreteCosineTransform.constant
    result = np.zeros((n, n))
    for y in range(n):
        for x in range(n):
            for v in range(n):
                for u in range(n):
                    result[y, x] += (
                        constant(v, n)
                        * constant(u, n)
                        * block[v, u]
                        * np.cos((2 * y + 1) * v * np.pi / (2 * n))
                        * np.cos((2 * x + 1) * u * np.pi / (2 * n))
                    )
    return result


def round_trip(picture: np.ndarray) -> np.ndarray:
    channels = np.moveaxis(picture, 2, 0)
    return np.dstack(
        [JPEG.decode(JPEG.encode(each, BLOCK_SIZE), each.shape, BLOCK_SIZE) for each in channels]
    )


def loop_round_trip(picture: np.ndarray) -> np.ndarray:
    """The same codec, with the loops for its two transforms."""
    with patch.multiple(
        DiscreteCosineTransform,
        spatial_to_frequency=np.vectorize(loop_forward, signature="(n,n)->(n,n)"),
        frequency_to_spatial=np.vectorize(loop_inverse, signature="(n,n)->(n,n)"),
    ):
        return round_trip(picture)


def best_of_three(codec: Callable[[np.ndarray], np.ndarray], picture: np.ndarray) -> tuple[float, np.ndarray]:
    """CPU seconds, and the decoded picture."""
    timings = []
    for _ in range(3):
        start = time.process_time()
        decoded = codec(picture)
        timings.append(time.process_time() - start)
    return min(timings), decoded


def main() -> int:
    argparse.ArgumentParser(prog="python -m benchmarks.round_trip", description=__doc__).parse_args()
    picture = cv2.resize(sample_photograph(), (640, 640), interpolation=cv2.INTER_CUBIC)
    crop = np.s_[192:240, 272:320]
    reference_seconds, decoded = best_of_three(round_trip, picture)
    crop_seconds, decoded_crop = best_of_three(loop_round_trip, picture[crop])
    loop_seconds = crop_seconds * picture.size / decoded_crop.size
    # Not equality: a coefficient on a tie may round either way.
    if np.abs(decoded[crop].astype(int) - decoded_crop).mean() > 0.5:
        print("The two codecs give different pictures, so their times cannot be compared.")
        return 1
    ratio = loop_seconds / reference_seconds
    print(f"reference   {reference_seconds:8.2f} s  (PSNR {cv2.PSNR(picture, decoded):.2f} dB)")
    print(f"four loops  {loop_seconds:8.2f} s  (scaled up from {crop_seconds:.2f} s on 48x48)")
    print(f"ratio       {ratio:8.0f} times as fast (target: {TARGET})")
    return int(ratio < TARGET)


if __name__ == "__main__":
    sys.exit(main())
