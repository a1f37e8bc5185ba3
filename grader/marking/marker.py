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
from ..kit.hand_in import HandIn, check_hand_in, part_title
from .examined import Examined
from .lateness import as_time, judge_lateness
from .mark import Deduction, Mark

# Intake's flags that matter only where the course has hand-in rules.
_HAND_IN_FLAGS = ("not_zipped", "report_unsure", "report_unreadable")


def make_mark(
    submission: Submission, examined: Examined, course: Course, overrides: Sequence[Override] = ()
) -> Mark:
    say = Catalogue(course.code.language)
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

    deductions, flags = _judge_hand_in(submission, examined, course, say)
    if code:
        late, doubts = judge_lateness(submission, course, extended_to)
        deductions, flags = deductions + late, flags + doubts
    for override in _of_kind(overrides, "waive"):
        deductions = _without_waived(deductions, override, say, decisions, flags)
    deductions += [Deduction("staff", each.points, each.reason) for each in _of_kind(overrides, "deduct")]

    total: float | None = None
    if examined.status != "grader_error":
        total = clean(max(0, (code.score if code else 0) - sum(each.points for each in deductions)))
    if _of_kind(overrides, "copying"):
        total = 0.0
        decisions.append(say("marking.decision.copying"))
    else:
        for override in _of_kind(overrides, "total"):
            total = override.points
            decisions.append(say("marking.decision.total", total=shown(total), reason=override.reason))

    mark = Mark(
        submission,
        examined.status,
        examined.cause,
        code,
        course.max_score,
        total,
        tuple(deductions),
        tuple(decisions),
        report_path=f"{submission.key}/{examined.report_file}" if examined.report_file else None,
        notes=tuple(
            f"{each.kind}: {each.reason}" for each in overrides if each.kind in ("copying", "checked")
        ),
        decided=tuple(dict.fromkeys(each.kind for each in overrides)),
        checked=tuple(_checked(overrides) & {examined.status} - {"graded"}),
    )
    flags = [*submission.flags, *examined.flags, *(code.flags if code else ()), *flags]
    moot = set() if course.hand_in else set(_HAND_IN_FLAGS)
    if extended_to and submission.submitted_at:  # The time is known, so the extension has settled it.
        moot.add("lms_late")
    if mark.set_by:
        moot.add(mark.status)
    return with_flags(mark, [flag for flag in flags if flag.code not in moot], overrides)


def with_flags(mark: Mark, flags: Sequence[Flag], overrides: Sequence[Override]) -> Mark:
    """Adds those of `flags` that the TA has not already looked at."""
    settled = _checked(overrides) & {flag.code for flag in flags}
    return replace(
        mark,
        flags=(*mark.flags, *(flag for flag in flags if flag.code not in settled)),
        checked=tuple(sorted({*mark.checked, *settled})),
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


def _checked(overrides: Sequence[Override]) -> set[str]:
    return {override.subject for override in _of_kind(overrides, "checked")}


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


def _judge_hand_in(
    submission: Submission, examined: Examined, course: Course, say: Catalogue
) -> tuple[list[Deduction], list[Flag]]:
    rules = course.hand_in
    if rules is None or examined.status != "graded":
        return [], []
    hand_in = HandIn(
        examined.archive_name,
        examined.in_their_folders,
        examined.report,
        submission.student_id,
        submission.name,
    )
    verdict = check_hand_in(rules, hand_in, say)
    deductions = [Deduction(each.rule, clean(each.points), each.reason) for each in verdict.findings]
    if not verdict.unchecked:
        return deductions, []
    parts = "; ".join(part_title(part, rules, Catalogue()) for part in verdict.unchecked)
    detail = f"The report could not be searched, so nothing is deducted. Look in it for: {parts}."
    return deductions, [Flag("report_unchecked", detail)]


def _without_waived(
    deductions: list[Deduction], override: Override, say: Catalogue, decisions: list[str], flags: list[Flag]
) -> list[Deduction]:
    waived = [each for each in deductions if override.subject in (each.rule, each.rule.partition(".")[0])]
    if waived:
        points = shown(sum(each.points for each in waived))
        decisions.append(
            say("marking.decision.waive", points=points, rule=override.subject, reason=override.reason)
        )
    else:
        flags.append(
            Flag("unused_override", f"{override.where} waives {override.subject}, which is not deducted.")
        )
    return [each for each in deductions if each not in waived]
