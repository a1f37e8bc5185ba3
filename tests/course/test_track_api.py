"""What a track may import: the reference page, the comparisons, and the copying of a track's functions."""

import inspect
import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import grader
from grader import PSNR, Tolerance, by_value
from grader.course.catalog import find_track, track_named
from grader.course.copied_code import copied_source
from grader.course.errors import InputError
from grader.course.trying_out import try_out
from grader.kit.catalogue import Catalogue
from grader.kit.comparisons.thresholds import shortfall_of
from grader.kit.judging.exam import agrees
from grader.publish.track_api import PAGE, reference_page
from tests.commands.hand_ins import write_folder

TEXT = PAGE.read_text(encoding="utf-8")
RULES = PAGE.with_name("track-api.md").read_text(encoding="utf-8")


def test_the_page_is_up_to_date():
    assert reference_page() == TEXT, "run `python -m grader.publish.track_api`"


@pytest.mark.parametrize("name", grader.__all__)
def test_the_page_explains_every_argument(name):
    section = TEXT.split(f"\n### {name}\n")[1].split("\n### ")[0]
    exported = getattr(grader, name)
    if inspect.isfunction(exported) or (inspect.isclass(exported) and name not in ("Inputs", "Comparison")):
        # `where` is filled in by the class itself.
        parameters = [each for each in inspect.signature(exported).parameters if each != "where"]
        assert re.findall(r"^\| `\**(\w+)` \| \w", section, re.MULTILINE) == parameters
    assert len(section.split()) > 10


PAGE_ROWS = re.findall(r"^\| `(.*)` \| `(.*)` \| `(.*)` \|$", RULES, re.MULTILINE)
MORE_ROWS = [
    ("6.6e-34", "float(np.float32(6.6e-34))", "6.7e-34"),
    ("np.array([1e-10, 0, 3e-10])", "[1e-10, 1e-18, 3e-10]", "np.zeros(3)"),
    ("(5.0, 1e-10)", "np.array([5, 1e-10])", "(5.0, 0.0)"),
    ("{'mean': 1e-17, 'spread': 4.0}", "{'mean': -3e-16, 'spread': 4}", "{'mean': 0.01, 'spread': 4}"),
    ("1157625.5", "1157625.25", "1157625.0"),
    ("[[1, 2], (3,)]", "((1, 2), [3])", "[[1, 2], 3]"),
    ("{(0.3, 1)}", "frozenset({(0.1 + 0.2, 1)})", "[(0.3, 1)]"),
    ("{0.3: 'a'}", "{0.1 + 0.2: 'a'}", "{0.3: 'b'}"),
    ("[math.nan, math.inf]", "np.array([math.nan, math.inf])", "[math.nan, -math.inf]"),
    ("['a', 'b']", "('a', 'b')", "'ab'"),
    ("10**30", "10**30", "10**30 + 1"),
]


@pytest.mark.parametrize("row", PAGE_ROWS + MORE_ROWS, ids=lambda row: row[0])
def test_the_default_comparison(row):
    expected, right, wrong = (eval(text, {"np": np, "math": math}) for text in row)
    assert len(PAGE_ROWS) == 6
    assert agrees(by_value, right, expected, ()) and not agrees(by_value, wrong, expected, ())


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(arrays(float, 5, elements=st.floats(0.1, 1)), st.integers(-30, 30))
def test_at_any_size_float32_is_right_and_one_percent_off_is_wrong(values, exponent):
    expected = values * 10.0**exponent
    assert by_value(expected.astype(np.float32), expected, ()) and not by_value(expected * 1.01, expected, ())


@pytest.mark.parametrize(
    ("comparison", "expected", "right", "wrong", "said"),
    [
        (Tolerance(0.1), 1.0, 1.1, 1.10001, "off by 0.10001. The tolerance is 0.1."),
        (Tolerance(1), np.uint8([0, 9]), np.uint8([1, 8]), np.uint8([255, 9]), "off by 255."),
        (
            Tolerance(relative=0.01),
            {"a": (200, "x")},
            {"a": [202, "x"]},
            {"a": [203, "x"]},
            "tolerance is 2.",
        ),
        (Tolerance(1), [1.0, 2.0], [1, 2], [1, math.nan], "off by inf"),
        (
            PSNR(40),
            np.zeros((300, 300), np.uint8),
            np.full((300, 300), 2),
            np.full((300, 300), 3),
            "38.59 dB",
        ),
        (PSNR(20, peak=1), np.zeros(4), np.zeros(4), np.full(4, 0.2), "13.98 dB. It must be at least 20 dB."),
    ],
)
def test_a_threshold_gives_its_figure(comparison, expected, right, wrong, said):
    assert comparison(right, expected, ()) and not comparison(wrong, expected, ())
    assert said in shortfall_of(comparison, wrong, expected, Catalogue())[0]


@pytest.mark.parametrize("comparison", [Tolerance(9), PSNR(1)])
@pytest.mark.parametrize("got", [None, "ab", 0, [[0, 0]], [0], {0: 0}])
def test_another_form_is_wrong_and_has_no_figure(comparison, got):
    assert not agrees(comparison, got, np.zeros(2), ())
    assert shortfall_of(comparison, got, np.zeros(2), Catalogue()) == []


SOLUTION = """
class Box:
    def __init__(self, side):
        self.side = side

    def area(self):
        return self.side**2


def twice(value):
    return 2 * value
"""
TRACK = """
import functools
import numpy as np
from grader import PSNR, Check, Task, Tolerance, Track, close
from .reference.hw import Box, twice
PRIVATE = "not for students"
SLACK = 0.5
def near(got, expected, arguments, slack=SLACK):
    return abs(got - expected) <= slack
def within(slack):
    def compare(got, expected, arguments):
        return near(got, expected, arguments, slack)
    return compare
class Near:
    def __init__(self, slack):
        self.slack = np.float64(slack)
    def __call__(self, got, expected, arguments):
        return near(got, expected, arguments, self.slack)
pair = (lambda g, e, a: np.abs(g - e) > 0.6, lambda g, e, a: np.abs(g - e) < 0.6)
looped = [lambda g, e, a, slack=slack: abs(g - e) <= slack for slack in (0.5, 0.1)]
NUMBERS = Check("numbers", 1, [(1,), (2,)])
TRACK = Track("week", [Task("task", 1, **{{"solution": twice, "checks": NUMBERS, **dict({})}})])
""".format


def track_with(folder, fields):
    write_folder(folder, {"track.py": TRACK(fields), "reference/hw.py": SOLUTION})
    name = find_track(str(folder))
    try_out([name], 1)
    return track_named(name)


@pytest.mark.parametrize(
    "comparison",
    [
        "near",
        "within(0.5)",
        "Near(0.5)",
        "pair[1]",
        "looped[0]",
        "functools.partial(near, slack=0.5)",
        "lambda g, e, a: close(g, e, a) or Tolerance(SLACK)(g, e, a)",
    ],
)
def test_a_function_is_copied_however_it_was_made(tmp_path, comparison):
    (task,) = track_with(tmp_path, f"comparison={comparison}").tasks
    source, copy = copied_source(task.comparison, "comparison", task), {}
    exec(source, copy)
    assert [bool(copy["comparison"](got, 1, ())) for got in (1.4, 1.7)] == [True, False]
    assert "not for students" not in source and "twice" not in source


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        (
            "call=lambda module, value: twice(value)",
            "cannot use .reference.hw. Reach the task's code through",
        ),
        ("call=(lambda f: lambda module, value: f(value))(twice)", "cannot use reference.hw"),
        ("call=lambda: 1", "must be a function (module, *arguments)"),
        ("call=lambda module, value: module.Box(value)", "holds a Box"),
        ("solution=Box.area", "Give task a call="),
        ("solution=Box", "Give task a call="),
        ("loops=-1", "whole number from 0 on"),
        ("draw=5", "must be a function (got, expected, arguments)"),
        ("comparison=Tolerance(-1)", "`absolute` must be a number from 0 on"),
        ("comparison=PSNR('40')", "`at_least` must be a number"),
        ("checks=Check('a', 1, [(1,)], hidden=True)", "Add a check that is not hidden, or give examples="),
        (
            "checks=Check('a', 1, [(np.zeros((2048, 2048, 3), 'u1'),)])",
            "limits are 8,000,000 values in arrays",
        ),
        ("call=lambda module, value: np.zeros(9_000_000, 'u1')", "The solution's answer on an input"),
    ],
)
def test_a_wrong_declaration_is_refused_with_its_line(tmp_path, fields, said):
    with pytest.raises(InputError, match=r"track\.py:22: ") as refusal:
        track_with(tmp_path, fields)
    assert said in str(refusal.value)
