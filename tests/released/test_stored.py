"""Files that release 1.0 itself wrote still open, and its commands still run. Never make them again.

graded-class.zip holds generated submissions on that release's skeleton, a roster, a course file, and the
folder that `grade download --out results --config course.toml --roster roster.csv` wrote, with one decision
of each kind. The pictures are what that release decoded from the .npy and .huff files.
"""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
import pytest

from grader.batch.class_marks import mark_class
from grader.batch.finished import load_finished
from grader.cli import main
from grader.course.course import Course, load_course
from grader.output.class_outputs import write_outputs
from tests.commands.hand_ins import REPOSITORY, results_in, rows_of

STORED = Path(__file__).with_name("stored")
KEYS = [f"20250000{number}" for number in range(1, 7)]


def run(*arguments, cwd=REPOSITORY, **environment):
    environment = {**os.environ, "PYTHONPATH": str(REPOSITORY), "PYTHONUTF8": "1", **environment}
    command = [sys.executable, "-B", *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def out(tmp_path):
    zipfile.ZipFile(STORED / "graded-class.zip").extractall(tmp_path)
    return tmp_path / "results"


def assert_same_rows(old, new, but=()):
    assert list(new) == list(old) == KEYS
    for key, row in old.items():
        columns = [column for column in row if column not in but]
        assert [new[key][column] for column in columns] == [row[column] for column in columns]


@pytest.mark.parametrize(
    ("command", "stored", "picture"),
    [
        (["main.py"], "compressed_image.npy", "decompressed_image.png"),
        (["-m", "jpeg", "run", "huffman"], "huffman_plain.huff", "huffman_plain.png"),
        (["-m", "jpeg", "run", "huffman"], "huffman_adaptive.huff", "huffman_adaptive.png"),
    ],
)
def test_a_compressed_file_decodes_to_the_same_picture(tmp_path, command, stored, picture):
    run(*command, "--decode", STORED / stored, "--out", tmp_path, "--no-show", cwd=REPOSITORY / "reference")
    (decoded,) = tmp_path.glob("*.png")
    np.testing.assert_array_equal(cv2.imread(str(decoded)), cv2.imread(str(STORED / picture)))


def test_the_course_file_of_init_means_what_it_meant():
    course = load_course(STORED / "init.toml")
    assert course.code.credit is None
    assert replace(course, title=Course.title, hand_in=None, deadlines=Course().deadlines) == Course()


def test_a_folder_loads_without_its_download_and_gives_the_same_outputs(out):
    shutil.rmtree(out.with_name("download"))
    rows, results = rows_of(out), [results_in(out / key)["tests"][:13] for key in KEYS]
    for _ in range(2):  # Then from the record, as the old pages are gone.
        finished = load_finished(out)
        assert write_outputs(finished, mark_class(finished)) == []
        assert_same_rows(rows, rows_of(out))
    for key, tests in zip(KEYS[:4], results, strict=False):
        for old, new in zip(tests, results_in(out / key)["tests"], strict=False):
            assert (new["score"], new["output"]) == (old["score"], old["output"])
    assert [(pair.first, pair.second) for pair in finished.pairs if pair.flagged] == [(KEYS[1], KEYS[2])]
    assert "np.pad" in finished.files_of(KEYS[1])["main.py"]
    assert finished.report_of(KEYS[0]).read_bytes().startswith(b"%PDF")


def test_decisions_in_such_a_folder_can_be_undone_and_added(out):
    finished = load_finished(out)
    (out / "overrides.toml").write_text(f'[[extension]]\nstudent = {KEYS[0]}\ndue = 2025-06-08\nreason = "r"')
    assert [mark.total for mark in mark_class(finished).marks] == [98, 84, 87, 40, 0, 0]


def test_grading_it_again_runs_the_present_checks_and_gives_the_same_marks(out, monkeypatch):
    rows, decisions = rows_of(out), (out / "overrides.toml").read_bytes()
    for path in (out / ".grader-cache" / "code").iterdir():  # Were these trusted, every mark would be 0.
        stored = json.loads(path.read_bytes())
        stored["result"]["tasks"] = [{**task, "score": 0} for task in stored["result"]["tasks"]]
        path.write_text(json.dumps(stored))
    monkeypatch.chdir(out.parent)
    options = ["--config", "course.toml", "--roster", "roster.csv", "--jobs", "1"]
    assert main(["grade", "download", "--out", "results", *options]) == 0
    assert_same_rows(rows, rows_of(out), but=("flags",))
    assert (out / "overrides.toml").read_bytes() == decisions
    assert not (out / ".outdated").exists()


def test_the_checks_run_under_pytest(out):
    submission = str(next(out.with_name("download").glob(f"*{KEYS[0]}*")))
    assert "52 passed" in run("-m", "pytest", "--pyargs", "grader.checks", cwd=out, SUBMISSION=submission)


def test_the_skeleton_is_generated_by_its_old_command():
    assert run("-m", "grader.publish.skeleton", "--check") == ""


@pytest.mark.parametrize("module", ["jpeg", "jpeg.dct"])
def test_the_self_tests_pass_inside_the_reference(module):
    assert "spatial domain test... PASSED!" in run("-m", module, cwd=REPOSITORY / "reference")
