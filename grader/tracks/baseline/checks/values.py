"""Random quantized values, as they occur in a file."""

from collections.abc import Iterable

import numpy as np

# The component of each block of one unit.
UNIT_420, UNIT_444, UNIT_GREY = [0, 0, 0, 0, 1, 2], [0, 1, 2], [0]


def of_size(rng: np.random.Generator, size: int) -> int:
    """A value of either sign whose amplitude has `size` bits."""
    return int(rng.integers(2**size // 2, 2**size) * rng.choice((-1, 1)))


def ac_values(rng: np.random.Generator, runs: Iterable[int]) -> list[int]:
    """63 values: one that is not 0 after each run of zeros, then zeros."""
    values = [value for run in runs for value in (*[0] * run, of_size(rng, int(rng.integers(1, 11))))]
    return values + [0] * (63 - len(values))


def short_runs(rng: np.random.Generator) -> list[list[int]]:
    """Blocks that need EOB and no ZRL."""
    typical = [ac_values(rng, rng.integers(0, 4, count)) for count in (1, 5, 12, 15)]
    return [*typical, ac_values(rng, (15, 0, 14, 9, 9, 1)), ac_values(rng, [0] * 62)]


def long_runs(rng: np.random.Generator) -> list[list[int]]:
    """Blocks that need ZRL and EOB."""
    runs = [(16,), (0, 17, 1), (31, 2), (32,), (1, 47), (48, 0), (16, 16, 16), (int(rng.integers(18, 60)),)]
    return [ac_values(rng, each) for each in runs]


def full_or_empty(rng: np.random.Generator) -> list[list[int]]:
    """Blocks without EOB, and one with nothing else."""
    runs = [[0] * 63, (), (62,), (14, 15, 15, 15), [2] * 21, (45, 16)]
    return [ac_values(rng, each) for each in runs]


def with_ac(*values: int) -> list[int]:
    return [*values, *[0] * (63 - len(values))]


# One block for each rule of the AC symbols.
AC_EXAMPLES = [
    with_ac(7, 0, -5),
    with_ac(*[0] * 16, 1),
    with_ac(2, *[0] * 35, -1),
    with_ac(*[0] * 62, 3),
]
