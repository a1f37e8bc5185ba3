"""The `grade` command round a mock of the code grader, which counts what would run."""

import os
import shutil

import pytest

from tests.commands.hand_ins import (
    results_in,
    rows_of,
    snapshot,
    solution,
    write_folder,
    write_toml,
    write_zip,
)

A, B = "202500001", "202500002"


def test_a_second_run_grades_only_what_changed(desk, monkeypatch):
    before = snapshot(desk.given)
    assert desk.grade() == ["a", "b"]
    assert snapshot(desk.given) == before
    first = (desk.out / "grades.csv").read_bytes(), results_in(desk.out / A)
    assert desk.grade() == []
    assert ((desk.out / "grades.csv").read_bytes(), results_in(desk.out / A)) == first
    write_folder(desk.given / f"{B}_학생나", solution("c"))
    assert desk.grade() == ["c"]
    assert desk.grade("--seed", 5) == ["a", "c"]
    assert desk.grade(course="points.dct.forward = 2") == ["a", "c"]
    assert rows_of(desk.out)[A]["total"] == "90"
    monkeypatch.setattr("grader.batch.cache.checks_fingerprint", lambda tracks: "newer checks")
    assert desk.grade() == ["a", "c"]


def test_deadlines_rules_reports_and_overrides_rerun_no_code(desk):
    desk.grade()
    roster = write_toml(
        desk.home / "r.csv", f"student_id,section,submitted_at\n{A},00,2025-06-06 09:30\n{B},00,\n"
    )
    late = 'deadlines = {time_zone = "Asia/Seoul", sections = {00 = 2025-06-06 08:59:00}}'
    assert desk.grade("--roster", roster, course=late) == []
    assert [row["total"] for row in rows_of(desk.out).values()] == ["90", "100"]

    decision = f'[[extension]]\nstudent = {A}\ndue = 2025-06-07\nreason = "병가"  # 메모\n'.encode("cp949")
    (desk.out / "overrides.toml").write_bytes(decision)
    assert desk.grade("--roster", roster, course=late) == []
    assert results_in(desk.out / A)["score"] == 100
    assert (desk.out / "overrides.toml").read_bytes() == decision

    report = write_folder(desk.given / f"{B}_학생나", {"report.hwp": b"text"}) / "report.hwp"
    assert desk.grade(course=f"{late}\n[hand_in]") == []
    assert (desk.out / B / "report.hwp").read_bytes() == b"text"
    assert "not a PDF" in results_in(desk.out / B)["output"]
    report.unlink()
    assert desk.grade(course=late) == []
    assert not (desk.out / B / "report.hwp").exists()


def test_a_fault_has_no_mark_and_is_tried_again(desk, capsys):
    desk.faulty = ("a",)
    assert desk.grade(status=1) == ["a", "b"]
    assert [(row["status"], row["total"]) for row in rows_of(desk.out).values()] == [
        ("grader_error", ""),
        ("graded", "100"),
    ]
    assert "a bug of ours" in (desk.out / A / "grader-error.txt").read_text()
    assert "failed on 1" in capsys.readouterr().err
    desk.faulty = ()
    assert desk.grade() == ["a"]
    assert not (desk.out / A / "grader-error.txt").exists()


def test_a_damaged_cache_is_rebuilt_and_a_newer_one_refused(desk, capsys):
    desk.grade()
    for number, path in enumerate(sorted((desk.out / ".grader-cache").rglob("*.json"))):
        path.write_bytes([b"", b'{"result": 1}', b"[]"][number % 3])
    assert desk.grade() == ["a", "b"]
    (desk.out / ".grader-cache" / "version.json").write_text("2")
    desk.grade(status=2)
    assert "has version 2" in capsys.readouterr().err


def test_everyone_has_a_row_and_protections_are_said_once(desk, capsys):
    (desk.given / "202500003.zip").write_bytes(b"Rar!")
    write_toml(desk.out / "overrides.toml", '[[total]]\nstudent = "nobody1"\ntotal = 1\nreason = "r"')
    roster = write_toml(desk.home / "r.csv", f"학번,이름\n{A},학생가\n202500003,학생다\n202500004,학생라\n")
    for _ in range(2):
        desk.grade("--roster", roster)
        printed = capsys.readouterr().out
        assert printed.count("the network filter") == printed.count("nobody1") == 1
        rows = rows_of(desk.out)
        assert [row["status"] for row in rows.values()] == ["graded", "graded", "not_zip", "missing"]
        assert "not_on_roster" in rows[B]["flags"]
        assert [results_in(desk.out / key)["score"] for key in rows] == [100, 100, 0, 0]


def test_results_of_a_student_who_is_gone_are_set_aside(desk):
    desk.grade()
    write_folder(desk.out / "my notes", {"results.json": "{}"})
    shutil.rmtree(desk.given / f"{B}_학생나")
    desk.grade()
    assert sorted(path.parent.name for path in desk.out.rglob("results.json")) == [A, "my notes"]
    assert list(rows_of(desk.out / ".outdated" / "1", "grades.outdated.csv")) == [A, B]
    assert (desk.out / ".outdated" / "1" / B / "feedback.html").exists()


def test_a_locked_grades_file_is_named_and_nothing_is_lost(desk, monkeypatch, capsys):
    def replace_as_windows_does(source, target, replace=os.replace):
        if target.name == "grades.csv":
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", replace_as_windows_does)
        desk.grade(status=1)
    assert "grades.csv is locked" in capsys.readouterr().err
    assert list(rows_of(desk.out, "grades.new.csv")) == [A, B]
    assert desk.grade() == []
    assert sorted(path.name for path in desk.out.iterdir() if path.is_file()) == [
        "grades.csv",
        "index.html",
        "overrides.toml",
    ]


def test_a_failing_copy_check_loses_no_mark(desk, monkeypatch, capsys):
    monkeypatch.setattr("grader.commands.class_run.find_pairs", lambda *_: 1 / 0)
    desk.grade(status=1)
    assert "The copy check failed" in capsys.readouterr().err
    assert rows_of(desk.out)[A]["total"] == "100"


def test_earlier_years_are_compared_but_not_graded(desk):
    shutil.rmtree(desk.given / f"{B}_학생나")
    write_zip(desk.given / "2024" / "202400001.zip", solution("old"))
    assert desk.grade(course='copying.earlier = ["[IP] 제출/2024"]') == ["a"]
    assert {key: row["flags"] for key, row in rows_of(desk.out).items()} == {A: "similar_code"}
    assert "2024/202400001" in (desk.out / "index.html").read_text(encoding="utf-8")
    assert "202400001" not in (desk.out / A / "feedback.html").read_text(encoding="utf-8")


def test_the_results_may_lie_beside_the_submissions(desk):
    desk.out = desk.given / "results"
    assert (desk.grade(), desk.grade()) == (["a", "b"], [])
    assert list(rows_of(desk.out)) == [A, B]


@pytest.mark.parametrize("where", ["the class", "its parent", "a submission"])
def test_results_are_never_written_over_a_submission(desk, where, capsys):
    own = write_folder(desk.home / "work" / "202500009", solution("x"))
    desk.given, desk.out = {
        "the class": (desk.given, desk.given),
        "its parent": (own, own.parent),
        "a submission": (own, own),
    }[where]
    before = snapshot(desk.out)
    desk.grade(status=2)
    assert snapshot(desk.out) == before
    assert "Choose another folder" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "course", "said"),
    [
        (["--jobs", 0], "", "--jobs must be"),
        (["--seed", -1], "", "--seed"),
        ([], 'copying.earlier = "x"', "not exist"),
    ],
)
def test_a_wrong_option_stops_before_anything_is_written(desk, options, course, said, capsys):
    desk.grade(*options, course=course, status=2)
    assert said in capsys.readouterr().err
    assert not desk.out.exists()


@pytest.mark.parametrize("on_terminal", [True, False])
def test_the_progress_bar_is_only_for_a_terminal(desk, capsys, monkeypatch, on_terminal):
    monkeypatch.setattr("sys.stderr.isatty", lambda: on_terminal)
    desk.grade()
    assert ("0/2" in capsys.readouterr().err) == on_terminal


def test_credit_is_part_of_what_a_result_depends_on(desk):
    desk.grade()
    assert desk.grade(course="[credit]") == ["a", "b"]
    assert desk.grade(course="credit.one_edit = 0.4") == ["a", "b"]
    assert desk.grade(course="credit.one_edit = 0.4") == []
