"""`jpeg-grader verify`: tries a track's checks, its handout, and the whole way from there to a mark."""

import argparse
import tempfile
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path

from ..course.catalog import TRACK_NAMES, find_track, named_bans, own_folders, track_named
from ..course.course import Course, load_course
from ..course.course_template import commented_course_file
from ..course.errors import InputError
from ..course.file_list import FileRole, TrackFile
from ..course.requirements import require_libraries
from ..course.settings import RECOMMENDED_CREDIT, CodeSettings
from ..course.solution_helpers import used_only_by_the_solution
from ..course.solutions import solutions_in
from ..course.sources import files_of, marked_sources, own_files, solved_sources
from ..examine.engine import CodeGrader
from ..examine.verifying import Finding, findings, uncaught_mutants
from ..kit.console import as_text
from ..kit.shortcuts.possible import why_ban_never_fires
from ..publish.handout import handout_contents
from ..publish.leaks import leaks_in
from ..publish.libraries import unlisted_libraries
from ..publish.rehearsal import import_faults, rehearse

_MUTANTS_SHOWN_A_LINE = 3
# A folder with more files than this is listed as one line.
_FILES_SHOWN_A_FOLDER = 12


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's options."""
    parser.add_argument(
        "track", metavar="FOLDER", help=f"a track's folder, or one of: {', '.join(TRACK_NAMES)}"
    )
    parser.add_argument("--no-mutants", action="store_true", help="leave out the list of mutants")


def run(arguments: argparse.Namespace) -> int:
    """Print what holds and what does not. Returns 1 if the track has a fault."""
    try:
        track = find_track(arguments.track)
    except InputError as error:
        raise InputError(f"The track {error}") from None
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        try:
            is_sound = _verify(track, Path(scratch).resolve(), not arguments.no_mutants)
        except InputError as error:
            print(as_text(f"FAILED  {error}"))
            return 1
    print("\nThe track can be trusted this far." if is_sound else "\nMend the track before you hand it out.")
    return 0 if is_sound else 1


def _verify(track: str, scratch: Path, with_mutants: bool) -> bool:
    require_libraries(own_folders([track]))
    # The course file is the one that `init` writes, so partial credit is on.
    config = scratch / "course.toml"
    text = commented_course_file(CodeSettings((track,), credit=RECOMMENDED_CREDIT), scratch)
    config.write_text(text, encoding="utf-8")
    course = load_course(config)
    handout = handout_contents(course)
    _print_files(track, handout)
    with CodeGrader(course.code) as grader:
        is_sound = _report(_handout_findings(course, grader, handout))
        is_sound &= _report(findings(grader))
        is_sound &= _report(rehearse(course, config, handout, scratch))
        if with_mutants:
            _print_mutants(grader)
    return is_sound


def _report(found: Iterable[Finding]) -> bool:
    """Print each finding as soon as it is known. Returns whether all of them hold."""
    all_hold = True
    for finding in found:
        print(f"{'FAILED' if finding.faults else 'ok':<8}{finding.claim}", flush=True)
        for fault in finding.faults:
            print(as_text(textwrap.indent(fault, " " * 10)))
            all_hold = False
    return all_hold


def _handout_findings(course: Course, grader: CodeGrader, handout: Mapping[str, bytes]) -> Iterator[Finding]:
    tracks = course.code.tracks
    yield Finding("The handout holds no solution and no marker", tuple(leaks_in(handout, tracks)))
    yield Finding("Its stubs can be imported", import_faults(grader, handout))
    for folder in own_folders(tracks):
        yield Finding("requirements.txt names each further library", tuple(unlisted_libraries(folder)))
        yield Finding("Each ban can fire", tuple(_void_bans(str(folder))))


def _void_bans(name: str) -> Iterator[str]:
    track = track_named(name)
    places = {ban: task.where for task in track.tasks for ban in task.bans}
    places |= dict.fromkeys(track.bans, track.where)
    for ban, (file, line) in places.items():
        if ban not in named_bans() and (problem := why_ban_never_fires(ban)):
            yield f"{file}:{line}: {problem}"


def _print_files(track: str, handout: Mapping[str, bytes]) -> None:
    roles = {name: _role_of(file) for name, file in own_files([track]).items()}
    roles |= {task.file: FileRole.TO_FILL.value for task in track_named(track).tasks}
    _print_list("Students get:", _by_folder({name: roles.get(name, "") for name in handout}))
    for folder in own_folders([track]):
        kept_back = {file.name: _role_of(file) for file in files_of(folder) if not file.is_for_students}
        _print_list("They do not get:", _by_folder(kept_back))
        _print_list(
            "Students get this unmarked code, which only the solution uses. To hide it, mark it:",
            used_only_by_the_solution(folder),
        )


def _role_of(file: TrackFile) -> str:
    return f"{file.role.value}: {file.reason}" if file.reason else file.role.value


def _by_folder(notes: Mapping[str, str]) -> list[str]:
    """Return a line for each file and its note, but only one for many alike files in a folder."""
    groups: dict[tuple[str, str], list[str]] = {}
    for name in sorted(notes):
        folder = "jpeg/support" if name.startswith("jpeg/support/") else name.rstrip("/").rpartition("/")[0]
        groups.setdefault((folder, notes[name]), []).append(name)
    rows = []
    for (folder, note), names in groups.items():
        if folder and len(names) > _FILES_SHOWN_A_FOLDER:
            names = [f"{folder}/ ({len(names)} files)"]
        rows += [(name, note) for name in names]
    width = max((len(name) for name, _ in rows), default=0)
    return [f"{name:<{width}}  {note}".rstrip() for name, note in sorted(rows)]


def _print_list(heading: str, lines: Sequence[str]) -> None:
    if lines:
        print(as_text("\n  ".join([heading, *lines])), end="\n\n")


def _print_mutants(grader: CodeGrader) -> None:
    count, uncaught = uncaught_mutants(grader)
    spans = {name: solutions_in(text) for name, text in solved_sources(grader.settings.tracks).items()}
    with_solutions = {
        name for name, text in marked_sources(grader.settings.tracks).items() if solutions_in(text)
    }
    # Given code is not the student's to get wrong.
    own = [
        change
        for change in uncaught
        if change.file in with_solutions
        if not spans[change.file] or any(change.line - 1 in each.lines for each in spans[change.file])
    ]
    print(f"\n{len(own)} of {count} mutants of the solution pass every check.")
    if own:
        print("Some only say the same in other words. For any that is wrong, add an input that shows it.")
    for (file, line), changes in groupby(own, lambda change: (change.file, change.line)):
        first, *others = changes
        print(as_text(f"  {file}:{line}  {first.before.strip() or '(a line is added)'}"))
        for change in [first, *others][:_MUTANTS_SHOWN_A_LINE]:
            print(as_text(f"      -> {change.after.strip() or '(left out)'}"))
        if len(others) >= _MUTANTS_SHOWN_A_LINE:
            print(f"      and {len(others) + 1 - _MUTANTS_SHOWN_A_LINE} more")
