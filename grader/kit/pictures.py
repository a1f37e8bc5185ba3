"""Reads and writes pictures as RGB or grey uint8 arrays, under any file name."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import cv2
import numpy as np

from .errors import ROOT, UserError

DEFAULT_NAME = "image.jpg"
_PHOTOGRAPH = "sample_data/grace_hopper.jpg"
# Odd sides, so that padding is needed; small, as four nested loops take minutes on a whole photograph.
_CROP = np.s_[:127, 8:157]


class PictureError(UserError):
    """A picture that is missing, damaged or cannot be written."""


def read_picture(path: str | Path) -> np.ndarray:
    """(H, W, 3) RGB or (H, W) grey, uint8, upright. What is transparent becomes white."""
    try:
        # cv2.imread cannot open a Hangul path on Windows.
        data = Path(path).read_bytes()
    except FileNotFoundError:
        raise PictureError("picture.missing", path=path) from None
    except OSError as error:
        raise PictureError("error.file", path=path, cause=error.strerror) from None
    # Only the first flag keeps alpha; only the others obey a camera's rotation tag.
    picture = _decoded(data, cv2.IMREAD_UNCHANGED)
    if picture is not None and picture.shape[2:] != (4,):
        upright = _decoded(data, cv2.IMREAD_ANYCOLOR | cv2.IMREAD_ANYDEPTH)
        picture = picture if upright is None else upright
    if picture is None or _is_cut_jpeg(data):
        raise PictureError("picture.damaged", path=path)
    if picture.dtype != np.uint8:
        white = np.iinfo(picture.dtype).max if picture.dtype.kind in "iu" else 1
        picture = to_pixels(np.nan_to_num(picture.astype(np.float32)) * (255 / white))
    if picture.ndim == 2:
        return picture
    if picture.shape[2] in (2, 4):
        alpha = picture[..., -1:] / np.float32(255)
        picture = to_pixels(picture[..., :-1] * alpha + 255 * (1 - alpha))
    return np.ascontiguousarray(picture[..., ::-1] if picture.shape[2] == 3 else picture[..., 0])


def write_picture(path: str | Path, picture: np.ndarray) -> None:
    """Writes an RGB or grey array in the format of the name's suffix, and makes its folder."""
    path, pixels = Path(path), to_pixels(picture)
    try:
        _, data = cv2.imencode(path.suffix, pixels[..., ::-1] if pixels.ndim == 3 else pixels)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data.tobytes())
    except cv2.error:
        raise PictureError("picture.unwritable", path=path) from None
    except OSError as error:
        raise PictureError("error.file", path=path, cause=error.strerror) from None


def to_pixels(values: np.ndarray) -> np.ndarray:
    """Rounds the values, clips them to 0..255, and returns them as uint8.

    Args:
        values: An array or nested lists of real numbers.
    """
    values = np.asarray(values)
    return values if values.dtype == np.uint8 else np.rint(values).clip(0, 255).astype(np.uint8)


def sample_photograph() -> np.ndarray:
    """The whole 600 x 512 RGB portrait that matplotlib ships."""
    # Importing matplotlib would take longer than grading a submission.
    package = find_spec("matplotlib")
    path = Path((package and package.origin) or "").parent / "mpl-data" / _PHOTOGRAPH
    return read_picture(
        path if path.is_file() else Path(import_module("matplotlib").get_data_path(), _PHOTOGRAPH)
    )


def sample_crop() -> np.ndarray:
    """127 x 149 RGB, cut from the photograph at a third of its size, so that it shows the whole face."""
    return cv2.resize(sample_photograph(), None, fx=1 / 3, fy=1 / 3, interpolation=cv2.INTER_AREA)[
        _CROP
    ].copy()


def choose_picture_path(path: str | Path | None) -> Path | None:
    """`path` if given, else image.jpg in the current folder or beside main.py, else None for the sample."""
    if path is not None:
        return Path(path)
    return next((file for file in (Path(DEFAULT_NAME), ROOT / DEFAULT_NAME) if file.exists()), None)


def choose_picture(path: str | Path | None) -> np.ndarray:
    """The picture at `choose_picture_path(path)`, else the small crop of the sample."""
    chosen = choose_picture_path(path)
    return sample_crop() if chosen is None else read_picture(chosen)


def _decoded(data: bytes, flags: int) -> np.ndarray | None:
    try:
        with _opencv_silenced():
            return cv2.imdecode(np.frombuffer(data, np.uint8), flags)
    except cv2.error:
        return None


@contextmanager
def _opencv_silenced() -> Iterator[None]:
    logging = getattr(cv2.utils, "logging", cv2)  # Its place depends on OpenCV's version.
    level = logging.getLogLevel()
    logging.setLogLevel(0)
    try:
        yield
    finally:
        logging.setLogLevel(level)


def _is_cut_jpeg(data: bytes) -> bool:
    """Some builds of OpenCV fill the missing part with grey and report nothing."""
    if not data.startswith(b"\xff\xd8"):
        return False
    position = 2
    # Segments are skipped by their length, as a thumbnail inside one has an end marker of its own.
    while data[position : position + 1] == b"\xff" and data[position + 1 : position + 2] != b"\xda":
        position += 2 + int.from_bytes(data[position + 2 : position + 4], "big")
    return position < len(data) and data.find(b"\xff\xd9", position) < 0
