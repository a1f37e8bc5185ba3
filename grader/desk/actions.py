"""What each request from a page does to overrides.toml. `ACTIONS` has them by the name of their route."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from ..marking.mark import Disagreement, OutdatedDecision
from .editor import Editor
from .entries import Mistyped, decision_from, keys_of, quoted_line, typed_fields
from .queue import gist, sides_of
from .record import EntryChange
from .rubric import adopt_plain_comments, find_item, toggle_item
from .state import Desk, Edit

Request = Mapping[str, Any]


def _decide(desk: Desk, sent: Request) -> list[Edit]:
    """`add` is a list of entries, and `remove` a list of positions among the desk's overrides."""
    added = [decision_from(entry, desk.finished) for entry in sent.get("add", ())]
    removed = [desk.overrides[index] for index in sent.get("remove", ())]
    return [lambda editor: editor.decide(added, removed)]


def _answer_outdated(
    desk: Desk, sent: Request, answer: Callable[[Editor, OutdatedDecision], EntryChange]
) -> list[Edit]:
    """`at` is the position of an item in the queue. One item may cover all the members of a group."""

    def answer_one(editor: Editor, shown: OutdatedDecision) -> EntryChange:
        # The members may share one entry, which the answer for an earlier member has then rewritten.
        for outdated in editor.marked.marks[desk.overview.numbers[shown.key]].outdated:
            if gist(outdated.decision) == gist(shown.decision):
                return answer(editor, outdated)
        return EntryChange()

    return [partial(answer_one, shown=each) for each in desk.overview.queue[sent["at"]].outdated]


def _settle(desk: Desk, sent: Request) -> list[Edit]:
    """`at` is the position of an item in the queue, and `theirs` says which side wins."""

    def settle_one(editor: Editor, shown: Disagreement) -> EntryChange:
        marked = editor.marked
        still_open = marked.marks[desk.overview.numbers[shown.key]] if shown.key else marked
        for disagreement in still_open.disagreements:
            if sides_of(disagreement) == sides_of(shown):
                return editor.settle(disagreement, bool(sent["theirs"]))
        return EntryChange()

    return [partial(settle_one, shown=each) for each in desk.overview.queue[sent["at"]].disagreements]


def _wording(sent: Request) -> tuple[str, float]:
    fields = typed_fields({key: sent.get(key, "") for key in ("text", "deduct", "add")})
    if "text" not in fields:
        raise Mistyped("trouble.no_text")
    return fields["text"], round(fields.get("points", 0), 2)


def _new_item(desk: Desk, sent: Request) -> list[Edit]:
    part, keys = sent["part"], keys_of(sent["who"], desk.finished)
    text, points = _wording(sent)
    line = sent.get("line", "").strip()
    code = quoted_line(line, desk.finished.files_of(keys[0])) if line else ""
    give = partial(Editor.new_item, part=part, text=text, points=points, keys=keys, line=line, code=code)
    return [*adopt_plain_comments(desk.marked, part), give]


def _on_item(desk: Desk, sent: Request, edit: Callable[[Editor, str], EntryChange]) -> list[Edit]:
    """`row` is the item as the page showed it. A plain comment has no id until it is adopted."""
    part, row = sent["part"], sent["row"]

    def edit_row(editor: Editor) -> EntryChange:
        return edit(editor, row["id"] or find_item(editor.marked, part, row["text"], row["points"]))

    return [*adopt_plain_comments(desk.marked, part), edit_row]


def _toggle_item(desk: Desk, sent: Request) -> list[Edit]:
    keys = keys_of(sent["who"], desk.finished)
    return _on_item(desk, sent, lambda editor, item_id: toggle_item(editor, item_id, keys))


def _edit_item(desk: Desk, sent: Request) -> list[Edit]:
    text, points = _wording(sent)
    return _on_item(desk, sent, lambda editor, item_id: editor.edit_item(item_id, text, points))


ACTIONS: dict[str, Callable[[Desk, Request], list[Edit]]] = {
    "decide": _decide,
    "keep": partial(_answer_outdated, answer=Editor.keep),
    "drop": partial(_answer_outdated, answer=Editor.drop),
    "settle": _settle,
    "new-item": _new_item,
    "toggle-item": _toggle_item,
    "edit-item": _edit_item,
    "remove-item": partial(_on_item, edit=Editor.remove_item),
}
