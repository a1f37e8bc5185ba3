"""The table and the figure of the baseline run."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from grader.kit.catalogue import Catalogue
from grader.kit.figures import draw_picture
from grader.tracks.core.given.quality import RoundTrip, original_title


@dataclass(frozen=True)
class Result:
    """Both files as libjpeg decodes them, so that only the encoders differ."""

    quality: int
    yours: RoundTrip
    libjpeg: RoundTrip


def _shown_psnr(original: np.ndarray, decoded: np.ndarray) -> float:
    """To the two decimals that are printed."""
    return np.inf if np.array_equal(original, decoded) else round(cv2.PSNR(original, decoded), 2)


def psnr_text(original: np.ndarray, decoded: np.ndarray) -> str:
    return f"{_shown_psnr(original, decoded):.2f} dB"


def _ratio(trip: RoundTrip) -> float:
    return trip.original.size / trip.file_bytes


def _cells(trip: RoundTrip) -> list[str]:
    return [f"{trip.file_bytes:,}", f"{_ratio(trip):.2f}", psnr_text(trip.original, trip.decoded)]


def _flush_right(text: str, width: int) -> str:
    # Hangul takes two columns of a console.
    return text.rjust(width - sum(unicodedata.east_asian_width(letter) == "W" for letter in text))


def print_table(results: Sequence[Result], say: Catalogue) -> None:
    headings = [say("baseline.bytes"), say("baseline.ratio"), "PSNR"]
    rows = [
        ["", say("baseline.yours"), "", "", "libjpeg", "", ""],
        [say("baseline.quality"), *headings, *headings],
        *([str(each.quality), *_cells(each.yours), *_cells(each.libjpeg)] for each in results),
    ]
    for row in rows:
        print("".join(map(_flush_right, row, (7, 14, 9, 11, 14, 9, 11))).rstrip())


def _draw_curves(axes: Axes, results: Sequence[Result], say: Catalogue) -> None:
    for label, trips, style in (
        ("libjpeg", [each.libjpeg for each in results], {"marker": "o", "markersize": 8, "color": "#b8bec8"}),
        (say("baseline.yours"), [each.yours for each in results], {"marker": "x", "color": "#1f5fa8"}),
    ):
        points = [(_ratio(trip), _shown_psnr(trip.original, trip.decoded)) for trip in trips]
        axes.plot(*zip(*points, strict=True), label=label, **style)
    for each, point in zip(results, points, strict=True):
        axes.annotate(f"q{each.quality}", point, (6, 5), textcoords="offset points", fontsize=9)
    axes.set(xlabel=say("baseline.ratio_axis"), ylabel="PSNR (dB)")
    axes.margins(0.2)
    axes.grid(alpha=0.3)
    axes.legend(fontsize=9)


def results_figure(results: Sequence[Result], decoded: Sequence[np.ndarray], say: Catalogue) -> Figure:
    """A column a quality: what the student's decoder gives, above its difference from the original."""
    original = results[0].yours.original
    row_inches = 2.7 * min(max(original.shape[0] / original.shape[1], 0.6), 1.3) + 0.6
    figure = Figure(figsize=(14, 2 * row_inches + 0.4), layout="constrained")
    figure.suptitle(say("baseline.title"))
    left, right = figure.subfigures(1, 2, width_ratios=(1.15, len(results)))  # type: ignore[misc]
    upper, lower = left.subfigures(2, 1)
    draw_picture(upper.subplots(), original, original_title(original, say))
    _draw_curves(lower.subplots(), results, say)
    for column, result, picture in zip(right.subplots(2, len(results)).T, results, decoded, strict=True):
        trip = replace(result.yours, decoded=picture)
        draw_picture(
            column[0], picture, f"q{result.quality}.jpg, {trip.psnr_text(say)}\n{trip.size_text(say)}"
        )
        draw_picture(column[1], *trip.panels(say)[2])
    return figure
