"""Runs a track's own drawing function, `Task(draw=...)`, and turns what it returns into drawings."""

import base64
import copy
import inspect
import io
import sys
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..catalogue import Catalogue
from ..judging.differences import largest
from ..judging.exam import Case, Exam, options_of
from ..judging.showing import number
from .model import Detail, Drawing, Panel, as_cells
from .pictures import picture_panel

# A figure is saved at this many dots per inch, and at fewer only when the page has little room.
_DOTS = 80


def run_own_drawing(draw: Callable[..., Any], values: tuple, say: Catalogue) -> Any:
    """Call `draw(got, expected, arguments)` on copies, since the same values serve the whole class."""
    extra = {"say": say} if "say" in inspect.signature(draw).parameters else {}
    with np.errstate(all="ignore"):
        return draw(*map(copy.deepcopy, values), **extra)


def as_drawings(made: Any, say: Catalogue, detail: Detail) -> list[Drawing]:
    """Accept None, a Drawing, a dict of titles and arrays, a matplotlib figure, or a list of those.

    Raises TypeError for anything else.
    """
    if made is None:
        return []
    if isinstance(made, Drawing):
        return [made]
    if isinstance(made, list | tuple):
        return [drawing for each in made for drawing in as_drawings(each, say, detail)]
    if isinstance(made, Mapping):
        return [
            _of_arrays(
                {str(title): np.atleast_2d(np.asarray(each, float)) for title, each in made.items()},
                say,
                detail,
            )
        ]
    if hasattr(made, "savefig"):
        return [_of_figure(made, say, detail)]
    raise TypeError(f"a drawing cannot be made of a {type(made).__name__}")


def _of_arrays(arrays: dict[str, np.ndarray], say: Catalogue, detail: Detail) -> Drawing:
    scale = max(map(largest, arrays.values()))
    has_numbers = all(array.ndim == 2 and max(array.shape) <= detail.cells for array in arrays.values())
    is_signed = has_numbers or any((array < 0).any() for array in arrays.values())
    panels = tuple(
        Panel(title, as_cells([[number(value, 2) for value in row] for row in array.tolist()]), scale)
        if has_numbers
        else picture_panel(title, array, scale, is_signed, detail.pixels)
        for title, array in arrays.items()
    )
    legend = say("drawing.colours" if is_signed else "drawing.greys", scale=number(scale, 2))
    return Drawing(say("drawing.own"), "", panels, legend)


def _of_figure(figure: Any, say: Catalogue, detail: Detail) -> Drawing:
    file = io.BytesIO()
    figure.savefig(
        file,
        format="png",
        dpi=min(_DOTS, 1.5 * detail.pixels),
        facecolor="white",
        metadata={"Software": None},
    )
    # The figure's own titles are its text alternative.
    titles = [*(text.get_text() for text in figure.texts), *(axes.get_title() for axes in figure.axes)]
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(figure)  # Otherwise pyplot keeps a figure for each student of the class.
    width = round(_DOTS * figure.get_figwidth())
    panel = Panel("", png=base64.b64encode(file.getvalue()).decode(), width=width)
    return Drawing(say("drawing.own"), "; ".join(filter(None, titles)), (panel,))


def why_drawing_fails(exam: Exam, case: Case, say: Catalogue) -> str | None:
    """Try a task's own drawing on a right answer, and return its error if it has one.

    Grading skips a drawing that raises, so this is how its author finds out.
    """
    if exam.draw is None:
        return None
    expected: Any = options_of(case.expected)[0]
    arguments: Any = case.arguments
    if exam.draw_cases:
        expected = [options_of(each.expected)[0] for each in exam.draw_cases]
        arguments = [each.arguments for each in exam.draw_cases]
    try:
        as_drawings(run_own_drawing(exam.draw, (expected, expected, arguments), say), say, Detail(8, 96))
    except Exception as error:
        return f"The drawing of {exam.id} fails on a right answer: {type(error).__name__}: {error}"
    return None
