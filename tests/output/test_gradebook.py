import codecs
import csv
import io
from dataclasses import replace

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.cli import main
from grader.output.gradebook_files import _raw_rows
from grader.output.grades_csv import grades_csv
from tests.output.marks import mark_of


def graded(number, name, total, *lms_ids, **fields):
    mark = mark_of(number or name, name, total=total, **fields)
    return replace(mark, submission=replace(mark.submission, student_id=number, lms_ids=lms_ids))


CLASS = [
    graded("202500001", "학생가", 97.5, "11"),
    graded("", "Student B", 80, "12", "sb"),
    graded("202500003", "학생다", None, "13", status="grader_error"),
]
# Each is the export with {} for the first two students' cells, and the column's title.
EXPORTS = {
    "canvas": (
        "Student,ID,SIS User ID,SIS Login ID,Section,JPEG (42),JPEG 2 (43),Current Score\n"
        ",,,,,Manual Posting,,\n"
        "    Points Possible,,,,,100.00,10.00,(read only)\n"
        '"가, 학생",11,202500001,ga,00,{},7.00,70.00\n'
        '"Other, Spelling",12,,x,00,{},,\n'
        "학생다,13,202500003,da,01,,,\n"
        '"Student, Test",99,,abc,00,,,\n',
        "JPEG",
    ),
    "moodle worksheet": (
        'Identifier,"Full name","Email address",Status,Grade,"Maximum Grade","Feedback comments"\n'
        '"Participant 11",A,a@example.org,Submitted,{},100.00,"two\nlines, ""quoted"""\n'
        '"Participant 12",B,b@example.org,Submitted,{},100.00,\n',
        "grade",
    ),
    "moodle gradebook": (
        '"First name","Last name","ID number","Email address","Assignment: JPEG (Real)",Total\n'
        "x,y,,202500001@example.org,{},-\n"
        "B,Student,,b@example.org,{},-\n",
        "JPEG",
    ),
    "blackboard": (
        '"Last Name"\t"First Name"\t"Username"\t"Student ID"\t'
        '"JPEG [Total Pts: 100 Score] |123"\r\n'
        '"가"\t"학생"\t"ga"\t"202500001"\t"{}"\r\n'
        '"Y"\t"X"\t"SB"\t""\t"{}"\r\n',
        "JPEG",
    ),
    "plain": (
        "sep=;\r\n성적표;;\r\n\r\n학번;이름;분반;12주차\r\n202500001;학생가;00;{}\r\n;student b;00;{}",
        "12주차",
    ),
}


@pytest.fixture
def fill(tmp_path, capsys):
    def run(export, column="HW", marks=CLASS, *options, out="out.csv"):
        (tmp_path / "[IP] export").write_bytes(export.encode() if isinstance(export, str) else export)
        (tmp_path / "grades.csv").write_bytes(marks if isinstance(marks, bytes) else grades_csv(marks, []))
        arguments = ["--grades", str(tmp_path), "--column", column, "--out", str(tmp_path / out), *options]
        status = main(["gradebook", str(tmp_path / "[IP] export"), *arguments])
        said = capsys.readouterr()
        return ((tmp_path / out).read_bytes() if status == 0 else None), said.out + said.err

    return run


@pytest.mark.parametrize("kind", EXPORTS)
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (b"", "cp949"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
    ],
)
def test_only_the_marks_change(fill, kind, mark, encoding):
    text, column = EXPORTS[kind]
    written, _ = fill(mark + text.format("", "").encode(encoding), column)
    assert written == mark + text.format("97.5", "80").encode(encoding)


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.text('a",\r\n', max_size=12))
def test_cells_are_found_where_the_csv_module_finds_them(text):
    rows = _raw_rows(text, ",")
    assert "".join(",".join(cells) + end for cells, end in rows) == text
    widths = [max(len(row), 1) for row in csv.reader(io.StringIO(text, newline=""))]
    assert [len(cells) for cells, _ in rows][: len(widths)] == widths


def test_a_workbook_keeps_its_other_cells_and_sheets(fill):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes"])
    for title, student in (("00", [202500001, "학생가"]), ("01", [None, "Student B"])):
        sheet = book.create_sheet(title)
        sheet.append(["학번", "이름", "HW", "합"])
        sheet.append([*student, None, "=C2*2"])
    book.active = 2
    book.save(saved)
    filled = openpyxl.load_workbook(io.BytesIO(fill(saved.getvalue(), out="out.xlsx")[0]))
    assert [list(sheet.values)[-1] for sheet in filled] == [
        ("Notes",),
        (202500001, "학생가", 97.5, "=C2*2"),
        (None, "Student B", 80, "=C2*2"),
    ]


def test_decimal_commas_and_short_rows(fill):
    assert fill("학번;Quiz;HW\n202500001;7,50\n")[0].decode() == "학번;Quiz;HW\n202500001;7,50;97,5\n"
    assert fill('학번,Quiz,HW\n202500001,"7,50"\n')[0].decode().endswith(',"97,5"\n')


@pytest.mark.parametrize(
    ("header", "number", "lms_id", "total"),
    [
        ("Student_ID,NAME,Status,Total,LMS_IDs,Version", "202500001", "12", "97.5"),
        ("student_id,name,status,total,lms_ids,version", "202500001.0", "12.0", "97.50"),
        ("student_id,name,status,total,lms_ids,version", "2.02500001E+08", "12", "9.75E+01"),
    ],
)
def test_a_grades_file_that_excel_saved_again(fill, header, number, lms_id, total):
    grades = (
        f"{header}\r\n{number},학생가,graded,{total},,1.0\r\n,학생나,graded,80.0,{lms_id},1.0\r\n,,,,,\r\n"
    )
    export = "Student,ID,SIS User ID,HW\nx,11,202500001,{}\ny,12,,{}\n"
    assert fill(export.format("", ""), "HW", grades.encode("cp949"))[0].decode() == export.format(97.5, 80)


def test_a_student_number_that_excel_rounded_in_the_grades_file_is_refused(fill):
    grades = b"student_id,name,status,total\n2.025E+08,a,graded,90\n"
    written, said = fill("student_id,HW\n202500000,\n", "HW", grades)
    assert written is None
    assert "grades.csv, row 2: Excel has rounded" in said


def test_both_sides_list_who_was_not_matched(fill):
    written, said = fill("학번,이름,HW\n202500001,학생가,50\n202500003,학생다,\n202500009,학생자,33\n")
    assert written.decode() == "학번,이름,HW\n202500001,학생가,97.5\n202500003,학생다,\n202500009,학생자,33\n"
    assert "filled 1 of 3" in said
    assert "not in grades.csv; left as they were:\n  202500009 학생자" in said
    assert "no row of the gradebook:\n  Student B" in said
    assert "202500003 학생다: grader_error" in said
    assert "50 -> 97.5" in said


@pytest.mark.parametrize(
    ("rows", "marks"),
    [
        (["학생가,1,", "학생가,2,"], [graded("", "학생가", 90)]),
        (["학생가,1,"], [graded("202500001", "학생가", 90), graded("202500002", "학생가", 80)]),
        (["학생가,1,202500007"], [graded("202500001", "학생가", 90)]),
        (["x,1,202500001"], [graded("202500001", "학생가", 90, "2"), graded("202500002", "학생나", 80, "1")]),
        (["x,1,202500001"], [graded("202500001", "학생가", 90), graded("202500001", "학생나", 80)]),
        (["x,1,202500001", "y,2,"], [graded("202500001", "학생가", 90, "2")]),
    ],
)
def test_it_never_guesses_between_two_students(fill, rows, marks):
    export = "Student,ID,SIS User ID,HW\n" + "".join(f"{row},\n" for row in rows)
    written, said = fill(export, "HW", marks)
    assert written.decode() == export
    assert "Not certain" in said


def test_canvas_s_own_id_is_no_student_number(fill):
    marks = [graded("202500001", "학생가", 90), graded("202500002", "학생나", 80)]
    written, _ = fill("Student,ID,SIS User ID,HW\nx,202500001,,\ny,5,202500002,\n", "HW", marks)
    assert written.decode().endswith("x,202500001,,\ny,5,202500002,80\n")


def test_an_id_tells_namesakes_apart(fill):
    marks = [graded("", "학생가", 90, "2"), graded("", "학생가", 80, "1")]
    assert (
        fill("Student,ID,HW\n학생가,1,\n학생가,2,\n", "HW", marks)[0].decode().endswith("1,80\n학생가,2,90\n")
    )


def test_a_provisional_zero_waits_for_a_person(fill):
    marks = [
        graded("201", "a", 0, status="missing"),
        graded("202", "b", 0, status="damaged", decided=("total",)),
        graded("203", "c", 0),
        graded("204", "d", None, status="grader_error"),
        graded("205", "e", 70),
    ]
    export = "student_id,HW\n201,{}\n202,{}\n203,{}\n204,\n205,EX\n"
    assert fill(export.format("", "", ""), "HW", marks)[0].decode() == export.format("", 0, 0)
    assert fill(export.format("", "", ""), "HW", marks, "--zero-ungraded")[0].decode() == export.format(
        0, 0, 0
    )


@pytest.mark.parametrize("kind", ["canvas", "moodle worksheet", "blackboard"])
def test_a_column_with_another_maximum(fill, kind):
    text, column = EXPORTS[kind]
    text = text.replace("100", "20")
    assert "--out-of 20" in fill(text.format("", ""), column)[1]
    written, said = fill(text.format("", ""), column, CLASS, "--out-of", "20")
    assert written.decode() == text.format("19.5", "16")
    assert "Warning" not in said


@pytest.mark.parametrize(
    ("export", "column", "marks", "out", "cause"),
    [
        ("학번,HW 1\n202500001,\n", "HW", CLASS, "out.csv", 'Its columns are "학번", "HW 1"'),
        ("학번,HW (1),HW (2)\n202500001,,\n", "HW", CLASS, "out.csv", "several columns"),
        ("학번,HW\n202500001,\n", "학번", CLASS, "out.csv", "no column for marks"),
        ("a,HW\n202500001,\n", "HW", CLASS, "out.csv", "no column that names students"),
        ("", "HW", CLASS, "out.csv", "no column that names students"),
        ("학번,HW\n202400001,\n", "HW", CLASS, "out.csv", "no student in common"),
        ("학번,HW\n2.025E+08,\n", "HW", CLASS, "out.csv", "Excel has rounded"),
        ("학번,HW\n202500001,\n", "HW", CLASS, "[IP] export", "one of the inputs"),
        ("학번,HW\n202500001,\n", "HW", CLASS, "out.xlsx", "must not end in .xlsx"),
        (
            "학번,HW\n1,\n",
            "HW",
            b"student_id,name,status,total\n1,a,graded,=1+1\n",
            "out.csv",
            "not a number",
        ),
        (
            "학번,HW\n1,\n",
            "HW",
            b"student_id,name,status,total,version\n1,a,graded,1,9\n",
            "out.csv",
            "newer",
        ),
    ],
)
def test_bad_input_is_refused_with_its_cause(fill, tmp_path, export, column, marks, out, cause):
    written, said = fill(export, column, marks, out=out)
    assert written is None
    assert cause in said
    assert (tmp_path / "[IP] export").read_bytes() == export.encode()
    assert not list(tmp_path.glob("out*"))
