"""index.html: the staff's overview of a class. It needs no server, and changes nothing."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import fmean, median
from typing import Any
from urllib.parse import quote

from ..copying import Pair
from ..course.overrides import Override
from ..kit.catalogue import Messages
from ..marking.mark import Mark
from ..marking.settling import pair_state, students_of
from .feedback import FEEDBACK_FILE
from .review_html import write_page
from .review_statistics import commonest_mistakes, distribution, task_summaries, totals_of
from .staff_words import StaffWords


def write_review(
    out: Path,
    title: str,
    marks: Sequence[Mark],
    pairs: Sequence[Pair],
    notices: Sequence[str],
    language: str = "en",
    warnings: Sequence[str] = (),
    overrides: Mapping[str, Sequence[Override]] | None = None,
    wording: Messages | None = None,
) -> None:
    """Write index.html into `out`.

    `warnings` stand at the top, and `notices` above the flagged students. `wording` has the messages of the
    course's own tracks.
    """
    number_of = {mark.submission.key: number for number, mark in enumerate(marks)}
    waiting = [mark for mark in marks if mark.needs_a_person]
    write_page(
        out / "index.html",
        "review.html",
        ("page.css", "review.css"),
        ("class_table.js", "review.js"),
        title=title,
        language=language,
        say=StaffWords(language, wording or {}),
        marks=marks,
        mark_of={mark.submission.key: mark for mark in marks},
        # Those who handed in nothing come last: they are many, and there is little to look at.
        waiting=sorted(waiting, key=lambda mark: (mark.status == "missing", mark.status == "graded")),
        pairs_of=_pairs_by_student(pairs),
        notices=notices,
        warnings=warnings,
        link=_link,
        student_link=lambda mark: f"#student-{number_of[mark.submission.key]}",
        pair_link="#pair-{}".format,
        feedback_file=FEEDBACK_FILE,
        entries_for=_entries_for,
        **class_values(marks, pairs, overrides or {}, language),
    )


def class_values(
    marks: Sequence[Mark], pairs: Sequence[Pair], overrides: Mapping[str, Sequence[Override]], language: str
) -> dict[str, Any]:
    """The statistics that review_class.html shows, both here and on the desk."""
    totals = totals_of(marks)
    return {
        "lost_tasks": _lost_tasks,
        "pairs": pairs,
        "pair_states": [pair_state(pair, overrides) for pair in pairs],
        "averages": {"mean": fmean(totals), "median": median(totals)} if totals else {},
        "bands": distribution(marks),
        "tasks": task_summaries(marks),
        "mistakes": commonest_mistakes(marks, language),
    }


def _lost_tasks(mark: Mark) -> list[str]:
    return [task.id for task in (mark.code.tasks if mark.code else ()) if task.score < task.max_score]


def _pairs_by_student(pairs: Sequence[Pair]) -> dict[str, list[int]]:
    numbers: dict[str, list[int]] = {}
    for number, pair in enumerate(pairs):
        for key in students_of(pair):
            numbers.setdefault(key, []).append(number)
    return numbers


def _link(*parts: str) -> str:
    """A relative link, even if a name looks like an absolute path or a URL."""
    return "./" + quote("/".join(parts).replace("\\", "/"), errors="replace")


def _entries_for(pair: Pair) -> dict[str, str]:
    """Entries to paste into overrides.toml. Their reasons are empty, so the TA has to type one."""
    students = f"students = {json.dumps(students_of(pair), ensure_ascii=False)}\n"
    earlier = f"earlier = {json.dumps(pair.second, ensure_ascii=False)}\n" if pair.second_is_earlier else ""
    entries = {"staff.is_copy": f'[[copying]]\n{students}reason = ""\n'}
    if pair.flagged:
        entries["staff.is_no_copy"] = f'[[cleared]]\n{students}{earlier}reason = ""\n'
    return entries
