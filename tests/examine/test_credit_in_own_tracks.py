"""An instructor's track gets combined mistakes and credit for near answers, and hears nothing about pixels."""

import textwrap

import numpy as np
import pytest

from grader import AnyOf, Case, by_value
from grader.course.settings import RECOMMENDED_CREDIT, CodeSettings
from grader.examine.engine import CodeGrader
from grader.kit.judging.exam import CaseGroup, Exam
from grader.kit.judging.explanation import explain
from grader.kit.judging.findings import Trial
from grader.kit.running.protocol import Outcome, Target

SOLUTION = """
import numpy as np


def blur(image):
    # BEGIN SOLUTION blur
    return (image + np.roll(image, 1, axis=0) + np.roll(image, 1, axis=1)) / 3
    # END SOLUTION


def doubled(row):
    # BEGIN SOLUTION doubled
    return [2 * value for value in row]
    # END SOLUTION


def is_rising(row):
    # BEGIN SOLUTION is_rising
    return row == sorted(row)
    # END SOLUTION


def ordered(row):
    # BEGIN SOLUTION ordered
    row.sort()
    return row
    # END SOLUTION
"""
TRACK = """
import numpy as np
from grader import Check, Task, Track, keeps

from .reference.week import blur, doubled, is_rising, ordered


def blur_with(image, *, step=1, divisor=3):
    return (image + np.roll(image, step, axis=0) + np.roll(image, step, axis=1)) / divisor


def pictures(*shapes):
    return lambda rng: [(rng.integers(0, 256, shape).astype(float),) for shape in shapes]


def rows(rng):
    return [(rng.integers(-200, 300, size).tolist(),) for size in (4, 5, 6, 7, 9)]


def some_rising(rng):
    return [*rows(rng), *((sorted(row),) for (row,) in rows(rng))]


TRACK = Track(
    "week",
    (
        Task(
            "blur",
            10,
            solution=blur,
            checks=(Check("small", 1, pictures((3, 4), (4, 4))), Check("large", 1, pictures((7, 9), (9, 8)))),
            mistakes={
                "ahead": keeps(0.8, blur_with, "Which neighbours are meant?", step=-1),
                "by_two": keeps(0.5, blur_with, "How many values are added?", divisor=2),
            },
        ),
        Task(
            "doubled",
            10,
            solution=doubled,
            checks=(Check("rows", 1, rows), Check("secret", 1, [([7341, 9917, 8263, -6653],)], hidden=True)),
        ),
        Task("is_rising", 10, solution=is_rising, checks=(Check("both kinds", 1, some_rising),)),
        Task("ordered", 10, solution=ordered, checks=(Check("rows", 1, rows),)),
    ),
)
"""
BLURRED = "out = (image + np.roll(image, {0}, axis=0) + np.roll(image, {0}, axis=1)) / {1}\n"


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("track") / "week"
    (folder / "reference").mkdir(parents=True)
    (folder / "reference" / "week.py").write_text(SOLUTION)
    (folder / "track.py").write_text(TRACK)
    with CodeGrader(CodeSettings((str(folder),), credit=RECOMMENDED_CREDIT)) as grader:
        grader.searches = False

        def grade(task_id, body):
            header = f"import numpy as np\ndef {task_id}({'image' if task_id == 'blur' else 'row'}):\n"
            result = grader.grade({"week.py": (header + textwrap.indent(body, "    ")).encode()})
            return next(task for task in result.tasks if task.id == task_id)

        yield grade


def test_a_familys_mistakes_combine_with_each_other_and_with_general_changes(graded):
    task = graded("blur", BLURRED.format(-1, 2) + "return out")
    assert (task.mistakes, task.score) == (("ahead", "by_two"), 4)
    assert "Which neighbours are meant?" in task.feedback and "How many values are added?" in task.feedback
    task = graded("blur", BLURRED.format(-1, 3) + "return out.round()")
    assert (task.mistakes, task.score) == (("ahead", "general.rounded"), 5.6)


def test_a_filter_that_is_right_but_for_its_last_column_keeps_at_least_half(graded):
    assert graded("blur", BLURRED.format(1, 3) + "out[:, -1] = 0\nreturn out").score >= 5


@pytest.mark.parametrize(
    "body", ["return image", "return image * 0.9 + 3", "return image[::-1]", "return image * 0"]
)
def test_what_is_no_nearer_than_an_echo_gets_nothing(graded, body):
    assert graded("blur", body).score == 0


@pytest.mark.parametrize(
    ("body", "named", "score"),
    [
        ("print([2 * value for value in row])", ("general.printed",), 7),
        ("return [2 * value for value in reversed(row)]", ("general.reversed",), 6.5),
        ("return [str(-2 * value) for value in row]", ("general.negated", "general.as_text"), 4.2),
    ],
)
def test_general_changes_need_no_list_of_mistakes(graded, body, named, score):
    task = graded("doubled", body)
    assert (task.mistakes, task.score) == (named, score)


def test_patterns_about_pictures_are_not_claimed_for_lists_or_truth_values(graded):
    clipped = graded("doubled", "return [min(max(2 * value, 0), 255) for value in row]")
    assert "0..255" not in clipped.feedback and clipped.score < 7
    never = graded("is_rising", "return False")
    assert (never.mistake, never.score) == ("general.constant", 0)


def test_sorting_in_place_gets_no_misleading_remark(graded):
    feedback = graded("ordered", "return row.sort()").feedback
    assert "returns None" in feedback and "every path" not in feedback and "Remark" not in feedback


@pytest.mark.parametrize(
    "body",
    [
        "print(row)\nreturn [2 * value + (value > 5000) * row[0] for value in row]",
        "if max(row) > 5000:\n    raise ValueError(row)\nreturn [3 * value for value in row]",
    ],
)
def test_a_hidden_checks_inputs_never_show(graded, body):
    task = graded("doubled", body)
    assert task.score < 10
    assert not any(secret in repr(task) for secret in ("7341", "9917", "8263", "6653"))


def test_general_changes_are_tried_only_on_the_right_answer_that_the_code_aims_at():
    """Negated and wrapped, the picture's negative is the picture plus 1. That must not be claimed."""
    pictures = np.random.default_rng(0).permutation(256).reshape(4, 8, 8)
    cases = tuple(Case((index,), AnyOf((each, 255 - each))) for index, each in enumerate(pictures))
    exam = Exam("stretch", Target("a.py", "stretch"), by_value, (CaseGroup("all", 1, cases),))
    trials = [
        Trial(case, Outcome("value", (each + 1) % 256), False)
        for case, each in zip(cases, pictures, strict=True)
    ]
    assert explain(exam, {}, trials).mistakes == ("general.offset", "general.wrapped")
