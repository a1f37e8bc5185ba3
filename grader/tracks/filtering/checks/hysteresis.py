"""filtering.hysteresis. Chains stay short enough for recursion and for repeated sweeps."""

from collections.abc import Callable
from typing import Any

import numpy as np

from grader import Check, equal, keeps, laid_out
from reference.jpeg.tracks.filtering_edges import NO_EDGE, STRONG, WEAK, hysteresis

from .common import Shape, task

SIDES = ((-1, 0), (0, -1), (0, 1), (1, 0))
NEIGHBOURS = (*SIDES, (-1, -1), (-1, 1), (1, -1), (1, 1))


def framed(rng: np.random.Generator, labels: np.ndarray) -> np.ndarray:
    """Away from the border, with a weak pixel that touches nothing."""
    result = np.pad(labels, ((1, 3), (1, int(rng.integers(1, 4)))))
    result[-2, rng.integers(1, result.shape[1] - 1)] = WEAK
    return result


def star(steps: tuple[Shape, ...], lengths: list[int]) -> np.ndarray:
    """A strong pixel with a weak ray along each step."""
    reach = max(lengths)
    labels = np.zeros((2 * reach + 1, 2 * reach + 1), int)
    labels[reach, reach] = STRONG
    for (down, right), length in zip(steps, lengths, strict=True):
        along = np.arange(1, length + 1)
        labels[reach + down * along, reach + right * along] = WEAK
    return labels


def touching(rng: np.random.Generator) -> list[tuple]:
    return [(framed(rng, star((step,), [1])),) for step in NEIGHBOURS]


def winding(rng: np.random.Generator) -> list[tuple]:
    """One chain to and fro, in four positions, so that no fixed number or order of sweeps follows it."""
    snake = np.zeros((11, rng.integers(11, 15)), int)
    snake[::2] = snake[1::4, -1] = snake[3::4, 0] = WEAK
    snake[0, 0] = STRONG
    return [(framed(rng, np.rot90(snake, turns)),) for turns in range(4)]


def at_the_border(rng: np.random.Generator) -> list[tuple]:
    """A chain along one border, and a weak line along the opposite one that only wrapping would reach."""
    labels = np.zeros((rng.integers(4, 7), rng.integers(7, 11)), int)
    labels[[0, -1]] = WEAK
    labels[0, rng.integers(2, labels.shape[1] - 2)] = STRONG
    line = np.array([[STRONG, WEAK, WEAK, NO_EDGE, WEAK]])
    return [(np.rot90(a, turns).copy(),) for a in (labels, line) for turns in range(4)]


def scattered(rng: np.random.Generator) -> list[tuple]:
    shapes = ((9, 14), (16, 11), (17, 17))
    fields = laid_out(lambda rng: [(rng.choice(3, shape, p=(0.64, 0.33, 0.03)),) for shape in shapes])
    rays = star(NEIGHBOURS[4:], rng.integers(3, 7, 4).tolist())
    return [*fields, (rays,), (np.full((3, 4), WEAK),), (np.zeros((2, 3), int),)]


def examples(rng: np.random.Generator) -> list[tuple]:
    grids = (
        [[1, 1, 2, 0, 1]],
        [[2, 1, 1, 0, 1]],
        [[2, 0], [0, 1]],
        [[0, 0, 0, 0, 0, 0, 1], [0, 1, 1, 2, 1, 1, 0], [0, 0, 0, 0, 0, 0, 0], [0, 0, 0, 1, 0, 0, 0]],
    )
    return [(np.array(grid),) for grid in grids]


def sweeping(
    steps: tuple[Shape, ...] = NEIGHBOURS, *, once: bool = False, wrap: bool = False, margin: int = 0
) -> Callable:
    """Hysteresis by sweeps in place, with a switch for each part that students get wrong."""

    def follow(labels: np.ndarray) -> np.ndarray:
        rows, columns = labels.shape
        edges = {(y, x) for y, x in np.argwhere(labels == STRONG).tolist()}
        weak = [
            (y, x)
            for y, x in np.argwhere(labels == WEAK).tolist()
            if margin <= y < rows - margin and margin <= x < columns - margin
        ]
        for y, x in weak * (1 if once else len(weak)):
            around = {(y + down, x + right) for down, right in steps}
            if edges & ({(v % rows, u % columns) for v, u in around} if wrap else around):
                edges.add((y, x))
        return np.array([[int((y, x) in edges) for x in range(columns)] for y in range(rows)])

    return follow


def mistaken_chains(labels: np.ndarray, **switches: Any) -> np.ndarray:
    return sweeping(**switches)(labels)


def neighbours_only(labels: np.ndarray) -> np.ndarray:
    near = np.lib.stride_tricks.sliding_window_view(np.pad(labels, 1), (3, 3)).max(axis=(2, 3))
    return ((near == STRONG) & (labels != NO_EDGE)).astype(int)


HYSTERESIS = task(
    "hysteresis",
    8,
    hysteresis,
    comparison=equal,
    checks=(
        Check("filtering_touching", 2, touching),
        Check("filtering_long_chains", 3, winding),
        Check("filtering_border", 1, at_the_border),
        Check("filtering_scattered", 2, scattered),
    ),
    examples=examples,
    mistakes={
        "filtering.one_pass": keeps(0.5, mistaken_chains, once=True),
        "filtering.neighbours_only": keeps(0.25, neighbours_only),
        "filtering.four_neighbours": keeps(0.6, mistaken_chains, steps=SIDES),
        "filtering.chains_wrap": keeps(0.7, mistaken_chains, wrap=True),
        "filtering.border_skipped": keeps(0.7, mistaken_chains, margin=1),
        "filtering.all_weak_kept": keeps(0, lambda labels: (labels != NO_EDGE).astype(int)),
    },
    bans=("edge_finders",),
)
