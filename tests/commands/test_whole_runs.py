"""The `grade` command as a TA starts it, with the real sandbox and pool."""

import os
import signal
import subprocess
import sys

import psutil
import pytest

from grader.cli import main
from grader.version import VERSION
from tests.batch.processes import eventually, survivors
from tests.commands.hand_ins import (
    REPOSITORY,
    results_in,
    rows_of,
    solution,
    write_folder,
    write_toml,
    write_zip,
)

WRONG = "return 'no'"


def start_grading(folder, *options, **environment):
    return subprocess.Popen(
        [sys.executable, "-m", "grader", "grade", "class", "--out", "out", *options],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": str(REPOSITORY), "PYTHONUTF8": "1", **environment},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        start_new_session=True,
        # A suite that runs as a background job inherits an ignored SIGINT.
        preexec_fn=None if os.name == "nt" else lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def test_a_class_goes_through_the_pool(tmp_path):
    write_folder(tmp_path / "class" / "right", solution())
    write_zip(tmp_path / "class" / "[IP]202500001_학생가_12주차_과제.zip", solution(padding=WRONG))
    (tmp_path / "class" / "202500002.zip").write_bytes(b"PK\x03\x04 cut short")
    grading = start_grading(tmp_path, "--jobs", "2")
    printed = grading.communicate()[0]
    assert grading.returncode == 0, printed
    rows = rows_of(tmp_path / "out")
    assert {key: (row["status"], row["total"]) for key, row in rows.items()} == {
        "202500001": ("graded", "97"),
        "202500002": ("damaged", "0"),
        "right": ("graded", "100"),
    }
    failed = [
        test for test in results_in(tmp_path / "out" / "202500001")["tests"] if test["status"] == "failed"
    ]
    assert [test["tags"] for test in failed] == [["padding.size"]]
    assert printed.startswith("Needs a person")


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("stop", "jobs"), [("ctrl-c", "2"), ("kill", "2"), ("kill", "1"), ("terminate", "1")]
)
def test_stopping_loses_no_finished_result_and_leaves_no_process(tmp_path, stop, jobs):
    write_folder(tmp_path / "class" / "a", solution())
    write_folder(tmp_path / "class" / "b", solution(padding="while True: pass"))
    write_toml(tmp_path / "course.toml", "limits.cpu_seconds = 100")
    out = tmp_path / "out"
    grading = start_grading(tmp_path, "--jobs", jobs, "--config", "course.toml")
    try:
        assert eventually((out / "a" / "feedback.html").exists)
        assert eventually(lambda: len(os.listdir(out / ".grader-cache" / "read")) == 2)
        with pytest.raises(subprocess.TimeoutExpired):
            grading.wait(1)
        started = psutil.Process(grading.pid).children(recursive=True)
    finally:
        os.killpg(grading.pid, signal.SIGINT) if stop == "ctrl-c" else getattr(grading, stop)()
    assert survivors([psutil.Process(grading.pid), *started]) == []
    printed = grading.communicate()[0]
    assert started and "Traceback" not in printed
    assert grading.returncode == (-signal.SIGKILL if stop == "kill" else 130)
    assert results_in(out / "a")["score"] == 100
    assert len(os.listdir(out / ".grader-cache" / "code")) == 1, "the interrupted submission must not be kept"
    assert (out / "UNFINISHED.html").exists()

    if stop == "ctrl-c":
        write_folder(tmp_path / "class" / "b", solution(padding=WRONG))
        assert "1 unchanged" in start_grading(tmp_path, "--config", "course.toml").communicate()[0]
        assert [row["total"] for row in rows_of(out).values()] == ["100", "97"]
        assert not (out / "UNFINISHED.html").exists()


def test_hangul_names_work_in_the_c_locale(tmp_path):
    write_zip(tmp_path / "class" / "학생가.zip", solution())
    grading = start_grading(tmp_path, LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0")
    printed = grading.communicate()[0]
    assert grading.returncode == 0, printed
    assert results_in(tmp_path / "out" / "학생가")["score"] == 100


def test_a_pipe_that_closes_early_is_quiet(tmp_path):
    write_zip(tmp_path / "class" / "a.zip", {"notes.txt": "no code"})
    command = [sys.executable, "-m", "grader", "grade", tmp_path / "class", "--out", tmp_path / "out"]
    with subprocess.Popen(command, cwd=REPOSITORY, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as grading:
        grading.stdout.close()
        assert (grading.stderr.read(), grading.wait()) == (b"", 0)


def test_the_version_is_shown(capsys):
    with pytest.raises(SystemExit) as stopped:
        main(["--version"])
    assert (stopped.value.code, capsys.readouterr().out) == (0, f"jpeg-grader {VERSION}\n")
