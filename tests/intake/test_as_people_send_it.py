"""Names, rosters, times and reports in forms that real classes use."""

import io
from datetime import datetime

import pytest
import xlwt
from fpdf import FPDF
from PIL import Image

from grader.course.course import load_course
from grader.course.errors import InputError
from grader.course.times import parse_deadline
from grader.intake.finding import find_submissions
from grader.intake.pdf_text import read_pdf
from grader.intake.personal_names import names_disagree
from grader.intake.roster import read_roster
from grader.intake.submission import Student
from grader.kit.hand_in import HandInRules, ReportFacts, parts_shown
from tests.intake.builders import SOLVED, STEM, by_key, codes, signature_of, signed, write, zipped

A, B = "202012345", "202054321"
TEST_LOGIN = "0123456789abcdef0123456789abcdef01234567"


def roster_from(folder, content):
    write(folder, {"roster": content.encode() if isinstance(content, str) else content})
    return read_roster(folder / "roster")


@pytest.mark.parametrize("folder", ["", "x_1_assignsubmission_file/"])
@pytest.mark.parametrize(
    ("older", "newer"),
    [("-12", "-12 (1)"), ("-12", "-12-1"), ("-12 (2)", "-12 (10)"), ("-06-12", "-06-12(1)"), ("", "[1]")],
)
def test_a_name_that_ends_in_a_number_is_older_than_its_repeat(tmp_path, folder, older, newer):
    files = {
        f"{folder}{A}{older}.zip": zipped(signed("old")),
        f"{folder}{A}{newer}.zip": zipped(signed("new")),
    }
    found = by_key(write(tmp_path / "class", files | {f"{B}.zip": zipped(SOLVED)}))
    assert signature_of(found[A]) == "new"


@pytest.mark.parametrize(
    ("first", "further", "is_flagged"),
    [
        (f"b_7_901_{B}.zip", f"{STEM}.zip", True),
        (f"{B}.zip", f"{STEM}.zip", True),
        (f"b_7_901_{B}.zip", f"mail/{STEM}.zip", True),
        (f"{B}.zip", f"지각/{STEM}.zip", True),
        (f"{B}.zip", f"section2/{STEM}.zip", False),
        (f"b_7_901_{B}.zip", f"section2/a_8_902_{STEM}.zip", False),
    ],
)
def test_a_hand_in_outside_the_download_has_an_unknown_time(tmp_path, first, further, is_flagged):
    write(tmp_path, {f"submissions/{first}": zipped(SOLVED), further: zipped(SOLVED)})
    paths = [tmp_path / "submissions", tmp_path / further.partition("/")[0]]
    late, punctual = find_submissions(paths, None).submissions
    assert (codes(late), codes(punctual)) == (["time_unknown"] if is_flagged else [], [])
    # The flag's advice: the time goes into the roster.
    roster = roster_from(tmp_path, f"student_id,submitted_at\n{A},2025-06-07 09:00\n{B},\n")
    late, punctual = find_submissions(paths, roster).submissions
    assert (codes(late), late.submitted_at, codes(punctual)) == ([], datetime(2025, 6, 7, 9), [])


@pytest.mark.parametrize(
    "content",
    [
        f"LastName,FirstName,ID,SIS User ID,SIS Login ID\n    Points Possible,,,,\nAsh,Ann,71,{A},ann\nStudent,Test,99,,{TEST_LOGIN}\n",
        f"LastName,FirstName,ID,SIS User ID\nAsh,Ann,71,{A}\nStudent,Test,99,\n",
        f"LastName,FirstName,ID,SIS Login ID\n    Points Possible,,,\nAsh,Ann,71,{A}\nStudent,Test,99,{TEST_LOGIN}\n",
        f'Student,ID,SIS User ID,SIS Login ID\nAnn Ash,71,{A},ann\n"Student, Test-",99,,{TEST_LOGIN}\n',
        f"name,canvas_user_id,user_id,login_id,sections,group_name\nAnn Ash,71,{A},ann,1,Owls\n",
        f"Identifier,Full name,Email address,Group\nParticipant 71,Ann Ash,{A}@example.edu,Owls\n",
    ],
    ids=range(6),
)
def test_an_lms_s_own_list_is_a_roster(tmp_path, content):
    [student] = roster_from(tmp_path, content)
    assert (student.student_id, student.name, "71" in student.aliases) == (A, "Ann Ash", True)


def test_an_old_workbook_keeps_the_zeros_that_it_shows(tmp_path):
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("1")
    for column, (heading, value, form) in enumerate([("학번", 12345, "0000000"), ("분반", 1, "00")], 1):
        sheet.write(2, column, heading)
        sheet.write(3, column, value, xlwt.easyxf(num_format_str=form))
    book.save(saved)
    assert roster_from(tmp_path, saved.getvalue()) == [Student("0012345", section="01")]


@pytest.mark.parametrize("masked", ["학*가", "학○가", "학O가", "학**", "학생*", "학＊가"])
@pytest.mark.parametrize("prefix", ["", "학생가_7_901_", "학생가_7_assignsubmission_file/"])
def test_a_masked_name_agrees_with_the_names_that_fit_it(tmp_path, masked, prefix):
    roster = roster_from(tmp_path, f"학번,이름\n{A},{masked}\n{B},{masked}\n")
    files = {f"{prefix}{STEM}.zip": zipped(SOLVED), f"{B}_김민수.zip": zipped(SOLVED)}
    found = by_key(write(tmp_path / "class", files), roster)
    assert (codes(found[A]), codes(found[B])) == ([], ["identity"])


def test_the_lms_s_name_finds_a_masked_one_if_no_other_fits(tmp_path):
    roster = [Student(A, "학*가"), Student(B, "학*나"), Student("202011111", "학*나")]
    files = {f"{name}_assignsubmission_file/hw.zip": zipped(SOLVED) for name in ("학생가_1", "학생나_2")}
    found = [each for each in by_key(write(tmp_path / "d", files), roster).values() if each.source]
    assert [(each.student_id, codes(each)) for each in found] == [
        (A, []),
        ("", ["identity", "not_on_roster"]),
    ]


@pytest.mark.parametrize(
    "words",
    ["정오", "자정", "noon", "오전", "pm", "밤 11시", "저녁 6시", "수업 전", "before class", "오전 13:00"],
)
def test_a_deadline_with_no_certain_minute_is_refused(tmp_path, words):
    write(tmp_path, {"c.toml": f'[deadlines]\ntime_zone = "Asia/Seoul"\ndue = 2025-06-06 {words}'.encode()})
    with pytest.raises(InputError, match="due must be a date and time"):
        load_course(tmp_path / "c.toml")


@pytest.mark.parametrize(
    "text", ["2025.6.6.", "2025년 6월 6일(금)까지", "Friday, June 6th, 2025", "2025-06-06 Friday"]
)
def test_a_date_alone_means_its_last_minute(text):
    assert parse_deadline(text) == datetime(2025, 6, 6, 23, 59)


def test_a_choice_is_read_in_any_letter_case(tmp_path):
    write(tmp_path, {"c.toml": b'language = "EN"\nattempt = "First"'})
    course = load_course(tmp_path / "c.toml")
    assert (course.code.language, course.attempt) == ("en", "first")


@pytest.mark.parametrize(
    ("pages", "identity", "reflections"),
    [
        (["picture", "text"], None, False),
        (["outlines", "text"], None, False),
        (["text", "picture"], None, None),
        (["text", "text"], False, False),
    ],
)
def test_what_may_be_on_a_page_drawn_as_a_picture_is_unchecked(pages, identity, reflections):
    document = FPDF()
    document.set_font("helvetica")
    for page in pages:
        document.add_page()
        document.write(text="My code and its difficulty. " * 10 if page == "text" else "1")
        if page == "picture":
            document.image(Image.new("RGB", (60, 80)), 0, 0, 210, 297)
        for place in range(40 if page == "outlines" else 0):
            document.ellipse(place * 4, 100, 3, 3)
    shown = parts_shown(ReportFacts("r.pdf", True, *read_pdf(bytes(document.output()))), HandInRules())
    assert (shown["identity"], shown["reflections"], shown["code"]) == (identity, reflections, True)


@pytest.mark.parametrize(
    ("first", "second", "disagree"),
    [
        ("José García", "garciajose", False),
        ("Ann B. Ash", "Ash, Ann", False),
        ("김민수", "민수김", False),
        ("김민수", "Minsu Kim", False),
        ("王伟", "왕웨이", False),
        ("남*수", "남궁민수", False),
        ("김민수", "김민지", True),
        ("Jörg Müller", "Red Pandas", True),
        ("김*수", "이민수", True),
    ],
)
def test_which_names_are_clearly_two_people_s(first, second, disagree):
    assert names_disagree(first, second) == names_disagree(second, first) == disagree
