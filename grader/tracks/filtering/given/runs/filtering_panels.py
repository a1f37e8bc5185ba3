"""Draws spectra and masks, for the run and for the handout."""

import cv2
import numpy as np
from matplotlib.axes import Axes

from grader.kit.figures import draw_picture
from grader.kit.pictures import to_pixels


def spectrum(picture: np.ndarray) -> np.ndarray:
    """The centred spectrum of each channel as grey levels, on one logarithmic scale for all pictures."""
    amplitude = abs(np.fft.fftshift(np.fft.fft2(picture, axes=(0, 1), norm="forward"), axes=(0, 1)))
    return np.interp(np.log10(amplitude + 1e-9), (-2.3, 1.2), (0, 255))


def peaks(picture: np.ndarray) -> np.ndarray:
    """The spectrum, darkened and with each point enlarged, so that a single peak can be seen."""
    side = 3 + 2 * (max(picture.shape) // 250)
    return 255 * (cv2.dilate(spectrum(picture), np.ones((side, side), np.uint8)) / 255) ** 3


def draw_framed(axes: Axes, values: np.ndarray, title: str) -> None:
    """Without a frame, a mostly white mask would have no outline."""
    draw_picture(axes, to_pixels(values), title)
    axes.set_axis_on()
    axes.set(xticks=[], yticks=[])
