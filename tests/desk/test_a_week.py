"""A week at the desk, by keyboard: the work, the points and the markers change, and the marks stay right."""

import csv
import re
import shutil
import zipfile

import pytest

from grader.cli import main
from tests.desk.serving import Keyboard, desk_at
from tests.desk.small_class import LETTERS


def pages_in(upload):
    """The text of each feedback page in an upload for Moodle, by the student's letter."""
    with zipfile.ZipFile(upload) as archive:
        pages = {name[len("Student ")]: archive.read(name).decode() for name in archive.namelist()}
    return {letter: " ".join(re.sub(r"<[^>]*>", " ", page).split()) for letter, page in pages.items()}


def changes_on(tab):
    """The last page's table: each student's total as it was returned, and as it is now."""
    rows = [row.locator("td").all_inner_texts() for row in tab.locator("#moves tbody tr").all()]
    return {student[-1]: (before, now) for student, before, now, _ in rows}


def totals(*values):
    return dict(zip(LETTERS, map(str, values), strict=True))


def first_review(tab, keys, course):
    # One item holds D's lateness and E's missing hand-in. The lateness is waived, and the rest confirmed.
    assert tab.locator(".side li").count() == 1 and tab.locator(".row").count() == 2
    keys.press("2", "1")
    assert "Nothing is waiting" in tab.inner_text("main")

    # B and C gave the same unexplained answers. One key gives both of them half the points.
    keys.press("Enter")
    assert tab.locator(".listing").count() == 2 and "expected" in tab.inner_text(".task")
    keys.press("5", "Enter")

    # D's report is flagged, so it comes first. The search was right, and so it is for the others.
    assert "Student D" in tab.inner_text("#content")
    keys.press(*["Enter"] * 5, "Enter")

    # The analysis: A and B lack a figure, and the others get full marks.
    keys.fill("c", "No figure", "2")
    keys.press("Enter", "1", "Enter", "Enter", "Enter", "Enter")
    assert "marked for everyone" in tab.inner_text("#content")

    keys.press("m")
    keys.press("s")
    keys.fill("t", "Forward", "9")
    assert course.column() == totals(105, 105, 107, 108, 0, 110)
    assert set(course.column("flags").values()) == {""}
    keys.press("f")
    assert sorted(pages_in(keys.download("1"))) == list("ABCDF")


def late_hand_in(tab, keys, course):
    course.hand_in("E")
    course.write_roster(E="2025-06-07 20:00")
    course.grade()
    keys.press("q")
    before, now = tab.locator(".compared p").all_inner_texts()
    assert "nothing handed in" in before and "100/100" in now
    # The confirmed 0 is dropped, the late deduction confirmed, the report read and the analysis marked.
    keys.press("2", "1", "r", "Enter", "p", "Enter")
    assert course.column()["E"] == "100"


def resubmission(tab, keys, course):
    course.hand_in("A")
    course.grade()
    assert course.column("dct.forward")["A"] == "12" and course.column("flags")["A"] == "decision_outdated"
    keys.press("q")
    assert "Score: Forward DCT 9" in tab.inner_text(".comment")
    assert "(2 * n)" in tab.inner_text(".diff ins")
    assert [text.split()[-1] for text in tab.locator(".choices button").all_inner_texts()] == ["105", "108"]
    keys.press("1")
    assert course.column()["A"] == "105"
    keys.press("u")
    assert "Forward DCT 9" in tab.inner_text("#status")
    # A's report is the same as before, so nothing about it is asked again.
    keys.press("2", "f")
    assert "Still open" not in tab.inner_text("main")
    assert changes_on(tab) == {"A": ("105", "108"), "E": ("", "100")}
    assert sorted(pages_in(keys.download("3"))) == ["A", "E"]


def changed_points(tab, keys, course):
    with course.course.open("a", encoding="utf-8") as file:
        file.write('\n[points]\n"blocks.split" = 10\n"blocks.join" = 2\n')
    course.grade()
    # B and C keep half of the task. Every page names the new points, so everyone is affected.
    assert course.column() == totals(108, 103, 105, 108, 100, 110)
    keys.press("f")
    assert "Still open" not in tab.inner_text("main")
    assert len(pages_in(keys.download("3"))) == 6
    assert "Nothing has changed" in tab.inner_text("main")


def second_ta(tab, keys, course, folder):
    theirs = course.copied(folder)
    other_tab = tab.context.new_page()
    with desk_at(theirs.out, "--as", "Second TA") as address:
        other_tab.goto(f"{address}student?at=2")
        other_keys = Keyboard(other_tab)
        other_keys.fill("t", "Splitting", "8")
        other_keys.press("j")
        other_keys.fill("c", "Neat code", "", "1")
    other_tab.close()
    assert main(["merge", str(course.out), str(theirs.out / "overrides.toml")]) == 0
    shutil.rmtree(theirs.folder)

    keys.press("q")
    ours, theirs = tab.locator(".compared .comment").all_inner_texts()
    assert "First TA" in ours and "Second TA" in theirs and tab.locator(".side li").count() == 1
    keys.press("2")
    assert course.column() == totals(108, 103, 108, 109, 100, 110)


def second_return(tab, keys, course):
    # A missing figure now costs 3 points, for both who have that item.
    keys.press("p", "Shift+Digit1", "Tab")
    keys.type("3")
    keys.press("Enter", "f")
    assert changes_on(tab) == {
        "A": ("108", "107"),
        "B": ("103", "102"),
        "C": ("105", "108"),
        "D": ("108", "109"),
    }
    pages = pages_in(keys.download("3"))
    assert sorted(pages) == list("ABCD")
    assert all(f"Total {course.column()[letter]} / 110" in page for letter, page in pages.items())
    assert "-3 No figure" in pages["A"] and "+1 Neat code" in pages["D"]


def filled_gradebook(tab, keys, course):
    with tab.expect_file_chooser() as chooser:
        keys.press("2")
    chooser.value.set_files(course.folder / "roster.csv")
    keys.type("JPEG")
    with open(keys.download("Enter"), encoding="utf-8") as file:
        return {row["name"][-1]: row["JPEG"] for row in csv.DictReader(file)}


# It grades a class four times and drives a browser, which takes many minutes on a busy machine.
@pytest.mark.timeout(1800)
def test_a_week(tab, small_class, tmp_path):
    keys = Keyboard(tab)
    with desk_at(small_class.out, "--as", "First TA") as address:
        tab.goto(address)
        first_review(tab, keys, small_class)
        late_hand_in(tab, keys, small_class)
        resubmission(tab, keys, small_class)
        changed_points(tab, keys, small_class)
        second_ta(tab, keys, small_class, tmp_path / "another laptop")
        second_return(tab, keys, small_class)
        gradebook = filled_gradebook(tab, keys, small_class)
    assert gradebook == small_class.column() == totals(107, 102, 108, 109, 100, 110)
    assert set(small_class.column("flags").values()) == {""}
