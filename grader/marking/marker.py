"""Turns what a submission's files gave into its mark.

The steps are: the TA's scores for tasks, the hand-in rules and the deadline, waivers, the parts that a person
marks, and the total. Last, each flag is sorted as open or as settled by a decision.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime

from ..course.course import Course
from ..course.overrides import Override
from ..course.points import clean, shown
from ..examine.results import CodeResult, TaskResult
from ..intake.flags import Flag
from ..intake.submission import Submission
from ..kit.catalogue import Catalogue, all_messages
from .examined import Examined
from .groups import applying
from .hand_in_rules import HAND_IN_FLAGS, judge_hand_in
from .lateness import as_time, judge_lateness
from .mark import Deduction, Mark
from .parts import comments_in, mark_parts
from .recorded import as_recorded, is_within
from .settling import is_answered, is_waived, named_flags

# The reasons of these kinds of entry are for the staff alone.
_PRIVATE = ("copying", "cleared", "checked", "report")


def make_mark(
    submission: Submission, examined: Examined, course: Course, overrides: Sequence[Override] = ()
) -> Mark:
    """One student's mark under `overrides`, which are taken to be theirs and to be up to date.

    To mark a graded class, use `grader.batch.class_marks.mark_class`. It first sets aside the decisions
    that were about earlier work.
    """
    say = Catalogue(course.code.language)
    overrides = applying(overrides, examined.code)
    parts = mark_parts(course, overrides)
    on_parts = [each for each in overrides if each.subject in course.by_hand]
    overrides = [each for each in overrides if each.subject not in course.by_hand]
    decisions: list[str] = []

    code = examined.code
    for override in _of_kind(overrides, "task"):
        if examined.status != "grader_error":  # The other tasks are unknown there, not 0.
            code = _with_score(code or ungraded_code(examined.status, course), override, say, decisions)

    extended_to = _extended_deadline(overrides, course, say, decisions)
    reading = next(iter(_of_kind(overrides, "report")), None)
    deductions, flags, report_parts = judge_hand_in(submission, examined, course, reading)
    if code or any(part.score for part in parts):
        late, doubts = judge_lateness(submission, course, extended_to)
        deductions, flags = deductions + late, flags + doubts
    if examined.recorded_deductions is not None:
        is_in_time = is_within(submission, course, extended_to)
        deductions, flags = as_recorded(examined.recorded_deductions, deductions, reading, is_in_time), []
    flags = [*submission.flags, *examined.flags, *(code.flags if code else ()), *flags]
    flags = [flag for flag in flags if _matters(flag, course)]
    rules_broken = {each.rule for each in deductions}
    # The LMS's late mark says no more than our deduction. Asking about both could deduct twice.
    repeated = [flag for flag in flags if flag.code == "lms_late" and "late" in rules_broken]
    for override in _of_kind(overrides, "waive"):
        deductions = _without_waived(deductions, override, say, decisions, flags)
    deductions += [Deduction("staff", each.points, each.reason) for each in _of_kind(overrides, "deduct")]

    mark = Mark(
        submission,
        examined.status,
        examined.cause,
        code,
        course.max_score,
        None,
        tuple(deductions),
        report_path=f"{submission.key}/{examined.report_file}" if examined.report_file else None,
        notes=tuple(
            f"{each.kind}: {each.reason}" for each in overrides if each.kind in _PRIVATE and each.reason
        ),
        decided=tuple(dict.fromkeys([*(each.kind for each in overrides), *("part" for _ in on_parts)])),
        checked=tuple(sorted(named_flags(overrides) & ({examined.status, *rules_broken} - {"graded"}))),
        comments=comments_in(overrides),
        report_parts=tuple(report_parts.items()),
        parts=parts,
    )
    total = _total(mark, overrides, say, decisions)
    mark = replace(mark, total=total, decisions=tuple(decisions))
    mark = with_flags(mark, [*flags, *_unmarked_flags(mark)], overrides)
    still_open = tuple(flag for flag in mark.flags if flag not in repeated)
    return replace(mark, flags=still_open, settled=tuple(dict.fromkeys([*mark.settled, *repeated])))


def with_flags(mark: Mark, flags: Sequence[Flag], overrides: Sequence[Override]) -> Mark:
    """Adds `flags` to a mark, each as open or as settled by a decision."""
    overrides = applying(overrides, mark.code)
    settled = [flag for flag in flags if is_answered(flag, mark, overrides)]
    return replace(
        mark,
        flags=(*mark.flags, *(flag for flag in flags if flag not in settled)),
        settled=(*mark.settled, *settled),
        checked=tuple(sorted({*mark.checked, *named_flags(overrides) & {flag.code for flag in flags}})),
    )


def unused_checks(marks: Sequence[Mark], overrides: Mapping[str, Sequence[Override]]) -> list[str]:
    """A notice for each [[checked]] entry that took nothing off. `marks` have all their flags."""
    notices = []
    for mark in marks:
        key = mark.submission.key
        for each in _of_kind(overrides.get(key, ()), "checked"):
            if each.subject not in mark.checked:
                still_open = [mark.status] if mark.status_is_open else []
                still_open += [flag.code for flag in mark.flags]
                notices.append(
                    f'{each.where} does nothing: {key} has no flag "{each.subject}". '
                    f"Still open: {', '.join(dict.fromkeys(still_open)) or 'nothing'}."
                )
    return notices


def why_ungraded(status: str, say: Catalogue) -> str:
    """The sentence that tells a student why their code was not graded."""
    key = f"feedback_page.status.{status}"
    return say(key if key in all_messages() else "feedback_page.status.other")


def ungraded_code(status: str, course: Course) -> CodeResult:
    """0 in every task, for a submission with nothing to grade."""
    why = why_ungraded(status, Catalogue(course.code.language))
    return CodeResult(
        tuple(
            TaskResult(task, 0, most, "missing", f"{task}  0/{shown(most)}\n  {why}")
            for task, most in course.task_points.items()
        )
    )


def rule_title(rule: str, say: Catalogue) -> str:
    """What people call the rule of a deduction. A report part that the course added goes by its id."""
    part = f"hand_in.part.{rule.partition('.')[2]}"
    if part in say:
        return say("marking.rule.one_part", part=say(part))
    return say(f"marking.rule.{rule}") if f"marking.rule.{rule}" in say else rule


def _of_kind(overrides: Sequence[Override], kind: str) -> list[Override]:
    return [override for override in overrides if override.kind == kind]


def _matters(flag: Flag, course: Course) -> bool:
    """Intake does not know the course, so it also flags what this course has no rule for."""
    if flag.code in HAND_IN_FLAGS:
        return course.hand_in is not None
    return bool(course.deadlines) if flag.code == "time_unknown" else True


def _with_score(code: CodeResult, override: Override, say: Catalogue, decisions: list[str]) -> CodeResult:
    """Sets one task's score, says so in its feedback, and adds that sentence to `decisions`."""
    task = next(task for task in code.tasks if task.id == override.subject)
    score, most = shown(override.points), shown(task.max_score)
    decision = say(
        "marking.decision.task",
        task=task.id,
        score=score,
        max_score=most,
        automatic=shown(task.score),
        reason=override.reason,
    )
    decisions.append(decision)
    heading, *rest = task.feedback.split("\n")
    heading = re.sub(r"(?<=\s)[\d.]+/[\d.]+", f"{score}/{most}", heading, count=1)
    status = "passed" if override.points >= task.max_score else task.status.replace("passed", "wrong")
    feedback = "\n".join([heading, f"  {decision}", *rest])
    changed = replace(task, score=override.points, status=status, feedback=feedback)
    return replace(code, tasks=tuple(changed if each is task else each for each in code.tasks))


def _extended_deadline(
    overrides: Sequence[Override], course: Course, say: Catalogue, decisions: list[str]
) -> datetime | None:
    """The latest of the student's extensions. Each one is added to `decisions`."""
    deadlines = []
    for override in _of_kind(overrides, "extension"):
        if override.due:
            deadlines.append(course.deadlines.in_zone(override.due))
            due = as_time(override.due, course.deadlines)
            decisions.append(say("marking.decision.extension", due=due, reason=override.reason))
    return max(deadlines, default=None)


def _without_waived(
    deductions: list[Deduction], override: Override, say: Catalogue, decisions: list[str], flags: list[Flag]
) -> list[Deduction]:
    """The deductions that one waiver leaves. It adds to `decisions`, or to `flags` if it lifts nothing."""
    waived = [each for each in deductions if override.subject in (each.rule, each.rule.partition(".")[0])]
    if waived:
        points, rule = shown(sum(each.points for each in waived)), rule_title(override.subject, say)
        decisions.append(say("marking.decision.waive", points=points, rule=rule, reason=override.reason))
    elif not any(is_waived(flag, override) for flag in flags):
        flags.append(
            Flag("unused_override", f"{override.where} waives {override.subject}, which is not deducted.")
        )
    return [each for each in deductions if each not in waived]


def _total(mark: Mark, overrides: Sequence[Override], say: Catalogue, decisions: list[str]) -> float | None:
    """Confirmed copying wins over a total that a TA set, and that wins over the sum."""
    if _of_kind(overrides, "copying"):
        decisions.append(say("marking.decision.copying"))
        return 0.0
    for override in _of_kind(overrides, "total"):
        decisions.append(say("marking.decision.total", total=shown(override.points), reason=override.reason))
        return override.points
    if mark.status == "grader_error":
        return None
    earned = (mark.code.score if mark.code else 0) + mark.by_hand_score
    return clean(max(0, earned - mark.deduction + mark.bonus))


def _unmarked_flags(mark: Mark) -> list[Flag]:
    """A part waits for a person only if there is something to read."""
    has_work = mark.status == "graded" or mark.report_path is not None
    unmarked = ", ".join(part.title for part in mark.parts if part.score is None)
    return [Flag("unmarked", f"Nobody has marked {unmarked} yet.")] if unmarked and has_work else []
