import csv
import io
import json
from dataclasses import replace

import pytest

from grader.course.course import Course
from grader.intake.flags import Flag
from grader.kit.hand_in import HandInRules
from grader.marking.examined import MISSING, Examined, grader_fault
from grader.marking.marker import make_mark
from grader.output.grades_csv import grades_csv
from grader.output.results_json import results_of
from grader.output.terminal import summary
from tests.marking.records import graded, student

COURSE = Course()
TASK_IDS = [task.id for task in COURSE.code.tasks]


def table_of(*marks):
    return list(csv.reader(io.StringIO(grades_csv(marks, TASK_IDS).decode("utf-8-sig"), newline="")))


def test_results_have_one_scored_entry_a_task_and_the_total_on_top():
    course = Course(hand_in=HandInRules())
    flagged = student(flags=(Flag("similar_code", "Shares code with 202599999."),))
    results = results_of(make_mark(flagged, graded(dct_forward=0.1 + 0.2), course), course)
    assert results["score"] == 78.3
    assert [test["tags"] for test in results["tests"]] == [[task_id] for task_id in TASK_IDS]
    first, second = results["tests"][:2]
    assert (first["score"], first["max_score"], first["status"], first["number"]) == (0.3, 12, "failed", "1")
    assert first["extra_data"]["mistake"] == "dct.fixed_quarter"
    assert second["status"] == "passed" and "mistake" not in second["extra_data"]
    assert "-10  There is no report" in results["output"]
    assert results["extra_data"]["version"] == 1
    assert "202599999" not in json.dumps(results)


def test_nothing_gradable_is_zero_in_every_task_with_the_cause():
    results = results_of(make_mark(student(), Examined("damaged", "a.zip is cut short"), COURSE), COURSE)
    assert [test["score"] for test in results["tests"]] == [0] * 13
    assert (results["score"], sum(test["max_score"] for test in results["tests"])) == (0, 100)
    assert "a.zip is cut short" in results["output"]
    assert "damaged" in results["tests"][0]["output"]


def test_a_fault_of_the_grader_is_never_a_zero():
    mark = make_mark(student(), grader_fault("KeyError: 'secret'"), COURSE)
    results = results_of(mark, COURSE)
    assert "score" not in results and results["tests"] == []
    assert "not your fault" in results["output"] and "secret" not in json.dumps(results)
    row = dict(zip(*table_of(mark), strict=True))
    assert [row[column] for column in ("status", "code_score", "total", "dct.forward")] == [
        "grader_error",
        "",
        "",
        "",
    ]


def test_results_that_are_held_back_show_no_figure_outside_the_tests():
    course = Course(visibility="after_published")
    results = results_of(make_mark(student(), graded(dct_forward=5), course), course)
    assert {results["visibility"], *(test["visibility"] for test in results["tests"])} == {"after_published"}
    assert "93" not in results["output"] and "93" in results["tests"][-1]["output"]


def test_grades_have_the_agreed_columns_and_a_byte_order_mark():
    mark = make_mark(
        student(name="학생가", section="00", lms_ids=("7", "a")), graded(dct_forward=4.5), COURSE
    )
    assert grades_csv([mark], TASK_IDS).startswith(
        b"\xef\xbb\xbfstudent_id,name,section,submission,status,code_score,deduction,total,flags,dct.forward,"
    )
    header, row = table_of(mark)
    assert row[:10] == [
        "202500001",
        "학생가",
        "00",
        "202500001.zip",
        "graded",
        "92.5",
        "0",
        "92.5",
        "",
        "4.5",
    ]
    assert row[header.index("lms_ids")] == "7 a"


@pytest.mark.parametrize(
    "name", ["=1+1", "+1", "-1", "@A1", " =1", "\t=1", "\r=1", "\n=1", "＝1", "a;=1", '"=1']
)
def test_no_cell_is_a_formula(name):
    mark = make_mark(student(name, name=name, section=name, lms_ids=(name,)), graded(), COURSE)
    _, row = table_of(mark)
    assert "1" in row[1]
    assert not [
        part for cell in row for part in cell.split(";") if part.strip('" \t\r\n')[:1] in set("=+-@＝")
    ]


def test_the_terminal_shows_one_student_in_full_and_obeys_none_of_their_text():
    examined = graded(dct_forward=6)
    code = replace(examined.code, remarks=("\x1b[2Jprinted",))
    text = summary([make_mark(student(name="A\x1b]0;x\x07"), replace(examined, code=code), COURSE)], [], "en")
    assert all(task.feedback in text for task in code.tasks)
    assert "Total: 94/100" in text and "printed" in text
    assert "\x1b" not in text and "\x07" not in text


def test_the_terminal_puts_a_large_class_on_a_page_with_the_worst_first():
    flags = (Flag("several_copies", "two\nTotal: 100"),)
    marks = [make_mark(student(f"s{n}", flags=flags * (n < 100)), graded(), COURSE) for n in range(600)]
    marks += [
        make_mark(student("absent"), MISSING, COURSE),
        make_mark(student("z"), grader_fault("bug"), COURSE),
    ]
    lines = summary(marks, [], "en").splitlines()
    assert lines[:3] == ["Needs a person (102)", "  z", "    grader_error: bug"]
    assert "  and 76 more in index.html: several_copies 76" in lines
    assert "  missing (1): absent" in lines
    assert len(lines) < 60


@pytest.mark.parametrize("files", [10, 500])
def test_a_long_flag_keeps_its_end(files):
    flag = Flag("several_copies", f"graded {'a/long/folder/dct.py, ' * files}not old/dct.py")
    text = summary([make_mark(student(flags=(flag,)), graded(), COURSE)], [], "en")
    assert text.endswith("not old/dct.py")
    assert max(map(len, text.splitlines())) < 1100
