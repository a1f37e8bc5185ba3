"""Comparisons with a threshold that the track states. Their feedback gives the figure and the threshold."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from ..catalogue import Catalogue
from .arrays import gaps_between, in_pieces

# A difference that is exactly the tolerance on paper, such as 1.1 - 1.0 at 0.1, is a little more in floats.
_ROUNDING = 1e-9


class Threshold(ABC):
    """A comparison that measures an answer, and accepts it if the figure is good enough."""

    @abstractmethod
    def __call__(self, got: Any, expected: Any, arguments: tuple = ()) -> bool: ...

    @abstractmethod
    def shortfall(self, got: Any, expected: Any, say: Catalogue) -> str:
        """A sentence with the figure of a wrong answer, and the threshold that it missed."""


def shortfall_of(comparison: object, got: Any, expected: Any, say: Catalogue) -> list[str]:
    """The feedback line for a wrong answer. It is left out if there is no figure, as for a wrong shape."""
    if not isinstance(comparison, Threshold):
        return []
    try:
        with np.errstate(all="ignore"):
            return [] if comparison(got, expected) else [comparison.shortfall(got, expected, say)]
    except (ValueError, TypeError, LookupError, ArithmeticError):
        return []


def _require_amount(name: str, value: object) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise ValueError(f"`{name}` must be a number from 0 on, not {value!r}")


def _arrays_in(got: Any, expected: Any) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Each array or number in `got`, with its counterpart in `expected`.

    Raises ValueError or TypeError if `got` has another form, or if a part that is no number differs.
    """
    if isinstance(expected, dict):
        if not isinstance(got, dict) or got.keys() != expected.keys():
            raise ValueError("other keys")
        got, expected = [got[key] for key in expected], list(expected.values())
    if (right := _as_one_array(expected)) is not None:
        given = _as_one_array(got)
        if given is None or given.shape != right.shape:
            raise ValueError("another shape")
        yield given, right
    elif isinstance(expected, list | tuple) and isinstance(got, list | tuple | np.ndarray):
        for theirs, ours in zip(got, expected, strict=True):
            yield from _arrays_in(theirs, ours)
    elif got != expected:
        raise ValueError("another value")


def _as_one_array(value: Any) -> np.ndarray | None:
    try:
        array = np.asarray(value)
    except ValueError:
        return None
    return array if array.dtype.kind in "biufc" else None


def _told_apart(figure: float, threshold: float) -> tuple[str, str]:
    """Both numbers, with enough digits that a figure which just misses does not read as the threshold."""
    # Large numbers keep all their whole digits, so that they are not written with an exponent.
    fewest = max(4, len(f"{min(abs(figure), 1e9):.0f}"))
    digits = next((n for n in range(fewest, 17) if f"{figure:.{n}g}" != f"{threshold:.{n}g}"), 17)
    return f"{figure:.{digits}g}", f"{threshold:.{digits}g}"


@dataclass(frozen=True)
class Tolerance(Threshold):
    """A comparison: each number may be off by `absolute + relative * abs(right value)`.

    The answer may be a number, an array, or lists, tuples and dicts of those. Text and None in it must be
    equal. Example: `Task(..., comparison=Tolerance(1))` allows one grey level.

    Args:
        absolute: The difference that is always allowed.
        relative: The further difference that is allowed, as a share of the right value.
    """

    absolute: float = 0.0
    relative: float = 0.0

    def __post_init__(self) -> None:
        _require_amount("absolute", self.absolute)
        _require_amount("relative", self.relative)

    def _excesses(self, got: Any, expected: Any) -> Iterator[tuple[float, float]]:
        """For each piece that has a value out of tolerance: the worst difference, and what it may be."""
        for arrays in _arrays_in(got, expected):
            for given, right in in_pieces(*arrays):
                gaps = gaps_between(given, right)
                allowed = self.absolute + self.relative * np.where(np.isfinite(right), np.abs(right), 0)
                excess = gaps - allowed * (1 + _ROUNDING)
                if (excess > 0).any():
                    worst = np.argmax(excess)
                    yield float(gaps[worst]), float(allowed[worst])

    def __call__(self, got: Any, expected: Any, arguments: tuple = ()) -> bool:
        return not any(self._excesses(got, expected))

    def shortfall(self, got: Any, expected: Any, say: Catalogue) -> str:
        figure, threshold = _told_apart(*max(self._excesses(got, expected)))
        return say("comparison.tolerance", figure=figure, threshold=threshold)


@dataclass(frozen=True)
class PSNR(Threshold):
    """A comparison: the picture has the right shape, and a high enough PSNR against the right picture.

    Use it where right solutions differ a little, as in resizing. Example: `Task(..., comparison=PSNR(40))`.

    Args:
        at_least: The lowest peak signal-to-noise ratio that passes, in dB.
        peak: The value of white. Give 1 for pictures with values from 0 to 1.
    """

    at_least: float
    peak: float = 255.0

    def __post_init__(self) -> None:
        _require_amount("at_least", self.at_least)
        _require_amount("peak", self.peak)
        if self.peak == 0:
            raise ValueError("`peak` must be above 0")

    def _decibels(self, got: Any, expected: Any) -> float:
        """Of the worst picture, if the answer has several of different shapes."""
        worst = 0.0
        for given, right in _arrays_in(got, expected):
            squares = sum(float(np.sum(gaps_between(*piece) ** 2)) for piece in in_pieces(given, right))
            worst = max(worst, squares / max(right.size, 1))
        return 20 * math.log10(self.peak) - 10 * math.log10(worst) if worst else math.inf

    def __call__(self, got: Any, expected: Any, arguments: tuple = ()) -> bool:
        return self._decibels(got, expected) >= self.at_least

    def shortfall(self, got: Any, expected: Any, say: Catalogue) -> str:
        figure, threshold = _told_apart(self._decibels(got, expected), self.at_least)
        return say("comparison.psnr", figure=figure, threshold=threshold)
