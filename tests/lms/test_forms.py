"""Each LMS's true forms: downloads, rosters, gradebooks and the upload of feedback."""

import io
import tempfile
import zipfile
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.course.course import Course, load_course
from grader.intake.roster import read_roster
from grader.intake.submission import Student
from grader.kit.hand_in import HandInRules
from grader.output.gradebook import fill_gradebook
from grader.output.grades_csv import grades_csv
from grader.output.returning import feedback_upload
from tests.intake.builders import (
    PDF,
    SOLVED,
    STEM,
    by_key,
    codes,
    contents_of,
    signature_of,
    signed,
    write,
    zipped,
)
from tests.output.marks import mark_of

A, B = "202012345", "202054321"
TIME = datetime(2025, 6, 6, 13, 5)


def roster_from(folder, content):
    (folder / "roster").write_bytes(content.encode() if isinstance(content, str) else content)
    return read_roster(folder / "roster")


@pytest.mark.parametrize(
    ("prefix", "time"),
    [
        (f"학생가{A}_7001_900001_", None),
        (f"{A}_LATE_7001_900001_", None),
        ("anon_aB3xZ_900001_", None),
        ("LATE_anon_12345_900001_", None),
        ("Week 12_login_poging_2025-06-06-13-05-00_", TIME),
        ("7001-55 - 학생가 - Jun 6, 2025 105 PM/", TIME),
        ("7001-55 - Student A-B - Jun 6, 2025 105 PM - ", TIME),
        ("7001-55 - 학생가 - 2025년 6월 6일 오후 105/", TIME),
        ("7001-55 - 학생가 - 6 juin 2025 1305/", None),
    ],
)
def test_a_download_s_names(tmp_path, prefix, time):
    files = {f"{prefix}{STEM}.zip": zipped(SOLVED | {f"{STEM}.pdf": PDF})}
    [found] = by_key(write(tmp_path / "d.zip", files)).values()
    assert (found.student_id, found.submitted_at, contents_of(found).archive_name) == (A, time, f"{STEM}.zip")
    assert codes(found) == ["lms_late"] * ("LATE" in prefix)


def test_brightspace_holds_every_attempt(tmp_path):
    files = {
        f"7001-55 - 학생가 - Jun {day}, 2025 830 PM/{STEM}.zip": zipped(signed(day)) for day in ("9", "10")
    }
    download = write(tmp_path / "d.zip", files | {"index.html": b""})
    assert [signature_of(by_key(download, attempt=which)[A]) for which in ("first", "latest")] == ["9", "10"]


def test_blackboard_s_receipt_has_the_true_name(tmp_path):
    start = f"hw_{A}_attempt_2025-06-06-13-05-00"
    receipt = f"Files:\r\n\tOriginal filename: {STEM}.zip\r\n\tFilename: {start}_IP12.zip\r\n"
    files = {f"{start}_IP12.zip": zipped(SOLVED), f"{start}.txt": receipt.encode()}
    assert contents_of(by_key(write(tmp_path / "d.zip", files))[A]).archive_name == f"{STEM}.zip"


def test_a_name_that_ends_in_a_number_survives_canvas(tmp_path):
    [found] = by_key(write(tmp_path / "d", {f"a_1_901_{A}-12.zip": zipped(SOLVED)})).values()
    assert HandInRules("{student_id}-12").accepts_stem(contents_of(found).archive_name[:-4], A)


def test_an_end_of_document_between_gradescope_s_records(tmp_path):
    record = "submission_{}:\n  :submitters:\n  - :name: x\n    :sid: '{}'\n...\n".format
    files = {f"submission_{n}/main.py": b"" for n in (1, 2)}
    files["submission_metadata.yml"] = ("---\n" + record(1, A) + record(2, B)).encode()
    assert list(by_key(write(tmp_path / "d", files))) == [A, B]


FORMS = {
    "Moodle": "{name}_{account}_assignsubmission_file_/{own}.zip",
    "Canvas": "{name}_{account}_90{account}_{own}.zip",
    "Brightspace": "{account}-55 - {name} - Jun 6, 2025 105 PM/{own}.zip",
}
NAMES = ["학생가", "학생나", "학생다", "학생라"]


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(
    form=st.sampled_from(list(FORMS.values())),
    heading=st.sampled_from(["LMS id", "Moodle ID", "ID", "Identifier", "Canvas ID", "userid"]),
    on_roster=st.permutations(range(11, 15)),
    in_download=st.permutations(range(11, 15)),
    typed=st.lists(st.sampled_from([None, 0, 1, 2, 3]), min_size=4, max_size=4),
    groups=st.sets(st.integers(0, 3), max_size=1),
)
def test_no_mark_reaches_another_student_unflagged(form, heading, on_roster, in_download, typed, groups):
    numbers = [f"20250000{n}" for n in range(4)]
    files = {
        form.format(
            name="Team A" if n in groups and "assign" in form else NAMES[n],
            account=in_download[n],
            own="hw" if typed[n] is None else numbers[typed[n]],
        ): zipped({"main.py": f"# {numbers[n]}"})
        for n in range(4)
    }
    with tempfile.TemporaryDirectory() as name:
        rows = "".join(f"{numbers[n]},{NAMES[n]},{on_roster[n]}\n" for n in range(4))
        roster = roster_from(Path(name), f"학번,이름,{heading}\n{rows}")
        found = [each for each in by_key(write(Path(name, "d.zip"), files), roster).values() if each.source]
        assert len(found) == 4
        assert all(each.flags or signature_of(each) == each.student_id for each in found)
        if not groups:
            assert all(signature_of(each) == each.student_id for each in found)


def test_a_user_s_id_is_not_compared_with_a_participant_s(tmp_path):
    roster = roster_from(tmp_path, f"학번,이름,Moodle ID\n{A},학생가,11\n{B},학생나,12\n")
    download = write(tmp_path / "d", {"Student A_12_assignsubmission_file_/hw.zip": zipped(SOLVED)})
    assert [each.student_id for each in by_key(download, roster).values() if each.source] == [""]


def test_another_student_s_number_on_the_report_inside_is_a_flag(tmp_path):
    download = write(tmp_path / f"{STEM}.zip", SOLVED | {f"{B}_보고서.pdf": PDF})
    assert codes(by_key(download)[A]) == ["identity"]


def old_workbook(rows):
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("1")
    for top, row in enumerate(rows):
        for left, value in enumerate(row):
            sheet.write(
                top, left, value, xlwt.easyxf(num_format_str="yyyy-mm-dd h:mm" if value == TIME else "")
            )
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        old_workbook([["학번", "이름", "제출일시"], [int(A), "학생가", TIME]]),
        f"<meta charset=euc-kr><table><tr><th colspan=3>명단<tr><th>학번<th>이름<th>제출일시<tr><td>{A}<td><b>학생가</b>&nbsp;<td>2025-06-06<br>13:05</table>".encode(
            "cp949"
        ),
        f'<?xml version="1.0"?><Table><Row><Cell>학번</Cell><Cell>이름</Cell><Cell ss:Index="4">제출일시</Cell></Row><Row><Cell>{A}</Cell><Cell>학생가</Cell><Cell/><Cell>2025-06-06T13:05:00.000</Cell></Row></Table>',
        f"학번,이름,제출일,제출시간\n{A},학생가,2025-06-06,13:05\n",
        f"학번,이름,날짜,시간\n{A},학생가,2025-06-06 00:00:00,오후 1:05\n",
        f"타임스탬프,학번,이름\n2025. 6. 6 오후 1:05:00,{A},학생가\n",
        f"이름(학번),제출일시\n학생가({A}),25년 6월 6일 오후 1시 5분\n",
        f"이름,제출일시\n학생가 ({A}),202506061305\n",
        f"학번,제출일시\n{A} 학생가,2025.06.06(금) 13:05\n",
        f'식별자,전체 이름,id 번호,마지막 수정됨(제출),마지막 수정됨(성적)\n참가자12,학생가,{A},"금요일, 6 6월 2025, 1:05 오후",-\n',
        f"OrgDefinedId,Last Name,First Name,submitted\n#{A},학,생가,2025-06-06 13:05\n",
    ],
    ids=range(11),
)
def test_rosters_as_people_save_them(tmp_path, content):
    [student] = roster_from(tmp_path, content)
    assert replace(student, aliases=()) == Student(A, "학생가", submitted_at=TIME)


@pytest.mark.parametrize(
    "due", ["2025-06-06 13:05", "2025-06-06T13:05  # noon", "2025.6.6 오후 1:05", '"2025년 6월 6일 13시 5분"']
)
def test_a_deadline_as_people_type_it(tmp_path, due):
    (tmp_path / "c.toml").write_text(f'[deadlines]\ntime_zone = "Asia/Seoul"\ndue = {due}', encoding="utf-8")
    assert load_course(tmp_path / "c.toml").deadlines.due.replace(tzinfo=None) == TIME


def marked(number, name, **submission):
    mark = mark_of(number, name, total=90)
    return replace(mark, submission=replace(mark.submission, student_id=number, **submission))


def filled(folder, export, column, marks=None, **options):
    (folder / "export").write_bytes(export.encode() if isinstance(export, str) else export)
    (folder / "grades.csv").write_bytes(grades_csv(marks or [marked(A, "학생가"), marked(B, "학생나")], []))
    return fill_gradebook(folder / "export", folder / "grades.csv", column, **options)


@pytest.mark.parametrize(
    ("export", "column"),
    [
        (f"학번,과제,\n,11주차,12주차\n{A},7,{{}}\n{B},7,면제\n", "12주차"),
        (f",과제,\n학번,11주차,12주차\n{A},7,{{}}\n{B},7,휴학\n", "과제 12주차"),
        (
            f"OrgDefinedId,HW Points Grade <Numeric MaxPoints:100>,End-of-Line Indicator\n#{A},{{}},#\n#{B},sick,#\n",
            "HW",
        ),
        (f"이름,id 번호,과제: JPEG (실점수)\n학생가,{A},{{}}\n학생나,{B},재시험\n", "JPEG"),
    ],
)
@pytest.mark.parametrize("placeholder", ["", "-"])
def test_a_gradebook_s_words_are_left_and_listed(tmp_path, export, column, placeholder):
    result = filled(tmp_path, export.format(placeholder), column)
    assert result.data.decode() == export.format(90)
    assert B in result.notes["Words in the cell; left as they were"][0]


def test_a_heading_over_two_columns_names_neither(tmp_path):
    with pytest.raises(Exception, match=r"several columns .*과제 11주차.*과제 12주차"):
        filled(tmp_path, f"학번,과제,\n,11주차,12주차\n{A},7,\n", "과제")


def test_an_old_workbook_is_filled_as_a_new_one(tmp_path):
    result = filled(tmp_path, old_workbook([["학번", "이름", "HW"], [A, "=1+1", ""]]), "HW")
    sheet = openpyxl.load_workbook(io.BytesIO(result.data)).active
    assert (list(sheet.values)[1], sheet["B2"].data_type) == ((A, "=1+1", 90), "s")


def new_workbook(rows):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize("workbook", [old_workbook, new_workbook])
@pytest.mark.parametrize(("suffix", "delimiter"), [(".CSV", ","), (".tsv", "\t")])
def test_a_workbook_becomes_text_for_an_lms_that_imports_only_text(tmp_path, workbook, suffix, delimiter):
    export = workbook([["학번", "이름", "HW", "Quiz", "Note"], [int(A), "학생가", "-", "-", "@SUM(1)"]])
    wanted = f"학번,이름,HW,Quiz,Note\r\n{A},학생가,90,-,'@SUM(1)\r\n".replace(",", delimiter)
    assert filled(tmp_path, export, "HW", suffix=suffix).data.decode("utf-8-sig") == wanted


@pytest.mark.parametrize("maximum", ["Maximum grade", "Other"])
def test_a_total_above_the_maximum_is_written_with_a_warning(tmp_path, maximum):
    full = marked(A, "학생가").max_score
    marks = [replace(marked(A, "학생가"), total=full + 5), replace(marked(B, "학생나"), total=full)]
    result = filled(tmp_path, f"ID number,Grade,{maximum}\n{A},,{full}\n{B},,{full}\n", "Grade", marks)
    [warning] = result.notes["Warning"]
    assert result.filled == 2 and A in warning and "above the maximum" in warning


@pytest.mark.parametrize(
    ("name", "is_filled"), [("Ash, Ann B.", True), ("A** Ash", True), ("학생가", True), ("Bo Ash", False)]
)
def test_a_number_whose_name_disagrees_is_not_filled(tmp_path, name, is_filled):
    result = filled(tmp_path, f'student_id,name,HW\n{A},"{name}",\n', "HW", [marked(A, "Ann Ash")])
    assert (result.filled, "Not certain; left as they were" in result.notes) == (is_filled, not is_filled)


@pytest.mark.parametrize(("name", "count"), [("Red Pandas", 0), ("Participant", 1), ("학생가", 1)])
@pytest.mark.parametrize("number", ["", B])
def test_a_group_s_mark_does_not_go_to_the_participant_with_its_id(tmp_path, number, name, count):
    mark = marked(number, name, lms_ids=("7",), label=f"{name}_7_assignsubmission_file")
    assert (
        filled(tmp_path, "Identifier,Full name,Grade\nParticipant 7,학생가,\n", "Grade", [mark]).filled
        == count
    )


def test_a_participant_s_mark_does_not_go_to_the_user_with_that_id(tmp_path):
    mark = marked("", "Student A", lms_ids=("12",), label="Student A_12_assignsubmission_file_")
    assert filled(
        tmp_path, "이름,ID,HW\n학생나,12,\nStudent A,11,\n".replace("ID", "userid"), "HW", [mark]
    ).data.endswith(b"12,\nStudent A,11,90\n")


@pytest.mark.parametrize(
    ("entry", "answer"),
    [
        ("{name}_{n}_90{n}_hw.zip", "{name}_{n}_90{n}_hw.zip"),
        ("{name}_x_{n}_assignsubmission_file", "{name} x_{n}_assignsubmission_file_/feedback.html"),
        ("{n}-55 - {name} - Jun 6, 2025 105 PM", "{n}-55 - {name}/feedback.html"),
        ("hw_u{n}_attempt_2025-06-06-13-05-00_hw.zip", "{number}_{name}.html"),
    ],
)
def test_each_student_gets_their_own_feedback_in_the_lms_s_form(entry, answer):
    people = [{"n": 11, "number": A, "name": "학생가"}, {"n": 12, "number": B, "name": "학생나"}]
    marks = [marked(each["number"], each["name"], lms_entry=entry.format(**each)) for each in people]
    upload = zipfile.ZipFile(io.BytesIO(feedback_upload(marks, Course()).data))
    assert upload.namelist() == [answer.format(**each) for each in people]
    for name, own, other in zip(upload.namelist(), people, people[::-1], strict=True):
        page = upload.read(name)
        page = zipfile.ZipFile(io.BytesIO(page)).read("feedback.html") if name.endswith(".zip") else page
        assert own["number"].encode() in page and other["number"].encode() not in page


def test_no_feedback_goes_to_a_group_s_id_or_past_a_doubt(tmp_path):
    files = {
        f"Team A_12_assignsubmission_file_/{A}.zip": b"",
        f"학생나_13_assignsubmission_file_/{A}_x.zip": b"",
    }
    found = by_key(write(tmp_path / "d", files), [Student(A, "학생가"), Student(B, "학생나")])
    marks = [
        replace(mark_of(key, "", total=1), submission=each, flags=each.flags) for key, each in found.items()
    ]
    result = feedback_upload(marks, Course())
    assert (result.count, sum(map(len, result.notes.values()))) == (0, 2)
