"""Puts a failing example into words that fit on one screen of a terminal.

A short value is shown whole, as the student would type it. Of a long one, only a window on the first
difference is shown. The drawings and `python -m jpeg debug` show more.
"""

import re
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..catalogue import Catalogue
from ..comparisons.thresholds import shortfall_of
from ..console import display_width
from ..running.calling import shown_call
from ..running.protocol import Outcome
from .differences import Difference, differing_parts, grid_in, numbers_in, whole_difference
from .exam import Exam, options_of
from .findings import Trial
from .showing import USUAL_DECIMALS, inline
from .windows import ArrayWindow, span

# With its indent, a line fits a terminal of 80 columns.
_WIDTH = 76
# The inputs and the two answers share this many lines. The rest of 24 is for the heading and the hints.
_LINES = 13
_WINDOW_ROWS, _WINDOW_COLUMNS = 4, 16
_MOST_PRINTED_LINES = 5
_MOST_CALL_LINES = 7
_MOST_VARIABLE_LINES = 5
# A worker keeps only the last 1,200 bytes of what is printed, and a Hangul letter takes three.
_SURELY_WHOLE_BYTES = 1190
_ALL_ITEMS = 600


def example_lines(
    exam: Exam, trial: Trial, say: Catalogue, trouble: Sequence[str] = (), overflow: Sequence[str] = ()
) -> list[str]:
    """Return the lines that show one public input, the right answer, and what the student's code did.

    `trouble` says how the call ended, if it gave no value. `overflow` cites the line of an overflow.
    """
    outcome, whole = trial.outcome, whole_difference(exam, trial)
    if outcome.kind == "value":
        answers = answer_lines(exam, trial, say, whole)
    else:
        answers = [*_value_lines(say("example.expected"), whole.expected, 2), *trouble]
        answers += _variable_lines(outcome, say)
    lines = [*input_lines(exam, trial.case.arguments, _LINES - len(answers), say, whole), *answers]
    if overflow:
        lines += [say("example.overflow"), *overflow]
    return lines + printed_lines(exam, outcome, say)


def brief_lines(exam: Exam, trial: Trial, say: Catalogue, trouble: Sequence[str] = ()) -> list[str]:
    """Return what `example_lines` says in about five lines: the start of the input, and what went wrong."""
    named = "; ".join(
        f"{name} = {inline(value)}" for name, value in named_arguments(exam, trial.case.arguments)
    )
    lines = textwrap.wrap(named, _WIDTH, subsequent_indent="  ", max_lines=2, placeholder=" ...")
    if trouble:  # The error, and the line at which it was raised.
        return [*lines, *dict.fromkeys([trouble[0], trouble[-1]])]
    part = differing_parts(exam, whole_difference(exam, trial))[0]
    return lines + (_short_answers(part, say) or summary_of(part, say))


def answer_lines(exam: Exam, trial: Trial, say: Catalogue, whole: Difference | None = None) -> list[str]:
    """Return the right answer and the student's wrong one. `whole` is their difference, if known."""
    whole = whole or whole_difference(exam, trial)
    lines = [*_answers(exam, whole, say), *shortfall_of(exam.comparison, whole.got, whole.expected, say)]
    if len(options_of(trial.case.expected)) > 1:
        lines.append(say("example.one_of_several"))
    return lines


def named_arguments(exam: Exam, arguments: tuple) -> list[tuple[str, Any]]:
    """Pair each argument with the name of its parameter."""
    names = exam.target.input_names
    return [(names[i] if i < len(names) else f"#{i + 1}", value) for i, value in enumerate(arguments)]


def input_lines(
    exam: Exam, arguments: tuple, most_lines: int, say: Catalogue, wrong: Difference | None = None
) -> list[str]:
    """Return `name = value` for each argument, in about `most_lines` lines, after the task's `call`."""
    named, lines = named_arguments(exam, arguments), []
    if exam.target.call:
        code = shown_call(exam.target.call)
        if len(code) > _MOST_CALL_LINES:  # The task's own function comes last. The handout's page has it all.
            code = ["...", *code[-_MOST_CALL_LINES + 1 :]]
        lines = [say("example.call", file=exam.target.file), *(f"  {line}" for line in code)]
    long_ones = sum(len(inline(value)) > _WIDTH // 2 for _, value in named)
    lines_each = max(2, (most_lines - len(lines) - len(named) + long_ones) // max(long_ones, 1))
    for name, value in named:
        is_like_answer = wrong and getattr(value, "shape", ()) == getattr(wrong.expected, "shape", None)
        cell = wrong.first_wrong_cell if wrong and is_like_answer else None
        decimals = wrong.decimals if wrong else USUAL_DECIMALS
        shown = _value_lines(f"{name} =", value, lines_each, cell, decimals)
        # Whether a subtraction wraps round depends on this type.
        if getattr(value, "dtype", None) == "uint8":
            is_table = not shown[0].endswith(("]", ","))
            shown[0 if is_table else -1] += "  (uint8)"
        lines += shown
    return lines


def _value_lines(
    label: str, value: Any, most_lines: int, cell: tuple | None = None, decimals: int = USUAL_DECIMALS
) -> list[str]:
    """`label` is followed by the value, or by a window on `cell` if the value needs too many lines."""
    line = f"{label} {inline(value, _ALL_ITEMS, decimals)}"
    if display_width(line) <= _WIDTH:
        return [line]
    array, wrapped = grid_in(value), _wrapped(line)
    if array is None or (len(wrapped) <= most_lines and (array.ndim > 2 or len(array) >= most_lines)):
        if len(wrapped) > most_lines:
            wrapped[most_lines - 1 :] = [f"{wrapped[most_lines - 1]} ..."]
        return wrapped
    window, (rows,) = _fitting_window([array], cell, max(most_lines - 1, 2), _WIDTH - 2, decimals)
    if str(window):
        label = f"{label.rstrip(' =:')}{window} =  (of shape {array.shape})"
    return [label, *(f"  {row}" for row in rows)]


def _wrapped(line: str) -> list[str]:
    """Lines end between the inner lists of a nested list, if those are short enough."""
    pieces = re.split(r"(?<=[\])],) ", line)
    if max(map(len, pieces)) > _WIDTH - 6:
        return textwrap.wrap(line, _WIDTH - 4, subsequent_indent="  ", break_on_hyphens=False)
    return _joined_into_lines(pieces, " ")


def _joined_into_lines(pieces: Sequence[str], separator: str) -> list[str]:
    lines = list(pieces[:1])
    for piece in pieces[1:]:
        if len(lines[-1] + separator + piece) <= _WIDTH - 4:
            lines[-1] += separator + piece
        else:
            lines.append(f"  {piece}")
    return lines


def _fitting_window(
    arrays: Sequence[np.ndarray],
    cell: tuple | None,
    most_rows: int,
    width: int,
    decimals: int,
    wrong: np.ndarray | None = None,
) -> tuple[ArrayWindow, list[list[str]]]:
    """Return the widest window that fits, and its rows in each array. Wrong cells of the last get a *."""
    for columns in range(min(width // 2, _WINDOW_COLUMNS), 0, -1):
        window = ArrayWindow.around(arrays[0].shape, cell, most_rows, columns)
        grids = [
            [[inline(value, 1, decimals) for value in row] for row in window.of(array)] for array in arrays
        ]
        if wrong is not None:
            for row, column in np.argwhere(window.of(wrong)):
                grids[-1][row][column] = "*" + grids[-1][row][column]
        longest = max(len(label) for grid in grids for row in grid for label in row)
        texts = [[" ".join(label.rjust(longest) for label in row) for row in grid] for grid in grids]
        if len(texts[0][0]) <= width:
            break
    return window, texts


def _answers(exam: Exam, whole: Difference, say: Catalogue) -> list[str]:
    """Short answers are shown whole. Of long ones, the first part that differs is shown."""
    if lines := _short_answers(whole, say):
        is_plain_to_see = display_width(lines[0]) <= _WIDTH // 2 and grid_in(whole.expected) is None
        return lines if is_plain_to_see else lines + summary_of(differing_parts(exam, whole)[0], say)
    part, *others = differing_parts(exam, whole)
    lines = _short_answers(part, say) or _windows(part, say)
    if others:
        lines.append(say("example.other_parts", paths=", ".join(other.path for other in others[:8])))
    return lines + summary_of(part, say)


def _labels(part: Difference, say: Catalogue, window: str = "") -> tuple[str, str]:
    if not (place := part.path + window):
        return say("example.expected"), say("example.got")
    ours, theirs = say("drawing.expected") + place, say("drawing.got") + place
    return f"{ours} =", f"{theirs}{' ' * (display_width(ours) - display_width(theirs))} ="


def _short_answers(part: Difference, say: Catalogue) -> list[str]:
    lines = [
        f"{label} {inline(value, _ALL_ITEMS, part.decimals)}"
        for label, value in zip(_labels(part, say), (part.expected, part.got), strict=True)
    ]
    return lines if max(map(display_width, lines)) <= _WIDTH else []


def _windows(part: Difference, say: Catalogue) -> list[str]:
    if grid_in(part.expected) is not None and part.wrong_cells is not None:
        return _arrays_side_by_side(part, say)
    if part.items and grid_in(part.expected) is None:
        return _list_windows(part, part.items, say)
    expected, got = _labels(part, say)
    return [*_value_lines(expected, part.expected, _WINDOW_ROWS), *_value_lines(got, part.got, _WINDOW_ROWS)]


def _arrays_side_by_side(part: Difference, say: Catalogue) -> list[str]:
    arrays = [np.asarray(part.expected), np.asarray(part.got)]
    half = (_WIDTH - 5) // 2
    window, (ours, theirs) = _fitting_window(
        arrays, part.first_wrong_cell, _WINDOW_ROWS, half, part.decimals, part.wrong_cells
    )
    left, right = (label.removesuffix(" =").strip() for label in _labels(part, say, str(window)))
    width = max(len(ours[0]) + 2, display_width(left))
    heading = f"{left}{' ' * (width - display_width(left))} | {right}"
    return [heading, *(f"{'  ' + one:{width}} | {other}" for one, other in zip(ours, theirs, strict=True))]


def _first_difference(part: Difference) -> int | None:
    """The position at which two lists or texts first differ."""
    return next((at for at, (_, is_wrong) in enumerate(part.aligned()) if is_wrong), None)


def _list_windows(part: Difference, items: tuple[list, list], say: Catalogue) -> list[str]:
    first = _first_difference(part) or 0
    values = items if part.is_lines else (part.expected, part.got)
    for most in range(_WIDTH, 0, -1):
        window = span(max(map(len, items)), first, most)
        place = f"{'.splitlines()' if part.is_lines else ''}[{window.start}:{window.stop}]"
        lines = [
            f"{label} {inline(value[window], _ALL_ITEMS, part.decimals)}"
            for label, value in zip(_labels(part, say, place), values, strict=True)
        ]
        if max(map(display_width, lines)) <= _WIDTH:
            break
    return [textwrap.shorten(line, 2 * _WIDTH, placeholder=" ...") if most == 1 else line for line in lines]


def summary_of(part: Difference, say: Catalogue) -> list[str]:
    """Return a sentence or two on how a part differs: its shape or length, and the first wrong value."""
    our_array, their_array = numbers_in(part.expected), numbers_in(part.got)
    if our_array is not None and their_array is not None and max(our_array.ndim, their_array.ndim) > 1:
        if part.wrong_cells is None:
            return [say("example.shape", expected=our_array.shape, got=their_array.shape)]
        if (cell := part.first_wrong_cell) is None:
            return []
        first = _value_sentence(part, cell, our_array[cell], their_array[cell], say)
        return [f"{first} {say('example.count', wrong=int(part.wrong_cells.sum()), all=our_array.size)}"]
    if part.items is None:
        return []
    (ours, theirs), sentences, at = part.items, [], _first_difference(part)
    if part.is_lines:
        return [say("example.line", line=(at or 0) + 1)]
    if at is not None and at < min(len(ours), len(theirs)):
        sentences.append(_value_sentence(part, (at,), ours[at], theirs[at], say))
    # The comparison may let an inner list's length vary, so it is named only if nothing else differs.
    if len(ours) != len(theirs) and not (part.path and sentences):
        key = "example.inner_length" if part.path else "example.length"
        sentences.append(say(key, path=part.path, expected=len(ours), got=len(theirs)))
    return sentences


def _value_sentence(part: Difference, cell: tuple, expected: Any, got: Any, say: Catalogue) -> str:
    index = part.path + "".join(f"[{at}]" for at in cell)
    ours, theirs = (inline(value, 8, part.decimals) for value in (expected, got))
    return say("example.difference", index=index, expected=ours, got=theirs)


def _variable_lines(outcome: Outcome, say: Catalogue) -> list[str]:
    lines = [f"  {line.strip()}" for line in _joined_into_lines(outcome.variables, "; ")]
    return [say("example.variables"), *lines[-_MOST_VARIABLE_LINES:]] if lines else []


def printed_lines(exam: Exam, outcome: Outcome, say: Catalogue) -> list[str]:
    """Return the last lines that the call printed. Their heading says so if there were more."""
    printed = outcome.printed.strip("\n").splitlines()
    if not printed:
        return []
    is_whole = len(printed) <= _MOST_PRINTED_LINES and len(outcome.printed.encode()) < _SURELY_WHOLE_BYTES
    heading = say("example.printed") if is_whole else say("example.printed_end", task=exam.id)
    shown = [line if len(line) <= _WIDTH - 4 else f"{line[: _WIDTH - 7]}..." for line in printed]
    return [heading, *(f"  | {line}" for line in shown[-_MOST_PRINTED_LINES:])]
