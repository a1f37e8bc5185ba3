"""Reads the two sides of a gradebook import: the LMS's export, and grades.csv."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from ..course.errors import InputError
from ..intake.roster import NO_STUDENT, clean_cell, column_roles, full_name, student_number, without_decimals
from ..intake.tables import read_sheets
from .gradebook_files import Place
from .grades_csv import GRADES_VERSION

# What Canvas, Blackboard and Moodle put round an assignment's title.
_DECORATION = re.compile(
    r" \(\d+\)$| ?\[[^\[\]]*\] ?\|\d+$| ?\|\d+$|^(?:assignment|과제): | \((?:real|실제|실수)\)$"
)
_BLACKBOARD_POINTS = re.compile(r"\[[^\[\]:]*: (?:up to )?(\d+(?:[.,]\d+)?)[^\[\]]*\] ?\|\d+$")
_MOODLE_POINTS = ("maximum grade", "최고 성적", "최대 성적")
_LMS_IDS = ("id", "identifier")
_MOODLE_PARTICIPANT = re.compile(r"^[^\W\d]+ ?(?=\d+$)")


@dataclass(frozen=True)
class Person:
    """The ways in which one side names a student, in lower case."""

    shown: str
    number: str
    accounts: frozenset[str]
    name: str
    # Those of `accounts` that a site may have made from the student number, without any @domain.
    logins: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Row:
    person: Person
    place: Place
    present: str  # What the cell holds now.
    out_of: float | None


@dataclass(frozen=True)
class Grade:
    person: Person
    status: str
    total: float | None
    out_of: float | None
    decided: bool  # A TA has set the mark.


def number_in(cell: str) -> float | None:
    is_number = re.fullmatch(r"[0-9]+([.,][0-9]+)?([eE][-+]?[0-9]{1,2})?", cell)
    return float(cell.replace(",", ".")) if is_number else None


def read_grades(path: Path) -> list[Grade]:
    if not path.is_file():
        raise InputError(
            f"{path} does not exist. --grades is the folder that `jpeg-grader grade --out` wrote."
        )
    rows = _cleaned(read_sheets(path)[0])
    headers = [[cell.casefold() for cell in row] for row in rows]
    start = next(
        (i for i, row in enumerate(headers) if {"student_id", "name", "status", "total"} <= set(row)), None
    )
    if start is None:
        raise InputError(f"{path} lacks the columns student_id, name, status and total.")
    grades = []
    for line, row in enumerate(rows[start + 1 :], start + 2):
        cells, where = dict(zip(headers[start], row, strict=True)), f"{path}, row {line}"
        if (number_in(cells.get("version", "")) or 0) > GRADES_VERSION:
            raise InputError(
                f"{path} is of version {cells['version']}, from a newer jpeg-grader. Upgrade this one."
            )
        total = number_in(cells["total"])
        if cells["total"] and total is None:
            raise InputError(f"{where}: the total {cells['total']!r} is not a number of points.")
        if cells["status"]:
            number, accounts = student_number(cells["student_id"], where), cells.get("lms_ids", "").split()
            person = _person(
                number, accounts, cells["name"], cells.get("folder") or cells.get("submission", "")
            )
            out_of = number_in(cells.get("max_score", ""))
            grades.append(Grade(person, cells["status"], total, out_of, bool(cells.get("set_by"))))
    return grades


def read_export(path: Path, title: str) -> list[Row]:
    """The students of every sheet that has the column called `title`."""
    rows: list[Row] = []
    headers = []
    for sheet, cells in enumerate(map(_cleaned, read_sheets(path))):
        start = max(range(min(len(cells), 50)), key=lambda i: len(column_roles(cells[i])), default=None)
        if start is None or not column_roles(cells[start]).keys() & {
            "student_id",
            "alias",
            "name",
            "given_name",
        }:
            continue
        headers += cells[start]
        if (column := _column(path, cells[start], title)) is not None:
            rows += _rows(path, cells, (sheet, start, column))
    if not headers:
        raise InputError(f"{path} has no column that names students, such as 학번, SIS User ID or Username.")
    if not rows:
        listed = ", ".join(f'"{header}"' for header in dict.fromkeys(headers) if header)
        raise InputError(f'{path} has no column "{title}" with students under it. Its columns are {listed}.')
    return rows


def _cleaned(sheet: list[list[str]]) -> list[list[str]]:
    width = max(map(len, sheet), default=0)
    return [[clean_cell(cell) for cell in row] + [""] * (width - len(row)) for row in sheet]


def _column(path: Path, header: list[str], title: str) -> int | None:
    wanted, folded = clean_cell(title).casefold(), [cell.casefold() for cell in header]
    found = [i for i, cell in enumerate(folded) if cell and cell == wanted]
    found = found or [i for i, cell in enumerate(folded) if cell and _DECORATION.sub("", cell) == wanted]
    if len(found) > 1:
        names = ", ".join(f'"{header[i]}"' for i in found)
        raise InputError(
            f'{path} has several columns "{title}": {names}. Give one heading that no other has.'
        )
    if found and any(found[0] in columns for columns in column_roles(header).values()):
        raise InputError(f'{path}: "{header[found[0]]}" describes the students. It is no column for marks.')
    return found[0] if found else None


def _rows(path: Path, cells: list[list[str]], heading: Place) -> Iterable[Row]:
    sheet, start, column = heading
    header, columns = cells[start], column_roles(cells[start])
    folded = [cell.casefold() for cell in header]
    lms_columns = {i for i, cell in enumerate(folded) if cell in _LMS_IDS}
    if "sis user id" in folded or "sis login id" in folded or folded[:2] == ["student", "id"]:
        # Canvas's own ID is no student number, even where the others are empty.
        columns["student_id"] = [i for i in columns.get("student_id", []) if folded[i] != "id"]
    match = _BLACKBOARD_POINTS.search(header[column])
    out_of = number_in(match[1]) if match else None
    for index, row in enumerate(cells[start + 1 :], start + 1):
        first = {role: row[places[0]] for role, places in columns.items() if places}
        name = full_name(first.get("name") or first.get("given_name", ""), first.get("family_name", ""))
        if name.casefold() == "points possible":
            out_of = number_in(row[column])
        if row == header or NO_STUDENT.fullmatch(name) or NO_STUDENT.fullmatch(first.get("student_id", "")):
            continue
        number = student_number(first.get("student_id", ""), f"{path}, row {index + 1}")
        accounts = {i: row[i] for i in columns.get("alias", []) if row[i]}
        if "identifier" in folded and (i := folded.index("identifier")) in accounts:
            accounts[i] = _MOODLE_PARTICIPANT.sub("", accounts[i])
        if number or name or accounts:
            own = next((number_in(row[i]) for i, cell in enumerate(folded) if cell in _MOODLE_POINTS), None)
            person = _person(number, [*accounts.values()], name, next(iter(accounts.values()), ""))
            logins = (
                text.casefold().partition("@")[0] for i, text in accounts.items() if i not in lms_columns
            )
            yield Row(
                replace(person, logins=frozenset(logins)), (sheet, index, column), row[column], own or out_of
            )


def _person(number: str, accounts: list[str], name: str, otherwise: str) -> Person:
    shown = f"{number or otherwise} {name}".strip()
    return Person(
        shown, number.casefold(), frozenset(without_decimals(a).casefold() for a in accounts), name.casefold()
    )
