"""What `grade` works on: what is typed, and for the rest what the output folder remembers."""

import argparse
import glob
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..batch.finished import Finished, Inputs, last_finished, remembered_inputs
from ..course.course import Course, load_course
from ..course.errors import InputError
from ..intake.roster import read_roster
from ..intake.submission import Student


@dataclass
class Given:
    """The inputs of one run, read and checked, with notices about those that were remembered."""

    inputs: Inputs
    course: Course = field(default_factory=Course)
    roster: Sequence[Student] | None = None
    notices: list[str] = field(default_factory=list)


def given_to(arguments: argparse.Namespace, out: Path) -> Given:
    """Reads the course file and the roster. What the command line leaves out comes from the last run."""
    last = None if getattr(arguments, "fresh", False) and arguments.paths else remembered_inputs(out)
    if not (arguments.paths or (last and last.paths)):
        raise InputError(f"Name a PATH to grade: {arguments.out} does not remember any.")
    last = last or Inputs()
    paths = tuple(_absolute(path) for typed in arguments.paths for path in _expanded(typed)) or last.paths
    config = _absolute(arguments.config) if arguments.config else last.config
    roster = _absolute(arguments.roster) if arguments.roster else last.roster
    # A seed was typed to replace that of one course file in one run.
    seed = arguments.seed if arguments.seed is not None or arguments.paths or arguments.config else last.seed
    given = Given(Inputs(paths, config, roster, seed))

    def stored_for(path: Path | None, typed: Path | None, what: str) -> Finished | None:
        """The last run, if its copy must stand in for a remembered file."""
        if path is None or typed:
            return None
        stored = None if path.exists() else last_finished(out)
        if stored:
            given.notices.append(f"{path} no longer exists, so the {what} is as the last run read it.")
        elif arguments.paths:
            given.notices.append(f"The {what} is that of the last run, {path}. Add --fresh to do without.")
        return stored

    stored = stored_for(config, arguments.config, "course file")
    given.course = replace(stored.course, outline=None) if stored else load_course(config)
    if seed is not None:
        given.course = replace(given.course, code=replace(given.course.code, seed=seed))
    stored = stored_for(roster, arguments.roster, "roster")
    given.roster = stored.roster if stored else read_roster(roster) if roster else None
    return given


def _expanded(typed: Path) -> Iterator[Path]:
    """Windows' shells leave `*` and `?` to the program. Brackets stay as they are, as in `[IP]*.zip`."""
    is_pattern = bool({"*", "?"} & set(str(typed))) and not os.path.lexists(typed)
    pattern = os.path.expanduser(typed).replace("[", "[[]")
    matches = sorted(glob.glob(pattern, recursive=True)) if is_pattern else []
    yield from map(Path, matches) if matches else [typed]


def _absolute(path: Path) -> Path:
    return Path(os.path.abspath(path if os.path.lexists(path) else os.path.expanduser(path)))
