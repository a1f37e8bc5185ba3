"""Fills one column of an LMS's exported gradebook from grades.csv."""

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from ..course.errors import InputError
from ..course.points import clean, shown
from ..lms import LMSS
from .gradebook_files import Place, with_scores
from .gradebook_matching import link_rows
from .gradebook_rows import Grade, number_in, read_export, read_grades

# Anything else that is no number is a person's word, such as "excused".
_NO_MARK = re.compile("|".join(["[-–—]*", *(lms.placeholder for lms in LMSS.values() if lms.placeholder)]))


@dataclass(frozen=True)
class Filled:
    data: bytes
    filled: int
    students: int
    # A heading, and who or what falls under it.
    notes: dict[str, list[str]]


def fill_gradebook(
    export: Path, grades_file: Path, column: str, out_of: float | None = None, zero_ungraded: bool = False
) -> Filled:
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
        if link.grade is None:
            heading = "Not certain" if link.doubt else "In the gradebook but not in grades.csv"
            notes[f"{heading}; left as they were"].append(f"{who}: {link.doubt}" if link.doubt else who)
            continue
        grade = grades[link.grade]
        score = _score(grade, out_of, zero_ungraded)
        if number_in(row.present) is None and not _NO_MARK.fullmatch(row.present.casefold()):
            notes["Words in the cell; left as they were"].append(f"{who}: {row.present}")
        elif score is None:
            hint = "" if grade.total is None else " (--zero-ungraded writes 0)"
            notes[f"Not graded; left as they were{hint}"].append(f"{who}: {grade.status}")
        else:
            scores[row.place] = score
            if grade.flags:
                notes["Filled, but flags are still open"].append(f"{who}: {grade.flags}")
            if link.by_name:
                notes["Matched by name alone; check them"].append(f"{who}: {grade.person.shown}")
            if number_in(row.present) not in (None, score):
                notes["Earlier marks that were replaced"].append(f"{who}: {row.present} -> {shown(score)}")
            ours = out_of or grade.out_of
            if row.out_of and ours and row.out_of != ours:
                theirs = shown(row.out_of)
                notes["Warning"] = [
                    f"The column is out of {theirs}, the marks out of {shown(ours)}. "
                    f"--out-of {theirs} scales them."
                ]
    linked = {link.grade for link in links}
    if left := [grade.person.shown for index, grade in enumerate(grades) if index not in linked]:
        notes["In grades.csv but matched to no row of the gradebook"] = left
    return Filled(with_scores(export, scores), len(scores), len(rows), dict(notes))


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
