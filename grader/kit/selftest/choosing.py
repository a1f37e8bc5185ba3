"""Finds the tasks that a student means by an id, the start of an id, a track's name or a file."""

from collections.abc import Callable, Sequence
from difflib import get_close_matches

from ..catalogue import Catalogue
from ..console import as_text
from ..course import load_course
from ..errors import UserError
from .stored import StoredTask, read_track, stored_tracks


class UnknownTask(UserError):
    """A name that is no task. The message lists the tasks, and suggests similar names."""

    def __init__(self, name: str) -> None:
        tasks = ", ".join(task.exam.id for task in course_tasks())
        super().__init__("selftest.unknown", name=as_text(name), tasks=tasks)
        self.similar = _similar_names(name)

    def message(self, say: Catalogue) -> str:
        parts = [super().message(say), usage(say)]
        if self.similar:
            parts.append(say("selftest.did_you_mean", names=", ".join(self.similar)))
        return "\n\n".join(parts)


def course_tasks() -> list[StoredTask]:
    """Return the tasks of this course, in the order in which they are tested."""
    return [task for track in load_course().tracks for task in read_track(track)]


def tasks_around(task_ids: Sequence[str]) -> list[StoredTask]:
    """Return the course's tasks; or every stored task, if one of `task_ids` is not the course's."""
    tasks = course_tasks()
    if {task.exam.id for task in tasks}.issuperset(task_ids):
        return tasks
    return [task for track in stored_tracks() for task in read_track(track)]


def tasks_where(is_wanted: Callable[[str, StoredTask], bool]) -> list[str]:
    """Return the ids of the wanted tasks of the course, or else those of any other track that is here."""
    for tracks in (load_course().tracks, stored_tracks()):
        found = [task.exam.id for track in tracks for task in read_track(track) if is_wanted(track, task)]
        if found:
            return found
    return []


def tasks_named(names: Sequence[str]) -> list[str]:
    """Return the task ids that these names stand for; all of the course's for no name. Raises UnknownTask."""
    task_ids = [task_id for name in names for task_id in _tasks_called(name)]
    return list(dict.fromkeys(task_ids)) or [task.exam.id for task in course_tasks()]


def _tasks_called(name: str) -> list[str]:
    found = tasks_where(lambda track, task: name == track or f"{task.exam.id}.".startswith(f"{name}."))
    if not found:
        raise UnknownTask(name)
    return found


def _commands() -> list[str]:
    commands = ["show", "debug"]
    if load_course().has_explorer:
        commands.append("explore")
    if load_course().can_run:
        commands.append("run")
    return [*commands, "pack"]


def usage(say: Catalogue) -> str:
    """Return the help text of `python -m jpeg`, with this course's own tasks, tracks and commands."""
    ids = [task.exam.id for task in course_tasks()]
    task = next((each for each in ids if "." in each), ids[0])
    examples = {"task": task, "group": task.partition(".")[0], "tracks": ", ".join(load_course().tracks)}
    return "\n".join(say(f"selftest.usage_{line}", **examples) for line in ("tests", *_commands()))


def _similar_names(name: str) -> list[str]:
    """The tasks whose function has this name, then those whose id begins with it; or else near spellings."""
    typed, tasks = name.casefold(), course_tasks()
    group, _, last = typed.rpartition(".")
    functions = {task.exam.id: task.exam.target.name.casefold() for task in tasks}
    found = [
        task
        for task, function in functions.items()
        if function == typed or (task.startswith(group) and function.rpartition(".")[2] == last)
    ]
    found += [task for task in functions if typed and task.startswith(typed) and task not in found]
    return found or get_close_matches(typed, [*functions, *load_course().tracks, *_commands()])
