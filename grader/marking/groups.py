"""Which students went wrong in the same way, and which entries for such a group reach one student."""

from collections.abc import Sequence

from ..course.overrides import Override
from ..examine.results import CodeResult, TaskResult


def groups_of(task: TaskResult) -> list[str]:
    """The names of the groups that a result belongs to, such as "mistake:dct.fixed_quarter".

    They depend on nobody else's work, so a late hand-in joins its group and gets the same decision.
    """
    if task.status == "passed":
        return []
    mistakes = "+".join(sorted(task.mistakes)) or task.mistake
    shared = {
        "mistake": mistakes if task.is_whole_mistake else None,
        "edit": task.mend_kind,
        "outputs": task.wrong_outputs,
    }
    return [f"{kind}:{value.strip()}" for kind, value in shared.items() if value] or [f"status:{task.status}"]


def reaching(overrides: Sequence[Override], code: CodeResult | None) -> list[Override]:
    """The entries, without those for a group that this student is not in."""
    if not any(each.group for each in overrides):
        return list(overrides)
    groups = {(task.id, group) for task in (code.tasks if code else ()) for group in groups_of(task)}
    return [each for each in overrides if not each.group or (each.subject, each.group) in groups]


def applying(overrides: Sequence[Override], code: CodeResult | None) -> list[Override]:
    """The entries that reach this student, with one score a task.

    A student's own score for a task wins over a group's. Of two groups' scores, the higher wins.
    """
    entries = reaching(overrides, code)
    ranked = sorted(entries, key=lambda each: (not each.group, each.points))
    scores = {each.subject: each for each in ranked if each.kind == "task"}
    return [each for each in entries if each.kind != "task" or scores[each.subject] is each]
