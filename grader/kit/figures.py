"""Saves a figure, shows it where there is a screen, and keeps Hangul from being drawn as boxes."""

import os
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from . import console
from .catalogue import Catalogue

# Those of Windows, macOS and Linux.
HANGUL_FONTS = (
    *("Malgun Gothic", "Apple SD Gothic Neo", "AppleGothic", "NanumGothic", "NanumBarunGothic"),
    *("Noto Sans CJK KR", "Noto Sans KR", "Noto Sans CJK JP", "UnDotum", "Gulim"),
)
_WINDOW_INCHES = (12.4, 6.6)  # The most that a small laptop shows.
_BACKENDS_WITHOUT_WINDOW = ("agg", "cairo", "pdf", "pgf", "ps", "svg", "template")


@cache
def hangul_font() -> str | None:
    """Return the name of an installed font that has Hangul, if there is one."""
    # matplotlib's list is cached on disk, and may name a font that has since been removed.
    installed = {font.name for font in font_manager.fontManager.ttflist if os.path.exists(font.fname)}
    return next((name for name in HANGUL_FONTS if name in installed), None)


def figure_catalogue(say: Catalogue) -> Catalogue:
    """The messages to draw with: `say` if a font can draw them, else English. Call it before drawing."""
    if say.language == "en":
        return say
    if (font := hangul_font()) is None:
        return Catalogue("en")
    matplotlib.rcParams.update({"font.family": [font, "DejaVu Sans"], "axes.unicode_minus": False})
    return say


def new_figure(rows: int, columns: int, size: tuple[float, float]) -> tuple[Figure, Any]:
    """A figure of `size` inches and its (rows, columns) array of axes. It needs no screen."""
    figure = Figure(figsize=size, layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False)


def draw_picture(axes: Axes, picture: np.ndarray, title: str) -> None:
    """An RGB or grey uint8 picture, with its grey levels as they are."""
    # Enlarged, it should show its pixels; reduced, it should not show false patterns.
    interpolation = "nearest" if max(picture.shape[:2]) <= 400 else "antialiased"
    axes.imshow(picture, cmap="gray", vmin=0, vmax=255, interpolation=interpolation)
    axes.set_title(title, fontsize=10)
    axes.set_axis_off()


def has_screen() -> bool:
    """Say whether matplotlib can open a window."""
    return os.environ.get("MPLBACKEND", "").lower() not in _BACKENDS_WITHOUT_WINDOW and console.has_screen()


def save_and_show(figure: Figure, path: Path, say: Catalogue, show: bool = True) -> None:
    """Saves `figure` and says where. With a screen it also shows it, until its window is closed."""
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=150)
    print(say("figure.saved", path=path), flush=True)
    if show and has_screen():
        _show(figure, path, say)


def _shrink_to_screen(figure: Figure) -> None:
    factor = min(1, *(_WINDOW_INCHES / figure.get_size_inches()))
    figure.set_size_inches(*(figure.get_size_inches() * factor))
    for text in set(figure.findobj(Text)):
        text.set_fontsize(float(text.get_fontsize()) * factor)


def _show(figure: Figure, path: Path, say: Catalogue) -> None:
    from matplotlib import pyplot

    try:
        if pyplot.get_backend().lower() in _BACKENDS_WITHOUT_WINDOW:
            return
        _shrink_to_screen(figure)
        # pyplot adopts a figure made without it only in its newest versions; all of them can call this.
        pyplot.figure(path.name, FigureClass=lambda **_: figure)  # type: ignore[arg-type]
    except Exception:  # Each toolkit fails in its own way, and the figure is saved already.
        return
    print(say("figure.close_window"), flush=True)
    pyplot.show()
    pyplot.close(figure)
