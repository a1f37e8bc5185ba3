"""Decides what to draw for a failed task. Only public inputs are ever drawn."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ..catalogue import Catalogue
from ..judging.differences import differing_parts, grid_in, whole_difference
from ..judging.exam import Case, Exam, options_of
from ..judging.example_text import named_arguments
from ..judging.findings import Trial
from ..running.protocol import Outcome
from .model import Drawing

if TYPE_CHECKING:
    from ..judging.examiner import Examiner
    from ..judging.study import Study

# A student's page must stay under 1 MB. This leaves room for its text and code.
_BYTES_A_PAGE = 600_000
# The longest side of a grid of numbers and of a picture. The first pair that fits the page is used.
_DETAILS = ((12, 192), (8, 96), (4, 32))
_MOST_LISTS = 3
# The inputs of a track's own drawing are small, and it can be done without.
_SHARE_OF_TIME = 0.1


def drawings_of(examiner: "Examiner", exam: Exam, found: "Study", say: Catalogue) -> tuple[Drawing, ...]:
    """Return the drawings of a task's failing example; none for a right task.

    Call it after all tasks are judged, since the failed ones share the room on the student's page.
    """
    trial = found.smallest_failure
    if trial is None:
        return ()

    def answers_to(cases: Sequence[Case]) -> list[Outcome]:
        if examiner.isolates:
            examiner.session.close()  # A worker that has seen the graded inputs could give them away.
        examiner.begin(exam, examiner.verdicts[exam.id].stand_ins, _SHARE_OF_TIME)
        return list(examiner.session.calls([case.request for case in cases]))

    failed = sum(verdict.status not in ("passed", "unwritten") for verdict in examiner.verdicts.values())
    return draw_trial(exam, trial, answers_to, say, _BYTES_A_PAGE // max(failed, 2))


def draw_trial(
    exam: Exam,
    trial: Trial,
    answers_to: Callable[[Sequence[Case]], list[Outcome]],
    say: Catalogue,
    most_bytes: int = _BYTES_A_PAGE,
) -> tuple[Drawing, ...]:
    """Return the drawings of one failed call, whose HTML takes at most `most_bytes`.

    `answers_to` runs the student's code on the further inputs that the track's own drawing asks for.
    """
    if trial.outcome.kind not in ("value", "error"):
        return ()
    # Imported here, so that right code never pays for loading OpenCV.
    from .arrays import Detail
    from .own import as_drawings
    from .page import drawings_html

    own = _own_drawing(exam, trial, answers_to, say)
    drawings: list[Drawing] = []
    for detail in (Detail(*sides) for sides in _DETAILS):
        drawings = _general_drawings(exam, trial, say, detail)
        with suppress(Exception):  # See `_own_drawing`.
            drawings[:0] = as_drawings(own, say, detail)
        if len(drawings_html(drawings).encode()) <= most_bytes:
            return tuple(drawings)
    kept = []
    for drawing in drawings:
        if (size := len(drawings_html([drawing]).encode())) <= most_bytes:
            kept.append(drawing)
            most_bytes -= size
    return tuple(kept)


def _own_drawing(
    exam: Exam, trial: Trial, answers_to: Callable[[Sequence[Case]], list[Outcome]], say: Catalogue
) -> Any:
    from .own import run_own_drawing

    draw, cases = exam.draw, exam.draw_cases
    if draw is None or (not cases and trial.outcome.kind != "value"):
        return None
    if cases:
        got: Any = [outcome.value for outcome in answers_to(cases)]
        got += [None] * (len(cases) - len(got))  # The calls stop at the first error.
        expected: Any = [options_of(case.expected)[0] for case in cases]
        arguments: Any = [case.arguments for case in cases]
    else:
        got, expected, arguments = (
            trial.outcome.value,
            whole_difference(exam, trial).expected,
            trial.case.arguments,
        )
    try:
        return run_own_drawing(draw, got, expected, arguments, say)
    except Exception:  # A wrong answer can have any form, and the general drawings still show it.
        return None


def _general_drawings(exam: Exam, trial: Trial, say: Catalogue, detail: Any) -> list[Drawing]:
    from .arrays import array_drawings
    from .moves import moves_drawing
    from .sequences import sequence_drawing

    inputs = named_arguments(exam, trial.case.arguments)
    parts = differing_parts(exam, whole_difference(exam, trial))
    drawings: list[Drawing | None] = [*array_drawings(inputs, parts[0], say, detail)]
    if trial.outcome.kind == "value":
        lists = [part for part in parts if grid_in(part.expected) is None]
        drawings += [sequence_drawing(part, say) for part in lists[:_MOST_LISTS]]
        if exam.draw is None:
            drawings.append(moves_drawing(inputs, parts[0], say, detail.cells))
    return [drawing for drawing in drawings if drawing]
