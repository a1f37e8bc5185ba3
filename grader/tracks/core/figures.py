"""The core's figures, and the worked block at every stage. All are computed with the reference."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import cv2
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from grader.kit.figures import draw_picture, new_figure
from grader.kit.pictures import sample_photograph
from reference.jpeg.dct import DiscreteCosineTransform
from reference.jpeg.jpeg import JPEG
from reference.jpeg.scanning import ZigzagScanning

BLOCK = np.array(
    [
        [52, 55, 61, 66, 70, 61, 64, 73],
        [63, 59, 66, 90, 109, 85, 69, 72],
        [62, 59, 68, 113, 144, 104, 66, 73],
        [63, 58, 71, 122, 154, 106, 70, 69],
        [67, 61, 68, 104, 126, 88, 68, 70],
        [79, 65, 60, 70, 77, 68, 58, 75],
        [85, 71, 64, 59, 55, 61, 65, 83],
        [87, 79, 69, 68, 65, 76, 78, 94],
    ],
    np.uint8,
)
GRID = [
    [26, 3, 5, -6, 2, 3, "EOB"],
    [1, 3, 2, 9, -53, -23, 12, 30, "EOB"],
    [-6, 2, "EOB"],
    [-13, 14, -18, 22, 42, "EOB"],
]
_BLUE, _ORANGE, _GREY = "#1f5fa8", "#c2570c", "#c8ccd2"


def dct_basis() -> Figure:
    figure, axes = new_figure(8, 8, (5.2, 5.2))
    for (v, u), cell in np.ndenumerate(axes):
        frequency = np.zeros((8, 8))
        frequency[v, u] = 1
        cell.imshow(DiscreteCosineTransform.frequency_to_spatial(frequency), "gray", vmin=-0.25, vmax=0.25)
        cell.set(xticks=[], yticks=[])
    for index in range(8):
        axes[0, index].set_title(f"u = {index}", fontsize=9)
        axes[index, 0].set_ylabel(f"v = {index}", fontsize=9)
    return figure


def _draw_grid(axes: Axes, labels: np.ndarray) -> None:
    rows, columns = labels.shape
    for (row, column), label in np.ndenumerate(labels):
        axes.add_patch(Rectangle((column - 0.5, row - 0.5), 1, 1, fill=False, color=_GREY))
        disc = {"boxstyle": "circle,pad=0.15", "color": "white"}
        axes.text(column, row, str(label), ha="center", va="center", fontsize=9, bbox=disc, zorder=4)
    axes.set(xlim=(-0.55, columns - 0.45), ylim=(rows - 0.45, -0.55), aspect="equal")
    axes.set_axis_off()


def _draw_arrow(axes: Axes, start: Sequence[int], end: Sequence[int], colour: str) -> None:
    """From one (row, column) to another."""
    style = {"arrowstyle": "-|>", "color": colour, "shrinkA": 7, "shrinkB": 7}
    axes.annotate("", (end[1], end[0]), (start[1], start[0]), arrowprops=style)


def zigzag_path() -> Figure:
    figure = Figure(figsize=(7.6, 5.1), layout="constrained")
    for axes, n in zip(figure.subplots(1, 2, width_ratios=(8, 5)), (8, 5), strict=True):
        order = ZigzagScanning.decode([*range(n * n), "EOB"], n).astype(int)
        _draw_grid(axes, order)
        for start, end in pairwise(np.argwhere(order == step)[0] for step in range(n * n)):
            _draw_arrow(axes, start, end, _BLUE)
        axes.set_title(f"n = {n}")
    return figure


def residual_neighbours() -> Figure:
    figure, axes = new_figure(1, 1, (3.8, 2.4))
    numbers = np.arange(15).reshape(3, 5)
    _draw_grid(axes[0, 0], numbers)
    # With its own number as a block's only value, the residual tells which block was subtracted.
    residuals = JPEG.get_residual([[number, "EOB"] for number in numbers.flat], numbers.shape, 1)
    for number, (difference, _) in enumerate(residuals[1:], 1):
        own, neighbour = divmod(number, 5), divmod(number - difference, 5)
        _draw_arrow(axes[0, 0], own, neighbour, _BLUE if own[0] == neighbour[0] else _ORANGE)
    return figure


def block_sizes() -> Figure:
    # 240 is a multiple of all three sizes.
    original = sample_photograph()[100:340, 140:380]
    figure, axes = new_figure(2, 2, (6, 6.4))
    draw_picture(axes[0, 0], original, "240 × 240")
    for cell, n in zip(axes.flat[1:], (2, 8, 30), strict=True):
        channels = [JPEG.encode(original[..., channel], n, 10) for channel in range(3)]
        decoded = np.dstack([JPEG.decode(lists, (240, 240), n, 10) for lists in channels])
        draw_picture(cell, decoded, f"n = {n},  PSNR {cv2.PSNR(original, decoded):.1f} dB")
    return figure


FIGURES: dict[str, Callable[[], Figure]] = {
    draw.__name__: draw for draw in (dct_basis, zigzag_path, residual_neighbours, block_sizes)
}

_TABLE = JPEG.get_quantization_matrix(8, 1)
_FREQUENCY = DiscreteCosineTransform.spatial_to_frequency(BLOCK - 128.0)
_QUANTIZED = np.round(_FREQUENCY / _TABLE)
_DECODED = JPEG.decode(JPEG.encode(BLOCK, 8), (8, 8), 8)

NUMBERS: dict[str, Callable[[], Sequence | np.ndarray]] = {
    "pixels": lambda: BLOCK,
    "shifted": lambda: BLOCK - 128.0,
    "frequency": lambda: _FREQUENCY.round(1),
    "table": lambda: _TABLE,
    "quantized": lambda: _QUANTIZED,
    "zigzag": lambda: [ZigzagScanning.encode(_QUANTIZED)],
    "lists": lambda: GRID,
    "residuals": lambda: JPEG.get_residual(GRID, (16, 16), 8),
    "dequantized": lambda: _QUANTIZED * _TABLE,
    "spatial": lambda: DiscreteCosineTransform.frequency_to_spatial(_QUANTIZED * _TABLE).round(1),
    "decoded": lambda: _DECODED,
    "error": lambda: _DECODED.astype(int) - BLOCK,
}
