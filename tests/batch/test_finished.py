"""A graded folder is loaded and marked again without its download."""

import json
import shutil
from dataclasses import replace

import pytest

from grader.batch.class_marks import mark_class
from grader.batch.finished import CLASS_RECORD, load_finished
from grader.batch.lock import FolderInUse, holding
from grader.course.course import load_course
from grader.course.errors import InputError
from grader.output.class_outputs import write_outputs
from tests.commands.hand_ins import EXAMPLE_COURSE, results_in, rows_of, write_folder, write_toml

A, B = "202500001", "202500002"


def test_a_folder_alone_gives_the_same_outputs_and_takes_new_decisions(desk):
    write_folder(desk.given / f"{B}_학생나", {"report.hwp": b"text"})
    roster = write_toml(
        desk.home / "r.csv", f"학번,분반,제출시각\n{A},00,2025-06-07 09:30\n{B},00,\n202500003,00,\n"
    )
    desk.grade("--roster", roster, course=EXAMPLE_COURSE.read_text(encoding="utf-8"))
    outputs = {
        name: (desk.out / name).read_bytes() for name in ("grades.csv", "index.html", f"{A}/feedback.html")
    }
    shutil.rmtree(desk.given)
    out = desk.out.rename(desk.home / "moved")

    finished = load_finished(out)
    assert finished.course == load_course(desk.home / "course.toml")
    assert [student.student_id for student in finished.roster] == [A, B, "202500003"]
    assert finished.files_of(B)["main.py"].endswith("# b\n") and finished.files_of("202500003") == {}
    assert finished.report_of(B).read_bytes() == b"text" and finished.report_of(A) is None
    before = mark_class(finished)
    assert write_outputs(finished, before) == []
    assert {name: (out / name).read_bytes() for name in outputs} == outputs

    write_toml(out / "overrides.toml", f'[[total]]\nstudent = {A}\ntotal = 7\nreason = "r"')
    (out / B / "results.json").unlink()
    assert write_outputs(finished, mark_class(finished), before.marks) == []
    assert (rows_of(out)[A]["total"], results_in(out / A)["score"]) == ("7", 7)
    assert not (out / B / "results.json").exists(), "an unchanged student is not written again"


def test_a_record_may_lack_newer_fields_and_have_unknown_ones(desk):
    desk.grade()
    whole = load_finished(desk.out)
    stored = json.loads((desk.out / CLASS_RECORD).read_bytes())
    del stored["record"]["notices"]
    stored["record"]["examined"][A]["of_a_later_grader"] = 1
    (desk.out / CLASS_RECORD).write_text(json.dumps(stored))
    assert load_finished(desk.out) == replace(whole, notices=())


@pytest.mark.parametrize(
    ("text", "said"), [(None, "no graded class"), ("[", "damaged"), ('{"version": 99}', "version 99")]
)
def test_a_folder_that_cannot_be_loaded_says_why(tmp_path, text, said):
    if text:
        write_toml(tmp_path / CLASS_RECORD, text)
    with pytest.raises(InputError, match=said):
        load_finished(tmp_path)


def test_one_run_at_a_time_holds_a_folder(desk, capsys):
    with holding(desk.out):
        assert desk.grade(status=2) == []
        with pytest.raises(FolderInUse), holding(desk.out, wait_seconds=0.1):
            pass
    assert "Another run" in capsys.readouterr().err
    assert desk.grade() == ["a", "b"]
