"""The share of its points that a wrong task keeps under [credit], and why."""

from dataclasses import replace

from ..course.settings import Credit
from ..course.task import Task
from ..kit.judging.diagnosis import explains_failures, is_refuted
from ..kit.judging.exam import Exam
from ..kit.judging.examiner import Verdict
from ..kit.judging.findings import Mistake, is_idle
from ..kit.judging.value_patterns import GENERAL_SHARES, general_fits
from ..kit.mending.search import Mend
from .exams import output_of


def borne_out(mistake: Mistake | None, task: Task, exam: Exam, verdict: Verdict) -> Mistake | None:
    """A named mistake is recognised on the examples. The graded answers may make it a part, or refute it."""
    if mistake is None or mistake.id not in task.mistakes:
        return mistake
    outputs = [output_of(task.mistakes[mistake.id], trial.case) for trial in verdict.answers]
    if is_refuted(exam, outputs, verdict.answers):
        return None
    return mistake if explains_failures(exam, outputs, verdict.answers) else replace(mistake, is_whole=False)


def kept_share(
    credit: Credit | None,
    task: Task,
    exam: Exam,
    verdict: Verdict,
    mistake: Mistake | None,
    mend: Mend | None,
) -> tuple[float, str]:
    """The share, and the key of the message that gives the reason. Passed checks need none."""
    shares = [(verdict.weight_in(exam) / sum(group.weight for group in exam.groups), "")]
    if credit and mend and mend.is_whole and mend.edits <= 2:
        one, two = max(credit.one_edit, credit.two_edits), credit.two_edits
        shares.append((one, "credit.one_edit") if mend.edits == 1 else (two, "credit.two_edits"))
    if credit and mistake and mistake.is_whole and not is_idle(verdict.answers):
        if mistake.id in task.mistakes:
            shares.append((credit.mistakes.get(mistake.id, task.share_of(mistake.id)), "credit.mistake"))
        elif general_fits(exam, mistake, verdict.answers):
            shares.append((GENERAL_SHARES[mistake.id], "credit.mistake"))
    return max(shares, key=lambda pair: pair[0])
