"""Otsu's threshold: an assignment for another week, written outside the grader."""

import numpy as np

from grader import Check, Task, Track, keeps

from .reference.otsu import binarize, histogram, threshold

READY_MADE = ("cv2.threshold", "cv2.calcHist", "skimage.filters.*", "numpy.histogram", "numpy.bincount")


def pictures(shape, dark, bright, share=0.5):
    """Noise round two levels, with `share` of the pixels dark."""

    def draw(rng, shift):
        levels = np.where(np.arange(shape[0] * shape[1]) < share * shape[0] * shape[1], dark, bright)
        noisy = rng.permutation(levels + shift + rng.integers(-40, 41, levels.size))
        return noisy.clip(0, 255).astype(np.uint8).reshape(shape)

    return lambda rng: [(draw(rng, shift),) for shift in (-60, -20, 20, 60)]


def checks(form=lambda image: image):
    kinds = {
        "two equal classes": pictures((4, 4), 90, 160),
        "a small dark class": pictures((6, 9), 90, 150, 0.2),
        "a larger picture": pictures((30, 40), 75, 175, 0.7),
    }
    return tuple(
        Check(title, 1, lambda rng, draw=draw: [(form(image),) for (image,) in draw(rng)])
        for title, draw in kinds.items()
    )


def same_classes(got, expected, arguments):
    """An unused level between the classes splits them just as well."""
    (counts,) = arguments
    return got == int(got) and 0 <= got < 256 and counts[: int(got) + 1].sum() == counts[: expected + 1].sum()


def mean_level(counts):
    """This is the picture's mean level. Which quantity is the threshold meant to make largest?"""
    return int(counts @ np.arange(256) / counts.sum())


def inverted(image):
    """Black and white are swapped. Which class becomes 255?"""
    return 255 - binarize(image)


TRACK = Track(
    "otsu",
    (
        Task("otsu.histogram", 25, solution=histogram, checks=checks()),
        Task(
            "otsu.threshold",
            50,
            solution=threshold,
            comparison=same_classes,
            checks=checks(histogram),
            mistakes={"mean_level": keeps(0.1, mean_level)},
        ),
        Task(
            "otsu.binarize",
            25,
            solution=binarize,
            checks=checks(),
            mistakes={"inverted": keeps(0.7, inverted)},
        ),
    ),
    bans=READY_MADE,
)
