"""Tries a course's own tracks when it is read, so that a mistake in one never becomes a student's result."""

import inspect
import re
from collections.abc import Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from ..kit.judging.exam import agrees, as_plain, options_of
from ..kit.running.plain import MAX_BYTES, MAX_DEPTH, MAX_ITEMS, MAX_VALUES, TooLarge, pack, unpack
from ..kit.shortcuts.possible import why_ban_never_fires
from .catalog import TRACK_NAMES, folder_of, named_bans, task_named, tasks_of, track_named
from .seeds import PUBLIC_SEED, drawn, generator
from .solution_runs import as_in_a_submission
from .task import Task
from .toml_table import did_you_mean
from .track_faults import Where, blaming, refuse

DOTTED_PATTERN = re.compile(r"[\w*?.\[\]!-]+")
_OPAQUE = re.compile(rb'\{"opaque":"(.*?)"\}')


def try_out(tracks: Sequence[str], seed: int) -> None:
    """Raises InputError, with a file and line, for the first mistake."""
    for index, name in enumerate(tracks):
        if name in TRACK_NAMES:
            continue
        track, earlier = track_named(name), tuple(tracks[:index])
        if any(track.name.casefold() == track_named(other).name.casefold() for other in earlier):
            refuse(track.where, f'Two of this course\'s tracks are named "{track.name}".')
        _check_ids(track.needs, track.where, tracks)
        _check_bans(track.bans, track.where)
        for task in track.tasks:
            for other in tasks_of(earlier):
                if task.id == other.id or task.file.casefold() == other.file.casefold():
                    shared = f'id "{task.id}"' if task.id == other.id else f"file {task.file}"
                    refuse(task.where, f"The {shared} is also used by another track of this course.")
            _check_ids(task.stages, task.where, tracks)
            _check_bans(task.bans, task.where)
            _try_task(task, folder_of(name), seed)


def _check_ids(ids: Sequence[str], where: Where, tracks: Sequence[str]) -> None:
    for task_id in ids:
        try:
            task_named(task_id, tracks)
        except KeyError:
            known = [task.id for task in tasks_of(tuple(tracks))]
            refuse(where, f'"{task_id}" is not a task. {did_you_mean(str(task_id), known)}')


def _check_bans(bans: Sequence[str], where: Where) -> None:
    for ban in bans:
        if ban in named_bans():
            continue
        if not DOTTED_PATTERN.fullmatch(ban):
            refuse(where, f'The ban "{ban}" is no name such as "sorted", "list.sort" or "numpy.fft.*".')
        # Other bans are left to `verify`, since checking them imports their libraries.
        if ("." not in ban or ban.startswith("np.")) and (problem := why_ban_never_fires(ban)):
            if "Did you mean" not in problem:
                problem += f" The named bans are: {', '.join(named_bans())}."
            refuse(where, problem)


def _try_task(task: Task, folder: Path, seed: int) -> None:
    parts: list[tuple[str, Any, Where, int | None]] = [
        (check.title, check.inputs, check.where, each)
        for check in task.checks
        for each in ((seed, PUBLIC_SEED) if callable(check.inputs) and not check.hidden else (seed,))
    ]
    if task.examples is not None:
        parts.append(("examples", task.examples, task.where, PUBLIC_SEED))
    if task.draw_inputs:
        parts.append(("draw_inputs", task.draw_inputs, task.where, PUBLIC_SEED))
    for title, inputs, where, each in parts:
        with blaming(folder, where, f'in the inputs of "{title}"'), np.errstate(all="ignore"):
            calls, again = (list(drawn(inputs, generator(task, each, title))) for _ in range(2))
        if not calls or not all(isinstance(arguments, tuple) for arguments in calls):
            refuse(where, f'"{title}" must give a tuple of arguments for each call: [(x,), (y,)].')
        if [_packed(one, where, "An input") for one in calls] != [*map(pack, again)]:
            refuse(where, f'"{title}" gives other inputs each time. Draw only from its `rng`.')
        for arguments in calls:
            _try_call(task, arguments, folder, where, f'on an input of "{title}"')
        _try_mistakes(task, calls[0], folder)


def _refuse_too_large(where: Where, subject: str) -> NoReturn:
    refuse(
        where,
        f"{subject} is too large. The limits are {MAX_VALUES:,} values in arrays (a photograph of "
        f"1024 x 1024 x 3 has 3,145,728), {MAX_ITEMS:,} items in lists and dicts, "
        f"{MAX_BYTES // 10**6} MB of text, and {MAX_DEPTH} levels of nesting.",
    )


def _packed(value: Any, where: Where, subject: str) -> bytes:
    try:
        data = pack(value)
    except TooLarge:
        _refuse_too_large(where, subject)
    if kind := _OPAQUE.search(data, 0, MAX_BYTES):
        plain = "numbers, text, bytes, None, arrays, lists, tuples, sets and dicts"
        advice = "With call=, a task can make other objects from these, and turn its result into them."
        refuse(where, f"{subject} holds a {kind[1].decode()}. Only {plain} can be checked. {advice}")
    return data


def _try_call(task: Task, arguments: tuple, folder: Path, where: Where, doing: str) -> None:
    with blaming(folder, where, doing), np.errstate(all="ignore"):
        try:
            # As the student's function gets them: a numpy scalar arrives as a Python number.
            got = as_plain(task.solve(*unpack(pack(arguments))))
            expected = as_plain(task.expected(*deepcopy(arguments)))
        except TooLarge:
            _refuse_too_large(task.where, f"The solution's answer {doing}")
        if not isinstance(got, np.ndarray):
            _packed(got, task.where, "The solution's answer")
        if not agrees(task.comparison, got, expected, arguments):
            task.comparison(got, options_of(expected)[0], arguments)  # It may say why, by raising.
            refuse(task.where, f"The comparison of {task.id} rejects the solution's own answer {doing}.")


def _try_mistakes(task: Task, arguments: tuple, folder: Path) -> None:
    """A mistake may raise, as the student's code would; but not for a slip in writing it down."""
    for name, mistaken in task.mistakes.items():
        with blaming(folder, task.where, f'in the mistake "{name}"'), np.errstate(all="ignore"):
            inspect.signature(mistaken).bind(*arguments)
            try:
                with as_in_a_submission(task.solution):
                    mistaken(*deepcopy(arguments))
            except Exception as error:
                if type(error) is NameError or isinstance(error, ImportError):
                    raise
