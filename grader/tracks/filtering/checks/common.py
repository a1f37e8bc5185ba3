"""What the tasks of this track share."""

from collections.abc import Callable
from typing import Any

import numpy as np

from grader import Inputs, Task

Shape = tuple[int, int]

TRANSFORMS = ("filtering.dft", "filtering.inverse_dft")
# All that a convolution may be built from.
CONVOLUTION = (*TRANSFORMS, "filtering.apply_mask", "filtering.apply_kernel")


def task(name: str, points: float, solution: Callable[..., Any], **rest: Any) -> Task:
    """The task whose stub is the reference's function `solution`."""
    return Task(f"filtering.{name}", points, solution=solution, **rest)


def pixels(rng: np.random.Generator, shape: Shape) -> np.ndarray:
    return rng.integers(0, 4 * 255, shape) / 4


def pictures(*shapes: Shape) -> Inputs:
    return lambda rng: [(pixels(rng, shape),) for shape in shapes]


def fixed(*calls: tuple) -> Inputs:
    """Calls that are the same for every seed; a list among their arguments becomes a float array."""
    return lambda rng: [
        tuple(np.array(a, float) if isinstance(a, list) else a for a in call) for call in calls
    ]
