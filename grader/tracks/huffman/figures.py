"""The huffman track's figures. All are computed with the reference."""

from collections.abc import Callable

import cv2
import numpy as np
from matplotlib.figure import Figure

from grader.kit.figures import draw_picture, new_figure
from grader.kit.pictures import sample_photograph
from reference.jpeg.tracks.huffman import Symbol, build_code_table

from .given.runs.huffman_codec import compress
from .given.runs.huffman_report import draw_factors

_COUNTS: dict[Symbol, int] = {"A": 5, "B": 1, "C": 6, "D": 3}


def _grey_photograph() -> np.ndarray:
    return cv2.cvtColor(sample_photograph(), cv2.COLOR_RGB2GRAY)


def huffman_tree() -> Figure:
    figure, ((axes,),) = new_figure(1, 1, (4.6, 3.2))
    symbol_of = {code: symbol for symbol, code in build_code_table(_COUNTS).items()}

    def below(path: str) -> list[str]:
        return [code for code in symbol_of if code.startswith(path)]

    def place(path: str) -> np.ndarray:
        return np.array([sum((int(bit) - 0.5) * 0.75**depth for depth, bit in enumerate(path)), -len(path)])

    for path in sorted({code[:length] for code in symbol_of for length in range(len(code) + 1)}):
        count = sum(_COUNTS[symbol_of[code]] for code in below(path))
        is_leaf = path in symbol_of
        box = {"boxstyle": "round,pad=0.4", "facecolor": "#dbe8f7" if is_leaf else "white"}
        label = f"{symbol_of[path]}: {count}\n{path}" if is_leaf else str(count)
        x, y = place(path)
        axes.text(x, y, label, ha="center", va="center", bbox=box)
        if path:
            ends = np.array([place(path[:-1]), (x, y)])
            axes.plot(*ends.T, color="#555555", zorder=0)
            x, y = ends.mean(axis=0)
            axes.text(x + (int(path[-1]) - 0.5) * 0.1, y + 0.1, path[-1], ha="center", color="#c2570c")
    axes.set(xlim=(-0.7, 1.1), ylim=(-3.4, 0.3))
    axes.set_axis_off()
    return figure


def huffman_code_lengths() -> Figure:
    table = compress(_grey_photograph(), 1, adaptive=False).table
    shown: list[Symbol] = [*range(-12, 13), "EOB"]
    figure, ((axes,),) = new_figure(1, 1, (7.4, 2.6))
    axes.bar_label(
        axes.bar([str(symbol) for symbol in shown], [len(table[symbol]) for symbol in shown], color="#1f5fa8")
    )
    axes.tick_params(labelsize=8)
    axes.set(ylabel="bit", yticks=[])
    axes.margins(0.01, 0.15)
    return figure


def huffman_factors() -> Figure:
    picture = _grey_photograph()
    figure, ((left, right),) = new_figure(1, 2, (6.4, 4.2))
    draw_picture(left, picture, "")
    draw_factors(right, compress(picture, 1, adaptive=True).levels, picture.shape, "")
    return figure


FIGURES: dict[str, Callable[[], Figure]] = {
    draw.__name__: draw for draw in (huffman_tree, huffman_code_lengths, huffman_factors)
}
