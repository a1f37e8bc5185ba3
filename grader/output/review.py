"""index.html, the page on which a TA reviews the class."""

import json
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean, median
from urllib.parse import quote

from ..copying import Pair
from ..kit.catalogue import Catalogue
from ..marking.mark import Mark
from .feedback import FEEDBACK_FILE
from .review_html import write_page
from .review_statistics import commonest_mistakes, distribution, task_summaries, totals_of


def write_review(
    out: Path, title: str, marks: Sequence[Mark], pairs: Sequence[Pair], notices: Sequence[str]
) -> None:
    totals = totals_of(marks)
    waiting = [(number, mark) for number, mark in enumerate(marks) if mark.needs_a_person]
    write_page(
        out / "index.html",
        "review.html",
        ("page.css", "review.css"),
        ("review.js",),
        title=title,
        language="en",
        say=Catalogue(),
        marks=marks,
        # Those who handed in nothing come last: they are many, and there is little to look at.
        waiting=sorted(
            waiting, key=lambda entry: (entry[1].status == "missing", entry[1].status == "graded")
        ),
        number_of={mark.submission.key: number for number, mark in enumerate(marks)},
        pairs=pairs,
        pairs_of=_pairs_by_student(pairs),
        notices=notices,
        averages={"mean": fmean(totals), "median": median(totals)} if totals else {},
        bands=distribution(marks),
        tasks=task_summaries(marks),
        mistakes=commonest_mistakes(marks),
        link=_link,
        feedback_file=FEEDBACK_FILE,
        decisions=_decisions,
    )


def _pairs_by_student(pairs: Sequence[Pair]) -> dict[str, list[int]]:
    numbers: dict[str, list[int]] = {}
    for number, pair in enumerate(pairs):
        for key in _students(pair):
            numbers.setdefault(key, []).append(number)
    return numbers


def _students(pair: Pair) -> list[str]:
    return [pair.first] if pair.second_is_earlier else [pair.first, pair.second]


def _link(*parts: str) -> str:
    """Always relative, whatever a name holds."""
    return "./" + quote("/".join(parts).replace("\\", "/"), errors="replace")


def _decisions(pair: Pair) -> dict[str, str]:
    """Entries for overrides.toml. Their reasons are empty, so that none counts until the TA has typed one."""
    students = [json.dumps(key, ensure_ascii=False) for key in _students(pair)]
    decisions = {"It is a copy: give 0": f'[[copying]]\nstudents = [{", ".join(students)}]\nreason = ""\n'}
    if pair.flagged:
        entries = (f'[[checked]]\nstudent = {key}\nflag = "similar_code"\nreason = ""\n' for key in students)
        decisions["It is not: take the flag off"] = "\n".join(entries)
    return decisions
