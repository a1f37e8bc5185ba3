"""Which students went wrong in the same way, and which entries for a group reach one student."""

from collections.abc import Sequence

from ..course.overrides import Override
from ..examine.results import CodeResult, TaskResult


def groups_of(task: TaskResult) -> list[str]:
    """It depends on nobody else's work, so a late hand-in joins its group and gets the same decision."""
    mistake = task.mistake if task.is_whole_mistake else None
    shared = {"mistake": mistake, "edit": task.mend_kind, "outputs": task.wrong_outputs}
    groups = [f"{kind}:{value.strip()}" for kind, value in shared.items() if value]
    return [] if task.status == "passed" else groups or [f"status:{task.status}"]


def applying(overrides: Sequence[Override], code: CodeResult | None) -> list[Override]:
    """A student's own score for a task wins over a group's; of two groups' scores, the higher does."""
    groups = {(task.id, group) for task in (code.tasks if code else ()) for group in groups_of(task)}
    reaching = [each for each in overrides if not each.group or (each.subject, each.group) in groups]
    ranked = sorted(reaching, key=lambda each: (not each.group, each.points))
    scores = {each.subject: each for each in ranked if each.kind == "task"}
    return [each for each in reaching if each.kind != "task" or scores[each.subject] is each]
