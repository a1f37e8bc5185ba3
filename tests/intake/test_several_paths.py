"""Choosing an attempt with a further PATH, and PATHs that overlap."""

from datetime import datetime

import pytest

from grader.intake.finding import find_submissions
from grader.intake.roster import read_roster
from grader.intake.submission import Student
from tests.intake.builders import SOLVED, STEM, codes, contents_of, signature_of, signed, under, write, zipped

A = "202012345"
ROSTER = [Student(A, "학생가", aliases=("login",))]
EARLY, LATE = (f"hw_login_attempt_2025-06-0{day}-08-00-00_{STEM}.zip" for day in (6, 8))


def said(submission):
    return " ".join(flag.detail for flag in submission.flags)


@pytest.mark.parametrize("attempt", ["latest", "first"])
@pytest.mark.parametrize("name", [f"{A}_v2_최종.zip", f"{A}_교체.zip", f"{STEM}.zip"])
@pytest.mark.parametrize("original", [f"{STEM}.zip", f"{A}_dct.py"])
def test_the_later_path_counts_and_keeps_the_account(tmp_path, attempt, name, original):
    download = write(tmp_path / "canvas.zip", {f"a_LATE_7001_9001_{original}": b"damaged"})
    [found] = find_submissions([download, write(tmp_path / name, signed("new"))], ROSTER, attempt).submissions
    assert (signature_of(found), contents_of(found).flags, found.lms_ids[0]) == ("new", (), "7001")
    assert "later PATH" in said(found) and "lms_late" in codes(found)


@pytest.mark.parametrize(("name", "day"), [(f"{STEM}.zip", 8), (EARLY, 6)])
def test_a_choice_says_which_time_counts(tmp_path, name, day):
    download = write(tmp_path / "bb.zip", {EARLY: zipped(signed("1")), LATE: zipped(signed("2"))})
    [found] = find_submissions([download, write(tmp_path / name, signed("chosen"))], ROSTER).submissions
    assert (signature_of(found), found.submitted_at) == ("chosen", datetime(2025, 6, day, 8))
    assert "lateness goes by" in said(found) and "2025-06-08 08:00" in said(found)


def test_whole_downloads_are_ordered_by_their_times(tmp_path):
    paths = [write(tmp_path / n, {name: zipped(signed(n))}) for n, name in (("aa", LATE), ("bb", EARLY))]
    [found] = find_submissions(paths, ROSTER).submissions
    assert (signature_of(found), found.submitted_at.day) == ("aa", 8)


def test_an_attempt_inside_the_download_can_be_chosen(tmp_path):
    download = write(tmp_path / "bb", {EARLY: zipped(signed("1")), LATE: zipped(signed("2"))})
    [found] = find_submissions([download, download / EARLY], ROSTER).submissions
    assert (signature_of(found), found.submitted_at.day) == ("1", 6)


@pytest.mark.parametrize(("name", "data"), [("dct.py", b"x = 1"), ("fix.zip", zipped({"dct.py": b"x = 1"}))])
def test_a_fragment_does_not_displace_the_fuller_attempt(tmp_path, name, data):
    files = {EARLY: zipped(signed("1")), LATE.replace(f"{STEM}.zip", name): data}
    [found] = find_submissions([write(tmp_path / "bb.zip", files)], ROSTER).submissions
    assert (signature_of(found), found.submitted_at.day, codes(found)) == ("1", 6, ["several_attempts"])
    assert name in said(found)


def test_all_the_code_sent_loose_is_an_attempt(tmp_path):
    loose = {LATE.replace(f"{STEM}.zip", name.split("/")[-1]): data for name, data in signed("2").items()}
    download = write(tmp_path / "bb.zip", {EARLY: zipped(signed("1")), **loose})
    assert signature_of(find_submissions([download], ROSTER).submissions[0]) == "2"


@pytest.mark.parametrize("inner", ["bb", "bb/jpeg", "bb/main.py"])
@pytest.mark.parametrize("step", [1, -1])
def test_overlapping_paths_grade_each_once(tmp_path, inner, step):
    top = write(tmp_path / "c", under("aa", SOLVED) | under("bb", SOLVED))
    found = find_submissions([top, top / inner][::step], None).submissions
    assert [(one.key, one.flags) for one in found] == [("aa", ()), ("bb", ())]


def test_paths_of_one_name_are_labelled_apart(tmp_path):
    found = find_submissions([write(tmp_path / n / "hw", signed(n)) for n in "ab"], None).submissions
    assert {one.label: signature_of(one) for one in found} == {"a/hw": "a", "b/hw": "b"}


def test_the_advice_for_an_unknown_submitter_works(tmp_path):
    download = write(tmp_path / "canvas.zip", {"who_7001_9001_hw.zip": zipped(signed("a"))})
    unknown = find_submissions([download], ROSTER).submissions[1]
    assert 'put 7001 in their row of the roster, in a column "LMS id"' in said(unknown)
    write(tmp_path, {"roster.csv": f"student_id,LMS id\n{A},7001\n".encode()})
    [found] = find_submissions([download], read_roster(tmp_path / "roster.csv")).submissions
    assert (found.key, signature_of(found)) == (A, "a")
