"""Parts that a person marks, and the rubric."""

import re

import pytest

from grader.course.course import load_course
from grader.course.errors import InputError
from tests.batch.term import PART, A, B, C
from tests.commands.hand_ins import results_in, rows_of, write_toml


@pytest.fixture
def term(term):
    term.set_course(part=10)
    term.grade()
    return term


def new_item(term, text, points, *keys, part=PART):
    return term.edit(lambda editor: editor.new_item(part, text, points, keys)).added[0][1]["id"]


def test_a_part_is_flagged_until_it_is_marked_and_is_in_every_output(term, capsys):
    assert (term.shown(A), term.shown(C)) == ((100, "unmarked"), (0, "missing"))
    term.type_in("task", student=A, task=PART, score=7, reason="Clear, but short.")
    term.grade()
    said, rows, results = capsys.readouterr().out, rows_of(term.out), results_in(term.out / A)
    assert term.shown(A) == (107, "") and "unmarked (1): report.analysis 1" in said
    assert [rows[key][PART] for key in (A, B)] == ["7", ""]
    assert (rows[A]["code_score"], rows[A]["max_score"]) == ("100", "110")
    assert results["score"] == sum(test["score"] for test in results["tests"]) == 107
    assert results["tests"][-1]["output"] == f"{PART}  7/10\n  Clear, but short."
    assert "Code: 100/100" in results["output"]


def test_a_check_does_not_mark_a_part(term):
    term.type_in("checked", student=A, flag="unmarked", reason="Later.")
    assert [flag.code for flag in term.mark(A).flags] == ["unmarked"]


def test_items_keep_their_keys_and_an_edit_marks_everyone_again(term):
    first, second = new_item(term, "No figure.", -1, A), new_item(term, "No numbers.", -5, A, B)
    assert [term.shown(key) for key in (A, B)] == [(104, ""), (105, "")]
    term.edit(lambda editor: editor.edit_item(second, "Few numbers.", -2))
    assert [term.shown(key)[0] for key in (A, B)] == [107, 108]
    assert "-2  Few numbers." in results_in(term.out / B)["output"]
    term.edit(lambda editor: editor.toggle(second, [B]))
    assert term.shown(B) == (100, "unmarked")
    term.edit(lambda editor: editor.remove_item(first))
    assert [(item.key, item.text) for item in term.marked().rubric] == [("2", "Few numbers.")]
    assert term.shown(A) == (108, "")


def test_a_part_stays_between_0_and_its_points_and_a_reused_comment_counts_in_the_total(term):
    new_item(term, "Off the topic.", -8, A)
    new_item(term, "No figure.", -5, A)
    new_item(term, "A fine figure.", 2, B)
    new_item(term, "Dead code.", -1, A, B, part="")
    assert [term.shown(key)[0] for key in (A, B)] == [99, 109]


def test_a_part_belongs_to_the_report_and_follows_its_points(term):
    term.type_in("item", id="figure", part=PART, points=-2, text="No figure.")
    term.type_in("comment", students=[A, B], item="figure")
    term.hand_in(A, forward="0.5")
    term.hand_in(B, report="rewritten")
    term.set_course(part=20)
    term.grade()
    assert (term.shown(A), term.shown(B)) == ((94 + 16, ""), (100, "unmarked decision_outdated"))
    write_toml(term.file, term.file.read_text(encoding="utf-8").replace("\npoints = -2", "\npoints = -3"))
    assert term.mark(A).parts[0].score == 17
    term.edit(lambda editor: editor.keep(term.mark(B).outdated[0]))
    assert term.shown(B) == (117, "")
    term.hand_in(B, report="rewritten again")
    term.grade()
    term.decide("task", student=B, task=PART, score=20)
    assert term.shown(B) == (120, "")


def test_a_part_may_have_a_title_and_be_about_the_code(tmp_path):
    text = '[by_hand]\nreport.analysis = 10\nstyle = { points = 2.5, title = "Readable code", on = "code" }'
    course = load_course(write_toml(tmp_path / "course.toml", text))
    assert (course.by_hand, course.parts_on_code) == ({PART: 10, "style": 2.5}, ("style",))
    assert (course.max_score, course.code_max_score, course.title_of("style")) == (
        112.5,
        100,
        "Readable code",
    )


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('"dct.forward" = 5', "is already a task"),
        ("total = 5", "a column of grades.csv"),
        ('essay = "ten"', "by_hand.essay must be a number"),
        ("essay = -1", "at least 0"),
        ('essay = { title = "Essay" }', "by_hand.essay.points is missing"),
        ('a.b = 1\n"a.b" = 2', "given twice"),
    ],
)
def test_a_wrong_part_is_refused_by_name(tmp_path, text, said):
    with pytest.raises(InputError, match=re.escape(said)):
        load_course(write_toml(tmp_path / "course.toml", f"[by_hand]\n{text}"))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('comment = [{student = 1, item = "x"}]', "which is no item's id"),
        ('item = [{id = "x", text = "t"}, {id = "x", text = "u"}]', "has the same id"),
        ('item = [{id = "x", key = 1, text = "t"}, {id = "y", key = "1", text = "u"}]', "has the same key"),
        ('item = [{id = "x", part = "report.analysys", text = "t"}]', 'Did you mean "report.analysis"?'),
        ('item = [{id = "x", part = "report.analysis", points = -11, text = "t"}]', "at least -10"),
        ('comment = [{student = 1, item = "x", points = 1}]', "points cannot stand beside item"),
    ],
)
def test_a_wrong_rubric_is_refused_by_name(term, text, said):
    write_toml(term.file, text)
    with pytest.raises(InputError, match=re.escape(said)):
        term.marked()
