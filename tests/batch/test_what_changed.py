"""Each run says whose totals moved, a second return reaches only those affected, and no result goes stale."""

import shutil
import subprocess
import sys
import zipfile
from dataclasses import replace

import pytest

from grader.batch.finished import load_finished, save_finished
from grader.intake.flags import Flag
from tests.batch.term import FORWARD, FOUR_MINUTES, A, B, C
from tests.commands.hand_ins import REPOSITORY, results_in, rows_of, solution, write_folder, write_zip

WHY = {"reason": "As agreed."}


def moved(capsys):
    """The lines under "Totals that moved"."""
    block = capsys.readouterr().out.partition("Totals that moved")[2].partition("\n\n")[0]
    return [line.strip() for line in block.splitlines()[1:]]


def test_a_run_says_whose_totals_moved_and_why(term, capsys):
    for _ in range(2):
        term.grade()
        assert moved(capsys) == []
    term.hand_in(A, forward="0.5", time=FOUR_MINUTES)
    term.type_in("bonus", student=B, points=2, **WHY)
    term.grade()
    assert moved(capsys) == [
        f"{A} Student 1: 100 -> 84 (new code; another hand-in time; dct.forward 12 to 6; "
        "deduction for lateness 0 to 10)",
        f"{B} Student 2: 100 -> 102 (a decision was made or changed; points by comments and bonuses 0 to 2)",
    ]
    term.set_course(forward=16)
    term.grade()
    assert (
        moved(capsys)[0]
        == f"{A} Student 1: 84/100 -> 86/104 (the course's points changed; dct.forward 6 to 8)"
    )


def returned_to(term, *options):
    term.run("return", term.out, "--out", term.home / "upload.zip", *options)
    return [name[: len(A)] for name in zipfile.ZipFile(term.home / "upload.zip").namelist()]


def test_a_second_return_carries_only_what_differs_from_the_first(term, capsys):
    term.grade()
    assert returned_to(term, "--changed") == [A, B, C]
    assert "no record of an earlier return" in capsys.readouterr().out
    assert returned_to(term) == [A, B, C]
    term.grade("--fresh")
    term.decide("report", student=B, missing=[])  # For the staff alone.
    assert returned_to(term, "--changed") == []
    term.type_in("comment", student=A, text="Well named.")
    term.hand_in(C)
    term.grade()
    capsys.readouterr()
    assert returned_to(term, "--changed") == [A, C]
    assert f"{C} Student 3: 0 -> 100 (their work has arrived" in capsys.readouterr().out
    assert returned_to(term, "--changed") == []


def test_an_upload_that_cannot_be_written_is_not_remembered(term):
    term.grade()
    returned_to(term)
    term.type_in("bonus", student=A, points=1, **WHY)
    term.run("return", term.out, "--out", term.home / "roster.csv" / "upload.zip", "--changed", status=2)
    assert returned_to(term, "--changed") == [A]


def test_the_gradebook_follows_an_edit_of_the_overrides(term, capsys):
    term.grade()
    term.type_in("task", student=A, task=FORWARD, score=2, **WHY)
    filled = term.home / "filled.csv"
    term.run("gradebook", term.home / "roster.csv", "--grades", term.out, "--column", "HW", "--out", filled)
    assert filled.read_text(encoding="utf-8").splitlines()[1].endswith(",90")
    assert term.shown(A) == (90, "") and moved(capsys)[0].startswith(f"{A} Student 1: 100 -> 90")


@pytest.mark.parametrize("fate", ["edited", "moved"])
def test_a_finished_class_keeps_its_points_whatever_becomes_of_its_track(term, fate):
    track = term.home / "week4"
    term.run("new", track)
    (term.home / "own.toml").write_text('tracks = ["./week4"]')
    for key in (A, B):
        write_folder(term.home / "download" / key, {"tone.py": "pass\n"})
    term.grade("--config", term.home / "own.toml")
    before, task = rows_of(term.out), results_in(term.out / A)["tests"][0]
    if fate == "moved":
        shutil.move(track, term.home / "elsewhere")
    else:
        source = (track / "track.py").read_text(encoding="utf-8")
        (track / "track.py").write_text(source + "\nraise RuntimeError('half edited')\n", encoding="utf-8")
    term.type_in("task", student=B, task=task["name"], score=0, **WHY)
    done = run_apart("return", term.out, "--out", term.home / "upload.zip")
    assert done.returncode == 0, done.stderr
    assert rows_of(term.out)[A] == before[A] and term.shown(B)[0] == 100 - task["max_score"]


def run_apart(*arguments):
    """In a new process, which has not loaded the track before."""
    command = [sys.executable, "-m", "grader", *map(str, arguments)]
    return subprocess.run(command, cwd=REPOSITORY, capture_output=True, text=True)


def test_code_runs_again_when_a_library_that_it_imports_changes(desk, monkeypatch):
    libraries = desk.home / "site"
    libraries.mkdir()
    monkeypatch.syspath_prepend(libraries)
    files = solution("a")
    files["jpeg/dct.py"] += "\ndef unused():\n    import os, rare_library as rare\n"
    write_zip(desk.given / f"{A}_학생가.zip", files)
    assert desk.grade() == ["a", "b"]
    for text in ("VERSION = 1", "VERSION = 1.1"):
        (libraries / "rare_library.py").write_text(text)
        assert desk.grade() == ["a"]
        assert desk.grade() == []


def test_all_code_runs_again_under_another_python_and_with_fresh(desk, monkeypatch):
    desk.grade()
    assert desk.grade("--fresh") == ["a", "b"]
    monkeypatch.setattr("sys.version", sys.version.replace(" ", ".1 ", 1))
    assert desk.grade() == ["a", "b"]


def test_one_who_was_left_out_is_named_once_and_sent_to_when_that_is_settled(term, capsys):
    term.grade()
    finished = load_finished(term.out)
    first, *others = finished.submissions
    in_doubt = replace(first, flags=(Flag("identity", "The zip bears another number."),))
    save_finished(replace(finished, submissions=(in_doubt, *others)))
    assert returned_to(term) == [B, C] and "Left out" in capsys.readouterr().out
    assert returned_to(term, "--changed") == [] and "Left out" not in capsys.readouterr().out
    term.decide("checked", student=A, flag="identity", **WHY)
    assert returned_to(term, "--changed") == [A]


def test_a_total_that_was_changed_in_grades_csv_is_not_lost_unsaid(term, capsys):
    term.grade()
    table = term.out / "grades.csv"
    edited = table.read_bytes().replace(b",100,0,100,", b",100,0,77,", 1)
    table.write_bytes(edited)
    returned_to(term)
    assert f"The total of {A} was changed by hand" in capsys.readouterr().out
    assert (term.out / "grades.edited.csv").read_bytes() == edited and term.shown(A) == (100, "")
