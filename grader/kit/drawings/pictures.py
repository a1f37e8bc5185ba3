"""Turns arrays into picture panels, for values that are too many to show as numbers."""

import base64
import math

import numpy as np

from ..judging.windows import has_channels
from .layout import BLUE, ORANGE
from .model import Panel

# Five pictures of this width fit side by side on the page of `show`.
_WIDTH_ON_PAGE = 175


def png_of(pixels: np.ndarray) -> str:
    """Return a grey or RGB uint8 picture as a PNG file in base64."""
    import cv2  # Imported here, so that passing self-tests do not wait for it.

    blue_first = pixels[..., ::-1] if pixels.ndim == 3 else pixels
    data = cv2.imencode(".png", np.ascontiguousarray(blue_first), [cv2.IMWRITE_PNG_COMPRESSION, 6])[1]
    return base64.b64encode(data.tobytes()).decode()


def is_colour(array: np.ndarray) -> bool:
    """Say whether `array` is an RGB picture."""
    return has_channels(array.shape) and array.shape[2] >= 3


def as_plane(array: np.ndarray) -> np.ndarray:
    """Return a grey or RGB picture of any array. The blocks of a stack are laid out in rows."""
    if is_colour(array):
        return array[..., :3]
    if has_channels(array.shape):
        return array[..., 0]
    if array.ndim <= 2:
        return np.atleast_2d(array)
    blocks = array.reshape(-1, *array.shape[-2:])
    return tiled(blocks, math.ceil(math.sqrt(len(blocks))))


def tiled(blocks: np.ndarray, columns: int) -> np.ndarray:
    """Lay blocks out row by row, with a line of NaN between them, which is drawn in grey."""
    rows, (height, width) = math.ceil(len(blocks) / columns), blocks.shape[1:]
    sheet = np.full((rows * (height + 1) - 1, columns * (width + 1) - 1), np.nan)
    for index, block in enumerate(blocks):
        top, left = index // columns * (height + 1), index % columns * (width + 1)
        sheet[top : top + height, left : left + width] = block
    return sheet


def picture_panel(title: str, array: np.ndarray, scale: float, is_signed: bool, most_pixels: int) -> Panel:
    """Return a picture of a real array whose longer side has at most `most_pixels`.

    Without `is_signed`, 0 is black and `scale` is white. With it, the colours are those of the grids.
    """
    plane = as_plane(array)
    step = math.ceil(max(plane.shape[:2]) / most_pixels)
    with np.errstate(all="ignore"):
        shares = np.clip(plane[::step, ::step].astype(float) / (scale or 1), -1 if is_signed else 0, 1)
    if is_signed and shares.ndim == 2:
        deepest = np.where(shares[..., None] > 0, ORANGE, BLUE)
        colours = 255 + np.abs(shares)[..., None] * (deepest - 255)
    else:
        colours = 255 * np.abs(shares)
    return _enlarged(title, np.nan_to_num(colours, nan=128).round().astype(np.uint8))


def mask_panel(title: str, wrong: np.ndarray, most_pixels: int) -> Panel:
    """Return a picture that is white where `wrong` is True. One wrong pixel stays visible at any size."""
    plane = as_plane(np.max(wrong, axis=2) if has_channels(wrong.shape) else wrong).astype(np.float32)
    step = math.ceil(max(plane.shape) / most_pixels)
    for axis in (0, 1):
        plane = np.fmax.reduceat(plane, np.arange(0, plane.shape[axis], step), axis)
    return _enlarged(title, np.nan_to_num(255 * plane, nan=128).astype(np.uint8))


def _enlarged(title: str, pixels: np.ndarray) -> Panel:
    # Without our style sheet, a browser would blur a small picture as it enlarges it.
    factor = max(1, _WIDTH_ON_PAGE // max(pixels.shape[:2]))
    pixels = pixels.repeat(factor, axis=0).repeat(factor, axis=1)
    height, width = pixels.shape[:2]
    return Panel(title, png=png_of(pixels), width=max(1, round(width * _WIDTH_ON_PAGE / max(height, width))))
