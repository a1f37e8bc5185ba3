"""The two codecs that the baseline run compares: the student's, and libjpeg as OpenCV ships it."""

import importlib
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import cv2
import numpy as np

from grader.kit.errors import UserError
from grader.tracks.core.given.answers import as_picture
from grader.tracks.core.given.student_codec import reporting

from ..baseline.layout import Layout
from ..baseline.reading import read_file

# Is told each further share of a picture that is done. The shares of one picture add up to 1.
Advance = Callable[[float], object]


def libjpeg_encode(rgb: np.ndarray, quality: int) -> bytes:
    """OpenCV's defaults are 4:2:0 and the standard's Huffman tables, as in the student's files."""
    return cv2.imencode(".jpg", rgb[..., ::-1], [cv2.IMWRITE_JPEG_QUALITY, quality])[1].tobytes()


def libjpeg_decode(data: bytes) -> np.ndarray | None:
    """RGB, as stored: the student's decoder does not obey a camera's rotation tag either."""
    try:
        bgr = cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_COLOR | cv2.IMREAD_IGNORE_ORIENTATION)
    except cv2.error:
        return None
    return None if bgr is None else np.ascontiguousarray(bgr[..., ::-1])


def student_encode(rgb: np.ndarray, quality: int, advance: Advance) -> bytes:
    with _counting("dct.forward", Layout((rgb.shape[0], rgb.shape[1]), (2, 1, 1)), advance):
        answer = _student_codec().encode(rgb.copy(), quality)
    try:
        return bytes(map(int, answer))
    except (TypeError, ValueError):
        raise UserError("baseline.not_bytes", got=type(answer).__name__) from None


def student_decode(data: bytes, advance: Advance) -> np.ndarray:
    layout = read_file(data).layout
    with _counting("dct.inverse", layout, advance):
        answer = _student_codec().decode(data)
    return as_picture(answer, (*layout.size, 3), "baseline.decode_image")


def _student_codec() -> Any:
    return importlib.import_module("reference.jpeg.tracks.baseline").BaselineJPEG


@contextmanager
def _counting(task: str, layout: Layout, advance: Advance) -> Iterator[None]:
    """A student's DCT takes most of the time, so its calls measure the progress."""
    blocks = sum(layout.places(component).size for component in range(len(layout.factors)))
    # A power of two adds up exactly, so the bar never passes its end.
    share, calls, done = 1 / 1024, 0, 0

    def watch(*_: Any) -> None:
        nonlocal calls, done
        calls += 1
        if (reached := math.floor(min(calls / blocks, 1) / share)) > done:
            advance((reached - done) * share)
            done = reached

    with reporting(task, watch, False):
        yield
    advance(1 - done * share)
