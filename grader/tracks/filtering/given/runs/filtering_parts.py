"""The experiments of `run filtering`. Every filter in them is the student's."""

import importlib
from copy import deepcopy
from typing import Any

import cv2
import numpy as np
from matplotlib.figure import Figure

from grader.kit.catalogue import Catalogue
from grader.kit.comparisons.arrays import as_numbers
from grader.kit.errors import UserError
from grader.kit.figures import new_figure
from grader.tracks.core.given.answers import as_picture

from ..comparisons.filtering import gain_db
from .filtering_noise import periodic_noise, wave, wave_frequencies
from .filtering_panels import draw_framed, peaks, spectrum

_FUNCTIONS = {
    "filtering_dft": ("dft", "inverse_dft"),
    "filtering_masks": (
        *("distances", "ideal_low_pass", "ideal_high_pass", "gaussian_low_pass", "gaussian_high_pass"),
        *("band_reject", "notch"),
    ),
    "filtering": ("apply_mask", "remove_noise"),
    "filtering_edges": ("smooth", "gradient_magnitude", "double_threshold", "hysteresis", "find_edges"),
}
# Where a task's id is not its function's name without "_pass".
_TASKS = {"gradient_magnitude": "gradient", "double_threshold": "threshold", "find_edges": "edges"}
_PASSES = ("ideal_low_pass", "gaussian_low_pass", "ideal_high_pass", "gaussian_high_pass")
_LOW, _HIGH = 30, 60
_MID_GREY = 128


def student(name: str, first: Any, *rest: Any) -> np.ndarray:
    """Calls the student's function, whose first argument is its result's shape or an array of that shape."""
    module = next(module for module, names in _FUNCTIONS.items() if name in names)
    function = getattr(importlib.import_module(f"reference.jpeg.tracks.{module}"), name, None)
    if function is None:
        raise UserError("answer.no_function", file=f"jpeg/tracks/{module}.py", name=name)
    answer = function(*deepcopy((first, *rest)))
    task = f"filtering.{_TASKS.get(name, name.removesuffix('_pass'))}"
    as_picture(answer, first if isinstance(first, tuple) else first.shape, task)  # Refuses any other form.
    return as_numbers(answer) if module == "filtering_dft" else as_numbers(answer).real


class Parts:
    """A method is an experiment. `say` words the numbers that gather in `findings`, `label` the figures."""

    def __init__(self, picture: np.ndarray, say: Catalogue, label: Catalogue) -> None:
        self.colour = picture.astype(float)
        self.grey = cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY).astype(float)
        self.say, self.label = say, label
        self.findings: list[str] = []

    def transform(self) -> None:
        small = cv2.resize(self.grey, (16, 12), interpolation=cv2.INTER_AREA)
        forward = abs(student("dft", small) - np.fft.fft2(small)).max()
        back = abs(student("inverse_dft", np.fft.fft2(small)) - small).max()
        self.findings.append(self.say("filtering.transform", forward=forward, back=back))

    def passes(self) -> Figure:
        shape = self.grey.shape
        cutoff = min(shape) // 10
        distances = student("distances", shape)
        step = np.zeros(shape)
        step[:, shape[1] // 4 : -shape[1] // 4] = 200
        figure, axes = self._figure(4, 5, "passes", cutoff=cutoff)
        self._draw(axes[0, 0], 255 * distances / max(distances.max(), 1), "distances")
        self._draw(axes[1, 0], spectrum(self.grey), "spectrum")
        self._draw(axes[2, 0], self.grey, "original")
        axes[3, 0].plot(step[0])
        axes[3, 0].set_title(self.label("filtering.panel.step"), fontsize=10)
        for column, name in zip(axes.T[1:], _PASSES, strict=True):
            mask = student(name, shape, cutoff)
            result, profile = student("apply_mask", self.grey, mask), student("apply_mask", step, mask)[0]
            signed = "high" in name
            self._draw(column[0], 255 * mask, name)
            self._draw(column[1], spectrum(result), "spectrum_after")
            self._draw(column[2], result + signed * _MID_GREY, "raised" if signed else "result")
            column[3].plot(step[0], color="0.8")
            column[3].plot(profile)
            column[3].set_title(self.label("filtering.panel.step_after"), fontsize=10)
            if not signed:
                percent = max(profile.max() / step.max() - 1, 0) * 100
                words = self.say(f"filtering.panel.{name}")
                self.findings.append(self.say("filtering.ringing", name=words, percent=percent))
        for plot in axes[3]:
            plot.set(ylim=(-110, 240), xticks=[])
        return figure

    def noise(self) -> Figure:
        shape, rng = self.grey.shape, np.random.default_rng(1)
        # The coarsest wave that slants.
        v, u = min(wave_frequencies(shape), key=lambda frequency: abs(2 * frequency[0] - frequency[1]))
        striped, radius = self.grey + wave(shape, (v, u), rng), float(np.hypot(v, u))
        masks = {
            "band_reject": student("band_reject", shape, radius - 1, radius + 1),
            "notch": student("notch", shape, shape[0] // 2 + v, shape[1] // 2 + u, 1),
        }
        noisy = self.colour + periodic_noise(shape, (2, 3, 2), rng)
        figure, axes = self._figure(3, 4, "noise")
        self._draw(axes[0, 0], striped, "striped")
        self._draw(axes[1, 0], peaks(striped), "peaks")
        for row, (name, mask) in zip(axes[:2], masks.items(), strict=True):
            self._draw(row[1], 255 * mask, name)
            self._draw_gain(row, name, student("apply_mask", striped, mask), self.grey, striped)
        self._draw(axes[2, 0], noisy, "noisy")
        self._draw(axes[2, 1], peaks(noisy), "colour_peaks")
        self._draw_gain(axes[2], "remove_noise", student("remove_noise", noisy), self.colour, noisy)
        return figure

    def edges(self) -> Figure:
        smoothed = student("smooth", self.grey)
        magnitude = student("gradient_magnitude", smoothed)
        labels = student("double_threshold", magnitude, _LOW, _HIGH).astype(int)
        chained, edges = student("hysteresis", labels), student("find_edges", self.grey, _LOW, _HIGH)
        figure, axes = self._figure(2, 3, "edges")
        panels = {
            "original": self.grey,
            "smooth": smoothed,
            "gradient": magnitude,
            "labels": 127.5 * labels,
            "chained": np.dstack([255 * (labels > 0), 255 * chained, 255 * (labels == 2)]),
            "edges": 255 * edges,
        }
        for panel, (name, picture) in zip(axes.flat, panels.items(), strict=True):
            self._draw(panel, picture, name, low=_LOW, high=_HIGH)
        weak, kept = np.count_nonzero(labels == 1), np.count_nonzero(chained[labels == 1])
        counts = {"strong": np.count_nonzero(labels == 2), "weak": weak, "kept": kept, "dropped": weak - kept}
        self.findings.append(self.say("filtering.edge_counts", **counts))
        return figure

    def _figure(self, rows: int, columns: int, name: str, **values: object) -> tuple[Figure, Any]:
        tallness = np.clip(self.grey.shape[0] / self.grey.shape[1], 0.4, 1.3)
        figure, axes = new_figure(rows, columns, (2.9 * columns, rows * (2.8 * tallness + 0.35) + 0.4))
        figure.suptitle(self.label(f"filtering.title.{name}", **values))
        return figure, axes

    def _draw(self, axes: Any, values: np.ndarray, name: str, **numbers: object) -> None:
        draw_framed(axes, values, self.label(f"filtering.panel.{name}", **numbers))

    def _draw_gain(
        self, row: Any, name: str, result: np.ndarray, clean: np.ndarray, noisy: np.ndarray
    ) -> None:
        before, gain = cv2.PSNR(noisy, clean), gain_db(result, clean, noisy)
        if result.ndim == 3:
            self._draw(row[2], peaks(result), "peaks_after")
        else:
            self._draw(row[2], spectrum(result), "spectrum_after")
        self._draw(row[3], result, "gain", gain=gain)
        self.findings.append(
            self.say("filtering.gain", name=name, before=before, after=before + gain, gain=gain)
        )
