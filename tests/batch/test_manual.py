"""The examples in the pages on the course file, on grading and on decisions work as they are printed."""

import re
import shlex

import pytest

from grader.course.course import load_course
from tests.batch.term import FOUR_MINUTES, A, B
from tests.commands.hand_ins import REPOSITORY, rows_of, write_toml


def page(name):
    return (REPOSITORY / "docs" / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page(name))


def test_the_course_file_s_examples_make_one_course(tmp_path):
    course = load_course(write_toml(tmp_path / "course.toml", "\n".join(blocks("course-file.md", "toml"))))
    assert (course.max_score, course.gradescope_minutes, course.code.credit.nearly_right) == (115, 20, 0.5)


@pytest.fixture
def term(term):
    term.set_course(part=10)
    term.grade()
    return term


def test_the_decisions_and_their_commands(term, monkeypatch, capsys):
    monkeypatch.chdir(term.home)
    term.out = term.out.rename(term.home / "results")
    write_toml(term.home / "from-lee.toml", "\n".join(blocks("decisions.md", "toml")))
    term.run("return", "results", "--out", "first.zip")
    for command in blocks("decisions.md", "sh"):
        term.run(*shlex.split(command)[1:])
    assert (term.shown(A), term.shown(B)) == ((100 + 7 - 2, ""), (97 + 8, ""))
    assert "Wrote second.zip: feedback for 2 of 3" in capsys.readouterr().out


def test_the_list_of_moved_totals_and_the_columns_are_as_printed(term, capsys):
    term.hand_in(A, forward="0.5", time=FOUR_MINUTES)
    term.type_in("bonus", student=B, points=2, reason="A careful study.")
    term.grade()
    assert re.search(r"(?ms)^Totals that moved.*?(?=^```)", page("grading.md"))[0] in capsys.readouterr().out
    assert [column for column in rows_of(term.out)[A] if f"`{column}`" not in page("grading.md")] == [
        *term.marked().works[A].course.points
    ]
