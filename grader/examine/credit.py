"""Partial credit: the share of its points that a wrong task keeps, and the reason for it.

A task always keeps the share of the checks that it passes. Under `[credit]` it may keep more, on one of these
grounds. The first that applies decides.

1. Known mistakes and general changes give all its answers. It keeps the product of their shares. Since this
   looks at answers alone, one mistake gets one mark, whatever code surrounds it.
2. Otherwise it keeps the best of: the share for the small edits that make it right; a share for answers that
   are near the right ones; and a share for edits after which the answers would earn something.

A course file without the key `nearly_right` knows only one whole mistake, and one or two edits that make the
task right. `kept_share` is that rule, and `award` is the full one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import floor, prod

from ..course.settings import NEWER_MISTAKES, Credit
from ..course.task import Task
from ..kit.judging.changes import GENERAL_SHARES, shows_work
from ..kit.judging.diagnosis import confirmed
from ..kit.judging.exam import Exam
from ..kit.judging.examiner import Verdict
from ..kit.judging.explanation import Explanation, explain, right_checks
from ..kit.judging.findings import Mistake, Trial, is_idle, small_enough
from ..kit.judging.study import Study
from ..kit.judging.value_patterns import general_fits
from ..kit.mending.mend import Mend
from .exams import lesson_of
from .nearness import Nearness, nearness_of
from .predictions import predictions_of

# Answers that are clearly nearer than chance come from code that is largely right. So the least nearness
# keeps this part of `nearly_right`, and the part grows from there until the degree below gives all of it.
_PART_AT_NO_NEARNESS, _DEGREE_FOR_ALL = 0.6, 0.55
# Values that only go up and down with the right ones have a wrong scale, which alone would keep half, and a
# further fault. They must not keep more than two named mistakes would.
_MOST_IF_ONLY_CORRELATED = 0.7
# Of what the answers earn after a partial mend, each edit leaves this part. It is milder than `one_edit`,
# because the share of those answers has already taken much away.
_KEPT_PER_EDIT = 0.8


@dataclass(frozen=True)
class Award:
    """A share of a task's points, with its ground."""

    share: float
    # The key of the message that gives the reason. Passed checks need none.
    reason: str = ""
    # For the fields of that message.
    values: dict[str, object] = field(default_factory=dict)
    # Set where the feedback has to say what is right about the answers.
    nearness: Nearness | None = None


def borne_out(mistake: Mistake | None, task: Task, exam: Exam, verdict: Verdict) -> Mistake | None:
    """The `mistake` that was recognised on the examples, as far as the graded answers confirm it."""
    return mistake and confirmed(mistake, exam, predictions_of(task), verdict.answers)


def share_of_checks(exam: Exam, passed: Sequence[bool]) -> float:
    """The share of a task's points that the `passed` checks are worth."""
    weights = [group.weight for group in exam.groups]
    return sum(weight for weight, is_passed in zip(weights, passed, strict=True) if is_passed) / sum(weights)


def _share_of_mistake(credit: Credit, task: Task, mistake: str) -> float:
    """The share that one mistake keeps: the course file's, else the track's, else the general one."""
    if mistake in task.mistakes:
        return credit.mistakes.get(mistake, task.share_of(mistake))
    return GENERAL_SHARES[mistake]


def _share_of_edits(credit: Credit, edits: int) -> float:
    """The share for code that so many edits make right. Each further edit costs what the second did."""
    one, two = max(credit.one_edit, credit.two_edits), credit.two_edits
    if edits == 1:
        return one
    return two * (two / one) ** (edits - 2) if two else 0


def _for_whole_mend(credit: Credit, mend: Mend) -> Award:
    """The award for code that small edits make pass every check."""
    reason = {1: "credit.one_edit", 2: "credit.two_edits"}.get(mend.edits, "credit.edits")
    return Award(_share_of_edits(credit, mend.edits), reason, {"edits": mend.edits})


def _best(*awards: Award | None) -> Award:
    """The award with the largest share. The first wins a tie."""
    return max((award for award in awards if award), key=lambda award: award.share)


def kept_share(
    credit: Credit | None,
    task: Task,
    exam: Exam,
    verdict: Verdict,
    mistake: Mistake | None,
    mend: Mend | None,
) -> tuple[float, str]:
    """The share under a course file without `nearly_right`, and the key of the message with its reason."""
    awards = [Award(share_of_checks(exam, verdict.passed))]
    if credit and mend and mend.is_whole and mend.edits <= 2:
        awards.append(_for_whole_mend(credit, mend))
    if credit and mistake and mistake.is_whole and not is_idle(verdict.answers):
        is_known = mistake.id in task.mistakes and mistake.id not in NEWER_MISTAKES
        if is_known or general_fits(exam, mistake, small_enough(verdict.answers)):
            awards.append(Award(_share_of_mistake(credit, task, mistake.id), "credit.mistake"))
    best = _best(*awards)
    return best.share, best.reason


class _Rubric:
    """The rules of a course file with `nearly_right`, for one task."""

    def __init__(self, credit: Credit, task: Task, exam: Exam) -> None:
        self._credit, self._task, self._exam = credit, task, exam

    def share_of(self, explanation: Explanation) -> float:
        """The product of the shares of the mistakes that the explanation names."""
        return prod(_share_of_mistake(self._credit, self._task, name) for name in explanation.mistakes)

    def _for_nearness(self, trials: Sequence[Trial]) -> Award | None:
        """The award for answers that are near the right ones, or None if they are not."""
        nearness = nearness_of(self._exam, trials, lesson_of(self._task).cases)
        if nearness is None:
            return None
        growth = min(nearness.degree / _DEGREE_FOR_ALL, 1)
        part = _PART_AT_NO_NEARNESS + (1 - _PART_AT_NO_NEARNESS) * growth
        if nearness.measure == "correlated":
            part = min(part, _MOST_IF_ONLY_CORRELATED)
        return Award(_in_steps((self._credit.nearly_right or 0) * part), "credit.near", nearness=nearness)

    def for_answers(self, trials: Sequence[Trial], explanation: Explanation | None) -> Award:
        """What the answers earn by themselves, without a look at the code."""
        passed = Award(share_of_checks(self._exam, right_checks(self._exam, trials)))
        if explanation is None:
            return _best(passed, self._for_nearness(trials))
        if explanation.is_whole:
            reason = "credit.mistakes" if explanation.mistakes[1:] else "credit.mistake"
            return _best(passed, Award(round(self.share_of(explanation), 2), reason))
        # Something else is wrong too. That is judged as if the named mistakes were no mistakes.
        rest = _share_of_edits(self._credit, 1)  # A mere resemblance means one further small fault.
        if explanation.excused:
            least = (self._credit.nearly_right or 0) * _PART_AT_NO_NEARNESS
            rest = max(self.for_answers(explanation.excused, None).share, least)
        return _best(passed, Award(round(self.share_of(explanation) * rest, 2), "credit.part"))

    def for_mend(self, mend: Mend) -> Award:
        """The award for the edits that the search found. A partial mend is judged by the answers after it."""
        if mend.is_whole:
            return _for_whole_mend(self._credit, mend)
        explanation = explain(self._exam, predictions_of(self._task), small_enough(mend.answers))
        after = self.for_answers(mend.answers, explanation).share
        # Code that is still wrong after these edits needs at least one more.
        most = _share_of_edits(self._credit, mend.edits + 1)
        share = min(_KEPT_PER_EDIT**mend.edits * after, most)
        return Award(round(share, 2), "credit.partial_mend" if mend.places else "credit.unshown_mend")


def _in_steps(share: float) -> float:
    """To the nearest 5%, so that a mark does not depend on which values the seed has drawn."""
    return floor(share * 20 + 0.5) / 20


def award(
    credit: Credit | None,
    task: Task,
    exam: Exam,
    verdict: Verdict,
    found: Study,
    answers: Sequence[Trial],
    mend: Mend | None,
) -> Award:
    """The share that a task keeps.

    Args:
        credit: The course's `[credit]` table, if it has one.
        task: The task's declaration, with its mistakes' shares.
        exam: The task's graded inputs.
        verdict: Which checks the code passes.
        found: The mistakes that were recognised.
        answers: The code's answers to the graded inputs.
        mend: What the search for small edits found.
    """
    if credit is None or credit.nearly_right is None or verdict.status == "passed":
        return Award(*kept_share(credit, task, exam, verdict, found.mistake, mend))
    rubric = _Rubric(credit, task, exam)
    explanation = found.explanation if shows_work(answers) else None
    passed = Award(share_of_checks(exam, verdict.passed))
    if explanation and explanation.is_whole:
        return _best(passed, rubric.for_answers(answers, explanation))
    for_mend = rubric.for_mend(mend) if mend else None
    if for_mend and explanation and for_mend.share > rubric.share_of(explanation):
        # A further fault must not raise the mark that the named mistakes would get alone.
        for_mend = Award(round(rubric.share_of(explanation), 2), "credit.part")
    # The feedback names the region, which says what is right. A list's "ending" may be most of the list.
    is_confined = found.region not in (None, "ending")
    for_region = Award(credit.nearly_right, "credit.near") if is_confined else None
    return _best(passed, for_mend, for_region, rubric.for_answers(answers, explanation))
