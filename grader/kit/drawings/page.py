"""Renders drawings as HTML with inline SVG, for our own pages and for notebooks.

The markup has no script and no style attribute, so a strict content security policy allows it. Lines and
text take the colour of the page's text, so the drawings suit both a light and a dark page.
"""

from collections import defaultdict
from collections.abc import Iterable
from html import escape

from .layout import BLUE, DEEPEST_TINT, ORANGE, GridLayout
from .model import Drawing, Panel

# A page that shows drawings must include this style sheet.
STYLE = """
.drawing { margin: 12px 0; padding: 8px 0 0; border-top: 1px solid #8884; text-align: left; }
.drawing > figcaption b { display: block; }
.drawing > small { display: block; opacity: .8; }
.drawing .panels { display: flex; flex-wrap: wrap; gap: 6px 18px; margin: 6px 0; align-items: flex-start; }
.drawing .panel { max-width: 100%; overflow-x: auto; }
.drawing .panel > i { display: block; font-style: normal; font-size: 13px; font-weight: 600; }
.drawing svg, .drawing img { display: block; max-width: none; }
.drawing svg, .drawing table { font: 11.5px ui-monospace, Consolas, Menlo, "DejaVu Sans Mono", monospace; }
.drawing img { max-width: 100%; image-rendering: pixelated; border: 1px solid #888; box-sizing: content-box; }
.drawing table { border-collapse: collapse; width: auto; margin: 2px; }
.drawing td, .drawing th { border: 1px solid #8886; padding: 3px 6px; white-space: pre; text-align: left; }
.drawing th { font-weight: 400; opacity: .8; position: static; background: none; }
.drawing td.differs { outline: 2px solid; outline-offset: -2px; background: #f08c1440; font-weight: 700; }
"""


def drawings_html(drawings: Iterable[Drawing]) -> str:
    """Return a `<figure>` for each drawing. All text in them is escaped."""
    return "".join(map(_figure, drawings))


def _figure(drawing: Drawing) -> str:
    panels = "".join(
        f'<div class="panel"><i>{escape(panel.title)}</i>{_panel(panel, drawing)}</div>'
        for panel in drawing.panels
    )
    return (
        f'<figure class="drawing"><figcaption><b>{escape(drawing.title)}</b> {escape(drawing.description)}'
        f'</figcaption><div class="panels">{panels}</div><small>{escape(drawing.legend)}</small></figure>'
    )


def _panel(panel: Panel, drawing: Drawing) -> str:
    if panel.png:
        return image_html(panel.png, panel.width, panel, drawing)
    if panel.is_table:
        return table_html(panel, '<td class="differs">{}</td>')
    return _svg(panel, drawing)


def _alternative(panel: Panel, drawing: Drawing) -> str:
    return escape(f"{panel.title}. {drawing.description or drawing.title}")


def image_html(png: str, width: int, panel: Panel, drawing: Drawing) -> str:
    """Return an `<img>` for a base64 PNG of `panel`, with its text alternative."""
    source = f"data:image/png;base64,{escape(png)}"
    return f'<img alt="{_alternative(panel, drawing)}" width="{int(width)}" src="{source}">'


def table_html(panel: Panel, marked_cell: str) -> str:
    """Return a `<table>`. `marked_cell` is the markup of a cell that differs, with `{}` for its text."""
    marked, rows = set(panel.marked), []
    for row, labels in enumerate(panel.rows):
        cells = []
        for column, label in enumerate(labels):
            if row == 0 or column == 0:
                markup = "<th>{}</th>"
            else:
                markup = marked_cell if (row, column) in marked else "<td>{}</td>"
            cells.append(markup.format(escape(label)))
        rows.append(f"<tr>{''.join(cells)}</tr>")
    return f"<table>{''.join(rows)}</table>"


def _svg(panel: Panel, drawing: Drawing) -> str:
    grid = GridLayout(panel)

    def box(row: int, column: int, inset: int = 0) -> str:
        x, y = grid.top_left(row, column)
        width, height = grid.cell_width - 2 * inset, grid.cell_height - 2 * inset
        return f"M{x + inset} {y + inset}h{width}v{height}h-{width}z"

    # Cells of about the same colour share one path, which keeps the page small.
    boxes_by_tint = defaultdict(list)
    for row, column, label in grid.cells():
        boxes_by_tint[round(panel.tint_of(label), 1)].append(box(row, column))
    fills = "".join(
        f'<path d="{"".join(boxes)}" fill="rgb{ORANGE if tint > 0 else BLUE}" '
        f'fill-opacity="{abs(tint) * DEEPEST_TINT:.2f}"/>'
        for tint, boxes in boxes_by_tint.items()
    )
    outlines = "".join(box(row, column, 1) for row, column in panel.marked)
    arrows = "".join("M" + "L".join(f"{x} {y}" for x, y in line) for line in grid.arrow_lines())
    labels = "".join(_text(grid.centre(row, column), label) for row, column, label in grid.cells() if label)
    indices = "".join(_text(centre, label) for centre, label in grid.indices())
    return (
        f'<svg role="img" aria-label="{_alternative(panel, drawing)}" width="{grid.width}" '
        f'height="{grid.height}" text-anchor="middle" fill="currentColor">'
        f'<g stroke="#888" stroke-opacity=".45">{fills}</g>'
        f'<g fill="none" stroke="currentColor"><path d="{outlines}" stroke-width="2"/>'
        f'<path d="{arrows}" stroke-width="1.3" stroke-linejoin="round"/></g>'
        f'{labels}<g opacity=".65" font-size="10">{indices}</g></svg>'
    )


def _text(centre: tuple[int, int], label: str) -> str:
    # `y` is the line on which the text stands, which lies a little below its middle.
    return f'<text x="{centre[0]}" y="{centre[1] + 4}">{escape(label)}</text>'
