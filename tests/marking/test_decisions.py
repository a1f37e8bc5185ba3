"""What a recorded decision settles, as each output shows it."""

import re

import pytest

from grader.copying import Pair
from grader.course.course import Course
from grader.course.overrides import Override
from grader.intake.flags import Flag
from grader.marking.examined import MISSING, Examined, grader_fault
from grader.marking.marker import make_mark, unused_checks
from grader.marking.similarity_flags import flag_similar
from grader.output.gradebook import fill_gradebook
from grader.output.grades_csv import grades_csv
from grader.output.review import write_review
from grader.output.terminal import summary
from tests.marking.records import graded, student

EMPTY = Examined("empty", "nothing in it")


def entry(kind, subject=""):
    return Override(kind, f"[[{kind}]] number 1", ("202500001",), "As agreed.", subject)


@pytest.mark.parametrize("examined", [MISSING, EMPTY])
@pytest.mark.parametrize(
    ("kind", "subject", "filled", "waits"),
    [
        ("extension", "", 0, 1),
        ("deduct", "", 0, 1),
        ("waive", "late", 0, 1),
        ("checked", "link", 0, 1),
        ("checked", "{status}", 0, 0),
        ("total", "", 1, 0),
        ("copying", "", 1, 0),
        ("task", "dct.forward", 1, 0),
    ],
)
def test_what_settles_an_ungraded_submission(tmp_path, examined, kind, subject, filled, waits):
    submission = student(flags=(Flag(examined.status, examined.cause),))
    marks = [make_mark(submission, examined, Course(), [entry(kind, subject.format(status=examined.status))])]
    (tmp_path / "grades.csv").write_bytes(grades_csv(marks, []))
    (tmp_path / "export.csv").write_bytes(b"student_id,HW\n202500001,\n")
    assert fill_gradebook(tmp_path / "export.csv", tmp_path / "grades.csv", "HW").filled == filled
    write_review(tmp_path, "JPEG", marks, [], [])
    page = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert re.findall(r"Need a person</dt><dd>(\d+)", page) == [str(waits)]
    assert summary(marks, [], "en").count("Needs a person") == waits


@pytest.mark.parametrize(
    ("decision", "waits"),
    [(entry("checked", "grader_error"), True), (entry("task", "dct.forward"), True), (entry("total"), False)],
)
def test_a_fault_of_the_grader_waits_for_a_total(decision, waits):
    assert make_mark(student(), grader_fault("bug"), Course(), [decision]).needs_a_person == waits


def test_a_check_that_takes_nothing_off_is_reported():
    own = {"202500001": [entry("checked", flag) for flag in ("report_uncheked", "link", "similar_code")]}
    flags = (Flag("report_unchecked", ""), Flag("link", ""))
    mark = make_mark(student(flags=flags), graded(), Course(), own["202500001"])
    assert unused_checks(flag_similar([mark], [Pair("202500001", "2", 0.9, True)], own), own) == [
        '[[checked]] number 1 does nothing: 202500001 has no flag "report_uncheked". '
        "Still open: report_unchecked."
    ]
