"""What the course's hand-in rules deduct from one submission."""

from ..course.course import Course
from ..course.overrides import Override
from ..course.points import clean
from ..intake.flags import Flag
from ..intake.submission import Submission
from ..kit.catalogue import Catalogue
from ..kit.hand_in import HandIn, HandInRules, check_hand_in
from .examined import Examined
from .mark import Deduction
from .report_flags import other_numbers_flag, report_flags

# Intake's flags that matter only where the course has hand-in rules.
HAND_IN_FLAGS = ("not_zipped", "report_unsure", "report_unreadable")


def judge_hand_in(
    submission: Submission, examined: Examined, course: Course, reading: Override | None
) -> tuple[list[Deduction], list[Flag], dict[str, bool | None]]:
    """Also which parts the report has: by a person's `reading` if there is one, else by a search."""
    rules = course.hand_in
    if examined.status != "graded":
        return [], [], {}
    hand_in = HandIn(
        examined.archive_name,
        examined.in_their_folders,
        examined.report,
        submission.student_id,
        submission.name,
        {part: part not in reading.missing for part in rules.parts} if rules and reading else None,
    )
    if rules is None:
        return [], list(other_numbers_flag(hand_in, HandInRules())), {}
    verdict = check_hand_in(rules, hand_in, Catalogue(course.code.language))
    deductions = [Deduction(each.rule, clean(each.points), each.reason) for each in verdict.findings]
    return deductions, list(report_flags(hand_in, rules, verdict)), dict(verdict.parts)
