"""Has a worker run candidates on one input after another, within a budget of steps."""

import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..judging.exam import Case, Exam, agrees, options_of
from ..running.plain import pack, unpack
from ..running.protocol import Stopped
from ..running.session import Session
from .bench import CHUNK, OUT_OF_STEPS, RUNAWAY, STEPS_A_RUN, seconds_for
from .similarity import Likeness, values_of

# Some of the plan's edits, by position. The empty candidate is the student's own code.
Candidate = tuple[int, ...]

# On an input of more values than this, right code may need more steps than a run gets.
LARGE = 100
# The time limit for making the plan, or compiling a batch. Either takes well under a second.
_SECONDS_TO_BUILD = 20
# A DCT in four loops takes about this many on a 16 x 16 block.
MOST_STEPS_A_RUN = 150_000
# Enough for a few dozen new answers of stages.
_STEPS_FOR_STAGES = 6000
# A message to the worker and its reply take about as long as this many steps.
_STEPS_A_REQUEST = 100
# A traced run, and the list of edits that it returns, take about as long as this many.
_STEPS_FOR_COVERAGE = 500
# The scores of wrong answers lie between these: above a crash, which scores 0, and well below 1.
_LEAST_FOR_A_VALUE, _MOST_FOR_A_WRONG_VALUE = 0.1, 0.8


def _score_for(likeness: float) -> float:
    """Rounded, so that the last digits of floating point cannot steer two machines apart."""
    return round(_LEAST_FOR_A_VALUE + (_MOST_FOR_A_WRONG_VALUE - _LEAST_FOR_A_VALUE) * likeness, 3)


class GaveUp(Exception):
    """The budget is spent, or the worker cannot go on."""


@dataclass(eq=False)
class Probe:
    """One input on which candidates are tried, and what the unedited code does with it."""

    exam: Exam
    case: Case
    # Inputs that are called first, for what they leave behind.
    before: Sequence[Case] = ()
    own_answer: str = ""
    own_steps: int = 0
    # Many candidates give the same answer, so what is known of an answer is kept.
    _is_right: dict[str, bool] = field(default_factory=dict)
    _readings: dict[str, tuple[float, str]] = field(default_factory=dict)

    @property
    def expected(self) -> Any:
        """A right answer."""
        return options_of(self.case.expected)[0]

    @property
    def fails(self) -> bool:
        """Whether the unedited code is wrong on this input."""
        return not self.accepts(self.own_answer)

    @cached_property
    def size(self) -> int:
        """Roughly how many values the input has, or its answer if that has more."""
        return self.case.bulk_with_answer

    @cached_property
    def most_bytes(self) -> int:
        """An answer that is longer than this is far too large to be right, and is not sent."""
        return 8 * len(pack(self.expected)) + 1000

    @cached_property
    def _likeness(self) -> Likeness:
        return Likeness(self.expected, self.case.arguments)

    def accepts(self, answer: str) -> bool:
        """Whether an answer from the worker is right."""
        if answer not in self._is_right:
            self._is_right[answer] = answer[:1] != "!" and agrees(
                self.exam.comparison, unpack(answer.encode()), self.case.expected, self.case.arguments
            )
        return self._is_right[answer]

    @cached_property
    def _echoes(self) -> set[str]:
        """The answers of code that hands back one of its arguments."""
        return {pack(argument).decode() for argument in self.case.arguments}

    @cached_property
    def score_of_no_work(self) -> float:
        """The best score of an echo or of zeros. Edits that cut out the student's work reach this."""
        if any(map(self.accepts, self._echoes)):
            return 1.0
        return _score_for(self._likeness.of_no_work)

    def _reading(self, answer: str) -> tuple[float, str]:
        if answer not in self._readings:
            if answer[:1] == "!" or answer == "null":
                score, gist = 0.0, answer
            else:
                value = unpack(answer.encode())
                likeness = self._likeness.of(value)
                score = _score_for(likeness / 2 if answer in self._echoes else likeness)
                gist = f"{getattr(value, 'dtype', '')} {[each or 0 for each in values_of(value)]}"
            self._readings[answer] = 1.0 if self.accepts(answer) else score, gist
        return self._readings[answer]

    def score(self, answer: str) -> float:
        """1 for a right answer, 0 for a crash or None, and in between by how near a wrong answer is."""
        return self._reading(answer)[0]

    def gist(self, answer: str) -> tuple[float, str]:
        """A value that is equal for answers which differ only by the noise of floating point."""
        return self._reading(answer)


class Trials:
    """The search's side of its talk with the worker. It starts a new worker whenever one has ended."""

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
        """It raises GaveUp after `steps`, after `seconds`, or when too many candidates have run away."""
        # All that decides the plan. Another worker that is given this makes the same plan.
        self.scope = exam.id, exam.stages, right_tasks
        self.steps_left, self.deadline = steps, time.monotonic() + seconds
        # Whether the clock has ended the work, rather than a count.
        self.is_out_of_time = False
        # Whether statements that only print or draw are run. Usually they are left out.
        self.runs_displays = False
        # Files that the course supplies. No edit in them is tried.
        self.given_files: Collection[str] = ()
        # The edits that lie in code which is probably right. See `Plan.edits_of_right_code`.
        self.probably_right: set[int] = set()
        self._is_editable = np.zeros(0, bool)
        self._session, self._exam, self._stand_ins = session, exam, stand_ins
        self._runaways_left = most_runaways
        self._candidates: Sequence[Candidate] = ()
        self._is_planned = self._is_loaded = False

    def plan(self) -> tuple[bool, list[float], list[str]]:
        """Has the worker list the edits. Returns whether the code does any work, their costs and places."""
        self._session.begin(self._exam.id, self._stand_ins, (), self._session.cpu_seconds)
        does_work, costs, places, probably_right = self._session.ask(_SECONDS_TO_BUILD, "plan", *self.scope)
        self.probably_right = set(probably_right)
        self._is_planned, self._is_loaded = True, False
        self._is_editable = np.array(
            [str(at).rpartition(":")[0] not in self.given_files for at in places], bool
        )
        return does_work is True, list(map(float, costs)), list(map(str, places))

    def interrupt(self) -> None:
        """Notes that the session has been used for something else, so the plan must be made again."""
        self._is_planned = False

    def load(self, candidates: Sequence[Candidate]) -> None:
        """From now on, `run` and `coverage` take positions in this list."""
        self._candidates, self._is_loaded = candidates, False

    def check_clock(self) -> None:
        """Raises GaveUp if the time is up."""
        if time.monotonic() >= self.deadline:
            self.is_out_of_time = True
            raise GaveUp

    def _most_steps(self, probe: Probe, patience: int) -> int:
        """When a run counts as endless. Right code may take a step for every pair of the input's values."""
        usual = (600 + 4 * probe.size**2) * (1 + len(probe.before))
        if self._exam.stages:
            usual += _STEPS_FOR_STAGES
        own = 0 if probe.own_answer == OUT_OF_STEPS else 4 * probe.own_steps
        return min(patience * max(usual, own), MOST_STEPS_A_RUN)

    def _ask_bench(self, most_steps: int, *request: Any) -> list | None:
        """The bench's reply, or None if the request has ended the worker."""
        self.check_clock()
        if self.steps_left <= 0 or self._runaways_left < 0:
            raise GaveUp
        if not self._is_planned:
            self.plan()
        if not self._is_loaded:
            self._session.ask(_SECONDS_TO_BUILD, "bench", "load", self._candidates, self.runs_displays)
            self._is_loaded = True
        self.steps_left -= _STEPS_A_REQUEST
        try:
            return self._session.ask(seconds_for(most_steps), "bench", *request)
        except Stopped:
            self._is_planned = False
            return None

    def _chunk(self, chosen: Sequence[int], probe: Probe, most_steps: int) -> tuple[list, list]:
        """The answers and steps of the first few candidates. Empty if one of several ended the worker."""
        # Where a candidate crashes matters only if the student's code crashes too.
        wants_place = probe.own_answer[:1] in ("", "!")
        request = list(chosen), _requests(probe), most_steps, probe.most_bytes, wants_place
        reply = self._ask_bench(most_steps + CHUNK if len(chosen) > 1 else most_steps, "run", *request)
        if reply is None:
            return ([], []) if len(chosen) > 1 else ([RUNAWAY], [most_steps])
        answers, costs = reply
        if not 0 < len(answers) == len(costs) <= len(chosen):
            raise GaveUp
        return answers, costs

    def run(self, chosen: Sequence[int], probe: Probe, patience: int = 1) -> list[tuple[str, int]]:
        """The answer and the steps of each of these candidates. `patience` multiplies the steps allowed."""
        results: list[tuple[str, int]] = []
        most_steps, at_once = self._most_steps(probe, patience), CHUNK // STEPS_A_RUN
        while len(results) < len(chosen):
            answers, costs = self._chunk(chosen[len(results) : len(results) + at_once], probe, most_steps)
            if not answers:
                at_once = 1  # To find the one that ended the worker.
            elif answers[-1] == RUNAWAY:
                at_once, costs[-1] = CHUNK // STEPS_A_RUN, most_steps
                self._runaways_left -= 1
            costs = [max(int(cost), STEPS_A_RUN) for cost in costs]
            results += zip(map(str, answers), costs, strict=True)
            self.steps_left -= sum(costs)
        return results

    def coverage(self, chosen: int, probe: Probe) -> np.ndarray:
        """For each edit of the plan, whether it lies in own code that this candidate runs on the probe."""
        most_steps = self._most_steps(probe, patience=1)
        reply = self._ask_bench(most_steps + CHUNK, "coverage", chosen, _requests(probe), most_steps)
        if reply is None:
            raise GaveUp
        self.steps_left -= _STEPS_FOR_COVERAGE
        return np.array(reply[0], bool) & self._is_editable


def _requests(probe: Probe) -> list[str]:
    return [case.request.decode() for case in (*probe.before, probe.case)]
