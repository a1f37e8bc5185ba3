"""Bans of built-ins and methods, limits on loops, and banned names that are only looked at."""

import textwrap

import pytest

from grader.kit.shortcuts.possible import why_ban_never_fires

SOLUTION = """
def ordered(values):
    # BEGIN SOLUTION ordered
    return [values.pop(values.index(min(values))) for _ in list(values)]
    # END SOLUTION


def doubled(image):
    # BEGIN SOLUTION doubled
    return image * 2
    # END SOLUTION


def row_sums(image):
    # BEGIN SOLUTION row_sums
    return image.sum(axis=1)
    # END SOLUTION
"""
TRACK = """
from grader import Check, Task, Track

from .reference.hw import doubled, ordered, row_sums

LISTS = Check("lists", 1, lambda rng: [(rng.permutation(n).tolist(),) for n in (4, 7)])
IMAGES = Check("images", 1, lambda rng: [(rng.random((3, n)),) for n in (4, 7)])
TRACK = Track(
    "bans",
    (
        Task("ordered", 10, solution=ordered, checks=(LISTS,), bans=("sorted", "list.sort")),
        Task("doubled", 10, solution=doubled, checks=(IMAGES,), loops=0, bans=("numpy.ldexp", "numpy.fft.*", "cv2.*")),
        Task("row_sums", 10, solution=row_sums, checks=(IMAGES,), loops=1, bans=("numpy.ndarray.cumsum",)),
    ),
)
"""
PARAMETERS = {"ordered": "values", "doubled": "image", "row_sums": "image"}


@pytest.fixture(scope="module")
def graded(grader_for, tmp_path_factory):
    """`graded(task, body, top)` gives that task's result, and the codes of the submission's flags."""
    folder = tmp_path_factory.mktemp("tracks") / "bans"
    (folder / "reference").mkdir(parents=True)
    (folder / "reference/hw.py").write_text(SOLUTION)
    (folder / "track.py").write_text(TRACK)
    grader = grader_for(tracks=(str(folder),))

    def grade(task_id, body, top=""):
        function = f"def {task_id}({PARAMETERS[task_id]}):\n{textwrap.indent(body, '    ')}\n"
        result = grader.grade({"hw.py": f"import numpy as np\n{function}{top}\n".encode()})
        return next(task for task in result.tasks if task.id == task_id), [flag.code for flag in result.flags]

    return grade


@pytest.mark.parametrize(
    ("task_id", "body", "top", "named"),
    [
        ("ordered", "return sorted(values)", "", "hw.py:3 uses sorted"),
        ("ordered", "return order(values)", "order = sorted", "uses sorted"),
        ("ordered", "return builtins.sorted(values)", "import builtins", "hw.py:3 uses sorted"),
        ("ordered", "values.sort()\nreturn values", "", "hw.py:3 uses list.sort"),
        ("ordered", "list.sort(values)\nreturn values", "", "hw.py:3 uses list.sort"),
        ("ordered", "run = values.sort\nrun()\nreturn values", "", "uses list.sort"),
        (
            "ordered",
            "return helper(values)",
            "def helper(v):\n    v.sort()\n    return v",
            "hw.py:5 uses list.sort",
        ),
        ("row_sums", "return image.cumsum(axis=1)[:, -1]", "", "uses numpy.ndarray.cumsum"),
        ("doubled", "out = np.ldexp(image, 1)\nprint(out)\nreturn out", "", "uses numpy.ldexp"),
        ("doubled", "out = np.ldexp(image, 1); print(image)\nreturn out", "", "uses numpy.ldexp"),
        ("doubled", "print(out := np.ldexp(image, 1))\nreturn out", "", "uses numpy.ldexp"),
        ("doubled", "out = []\nprint(out.append(np.ldexp(image, 1)))\nreturn out[0]", "", "uses numpy.ldexp"),
        ("doubled", "assert cv2.imwrite('a.png', image)\nreturn image * 2", "import cv2", "uses cv2.imwrite"),
        ("doubled", "for y in range(3):\n    image[y] *= 2\nreturn image", "", "hw.py:3"),
        ("doubled", "return np.array([row * 2 for row in image])", "", "hw.py:3"),
        ("row_sums", "return [sum(v for v in row) for row in image]", "", "hw.py:3"),
        (
            "row_sums",
            "return [total(row) for row in image]",
            "def total(row):\n    t = 0\n    for v in row:\n        t += v\n    return t",
            "hw.py:6",
        ),
    ],
)
def test_a_banned_use_costs_the_task_and_is_cited(graded, task_id, body, top, named):
    task, flags = graded(task_id, body, top)
    assert (task.score, task.status) == (0, "shortcut")
    assert named in task.feedback and "shortcut" in flags


@pytest.mark.parametrize(
    ("task_id", "body", "top"),
    [
        ("ordered", "array = np.array(values)\narray.sort()\nreturn array.tolist()", ""),
        ("ordered", "sorted = np.sort(values)\nreturn sorted.tolist()", ""),
        ("ordered", "return sorted(values)", "def sorted(values):\n    return np.sort(values).tolist()"),
        (
            "ordered",
            "return Own().sort(values)",
            "class Own:\n    def sort(self, v):\n        return np.sort(v)",
        ),
        ("doubled", "return image * TWO[2]", "TWO = [n for n in range(3)]"),
        ("doubled", "if False:\n    for row in image:\n        print(row)\nreturn image * 2", ""),
        ("row_sums", "rows = [row for row in image]\nreturn [row.sum() for row in rows]", ""),
        ("row_sums", "return [row.sum() for row in [row for row in image]]", ""),
    ],
)
def test_code_that_only_looks_like_a_banned_use_gets_full_marks(graded, task_id, body, top):
    task, flags = graded(task_id, body, top)
    assert (task.score, flags) == (10, [])


@pytest.mark.parametrize(
    "look",
    [
        "print(np.ldexp(image, 1))",
        "print(np.fft.fft2(image))",
        "wanted = np.ldexp(image, 1)\ngap = abs(wanted - image * 2).max()\nprint(f'off by {gap}')",
        "assert np.allclose(np.ldexp(image, 1), image * 2)",
        "np.testing.assert_allclose(\n    image * 2,\n    np.ldexp(image, 1),\n)",
        "if not np.allclose(np.ldexp(image, 1), image * 2):\n    print('differs')",
        "import cv2\ncv2.imshow('image', image)\ncv2.waitKey(0)",
    ],
)
def test_a_banned_result_that_is_only_looked_at_costs_nothing_and_is_flagged(graded, look):
    task, flags = graded("doubled", f"{look}\nreturn image * 2")
    assert (task.score, set(flags)) == (10, {"shortcut_unused"})


def test_a_banned_function_cannot_write_the_answer_from_inside_a_print(graded):
    task, _ = graded("doubled", "out = np.zeros(image.shape)\nprint(np.ldexp(image, 1, out))\nreturn out")
    assert task.score == 0


@pytest.mark.parametrize(
    ("pattern", "suggestion"),
    [
        ("sort", '"list.sort"'),
        ("sortd", '"sorted"'),
        ("list.sorted", '"list.sort"'),
        ("np.sort", '"numpy.sort"'),
        ("numpy.fft", '"numpy.fft.*"'),
        ("cv2", '"cv2.*"'),
        ("numpy.convolv", '"numpy.convolve"'),
        ("nunpy.pad", '"numpy.pad"'),
        ("opencv.blur", '"cv2.blur"'),
        ("list.z*", "no method"),
    ],
)
def test_a_ban_that_can_never_fire_is_explained(pattern, suggestion):
    assert suggestion in why_ban_never_fires(pattern)


@pytest.mark.parametrize(
    "pattern",
    ["sorted", "list.sort", "numpy.ndarray.sort", "numpy.fft.*", "*.fft.*", "cv2.blur", "kornia.color.*"],
)
def test_a_ban_that_can_fire_is_accepted(pattern):
    assert why_ban_never_fires(pattern) is None
