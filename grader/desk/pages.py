"""The desk's pages."""

from collections import Counter
from pathlib import Path
from typing import Any

from ..course.catalog import track_named
from ..kit.hand_in import HandInRules, part_title
from ..output.returning import feedback_upload
from ..output.review import class_values
from ..output.review_html import MASK, page_template, rendered
from ..output.staff_words import StaffWords
from .grouping import groups_in
from .listing import listings_of
from .names import mask_for
from .queue import queue_of
from .state import Desk

_HERE = Path(__file__).parent
_STYLES, _SCRIPTS = ("page.css", "review.css", "desk.css"), ("class_table.js", "desk.js")
_REUSED_COMMENTS = 9
PAGES = ("queue", "mistakes", "reports", "student", "pair", "class", "decisions", "finish")


def words_of(desk: Desk) -> StaffWords:
    code = desk.finished.course.code
    return StaffWords(code.language, code.catalogue().own, (_HERE / "words.json",))


def _among(count: int, at: int | None) -> dict[str, int]:
    return {"at": max(0, min(at or 0, count - 1)), "count": count}


def _student(desk: Desk, at: int | None) -> dict[str, Any]:
    values: dict[str, Any] = _among(len(desk.marked.marks), at)
    mark = desk.marked.marks[values["at"]]
    drawers = (track_named(name).preview_original for name in desk.finished.course.code.tracks)
    draw = next(filter(None, drawers), None)
    used = Counter((each.reason, each.points) for each in desk.overrides if each.kind == "comment")
    own = [each for each in desk.marked.overrides.get(mark.submission.key, ()) if not each.group]
    return values | {
        "mark": mark,
        "listings": listings_of(desk.finished.files_of(mark.submission.key), mark),
        "original": draw() if draw else None,
        "reusable": [comment for comment, _ in used.most_common(_REUSED_COMMENTS)],
        "own_decisions": [index for index, each in enumerate(desk.overrides) if each in own],
    }


def page(desk: Desk, name: str, at: int | None) -> str:
    finished, marks, say = desk.finished, desk.marked.marks, words_of(desk)
    numbers = {mark.submission.key: number for number, mark in enumerate(marks)}
    queue = queue_of(finished, desk.marked)
    groups = groups_in([finished.examined[key] for key in numbers], desk.overrides)
    reports = [number for number, mark in enumerate(marks) if mark.report_path]
    unread = [place for place, number in enumerate(reports) if "report" not in marks[number].decided]
    rules = finished.course.hand_in or HandInRules()
    values: dict[str, Any] = {
        "page": name,
        "desk": desk,
        "marks": marks,
        "mark_of": {mark.submission.key: mark for mark in marks},
        "queue": queue,
        "groups": groups,
        "reports": reports,
        "unread": unread,
        "student_link": lambda mark: f"student?at={numbers[mark.submission.key]}",
        "pair_link": "pair?at={}".format,
        "part_title": lambda part: part_title(part, rules, say),
        "numbers": numbers,
    }
    counts = {
        "queue": len(queue),
        "mistakes": len(groups),
        "reports": len(reports),
        "pair": len(finished.pairs),
    }
    values |= _among(counts.get(name, 0), next(iter(unread), 0) if name == "reports" and at is None else at)
    mask = MASK.set(mask_for(finished.submissions) if desk.hides_names else str)
    try:
        if name == "student":
            values |= _student(desk, at)
        elif name in ("class", "pair"):
            values |= class_values(marks, finished.pairs, desk.marked.overrides, say.language)
        elif name == "finish":
            values["returned"] = feedback_upload(marks, finished.course, with_files=False)
        return plain_page(desk, f"{name}.html", values)
    finally:
        MASK.reset(mask)


def plain_page(desk: Desk, template: str, values: dict[str, Any]) -> str:
    say, allowed = words_of(desk), "connect-src 'self'; frame-src 'self'"
    common = {"title": desk.finished.course.title, "language": say.language, "say": say}
    return rendered(page_template(template, _STYLES, _SCRIPTS, _HERE / "templates", allowed), common | values)
