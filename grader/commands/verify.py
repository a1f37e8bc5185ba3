"""`jpeg-grader verify`."""

import argparse
import textwrap
from itertools import groupby

from ..course.catalog import TRACK_NAMES, find_track
from ..course.errors import InputError
from ..course.settings import CodeSettings, Credit
from ..course.solutions import solutions_in
from ..course.sources import solved_sources
from ..course.trying_out import try_out
from ..examine.engine import CodeGrader
from ..examine.verifying import findings, uncaught_mutants
from ..kit.console import as_text

_SHOWN_A_LINE = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "track", metavar="FOLDER", help=f"a track's folder, or one of: {', '.join(TRACK_NAMES)}"
    )
    parser.add_argument("--no-mutants", action="store_true", help="leave out the list of mutants")


def run(arguments: argparse.Namespace) -> int:
    try:
        settings = CodeSettings((find_track(arguments.track),), credit=Credit())
    except InputError as error:
        raise InputError(f"The track {error}") from None
    try:
        try_out(settings.tracks, settings.seed)
    except InputError as error:
        print(as_text(f"FAILED  {error}"))
        return 1
    is_sound = True
    with CodeGrader(settings) as grader:
        for finding in findings(grader):
            print(f"{'FAILED' if finding.faults else 'ok':<8}{finding.claim}", flush=True)
            for fault in finding.faults:
                print(as_text(textwrap.indent(fault, " " * 10)))
            is_sound &= not finding.faults
        if not arguments.no_mutants:
            _print_mutants(grader)
    print(
        "\nThe checks can be trusted this far." if is_sound else "\nMend the track before you grade with it."
    )
    return 0 if is_sound else 1


def _print_mutants(grader: CodeGrader) -> None:
    count, uncaught = uncaught_mutants(grader)
    spans = {name: solutions_in(text) for name, text in solved_sources(grader.settings.tracks).items()}
    # Given code is not the student's to get wrong.
    own = [
        c for c in uncaught if not spans[c.file] or any(c.line - 1 in each.lines for each in spans[c.file])
    ]
    print(f"\n{len(own)} of {count} mutants of the solution pass every check.")
    if own:
        print("Some only say the same in other words. For any that is wrong, add an input that shows it.")
    for (file, line), changes in groupby(own, lambda change: (change.file, change.line)):
        first, *others = changes
        print(as_text(f"  {file}:{line}  {first.before.strip()}"))
        for change in [first, *others][:_SHOWN_A_LINE]:
            print(as_text(f"      -> {change.after.strip() or '(left out)'}"))
        if len(others) >= _SHOWN_A_LINE:
            print(f"      and {len(others) + 1 - _SHOWN_A_LINE} more")
