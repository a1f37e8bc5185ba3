"""Turns what a submission's files gave into its mark: hand-in rules, deadline and the TA's decisions."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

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
from .mark import Comment, Deduction, Mark
from .recorded import as_recorded, is_within
from .settling import is_answered, is_waived, named_flags

# Their reasons are for the staff alone.
_PRIVATE = ("copying", "cleared", "checked", "report")


def make_mark(
    submission: Submission, examined: Examined, course: Course, overrides: Sequence[Override] = ()
) -> Mark:
    say = Catalogue(course.code.language)
    overrides = applying(overrides, examined.code)
    decisions: list[str] = []
    code = examined.code
    for override in _of_kind(overrides, "task"):
        if examined.status != "grader_error":  # The other tasks are unknown there, not 0.
            code = _with_score(code or ungraded_code(examined.status, course), override, say, decisions)

    extended_to = None
    for override in _of_kind(overrides, "extension"):
        if override.due:
            due = course.deadlines.in_zone(override.due)
            extended_to = max(due, extended_to or due)
            when = as_time(due, course.deadlines)
            decisions.append(say("marking.decision.extension", due=when, reason=override.reason))

    reading = next(iter(_of_kind(overrides, "report")), None)
    deductions, flags, parts = judge_hand_in(submission, examined, course, reading)
    if code:
        late, doubts = judge_lateness(submission, course, extended_to)
        deductions, flags = deductions + late, flags + doubts
    if examined.recorded_deductions is not None:
        is_in_time = is_within(submission, course, extended_to)
        deductions, flags = as_recorded(examined.recorded_deductions, deductions, reading, is_in_time), []
    flags = [*submission.flags, *examined.flags, *(code.flags if code else ()), *flags]
    flags = [flag for flag in flags if course.hand_in or flag.code not in HAND_IN_FLAGS]
    may_be_checked = {examined.status, *(each.rule for each in deductions)} - {"graded"}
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
        decided=tuple(dict.fromkeys(each.kind for each in overrides)),
        checked=tuple(sorted(named_flags(overrides) & may_be_checked)),
        comments=tuple(
            Comment(each.reason, each.points, each.line or each.subject, each.code)
            for each in overrides
            if each.kind in ("comment", "bonus")
        ),
        report_parts=tuple(parts.items()),
    )
    total = _total(mark, overrides, say, decisions)
    return with_flags(replace(mark, total=total, decisions=tuple(decisions)), flags, overrides)


def _total(mark: Mark, overrides: Sequence[Override], say: Catalogue, decisions: list[str]) -> float | None:
    if _of_kind(overrides, "copying"):
        decisions.append(say("marking.decision.copying"))
        return 0.0
    for override in _of_kind(overrides, "total"):
        decisions.append(say("marking.decision.total", total=shown(override.points), reason=override.reason))
        return override.points
    if mark.status == "grader_error":
        return None
    return clean(max(0, (mark.code.score if mark.code else 0) - mark.deduction + mark.bonus))


def with_flags(mark: Mark, flags: Sequence[Flag], overrides: Sequence[Override]) -> Mark:
    """Adds `flags`, each as open or as settled by a decision."""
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
        left = dict.fromkeys([mark.status] * mark.status_is_open + [flag.code for flag in mark.flags])
        notices += [
            f'{each.where} does nothing: {key} has no flag "{each.subject}". '
            f"Still open: {', '.join(left) or 'nothing'}."
            for each in _of_kind(overrides.get(key, ()), "checked")
            if each.subject not in mark.checked
        ]
    return notices


def why_ungraded(status: str, say: Catalogue) -> str:
    key = f"feedback_page.status.{status}"
    return say(key if key in all_messages() else "feedback_page.status.other")


def ungraded_code(status: str, course: Course) -> CodeResult:
    """0 in every task, for a submission with nothing to grade."""
    why = why_ungraded(status, Catalogue(course.code.language))
    points = {task.id: course.code.points_of(task) for task in course.code.tasks}
    return CodeResult(
        tuple(
            TaskResult(task, 0, most, "missing", f"{task}  0/{shown(most)}\n  {why}")
            for task, most in points.items()
        )
    )


def _of_kind(overrides: Sequence[Override], kind: str) -> list[Override]:
    return [override for override in overrides if override.kind == kind]


def _with_score(code: CodeResult, override: Override, say: Catalogue, decisions: list[str]) -> CodeResult:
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


def _without_waived(
    deductions: list[Deduction], override: Override, say: Catalogue, decisions: list[str], flags: list[Flag]
) -> list[Deduction]:
    waived = [each for each in deductions if override.subject in (each.rule, each.rule.partition(".")[0])]
    if waived:
        points = shown(sum(each.points for each in waived))
        decisions.append(
            say("marking.decision.waive", points=points, rule=override.subject, reason=override.reason)
        )
    elif not any(is_waived(flag, override) for flag in flags):
        flags.append(
            Flag("unused_override", f"{override.where} waives {override.subject}, which is not deducted.")
        )
    return [each for each in deductions if each not in waived]
