"""The share of its points that a wrong task keeps under [credit], and why."""

from ..course.settings import Credit
from ..course.task import Task
from ..kit.judging.diagnosis import GENERAL_SHARES, Mistake, general_fits, named_fits
from ..kit.judging.exam import Exam
from ..kit.judging.examiner import Verdict
from ..kit.mending.search import Mend
from .exams import output_of


def _share_for_mistake(credit: Credit, task: Task, exam: Exam, verdict: Verdict, mistake: Mistake) -> float:
    """It was recognised on the public examples, and counts only if the graded answers bear it out."""
    if mistake.id not in task.mistakes:
        return GENERAL_SHARES[mistake.id] if general_fits(exam, mistake, verdict.answers) else 0
    outputs = [output_of(task.mistakes[mistake.id], trial.case) for trial in verdict.answers]
    share = credit.mistakes.get(mistake.id, task.share_of(mistake.id))
    return share if named_fits(exam, outputs, verdict.answers) else 0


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
    if credit and mend:
        one, two = max(credit.one_edit, credit.two_edits), credit.two_edits
        shares.append((one, "credit.one_edit") if mend.edits == 1 else (two, "credit.two_edits"))
    if credit and mistake and mistake.is_whole:
        shares.append((_share_for_mistake(credit, task, exam, verdict, mistake), "credit.mistake"))
    return max(shares, key=lambda pair: pair[0])
