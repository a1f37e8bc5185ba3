"""Marks the place in the handout's text at which each task is explained, so that links can lead there."""

import re
from collections.abc import Sequence
from html import unescape

from markupsafe import Markup

from ..course.task import Task

# A heading, or a block of code, in which # starts a comment.
_HEADING_OR_CODE = re.compile(r"(?ms)^```.*?^```|^(#+ )")


def anchor_of(tasks: Sequence[Task], task: Task) -> str:
    """Return the id of a task's place on the page. It is a number, since a task's id can be any text."""
    return f"task-{tasks.index(task) + 1}"


def with_anchors(text: str, own_tasks: Sequence[Task], all_tasks: Sequence[Task]) -> Markup:
    """Put an anchor for each of a track's tasks before the section of its text that explains the task."""
    text = str(text)  # Markup would escape the anchors that are added to it.
    starts = [found.start() for found in _HEADING_OR_CODE.finditer(text) if found[1] and found.start()]
    sections = [text[start:end] for start, end in zip([0, *starts], [*starts, len(text)], strict=True)]
    anchors = [""] * len(sections)
    for task in own_tasks:
        anchors[_section_of(task, sections)] += f'<div id="{anchor_of(all_tasks, task)}"></div>\n\n'
    return Markup("".join(anchor + section for anchor, section in zip(anchors, sections, strict=True)))


def _section_of(task: Task, sections: Sequence[str]) -> int:
    """The section that comes soonest to the task's id, or else to its function; the first if none does."""
    for name in (task.id, task.function.rpartition(".")[2]):
        mention = re.compile(rf"(?<![\w.]){re.escape(name)}(?:`|\(|</code>)")
        # Our own text may have its dots and underscores escaped.
        found = [mention.search(unescape(section)) for section in sections]
        # The introduction may name every task.
        if places := [(match.start(), index) for index, match in enumerate(found) if match and index > 0]:
            return min(places)[1]
    return 0
