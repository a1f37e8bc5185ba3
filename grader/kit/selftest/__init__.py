"""The self-tests: which tasks to run."""

import sys
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from pathlib import Path

from ..catalogue import Catalogue
from ..console import as_text, prepare_console, quiet_if_nobody_reads
from ..course import load_course
from ..errors import ROOT
from ..running.session import WorkerFault
from .runner import SelfTest
from .stored import StoredTask, read_track, stored_tracks


def _course_tasks() -> list[StoredTask]:
    return [task for track in load_course().tracks for task in read_track(track)]


def _tasks_where(is_wanted: Callable[[str, StoredTask], bool]) -> list[str]:
    """Among the course's tasks, or else among those of any other track that is here."""
    for tracks in (load_course().tracks, stored_tracks()):
        if found := [
            task.exam.id for track in tracks for task in read_track(track) if is_wanted(track, task)
        ]:
            return found
    return []


def run_selftests(
    task_ids: Sequence[str] | None = None, root: Path | None = None, warnings: list[str] | None = None
) -> dict[str, bool]:
    """Prints the results, and says of each task whether it passed. None means all of the course's tasks.

    What will not work at the grader is also added to `warnings`.
    """
    say, known = prepare_console(), _course_tasks()
    task_ids = [task.exam.id for task in known] if task_ids is None else task_ids
    if not {task.exam.id for task in known}.issuperset(task_ids):
        known = [task for track in stored_tracks() for task in read_track(track)]
    try:
        with quiet_if_nobody_reads():
            test = SelfTest(known, (root or ROOT).resolve(), say)
            passed = test.run(task_ids)
            ([] if warnings is None else warnings).extend(test.warnings)
            return passed
    except WorkerFault:
        print(say("selftest.no_worker"), file=sys.stderr)
    except KeyboardInterrupt:
        print()
        raise SystemExit(130) from None
    return dict.fromkeys(task_ids, False)


def _status(task_ids: Sequence[str] | None) -> int:
    return 0 if all(run_selftests(task_ids).values()) else 1


def check_file(path: str) -> int:
    """Test the tasks of one file. Returns the exit status."""
    file = Path(path).resolve()
    if task_ids := _tasks_where(lambda track, task: file == ROOT / task.exam.target.file):
        return _status(task_ids)
    print(prepare_console()("selftest.supplied", file=file.name))
    return 0


def _commands() -> list[str]:
    return [*["explore"] * load_course().has_explorer, *["run"] * load_course().can_run, "pack"]


def usage(say: Catalogue) -> str:
    """With this course's own tasks, tracks and commands."""
    ids = [task.exam.id for task in _course_tasks()]
    task = next((each for each in ids if "." in each), ids[0])
    examples = {"task": task, "group": task.partition(".")[0], "tracks": ", ".join(load_course().tracks)}
    return "\n".join(say(f"selftest.usage_{line}", **examples) for line in ("tests", *_commands()))


def _similar_names(name: str) -> list[str]:
    """The tasks whose function is called so, then those whose id begins so; or else near spellings."""
    typed, tasks = name.casefold(), _course_tasks()
    group, _, last = typed.rpartition(".")
    functions = {task.exam.id: task.exam.target.name.casefold() for task in tasks}
    found = [
        task
        for task, function in functions.items()
        if function == typed or (task.startswith(group) and function.rpartition(".")[2] == last)
    ]
    found += [task for task in functions if typed and task.startswith(typed) and task not in found]
    return found or get_close_matches(typed, [*functions, *load_course().tracks, *_commands()])


def check_names(names: Sequence[str]) -> int:
    """Test the tasks with these ids, id prefixes or track names, or else all. Returns the exit status."""
    task_ids: list[str] = []
    for name in names:
        found = _tasks_where(lambda track, task: name == track or f"{task.exam.id}.".startswith(f"{name}."))  # noqa: B023
        if not found:
            say, tasks = prepare_console(), ", ".join(task.exam.id for task in _course_tasks())
            print(say("selftest.unknown", name=as_text(name), tasks=tasks), usage(say), sep="\n\n")
            if similar := _similar_names(name):
                print("\n" + say("selftest.did_you_mean", names=", ".join(similar)))
            return 2
        task_ids += found
    return _status(list(dict.fromkeys(task_ids)) or None)
