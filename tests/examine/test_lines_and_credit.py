"""The faulty line, what is said of a failure, and the points that a slip keeps."""

import json

import pytest

from grader.course.course import Course
from grader.course.settings import Credit
from grader.demo.samples import Sample
from grader.intake.submission import Submission
from grader.marking.examined import Examined
from grader.marking.marker import make_mark
from grader.output.feedback import feedback_page
from grader.output.results_json import results_of
from tests.corpus.slips.planted import slips
from tests.kit.test_selftests import python, students_folder

DCT = """
    n = len(spatial_domain)
    k = np.arange(n)
    out = np.zeros((n, n))
    for v in range(n):
        down = np.cos((2 * k + 1) * v * np.pi / (2 * n))
        for u in range(n):
            acc = 0
            for y in range(n):
                acc += down[y] * (spatial_domain[y] @ np.cos((2 * k + 1) * u * np.pi / (2 * n)))
            out[v, u] = cls.constant(v, n) * cls.constant(u, n) * acc
    return out
"""
WALK = """
    n = len(quantized_values)
    r = c = 0
    out = []
    for _ in range(n * n):
        out.append(quantized_values[r][c])
        if (r + c) % 2 == 0:
            r, c = (r + 1, c) if c == n - 1 else (r, c + 1) if r == 0 else (r - 1, c + 1)
        else:
            r, c = (r, c + 1) if r == n - 1 else (r + 1, c) if c == 0 else (r + 1, c - 1)
    last = -1
    for i in range(len(out)):
        if out[i] != 0:
            last = i
    return out[:last + 1] + ["EOB"]
"""
TILES = """
    n, blocks = block_size, []
    for i in range(len(img) // n):
        for j in range(len(img[0]) // n):
            blocks.append(img[i:i + n, j:j + n])
    return np.array(blocks)
"""
PADDED = """
    padded = np.zeros(np.add(image.shape, (pad_bottom, pad_right, 0)), image.dtype)
    padded[:-pad_bottom, :-pad_right] = image
    return padded
"""
VALUES = "values = np.ravel(quantized_values)[_zigzag_order(len(quantized_values))]\n"
JOINED = "grid = np.reshape(blocks, (img_size[0] // block_size, -1, block_size, block_size)).swapaxes(1, 2)\n"
BRACKETS = DCT.replace("v * np.pi / (2 * n)", "v * np.pi / 2 * n")


@pytest.fixture
def grade(grader_for):
    def of(task, body, track="core", more=None, **settings):
        grader = grader_for(tracks=(track,), **{"credit": Credit(), **settings})
        result = grader.grade(Sample("slip", bodies={task: body, **(more or {})}).build())
        assert [each.id for each in result.tasks if each.score < each.max_score] == [task]
        return next(each for each in result.tasks if each.id == task)

    return of


@pytest.mark.parametrize(
    ("task", "body", "line"),
    [
        ("dct.forward", BRACKETS, "np.pi / 2 * n"),
        ("dct.forward", DCT.replace("acc +=", "acc ="), "acc = down"),
        ("zigzag.encode", WALK.replace("last + 1", "last"), "out[:last]"),
        ("zigzag.encode", WALK.replace("c == n - 1", "c == n"), "c == n "),
        ("dct.forward", DCT.replace("return out", "return np.round(out)"), "np.round(out)"),
        ("zigzag.encode", WALK.replace('["EOB"]', '"EOB"'), '+ "EOB"'),
        ("blocks.split", TILES, "img[i:i + n, j:j + n]"),
        ("padding.pad", PADDED, "[:-pad_bottom, :-pad_right]"),
    ],
    ids=lambda value: value[:20],
)
def test_a_slip_gets_its_line_and_at_least_half(grade, task, body, line):
    result = grade(task, body)
    assert len(result.lines) == 1 and line in result.feedback.split("\n")[2]
    assert result.max_score / 2 <= result.score < result.max_score
    assert "right at size" not in result.feedback


def test_two_slips_keep_a_quarter_and_the_shares_are_settings(grade):
    body = DCT.replace("acc +=", "acc =").replace("out[v, u]", "out[u, v]")
    assert (grade("dct.forward", body).score, len(grade("dct.forward", body).lines)) == (3, 2)
    assert grade("dct.forward", BRACKETS, credit=Credit(one_edit=0.75)).score == 9
    assert grade("dct.forward", BRACKETS, credit=None).score == 0


def test_the_staff_alone_sees_the_edit(grade, grader_for):
    result = grader_for(credit=Credit()).grade(Sample("slip", bodies={"dct.forward": BRACKETS}).build())
    mark = make_mark(Submission("a", "a", None), Examined("graded", code=result), Course())
    told = json.dumps(results_of(mark, Course())) + feedback_page("", mark, "en").decode()
    assert "v * np.pi / (2 * n)" in result.tasks[0].mend[0].after and "v * np.pi / (2 * n)" not in told
    assert results_of(mark, Course())["tests"][0]["extra_data"]["lines"] == list(result.tasks[0].lines)
    silent = grade("dct.forward", BRACKETS, show_lines=False)
    assert (silent.lines, silent.score, "on this line" in silent.feedback) == ((), 6, False)


def test_the_self_tests_point_at_the_line_with_less_certainty(tmp_path):
    printed = python(
        students_folder(tmp_path, Sample("slip", bodies={"dct.forward": BRACKETS})), "-m", "jpeg.dct"
    ).stdout
    assert "np.pi / 2 * n" in printed and "Only the public examples" in printed and "/ (2 * n)" not in printed


@pytest.mark.parametrize(
    "body",
    [
        "return 0",
        "return spatial_domain",
        "return np.zeros_like(spatial_domain)",
        "pass",
        "return np.fft.fft2(spatial_domain)",
    ],
)
def test_no_work_keeps_nothing(grade, body):
    assert grade("dct.forward", body).score == 0


def test_a_hang_costs_its_own_check(grade):
    result = grade(
        "zigzag.encode", f"\n    while not quantized_values.any(): pass{WALK}", cpu_seconds=1.0, credit=None
    )
    assert result.score == 8 and "Checks failed" not in result.feedback


@pytest.mark.parametrize(
    ("task", "body", "track", "named"),
    [
        (
            "zigzag.encode",
            VALUES + 'return np.append(values[::-1][:-1] * 3, "EOB")',
            "core",
            "general.as_text",
        ),
        (
            "blocks.join",
            JOINED + "return np.clip(grid, 0, 255).astype(np.uint8).reshape(img_size)",
            "core",
            "general.clipped_cut",
        ),
        (
            "filtering.dft",
            "m, n = np.shape(image)\nreturn _waves(m) @ image @ _waves(n) / np.sqrt(m * n)",
            "filtering",
            "general.scaled",
        ),
        (
            "filtering.gaussian_low",
            "v, u = np.indices(shape)\nreturn np.exp(-((v - shape[0] / 2) ** 2 + (u - shape[1] / 2) ** 2) / (2 * cutoff**2))",
            "filtering",
            None,
        ),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_certain_is_named_and_nothing_else(grade, task, body, track, named):
    result = grade(task, body, track)
    assert result.mistake == named or (named is None and "centre" in result.mistake)


@pytest.mark.parametrize(
    ("task", "body"),
    [
        (
            "codec.decode",
            "return (np.indices(img_size).sum(0) * 7 + len(compressed_img[0])).astype(np.uint8)",
        ),
        ("quantization", "return np.indices((block_size, block_size)).sum(0) + int(9 * quantization_scale)"),
    ],
    ids=["ties", "a table"],
)
def test_no_fractions_are_asked_for_where_whole_numbers_are_right(grade, task, body):
    assert "fraction" not in grade(task, body).feedback


@pytest.mark.parametrize(("size", "named"), [(8, "general.one_size"), (5, None)])
def test_one_size_is_not_claimed_from_two_inputs(grade, size, named):
    body = DCT.replace("return out", f"return out if n == {size} else np.sin(out)")
    assert grade("dct.forward", body).mistake == named


def test_the_costliest_failure_comes_first_and_another_kind_second(grade):
    body = "values = np.ravel(quantized_values)[_zigzag_order(8)]\nreturn list(np.trim_zeros(values, 'b'))"
    first, second = grade("zigzag.encode", body).feedback.split("Another input that fails")
    assert (
        "raised" not in first
        and "IndexError" in second
        and "end is not marked" in second.split("of the causes")[1]
    )


def test_it_says_where_the_values_differ(grade):
    body = DCT.replace("return out", "out[:, 0] = np.sin(out[:, 0])\n    out[0, 0] += n\n    return out")
    assert "only the first column is wrong" in grade("dct.forward", body).feedback


def test_float16_loses(grade):
    body = "block = np.zeros(block_size**2, np.float16)\nblock[_zigzag_order(block_size)[: len(encoded_values) - 1]] = encoded_values[:-1]"
    assert grade("zigzag.decode", body + "\nreturn block.reshape(block_size, -1)").score < 10


def test_a_wrong_low_pass_costs_once_where_the_high_pass_inverts_it(grade):
    high = {"filtering.ideal_high": "return ~ideal_low_pass(shape, cutoff)"}
    assert grade("filtering.ideal_low", "return distances(shape) < cutoff", "filtering", high).score


@pytest.mark.parametrize("slip", slips("development")[2:48:6], ids=lambda slip: slip.sample.name)
def test_a_mend_is_found_the_same_way_each_time(grader_for, slip):
    grader = grader_for(credit=Credit())
    one, other = (
        next(t for t in grader.grade(slip.sample.build()).tasks if t.id == slip.task) for _ in range(2)
    )
    assert one.mend and one == other and not slip.lines.isdisjoint(one.lines)


KINDS = (
    "d-dct-forward-meshgrid c-dct-inverse-one-constant d-dct-inverse-short-pi c-quantization-min-max-swapped "
    "c-residual-inverse-remove-for-pop d-codec-encode-raw-table c-codec-decode-forward-transform "
    "c-padding-pad-old-width"
)


@pytest.mark.parametrize("name", KINDS.split())
def test_a_slip_of_each_kind_gets_its_line(grader_for, name):
    (slip,) = (each for each in slips("development") if each.sample.name == name)
    result = grader_for(credit=Credit()).grade(slip.sample.build())
    assert next(set(task.lines) for task in result.tasks if task.id == slip.task) == slip.lines


def test_a_forgotten_counter_is_found_though_the_code_hangs(grade):
    body = (
        "right = 0\nwhile (width + right) % block_size:\n    seen = right\nreturn right, -height % block_size"
    )
    task = grade("padding.size", body, cpu_seconds=1)
    assert [line.after.strip() for line in task.mend] == ["right += 1"] and task.score >= 1.5


def test_a_clip_that_is_one_level_off_loses_points(grader_for):
    (slip,) = (each for each in slips("held_out") if each.sample.name == "e-codec-decode-clamp-at-256")
    assert [t.id for t in grader_for().grade(slip.sample.build()).tasks if t.status != "passed"] == [
        slip.task
    ]
