"""What a recorded decision settles, as each output shows it."""

import re
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest

from grader.batch.class_marks import mark_class
from grader.batch.finished import Finished
from grader.copying import Pair
from grader.course.course import Course
from grader.course.deadlines import Deadlines, LatePolicy
from grader.course.errors import InputError
from grader.course.overrides import Override
from grader.intake.flags import Flag
from grader.kit.hand_in import HandInRules, ReportFacts
from grader.marking.examined import MISSING, Examined, grader_fault
from grader.marking.marker import make_mark, unused_checks
from grader.marking.similarity_flags import flag_similar
from grader.output.feedback import write_feedback
from grader.output.gradebook import fill_gradebook
from grader.output.grades_csv import grades_csv
from grader.output.results_json import results_of
from grader.output.review import write_review
from grader.output.terminal import summary
from tests.commands.hand_ins import write_toml
from tests.marking.records import graded, student, with_task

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


def decided(tmp_path, text, examined, course=None, pairs=(), **fields):
    """The marks of the students "1", "2", ... who handed in `examined`."""
    students = tuple(student(str(number), **fields) for number in range(1, len(examined) + 1))
    write_toml(tmp_path / "overrides.toml", text)
    by_key = {each.key: found for each, found in zip(students, examined, strict=True)}
    return mark_class(Finished(tmp_path, course or Course(), students, by_key, tuple(pairs))).marks


def test_comments_and_bonuses_change_the_total_and_reach_the_student(tmp_path):
    text = """
        comment = [
            {students = [1, 2], text = "Well named."},
            {student = 1, line = "jpeg/dct.py:19", code = "x = 1", points = -1.5, text = "Dead <code>."},
        ]
        bonus = [{student = 2, points = 3, reason = "A careful study."}]
    """
    first, second, third = decided(tmp_path, text, [graded()] * 3)
    assert [(m.total, m.deduction, m.bonus) for m in (first, second)] == [(98.5, 1.5, 0), (103, 0, 3)]
    assert third.comments == ()
    assert "-1.5  jpeg/dct.py:19  Dead <code>.\n      x = 1" in results_of(first, Course())["output"]
    write_feedback(tmp_path, "JPEG", first, "ko")
    page = (tmp_path / "feedback.html").read_text(encoding="utf-8")
    assert "Well named." in page and "Dead &lt;code&gt;." in page and "jpeg/dct.py:19" in page


def test_a_group_s_entry_reaches_all_with_that_fault_in_that_task(tmp_path):
    text = """
        task = [
            {group = "mistake:dct.fixed_quarter", task = "dct.forward", score = 9, reason = "One slip."},
            {group = "edit:* -> /", task = "dct.forward", score = 10, reason = "One sign."},
            {student = 2, task = "dct.forward", score = 1, reason = "Their own."},
        ]
        comment = [{group = "mistake:dct.fixed_quarter", task = "dct.forward", text = "Is n always 8?"}]
    """
    wrong = graded(dct_forward=6)
    in_both = with_task(wrong, "dct.forward", mend_kind="* -> /")
    marks = decided(tmp_path, text, [wrong, wrong, in_both, graded(dct_inverse=6), graded(), MISSING])
    assert [mark.total for mark in marks] == [97, 89, 98, 94, 100, 0]
    assert [len(mark.comments) for mark in marks] == [1, 1, 1, 0, 0, 0]
    assert [len(mark.decisions) for mark in marks] == [1, 1, 1, 0, 0, 0]
    assert marks[5].needs_a_person


def test_clearing_one_pair_hides_no_other(tmp_path):
    pairs = [Pair("1", "2", 0.9, True), Pair("1", "3", 0.8, True), Pair("2", "2024/9", 0.9, True, (), True)]

    def flagged(text):
        marks = decided(tmp_path, text, [graded()] * 3, pairs=pairs)
        return [re.findall(r"(\S+) \(", "".join(flag.detail for flag in mark.flags)) for mark in marks]

    assert flagged('cleared = [{students = [2, 1], reason = "r"}]') == [["3"], ["2024/9"], ["1"]]
    assert flagged('cleared = [{student = 2, earlier = "2024/9", reason = "r"}]') == [
        ["2", "3"],
        ["1"],
        ["1"],
    ]


@pytest.mark.parametrize(
    ("entries", "settled"),
    [
        ('task = [{WHO, task = "dct.forward", score = 6}]', ["shortcut"]),
        (
            'task = [{WHO, task = "dct.forward", score = 6}, {WHO, task = "dct.inverse", score = 6}]',
            ["shortcut", "timeout"],
        ),
        ('waive = [{WHO, rule = "late"}]', ["lms_late"]),
        ('deduct = [{WHO, points = 5, flag = "lms_late"}]', ["lms_late"]),
        ("deduct = [{WHO, points = 5}]", []),
        ("total = [{WHO, total = 50}]", ["lms_late", "shortcut", "timeout"]),
    ],
)
def test_a_decision_settles_only_the_flags_that_it_answers(tmp_path, entries, settled):
    in_code = (Flag("shortcut", "cv2.dct in dct.forward"), Flag("timeout", "in dct.forward, dct.inverse."))
    examined = Examined("graded", code=replace(graded().code, flags=in_code))
    text = entries.replace("WHO", 'student = 1, reason = "r"')
    (mark,) = decided(tmp_path, text, [examined], flags=(Flag("identity", "?"), Flag("lms_late", "late")))
    assert [flag.code for flag in mark.settled] == settled
    assert {flag.code for flag in mark.flags} == {"identity", "lms_late", "shortcut", "timeout"} - {*settled}


def test_a_reading_replaces_the_search_of_the_report(tmp_path):
    scan = replace(graded(), report=ReportFacts("report.pdf", True, "", True))
    course = Course(hand_in=HandInRules(name_template="report"))
    text = 'report = [{student = 1, missing = ["reflections", "picture"]}, {student = 2, missing = []}]'
    marks = decided(tmp_path, text, [scan] * 3, course)
    assert [(mark.total, bool(mark.flags)) for mark in marks] == [(96, False), (100, False), (100, True)]
    assert [dict(mark.report_parts)["reflections"] for mark in marks] == [False, True, None]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('comment = [{student = 1, text = " "}]', "text is empty"),
        ('comment = [{text = "t"}]', "student is missing"),
        ('comment = [{student = 1, students = [2], text = "t"}]', "students cannot stand beside student"),
        ('comment = [{student = 1, text = "t", line = 19}]', 'line must have the form "folder/file.py:19"'),
        ('comment = [{student = 1, text = "t", points = nan}]', "points must be"),
        ('comment = [{group = "mistake:x", text = "t"}]', "task is missing"),
        ('comment = [{group = "x", task = "dct.forward", text = "t"}]', "group must have the form"),
        ('cleared = [{student = 1, reason = "r"}]', "must name both of the pair"),
        ('report = [{student = 1, missing = ["reflection"]}]', 'Did you mean "reflections"?'),
    ],
)
def test_a_wrong_entry_is_refused_by_name(tmp_path, text, said):
    with pytest.raises(InputError, match=re.escape(said)):
        decided(tmp_path, text, [graded()])


@pytest.mark.parametrize(("minutes", "total", "is_asked"), [(5, 90, False), (-5, 100, True)])
def test_the_lms_s_late_mark_is_asked_only_if_it_says_more_than_the_deduction(minutes, total, is_asked):
    due = datetime(2025, 6, 6, 23, 59, tzinfo=timezone.utc)
    course = Course(deadlines=Deadlines(ZoneInfo("UTC"), due=due, late=LatePolicy()))
    late = student(submitted_at=due + timedelta(minutes=minutes), flags=(Flag("lms_late", "late"),))
    mark = make_mark(late, graded(), course)
    assert (mark.total, bool(mark.flags)) == (total, is_asked)
