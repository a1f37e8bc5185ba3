"""results.json, in Gradescope's format. A student may read all of it, so it holds no flag."""

import json
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any

from ..batch.atomic import write_atomically
from ..course.course import Course
from ..course.points import clean, shown, signed
from ..examine.results import TaskResult
from ..kit.catalogue import Catalogue
from ..kit.console import as_text
from ..kit.drawings.raster import drawings_as_plain_html
from ..marking.mark import Comment, Mark, PartResult
from ..marking.marker import ungraded_code, why_ungraded

RESULTS_FILE = "results.json"
RESULTS_FORMAT = "jpeg-grader results"
RESULTS_VERSION = 1


def summary_of(mark: Mark, say: Catalogue) -> str:
    """All that a student is told beside the feedback on each task."""
    lines = []
    if mark.total is not None:
        lines.append(say("marking.total", total=shown(mark.total), max_score=shown(mark.max_score)))
    if mark.code and mark.code.score != mark.total:
        score, most = shown(mark.code.score), shown(mark.code.max_score)
        lines.append(say("marking.code_score", score=score, max_score=most))
    if mark.status != "graded":
        lines += _cause_lines(mark, say)
    if mark.parts and mark.status != "grader_error":
        lines += ["", say("marking.parts")]
        lines += [f"  {line}" for part in mark.parts for line in _part_lines(part, mark, say)]
    for heading, items in (
        ("deductions", [f"-{shown(each.points)}  {each.reason}" for each in mark.deductions]),
        ("decisions", mark.decisions),
        ("comments", [_comment_text(comment) for comment in mark.comments]),
        ("remarks", mark.code.remarks if mark.code else ()),
    ):
        if items:
            lines += ["", say(f"feedback_page.{heading}"), *(f"  {item}" for item in items)]
    return as_text("\n".join(lines))


def _cause_lines(mark: Mark, say: Catalogue) -> list[str]:
    """Why the code was not graded. The detailed cause exists only in English."""
    lines = [why_ungraded(mark.status, say)]
    if mark.status not in ("grader_error", "missing") and say.language == "en":
        lines.append(mark.cause)
    return lines


def _part_lines(part: PartResult, mark: Mark, say: Catalogue) -> list[str]:
    """The heading of a part that a person marks, then the reason for its score and its rubric items."""
    lines = [part.reason] if part.reason else []
    if part.score is None:
        lines.append(
            say("marking.part_without_work" if mark.status == "missing" else "marking.part_unmarked")
        )
    for comment in part.comments:
        lines.append(_comment_text(replace(comment, place="") if comment.place == part.id else comment))
    score = "-" if part.score is None else shown(part.score)
    return [f"{part.title}  {score}/{shown(part.max_score)}", *(f"  {line}" for line in lines)]


def _comment_text(comment: Comment) -> str:
    parts = (signed(comment.points) if comment.points else "", comment.place, comment.text)
    return "  ".join(filter(None, parts)) + (f"\n      {comment.code}" if comment.code else "")


def results_of(mark: Mark, course: Course, with_drawings: bool = False) -> dict[str, Any]:
    """One student's results.json: an entry for each task, then one for each part that a person marks.

    `with_drawings` is for Gradescope's own page. There the feedback on a task with drawings is HTML.
    """
    say = Catalogue(course.code.language)
    summary = summary_of(mark, say)
    deductions = [{"rule": each.rule, "points": each.points} for each in mark.deductions]
    deductions += [{"rule": "comment", "points": -each.points} for each in mark.comments if each.points < 0]
    bonus = {"bonus": mark.bonus} if mark.bonus else {}
    results = _without_score(summary, mark.status, deductions=deductions, **bonus)
    if mark.total is None:
        return results
    # After a fault of the grader the tasks are unknown, even where a TA has set the total.
    tasks = () if mark.status == "grader_error" else (mark.code or ungraded_code(mark.status, course)).tasks
    tests = [_entry(number, task) for number, task in enumerate(tasks, 1)]
    for test, task in zip(tests, tasks, strict=True):
        if with_drawings and task.drawings:
            page = f"<pre>{escape(test['output'], quote=False)}</pre>{drawings_as_plain_html(task.drawings)}"
            test.update(output=page, output_format="html")
    for number, part in enumerate(mark.parts if tasks else (), len(tests) + 1):
        tests.append(_part_entry(number, part, "\n".join(_part_lines(part, mark, say))))
    visibility = course.visibility
    if visibility != "visible":  # Only an entry of `tests` is sure to be held back.
        tests.append({"name": say("marking.summary"), "output": summary, "output_format": "text"})
        results["output"] = say("marking.held_back")
    if visibility != "visible" and mark.status != "graded":
        # The student must see the cause now, while there is time to hand in again.
        results["output"], visibility = as_text("\n".join(_cause_lines(mark, say))), "visible"
    tests = [{**test, "visibility": course.visibility} for test in tests]
    return {"score": clean(mark.total), **results, "visibility": visibility, "tests": tests}


def unfinished_results(language: str) -> dict[str, Any]:
    """What Gradescope shows if the run is stopped before it has a result."""
    return _without_score(Catalogue(language)("marking.unfinished"), "unfinished")


def encoded(results: dict[str, Any]) -> bytes:
    """The file's bytes. They are ASCII, so they read the same whichever encoding a program assumes."""
    return json.dumps(results, indent=1, allow_nan=False).encode("ascii") + b"\n"


def write_results(folder: Path, mark: Mark, course: Course) -> None:
    """Writes results.json into a student's folder."""
    write_atomically(folder / RESULTS_FILE, encoded(results_of(mark, course)))


def holds_our_results(folder: Path) -> bool:
    """Whether `folder` is a student's folder that this grader wrote."""
    try:
        return json.loads((folder / RESULTS_FILE).read_bytes())["extra_data"]["format"] == RESULTS_FORMAT
    except (OSError, ValueError, LookupError, TypeError):
        return False


def _without_score(output: str, status: str, **extra: object) -> dict[str, Any]:
    return {
        "output": output,
        "output_format": "text",
        "stdout_visibility": "hidden",
        "extra_data": {"format": RESULTS_FORMAT, "version": RESULTS_VERSION, "status": status, **extra},
        "tests": [],
    }


def _entry(number: int, task: TaskResult) -> dict[str, Any]:
    return {
        "name": task.id,
        "number": str(number),
        "score": clean(task.score),
        "max_score": clean(task.max_score),
        "status": "passed" if task.status == "passed" else "failed",
        "output": as_text(task.feedback),
        "output_format": "text",
        "tags": [task.id],
        "extra_data": {
            "status": task.status,
            **({"mistake": task.mistake} if task.mistake else {}),
            **({"mistakes": list(task.mistakes or [task.mistake])} if task.mistake else {}),
            **({"lines": list(task.lines)} if task.lines else {}),
        },
    }


def _part_entry(number: int, part: PartResult, output: str) -> dict[str, Any]:
    return {
        "name": part.id,
        "number": str(number),
        "score": clean(part.score or 0),
        "max_score": clean(part.max_score),
        "status": "passed" if part.score == part.max_score else "failed",
        "output": as_text(output),
        "output_format": "text",
        "tags": [part.id],
        "extra_data": {"status": "unmarked" if part.score is None else "marked", "by_hand": True},
    }
