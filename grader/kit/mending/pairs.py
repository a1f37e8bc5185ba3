"""Which pairs of edits to try, likeliest first, judging by what each edit did alone."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..running.plain import unpack
from .trials import Candidate, Probe

_MOST_FIRST_EDITS = 200
_MOST_VALUES = 400


def flat(value: Any) -> list:
    """The first values of an answer, without the noise of floating point."""
    if isinstance(value, np.ndarray):
        values = value.ravel()[:_MOST_VALUES]
        with np.errstate(all="ignore"):
            return (np.round(values, 3) if value.dtype.kind in "fc" else values).tolist()
    if isinstance(value, dict):
        return flat([*value, *value.values()])
    if isinstance(value, list | tuple):
        return [part for item in value[:_MOST_VALUES] for part in flat(item)]
    return (
        list(value)
        if isinstance(value, str | bytes)
        else [round(value, 3) if type(value) is float else value]
    )


def _form(value: Any) -> Any:
    return getattr(value, "shape", None) or (
        len(value) if isinstance(value, list | tuple | str | bytes) else None
    )


def _is_small(value: Any) -> bool:
    return isinstance(value, int | float) and abs(value) < 1e15


def _closeness(got: Any, expected: Any, wanted: list) -> float:
    """From 0 to 1: the form, the values wherever they stand, and those in their places, or nearly."""
    values = flat(got)
    count = max(len(values), len(wanted), 1)
    in_place = sum(one == other for one, other in zip(values, wanted, strict=False))
    anywhere = (Counter(values) & Counter(wanted)).total()
    pairs = zip(values, wanted, strict=False)
    near = sum(_is_small(one) and _is_small(other) and abs(one - other) <= 1 for one, other in pairs)
    return (0.5 * (_form(got) == _form(expected)) + (in_place + anywhere + near) / count) / 3.5


def likely_pairs(
    costs: Sequence[float],
    places: Sequence[str],
    probe: Probe,
    answers: Mapping[int, str],
    mended: Mapping[int, int],
    count: int,
) -> list[Candidate]:
    """`answers` are the edits' on `probe`, which the code fails. `mended` counts the probes passed."""
    own, wanted = probe.own_answer, flat(probe.expected)
    is_crash, crash_place = own[0] == "!", own.partition(" ")[2]
    with np.errstate(all="ignore"):
        closeness = {
            answer: _closeness(unpack(answer.encode()), probe.expected, wanted)
            for answer in {own, *answers.values()}
            if answer[0] != "!"
        }
    first, second, is_inert = np.full(len(costs), np.inf), np.array(costs) + 3, np.zeros(len(costs))
    seen = Counter[str]()
    for edit, answer in answers.items():
        # Edits that give one answer are often one edit, spelled differently.
        weight = costs[edit] + min(0.4 * seen[answer], 2.5)
        seen[answer] += 1
        is_harmful = answer[0] == "!" and answer != own
        second[edit] = costs[edit] + 3 * (is_harmful and not (is_crash and places[edit] == crash_place))
        is_inert[edit] = answer == own and not is_crash
        if edit in mended:
            first[edit] = weight - 4 - min(mended[edit], 4) / 2
        elif answer[0] != "!" and answer != own:
            gain = closeness[answer] - closeness.get(own, 0)
            first[edit] = weight - 5 * gain - 0.7 * (gain > 0) - (places[edit] == crash_place)
        elif is_harmful and is_crash:
            first[edit] = weight + 2 - 2 * (places[edit] == crash_place != answer.partition(" ")[2])
    firsts = np.argsort(first, kind="stable")[:_MOST_FIRST_EDITS]
    must_change_it = np.array([edit not in mended for edit in firsts])
    weights = (first[firsts, None] + second + 3 * np.outer(must_change_it, is_inert)).ravel()
    bound = np.partition(weights, min(count, weights.size - 1))[min(count, weights.size - 1)]
    likely = np.flatnonzero((weights <= bound) & np.isfinite(weights))
    rows, seconds = np.divmod(likely[np.argsort(weights[likely], kind="stable")][:count], len(costs))
    pairs = zip(firsts[rows].tolist(), seconds.tolist(), strict=True)
    return list(dict.fromkeys((min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]))
