"""Reads the roster: the class list, as a table with Korean or English headings."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from pathlib import Path

from ..course.errors import InputError
from ..course.times import parse_time
from ..lms import LMSS
from .names import composed
from .submission import Student
from .tables import read_sheets

# Without spaces and punctuation, in lower case. Where a sheet has several, the earlier one wins.
_HEADERS = {
    "student_id": "학번 학생번호 studentid studentnumber studentno studentnum studentidnumber 학생id "
    "matriculationnumber",
    "name": "이름 성명 학생명 학생이름 성함 한글성명 name fullname studentname student 학생",
    "given_name": "firstname givenname",
    "family_name": "성 lastname surname familyname",
    "section": "분반 분반번호 수강분반 반 section sections sectionname sectionnumber class group",
    "group": "조 팀 모둠 조이름 조명 조번호 팀명 팀이름 팀번호 모둠명 team teamname teamnumber teamno "
    "projectgroup 그룹 그룹명 그룹이름 group groupname groupnumber groupno teams groups teamid groupid",
    "submitted_at": "제출시각 제출시간 제출일시 제출일 제출일자 제출날짜 최종제출일시 submittedat submitted "
    "submissiondate submittime submittedon timesubmitted datesubmitted timestamp 타임스탬프 "
    "날짜 일자 일시 시각 시간 date time",
    "alias": "아이디 이메일 이메일주소 메일 로그인 계정 email emailaddress mail login loginid",
}
# By heading, what kind of id a column holds. Ids of different kinds are never compared.
ID_KINDS = {"userid": "user", "id": "user"}
for _lms in LMSS.values():
    for _role, _names in _lms.headings.items():
        if _role in ("account", "user"):
            ID_KINDS |= dict.fromkeys(
                _names.split(), f"account of {_lms.name}" if _role == "account" else "user"
            )
        else:
            _HEADERS[_role] += f" {_names}"
_HEADERS["student_id"] += " id"
_HEADERS["alias"] += f" lmsid {' '.join(ID_KINDS)} alias aliases 영문성명 영문이름 englishname"
# These may also head something else, such as a day of attendance.
_VAGUE_TIMES = ("날짜", "일자", "일시", "시각", "시간", "date", "time")
_NAME_AND_NUMBER = re.compile(r"(?P<a>\D*?)[ (\[/_-]*(?P<id>[0-9]{6,})[ )\]/_-]*(?P<b>\D*?)[)\]]?")
# Full-width letters and digits, and the invisible marks that come with pasted text.
_AS_TYPED: dict[int, int | None] = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_AS_TYPED |= dict.fromkeys([0xAD, 0x200B, 0x200E, 0x200F, *range(0x202A, 0x202F), 0x2060, 0xFEFF])
_TEST_LOGIN = re.compile("[0-9a-f]{40}")
_LOGIN_OF_NUMBER = re.compile(r"([0-9]{6,})(?:@[\w.-]+)?")
# A header is looked for in this many rows, as a title or notes may stand above it.
_HEADER_ROWS = 50
_NO_TIME = {"", "-", "--", "n/a", "na", "none", "null", "missing", "not submitted", "미제출", "없음"}
_NO_GROUP = {"-", "--", "n/a", "none", "no group", "없음", "개인", "미정", "미배정"}
_NO_GROUP |= {name for lms in LMSS.values() for name in lms.no_group}
# Rows that an LMS or a person adds, and that are no student.
_TEST_STUDENT = "student,? test|test student|테스트 ?학생|학생,? ?테스트"
NO_STUDENT = re.compile(
    rf"points possible|{_TEST_STUDENT}|(total|sum|count|합계|총계|총원|총|계)(\W.*)?", re.IGNORECASE
)

Columns = dict[str, list[int]]


def read_roster(path: Path) -> list[Student]:
    """The students, in the order of the file. A workbook may have a sheet for each section.

    Raises InputError, naming the row, where a student number or a time cannot be trusted.
    """
    students: dict[str, Student] = {}
    has_header = False
    for index, sheet in enumerate(read_sheets(path)):
        rows = [[clean_cell(cell) for cell in row] for row in sheet]
        start = _header_row(rows)
        if start is None:
            continue
        has_header, columns = True, _columns_of(rows, start)
        earlier = set(students)
        for number, row in enumerate(rows[start + 1 :], start + 2):
            where = f"{path}, {f'sheet {index + 1}, ' if index else ''}row {number}"
            student = _student(row, columns, rows[start], where) if row != rows[start] else None
            if student and student.student_id not in earlier:
                _add(students, student, where)
    if not has_header:
        raise InputError(f"{path} has no column of student numbers. Head it 학번 or student_id.")
    if not students:
        raise InputError(f"{path} has a header but no students.")
    return list(students.values())


def _add(students: dict[str, Student], student: Student, where: str) -> None:
    first = students.setdefault(student.student_id, student)
    if replace(first, aliases=()) != replace(student, aliases=()):
        raise InputError(
            f"{where}: student number {student.student_id} is listed again with another name, section or "
            "time. Keep one of the rows."
        )


def clean_cell(cell: str) -> str:
    """The cell's text as it was meant, without invisible marks, extra spaces or Excel's quoting."""
    text = " ".join(composed(cell).translate(_AS_TYPED).split())
    # ="00" and '00 are how people make Excel keep the zeros.
    return re.sub(r"""^="(.*)"$|^'(?=[0-9])""", lambda match: match[1] or "", text)


def _header_row(rows: list[list[str]]) -> int | None:
    found = {index: column_roles(row) for index, row in enumerate(rows[:_HEADER_ROWS])}
    with_numbers = [index for index in found if "student_id" in _columns_of(rows, index)]
    return max(with_numbers, key=lambda index: len(found[index]), default=None)


def squeezed(heading: str) -> str:
    """A heading in lower case, without spaces and punctuation."""
    return re.sub(r"[\W_]", "", heading.lower())


def _columns_of(rows: list[list[str]], start: int) -> Columns:
    """Also by what stands under the headings."""
    columns = column_roles(rows[start])

    def cells(column: int) -> list[str]:
        return [row[column] for row in rows[start + 1 : start + 200] if column < len(row) and row[column]]

    for column in [] if "student_id" in columns else columns.get("name", []):
        if cells(column) and _NAME_AND_NUMBER.fullmatch(cells(column)[0]):
            columns["student_id"] = [column]
    headings = [squeezed(cell) for cell in rows[start]]
    if stand_in := _stand_in_for_numbers(headings, columns, cells):
        columns["student_id"] = stand_in
    times = columns.get("submitted_at", [])
    if all(squeezed(rows[start][column]) in _VAGUE_TIMES for column in times):
        first = next((row for row in rows[start + 1 :] if any(row[c : c + 1] != [""] for c in times)), [])
        if not _time_in([cell for column in times for cell in first[column : column + 1]]):
            columns.pop("submitted_at", None)
    return columns


def _stand_in_for_numbers(
    headings: list[str], columns: Columns, cells: Callable[[int], list[str]]
) -> list[int]:
    """In an LMS's own list that has no column of student numbers, the column that holds them all the same."""
    if any(headings[column] != "id" for column in columns.get("student_id", [])):
        return []
    # Canvas's list of groups calls the student number user_id.
    if "canvasuserid" in headings and "userid" in headings and cells(headings.index("userid")):
        return [headings.index("userid")]
    # Canvas's gradebook and Moodle's worksheet may have only a login, which many sites make from the number.
    is_lms_list = "sisloginid" in headings or any(
        ID_KINDS.get(each) == "account of Moodle" for each in headings
    )
    for column in columns.get("alias", []) if is_lms_list else ():
        logins = [cell for cell in cells(column) if not _TEST_LOGIN.fullmatch(cell)]
        if headings[column] not in ID_KINDS and logins and all(map(_LOGIN_OF_NUMBER.fullmatch, logins)):
            return [column]
    return []


def _time_in(cells: list[str]) -> datetime | None:
    """The date and the time may stand in two columns. Excel then gives the date a midnight of its own."""
    dates = [re.sub(r"[ T]0?0:00(:00)?$", "", cell) for cell in cells]
    joined = (f"{date} {clock}" for date in dates for clock in cells if clock and not parse_time(clock))
    return next(filter(None, map(parse_time, [*joined, *cells])), None)


def number_and_name(cell: str) -> tuple[str, str]:
    """Of a cell that may hold both, as "이름(202500001)" does. Brightspace puts # before a number."""
    found = _NAME_AND_NUMBER.fullmatch(cell)
    name = found and (found["a"] + found["b"]).strip(" (")
    is_both = found and name and (not name.isascii() or re.search(r"[ (\[]", cell))
    return (found["id"], name) if found and name and is_both else (cell.removeprefix("#"), "")


def account_in(cell: str, heading: str) -> str:
    """The id in a cell under `heading`. Moodle writes "Participant 12" for 12, in the site's language."""
    is_participant = ID_KINDS.get(squeezed(heading)) == "account of Moodle"
    return (
        re.sub(r"^[^\d@]+(?=\d+$)", "", cell) if is_participant else without_decimals(cell.removeprefix("#"))
    )


def column_roles(header: list[str]) -> Columns:
    """For each role, such as "student_id" or "name", the columns that have it, the best first."""
    ranked: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for column, cell in enumerate(header):
        # "학번(Student ID)" is tried whole, then in its parts.
        spellings = [squeezed(part) for part in (cell, *re.split(r"[(/\[]", cell))]
        for role, names in _HEADERS.items():
            if ranks := [
                names.split().index(spelling) for spelling in spellings if spelling in names.split()
            ]:
                ranked[role].append((min(ranks), column))
    return {role: [column for _, column in sorted(columns)] for role, columns in ranked.items()}


def _student(row: list[str], columns: Columns, header: list[str], where: str) -> Student | None:
    def cells(role: str) -> list[str]:
        return [row[column] if column < len(row) else "" for column in columns.get(role, [])]

    def cell(role: str) -> str:
        return next(iter(cells(role)), "")

    if re.fullmatch(r"#(N/A|[A-Z/0]+[!?]|#+)", cell("student_id")) and cell("name"):
        raise InputError(f"{where}: the student number is the spreadsheet's error {cell('student_id')}.")
    student_id, beside = number_and_name(cell("student_id"))
    if login := _LOGIN_OF_NUMBER.fullmatch(student_id):
        student_id = login[1]
    student_id = student_number(student_id, where)
    name = number_and_name(cell("name"))[1] or (
        beside if cell("name") == cell("student_id") else cell("name")
    )
    name = full_name(name or cell("given_name") or beside, cell("family_name"))
    is_remark = not re.search("[0-9]", student_id) or " " in student_id or not student_id[0].isalnum()
    if is_remark and (not name or any(NO_STUDENT.fullmatch(text) for text in (name, *row))):
        return None
    if _is_test_student(name, student_id, cells("alias")):
        return None
    if not student_id:
        raise InputError(f"{where}: {name} has no student number. Fill it in, or delete the row.")
    headings = [header[column] for column in columns.get("alias", [])]
    aliases = [(account_in(*pair), squeezed(pair[1])) for pair in zip(cells("alias"), headings, strict=True)]
    times = [text for text in cells("submitted_at") if text.lower() not in _NO_TIME]
    if cell("submitted_at").lower() not in _NO_TIME and _time_in(times) is None:
        raise InputError(
            f"{where}: {' '.join(times)!r} is not one certain time. Write it like 2025-06-06 08:59."
        )
    return Student(
        student_id,
        name,
        without_decimals(cell("section")),
        tuple(dict.fromkeys(alias for alias, _ in aliases if alias and alias != student_id)),
        _time_in(times),
        tuple((alias, ID_KINDS[heading]) for alias, heading in aliases if heading in ID_KINDS),
        "" if cell("group").casefold() in _NO_GROUP else without_decimals(cell("group")),
    )


def _is_test_student(name: str, student_id: str, aliases: list[str]) -> bool:
    """Canvas adds one to a class. Its name is translated, but it has no number and a login in hexadecimal."""
    if re.fullmatch(_TEST_STUDENT, name, re.IGNORECASE) and (not student_id or student_id in aliases):
        return True
    return any(_TEST_LOGIN.fullmatch(alias) and student_id in ("", alias) for alias in aliases)


def full_name(name: str, family_name: str) -> str:
    """One name from the two columns, with the family name first if it is Korean."""
    if not family_name or (family_name in name and len(name) > 2):
        return name
    return (
        family_name + name
        if re.fullmatch("[가-힣]+", family_name + name)
        else f"{name} {family_name}".strip()
    )


def student_number(text: str, where: str) -> str:
    """The student number, without what Excel may have done to it. Raises InputError if it is rounded."""
    if match := re.fullmatch(r"([0-9])[.,]([0-9]+)[eE]\+?([0-9]{1,2})", text):
        if len(match[2]) < int(match[3]):
            raise InputError(
                f"{where}: Excel has rounded the student number to {text}. "
                "Format the column as a number without decimals, and save again."
            )
        return str(int(Decimal(text.replace(",", "."))))
    if re.fullmatch(r"[0-9]{1,3}([,.' ][0-9]{3}){2,}([.,]00?)?", text):
        return re.sub("[^0-9]", "", re.sub("[.,]00?$", "", text))
    return without_decimals(text)


def without_decimals(text: str) -> str:
    """12 for 12.0, as a spreadsheet may write a whole number."""
    return re.sub(r"^([0-9]+)[.,]0+$", r"\1", text)
