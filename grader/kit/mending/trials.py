"""Has a worker try candidates on one input after another, within a budget of steps."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ..judging.exam import Case, Exam, agrees, options_of
from ..running.plain import pack, unpack
from ..running.protocol import Stopped
from ..running.session import Session
from .bench import CHUNK, OUT_OF_STEPS, RUNAWAY, STEPS_A_RUN, seconds_for

# Some of the plan's edits, by position.
Candidate = tuple[int, ...]

# On an input of more values, right code may need more steps than a run gets.
LARGE = 100
_SECONDS_TO_BUILD = 20
_MOST_STEPS_A_RUN = 150_000
_STEPS_FOR_STAND_INS = 6000
_STEPS_A_REQUEST = 100


class GaveUp(Exception):
    """The budget is spent, or the worker cannot go on."""


@dataclass(eq=False)
class Probe:
    """One input, and what the unedited code does with it."""

    exam: Exam
    case: Case
    # Called first, for what they leave behind.
    before: Sequence[Case] = ()
    own_answer: str = ""
    own_steps: int = 0
    _is_right: dict[str, bool] = field(default_factory=dict)

    @property
    def expected(self) -> Any:
        return options_of(self.case.expected)[0]

    def accepts(self, answer: str) -> bool:
        if answer not in self._is_right:
            self._is_right[answer] = answer[:1] != "!" and agrees(
                self.exam.comparison, unpack(answer.encode()), self.case.expected, self.case.arguments
            )
        return self._is_right[answer]


class Trials:
    def __init__(
        self,
        session: Session,
        exam: Exam,
        stand_ins: tuple[str, ...],
        steps: int,
        seconds: float,
        right_tasks: Sequence[str] = (),
        most_runaways: int = 8,
    ) -> None:
        # All that decides the plan.
        self.scope = exam.id, exam.stages, right_tasks
        self._session, self._exam, self._stand_ins = session, exam, stand_ins
        self.steps_left, self._deadline = steps, time.monotonic() + seconds
        self._runaways_left = most_runaways
        self._candidates: Sequence[Candidate] = ()
        self._is_planned = self._is_loaded = False

    def plan(self) -> tuple[bool, list[float], list[str]]:
        """Whether the code does any work, and each edit's cost and "file:line"."""
        self._session.begin(self._exam.id, self._stand_ins, (), self._session.cpu_seconds)
        does_work, costs, places = self._session.ask(_SECONDS_TO_BUILD, "plan", *self.scope)
        self._is_planned, self._is_loaded = True, False
        return does_work is True, list(map(float, costs)), list(map(str, places))

    def interrupt(self) -> None:
        """The session was used for something else."""
        self._is_planned = False

    def load(self, candidates: Sequence[Candidate]) -> None:
        self._candidates, self._is_loaded = candidates, False

    def _most_steps(self, probe: Probe, patience: int) -> int:
        bulk = probe.case.bulk_with_answer
        usual = (600 + 4 * bulk**2) * (1 + len(probe.before)) + _STEPS_FOR_STAND_INS * bool(self._stand_ins)
        own = 0 if probe.own_answer == OUT_OF_STEPS else 4 * probe.own_steps
        return min(patience * max(usual, own), _MOST_STEPS_A_RUN)

    def _chunk(self, chosen: Sequence[int], probe: Probe, most_steps: int) -> tuple[list, list]:
        if time.monotonic() > self._deadline:
            self._session.was_starved = True
            raise GaveUp
        if self.steps_left <= 0 or self._runaways_left < 0:
            raise GaveUp
        if not self._is_planned:
            self.plan()
        if not self._is_loaded:
            self._session.ask(_SECONDS_TO_BUILD, "bench", "load", self._candidates)
            self._is_loaded = True
        seconds = seconds_for(most_steps + CHUNK * (len(chosen) > 1))
        calls = [case.request.decode() for case in (*probe.before, probe.case)]
        wants_place = probe.own_answer[:1] in ("", "!")
        request = chosen, calls, most_steps, 8 * len(pack(probe.expected)) + 1000, wants_place
        try:
            answers, costs = self._session.ask(seconds, "bench", "run", *request)
        except Stopped:
            self._is_planned = False
            return ([], []) if len(chosen) > 1 else ([RUNAWAY], [most_steps])
        if not 0 < len(answers) == len(costs) <= len(chosen):
            raise GaveUp
        return answers, costs

    def run(self, chosen: Sequence[int], probe: Probe, patience: int = 1) -> list[tuple[str, int]]:
        """The answer and the steps of each of these loaded candidates."""
        results: list[tuple[str, int]] = []
        most_steps, at_once = self._most_steps(probe, patience), CHUNK // STEPS_A_RUN
        while len(results) < len(chosen):
            answers, costs = self._chunk(chosen[len(results) :][:at_once], probe, most_steps)
            if not answers:
                at_once = 1  # To find the one that ended the worker.
            elif answers[-1] == RUNAWAY:
                at_once, costs[-1] = CHUNK // STEPS_A_RUN, most_steps
                self._runaways_left -= 1
            results += zip(map(str, answers), (max(int(cost), STEPS_A_RUN) for cost in costs), strict=True)
            self.steps_left -= (
                sum(cost for _, cost in results[len(results) - len(answers) :]) + _STEPS_A_REQUEST
            )
        return results
