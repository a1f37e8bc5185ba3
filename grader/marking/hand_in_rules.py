"""What the course's hand-in rules deduct from one submission."""

from dataclasses import replace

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
    """The deductions, the flags about the report, and which of its parts the report has.

    The parts come from a person's `reading` if there is one, and otherwise from a search for keywords.
    """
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
        return [], list(other_numbers_flag(hand_in, HandInRules(), submission.teammates)), {}
    # A group's files bear one member's number. So any number is right, and no reason names a member.
    judged = replace(hand_in, student_id="", name="") if submission.group else hand_in
    verdict = check_hand_in(rules, judged, Catalogue(course.code.language))
    deductions = [Deduction(each.rule, clean(each.points), each.reason) for each in verdict.findings]
    return deductions, list(report_flags(hand_in, rules, verdict, submission.teammates)), dict(verdict.parts)
