"""Draws an aligned difference of two lists, texts or dicts."""

from typing import Any

from ..catalogue import Catalogue
from ..judging.differences import Difference
from ..judging.example_text import summary_of
from ..judging.showing import inline
from ..judging.windows import span
from .model import Drawing, Panel, as_cells

# Items up to this long stand side by side. Longer ones, such as lines of text, get a row each.
_LONGEST_IN_A_ROW = 14
# A row of about this many characters fits the page.
_ROW_CHARACTERS = 100
_MOST_ROWS = 14
_LONGEST_ITEM = 90

# A position or key, the right item, the student's item, and whether they differ.
_Pair = tuple[str, str, str, bool]


def sequence_drawing(part: Difference, say: Catalogue) -> Drawing | None:
    """Draw `part` with matching items aligned. Returns None if the two sides have no items to compare."""
    pairs = _pairs(part)
    first = next((at for at, pair in enumerate(pairs) if pair[3]), None)
    if first is None:
        return None
    longest = max(len(text) for pair in pairs for text in pair[:3])
    is_across = longest <= _LONGEST_IN_A_ROW and not part.is_lines
    shown = span(len(pairs), first, _ROW_CHARACTERS // (longest + 2) if is_across else _MOST_ROWS)
    rows = [("", say("drawing.expected"), say("drawing.got"), False), *pairs[shown]]
    if shown.start > 0:
        rows.insert(1, ("…", "…", "…", False))
    if shown.stop < len(pairs):
        rows.append(("…", "…", "…", False))
    cells: Any = [row[:3] for row in rows]
    marked = [(at, side) for at, row in enumerate(rows) if row[3] for side in (1, 2)]
    if is_across:
        cells, marked = zip(*cells, strict=True), [(side, at) for at, side in marked]
    panel = Panel(part.path, as_cells(cells), marked=tuple(marked), is_table=True)
    return Drawing(say("drawing.aligned"), " ".join(summary_of(part, say)), (panel,), say("drawing.gaps"))


def _pairs(part: Difference) -> list[_Pair]:
    expected, got = part.expected, part.got
    if isinstance(expected, dict) and isinstance(got, dict):
        texts = [
            (
                inline(key, 4),
                *(_text(side, side[key], part) if key in side else "" for side in (expected, got)),
            )
            for key in {**expected, **got}
        ]
        return [(key, ours, theirs, ours != theirs) for key, ours, theirs in texts]
    if part.items is None:
        return []
    ours, theirs = part.items
    # Lines of text are numbered from 1, as in an editor.
    start = 1 if part.is_lines else 0
    return [
        (
            "" if i is None else str(i + start),
            "" if i is None else _text(expected, ours[i], part),
            "" if j is None else _text(got, theirs[j], part),
            is_wrong,
        )
        for (i, j), is_wrong in part.aligned()
    ]


def _text(whole: Any, item: Any, part: Difference) -> str:
    if isinstance(whole, bytes):
        return f"{item:02x}"
    if isinstance(whole, str) and len(item) == 1 and item.isprintable() and item != " ":
        return item
    text = inline(item, 16, part.decimals)
    return text if len(text) <= _LONGEST_ITEM else f"{text[:_LONGEST_ITEM]}..."
