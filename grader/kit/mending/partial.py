"""Chooses a partial mend: edits that clearly help, where no few edits make the task pass.

Among thousands of edits, some always bring the answers a little nearer by chance. A line is shown only on
stronger evidence: the edits pass a further check, or they are few, common, and close much of the distance.
"""

from dataclasses import replace

from ..judging.examiner import Verdict
from ..judging.findings import is_idle
from .confirming import Confirmer
from .frontier import Frontier, Variant
from .mend import Mend

# What an edit must add to the score (from 0 to 1) to be named: this much, and more if it is a rare one.
_GAIN_FOR_AN_EDIT, _GAIN_FOR_A_UNIT_OF_COST = 0.02, 0.03
# A probe may lose this much of its score by chance. More means that the edits do harm.
_HARMLESS_LOSS = 0.1
# Each confirmation costs as much as judging the task.
_MOST_CONFIRMED = 2
# For code that has hung once, so that a second hang does not cost a second limit.
_SHARE_OF_TIME_AFTER_A_HANG = 0.1
DEBUG = []


def _merit(frontier: Frontier, variant: Variant) -> float:
    """How much nearer the variant's answers are than the student's, less what chance would explain."""
    gain = frontier.score_of(variant) - frontier.score_of(frontier.root)
    return gain - sum(_GAIN_FOR_AN_EDIT + _GAIN_FOR_A_UNIT_OF_COST * frontier.costs[e] for e in variant.edits)


def _does_harm(frontier: Frontier, variant: Variant) -> bool:
    return any(
        probe.score(variant.runs[probe].answer) < probe.score(probe.own_answer) - _HARMLESS_LOSS
        for probe in frontier.panel
    )


def partial_mend(frontier: Frontier, confirmer: Confirmer, verdict: Verdict) -> Mend | None:
    """The variant that helps most, once a run on the task's checks has shown that it loses none of them."""
    helpful = [v for v in frontier.variants if _merit(frontier, v) > 0 and not _does_harm(frontier, v)]
    helpful.sort(key=lambda variant: -_merit(frontier, variant))
    has_hung = verdict.status in ("timeout", "memory")
    for variant in helpful[:_MOST_CONFIRMED]:
        mend = confirmer.partial(variant.edits, _SHARE_OF_TIME_AFTER_A_HANG if has_hung else 1)
        if mend is None or is_idle(mend.answers):
            continue
        if any(before and not after for before, after in zip(verdict.passed, mend.passed, strict=True)):
            continue
        DEBUG[:] = [[round(p.score(variant.runs[p].answer)-p.score(p.own_answer),2) for p in frontier.panel],
            round(frontier.score_of(frontier.root), 2),
            round(frontier.score_of(variant), 2),
            [float(frontier.costs[e]) for e in variant.edits],
            round(_merit(frontier, variant), 2),
        ]
        return replace(mend, is_shown=mend.passed != verdict.passed or len(variant.edits) == 1)
    return None
