"""Reads the two sides of a gradebook import: the LMS's export, and grades.csv."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import accumulate
from pathlib import Path

from ..course.errors import InputError
from ..intake.roster import (
    ID_KINDS,
    NO_STUDENT,
    account_in,
    clean_cell,
    column_roles,
    full_name,
    number_and_name,
    squeezed,
    student_number,
    without_decimals,
)
from ..intake.tables import read_sheets
from ..lms import LMSS, parse_upload
from .gradebook_files import Place
from .grades_csv import GRADES_VERSION

_DECORATION = re.compile("|".join(lms.decoration for lms in LMSS.values() if lms.decoration))
_POINTS_HEADINGS = [heading for lms in LMSS.values() for heading in lms.points_headings]
_NAMING = {"student_id", "alias", "name", "given_name"}


@dataclass(frozen=True)
class Person:
    """The ways in which one side names a student, in lower case."""

    shown: str
    number: str
    accounts: frozenset[str]
    name: str
    # Those of `accounts` that a site may have made from the student number, without any @domain.
    logins: frozenset[str] = frozenset()
    # Of a mark: the LMS that its download came from. Of a row: the kind of each numeric account.
    lms: str = ""
    id_kinds: tuple[tuple[str, str], ...] = ()
    # Of a mark: the name that the LMS's download has for the sender.
    lms_name: str = ""


@dataclass(frozen=True)
class Row:
    """One student's row in the LMS's export, with the cell that their mark goes into."""

    person: Person
    place: Place
    present: str  # What the cell holds now.
    out_of: float | None


@dataclass(frozen=True)
class Grade:
    """One row of grades.csv."""

    person: Person
    status: str
    total: float | None
    out_of: float | None
    decided: bool  # A TA has set the mark.
    flags: str = ""


def number_in(cell: str) -> float | None:
    """The number that `cell` holds, with a decimal point or comma. None for anything else."""
    is_number = re.fullmatch(r"[0-9]+([.,][0-9]+)?([eE][-+]?[0-9]{1,2})?", cell)
    return float(cell.replace(",", ".")) if is_number else None


def read_grades(path: Path) -> list[Grade]:
    """Reads grades.csv, also after Excel has saved it again. Raises InputError if it cannot be used."""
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
            entry = cells.get("submission", "").rpartition("/")[2]
            if upload := parse_upload(entry, True):
                person = replace(person, lms=upload.lms, lms_name=upload.name)
            decided, flags = bool(cells.get("set_by")), cells.get("flags", "")
            grades.append(Grade(person, cells["status"], total, out_of, decided, flags))
    return grades


def read_export(path: Path, title: str) -> list[Row]:
    """The students of every sheet that has the column called `title`."""
    rows: list[Row] = []
    headers = []
    for sheet, cells in enumerate(map(_cleaned, read_sheets(path))):
        start = max(range(min(len(cells), 50)), key=lambda i: len(column_roles(cells[i])), default=None)
        if start is None or not column_roles(cells[start]).keys() & _NAMING:
            continue
        titles, below = _titles(cells, start)
        headers += [" ".join(parts) for parts in titles]
        if (column := _column(path, cells[start], titles, title)) is not None:
            rows += _rows(path, cells, (sheet, start, column), below)
    if not headers:
        raise InputError(f"{path} has no column that names students, such as 학번, SIS User ID or Username.")
    if not rows:
        listed = ", ".join(f'"{header}"' for header in dict.fromkeys(headers) if header)
        raise InputError(f'{path} has no column "{title}" with students under it. Its columns are {listed}.')
    return rows


def _cleaned(sheet: list[list[str]]) -> list[list[str]]:
    width = max(map(len, sheet), default=0)
    return [[clean_cell(cell) for cell in row] + [""] * (width - len(row)) for row in sheet]


def _titles(cells: list[list[str]], start: int) -> tuple[list[list[str]], int]:
    """Each column's headings from the top down, and the first row under them. Headings may take two rows."""
    header = cells[start]
    naming = {
        column for role, columns in column_roles(header).items() if role in _NAMING for column in columns
    }

    def has_headings(index: int) -> bool:
        row = cells[index] if 0 <= index < len(cells) else []
        is_nobody = bool(row) and all(row[column] in ("", header[column]) for column in naming)
        # Canvas has a row of posting policies there, under headings that are whole.
        return (
            is_nobody and any(row) and (index < start or "" in header[1:] or len(set(header)) < len(header))
        )

    if has_headings(start + 1):
        upper, lower, below = header, cells[start + 1], start + 2
    else:
        upper, lower, below = (
            cells[start - 1] if has_headings(start - 1) else [""] * len(header),
            header,
            start + 1,
        )
    # A merged heading stands in the first of its columns.
    spread = accumulate(
        zip(upper, lower, strict=True), lambda left, own: (own[0] or (left[0] if own[1] else ""), own[1])
    )
    return [list(dict.fromkeys(filter(None, pair))) for pair in spread], below


def _column(path: Path, header: list[str], titles: list[list[str]], title: str) -> int | None:
    wanted = clean_cell(title).casefold()
    folded = [[part.casefold() for part in parts] for parts in titles]
    spellings: tuple[Callable[[list[str]], list[str]], ...] = (
        lambda parts: [" ".join(parts)],
        lambda parts: parts,
        lambda parts: [_DECORATION.sub("", part) for part in parts],
    )
    matches = (
        [i for i, parts in enumerate(folded) if parts and wanted in spell(parts)] for spell in spellings
    )
    found = next(filter(None, matches), [])
    if len(found) > 1:
        names = ", ".join(f'"{" ".join(titles[i])}"' for i in found)
        raise InputError(
            f'{path} has several columns "{title}": {names}. Give one heading that no other has.'
        )
    if found and any(found[0] in columns for columns in column_roles(header).values()):
        raise InputError(f'{path}: "{header[found[0]]}" describes the students. It is no column for marks.')
    return found[0] if found else None


def _rows(path: Path, cells: list[list[str]], heading: Place, below: int) -> Iterable[Row]:
    sheet, start, column = heading
    header, columns = cells[start], column_roles(cells[start])
    folded = [cell.casefold() for cell in header]
    kinds = {i: ID_KINDS[squeezed(cell)] for i, cell in enumerate(header) if squeezed(cell) in ID_KINDS}
    if "sis user id" in folded or "sis login id" in folded or folded[:2] == ["student", "id"]:
        # Canvas's own ID is no student number, even where the others are empty.
        columns["student_id"] = [i for i in columns.get("student_id", []) if folded[i] != "id"]
    patterns = (lms.points_in_heading for lms in LMSS.values() if lms.points_in_heading)
    match = next(filter(None, (re.search(pattern, header[column]) for pattern in patterns)), None)
    out_of = number_in(match[1]) if match else None
    for index, row in enumerate(cells[below:], below):
        first = {role: row[places[0]] for role, places in columns.items() if places}
        number, beside = number_and_name(first.get("student_id", ""))
        if (both := number_and_name(first.get("name", "")))[1]:
            number, first["name"] = number or both[0], both[1]
        name = full_name(first.get("name") or first.get("given_name") or beside, first.get("family_name", ""))
        if any(cell.casefold() == "points possible" for cell in row[:2]):
            out_of = number_in(row[column])
            continue
        if row == header or any(NO_STUDENT.fullmatch(text) for text in (name or row[0], number)):
            continue
        number = student_number(number, f"{path}, row {index + 1}")
        accounts = {i: account_in(row[i], header[i]).casefold() for i in columns.get("alias", []) if row[i]}
        if number or name or accounts:
            own = next((number_in(row[i]) for i, cell in enumerate(folded) if cell in _POINTS_HEADINGS), None)
            person = replace(
                _person(number, [*accounts.values()], name, next(iter(accounts.values()), "")),
                logins=frozenset(text.partition("@")[0] for i, text in accounts.items() if i not in kinds),
                id_kinds=tuple((text, kinds[i]) for i, text in accounts.items() if i in kinds),
            )
            yield Row(person, (sheet, index, column), row[column], own or out_of)


def _person(number: str, accounts: list[str], name: str, otherwise: str) -> Person:
    shown = f"{number or otherwise} {name}".strip()
    return Person(
        shown, number.casefold(), frozenset(without_decimals(a).casefold() for a in accounts), name.casefold()
    )
