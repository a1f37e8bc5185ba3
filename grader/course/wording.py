"""What a course's own tracks say to students: the titles of checks, and the questions of mistakes."""

import inspect
from collections.abc import Sequence
from functools import partial

from ..kit.catalogue import LANGUAGES, Messages, all_messages
from .catalog import TRACK_NAMES, tasks_of
from .mistakes import KnownMistake
from .task import Task


def messages_of(tracks: Sequence[str]) -> Messages:
    """The messages of the course's own tracks. Their texts are the same in every language."""
    built_in = tasks_of(tuple(name for name in tracks if name in TRACK_NAMES))
    taken = {check.title for task in built_in for check in task.checks}
    messages = {}
    for task in tasks_of(tuple(name for name in tracks if name not in TRACK_NAMES)):
        for check in task.checks:
            if check.title not in taken:
                messages[f"check.{check.title}"] = _as_it_is(check.title)
        for name in task.mistakes:
            unexplained = all_messages()["track.known_mistake"]
            messages[f"mistake.{task.id}/{name}"] = (
                _as_it_is(question)
                if (question := _question(task, name))
                else {each: _as_it_is(unexplained[each].format(name=name))[each] for each in LANGUAGES}
            )
    return messages


def _as_it_is(text: str) -> dict[str, str]:
    return dict.fromkeys(LANGUAGES, " ".join(text.split()).replace("{", "{{").replace("}", "}}"))


def _question(task: Task, mistake: str) -> str | None:
    function = task.mistakes[mistake]
    if isinstance(function, KnownMistake):
        if function.hint or function.switches:  # A family's docstring describes none of its mistakes.
            return function.hint
        function = function.function
    while isinstance(function, partial):
        function = function.func
    return function.__doc__ if inspect.isroutine(function) and function != task.solution else None
