"""The text and the drawings of a failing example, made without a worker."""

import base64
import copy
import re
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as npst

from grader import PSNR, Tolerance, by_value, close
from grader.course.catalog import task_named
from grader.demo.samples import Sample
from grader.examine.exams import PUBLIC_SEED, draw_exam, examples_of, output_of
from grader.kit.catalogue import Catalogue
from grader.kit.console import display_width
from grader.kit.drawings.making import draw_trial
from grader.kit.drawings.own import why_drawing_fails
from grader.kit.drawings.page import drawings_html
from grader.kit.drawings.raster import drawings_as_plain_html
from grader.kit.judging.exam import Case, Exam
from grader.kit.judging.example_text import example_lines
from grader.kit.judging.findings import Trial
from grader.kit.running.plain import Opaque
from grader.kit.running.protocol import Outcome, Target
from grader.kit.selftest.report import TaskReport
from grader.kit.selftest.report_html import page_html

SAY = Catalogue("en")
NOISE = np.random.default_rng(0).integers(0, 256, (512, 512, 3), np.uint8)


def failure(argument, expected, got, comparison=by_value, printed="", **fields):
    exam = Exam("task", Target("a.py", "f", ("x",)), comparison, (), **fields)
    return exam, Trial(Case((argument,), expected), Outcome("value", got, printed=printed), False)


def drawn(*values, **fields):
    return draw_trial(*failure(*values, **fields), None, SAY)


def text(*values, **fields):
    return "\n".join(example_lines(*failure(*values, **fields), SAY))


def of_mistake(task_id, mistake, say=SAY, mistakes=None):
    task = task_named(task_id)
    exam, wrong = draw_exam(task, PUBLIC_SEED), (mistakes or task.mistakes)[mistake]

    def answers_to(cases):
        return [Outcome("value", output_of(wrong, case)) for case in cases]

    trials = (Trial(case, answers_to([case])[0], False) for case in examples_of(task))
    trial = next(each for each in trials if not exam.accepts(each.outcome, each.case))
    return draw_trial(exam, trial, answers_to, say)


def pixels_of(panel):
    return cv2.imdecode(np.frombuffer(base64.b64decode(panel.png), np.uint8), cv2.IMREAD_UNCHANGED)


def test_small_arrays_get_their_numbers_on_one_scale():
    (drawing,) = drawn(np.array([[1, 2], [3, 4]]), np.array([[5, -1], [-2, 0]]), np.array([[5, -1], [7, 0]]))
    assert [panel.title for panel in drawing.panels] == [
        "input x",
        "expected",
        "got",
        "difference: got - expected",
    ]
    assert {panel.scale for panel in drawing.panels} == {9}
    assert drawing.panels[3].rows == [["0", "0"], ["9", "0"]]
    assert drawing.panels[2].marked == ((1, 0),)
    assert drawing.description == "At [1][0]: expected -2, got 7. Wrong values: 1 of 4."


def test_one_wrong_pixel_of_a_photograph_can_be_seen():
    got = NOISE.copy()
    got[301, 77, 2] ^= 1
    pictures, close_up = drawn(NOISE, NOISE, got)
    rows, columns = np.nonzero(pixels_of(pictures.panels[-1]))
    assert (rows.tolist(), columns.tolist()) == ([301 // 3], [77 // 3])
    assert close_up.panels[2].title == "got [300:306, 76:82, 2]"
    assert close_up.panels[2].marked == ((1, 1),)
    assert len(drawings_html([pictures, close_up])) < 600_000


@pytest.mark.parametrize(("comparison", "small"), [(close, 0.01), (Tolerance(3), 2.5), (PSNR(45), 1)])
def test_what_the_comparison_allows_is_not_marked(comparison, small):
    (drawing,) = drawn(1, np.zeros((2, 2)), np.array([[small, 0], [0, 90]]), comparison)
    assert drawing.panels[1].marked == ((1, 1),)


def test_each_part_of_a_complex_number_is_marked_on_its_own():
    real, imaginary = drawn(1, np.array([[1 + 2j, 3]]), np.array([[1 - 2j, 3]]))
    assert (real.panels[1].marked, imaginary.panels[1].marked) == ((), ((0, 0),))


def test_a_left_out_item_leaves_a_gap_and_the_rest_lines_up():
    (drawing,) = drawn(1, [5, 0, 3, -1, "EOB"], [5, 3, -1, "EOB"])
    assert drawing.panels[0].rows[1:] == [
        ["expected", "5", "0", "3", "-1", '"EOB"'],
        ["got", "5", "", "3", "-1", '"EOB"'],
    ]
    assert drawing.panels[0].marked == ((1, 2), (2, 2))


def test_text_is_aligned_by_lines_and_stays_text():
    drawings = drawn(1, "a\nb\n", "a\n<script>x</script>\nb\n")
    assert drawings[0].panels[0].rows[2] == ["", "", '"<script>x</script>\\n"']
    assert "<script" not in drawings_html(drawings) + drawings_as_plain_html(drawings)


def test_any_function_that_moves_values_shows_where_they_came_from():
    image = np.arange(1, 7).reshape(2, 3)
    right, own = drawn(image, np.rot90(image), image.T)[-1].panels
    assert (right.rows[0], own.rows[0]) == (["0,2", "1,2"], ["0,0", "1,0"])
    path = drawn(image, image.ravel(), image.T.ravel())[-1]
    assert path.description == "Step 1 should be at (row, column) = (0, 1), but is at (1, 0)."


CORE = {
    ("dct.forward", "dct.same_constant"): "Right: 9. The right pattern times a wrong factor: 7.",
    ("dct.inverse", "dct.no_half_step"): "Another pattern: 15.",
    ("zigzag.encode", "zigzag.always_down"): "Step 3 should be at (row, column) = (2, 0), but is at (0, 2).",
    (
        "zigzag.decode",
        "zigzag.first_step_down",
    ): "Step 1 should be at (row, column) = (0, 1), but is at (1, 0).",
    ("blocks.split", "blocks.column_order"): "Step 1 should be at (row, column) = (0, 1), but is at (1, 0).",
    ("blocks.join", "blocks.bare_reshape"): "Your blocks do not each cover one square",
    (
        "residual.forward",
        "residual.previous_block",
    ): "Block 4 should use block 0 of the input, but uses block 3",
    (
        "residual.inverse",
        "residual.adds_residual",
    ): "use block 1 of the result, but uses block 1 of the input",
}


@pytest.mark.parametrize(("task", "mistake"), CORE)
def test_the_core_tasks_draw_what_the_code_does(task, mistake):
    assert CORE[task, mistake] in of_mistake(task, mistake)[0].description


@pytest.mark.parametrize(
    ("task", "mistake"),
    [
        ("zigzag.encode", "zigzag.no_eob"),
        ("residual.forward", "residual.no_eob"),
        ("blocks.split", "blocks.grid_shape"),
    ],
)
def test_a_right_order_is_not_drawn_as_wrong(task, mistake):
    assert not any(panel.arrows for drawing in of_mistake(task, mistake) for panel in drawing.panels)


def test_a_tracks_own_drawing_may_be_arrays_or_a_figure_and_may_fail():
    from matplotlib.figure import Figure

    def draw(got, expected, arguments):
        figure = Figure(figsize=(2, 1))
        figure.subplots().set_title("the curve")
        expected.append("changed")
        return [{"doubled": 2 * np.array([got])}, figure]

    expected = [1, 2]
    arrays, figure, _ = drawn(1, expected, [1, 3], draw=draw)
    assert (arrays.panels[0].rows, figure.description, expected) == ([["2", "6"]], "the curve", [1, 2])
    exam, trial = failure(1, [1, 2], [1, 3], draw=lambda got, expected, arguments: 1 / 0)
    assert len(draw_trial(exam, trial, None, SAY)) == 1
    assert "ZeroDivisionError" in why_drawing_fails(exam, trial.case, SAY)
    assert why_drawing_fails(replace(exam, draw=draw), trial.case, SAY) is None


def test_a_small_allowance_gives_smaller_drawings_rather_than_none():
    drawings = draw_trial(*failure(NOISE, NOISE, NOISE[::-1]), None, SAY, most_bytes=600_000 // 62)
    assert 0 < len(drawings_html(drawings)) <= 600_000 // 62


def test_a_large_array_is_shown_as_a_window_on_its_first_difference():
    right = np.arange(1024).reshape(32, 32)
    got = right.copy()
    got[20:, 31] = 0
    lines = text(right, right, got).split("\n")
    assert len(lines) <= 13
    assert max(map(display_width, lines)) <= 76
    assert lines[-1] == "At [20][31]: expected 671, got 0. Wrong values: 12 of 1024."
    assert lines[-4].endswith("670  *0")


def test_tiny_values_and_cut_prints_are_not_hidden():
    assert "expected 1.5e-10\ngot      0" in text(1, 1.5e-10, 0.0)
    assert "python -m jpeg debug task" in text(1, 1, 2, printed="line\n" * 20)
    assert "Your code printed:\n  | line" in text(1, 1, 2, printed="line\n")


ARRAYS = npst.arrays(
    st.sampled_from([np.uint8, np.int64, np.float32, np.float64, np.complex128, bool]),
    npst.array_shapes(min_dims=0, max_dims=4, min_side=0, max_side=5) | st.just((40, 33)),
)
VALUES = st.recursive(
    ARRAYS
    | st.none()
    | st.integers()
    | st.floats()
    | st.text(max_size=120)
    | st.binary()
    | st.just(Opaque("x")),
    lambda inner: (
        st.lists(inner, max_size=4)
        | st.tuples(inner, inner)
        | st.dictionaries(st.text(max_size=2), inner, max_size=3)
    ),
    max_leaves=6,
)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(VALUES, VALUES, VALUES, st.booleans())
def test_any_answer_can_be_worded_and_drawn(argument, expected, got, is_alike):
    if is_alike and isinstance(expected, np.ndarray) and isinstance(got, np.ndarray) and got.size:
        got = np.resize(got, expected.shape)
    exam, trial = failure(argument, expected, got)
    before = copy.deepcopy(trial.case.expected)
    assert len(example_lines(exam, trial, SAY)) <= 15
    drawings = draw_trial(exam, trial, None, SAY)
    assert drawings_html(drawings).count("<figure") == len(drawings)
    assert "<svg" not in drawings_as_plain_html(drawings)
    assert repr(before) == repr(trial.case.expected)


@pytest.mark.parametrize(("language", "scheme"), [("en", "light"), ("ko", "dark")])
def test_every_drawing_has_a_text_alternative_and_the_pages_own_ink(page, tmp_path, language, scheme):
    say = Catalogue(language)
    exam, trial = failure(NOISE, NOISE, NOISE[::-1])
    drawings = [
        *draw_trial(exam, trial, None, say),
        *(each for key in CORE for each in of_mistake(*key, say)),
    ]
    report = TaskReport(exam, "failed", "FAILED!", "task", drawings=tuple(drawings))
    (tmp_path / "page.html").write_text(page_html([report], [], say), encoding="utf-8")
    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size({"width": 420, "height": 800})
    page.goto((tmp_path / "page.html").as_uri())
    assert page.evaluate("[...document.images].every(image => image.naturalWidth && image.alt.length > 10)")
    assert page.locator("svg").count() == page.locator("svg[role=img][aria-label]").count() > 20
    ink = page.evaluate("getComputedStyle(document.querySelector('svg text')).fill")
    assert ink == ("rgb(255, 255, 255)" if scheme == "dark" else "rgb(0, 0, 0)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 420


def test_changed_values_are_not_taken_for_a_wrong_order():
    task = task_named("blocks.split")
    shifted = {"shift": lambda image, n: task.solve(image, n) - np.uint8(128)}
    drawings = of_mistake("blocks.split", "shift", mistakes=shifted)
    assert [drawing.title for drawing in drawings] == ["The failing example."]


def test_the_manuals_own_drawing_works():
    manual = (Path(__file__).parents[2] / "docs/student-tools.md").read_text(encoding="utf-8")
    names = {"np": np}
    exec(re.search(r"(?s)def row_sums.*?(?=```)", manual)[0], names)
    sums = drawn(1, np.eye(2), np.ones((2, 2)), draw=names["row_sums"])[0]
    assert [(panel.title, panel.cells) for panel in sums.panels] == [
        ("expected sums", "1\t1"),
        ("your sums", "2\t2"),
    ]


def test_the_grader_draws_public_examples_of_wrong_tasks_only(grader_for):
    # This code remembers every input that its process has seen, and gives them away in its answer.
    body = (
        "import builtins; seen = vars(builtins).setdefault('seen', [])\n"
        "seen.append(len(quantized_values))\n"
        "return [max(seen), *np.ravel(quantized_values).tolist(), 'EOB']"
    )
    result = grader_for().grade(Sample("tells", bodies={"zigzag.encode": body}).build())
    drawings = {task.id: task.drawings for task in result.tasks if task.drawings}
    assert list(drawings) == ["zigzag.encode"]
    # The largest side so far is 4 only in a process that has seen nothing but the drawing's first input.
    assert drawings["zigzag.encode"][0].description.endswith("but is at (0, 3).")
