"""Chooses the inputs on which the search tries edits.

They are small, since each is run thousands of times. They are public wherever possible, so that the search
goes the same way in the self-tests and in the grader, whatever the course's seed.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..judging.exam import Case, Exam, Lesson
from .bench import RUNAWAY
from .trials import LARGE, GaveUp, Probe, Trials

# Running the student's own code on the probes may take this much of the budget.
_MOST_PROBES, _MOST_STEPS = 30, 40_000
# On an input of fewer values, most edits give the same answer.
_LEAST_TELLING = 4
# The panel is run for a few hundred candidates, so it is short.
_SIZES_ON_THE_PANEL, _MOST_ON_THE_PANEL = 3, 8


@dataclass(frozen=True)
class Probes:
    """The inputs of one search."""

    # The one that every single edit is tried on: the smallest telling input that the code fails.
    first: Probe
    # Smallest first. A candidate must pass them all before it is run on the task's checks.
    every: list[Probe]
    # A few of different kinds, on which the progress of a candidate is measured.
    panel: list[Probe]
    # For each check, the probes that are drawn from it.
    by_check: list[list[Probe]]


def is_tiny(case: Case) -> bool:
    """Whether an input has too few values to tell edits apart."""
    return case.bulk < _LEAST_TELLING


def _probe(trials: Trials, exam: Exam, case: Case, before: Sequence[Case] = ()) -> Probe:
    probe = Probe(exam, case, before)
    ((probe.own_answer, probe.own_steps),) = trials.run([0], probe, patience=4)
    if probe.own_answer == RUNAWAY:
        raise GaveUp  # No count of steps bounds a sleep, or a hang inside one operation.
    return probe


def _panel(first: Probe, probes: list[Probe], by_check: list[list[Probe]]) -> list[Probe]:
    """The first probe, failing ones of several sizes and of each check, and one that the code passes."""
    failing = [probe for probe in probes if probe.fails]
    panel = [first]
    for check in by_check:
        panel += [probe for probe in check if probe.fails][:1]
    # An edit can be right by chance at one size, so the panel has several.
    by_size = {probe.case.bulk: probe for probe in reversed(failing) if not is_tiny(probe.case)}
    panel[1:1] = [by_size[size] for size in sorted(by_size)[:_SIZES_ON_THE_PANEL]]
    passing = [probe for probe in probes if not probe.fails][:1]
    return [*list(dict.fromkeys(panel))[: _MOST_ON_THE_PANEL - 1], *passing]


def choose_probes(
    trials: Trials, exam: Exam, lesson: Lesson, applies: Callable[[Case], bool], failed: Sequence[Case]
) -> Probes | None:
    """Runs the student's own code on small inputs. None if it fails on none of them.

    `failed` holds the graded inputs that the code fails. One is used if no public input fails.
    """
    trials.load([()])
    probes: list[Probe] = []
    first = None
    smallest_of_checks = {
        id(min(cases, key=lambda c: (is_tiny(c), c.bulk))) for cases in lesson.checks if cases
    }
    for case in sorted(filter(applies, lesson.cases), key=lambda c: (is_tiny(c), c.bulk_with_answer)):
        steps = sum(probe.own_steps for probe in probes)
        has_room = steps <= _MOST_STEPS and (len(probes) < _MOST_PROBES or id(case) in smallest_of_checks)
        if first is None or is_tiny(case) or (has_room and case.bulk <= LARGE):
            probes.append(_probe(trials, exam, case))
            if first is None and probes[-1].fails:
                first = probes[-1]
    # The last resorts: a graded input, and then an input that follows others, for code that remembers.
    others = [(case, list[Case]()) for case in sorted(failed, key=lambda case: case.bulk_with_answer)[:1]]
    others += [(probe.case, [each.case for each in probes[:3]]) for probe in probes[:4]]
    for case, before in others:
        if first is None and (probe := _probe(trials, exam, case, before)).fails:
            first = probe
    if first is None:
        return None
    every = sorted(probes, key=lambda probe: probe.size)
    by_check = [[p for p in probes if any(p.case is case for case in cases)] for cases in lesson.checks]
    return Probes(first, every, _panel(first, probes, by_check), by_check)
