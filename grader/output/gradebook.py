"""Fills one column of an LMS's exported gradebook from grades.csv.

A cell is written only if it is certain whose it is. Everything else is left as it was, and listed.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ..course.errors import InputError
from ..course.points import clean, shown
from ..lms import LMSS
from .gradebook_files import Place, with_scores
from .gradebook_matching import Link, link_rows
from .gradebook_rows import Grade, Row, number_in, read_export, read_grades

# Anything else that is no number is a person's word, such as "excused".
_NO_MARK = re.compile("|".join(["[-–—]*", *(lms.placeholder for lms in LMSS.values() if lms.placeholder)]))


@dataclass(frozen=True)
class Filled:
    """The file to import, and what the TA should know about it."""

    data: bytes
    # How many cells were written, of how many students in the gradebook.
    filled: int
    students: int
    # A heading, and who or what falls under it.
    notes: dict[str, list[str]]


def fill_gradebook(
    export: Path,
    grades_file: Path,
    column: str,
    out_of: float | None = None,
    zero_ungraded: bool = False,
    suffix: str = "",
) -> Filled:
    """The gradebook `export`, with each student's total in the column headed `column`.

    `out_of` scales the totals so that full marks are that many points. With `zero_ungraded`, a missing or
    unreadable submission gets 0 even if nobody has confirmed it. `suffix` is that of the file to write: with
    ".csv", a workbook is turned into CSV. Raises InputError if either file cannot be used.
    """
    rows, grades = read_export(export, column), read_grades(grades_file)
    links = link_rows([row.person for row in rows], [grade.person for grade in grades])
    if not any(link.grade is not None or link.doubt for link in links):
        raise InputError(
            f"{export} and {grades_file} have no student in common by number, LMS id or name. "
            "Is it the gradebook of this class?"
        )
    scores: dict[Place, float] = {}
    notes: dict[str, list[str]] = defaultdict(list)
    for row, link in zip(rows, links, strict=True):
        who = row.person.shown
        if link.doubt:
            notes["Not certain; left as they were"].append(f"{who}: {link.doubt}")
            continue
        if link.grade is None:
            notes["In the gradebook but not in grades.csv; left as they were"].append(who)
            continue
        grade = grades[link.grade]
        score = _score(grade, out_of, zero_ungraded)
        if number_in(row.present) is None and not _NO_MARK.fullmatch(row.present.casefold()):
            notes["Words in the cell; left as they were"].append(f"{who}: {row.present}")
        elif grade.total is None:
            notes["Not graded; left as they were"].append(f"{who}: {grade.status}")
        elif score is None:
            notes["Not graded; left as they were (--zero-ungraded writes 0)"].append(f"{who}: {grade.status}")
        else:
            scores[row.place] = score
            for heading, entry in _remarks(row, link, grade, score, out_of or grade.out_of):
                if heading != "Warning" or entry not in notes[heading]:
                    notes[heading].append(entry)
    linked = {link.grade for link in links}
    if left := [grade.person.shown for index, grade in enumerate(grades) if index not in linked]:
        notes["In grades.csv but matched to no row of the gradebook"] = left
    return Filled(with_scores(export, scores, suffix), len(scores), len(rows), dict(notes))


def _remarks(
    row: Row, link: Link, grade: Grade, score: float, out_of: float | None
) -> Iterator[tuple[str, str]]:
    """What the TA should check about a cell that was written, as headings and entries."""
    who = row.person.shown
    if grade.flags:
        yield "Filled, but flags are still open", f"{who}: {grade.flags}"
    if link.by_name:
        yield "Matched by name alone; check them", f"{who}: {grade.person.shown}"
    if number_in(row.present) not in (None, score):
        yield "Earlier marks that were replaced", f"{who}: {row.present} -> {shown(score)}"
    if row.out_of and out_of and row.out_of != out_of:
        theirs, ours = shown(row.out_of), shown(out_of)
        yield (
            "Warning",
            f"The column is out of {theirs}, the marks out of {ours}. --out-of {theirs} scales them.",
        )
    # Where the scales differ, the warning above already covers those who are over the column's maximum.
    most = max(row.out_of or 0, out_of or 0)
    if most and score > most:
        warning = (
            f"{who} has {shown(score)}, which is above the maximum of {shown(most)}. Moodle does not import "
            "such a mark unless the site allows it. Lower the mark, or raise the maximum in the LMS."
        )
        yield "Warning", warning


def _score(grade: Grade, out_of: float | None, zero_ungraded: bool) -> float | None:
    # The 0 of a missing or unreadable submission is provisional until a person sets the mark.
    provisional = grade.status != "graded" and grade.total == 0 and not grade.decided
    if grade.total is None or (provisional and not zero_ungraded):
        return None
    if out_of is None:
        return grade.total
    if not grade.out_of:
        raise InputError(f"--out-of needs a max_score in grades.csv, and {grade.person.shown} has none.")
    return clean(grade.total * out_of / grade.out_of)
