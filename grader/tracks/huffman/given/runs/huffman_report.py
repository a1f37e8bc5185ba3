"""The table and the figure of `python -m jpeg run huffman`."""

import math
import unicodedata
from collections.abc import Callable

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from grader.kit.catalogue import Catalogue
from grader.kit.figures import draw_picture, new_figure
from grader.tracks.core.given.quality import DIFFERENCE_GAIN, RoundTrip, original_title

from .huffman_codec import Trial, factors_of, psnr_at
from .huffman_file import LEVEL_BITS, LEVELS, block_grid

# "plain" and "adaptive", then the scale.
Trials = dict[str, dict[float, Trial]]

_ROWS: dict[str, Callable[[Trial], str]] = {
    "time": lambda trial: f"{trial.seconds:.2f}",
    "psnr": lambda trial: f"{trial.psnr:.2f}",
    "bits": lambda trial: f"{len(trial.file.bits):,}",
    "factors": lambda trial: f"{LEVEL_BITS * len(trial.file.levels):,}",
    "codes": lambda trial: f"{len(trial.file.table)}",
    "size": lambda trial: f"{trial.file_bytes:,}",
    "bpp": lambda trial: f"{trial.bpp:.3f}",
}
_STYLES = {"plain": ("#1f5fa8", "o", (-7, 4), "right"), "adaptive": ("#c2570c", "s", (7, -9), "left")}


def table(trials: Trials, say: Catalogue) -> str:
    """Scale 1, plain beside adaptive."""
    rows = [["", *(say(f"huffman.{mode}") for mode in trials)]]
    rows += [
        [say(f"huffman.row_{row}"), *(cell(t[1]) for t in trials.values())] for row, cell in _ROWS.items()
    ]
    return "\n".join(
        label + _gap(label, 26) + "".join(_gap(cell, 12) + cell for cell in cells) for label, *cells in rows
    )


def _gap(text: str, width: int) -> str:
    # A Hangul syllable takes two columns of a terminal.
    return " " * (width - sum(1 + (unicodedata.east_asian_width(letter) == "W") for letter in text))


def _gain(trials: Trials, bpp: float) -> float | None:
    """Decibels of the adaptive curve above the plain one; None unless both reach this size."""
    plain, adaptive = (psnr_at(bpp, trials[mode].values()) for mode in ("plain", "adaptive"))
    return None if plain is None or adaptive is None else adaptive - plain


def verdict(trials: Trials, say: Catalogue) -> str:
    """For scale 1, and then for all scales, since one point can be an exception."""
    kept = trials["adaptive"][1]
    if math.isinf(kept.psnr) or (gain := _gain(trials, kept.bpp)) is None:
        return say("huffman.verdict_unknown")
    # The gap is widest at a corner, and that can be a corner of either curve.
    gains = [_gain(trials, trial.bpp) for by_scale in trials.values() for trial in by_scale.values()]
    known = [each for each in gains if each is not None]
    # A smaller gap can come from the straight lines between the curve's points.
    word = "level" if abs(gain) < 0.05 else "better" if gain > 0 else "worse"
    first = say(f"huffman.verdict_{word}", bpp=kept.bpp, gain=abs(gain))
    return first + "\n" + say("huffman.verdict_range", least=min(known), most=max(known))


def figure(picture: np.ndarray, trials: Trials, say: Catalogue) -> Figure:
    drawn, axes = new_figure(
        2, 3, (12, 2 * 3.7 * min(max(picture.shape[0] / picture.shape[1], 0.7), 1.2) + 1)
    )
    draw_picture(axes[0, 0], picture, original_title(picture, say))
    for column, (mode, by_scale) in enumerate(trials.items(), 1):
        trial, name = by_scale[1], say(f"huffman.{mode}")
        trip = RoundTrip(picture, trial.decoded, trial.file_bytes)
        title = f"{name}, {say('quality.psnr', psnr=trial.psnr)}\n{trip.size_text(say)}, {trial.bpp:.3f} bpp"
        draw_picture(axes[0, column], trial.decoded, title)
        draw_picture(
            axes[1, column], trip.difference(), say("huffman.difference", name=name, gain=DIFFERENCE_GAIN)
        )
    draw_factors(axes[1, 0], trials["adaptive"][1].file.levels, picture.shape, say("huffman.factor_map"))
    return drawn


def draw_factors(axes: Axes, levels: list[int], shape: tuple[int, ...], title: str) -> None:
    grid = np.reshape(levels, block_grid(shape))
    colours = colormaps["viridis"].resampled(LEVELS)
    image = axes.imshow(grid, colours, vmin=-0.5, vmax=LEVELS - 0.5, interpolation="nearest")
    axes.set_title(title, fontsize=10)
    axes.set_axis_off()
    bar = axes.figure.colorbar(image, ax=axes, location="bottom", shrink=0.8, pad=0.02)
    bar.set_ticks(range(LEVELS), labels=list(map(str, factors_of(list(range(LEVELS))))))


def rate_distortion(trials: Trials, say: Catalogue) -> Figure:
    drawn, ((axes,),) = new_figure(1, 1, (7.5, 5.2))
    for mode, by_scale in trials.items():
        colour, marker, offset, side = _STYLES[mode]
        points = {scale: (trial.bpp, trial.psnr) for scale, trial in sorted(by_scale.items())}
        axes.plot(
            *zip(*points.values(), strict=True), color=colour, marker=marker, label=say(f"huffman.{mode}")
        )
        for scale, point in points.items():
            axes.annotate(f"{scale:g}", point, offset, textcoords="offset points", ha=side, color=colour)
    axes.set(xlabel=say("huffman.row_bpp"), ylabel=say("huffman.row_psnr"))
    axes.set_title(verdict(trials, say), fontsize=10)
    axes.legend(title=say("huffman.legend"), loc="lower right")
    axes.grid(alpha=0.3)
    axes.margins(0.08)
    return drawn
