"""The rubric as the desk shows and edits it.

A reusable comment is a rubric item that belongs to no part. A plain comment, which was typed by hand or
made by an earlier release, is shown as an item too. It becomes a real one when the rubric is next used,
and keeps the key under which it was shown.
"""

from collections.abc import Sequence
from functools import partial

from ..batch.class_marks import ClassMarks
from ..course.overrides import Override
from ..marking.mark import Comment
from ..marking.parts import ITEM_KEYS, RubricItem
from .editor import Editor
from .entries import Mistyped
from .record import EntryChange
from .state import Edit


def rubric_rows(marked: ClassMarks, part: str) -> list[RubricItem]:
    """The items of one part, in the order of their keys.

    The part "" holds the reusable comments. A plain comment among them has no id yet.
    """
    rows = [item for item in marked.rubric if item.part == part]
    if not part:
        free_keys = [key for key in ITEM_KEYS if key not in {row.key for row in rows}]
        known = {(row.text, row.points) for row in rows}
        wordings = dict.fromkeys((each.reason, each.points) for each in _plain_comments(marked))
        new = [wording for wording in wordings if wording not in known]
        rows += [RubricItem("", "", key, *wording) for key, wording in zip(free_keys, new, strict=False)]
    return sorted(rows, key=lambda row: ITEM_KEYS.index(row.key) if row.key else len(ITEM_KEYS))


def is_given(row: RubricItem, comments: Sequence[Comment]) -> bool:
    """Whether a student with these comments has this item, or a plain comment that says the same."""
    return any(
        each.item == row.id if each.item else (each.text, each.points) == (row.text, row.points)
        for each in comments
    )


def _plain_comments(marked: ClassMarks) -> list[Override]:
    """The comments that give no item, except those on a part that is marked by hand.

    An outdated or disputed comment is left out too, because rewriting it would answer its question.
    """
    outdated = {each.decision.where for mark in marked.marks for each in mark.outdated}
    parts = {part.id for mark in marked.marks[:1] for part in mark.parts}
    return [
        entry
        for entry in marked.entries
        if entry.kind == "comment"
        and not (entry.item or entry.disputed or entry.where in outdated or entry.subject in parts)
    ]


def adopt_plain_comments(marked: ClassMarks, part: str) -> list[Edit]:
    """The edits that turn the plain comments of `rubric_rows` into items. No mark changes by them."""
    edits: list[Edit] = []
    plain = set() if part else {(each.reason, each.points) for each in _plain_comments(marked)}
    for row in rubric_rows(marked, part):
        if not row.id:
            edits.append(partial(Editor.new_item, part="", text=row.text, points=row.points))
        if (row.text, row.points) in plain:
            edits.append(partial(_refer_to_item, text=row.text, points=row.points))
    return edits


def _refer_to_item(editor: Editor, text: str, points: float) -> EntryChange:
    item_id = find_item(editor.marked, "", text, points)
    old = [each for each in _plain_comments(editor.marked) if (each.reason, each.points) == (text, points)]
    new = []
    for comment in old:
        kept = {key: value for key, value in comment.written.items() if key not in ("text", "points")}
        new.append(("comment", {**kept, "item": item_id}))
    stamped = editor.decide(new).added
    # The comment is the same as before, so it keeps its author and its time.
    added = [(kind, {**stamps, **entry}) for (kind, entry), (_, stamps) in zip(new, stamped, strict=True)]
    return EntryChange([("comment", comment.written) for comment in old], added)


def find_item(marked: ClassMarks, part: str, text: str, points: float) -> str:
    """The id of the item with these words and points, or "" if there is none."""
    alike = (item.id for item in marked.rubric if (item.part, item.text, item.points) == (part, text, points))
    return next(alike, "")


def toggle_item(editor: Editor, item_id: str, keys: Sequence[str]) -> EntryChange:
    """Take an item from students who all have it, on whichever line it is. Otherwise give it to them."""
    uses = {
        key: [each for each in editor.marked.overrides.get(key, ()) if each.item == item_id] for key in keys
    }
    if not all(uses.values()):
        return editor.toggle(item_id, [key for key in keys if not uses[key]])
    own_uses = [(use, key) for key in keys for use in uses[key] if use.students]
    if not own_uses:
        raise Mistyped("trouble.given_to_a_mistake")
    return editor.without(own_uses)
