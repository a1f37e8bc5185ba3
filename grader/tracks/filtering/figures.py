"""The filtering track's figures. All are computed with the reference."""

from collections.abc import Callable

import cv2
import numpy as np
from matplotlib.figure import Figure

from grader.kit.figures import new_figure
from grader.kit.pictures import sample_crop, sample_photograph
from reference.jpeg.tracks import filtering, filtering_edges, filtering_masks

from .given.runs.filtering_noise import periodic_noise
from .given.runs.filtering_panels import draw_framed, peaks, spectrum


def _grey() -> np.ndarray:
    return cv2.cvtColor(sample_crop(), cv2.COLOR_RGB2GRAY).astype(float)


def _panels(columns: int, pictures: dict[str, np.ndarray]) -> Figure:
    rows = len(pictures) // columns
    height, width = next(iter(pictures.values())).shape[:2]
    figure, axes = new_figure(rows, columns, (7.6, rows * (7.4 / columns * height / width + 0.35)))
    for panel, (title, values) in zip(axes.flat, pictures.items(), strict=True):
        draw_framed(panel, values, title)
    return figure


def filtering_spectrum() -> Figure:
    grey = _grey()
    return _panels(3, {"f": grey, "log |F|": np.fft.ifftshift(spectrum(grey)), "fftshift": spectrum(grey)})


def filtering_mask_shapes() -> Figure:
    settings: dict[str, tuple] = {
        "ideal_low_pass": (6,),
        "gaussian_low_pass": (6,),
        "band_reject": (5, 8),
        "ideal_high_pass": (6,),
        "gaussian_high_pass": (6,),
        "notch": (5, 23, 2),
    }
    calls = {name: ((24, 32), *rest) for name, rest in settings.items()}
    return _panels(
        3, {f"{name}{call}": 255 * getattr(filtering_masks, name)(*call) for name, call in calls.items()}
    )


def filtering_ringing() -> Figure:
    grey = _grey()
    masks = (filtering_masks.ideal_low_pass, filtering_masks.gaussian_low_pass)
    return _panels(
        3, {"f": grey, **{m.__name__: filtering.apply_mask(grey, m(grey.shape, 12)) for m in masks}}
    )


def filtering_stripes() -> Figure:
    clean = sample_crop()
    noisy = clean + periodic_noise(clean.shape[:2], (1, 1, 1), np.random.default_rng(3))
    return _panels(
        3, {"image": noisy, "|F|  (R, G, B)": peaks(noisy), "remove_noise": filtering.remove_noise(noisy)}
    )


def filtering_edge_steps() -> Figure:
    smoothed = filtering_edges.smooth(sample_photograph()[:400, 56:456].mean(axis=2))
    magnitude = filtering_edges.gradient_magnitude(smoothed)
    labels = filtering_edges.double_threshold(magnitude, 30, 60)
    steps = {"smooth": smoothed, "gradient_magnitude": magnitude, "double_threshold": 127.5 * labels}
    return _panels(4, {**steps, "hysteresis": 255 * filtering_edges.hysteresis(labels)})


FIGURES: dict[str, Callable[[], Figure]] = {
    draw.__name__: draw
    for draw in (
        filtering_spectrum,
        filtering_mask_shapes,
        filtering_ringing,
        filtering_stripes,
        filtering_edge_steps,
    )
}
