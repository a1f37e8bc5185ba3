"""The class list, from a CSV or xlsx file with Korean or English headers."""

import re
from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from ..course.errors import InputError
from ..course.times import parse_time
from .names import composed
from .submission import Student
from .tables import read_sheets

# Without spaces and punctuation, in lower case. Where a sheet has several, the earlier one wins.
_HEADERS = {
    "student_id": "학번 학생번호 studentid studentnumber studentno studentnum studentidnumber sid sisuserid "
    "idnumber 학생id id번호 matriculationnumber id",
    "name": "이름 성명 학생명 학생이름 성함 한글성명 name fullname studentname student 학생",
    "given_name": "firstname givenname",
    "family_name": "성 lastname surname familyname",
    "section": "분반 분반번호 수강분반 반 section sections sectionname sectionnumber class group",
    "submitted_at": "제출시각 제출시간 제출일시 제출일 제출일자 제출날짜 최종제출일시 "
    "submittedat submitted submissiontime submissiondate submittime "
    "submittedon timesubmitted datesubmitted lastmodifiedsubmission timestamp",
    "alias": "아이디 이메일 이메일주소 메일 로그인 사용자명 계정 "
    "email emailaddress mail login loginid sisloginid "
    "username userid lmsid canvasid moodleid identifier id alias aliases 영문성명 영문이름 englishname",
}
# Full-width letters and digits, and the invisible marks that come with pasted text.
_AS_TYPED: dict[int, int | None] = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_AS_TYPED |= dict.fromkeys([0xAD, 0x200B, 0x200E, 0x200F, *range(0x202A, 0x202F), 0x2060, 0xFEFF])
_HEADER_ROWS = 50
_NO_TIME = {"", "-", "--", "n/a", "na", "none", "null", "missing", "not submitted", "미제출", "없음"}
# Rows that an LMS or a person adds, and that are no student.
NO_STUDENT = re.compile(
    r"points possible|student, test|test student|(total|sum|count|합계|총계|총원|총|계)(\W.*)?", re.IGNORECASE
)

Columns = dict[str, list[int]]


def read_roster(path: Path) -> list[Student]:
    """In the order of the file. A workbook may have a sheet for each section."""
    students: dict[str, Student] = {}
    has_header = False
    for index, sheet in enumerate(read_sheets(path)):
        rows = [[clean_cell(cell) for cell in row] for row in sheet]
        start = _header_row(rows)
        if start is None:
            continue
        has_header, columns = True, column_roles(rows[start])
        earlier = set(students)
        for number, row in enumerate(rows[start + 1 :], start + 2):
            where = f"{path}, {f'sheet {index + 1}, ' if index else ''}row {number}"
            student = _student(row, columns, where) if row != rows[start] else None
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
    text = " ".join(composed(cell).translate(_AS_TYPED).split())
    # ="00" and '00 are how people make Excel keep the zeros.
    return re.sub(r"""^="(.*)"$|^'(?=[0-9])""", lambda match: match[1] or "", text)


def _header_row(rows: list[list[str]]) -> int | None:
    found = {index: column_roles(row) for index, row in enumerate(rows[:_HEADER_ROWS])}
    with_numbers = [index for index, columns in found.items() if "student_id" in columns]
    return max(with_numbers, key=lambda index: len(found[index]), default=None)


def column_roles(header: list[str]) -> Columns:
    ranked: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for column, cell in enumerate(header):
        # "학번(Student ID)" is tried whole, then in its parts.
        spellings = [re.sub(r"[\W_]", "", part.lower()) for part in (cell, *re.split(r"[(/\[]", cell))]
        for role, names in _HEADERS.items():
            if ranks := [
                names.split().index(spelling) for spelling in spellings if spelling in names.split()
            ]:
                ranked[role].append((min(ranks), column))
    return {role: [column for _, column in sorted(columns)] for role, columns in ranked.items()}


def _student(row: list[str], columns: Columns, where: str) -> Student | None:
    def cells(role: str) -> list[str]:
        return [row[column] if column < len(row) else "" for column in columns.get(role, [])]

    def cell(role: str) -> str:
        return next(iter(cells(role)), "")

    student_id = student_number(cell("student_id"), where)
    name = full_name(cell("name") or cell("given_name"), cell("family_name"))
    is_remark = not re.search("[0-9]", student_id) or " " in student_id or not student_id[0].isalnum()
    if is_remark and (not name or any(NO_STUDENT.fullmatch(text) for text in row)):
        return None
    if not student_id:
        raise InputError(f"{where}: {name} has no student number. Fill it in, or delete the row.")
    aliases = [
        without_decimals(alias).removeprefix("Participant ").removeprefix("참여자 ")
        for alias in cells("alias")
    ]
    time = cell("submitted_at")
    if time.lower() not in _NO_TIME and parse_time(time) is None:
        raise InputError(f"{where}: {time!r} is not one certain time. Write it like 2025-06-06 08:59.")
    return Student(
        student_id,
        name,
        without_decimals(cell("section")),
        tuple(dict.fromkeys(alias for alias in aliases if alias and alias != student_id)),
        parse_time(time),
    )


def full_name(name: str, family_name: str) -> str:
    if not family_name or (family_name in name and len(name) > 2):
        return name
    return (
        family_name + name
        if re.fullmatch("[가-힣]+", family_name + name)
        else f"{name} {family_name}".strip()
    )


def student_number(text: str, where: str) -> str:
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
    return re.sub(r"^([0-9]+)[.,]0+$", r"\1", text)
