"""General changes: ways in which an answer of any task goes wrong, such as being rounded or transposed.

There are three kinds. A change of *form* is undone in the student's answer. A change of *arrangement* or of
*numbers* is made to the answer that we predict, since some of them, such as rounding, cannot be undone.
"""

import ast
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from ..comparisons.arrays import as_numbers
from ..running.protocol import Outcome
from .contents import end_marker, is_picture, numbers_in, texts_in
from .exam import options_of
from .findings import NOT_NUMBERS, Trial, is_constant_or_echo

# The share of a task's points that each keeps under [credit]. A change that loses nothing keeps the most.
GENERAL_SHARES = {
    "general.printed": 0.7,
    "general.as_text": 0.7,
    "general.no_ending": 0.8,
    "general.flattened": 0.7,
    "general.reshaped": 0.7,
    "general.transposed": 0.6,
    "general.reversed": 0.65,
    "general.negated": 0.6,
    "general.inverted": 0.6,
    "general.factor": 0.5,
    "general.offset": 0.5,
    "general.scaled": 0.5,
    "general.clipped": 0.7,
    "general.wrapped": 0.5,
    "general.absolute": 0.5,
    "general.rounded": 0.7,
    "general.truncated": 0.6,
    "general.floored": 0.6,
    "general.clipped_whole": 0.6,
    "general.clipped_cut": 0.5,
}
# Float noise of this size decides which way a value on the edge is rounded or cut.
NOISE = 1e-4
# Numbers are related if a straight line explains this part of their variance. Clipping lowers it that far.
_LEAST_FIT, _FEWEST_FOR_A_TREND = 0.4, 4
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?")
# A longer text is not read as a Python value: the parser's time and memory grow with it.
_LONGEST_LITERAL = 5000


def _literal(text: str) -> Any:
    """The value that `text` spells. Raises ValueError if it spells none."""
    if len(text) > _LONGEST_LITERAL:
        raise ValueError("too long")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return ast.literal_eval(text.strip())
    except (SyntaxError, TypeError, RecursionError, MemoryError) as error:
        raise ValueError("no literal") from error


def _from_print(printed: str, right: Any) -> Any:
    last_line = printed.strip().rpartition("\n")[2]
    if isinstance(right, str):
        return printed.strip() if "\n" in right else last_line
    with suppress(ValueError):
        return _literal(last_line)
    # numpy prints an array without commas, and a loop prints one value a line.
    numbers = [float(number) for number in _NUMBER.findall(printed)]
    return np.reshape(numbers, as_numbers(right).shape)


def _from_text(got: Any, right: Any) -> Any:
    markers = set(texts_in(right))
    if set(texts_in(got)) <= markers or not numbers_in(right).size:
        raise ValueError("no text stands for a number")

    def read(part: Any) -> Any:
        if isinstance(part, str):
            return part if part in markers else _literal(part)
        return [read(item) for item in part] if isinstance(part, list | tuple) else part

    return read(got)


def _with_ending(got: Any, right: Any) -> Any:
    if not isinstance(right, list) or isinstance(got, str | dict):
        raise TypeError("not a list")
    if isinstance(right[-1], list):
        return [_with_ending(theirs, ours) for theirs, ours in zip(got, right, strict=True)]
    if not end_marker([right]) or texts_in(got):
        raise ValueError("no marker is missing")
    return [*got, right[-1]]


def in_right_form(outcome: Outcome, right: Any) -> tuple[Any, list[str]]:
    """The student's answer in the form of the `right` one, and the changes of form that had to be undone."""
    got, undone = outcome.value, []
    if got is None and right is not None and outcome.printed.strip():
        with suppress(*NOT_NUMBERS):
            got = _from_print(outcome.printed, right)
            undone.append("general.printed")
    for name, undo in (("general.as_text", _from_text), ("general.no_ending", _with_ending)):
        with suppress(*NOT_NUMBERS):
            got = undo(got, right)
            undone.append(name)
    with suppress(*NOT_NUMBERS):
        theirs, shape = as_numbers(got), as_numbers(right).shape
        if theirs.shape != shape:
            got = theirs.reshape(shape)
            undone.append("general.flattened" if theirs.ndim == 1 and len(shape) > 1 else "general.reshaped")
    return got, undone


def shows_work(trials: Sequence[Trial]) -> bool:
    """Whether the answers are more than a constant or an echo. An answer that is only printed counts too."""

    def as_if_returned(trial: Trial) -> Trial:
        if trial.outcome.kind != "value" or trial.outcome.value is not None:
            return trial
        value = in_right_form(trial.outcome, options_of(trial.case.expected)[0])[0]
        return replace(trial, outcome=Outcome("value", value))

    return not is_constant_or_echo([as_if_returned(trial) for trial in trials])


# Each raises one of NOT_NUMBERS for an answer that cannot be arranged in that way.
ARRANGEMENTS: dict[str, Callable[[Any], Any]] = {
    "general.transposed": lambda answer: as_numbers(answer).swapaxes(-1, -2),
    "general.reversed": lambda answer: answer[::-1],
}
# Changes that are made to each number alone.
POINTWISE: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "general.rounded": np.round,
    "general.truncated": np.trunc,
    "general.floored": np.floor,
    "general.clipped": lambda values: np.clip(values, 0, 255),
    "general.clipped_whole": lambda values: np.clip(np.round(values), 0, 255),
    "general.clipped_cut": lambda values: np.trunc(np.clip(values, 0, 255)),
    "general.wrapped": lambda values: np.trunc(values) % 256,
    "general.negated": np.negative,
    "general.absolute": np.abs,
}


@dataclass(frozen=True)
class NumberChange:
    """A change of an answer's numbers. `amount` is the factor or the offset, for those that have one."""

    id: str
    amount: float = 0

    def applied(self, right: np.ndarray, got: np.ndarray) -> np.ndarray:
        """`right` after this change. The student's numbers, `got`, decide only the factor of "scaled"."""
        if self.id == "general.factor":
            return right * self.amount
        if self.id == "general.offset":
            return right + self.amount
        if self.id == "general.inverted":
            return 1 - right
        if self.id == "general.scaled":
            return right * (_exact_factor(right, got) or 1)
        return POINTWISE[self.id](right)


def with_changes(changes: tuple[NumberChange, ...], right: np.ndarray, got: np.ndarray) -> np.ndarray:
    """`right` after all `changes`. A value on the edge between two results takes the one nearer to `got`."""
    for change in changes:
        changed = change.applied(right, got)
        if change.id in POINTWISE and right.shape == got.shape and (changed != got).any():
            for other in (change.applied(right - NOISE, got), change.applied(right + NOISE, got)):
                changed = np.where(np.abs(other - got) < np.abs(changed - got) - 0.5, other, changed)
        right = changed
    return right


def effective_changes(changes: tuple[NumberChange, ...], right: np.ndarray, got: np.ndarray) -> set[str]:
    """Those that alter `right` by more than noise. Cutting off fractions does nothing to whole numbers."""
    effective = set()
    for change in changes:
        before = np.round(right, 3) if change.id in POINTWISE else right
        right = change.applied(before, got)
        # Wrapping also cuts off fractions, but that alone is another change.
        if not np.array_equal(right, np.trunc(before) if change.id == "general.wrapped" else before):
            effective.add(change.id)
    return effective


def _best_factor(right: np.ndarray, got: np.ndarray) -> float:
    """By least squares. It is 0 where there is none."""
    factor = float((np.vdot(right, got) / np.vdot(right, right)).real)
    return factor if np.isfinite(factor) else 0


def _exact_factor(right: np.ndarray, got: np.ndarray) -> float:
    """The factor that makes `got` of `right`, or 0 if the two are not in proportion."""
    factor = _best_factor(right, got) if right.shape == got.shape and right.size else 0
    is_exact = factor and np.abs(right * factor - got).max() <= NOISE * np.abs(got).max()
    return factor if is_exact else 0


def _linear_changes(right: np.ndarray, got: np.ndarray, is_pixels: bool) -> Iterator[NumberChange]:
    yield NumberChange("general.negated")
    if np.array_equal(right, right.astype(bool)) and np.array_equal(got, 1 - right):
        yield NumberChange("general.inverted")
    factor, offset = _best_factor(right, got), float(np.mean(got - right).real)
    # Rounding afterwards blurs the amount, so the simple number beside it is tried too.
    simple_factor = float(Fraction(factor).limit_denominator(16))
    for amount in dict.fromkeys([simple_factor, factor]):
        if amount and abs(abs(amount) - 1) > 0.01:
            yield NumberChange("general.factor", amount)
    level_shifts = [128, -128] if is_pixels else []
    for amount in dict.fromkeys([*level_shifts, float(np.round(offset)), offset]):
        if abs(amount) > 0.01:
            yield NumberChange("general.offset", amount)


def _lossy_changes(right: np.ndarray, got: np.ndarray, answer: Any) -> tuple[list[str], list[str]]:
    """The losses of fractions, and the losses of range, that the student's numbers leave possible."""
    if np.iscomplexobj(got):
        return [], []
    is_whole = bool((got == np.round(got)).all()) and not np.iscomplexobj(right)
    fractions = ["general.rounded", "general.truncated", "general.floored"] if is_whole else []
    ranges = []
    if got.min() >= 0:
        ranges.append("general.absolute")
        if got.max() <= 255 and is_picture(answer):
            ranges += ["general.clipped", "general.wrapped"] if is_whole else ["general.clipped"]
    return fractions, ranges


def _is_related(right: np.ndarray, got: np.ndarray) -> bool:
    """False if the numbers go up and down so differently that no factor or offset can join them."""
    if right.size < _FEWEST_FOR_A_TREND:
        return True
    right, got = right - right.mean(), got - got.mean()
    return bool(
        abs(np.vdot(right, got)) ** 2 >= _LEAST_FIT * np.vdot(right, right).real * np.vdot(got, got).real
    )


def come_close(changes: tuple[NumberChange, ...], right: np.ndarray, got: np.ndarray) -> bool:
    """A quick and generous test, which spares most sequences the task's own comparison."""
    for change in changes:
        right = change.applied(right, got)
    return int(np.count_nonzero(np.abs(right - got) > 1 + 0.01 * np.abs(got))) <= got.size // 8


def likely_number_changes(
    right: np.ndarray, got: np.ndarray, answer: Any, most: int
) -> Iterator[tuple[NumberChange, ...]]:
    """The sequences of changes that might turn the numbers `right` into `got`, on one input.

    Args:
        right: The numbers that we predict.
        got: As many of the student's numbers. Rounding, for example, is left out unless they are whole.
        answer: The task's right answer, whose type says whether the numbers can be pixels.
        most: The length of the longest sequence.
    """
    if not np.isfinite(got).all():
        return
    fractions, ranges = _lossy_changes(right, got, answer)
    is_related = _is_related(right, got)
    if not is_related and not ranges:  # Only a loss of range can hide the relation.
        return
    linear = list(_linear_changes(right, got, is_picture(answer))) if is_related else []
    steps = [linear, map(NumberChange, fractions), map(NumberChange, ranges)]
    for chosen in product(*([None, *step] for step in steps)):
        changes = tuple(filter(None, chosen))
        if 0 < len(changes) <= most and come_close(changes, right, got):
            yield changes
    # A few values are always nearly in proportion to a few others.
    if linear and len(np.unique(got)) >= _FEWEST_FOR_A_TREND and _exact_factor(right, got):
        yield (NumberChange("general.scaled"),)
