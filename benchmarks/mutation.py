"""Grades every mutant of a track's reference: `python -m benchmarks.mutation TRACK`.

A mutant that keeps full marks is tried on further inputs: the checks under other seeds, and the
WIDE_INPUTS of tests/corpus/<track>/wide_inputs.py, which are written apart from the checks. If it is wrong
on any of them, it has escaped.
"""

import argparse
import random
import sys
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from importlib.util import find_spec

from grader.course.catalog import TRACK_NAMES
from grader.course.settings import CodeSettings, Limits
from grader.demo.samples import Sample
from grader.examine.engine import CodeGrader
from grader.examine.exams import draw_exam

from .mutants import Mutant, mutants_of

CAUGHT, SAME, ESCAPED, MISPLACED = (
    "lost points in their own task only",
    "changed no result",
    "changed a result but kept full marks",
    "lost points in another task",
)
_OTHER_SEEDS = range(100, 105)


def _widen(grader: CodeGrader, track: str) -> None:
    module = f"tests.corpus.{track}.wide_inputs"
    wide = import_module(module).WIDE_INPUTS if find_spec(module) else {}
    for task in grader.settings.tasks:
        groups = [group for seed in _OTHER_SEEDS for group in draw_exam(task, seed).groups]
        if task.id in wide:
            groups += draw_exam(
                replace(task, checks=(replace(task.checks[0], inputs=wide[task.id]),)), 0
            ).groups
        grader.exams[task.id] = replace(grader.exams[task.id], groups=tuple(groups))


def _losing(grader: CodeGrader, mutant: Mutant) -> set[str]:
    grader.searches = False
    result = grader.grade(Sample("mutant").build() | {mutant.file: mutant.source.encode()})
    return {task.id for task in result.tasks if task.status != "passed"}


def sort_mutants(track: str, mutants: Sequence[Mutant]) -> dict[str, list[str]]:
    settings = CodeSettings(tracks=(track,), limits=Limits(cpu_seconds=1))
    sorted_out, survivors = defaultdict(list), []
    with CodeGrader(settings) as grader:
        for mutant in mutants:
            if not (losing := _losing(grader, mutant)):
                survivors.append(mutant)
            else:
                kind = CAUGHT if losing <= mutant.owners else MISPLACED
                sorted_out[kind].append(f"{mutant.description}  {sorted(losing)}")
    with CodeGrader(replace(settings, limits=Limits())) as grader:
        _widen(grader, track)
        for mutant in survivors:
            sorted_out[ESCAPED if _losing(grader, mutant) else SAME].append(mutant.description)
    return sorted_out


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("track", choices=TRACK_NAMES)
    parser.add_argument("--sample", type=int, help="grade only this many, chosen with a fixed seed")
    parser.add_argument("--only", default="", help="grade only those whose description holds this text")
    arguments = parser.parse_args()
    mutants = [mutant for mutant in mutants_of(arguments.track) if arguments.only in mutant.description]
    mutants = random.Random(0).sample(mutants, arguments.sample) if arguments.sample else mutants
    sorted_out = sort_mutants(arguments.track, mutants)
    print(f"{len(mutants)} mutants")
    for kind in (CAUGHT, SAME, ESCAPED, MISPLACED):
        print(
            f"{len(sorted_out[kind]):5} {kind}",
            *(f"        {d}" for d in sorted_out[kind] if kind != CAUGHT),
            sep="\n",
        )
    return int(bool(sorted_out[ESCAPED] or sorted_out[MISPLACED]))


if __name__ == "__main__":
    sys.exit(main())
