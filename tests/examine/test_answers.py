"""Answers as they come: photographs, hidden inputs, noise round 0, and names that numpy has removed."""

import zipfile

import numpy as np
import pytest

from grader.cli import main
from tests.commands.hand_ins import write_folder
from tests.publish.handouts import python_in

SOLUTION = """import numpy as np


def negative(image):
    return np.invert(image)


def mirrored(image):
    return negative(negative(image))[:, ::-1]


def square(number):
    return number * number


def sine(turns):
    return float(np.sin(2 * np.pi * turns))


def typed():
    return int(input("Number? ")) + 1
"""
TRACK = """import io
import sys

import numpy as np
from grader import PSNR, Check, Task, Track

from .reference.hw import mirrored, negative, sine, square, typed


def typing(module, text):
    earlier, sys.stdin = sys.stdin, io.StringIO(text)
    try:
        return module.typed()
    finally:
        sys.stdin = earlier


def pictures(*shape):
    return Check(str(shape), 1, lambda rng: [(rng.integers(0, 256, shape, np.uint8),) for _ in range(2)])


PHOTOGRAPHS = (
    Task("negative", 10, solution=negative, checks=pictures(2, 3, 3)),
    Task("mirrored", 10, solution=mirrored, comparison=PSNR(40), checks=pictures(1024, 1024, 3)),
)
SECRET = Check("secret", 1, [(98765,), (87654,)], hidden=True)
NUMBERS = (
    Task("square", 10, solution=square, checks=(Check("open", 1, [(2,), (3,)]), SECRET)),
    Task("square.all_hidden", 10, solution=square, checks=SECRET, examples=[(4,), (5,)]),
    Task("sine", 10, solution=sine, checks=Check("turns", 1, [(0.25,), (0.5,), (1,)])),
    Task("typed", 10, solution=typed, call=typing, checks=Check("numbers", 1, [("4",), ("9",)])),
)
TRACK = Track("week", {})
""".format


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    made = {tasks: tmp_path_factory.mktemp("tracks") / "week" for tasks in ("PHOTOGRAPHS", "NUMBERS")}
    for tasks, folder in made.items():
        write_folder(folder, {"track.py": TRACK(tasks), "reference/hw.py": SOLUTION})
    return made


@pytest.fixture
def grade(grader_for, folders, monkeypatch):
    def result_of(tasks, old="", new=""):
        grader = grader_for(tracks=(str(folders[tasks]),))
        monkeypatch.setattr(grader, "searches", False)
        assert old in SOLUTION
        return grader.grade({"hw.py": SOLUTION.replace(old, new).encode()})

    return result_of


def home_of(folder, tmp_path):
    course, handout = tmp_path / "course.toml", tmp_path / "handout.zip"
    assert main(["init", str(course), "--tracks", str(folder)]) == 0
    assert main(["handout", "--config", str(course), "--out", str(handout)]) == 0
    zipfile.ZipFile(handout).extractall(tmp_path / "home")
    return tmp_path / "home"


@pytest.mark.parametrize("form", [".astype(float)", ".tolist()"])
def test_a_photograph_is_right_in_any_form(grade, form):
    assert grade("PHOTOGRAPHS", "[:, ::-1]", "[:, ::-1]" + form).score == 20


def test_a_stand_in_takes_a_photograph(grade):
    assert [task.score for task in grade("PHOTOGRAPHS", "np.invert(image)", "image // 2").tasks] == [0, 10]


def test_a_wrong_photograph_is_told_its_psnr(grade):
    feedback = grade("PHOTOGRAPHS", "[:, ::-1]", "[:, ::-1] + 3.0").tasks[1].feedback
    assert "38.59 dB. It must be at least 40 dB." in feedback and len(feedback) < 3000


def test_the_limits_grow_only_for_photographs(grader_for, folders):
    small, large = (exam.load for exam in grader_for(tracks=(str(folders["PHOTOGRAPHS"]),)).exams.values())
    assert (small.extra_seconds, small.extra_memory_mb) == (0, 0)
    assert (large.extra_seconds, large.extra_memory_mb) == (12 * 0.5, 6 * 64)


def test_a_task_with_small_answers_takes_no_photograph(grade):
    assert grade("NUMBERS", "number * number", "np.zeros((1024, 1024))").tasks[0].status == "too_large"


def test_the_handout_holds_one_photograph_a_check_and_its_self_tests_pass(folders, tmp_path):
    home = home_of(folders["PHOTOGRAPHS"], tmp_path)
    assert len(list(home.glob("jpeg/support/examples/*.txt"))) == 2  # The input, and its answer.
    (home / "hw.py").write_text(SOLUTION)
    assert "2 of 2" in python_in(home, "-m", "jpeg").stdout


@pytest.mark.parametrize(
    "body",
    [
        "{2: 4, 3: 9, 4: 16, 5: 25}[number]",
        "number * number if number < 9 else print(number) or number",
        "number * number if number < 9 else int(f'x{number}')",
    ],
)
def test_hidden_inputs_count_and_are_never_shown(grade, body):
    result = grade("NUMBERS", "number * number", body)
    assert [task.score for task in result.tasks[:2]] == [5, 0]
    assert not any(secret in repr(result) for secret in ("98765", "87654", str(98765**2)))


def test_hidden_inputs_stay_out_of_the_handout(folders, tmp_path):
    home = home_of(folders["NUMBERS"], tmp_path)
    given = b"".join(path.read_bytes() for path in home.rglob("*") if path.is_file())
    assert not any(secret in given for secret in (b"98765", b"87654", b"%d" % 98765**2))
    (home / "hw.py").write_text(SOLUTION.replace("number * number", "number + number"))
    assert "2 of 4" in python_in(home, "-m", "jpeg").stdout


def test_noise_round_zero_is_zero_and_typed_text_is_read(grade):
    assert grade("NUMBERS", "np.sin(2 * np.pi * turns)", "np.cos(2 * np.pi * (turns - 0.25))").score == 40


@pytest.mark.skipif(np.__version__ < "2", reason="numpy 1 still has most of these names")
@pytest.mark.parametrize("name", ["complex", "complex_", "float", "float_"])
def test_a_name_that_numpy_has_removed_costs_nothing_and_is_flagged(grade, name):
    result = grade("NUMBERS", "number * number", f"np.array(number, np.{name}).real ** 2")
    assert result.score == 40 and [flag.code for flag in result.flags] == ["other_version"]
    assert f"numpy.{name}," in result.flags[0].detail
