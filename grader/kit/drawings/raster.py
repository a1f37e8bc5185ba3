"""Renders drawings with PNG pictures and no style sheet, for Gradescope.

Gradescope removes some HTML, and its documentation does not say which. This markup therefore has only
paragraphs, tables and images, and each drawing's description still says in words what is wrong.
"""

from collections.abc import Iterable
from html import escape

import cv2
import numpy as np

from .layout import BLUE, DEEPEST_TINT, ORANGE, GridLayout, Point
from .model import Drawing, Panel
from .page import image_html, table_html
from .pictures import png_of

_WHITE, _GREY, _BLACK = (255, 255, 255), (150, 150, 150), (0, 0, 0)
_FONT, _FONT_SIZE = cv2.FONT_HERSHEY_SIMPLEX, 0.33


def drawings_as_plain_html(drawings: Iterable[Drawing]) -> str:
    """Return the drawings as HTML that needs no style sheet and no SVG. All text in it is escaped."""
    parts = []
    for drawing in drawings:
        parts.append(f"<p><b>{escape(drawing.title)}</b><br>{escape(drawing.description)}</p>")
        pictures = [panel for panel in drawing.panels if not panel.is_table]
        # Two panels fit side by side in Gradescope's column.
        for start in range(0, len(pictures), 2):
            cells = (
                f"<td>{escape(panel.title)}<br>{_image(panel, drawing)}</td>"
                for panel in pictures[start : start + 2]
            )
            parts.append(f"<table><tr>{''.join(cells)}</tr></table>")
        for panel in drawing.panels:
            if panel.is_table:
                parts.append(f"<p>{escape(panel.title)}</p>{table_html(panel, '<td><b>»{}«</b></td>')}")
        parts.append(f"<p>{escape(drawing.legend)}</p>")
    return "".join(parts)


def _image(panel: Panel, drawing: Drawing) -> str:
    if panel.png:
        return image_html(panel.png, panel.width, panel, drawing)
    grid = GridLayout(panel)
    return image_html(png_of(_painted(grid)), grid.width, panel, drawing)


def _painted(grid: GridLayout) -> np.ndarray:
    canvas = np.full((grid.height, grid.width, 3), 255, np.uint8)

    def box(row: int, column: int, colour: tuple, thickness: int) -> None:
        cv2.rectangle(
            canvas, grid.top_left(row, column), grid.top_left(row + 1, column + 1), colour, thickness
        )

    def write(centre: Point, label: str, colour: tuple) -> None:
        (width, height), _ = cv2.getTextSize(label, _FONT, _FONT_SIZE, 1)
        start = centre[0] - width // 2, centre[1] + height // 2
        cv2.putText(canvas, label, start, _FONT, _FONT_SIZE, colour, 1, cv2.LINE_AA)

    for row, column, label in grid.cells():
        tint = grid.panel.tint_of(label)
        strength = abs(tint) * DEEPEST_TINT
        colour = np.multiply(ORANGE if tint > 0 else BLUE, strength) + np.multiply(_WHITE, 1 - strength)
        box(row, column, tuple(colour.tolist()), cv2.FILLED)
        box(row, column, _GREY, 1)
        write(grid.centre(row, column), label, _BLACK)
    for row, column in grid.panel.marked:
        box(row, column, _BLACK, 2)
    for centre, label in grid.indices():
        write(centre, label, _GREY)
    for line in grid.arrow_lines():
        cv2.polylines(canvas, [np.array(line, np.int32)], False, _BLACK, 1, cv2.LINE_AA)
    return canvas
