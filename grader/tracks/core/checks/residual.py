"""The inputs and known mistakes of residual.forward and residual.inverse."""

from collections.abc import Callable
from itertools import zip_longest
from operator import add, sub
from typing import Any

import numpy as np

from grader import Case, Check, Habit, Inputs, Task, keeps, steady
from reference.jpeg.jpeg import JPEG

from .. import drawing_inputs
from ..given.comparisons.zigzag_lists import same_lists, same_residuals
from .blocks import Grid
from .zigzag import EOB, ended, zigzag_list

forward, inverse = JPEG.get_residual, JPEG.get_inverse_residual

# Whoever drops the zeros at a residual's end must be able to undo that. Nobody else meets such residuals.
DROPS_ZEROS = Habit(
    "drops_zeros",
    Case(([[5, 2, EOB], [7, 2, EOB]], (2, 4), 2), [[5, 2, EOB], [2, EOB]]),
    same_lists,
)


def grids(*shapes: Grid, reach: int = 60) -> Inputs:
    def draw(rng: np.random.Generator, n: int, rows: int, columns: int) -> tuple:
        # Short and long lists alternate, so that each of a pair is sometimes the shorter.
        most = min(n * n, 90)
        lengths = [
            rng.integers(1, most // 3 + 2) if i % 2 else rng.integers(most // 2, most) + 1
            for i in range(rows * columns)
        ]
        return [zigzag_list(rng, int(length), reach=reach) for length in lengths], (rows * n, columns * n), n

    return lambda rng: [draw(rng, *shape) for shape in shapes]


def special_grids(rng: np.random.Generator) -> list[tuple]:
    full, short = zigzag_list(rng, 64, reach=1000), zigzag_list(rng, 4, reach=1000)
    same_ending = [short[0] + 3, *short[1:]]
    rows = [[short, short, same_ending], [[EOB], [EOB], full], [full, [EOB], short]]
    return [
        ([list(values) for row in rows for values in row], (24, 24), 8),
        # Beyond float16, and with zeros at the start.
        ([[4095, -2, EOB], [-2047, 1, EOB], [0, 0, 1, EOB], [0, -1, EOB]], (16, 16), 8),
        ([[EOB], list(short), [EOB], list(full)], (16, 16), 8),
        ([[4, EOB], [2, -1, EOB], [3, 0, 1, EOB], list(short)], (16, 16), 8),
        ([list(full)], (8, 8), 8),
    ]


def example_grids(rng: np.random.Generator) -> list[tuple]:
    return [
        ([[5, 2, EOB], [7, EOB]], (2, 4), 2),
        ([[5, EOB], [7, 3, EOB]], (4, 2), 2),
        ([[9, 1, EOB], [4, 6, EOB], [-2, 8, EOB], [3, -5, EOB]], (4, 4), 2),
        *grids((2, 2, 3), (2, 3, 2), (3, 3, 3), reach=10)(rng),
    ]


def as_residuals(inputs: Inputs) -> Inputs:
    return lambda rng: [(forward(*arguments), *arguments[1:]) for arguments in inputs(rng)]


def without_trailing_zeros(rng: np.random.Generator) -> list[tuple]:
    return [
        ([ended(values[:-1]) for values in lists], *rest)
        for lists, *rest in as_residuals(steady(special_grids))(rng)
    ]


def checks(form: Callable[[Inputs], Inputs], **habit_inputs: Inputs) -> tuple[Check, ...]:
    return (
        Check("square_8", 3, form(steady(grids((8, 2, 2), (8, 3, 3))))),
        Check("not_square", 3, form(steady(grids((8, 2, 3), (8, 4, 2), (8, 1, 4), (8, 3, 1))))),
        Check("other_sizes", 2, form(steady(grids((1, 3, 3), (2, 4, 4), (5, 2, 2), (9, 2, 2), (30, 2, 2))))),
        Check("special_grids", 2, form(steady(special_grids)), habit_inputs),
    )


def usual_neighbour(index: int, rows: int, columns: int) -> int | None:
    return index - 1 if index % columns else index - columns


def variant(
    combine: Callable[[int, int], int],
    *,
    from_result: bool,
    neighbour: Callable[[int, int, int], int | None] = usual_neighbour,
    pairs: Callable = lambda own, other: zip_longest(own, other, fillvalue=0),
) -> Callable:
    """Either direction, with a switch for each part that students get wrong."""

    def apply(lists: list, shape: tuple[int, int], n: int) -> list:
        result = [lists[0]]
        for index in range(1, len(lists)):
            at = neighbour(index, shape[0] // n, shape[1] // n)
            other = [EOB] if at is None else (result if from_result else lists)[at]
            result.append([*(combine(a, b) for a, b in pairs(lists[index][:-1], other[:-1])), EOB])
        return result

    return apply


def mistakes(
    combine: Callable[[int, int], int], from_result: bool, solution: Callable
) -> dict[str, Callable]:
    """The mistakes of one direction. `combine` and `from_result` are what its `solution` does."""
    right: dict[str, Any] = {"combine": combine, "from_result": from_result}

    def family(lists: list, shape: tuple, n: int, *, has_eob: bool = True, **switches: Any) -> list:
        result = variant(**right | switches)(lists, shape, n)
        return result if has_eob else [values[:-1] for values in result]

    either_way = {
        "residual.previous_block": keeps(0.6, family, neighbour=lambda index, rows, columns: index - 1),
        "residual.first_column_kept": keeps(
            0.6, family, neighbour=lambda index, rows, columns: index - 1 if index % columns else None
        ),
        "residual.above_first": keeps(
            0.6, family, neighbour=lambda index, rows, columns: index - (columns if index >= columns else 1)
        ),
        "residual.swapped_sides": keeps(
            0.6, family, neighbour=lambda index, rows, columns: usual_neighbour(index, columns, rows)
        ),
        "residual.shorter_length": keeps(0.5, family, pairs=zip),
        "residual.dc_only": keeps(
            0.4, family, pairs=lambda own, other: zip_longest(own, other[:1], fillvalue=0)
        ),
        "residual.no_eob": keeps(0.8, family, has_eob=False),
        "residual.own_length": keeps(
            0.6, family, pairs=lambda own, other: zip(own, other + [0] * len(own), strict=False)
        ),
    }
    if solution == inverse:
        # Our residuals are never shorter than their neighbours, so that mistake cannot be seen here.
        del either_way["residual.own_length"]
        return either_way | {
            "residual.subtracts_again": keeps(0.5, family, combine=sub),
            "residual.reversed_again": keeps(0.5, family, combine=lambda own, other: other - own),
            "residual.adds_residual": keeps(0.5, family, from_result=False),
        }
    return either_way | {
        "residual.reversed": keeps(0.6, family, combine=lambda own, other: other - own),
        "residual.from_residual": keeps(0.5, family, from_result=True),
    }


FORWARD = Task(
    "residual.forward",
    10,
    "jpeg/jpeg.py",
    "JPEG.get_residual",
    solution=forward,
    comparison=same_residuals,
    checks=checks(lambda inputs: inputs),
    examples=example_grids,
    mistakes=mistakes(sub, False, forward),
    # Some turn the lists into blocks and back.
    stages=("zigzag.encode", "zigzag.decode"),
    size_of=lambda lists, shape, n: n,
    size_arguments=(1, 2),
    habits=(DROPS_ZEROS,),
    **drawing_inputs.RESIDUAL_FORWARD,
)

INVERSE = Task(
    "residual.inverse",
    10,
    "jpeg/jpeg.py",
    "JPEG.get_inverse_residual",
    solution=inverse,
    comparison=same_residuals,
    checks=checks(as_residuals, drops_zeros=without_trailing_zeros),
    examples=as_residuals(example_grids),
    mistakes=mistakes(add, True, inverse),
    stages=("zigzag.encode", "zigzag.decode"),
    size_of=lambda lists, shape, n: n,
    size_arguments=(1, 2),
    **drawing_inputs.RESIDUAL_INVERSE,
)
