"""LMS downloads, attempts, and whose each file is."""

import os
import pickle
from datetime import datetime, timezone

import pytest

from grader.intake.finding import find_submissions
from grader.intake.submission import Student
from tests.intake.builders import (
    OTHER_STEM,
    PDF,
    SKELETON,
    SOLVED,
    STEM,
    by_key,
    code_of,
    codes,
    contents_of,
    flattened,
    signature_of,
    signed,
    under,
    write,
    zipped,
)

A, B, C = "202012345", "202054321", "202099999"
ROSTER = [Student(A, "학생가", "00", ("login_a", "a@example.edu")), Student(B, "학생나", "01", ("7002",))]


def zip_of(signature):
    return zipped(signed(signature))


@pytest.fixture(params=["download", "download.zip"])
def download(request, tmp_path):
    return lambda files, roster=None, **options: by_key(
        write(tmp_path / request.param, files), roster, **options
    )


@pytest.mark.parametrize(
    "prefix",
    [
        "studenta_7001_900001_",
        "student--a_late_7001_900001_",
        "_201911111_201922222_",
        "Student A_201911111_assignsubmission_file_/",
        "Student A_7001_assignsubmission_file/",
        "Student A_7001_assignsubmission_file_",
        "Week 12_login_a_attempt_2025-06-06-08-30-00_",
    ],
)
def test_what_the_lms_adds_is_no_part_of_the_names(download, prefix):
    found = download({f"{prefix}{STEM}.zip": zipped(SOLVED), f"{prefix}{STEM}.pdf": PDF})
    contents = contents_of(pickle.loads(pickle.dumps(found[A])))
    assert list(found) == [A]
    assert (code_of(contents), contents.flags) == (SOLVED, ())
    assert (contents.archive_name, contents.report.name) == (f"{STEM}.zip", f"{STEM}.pdf")


@pytest.mark.parametrize("name", [f"x_{A}_900001_hw", f"x_7001_{A}_hw", f"x_{A}_assignsubmission_file_hw"])
@pytest.mark.parametrize("roster", [None, ROSTER])
def test_an_lms_id_of_nine_digits_is_no_student_number(download, name, roster):
    assert download({f"{name}.zip": zipped(SOLVED)}, roster)[name].student_id == ""


@pytest.mark.parametrize("name", [f"hw_{A}_12_x", f"x_20250606_{A}_hw", f"IP_12_{A}_x", f"{A}학생가"])
def test_a_students_own_name_is_not_taken_for_canvas(download, name):
    assert download({f"{name}.zip": zipped(SOLVED)})[A].lms_ids == ()


@pytest.mark.parametrize("attempt", ["latest", "first"])
def test_all_of_a_students_files_on_canvas_are_one_attempt(tmp_path, attempt):
    files = {
        f"a_LATE_7001_999_{STEM}.zip": zip_of("11"),
        f"a_LATE_7001_1000_{STEM}-1.zip": zip_of("2"),
        "a_LATE_7001_1001_skeleton.zip": zipped(SKELETON),
        "a_LATE_7001_1002_pictures.zip": zipped({"a.png": b""}),
    }
    intake = find_submissions([write(tmp_path / "download.zip", files)], None, attempt)
    [found] = intake.submissions
    assert (signature_of(found), codes(found), found.name) == ("2", ["lms_late"], "학생가")
    assert (contents_of(found).archive_name, found.lms_ids) == (f"{STEM}-1.zip", ("7001",))
    assert ["only the latest" in notice for notice in intake.notices] == [True] * (attempt == "first")


def test_loose_python_uploads(download):
    files = {f"b_7002_{900 + n}_{name}": data for n, (name, data) in enumerate(flattened(SOLVED).items())}
    files = {name.replace("dct", "dct-1"): data for name, data in files.items()}
    files |= {"b_7002_800_dct.py": SKELETON["jpeg/dct.py"], "b_7002_990_report.pdf": PDF}
    contents = contents_of(download(files, ROSTER)[B])
    assert (code_of(contents), contents.in_their_folders, codes(contents)) == (SOLVED, False, ["not_zipped"])
    assert contents.report.name == "report.pdf"


def test_loose_files_named_by_student_number(download):
    files = {f"{number}_{name}": data for number in (A, B) for name, data in flattened(SOLVED).items()}
    assert [code_of(contents_of(found)) for found in download(files).values()] == [SOLVED, SOLVED]


@pytest.mark.parametrize(("attempt", "signature", "hour"), [("latest", "2", 11), ("first", "1", 8)])
def test_blackboard_attempts(download, attempt, signature, hour):
    first, second = (f"Week_12_login_a_attempt_2025-06-06-{h}-30-00" for h in ("08", "11"))
    files = {f"{first}_z.zip": zip_of("1"), f"{second}_a.zip": zip_of("2")}
    files |= {f"{first}.txt": b"receipt", f"{second}.txt": b"receipt"}
    found = download(files, ROSTER, attempt=attempt)[A]
    assert (signature_of(found), found.submitted_at) == (signature, datetime(2025, 6, 6, hour, 30))
    assert (codes(found), found.section) == (["several_attempts"], "00")
    assert "login_a" in found.lms_ids and "a" not in found.lms_ids


def test_blackboard_logins_with_underscores_need_no_roster(download):
    files = {f"Week_12_{login}_attempt_2025-06-06-08-30-00_hw.zip": b"" for login in ("a_x", "b_x")}
    assert [found.lms_ids for found in download(files).values()] == [("a_x",), ("b_x",)]


def test_zips_that_share_what_looks_like_a_canvas_id_are_not_one_students(download):
    assert len(download({f"ip_12_2025_{name}.zip": zipped(SOLVED) for name in ("aa", "bb")})) == 2


def test_a_report_sent_in_a_later_attempt_joins_the_code(download):
    files = {f"hw_{A}_attempt_2025-06-06-08-30-00_a.zip": zip_of("1")}
    found = download(files | {f"hw_{A}_attempt_2025-06-07-08-30-00_report.pdf": PDF})[A]
    assert (signature_of(found), contents_of(found).report.data) == ("1", PDF)
    assert (found.submitted_at.day, codes(found)) == (6, ["several_attempts"])


def test_text_instead_of_files_is_listed(download):
    found = download({"학생가_1_assignsubmission_onlinetext_/onlinetext.html": b"sorry"}, ROSTER)
    assert contents_of(found[A]).status == "no_code"


METADATA = f"""---
submission_201911111:
  :submitters:
  - :name: Student A
    :sid: '{A}'
    :email: a@example.edu
  :created_at: 2025-06-05 23:58:05.746365000 Z
  :results: !ruby/hash:ActiveSupport::HashWithIndifferentAccess
    score: 0.0
submission_2:
  :submitters:
  - :name: Student B
    :sid: {B}
  - :name: Student C
    :sid:
    :email: c@example.edu
""".encode()


def test_gradescope(download):
    files = under("submission_201911111", signed("a")) | under("submission_2", signed("b"))
    found = download(under("assignment_201933333_export", files | {"submission_metadata.yml": METADATA}))
    assert {key: (s.name, signature_of(s)) for key, s in found.items()} == {
        A: ("Student A", "a"),
        B: ("Student B", "b"),
        "submission_2": ("Student C", "b"),
    }
    assert found[A].submitted_at == datetime(2025, 6, 5, 23, 58, 5, tzinfo=timezone.utc)
    assert (contents_of(found[A]).archive_name, codes(found[A]), codes(found[B])) == (None, [], ["group"])


def test_gradescope_with_broken_metadata_still_grades(tmp_path):
    files = under("submission_1", SOLVED) | {"submission_metadata.yml": b"a: ["}
    intake = find_submissions([write(tmp_path / "export", files)], None)
    assert [found.key for found in intake.submissions] == ["submission_1"]
    assert "submission_metadata.yml cannot be read" in intake.notices[0]


def test_missing_and_unknown_students_are_listed(download):
    found = download({f"{STEM}.zip": zip_of("a"), f"{C}.zip": zip_of("c"), "hw.zip": zip_of("?")}, ROSTER)
    assert {key: codes(s) for key, s in found.items()} == {
        A: [],
        B: ["missing"],
        C: ["not_on_roster"],
        "hw": ["not_on_roster"],
    }
    assert (found[B].source, found[B].name, found[B].section) == (None, "학생나", "01")


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("학생가.zip", []),
        ("학생가_12주차과제.zip", []),
        ("학생가과제.zip", []),
        ("hw-login_a.zip", []),
        ("학생가_1_assignsubmission_file_hw.zip", []),
        ("[IP]202012346_학생가_12주차_과제.zip", ["identity"]),
        (f"학생가_7001_9001_{B}.zip", ["identity"]),
    ],
)
def test_the_roster_settles_whose_it_is(download, name, flags):
    found = download({name: zip_of("a"), "학생나.zip": zip_of("b")}, ROSTER)
    assert (list(found), signature_of(found[A]), codes(found[A])) == ([A, B], "a", flags)


def test_names_match_in_either_order_but_namesakes_do_not(download):
    roster = [Student(A, "Student Alpha"), Student(B, "학생나"), Student(C, "학생나")]
    found = download({"alphastudent_1_901_hw.zip": zip_of("a"), "학생나_2_902_hw.zip": zip_of("?")}, roster)
    assert signature_of(found[A]) == "a"
    assert (found[B].source, found[C].source) == (None, None)
    assert codes(found["학생나_2_902_hw"]) == ["identity", "not_on_roster"]


@pytest.mark.parametrize(("classmate", "flags"), [("학생나", []), ("가학생", ["identity", "not_on_roster"])])
def test_a_korean_name_with_the_given_name_first(download, classmate, flags):
    roster = [Student(A, "학생가"), Student(B, classmate)]
    found = download({"가 학생_11_assignsubmission_file/hw.zip": zip_of("a")}, roster)
    assert [(key == A, codes(s)) for key, s in found.items() if s.source] == [(not flags, flags)]


def test_student_numbers_of_another_form(download):
    roster = [Student("2020-12345"), Student("A1234567"), Student("12")]
    found = download({"hw_2020-12345.zip": b"", "a1234567_hw.zip": b"", "week12_x.zip": b""}, roster)
    assert [key for key, s in found.items() if s.source] == ["2020-12345", "A1234567", "week12_x"]


def test_a_number_typed_without_its_hyphen(download):
    found = download({"202012345_hw.zip": zip_of("a")}, [Student("2020-12345")])
    assert [(key, signature_of(s), codes(s)) for key, s in found.items()] == [("2020-12345", "a", [])]


def test_a_classmates_number_typed_by_mistake(download):
    files = {f"{STEM}.zip": zip_of("a"), f"{OTHER_STEM.replace(B, A)}.zip": zip_of("b")}
    found = download(files, ROSTER)
    assert [(signature_of(s), codes(s)) for s in found.values()] == [("a", []), ("b", ["identity"])]


@pytest.mark.parametrize(
    "names",
    [
        (f"a_1_901_{STEM}.zip", f"b_2_902_{STEM}.zip"),
        (f"{STEM}.zip", f"{OTHER_STEM.replace(B, A)}.zip"),
        (f"00/a_1_901_{STEM}.zip", f"01/b_2_902_{STEM}.zip"),
        (f"aa/{STEM}.zip", f"bb/{STEM}.zip"),
    ],
)
def test_two_people_with_one_number_are_both_graded(download, names):
    found = download(dict(zip(names, [zip_of("a"), zip_of("b")], strict=True)))
    assert sorted((signature_of(s), codes(s)) for s in found.values()) == [
        ("a", ["duplicate"]),
        ("b", ["duplicate"]),
    ]


@pytest.mark.parametrize(
    "later", [f"{STEM} (1).zip", f"{STEM}_최종.zip", f"{STEM}_v2.zip", f"late/{STEM}.zip"]
)
def test_attempts_without_an_lms_go_by_name_and_never_by_date(tmp_path, later):
    write(tmp_path / "c", {f"{STEM}.zip": zip_of("1"), later: zip_of("2"), f"{OTHER_STEM}.zip": b""})
    os.utime(tmp_path / "c" / later, (1e9, 1e9))
    latest, first = (by_key(tmp_path / "c", attempt=attempt)[A] for attempt in ("latest", "first"))
    assert (signature_of(latest), signature_of(first), latest.submitted_at) == ("2", "1", None)
    assert codes(latest) == ["several_attempts"]


def test_a_report_beside_the_zip(download):
    files = {f"{STEM}.zip": zip_of("a"), f"{A}.pdf": PDF, "bb.zip": zip_of("b"), "bb_report.hwp": b"1"}
    assert [contents_of(s).report.name for s in download(files).values()] == [f"{A}.pdf", "bb_report.hwp"]


def test_a_report_under_another_path(tmp_path):
    paths = [write(tmp_path / f"{STEM}.zip", SOLVED), write(tmp_path / "r", {f"{A}.pdf": PDF}) / f"{A}.pdf"]
    [found] = find_submissions(paths, None).submissions
    assert contents_of(found).report.data == PDF


def test_the_time_comes_from_the_roster_where_the_lms_has_none(download):
    time = datetime(2025, 6, 6, 9)
    assert download({f"{STEM}.zip": b""}, [Student(A, submitted_at=time)])[A].submitted_at == time


def test_a_zip_inside_a_gradescope_submission_is_not_the_students_zip(download):
    found = download({"submission_201911111/code.zip": zip_of("a"), "submission_metadata.yml": METADATA})
    assert (signature_of(found[A]), contents_of(found[A]).archive_name) == ("a", None)


def test_a_submission_that_the_export_lacks_is_noticed(tmp_path):
    files = under("submission_2", SOLVED) | {"submission_metadata.yml": METADATA}
    [notice] = find_submissions([write(tmp_path / "export", files)], None).notices
    assert f"lacks submission_201911111 ({A} Student A)" in notice


@pytest.mark.parametrize("prefix", ["", "학생가_7001_9001_", "hw_login_a_attempt_2025-06-06-08-30-00_"])
@pytest.mark.parametrize(
    ("name", "flags"),
    [("학생다", ["identity"]), ("학생나", ["identity"]), ("학생가", []), ("Student A", []), ("재제출", [])],
)
def test_the_right_number_with_another_name(download, prefix, name, flags):
    assert codes(download({f"{prefix}[IP]{A}_{name}_12주차_과제.zip": zip_of("a")}, ROSTER)[A]) == flags


def test_a_file_renamed_within_its_folder_is_in_its_folder(download):
    files = SOLVED | {"jpeg/dct.py": SKELETON["jpeg/dct.py"], "jpeg/dct (1).py": SOLVED["jpeg/dct.py"]}
    contents = contents_of(download({f"{STEM}.zip": zipped(files)})[A])
    assert (code_of(contents), contents.in_their_folders, codes(contents)) == (SOLVED, True, ["renamed_file"])
