"""The baseline reference beside libjpeg: time, size and PSNR. `python -m benchmarks.baseline [IMAGE...]`"""

import sys
import time
from collections.abc import Callable
from typing import Any

import cv2
import numpy as np

from grader.kit.pictures import read_picture, sample_photograph
from grader.tracks.baseline.given.runs.baseline import QUALITIES, as_rgb
from grader.tracks.baseline.given.runs.baseline_codecs import libjpeg_decode, libjpeg_encode
from reference.jpeg.tracks.baseline import BaselineJPEG


def best_seconds(function: Callable[..., Any], *arguments: Any) -> float:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        function(*arguments)
        times.append(time.perf_counter() - start)
    return min(times)


def gaps(rgb: np.ndarray, quality: int) -> tuple[float, float]:
    """Our file minus libjpeg's, both decoded by libjpeg: in dB, and in per cent of the size."""
    ours, theirs = BaselineJPEG.encode(rgb, quality), libjpeg_encode(rgb, quality)
    our_picture, their_picture = libjpeg_decode(ours), libjpeg_decode(theirs)
    assert our_picture is not None and their_picture is not None
    return cv2.PSNR(rgb, our_picture) - cv2.PSNR(rgb, their_picture), 100 * (len(ours) / len(theirs) - 1)


def main(paths: list[str]) -> None:
    cv2.setNumThreads(1)
    pictures = {path: as_rgb(read_picture(path)) for path in paths} or {"sample": sample_photograph()}
    for name, rgb in pictures.items():
        cells = ("q{} {:+.2f} dB {:+.2f}%".format(quality, *gaps(rgb, quality)) for quality in QUALITIES)
        print(f"{name} ({rgb.shape[1]} x {rgb.shape[0]}) beside libjpeg: {', '.join(cells)}")
    rgb = next(iter(pictures.values()))
    for stage, ours, theirs, arguments in (
        ("encode", BaselineJPEG.encode, libjpeg_encode, (rgb, 75)),
        ("decode", BaselineJPEG.decode, libjpeg_decode, (libjpeg_encode(rgb, 75),)),
    ):
        slow, fast = best_seconds(ours, *arguments), best_seconds(theirs, *arguments)
        print(f"{stage} at quality 75: {slow:.3f} s, libjpeg {fast:.4f} s, {slow / fast:.0f} times as long")


if __name__ == "__main__":
    main(sys.argv[1:])
