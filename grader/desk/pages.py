"""The desk's pages. Each has a template of its name, and a function here that gathers what it shows."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from markupsafe import Markup, escape

from ..course.catalog import track_named
from ..course.errors import InputError
from ..output.returned import moves_since_return
from ..output.returning import feedback_upload
from ..output.review import class_values
from ..output.review_html import MASK, page_template, rendered
from ..output.staff_words import StaffWords
from .actions import ACTIONS
from .describing import Describer
from .listing import changed_lines, listings_of, task_listing
from .names import mask_for
from .overview import Paper, next_open
from .queue import pair_answers, students_in
from .rubric import is_given, rubric_rows
from .state import Desk, Edit

Values = dict[str, Any]
# The query of a page's address.
Options = Mapping[str, str]

_HERE = Path(__file__).parent
_STYLES = ("page.css", "review.css", "desk.css")
_SCRIPTS = ("class_table.js", "desk.js", "desk_keys.js")
# Added to the content security policy: the script talks to the desk, and a frame shows a report.
_ALLOWED = "connect-src 'self'; frame-src 'self'"


def words_of(desk: Desk) -> StaffWords:
    """The desk's words, in the course's language."""
    course = desk.finished.course
    return StaffWords(course.code.language, course.catalogue().own, (_HERE / "words.json",))


def mask_of(desk: Desk) -> Callable[[str], str]:
    """The function that all text passes through before a page shows it."""
    return mask_for(desk.finished.submissions) if desk.hides_names else str


def _position(work: Sequence[object], at: int | None) -> Values:
    """Where a page stands in its list. An address may be older than the list, so `at` is kept within it."""
    return {"at": max(0, min(at or 0, len(work) - 1)), "count": len(work)}


def _queue(desk: Desk, at: int | None, options: Options) -> Values:
    queue = desk.overview.queue
    values = _position(queue, at)
    if not queue:
        return values
    item = queue[values["at"]]
    values |= {"item": item, "student_at": next(iter(item.who), None), "changes": {}, "old_report": ""}
    say = words_of(desk)
    values["confirmations"] = [
        {**row.answers[0].entry, "who": row.who, "reason": say(f"reason.{row.answers[0].name}")}
        for row in item.rows
    ]
    if item.outdated:
        values["total_if_kept"] = _total_after(desk, ACTIONS["keep"](desk, {"at": values["at"]}), item.who[0])
        finished, before, now = desk.finished, item.outdated[0].before, item.outdated[0].now
        old_files = finished.files_at(before.files_digest)
        # Changed code is no evidence about a report or a time, and would push the two reports out of sight.
        key = finished.submissions[item.who[0]].key
        is_about_code = desk.marked.works[key].side_of(item.outdated[0].decision) not in ("report", "time")
        if old_files and is_about_code:
            values["changes"] = changed_lines(old_files, finished.files_at(now.files_digest))
        if before.report_digest != now.report_digest and finished.report_at(before.report_digest):
            values["old_report"] = before.report_digest
    return values


def _total_after(desk: Desk, edits: list[Edit], student: int) -> float | None:
    try:
        return desk.marks_after(edits)[student].total
    except InputError:  # The page is still shown. The TA is told the cause if they choose this answer.
        return None


def _unexplained(desk: Desk, at: int | None, options: Options) -> Values:
    sets = desk.overview.unexplained
    values = _position(sets, next_open(sets) if at is None else at)
    if not sets:
        return values
    answers, marks = sets[values["at"]], desk.marked.marks
    # The members of a group share their code, so it is listed once.
    listings = {
        number: task_listing(desk.finished.files_of(marks[number].submission.key), task, marks[number])
        for number, task in answers.members
        if number == desk.overview.teams[number][0]
    }
    return values | {
        "answers": answers,
        "listings": listings,
        "following": next_open(sets, values["at"]),
        "student_at": answers.members[0][0],
    }


def _mistakes(desk: Desk, at: int | None, options: Options) -> Values:
    groups = desk.overview.mistakes
    values = _position(groups, at)
    if groups:
        values["student_at"] = groups[values["at"]].members[0][0]
    return values


def _reading(papers: Sequence[Paper], at: int | None, options: Options) -> Values:
    """For a page that walks through hand-ins. The option `student` opens that student's."""
    if at is None:
        wanted = options.get("student", "")
        of_student = (number for number, paper in enumerate(papers) if wanted in map(str, paper.who))
        at = next(of_student, next_open(papers))
    values = _position(papers, at)
    values["papers"] = papers
    if papers:
        paper = papers[values["at"]]
        values |= {"paper": paper, "following": next_open(papers, values["at"]), "student_at": paper.who[0]}
    return values


def _reports(desk: Desk, at: int | None, options: Options) -> Values:
    return _reading(desk.overview.reports, at, options)


def _parts(desk: Desk, at: int | None, options: Options) -> Values:
    parts = desk.overview.parts
    part_id = options.get("part", "")
    if part_id not in parts:
        unfinished = [each for each, papers in parts.items() if next_open(papers) is not None]
        part_id = next(iter(unfinished or parts), "")
    values = _reading(parts.get(part_id, []), at, options)
    values |= {"part_id": part_id, "rubric": rubric_rows(desk.marked, part_id), "listings": {}}
    if "paper" in values:
        mark = desk.marked.marks[values["student_at"]]
        if part_id in desk.finished.course.parts_on_code or not mark.report_path:
            values["listings"] = listings_of(desk.finished.files_of(mark.submission.key), mark)
    return values


def _student(desk: Desk, at: int | None, options: Options) -> Values:
    values = _position(desk.marked.marks, at)
    if not desk.marked.marks:
        return values
    number = values["at"]
    mark = desk.marked.marks[number]
    own = {each.where for each in desk.marked.overrides.get(mark.submission.key, ()) if not each.group}
    return values | {
        "mark": mark,
        "student_at": number,
        "is_alone": "alone" in options,
        "listings": listings_of(desk.finished.files_of(mark.submission.key), mark),
        "original": _original_picture(desk),
        "rubric": rubric_rows(desk.marked, ""),
        "own_decisions": [index for index, each in enumerate(desk.overrides) if each.where in own],
    }


def _original_picture(desk: Desk) -> str | None:
    """The picture that the students' codecs were given, as a base64 PNG."""
    for name in desk.finished.course.code.tracks:
        with suppress(InputError):  # An instructor's track may have been moved since the class was graded.
            if draw := track_named(name).preview_original:
                return draw()
    return None


def _class(desk: Desk, at: int | None, options: Options) -> Values:
    language = desk.finished.course.code.language
    return class_values(desk.marked.marks, desk.finished.pairs, desk.marked.overrides, language)


def _pair(desk: Desk, at: int | None, options: Options) -> Values:
    pairs = desk.finished.pairs
    values = _class(desk, at, options) | _position(pairs, at)
    if pairs:
        pair = pairs[values["at"]]
        who = students_in(pair, desk.finished, desk.overview.teams)
        values |= {"pair": pair, "who": who, "answers": pair_answers(pair), "student_at": who[0]}
    return values


def _decisions(desk: Desk, at: int | None, options: Options) -> Values:
    def time_of(index: int) -> float:
        made_at = desk.overrides[index].at
        return made_at.timestamp() if made_at else 0

    outdated = {each.decision.where for mark in desk.marked.marks for each in mark.outdated}
    newest_first = sorted(range(len(desk.overrides)), key=time_of, reverse=True)
    return {"order": newest_first, "outdated": outdated}


def _finish(desk: Desk, at: int | None, options: Options) -> Values:
    finished, marked = desk.finished, desk.marked
    returned = feedback_upload(marked.marks, finished.course, with_files=False, shared=marked.shared)
    moves = moves_since_return(finished, marked)
    affected = {move.key for move in moves or ()}.intersection(returned.sent)
    return {"returned": returned, "moves": moves, "affected": len(affected)}


_VALUES_OF_PAGE = {
    "queue": _queue,
    "unexplained": _unexplained,
    "mistakes": _mistakes,
    "reports": _reports,
    "parts": _parts,
    "student": _student,
    "pair": _pair,
    "class": _class,
    "decisions": _decisions,
    "finish": _finish,
}
PAGES = tuple(_VALUES_OF_PAGE)


def page(desk: Desk, name: str, at: int | None, options: Options | None = None) -> str:
    """The HTML of one page. `at` is a position in the page's list; None opens the first open one."""
    marks, overview = desk.marked.marks, desk.overview
    values = {
        "page": name,
        "desk": desk,
        "overview": overview,
        "course": desk.finished.course,
        "describe": Describer(desk, words_of(desk)),
        "marks": marks,
        "mark_of": {mark.submission.key: mark for mark in marks},
        "student_link": lambda mark: f"student?at={overview.numbers[mark.submission.key]}",
        "pair_link": "pair?at={}".format,
        "is_given": is_given,
        # The student that the page is about, whom the key `s` opens.
        "student_at": None,
    }
    mask = MASK.set(mask_of(desk))
    try:
        values |= _VALUES_OF_PAGE[name](desk, at, options or {})
        return plain_page(desk, f"{name}.html", values | {"own_address": _address_of(name, values)})
    finally:
        MASK.reset(mask)


def _address_of(name: str, values: Values) -> Markup:
    """An address that shows the same entry again, even after that entry is done."""
    query = {"part": values.get("part_id"), "at": values.get("at"), "alone": values.get("is_alone") or None}
    # As markup it is not masked, which would change it.
    return escape(f"{name}?{urlencode({key: value for key, value in query.items() if value is not None})}")


def plain_page(desk: Desk, template: str, values: dict[str, Any]) -> str:
    """Render a template with only the desk's style, script and words."""
    say = words_of(desk)
    common = {"title": desk.finished.course.title, "language": say.language, "say": say}
    return rendered(
        page_template(template, _STYLES, _SCRIPTS, _HERE / "templates", _ALLOWED), common | values
    )
