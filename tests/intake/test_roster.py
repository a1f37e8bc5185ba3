"""Rosters and tables as Excel saves them."""

from datetime import datetime, timedelta, timezone

import openpyxl
import pytest
from grader.intake.times import parse_time

from grader.course.errors import InputError
from grader.intake.roster import read_roster
from grader.intake.submission import Student
from grader.intake.tables import read_csv

ROWS = [["학번", "이름", "분반"], ["202012345", "학생가", "00"], ["202054321", "학생나", "01"]]
STUDENTS = [Student("202012345", "학생가", "00"), Student("202054321", "학생나", "01")]
TIME = datetime(2025, 6, 6, 13, 5)


@pytest.fixture
def roster(tmp_path):
    def read(content):
        (tmp_path / "r.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_roster(tmp_path / "r.csv")

    return read


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp949", "utf-16", "utf-16-le"])
def test_encodings_and_delimiters(tmp_path, roster, encoding, delimiter):
    data = ("2025, 영상처리; 출석부\r\n\r\n" + "".join(delimiter.join(r) + "\r\n" for r in ROWS)).encode(
        encoding
    )
    assert roster(data) == STUDENTS
    table = read_csv(tmp_path / "r.csv")
    assert (table.text.encode(table.encoding), table.delimiter, table.newline) == (data, delimiter, "\r\n")
    assert table.rows[2:] == ROWS


@pytest.mark.parametrize(
    "text",
    [
        "Student ID,Name,Section\n202012345,학생가,00",
        "sep=;\nsection;student_id;name\n00;202012345;학생가\n;;\n",
        "번호,학 번(Student No.),성 명,분반\r1, 202012345\u00a0,학생가\u200b,00\r,합계,1명,",
        '학번,이름,분반\n202012345.0,학생가,"=""00"""',
        '학번,이름,분반\n"202,012,345",학생가,\'00',
        "학번,이름,분반\n2.02012345E+08,학생가,00\n학번,이름,분반\n202012345,학생가,00\n총 1명",
        "학번,성,이름,분반\n202012345,학,생가,00",
        "학번,이름,분반\n202012345,학생가,00\n출력일: 2025-06-06,,",
    ],
)
def test_spellings(roster, text):
    assert roster(text) == STUDENTS[:1]


def test_an_lms_gradebook_is_a_roster(roster):
    canvas = "Student,ID,SIS User ID,SIS Login ID,Section\n  Points Possible,,,,\n"
    canvas += '"A, Student",7001,202012345,login_a,00\n"Student, Test",7009,,9f3c,00\n'
    assert roster(canvas) == [Student("202012345", "A, Student", "00", ("login_a", "7001"))]
    moodle = "Identifier,First name,Surname,ID number,Email address,Last modified (submission)\n"
    moodle += 'Participant 71,Student,A,202012345,a@example.edu,"Friday, 6 June 2025, 1:05 PM"\n'
    assert roster(moodle) == [Student("202012345", "Student A", "", ("a@example.edu", "71"), TIME)]


def test_western_names_are_not_read_as_hangul(roster):
    assert roster("id,name\n1,Étudiant\n".encode("cp1252")) == [Student("1", "Étudiant")]


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    for rows in (
        [[202012345.0, "학생가", 0, TIME], [202012346, "학생다"]],
        [["202054321", "학생나", "01", "-"]],
    ):
        sheet = book.create_sheet()
        for row in [["출석부"], [*ROWS[0], "제출 시각"], *rows]:
            sheet.append(row)
        sheet["C3"].number_format = "00"
        sheet.merge_cells("C3:C4")
    book.save(tmp_path / "r.xlsx")
    assert read_roster(tmp_path / "r.xlsx") == [
        Student("202012345", "학생가", "00", submitted_at=TIME),
        Student("202012346", "학생다", "00"),
        STUDENTS[1],
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no column of student numbers"),
        ("이름\n학생가", "no column of student numbers"),
        ("학번,이름\n", "no students"),
        ("학번,이름\n2.02E+08,학생가", "row 2: Excel has rounded"),
        *(
            (f"학번,이름\n{error},학생가", "row 2: .*spreadsheet's error")
            for error in ("#DIV/0!", "#N/A", "#REF!")
        ),
        ("학번,이름\n1,학생가\n,학생나", "row 3: 학생나 has no student number"),
        ("학번,이름\n1,학생가\n1,학생나", "row 3: student number 1 is listed again"),
        ("학번,제출일시\n1,05/06/2025 10:00", "row 2: '05/06/2025 10:00' is not one certain time"),
        ('학번,이름\n1,"학생가\n2,학생나\n', "quotation mark"),
        (b"\xd0\xcf\x11\xe0", "cannot be read as a workbook"),
        (b"PK\x03\x04", "cannot be read as an .xlsx"),
        (b"<html><table>", "no column of student numbers"),
        (b"\x81\x00\xff\x90", "not text"),
    ],
)
def test_errors_name_the_cause(roster, content, cause):
    with pytest.raises(InputError, match=cause):
        roster(content)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"r\.csv cannot be read"):
        read_roster(tmp_path / "r.csv")


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("2025-06-06 13:05", TIME),
        ("2025. 6. 6. 오후 1:05:00", TIME),
        ("2025년 6월 6일 (금) 13시 5분", TIME),
        ("6/6/2025 1:05 PM", TIME),
        ("Jun 6, 2025 at 1:05pm", TIME),
        ("45814.5451388889", TIME),
        ("13.06.2025 00:05", datetime(2025, 6, 13, 0, 5)),
        ("2025/06/06 12:05 AM", datetime(2025, 6, 6, 0, 5)),
        ("2025-06-06T13:05:00+09:00", TIME.replace(tzinfo=timezone(timedelta(hours=9)))),
        ("2025-06-06 13:05:00 -0730", TIME.replace(tzinfo=timezone(-timedelta(hours=7.5)))),
        ("2025-06-06T13:05:00.5Z", TIME.replace(tzinfo=timezone.utc)),
        ("2025-06-06", None),
        ("2025-06-31 10:00", None),
        ("2025-06-06 10:00 PST", None),
    ],
)
def test_times(text, time):
    assert parse_time(text) == time
