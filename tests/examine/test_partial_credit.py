"""Work with several faults, under the course file that `init` writes."""

from pathlib import Path

import pytest

from grader import keeps
from grader.course.mistakes import mistake_combinations
from grader.course.settings import RECOMMENDED_CREDIT, Credit
from grader.demo.samples import Sample
from grader.examine import assessment
from tests.kit.test_selftests import python, students_folder

SCAN = "values = np.ravel(quantized_values)[_zigzag_order(len(quantized_values))].tolist()\n"
FORWARD = "basis = cls._basis(len(spatial_domain))\nout = basis @ spatial_domain @ basis.T\n"
INVERSE = "basis = cls._basis(len(frequency_domain))\nout = basis.T @ frequency_domain @ basis\n"
ONLY_EIGHT = """
    basis = cls._basis(8)
    out = np.zeros(np.shape(spatial_domain))
    out[:8, :8] = basis @ spatial_domain[:8, :8] @ basis.T
"""
PREVIOUS_AND_ZIP = """
    out = [compressed_blocks[0]]
    for before, block in zip(compressed_blocks, compressed_blocks[1:]):
        out.append([a - b for a, b in zip(block[:-1], before[:-1])] + ["EOB"])
    return out
"""
TRUNCATES = """
    table = cls.get_quantization_matrix(block_size, quantization_scale)
    blocks = cls.image_to_blocks(img, block_size) - 128.0
    basis = DiscreteCosineTransform._basis(block_size)
    quantized = ((basis @ blocks @ basis.T + NOISE) / table).astype(int)
    return cls.get_residual([ZigzagScanning.encode(block) for block in quantized], img.shape, block_size)
"""
ONLY_BLOCKS_OF_EIGHT = """
    height, width = img.shape
    return np.array([img[y : y + 8, x : x + 8] for y in range(0, height, 8) for x in range(0, width, 8)])
"""


@pytest.fixture
def graded(grader_for, monkeypatch):
    """Grades one wrong task, and returns its result and the submission's flags."""

    def grade(task_id, body, credit=RECOMMENDED_CREDIT, searches=False):
        grader = grader_for(credit=credit)
        monkeypatch.setattr(grader, "searches", searches)
        result = grader.grade(Sample("wrong", bodies={task_id: body}).build())
        (task,) = (task for task in result.tasks if task.status != "passed")
        return task, result.flags

    return grade


def share(task):
    return round(task.score / task.max_score, 2)


COMBINED = [
    ("zigzag.encode", SCAN + "return values", {"zigzag.keeps_zeros", "zigzag.no_eob"}, 0.48),
    ("residual.forward", PREVIOUS_AND_ZIP, {"residual.previous_block", "residual.shorter_length"}, 0.3),
    (
        "dct.inverse",
        INVERSE + "out = np.clip(out, -128, 127)\nreturn np.round(out)",
        {"dct.clips_shifted", "general.rounded"},
        0.49,
    ),
    (
        "dct.inverse",
        INVERSE + "return np.clip(np.round(out + 128), 0, 255)",
        {"general.offset", "general.rounded", "dct.clips_shifted"},
        0.24,
    ),
    ("dct.forward", ONLY_EIGHT + "    return np.round(out)", {"general.rounded", "general.one_size"}, 0.35),
    (
        "codec.encode",
        TRUNCATES.replace("- 128.0", "- np.uint8(128)").replace("+ NOISE) /", ") //"),
        {"codec.uint8_shift", "codec.floors"},
        0.36,
    ),
]


@pytest.mark.parametrize(
    ("task_id", "body", "named", "kept"),
    COMBINED,
    ids=lambda value: value[:14] if isinstance(value, str) else None,
)
def test_mistakes_are_named_together_and_their_shares_multiply(graded, task_id, body, named, kept):
    task, flags = graded(task_id, body)
    assert (set(task.mistakes), share(task), flags) == (named, kept, ())
    assert task.mistake in named
    assert task.feedback.count("\n    - ") == len(named)


def test_a_course_file_without_the_key_names_the_mistakes_and_keeps_its_marks(graded):
    task, _ = graded("zigzag.encode", SCAN + "return values", credit=Credit())
    assert (len(task.mistakes), task.score) == (2, 0)
    assert graded("dct.forward", FORWARD + "out[-1] *= 3\nreturn out", credit=Credit())[0].score == 0
    newer = SCAN + "while values and values[-1] <= 0:\n    values.pop()\nreturn values + ['EOB']"
    task, _ = graded("zigzag.encode", newer, credit=Credit())
    assert (task.mistake, task.score) == ("zigzag.trims_negatives", 0)


def test_a_part_is_worded_as_a_part(graded):
    task, _ = graded("zigzag.encode", SCAN + "return list(np.trim_zeros(values))")
    assert "end is not marked" in task.feedback and "values are right" not in task.feedback


def test_the_self_tests_name_mistakes_together(tmp_path):
    folder = students_folder(tmp_path, Sample("two", bodies={"residual.forward": PREVIOUS_AND_ZIP}))
    printed = python(folder, "-m", "jpeg", "residual.forward").stdout
    assert "last block of the row before" in printed and "shorter of the two lists" in printed


def test_one_mistake_gets_one_mark_whatever_the_float_noise(graded):
    marks = {
        graded("codec.encode", TRUNCATES.replace("NOISE", noise))[0].score for noise in ("1e-13", "-1e-13")
    }
    assert marks == {4.2}


def test_one_mistake_gets_one_mark_whether_or_not_one_edit_mends_it(graded):
    short, long = FORWARD + "return out.T", FORWARD + "return np.array([list(row) for row in zip(*out)])"
    tasks = [graded("dct.forward", body, searches=True)[0] for body in (short, long)]
    assert tasks[0].mend and [share(task) for task in tasks] == [0.6, 0.6]


def test_a_further_fault_does_not_raise_a_mark(graded):
    faults = ["out = np.round(out)\n", "out = out.T\n", "out[-1, -1] += 99\n"]
    shares = [
        share(graded("dct.forward", FORWARD + "".join(faults[:n]) + "return out")[0]) for n in (1, 2, 3)
    ]
    assert shares == sorted(shares, reverse=True) and shares[-1] > 0


def test_a_block_size_that_is_always_eight_keeps_at_most_two_thirds(graded):
    assert share(graded("blocks.split", ONLY_BLOCKS_OF_EIGHT)[0]) == 0.67


def test_a_nearly_right_answer_earns_credit_and_is_told_what_is_right(graded):
    task, flags = graded("dct.forward", FORWARD + "out[:, -1] = 7\nreturn out")
    assert (share(task), task.mistakes, flags) == (0.5, (), ())
    assert "only the last column is wrong" in task.feedback
    task, _ = graded("dct.forward", FORWARD + "out.flat[::5] = 7\nreturn out")
    assert (share(task), task.feedback.count("What is right:")) == (0.5, 1)


def test_a_crash_is_judged_by_the_answers_after_it_is_mended(graded):
    body = (
        "basis = cls._basis(len(spatial_domian))\n"
        "return basis @ spatial_domain @ np.column_stack([basis.T[:, :-1], np.sin(np.arange(len(basis)))])"
    )
    assert graded("dct.forward", body)[0].is_unexplained
    task, _ = graded("dct.forward", body, searches=True)
    assert 0.3 <= share(task) <= RECOMMENDED_CREDIT.two_edits and not task.is_unexplained


@pytest.mark.parametrize(
    ("task_id", "body"),
    [
        ("quantization", "return cls.QUANTIZATION_MATRIX"),
        ("dct.forward", "return np.array([[5, -1], [-2, 0]])"),
        ("blocks.join", "return blocks"),
        ("padding.pad", "return image.copy()"),
        ("residual.forward", "return list(compressed_blocks)"),
        ("zigzag.decode", "return np.zeros((block_size, block_size))"),
        ("dct.forward", "return np.fft.fft2(spatial_domain).real"),
    ],
)
def test_a_placeholder_gets_nothing_and_takes_no_persons_time(graded, task_id, body):
    task, flags = graded(task_id, body)
    assert task.score == 0 and "unexplained" not in [flag.code for flag in flags]


@pytest.mark.parametrize(
    "body",
    [
        "out = np.zeros_like(spatial_domain)\nfor y in range(len(out)):\n    out[y] = np.sin(spatial_domain[y])\nreturn out",
        "for y in range(len(spatial_domain)):\n    spatial_domain[y] @ missing(y)",
        "return (spatial_domain @ cls.constant(0, 8)",
    ],
    ids=["nonsense", "crash", "syntax"],
)
def test_a_real_attempt_that_nothing_explains_goes_to_a_person(graded, body):
    task, flags = graded("dct.forward", body)
    assert (task.score, task.is_unexplained) == (0, True)
    assert [(flag.code, flag.detail.partition(":")[0]) for flag in flags] == [("unexplained", "dct.forward")]


def test_a_low_share_that_a_named_mistake_sets_needs_no_person(graded):
    task, flags = graded("blocks.split", "return np.array(img).reshape(-1, block_size, block_size).copy()")
    assert (task.mistake, task.score, flags) == ("blocks.bare_reshape", 0, ())


def test_the_example_shows_the_trait_that_is_named(graded):
    task, _ = graded("dct.inverse", INVERSE + "return np.round(out + np.roll(out, 1) ** 2 / 900)")
    expected = task.feedback.partition("expected")[2].partition("got")[0]
    assert task.mistake == "general.no_fractions" and "." in expected


@pytest.mark.parametrize("step", ["study", "drawings_of", "award"])
def test_a_fault_in_our_diagnosis_leaves_the_verdicts_and_calls_a_person(graded, monkeypatch, step):
    real = getattr(assessment, step)

    def failing(*arguments):
        is_split = any(getattr(argument, "id", None) == "blocks.split" for argument in arguments)
        return 1 / 0 if is_split else real(*arguments)

    monkeypatch.setattr(assessment, step, failing)
    task, flags = graded("blocks.split", ONLY_BLOCKS_OF_EIGHT)
    assert share(task) == 0.67
    assert any(
        flag.detail.startswith("blocks.split") and "ZeroDivisionError" in flag.detail for flag in flags
    )


def test_the_manuals_feedback_and_family_are_real(graded):
    page = (Path(__file__).parents[2] / "docs" / "marking.md").read_text(encoding="utf-8")
    shown = page.partition("## Feedback\n\n```\n")[2].partition("\n```")[0]
    feedback = graded("zigzag.encode", SCAN + "return values")[0].feedback
    assert feedback.splitlines()[1:] == shown.splitlines()[1:]
    names = {"keeps": keeps}
    exec(page.partition("```python\n")[2].partition("```")[0], names)
    ((ids, both),) = mistake_combinations(names["mistakes"])
    assert (ids, both(16.0, 2)) == (("unscaled", "inverted"), 4)
