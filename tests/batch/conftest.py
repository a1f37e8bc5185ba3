import re
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

from grader.cli import main
from tests.batch.term import Term, replace_the_code_grader
from tests.commands.hand_ins import solution, write_folder, write_toml, write_zip
from tests.marking.records import code_result

A, B = "202500001", "202500002"


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """A class of two. `desk.grade()` returns the notes of the submissions whose code ran."""
    desk = SimpleNamespace(home=tmp_path, given=tmp_path / "[IP] 제출", out=tmp_path / "결과", faulty=())
    ran = []

    def mock(settings):
        def grade(files):
            ran.append(re.findall("# (.*)\n", files["main.py"].decode())[-1])
            if ran[-1] in desk.faulty:
                raise RuntimeError("a bug of ours")
            return code_result(settings)

        return nullcontext(SimpleNamespace(grade=grade, protections_off=("the network filter",)))

    def grade(*options, course="", status=0):
        ran.clear()
        config = write_toml(tmp_path / "course.toml", course)
        command = ["grade", desk.given, "--out", desk.out, "--jobs", 1, "--config", config, *options]
        assert main(list(map(str, command))) == status
        return sorted(ran)

    monkeypatch.setattr("grader.batch.examiner.CodeGrader", mock)
    write_zip(desk.given / f"{A}_학생가.zip", solution("a"))
    write_folder(desk.given / f"{B}_학생나", solution("b"))
    desk.grade = grade
    return desk


@pytest.fixture
def term(tmp_path, monkeypatch):
    """A course in which A and B have handed in right work. It has not been graded yet."""
    replace_the_code_grader(monkeypatch)
    term = Term(tmp_path / "kim")
    term.hand_in(A)
    term.hand_in(B)
    return term
