import re

import pytest

from grader.course.settings import BanRule, CodeSettings
from grader.demo.samples import Sample
from grader.examine.engine import CodeGrader
from grader.kit.running.protocol import Ban

FIXED_QUARTER = Sample(
    "quarter", bodies={"dct.forward dct.inverse": "return 0.125 ** 0.5 if value == 0 else 0.5"}
)


def task_of(grader, sample, task_id):
    return next(task for task in grader.grade(sample.build()).tasks if task.id == task_id)


def test_a_known_mistake_gets_place_example_and_question(grader_for):
    assert re.sub(
        r"py:\d+", "py:N", task_of(grader_for(), FIXED_QUARTER, "dct.forward").feedback
    ).splitlines() == [
        "dct.forward  6/12  jpeg/dct.py:N  spatial_to_frequency",
        "  Checks passed: 8x8 blocks; flat and extreme 8x8 blocks.",
        "  Checks failed: sizes below 8; sizes above 8.",
        "  A small input that fails:",
        "    spatial_domain = [[1, 2], [3, 4]]",
        "    expected [[5, -1], [-2, 0]]",
        "    got      [[1.25, -0.25], [-0.5, 0]]",
        "    At [0][0]: expected 5, got 1.25. Wrong values: 3 of 4.",
        "  Every value is n/8 of what it should be. Is a factor in your formula true only for n = 8?",
    ]


def test_feedback_follows_the_language(grader_for):
    assert (
        "모든 값이 정답의 n/8배입니다"
        in task_of(grader_for(language="ko"), FIXED_QUARTER, "dct.forward").feedback
    )


def test_an_unknown_mistake_gets_no_guess(grader_for):
    task = task_of(
        grader_for(),
        Sample("odd", bodies={"dct.forward": "return spatial_domain ** 3 / 7 - 11"}),
        "dct.forward",
    )
    assert (task.score, task.mistake) == (0, None)


def test_a_traceback_has_the_students_frames_alone(grader_for):
    sample = Sample(
        "raises",
        top={"main.py": "def helper():\n    return np.stack([])"},
        bodies={"padding.pad": "helper()"},
    )
    feedback = task_of(grader_for(), sample, "padding.pad").feedback
    assert re.findall(r"main.py:\d+  (.*)", feedback)[1:] == ["helper()", "return np.stack([])"]
    assert "ValueError" in feedback
    assert "site-packages" not in feedback


def test_graded_inputs_cannot_be_shown(grader_for):
    spy = """
        import builtins
        seen = vars(builtins).setdefault("seen", [])
        seen.append(spatial_domain.ravel()[:3].tolist())
        print(seen)
        raise type(f"E{seen}", (Exception,), {})(seen)
        """
    sample = Sample(
        "spy", bodies={"dct.forward": spy}, top={"main.py": "import builtins\nraise Exception(builtins.seen)"}
    )
    one, other = (grader_for(seed=seed).grade(sample.build()) for seed in (1, 2))
    assert one == other
    assert "[1.0, 2.0, 3.0]" in one.tasks[0].feedback


def test_a_hang_is_tried_once_for_each_check_and_names_its_line(grader_for, tmp_path):
    log = tmp_path / "calls"
    body = f"open({str(log)!r}, 'a').write('x')\nwhile True: pass"
    grader = grader_for(cpu_seconds=1.0, layers=frozenset({"rlimits"}))
    task = task_of(grader, Sample("hang", bodies={"dct.forward": body}), "dct.forward")
    assert log.read_text() == "x" * 4
    assert "while True: pass" in task.feedback


def test_module_level_trouble_is_reported_and_free(grader_for):
    top = "import no_such_module\nimport matplotlib.pyplot as plt\nplt.show()\ninput()"
    result = grader_for().grade(Sample("top", top={"main.py": top}).build())
    assert result.score == 100
    for remark, cause in zip(result.remarks, ("no_such_module", "pyplot.show", "input()"), strict=True):
        assert cause in remark


def test_changing_an_argument_is_a_remark(grader_for):
    sample = Sample(
        "pop", edits=(("jpeg/scanning.py", "encoded_values[:-1]", "encoded_values; values.pop()"),)
    )
    task = task_of(grader_for(), sample, "zigzag.decode")
    assert task.score == 10
    assert "changes its argument" in task.feedback


def test_students_text_cannot_steer_a_terminal(grader_for):
    sample = Sample(
        "escape", bodies={"padding.pad": "print('\\x1b[2J')\nraise ValueError('\\x1b]0;x\\x07\\ud800')"}
    )
    assert "\x1b" not in task_of(grader_for(), sample, "padding.pad").feedback.encode().decode()


def test_the_course_decides_points_and_bans():
    bans = {"clip": BanRule(Ban(("numpy.clip",)), ("quantization",)), "numpy_pad": BanRule(Ban(()), ())}
    sample = Sample(
        "pad", bodies={"padding.pad": "return np.pad(image, ((0, pad_bottom), (0, pad_right), (0, 0)))"}
    )
    with CodeGrader(CodeSettings(points={"padding.pad": 0.1, "padding.size": 0.2}, bans=bans)) as grader:
        result = grader.grade(sample.build())
    assert [task.id for task in result.tasks if task.status != "passed"] == ["quantization"]
    assert (result.score, result.max_score) == (88.3, 94.3)


def test_a_failed_task_cites_its_function_without_the_docstring(grader_for):
    (citation,) = task_of(
        grader_for(), Sample("zero", bodies={"padding.size": "return 0, 0"}), "padding.size"
    ).citations
    assert [line.strip() for line in citation.code.splitlines()[1::2]] == ['"""..."""', "return 0, 0"]


@pytest.mark.parametrize(
    ("task_id", "old", "new", "cause"),
    [
        (
            "blocks.split",
            "        return grid.swapaxes(1, 2).reshape(-1",
            "\treturn grid.reshape(-1",
            "tabs and spaces",
        ),
        (
            "blocks.split",
            "        return grid.swapaxes(1, 2).reshape(-1",
            "    return grid.reshape(-1",
            "outside function",
        ),
        ("blocks.split", "@classmethod\n    def image_to_blocks", "def image_to_blocks", "@classmethod"),
        ("blocks.split", "height, width = img.shape", "width, height = img.shape", "square images"),
        ("quantization", "[14, 13, 16,", "[14 13, 16,", "It needs the statement at jpeg/jpeg.py"),
    ],
)
def test_the_real_cause_is_named(grader_for, task_id, old, new, cause):
    assert (
        cause in task_of(grader_for(), Sample("slip", edits=(("jpeg/jpeg.py", old, new),)), task_id).feedback
    )


def test_a_missing_clip_costs_one_check(grader_for):
    sample = Sample(
        "wraps", edits=(("jpeg/jpeg.py", "block_size)), 0, 255)", "block_size)), -999, 999).astype(int)"),)
    )
    task = task_of(grader_for(), sample, "codec.decode")
    assert (task.score, task.mistake) == (5, "codec.wraps")
