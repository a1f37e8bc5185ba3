import re
from dataclasses import replace
from datetime import datetime

import pytest

from grader.copying import Pair
from grader.course.course import Course, load_course
from grader.course.errors import InputError
from grader.course.overrides import KINDS, create_overrides_file, load_overrides
from grader.intake.flags import Flag
from grader.kit.hand_in import HandInRules, ReportFacts
from grader.marking.assigning import assign
from grader.marking.examined import Examined, grader_fault
from grader.marking.marker import make_mark
from grader.marking.similarity_flags import flag_similar
from tests.commands.hand_ins import EXAMPLE_COURSE, write_toml
from tests.marking.records import graded, student

RULES = Course(hand_in=HandInRules())
DEADLINES = replace(load_course(EXAMPLE_COURSE), hand_in=None, code=Course().code)
STEM = "[IP]202500001_학생가_12주차_과제"
WHO = 'student = "202500001"\nreason = "As agreed."\n'


@pytest.fixture
def decide(tmp_path):
    return lambda text, course=RULES: load_overrides(write_toml(tmp_path / "overrides.toml", text), course)


def at(time, section="00"):
    return student(section=section, submitted_at=datetime.fromisoformat(time))


def codes(mark):
    return [flag.code for flag in mark.flags]


def test_without_a_course_file_a_bad_hand_in_costs_nothing():
    examined = replace(
        graded(), archive_name="x.zip", in_their_folders=False, flags=(Flag("report_unsure", ""),)
    )
    mark = make_mark(at("2030-01-01 00:00"), examined, Course())
    assert (mark.total, mark.deductions, mark.flags) == (100, (), ())
    mark = make_mark(student(), examined, RULES)
    assert [(d.rule, d.points) for d in mark.deductions] == [
        ("zip_name", 2),
        ("folders", 2),
        ("no_report", 10),
    ]
    assert (mark.code.score, mark.total, codes(mark)) == (100, 86, ["report_unsure"])


@pytest.mark.parametrize(
    ("name", "shown"), [("학생가", "학생가"), ("", "<name>"), ("a/b", "<name>"), ("7", "<name>")]
)
def test_the_right_file_name_has_the_student_s_name(name, shown):
    examined = replace(graded(), archive_name="x.zip", report=ReportFacts("y.pdf", True))
    reasons = [each.reason for each in make_mark(student(name=name), examined, RULES).deductions]
    assert [f"[IP]202500001_{shown}_12주차_과제" in reason for reason in reasons] == [True, True]


def test_a_scan_is_flagged_and_not_deducted():
    examined = replace(
        graded(), archive_name=f"{STEM}.zip", report=ReportFacts(f"{STEM}.pdf", True, "", True)
    )
    mark = make_mark(student(), examined, RULES)
    assert (mark.total, codes(mark)) == (100, ["report_unchecked"])


def test_the_total_stops_at_zero():
    nothing = graded(**{task.id.replace(".", "_"): 0 for task in Course().code.tasks[1:]}, dct_forward=3)
    assert make_mark(student(), nothing, RULES).total == 0


@pytest.mark.parametrize(
    ("time", "section", "total", "flagged"),
    [
        ("2025-06-06 08:59:59", "00", 100, False),
        ("2025-06-06 09:00", "00", 90, False),
        ("2025-06-06 09:00", "0", 90, False),
        ("2025-06-06 09:00", "00분반", 90, False),
        ("2025-06-06 09:00", "01", 100, False),
        *(
            ("2025-06-06 09:00", section, 90, False)
            for section in (
                "영상처리 (00분반)",
                "영상처리-00",
                "2025-1 영상처리1(00)",
                "영상처리00분반",
                "IP Section 0",
            )
        ),
        ("2025-06-06 09:00", "CSE100 영상처리 (01분반)", 100, False),
        *(
            ("2025-06-06 12:00", section, 100, True)
            for section in (
                "영상처리 1",
                "영상처리 2025-01",
                "2025-1 영상처리 (02분반)",
                "IP-00 and IP-01",
                "00, 01분반",
                "IP-100",
                "-",
            )
        ),
        ("2025-06-06 00:00+00:00", "00", 90, False),
        ("2025-06-06 09:00+10:00", "00", 100, False),
        ("2025-06-07 08:59", "00", 90, False),
        ("2025-06-07 09:00", "00", 80, False),
        ("2025-09-01 09:00", "00", 0, False),
        ("2025-06-06 08:00", "", 100, False),
        ("2025-06-06 10:00", "", 100, True),
        ("2025-06-06 12:00", "", 90, False),
        ("2025-06-06 12:00", "02", 100, True),
    ],
)
def test_deadlines_are_by_section_in_the_course_zone(time, section, total, flagged):
    mark = make_mark(at(time, section), graded(), DEADLINES)
    assert (mark.total, codes(mark)) == (total, ["deadline_unknown"] * flagged)


def test_an_unknown_time_is_not_late():
    assert make_mark(student(section="00"), graded(), DEADLINES).total == 100


@pytest.mark.parametrize(
    ("time", "total"),
    [("03-08 12:15", 100), ("03-08 12:16", 95), ("03-09 12:59", 95), ("03-09 13:01", 92), ("03-12 12:00", 0)],
)
def test_the_late_policy_counts_real_hours_across_summer_time(tmp_path, time, total):
    text = """
        deadlines = {time_zone = "America/New_York", due = 2025-03-08 12:00:00}
        late = {points_per_day = 5, grace_minutes = 15, max_points = 8, zero_after_days = 3}
    """
    course = load_course(write_toml(tmp_path / "course.toml", text))
    assert make_mark(at(f"2025-{time}"), graded(), course).total == total


def test_a_late_deduction_says_when_and_how_late():
    (late,) = make_mark(at("2025-06-07 02:04+00:00"), graded(), DEADLINES).deductions
    assert late.reason == (
        "Handed in at 2025-06-07 11:04 KST, 1 d 2 h 5 min after the deadline of 2025-06-06 08:59 KST."
    )


@pytest.mark.parametrize(("due", "total"), [("06-09", 100), ("06-07", 90), ("01-01", 70)])
def test_an_extension_moves_the_deadline_and_never_forward(decide, due, total):
    overrides = decide(f"[[extension]]\n{WHO}due = 2025-{due} 23:59:00", DEADLINES)
    assert make_mark(at("2025-06-08 12:00"), graded(), DEADLINES, overrides).total == total


def test_a_task_override_changes_the_score_and_its_feedback(decide):
    overrides = decide(f'[[task]]\n{WHO}task = "dct.forward"\nscore = 12')
    mark = make_mark(student(), graded(dct_forward=6, dct_inverse=6), Course(), overrides)
    task = mark.code.tasks[0]
    assert (mark.total, task.score, task.status) == (94, 12, "passed")
    assert task.feedback.startswith("dct.forward  12/12  jpeg/dct.py")
    assert mark.decisions == ("dct.forward is set to 12/12 (the checks gave 6): As agreed.",)
    assert make_mark(student(), Examined("damaged"), Course(), overrides).total == 12
    assert make_mark(student(), grader_fault("bug"), Course(), overrides).total is None


def test_waiving_deducting_and_setting_the_total(decide):
    examined = replace(graded(), in_their_folders=False)

    def mark(text):
        return make_mark(student(), examined, RULES, decide(text))

    assert mark(f'[[waive]]\n{WHO}rule = "no_report"').total == 98
    assert codes(mark(f'[[waive]]\n{WHO}rule = "late"')) == ["unused_override"]
    assert mark(f"[[deduct]]\n{WHO}points = 0.1\n[[deduct]]\n{WHO}points = 0.2").total == 87.7
    assert mark(f"[[total]]\n{WHO}total = 55").total == 55


def test_only_a_recorded_decision_gives_both_zero(decide):
    students = [student("1"), student("2"), student("3")]
    pairs = [Pair("1", "2", 0.9, True), Pair("1", "3", 0.3, False), Pair("2", "3", 0.9, True, (), True)]

    def marks(text):
        own, _ = assign(decide(text), students)
        return flag_similar(
            [make_mark(s, graded(), Course(), own.get(s.key, ())) for s in students], pairs, own
        )

    assert [(m.total, codes(m)) for m in marks("")] == [(100, ["similar_code"])] * 2 + [(100, [])]
    decided = marks('[[copying]]\nstudents = [1, 2]\nreason = "1 took it from 2"')
    assert [(m.total, codes(m)) for m in decided] == [(0, []), (0, []), (100, [])]
    assert "took it" not in decided[0].decisions[0]
    assert decided[0].notes == ("copying: 1 took it from 2",)
    cleared = marks('[[checked]]\nstudent = "1"\nflag = "similar_code"\nreason = "Lecture code."')
    assert [codes(m) for m in cleared] == [[], ["similar_code"], []]


def test_an_override_that_names_nobody_or_several_is_reported(decide):
    students = [student("1", name="학생가"), student("2", name="학생가", lms_ids=("b@example.edu",))]
    entries = [
        f'[[total]]\nstudent = "{n}"\ntotal = 1\nreason = "r"\n' for n in ("9", "학생가", "B@example.edu")
    ]
    own, notices = assign(decide("".join(entries)), students)
    assert list(own) == ["2"]
    assert '"9": that is nobody' in notices[0]
    assert "fits several students (1, 2)" in notices[1]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('[[total]]\nstudent = "1"\ntotal = 5', "[[total]] number 1: reason is missing"),
        ('[[total]]\nstudent = "1"\ntotal = 5\nreason = " "', "reason is empty"),
        (f"[[total]]\n{WHO}total = 850", "total must be at most 100"),
        (f"[[total]]\n{WHO}total = 1\n[[total]]\n{WHO}total = 2", "Keep one"),
        (f"[total]\n{WHO}total = 1", "start with the line [[total]]"),
        (f"[[extention]]\n{WHO}", 'Did you mean "extension"?'),
        (f'[[task]]\n{WHO}task = "dct.forward"\nscore = 13', "score must be at most 12"),
        (f'[[task]]\n{WHO}task = "dct_forward"\nscore = 1', 'Did you mean "dct.forward"?'),
        (f'[[waive]]\n{WHO}rule = "lat"', 'Did you mean "late"?'),
        (f"[[extension]]\n{WHO}due = 2025-06-09 10:00:00", "due has no time zone"),
        ('[[copying]]\nstudents = []\nreason = "r"', "students is empty"),
        ("version = 4", "Update the grader"),
    ],
)
def test_a_wrong_override_is_refused(decide, text, said):
    with pytest.raises(InputError) as refusal:
        decide(text)
    assert said in str(refusal.value)


def test_the_new_file_decides_nothing_and_its_examples_work(tmp_path, decide):
    path = tmp_path / "new.toml"
    create_overrides_file(path)
    assert load_overrides(path, RULES) == []
    examples = re.sub(r"(?m)^# (?=\[\[|\w+ = )", "", path.read_text(encoding="utf-8"))
    assert len({override.kind for override in decide(examples)}) == len(KINDS)
