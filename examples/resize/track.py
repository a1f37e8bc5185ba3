"""Resizing a photograph: an assignment with a class, a given script and a large input."""

import numpy as np

from grader import Check, Task, Tolerance, Track, keeps

from .reference.compare import photograph
from .reference.resize import Resizer


def positions(module, image, shape):
    resizer = module.Resizer(image, shape)
    return resizer.positions(0), resizer.positions(1)


def nearest(module, image, shape):
    return module.Resizer(image, shape).nearest()


def bilinear(module, image, shape):
    return module.Resizer(image, shape).bilinear()


def noise(old_shape, *new_shapes):
    return lambda rng: [(rng.integers(0, 256, old_shape, np.uint8), shape) for shape in new_shapes]


def whole_photograph(rng):
    image = photograph()[:599, :511]
    return [(image, (150, 128)), (image, (100, 200))]


# The old sizes are odd. No position is then halfway between two pixels, where either one would be right.
CHECKS = (
    Check("enlarging", 2, noise((3, 5), (4, 7), (8, 6))),
    Check("reducing", 2, noise((7, 9), (3, 4), (5, 2))),
    Check("colour", 1, noise((5, 3, 3), (7, 5), (2, 8))),
    Check("a photograph", 1, whole_photograph, hidden=True),
)


def from_corners(image, shape):
    """Each position is measured from a pixel's corner. Where is the centre of pixel i?"""
    sizes = zip(image.shape[:2], shape, strict=True)
    return tuple(np.minimum(np.arange(new) * old / new, old - 1) for old, new in sizes)


def rounded_down(image, shape):
    """Each pixel comes from above or from the left of its position. What does int() make of 2.9?"""
    resizer = Resizer(image, shape)
    return image[resizer.positions(0).astype(int)][:, resizer.positions(1).astype(int)]


TRACK = Track(
    "resize",
    (
        Task(
            "resize.positions",
            20,
            solution=Resizer.positions,
            call=positions,
            checks=CHECKS,
            mistakes={"from_corners": keeps(0.5, from_corners)},
        ),
        Task(
            "resize.nearest",
            30,
            solution=Resizer.nearest,
            call=nearest,
            checks=CHECKS,
            mistakes={"rounded_down": keeps(0.6, rounded_down)},
        ),
        # Half a grey level allows an answer that is rounded.
        Task(
            "resize.bilinear",
            50,
            solution=Resizer.bilinear,
            call=bilinear,
            checks=CHECKS,
            comparison=Tolerance(0.501),
        ),
    ),
    bans=(
        "cv2.resize",
        "cv2.remap",
        "cv2.warp*",
        "PIL.Image.Image.resize",
        "scipy.ndimage.*",
        "skimage.transform.*",
    ),
)
