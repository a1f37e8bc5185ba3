"""Decides what to draw for a failed task. Only public inputs are ever drawn."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from ..catalogue import Catalogue
from ..judging.differences import Difference, differing_parts, grid_in, whole_difference
from ..judging.exam import Case, Exam, options_of
from ..judging.examiner import Examiner
from ..judging.example_text import named_arguments
from ..judging.findings import Trial
from ..judging.study import Study
from ..running.protocol import Outcome
from .arrays import array_drawings
from .model import Detail, Drawing
from .moves import moves_drawing
from .own import as_drawings, run_own_drawing
from .page import drawings_html
from .sequences import sequence_drawing

# A student's page must stay under 1 MB. This leaves room for its text and code.
_BYTES_A_PAGE = 600_000
# The first of these with which the drawings fit the page is used.
_DETAILS = (Detail(cells=12, pixels=175), Detail(cells=8, pixels=87), Detail(cells=4, pixels=35))
_MOST_LISTS = 3
_MOST_CRASHES = 2
# The inputs of a track's own drawing are small, and the drawing can be done without.
_SHARE_OF_TIME = 0.1

# Runs the student's code on some inputs, up to the first call that gives no value.
Answers = Callable[[Sequence[Case]], list[Outcome]]


def drawings_of(examiner: Examiner, exam: Exam, found: Study, say: Catalogue) -> tuple[Drawing, ...]:
    """Return the drawings of a task's failing example; none for a right task.

    Call it after all tasks are judged, since the failed ones share the room on the student's page.
    """
    trial = found.smallest_failure
    if trial is None:
        return ()

    if examiner.isolates and exam.draw_cases:
        examiner.session.close()  # A worker that has seen the graded inputs could give them away.

    def answers_to(cases: Sequence[Case]) -> list[Outcome]:
        examiner.begin(exam, examiner.verdicts[exam.id].stand_ins, _SHARE_OF_TIME)
        return list(examiner.session.calls([case.request for case in cases]))

    failed = sum(verdict.status not in ("passed", "unwritten") for verdict in examiner.verdicts.values())
    return draw_trial(exam, trial, answers_to, say, _BYTES_A_PAGE // max(failed, 2))


def draw_trial(
    exam: Exam, trial: Trial, answers_to: Answers, say: Catalogue, most_bytes: int = _BYTES_A_PAGE
) -> tuple[Drawing, ...]:
    """Return the drawings of one failed call, whose HTML takes at most `most_bytes`.

    `answers_to` is asked only if the track's own drawing has inputs of its own.
    """
    if trial.outcome.kind not in ("value", "error"):
        return ()
    whole = whole_difference(exam, trial)
    own, parts = _own_drawing(exam, trial, whole, answers_to, say), differing_parts(exam, whole)
    drawings: list[Drawing] = []
    for detail in _DETAILS:
        drawings = []
        with suppress(Exception):  # As in `_own_drawing`.
            drawings = as_drawings(own, say, detail)
        drawings += _general_drawings(exam, trial, parts, say, detail, has_own=bool(drawings))
        if _size(drawings) <= most_bytes:
            return tuple(drawings)
    kept: list[Drawing] = []
    for drawing in drawings:
        if _size([*kept, drawing]) <= most_bytes:
            kept.append(drawing)
    return tuple(kept)


def _size(drawings: list[Drawing]) -> int:
    return len(drawings_html(drawings).encode(errors="replace"))


def _own_drawing(exam: Exam, trial: Trial, whole: Difference, answers_to: Answers, say: Catalogue) -> Any:
    cases = exam.draw_cases
    if exam.draw is None or (not cases and trial.outcome.kind != "value"):
        return None
    values: tuple = whole.got, whole.expected, trial.case.arguments
    if cases:
        outcomes = answers_to(cases)
        # Code for one size only may crash on the first inputs, and still answer a later one.
        for _ in range(_MOST_CRASHES):
            if len(outcomes) < len(cases) and outcomes[-1].kind == "error":
                outcomes += answers_to(cases[len(outcomes) :])
        got = [outcome.value for outcome in outcomes] + [None] * (len(cases) - len(outcomes))
        values = got, [options_of(case.expected)[0] for case in cases], [case.arguments for case in cases]
    try:
        return run_own_drawing(exam.draw, values, say)
    except Exception:  # A wrong answer can have any form, and the general drawings still show it.
        return None


def _general_drawings(
    exam: Exam, trial: Trial, parts: list[Difference], say: Catalogue, detail: Detail, has_own: bool
) -> list[Drawing]:
    inputs = named_arguments(exam, trial.case.arguments)
    drawings: list[Drawing | None] = [*array_drawings(inputs, parts[0], say, detail)]
    if trial.outcome.kind == "value":
        lists = [part for part in parts if grid_in(part.expected) is None]
        drawings += [sequence_drawing(part, say) for part in lists[:_MOST_LISTS]]
        # A drawing with inputs of its own traces the values better than one example can.
        if not (has_own and exam.draw_cases):
            drawings.append(moves_drawing(inputs, parts[0], say, detail.cells))
    return [drawing for drawing in drawings if drawing]
