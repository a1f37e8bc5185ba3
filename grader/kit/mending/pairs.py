"""Two functions of release 1.1, kept for programs that call them. The search itself uses `frontier`."""

from collections.abc import Mapping, Sequence
from heapq import nsmallest
from itertools import combinations

from .similarity import flat
from .trials import Candidate, Probe

__all__ = ["flat", "likely_pairs"]


def likely_pairs(
    costs: Sequence[float],
    places: Sequence[str],
    probe: Probe,
    answers: Mapping[int, str],
    mended: Mapping[int, int],
    count: int,
) -> list[Candidate]:
    """The `count` pairs of edits that are likeliest to mend the code, judging by what each did alone.

    `answers` holds each edit's answer on `probe`, and `mended` the number of probes that it passed.
    """

    def weight(edit: int) -> float:
        return costs[edit] - 5 * probe.score(answers.get(edit, "!")) - mended.get(edit, 0)

    def pair_weight(pair: tuple[int, ...]) -> float:
        return sum(map(weight, pair)) + 0.5 * len({places[edit] for edit in pair})

    likely = sorted(nsmallest(200, range(len(costs)), key=weight))
    return nsmallest(count, combinations(likely, 2), key=pair_weight)
