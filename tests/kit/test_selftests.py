"""The self-tests, run as a student runs them, and beside the grader on the corpus."""

import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from grader.course.catalog import TRACK_NAMES, task_named
from grader.course.sources import REFERENCE
from grader.demo.samples import Sample, reference_files
from grader.kit.course import HandoutCourse
from grader.kit.selftest import run_selftests
from grader.kit.selftest.stored import read_track
from grader.publish.contents import given_files
from tests.corpus.samples import samples_of
from tests.publish.handouts import write_files

CHECKOUT = REFERENCE.parent
COURSE_LINES = {
    "dct": [
        "[Discrete Cosine Transform]",
        "Spatial domain --> frequency domain test... PASSED!",
        "Frequency domain --> spatial domain test... PASSED!",
    ],
    "scanning": ["[Zigzag scanning]", "Encoding test... PASSED!", "Decoding test... PASSED!"],
    "jpeg": [
        "[JPEG]",
        "Residual computation test... PASSED!",
        "Inverse residual computation test... PASSED!",
    ],
}


def python(folder, *arguments, **environment):
    command = [sys.executable, "-B", *arguments]
    return subprocess.run(
        command, cwd=folder, capture_output=True, encoding="utf-8", env=os.environ | environment
    )


def students_folder(tmp_path, sample):
    folder = tmp_path / "[IP] 과제"
    write_files(folder, given_files(TRACK_NAMES))
    return sample.write(folder)


@pytest.mark.parametrize("module", COURSE_LINES)
@pytest.mark.parametrize("start", ["-m jpeg.{}", "jpeg/{}.py"])
def test_the_reference_prints_the_courses_lines(module, start):
    run = python(REFERENCE, *start.format(module).split())
    assert (run.returncode, run.stdout.splitlines()[:3], run.stderr) == (0, COURSE_LINES[module], "")


@pytest.mark.parametrize(
    ("start", "stubs"), [("-m jpeg", 13), ("-m jpeg.dct", 2), ("jpeg/jpeg.py", 7), ("-m jpeg zigzag", 2)]
)
def test_a_stub_reads_as_not_written_yet(start, stubs):
    run = python(CHECKOUT, *start.split())
    assert (run.returncode, run.stdout.count("test... not written yet"), run.stderr) == (1, stubs, "")
    assert "Next: " in run.stdout


def test_a_wrong_stage_is_shown_and_its_caller_waits(tmp_path):
    sample = Sample("doubled", edits=(("jpeg/dct.py", "return basis @", "return 2 * basis @"),))
    run = python(students_folder(tmp_path, sample), "-m", "jpeg")
    assert run.returncode == 1
    for text in (
        "expected [[5, -1], [-2, 0]]",
        "got      [[10, -2], [-4, 0]]",
        "skipped (must pass first: dct.forward)",
        "-m jpeg dct.forward",
    ):
        assert text in run.stdout
    assert "\x1b" not in run.stdout


def test_a_task_that_is_tested_alone_gets_its_line(tmp_path):
    sample = Sample("adds", edits=(("jpeg/jpeg.py", "own - other for", "own + other for"),))
    run = python(students_folder(tmp_path, sample), "-m", "jpeg", "residual.forward")
    assert (run.returncode, run.stderr) == (1, "")
    assert "own + other for own, other in pairs" in run.stdout


def test_a_typo_in_one_file_leaves_the_others_tests(tmp_path):
    folder = students_folder(tmp_path, Sample("typo", bodies={"blocks.join": "return ("}))
    assert python(folder, "-m", "jpeg.dct").returncode == 0
    assert "never closed" in python(folder, "-m", "jpeg").stdout


def test_an_unknown_task_lists_the_known_ones():
    run = python(REFERENCE, "-m", "jpeg", "dtc")
    assert run.returncode == 2
    assert "dct.forward, dct.inverse" in run.stdout


@pytest.mark.parametrize(("encoding", "word"), [("cp949", "통과"), ("ascii", "tasks pass")])
def test_korean_prints_or_falls_back(tmp_path, encoding, word):
    folder = students_folder(tmp_path, Sample("right"))
    Path(folder, "jpeg/support/course.json").write_text('{"language": "ko"}')
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    run = subprocess.run([sys.executable, "-m", "jpeg.dct"], cwd=folder, capture_output=True, env=environment)
    assert word in run.stdout.decode(encoding)


# The self-tests keep one process for all tasks, so these fail more of them, as they would the student's program.
DAMAGE_NUMPY = ("breaks_numpy_for_later_tasks", "main_changes_numpy")


def sample_of_the_corpus():
    """Every eighth, or all of them with FULL_CORPUS=1."""
    step = 1 if os.environ.get("FULL_CORPUS") else 8
    return [
        pytest.param(t, s, id=f"{t}-{s.name}")
        for t in TRACK_NAMES
        for s in samples_of(t)[::step]
        if s.name not in DAMAGE_NUMPY
    ]


@pytest.mark.parametrize(("track", "sample"), sample_of_the_corpus())
def test_the_selftests_agree_with_the_grader(tmp_path, monkeypatch, capsys, track, sample):
    course = replace(HandoutCourse(), tracks=[track], cpu_seconds=4.0, show_lines=False)
    monkeypatch.setattr("grader.kit.selftest.runner.load_course", lambda: course)
    monkeypatch.setattr("grader.kit.selftest.choosing.load_course", lambda: course)
    folder = students_folder(tmp_path, sample)
    failing = {task_id for task_id, passed in run_selftests(root=folder).items() if not passed}
    output = capsys.readouterr().out
    # Without stand-ins, a task that calls a failing stage has to wait for it.
    own = {task.exam.id for task in read_track(track)}
    outside = {stage for task in read_track(track) for stage in task.exam.stages} - own
    changed = {
        s
        for s in outside
        if sample.sources().get(task_named(s).file) != reference_files()[task_named(s).file]
    }
    may_wait = {task.exam.id for task in read_track(track) if (failing | changed) & set(task.exam.stages)}
    assert set(sample.loses) <= failing <= {*sample.loses, *may_wait}, output
