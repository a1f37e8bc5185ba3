"""A rerun never takes graded work away unsaid."""

import os
import shutil

import pytest

from grader.cli import main
from tests.commands.hand_ins import results_in, rows_of, solution, write_folder, write_toml, write_zip

A, B, C = "202500001", "202500002", "202500003"


def grade(desk, *arguments, status=0):
    assert main(["grade", *map(str, arguments), "--out", str(desk.out), "--jobs", "1"]) == status
    return {
        key: (row["total"], "earlier_result_kept" in row["flags"]) for key, row in rows_of(desk.out).items()
    }


@pytest.fixture
def late(desk):
    write_zip(desk.home / "late" / f"{C}_학생다.zip", {**solution("c"), "report.hwp": "late report"})
    desk.roster = write_toml(desk.home / "r.csv", f"학번,이름\n{A},학생가\n{B},학생나\n{C},학생다\n")
    return desk.home / "late"


def test_the_folder_alone_runs_again_from_anywhere_and_after_a_move(desk, late, monkeypatch):
    monkeypatch.chdir(desk.home)
    write_toml(desk.home / "c.toml", "points.dct.forward = 2")
    first = grade(desk, desk.given.name, "late", "--config", "c.toml", "--roster", "r.csv", "--seed", 4)
    monkeypatch.chdir(late)
    assert grade(desk) == first == dict.fromkeys((A, B, C), ("90", False))
    moved = shutil.copytree(desk.home, desk.home.with_name(f"{desk.home.name}-moved"))
    desk.out = moved / desk.out.name
    write_toml(moved / "c.toml", "points.dct.forward = 3")
    assert grade(desk)[C] == ("91", False)


@pytest.mark.parametrize("with_roster", [True, False])
def test_a_forgotten_path_is_said_first_and_its_results_are_kept(desk, late, capsys, with_roster):
    grade(desk, desk.given, late, *["--roster", desk.roster] * with_roster)
    for _ in range(2):
        capsys.readouterr()
        assert grade(desk, desk.given) == {A: ("100", False), B: ("100", False), C: ("100", True)}
        heading, warning, *_ = capsys.readouterr().out.split("\n")
        assert heading == "Warning" and C in warning and str(late) in warning
        assert warning.strip() in (desk.out / "index.html").read_text(encoding="utf-8")
    assert results_in(desk.out / C)["score"] == 100
    assert (desk.out / C / "report.hwp").read_text() == "late report"
    assert grade(desk, desk.given, late)[C] == ("100", False)


def test_a_forgotten_replacement_does_not_give_way_to_the_attempt_that_it_replaced(desk, late):
    write_zip(desk.given / f"{C}_학생다.zip", {**solution("first try"), "report.hwp": "first report"})
    grade(desk, desk.given, late)
    assert grade(desk, desk.given)[C] == ("100", True)
    assert (desk.out / C / "report.hwp").read_text() == "late report"
    assert grade(desk, desk.given, "--fresh")[C] == ("100", False)
    assert (desk.out / C / "report.hwp").read_text() == "first report"


def test_a_newer_download_replaces_the_older(desk, late, capsys):
    grade(desk, desk.given, late)
    newer = write_zip(desk.home / "newer" / f"{C}_학생다.zip", solution("d")).parent
    capsys.readouterr()
    assert grade(desk, desk.given, newer)[C] == ("100", False)
    assert f"Less is found than in the last run for {C}" in capsys.readouterr().out.split("\n")[1]
    assert (desk.out / ".outdated" / "1" / C / "report.hwp").read_text() == "late report"


def test_a_damaged_file_keeps_the_result_until_the_run_is_fresh(desk):
    grade(desk, desk.given)
    (desk.given / f"{A}_학생가.zip").write_bytes(b"PK\x03\x04 cut short")
    assert grade(desk)[A] == ("100", True)
    assert grade(desk, "--fresh")[A] == ("0", False)
    assert rows_of(desk.out / ".outdated" / "1", "grades.outdated.csv")[A]["total"] == "100"


def test_work_that_turns_out_to_be_another_s_is_not_kept(desk, late):
    grade(desk, desk.given, "--roster", desk.roster)
    (desk.given / f"{A}_학생가.zip").rename(desk.given / f"{C}_학생다.zip")
    assert grade(desk) == {A: ("0", False), B: ("100", False), C: ("100", False)}


def test_with_every_input_gone_the_class_is_still_marked(desk, late):
    config = write_toml(desk.home / "c.toml", "points.dct.forward = 2")
    grade(desk, desk.given, "--config", config, "--roster", desk.roster)
    shutil.rmtree(desk.given)
    config.unlink()
    desk.roster.unlink()
    assert grade(desk) == {A: ("90", True), B: ("90", True), C: ("0", False)}
    assert grade(desk, "--config", write_toml(config, "points.dct.forward = 3"))[A] == ("91", True)


def test_a_course_file_is_remembered_until_the_run_is_fresh(desk, capsys):
    desk.grade(course="points.dct.forward = 2")
    assert grade(desk, desk.given)[A] == ("90", False)
    assert "course file is that of the last run" in capsys.readouterr().out
    assert grade(desk, desk.given, "--fresh")[A] == ("100", False)


def test_a_new_folder_remembers_nothing(desk, capsys):
    assert main(["grade", "--out", str(desk.out)]) == 2
    assert "Name a PATH" in capsys.readouterr().err and not desk.out.exists()


def test_a_pattern_that_the_shell_left_is_expanded(desk, late):
    assert list(grade(desk, desk.given / "*.zip", late / "20250000?_*")) == [A, C]


def test_a_report_that_is_open_in_a_viewer_leaves_the_mark(desk, monkeypatch, capsys):
    def replace_as_windows_does(source, target, replace=os.replace):
        if target.name == "report.hwp":
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    folder = write_folder(desk.given / f"{B}_학생나", {"report.hwp": "one"})
    desk.grade()
    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", replace_as_windows_does)
        write_folder(folder, solution("c"))
        assert desk.grade() == ["c"]
        write_folder(folder, {"report.hwp": "two"})
        desk.grade(status=1)
    assert "open in a viewer" in capsys.readouterr().err
    assert (rows_of(desk.out)[B]["total"], results_in(desk.out / B)["score"]) == ("100", 100)
    assert desk.grade() == []
    assert (desk.out / B / "report.hwp").read_text() == "two"
