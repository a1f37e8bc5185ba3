"""The repair search on real tasks: what it finds, what it says, and what it costs."""

import time
from contextlib import closing

import pytest

from grader.course.settings import Credit
from grader.demo.samples import Sample
from grader.examine.exams import lesson_of
from grader.examine.time_budget import TimeBudget
from grader.kit.judging.examiner import Examiner
from grader.kit.mending.search import search_for_mend
from tests.kit.test_selftests import python, students_folder

DCT = """
    n = len(frequency_domain)
    k = np.arange(n)
    waves = np.cos((2 * k[None, :] + 1) * k[:, None] * np.pi / (2 * n))
    waves = waves * np.array([cls.constant(u, n) for u in range(n)])[:, None]
    block = waves.T @ frequency_domain @ waves
    return block
"""
ENCODE = """
    order = _zigzag_order(len(quantized_values))
    values = [quantized_values.ravel()[at] for at in order]
    last = -1
    for i in range(len(values)):
        if values[i] != 0:
            last = i
    return values[: last + 1] + ["EOB"]
"""
DECODE = """
    order = _zigzag_order(block_size)
    block = np.zeros(block_size * block_size)
    for k in range(block_size * block_size):
        block[order[k]] = encoded_values[k]
    return block.reshape(block_size, block_size)
"""
SPLIT = """
    n = block_size
    rows, cols = len(img) // n, len(img[0]) // n
    out = np.zeros((rows * cols, n, n))
    for i in range(rows):
        for j in range(cols):
            out[i * cols + j] = img[i * n : i * n + n, j * n : j * n + n]
    return out
"""
CODEC = """
    table = cls.get_quantization_matrix(block_size, quantization_scale)
    lists = []
    for b in cls.image_to_blocks(img, block_size).astype(np.uint8):
        spectrum = DiscreteCosineTransform.spatial_to_frequency(b - 128)
        lists.append(ZigzagScanning.encode(spectrum // table))
    return cls.get_residual(lists, img.shape, block_size)
"""


def changed(text, *pairs):
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    return text


@pytest.fixture
def search(grader_for):
    """Searches one task of a sample, and returns the result with the text of the lines that are shown."""

    def run(task, body, seconds=600, **sample):
        grader, files = grader_for(), Sample("slip", bodies={task: body}, **sample).build()
        exam = grader.exams[task]
        with closing(grader.session_for(files)) as session:
            examiner = Examiner(session, [exam], isolates=True)
            verdict = examiner.judge(exam)
            assert verdict.status != "passed"
            result = search_for_mend(examiner, exam, lesson_of(task), verdict, seconds)
        places = result.mend.places if result.mend else []
        return result, [files[at.file].decode().split("\n")[at.line - 1].strip() for at in places]

    return run


@pytest.fixture
def grade(grader_for, monkeypatch):
    """Grades one task of a sample."""

    def run(task, body, *more, **sample):
        grader = grader_for(credit=Credit())
        monkeypatch.setattr(grader, "exams", {task: grader.exams[task]})
        return grader.grade(Sample("slip", bodies={task: body}, **sample).build(), *more)

    return run


def test_three_faults_are_mended_one_after_another(search):
    body = changed(ENCODE, ("last = -1", "last = 0"), ("!= 0", "> 0"), ('["EOB"]', '"EOB"'))
    result, lines = search("zigzag.encode", body)
    assert (result.mend.is_whole, result.mend.edits) == (True, 3)
    assert lines == ["last = 0", "if values[i] > 0:", 'return values[: last + 1] + "EOB"']


def test_a_fault_that_another_hides_is_found(search):
    body = changed(DCT, ("return block", "block = np.clip(block, 0, 255)\n    return np.round(block)"))
    result, lines = search("dct.inverse", body)
    assert result.mend.is_whole and lines == ["block = np.clip(block, 0, 255)", "return np.round(block)"]


def test_a_crash_that_moves_on_leads_to_the_next_fault(search):
    body = changed(SPLIT, ("len(img) // n", "len(img) / n"), ("np.zeros", "np.zeroes"), ("return out", "out"))
    result, _ = search("blocks.split", body)
    assert (result.mend.is_whole, result.mend.edits) == (True, 3)


def test_a_flat_index_is_one_edit(search):
    result, lines = search("blocks.split", changed(SPLIT, ("out[i * cols + j]", "out[i]")))
    assert result.mend.edits == 1 and lines[0].startswith("out[i] =")


@pytest.mark.parametrize(
    ("helper", "call", "line"),
    [
        ("np.sqrt((1 if u == 0 else 2) / n)", "scale(u)", "scale(u)"),
        ("np.sqrt((1 if u == 1 else 2) / n)", "scale(u, n)", "u == 1"),
    ],
)
def test_a_default_argument_hides_no_slip(search, helper, call, line):
    top = {"jpeg/dct.py": f"def scale(u, n=8):\n    return {helper}"}
    result, (shown,) = search("dct.inverse", changed(DCT, ("cls.constant(u, n)", call)), top=top)
    assert result.mend.edits == 1 and line in shown


def test_a_missing_statement_is_placed_after_a_line_that_exists(grade):
    (task,) = grade("zigzag.decode", DECODE).tasks
    assert ", after line " in task.feedback and "for k in range" in task.feedback.split("\n")[2]
    assert "EOB" in task.mend[0].after and "break" not in task.feedback


def test_a_statement_that_moves_is_cited_once_where_it_stands(grade):
    (task,) = grade("zigzag.encode", changed(ENCODE, ("    return values", "        return values"))).tasks
    assert len(task.lines) == 1 and "after line" not in task.feedback
    assert "return values" in task.feedback.split("\n")[2]


def test_a_line_that_mends_some_checks_says_just_that(grade):
    # No small edit makes this table fit larger blocks.
    table = [size**-0.5 for size in range(1, 9)]
    constant = f"{table}[n - 1] * 2 ** (min(u, 1) / 2)"
    body = changed(DCT, ("/ (2 * n)", "/ 2 * n"), ("cls.constant(u, n)", constant))
    (task,) = grade("dct.inverse", body).tasks
    claim, line = task.feedback.split("\n")[1:3]
    assert "mends some of the failing checks" in claim and "every check" not in task.feedback
    assert "np.pi / 2 * n" in line and len(task.lines) == 1


def test_edits_that_only_skip_the_work_are_no_mend(search):
    body = "for row in frequency_domain:\n    if row.sum() != 0.123:\n        lookup(row)\nreturn frequency_domain"
    assert search("dct.inverse", body)[0].mend is None


@pytest.mark.parametrize("display", ["plt.imshow(block)", "print(block)", "figure, axes = plt.subplots()"])
def test_drawing_and_printing_run_in_no_trial(search, display):
    # The statement counts its runs in a module that outlives them, and spoils the answer after a hundred.
    top = {
        "jpeg/dct.py": """
            import sys
            import matplotlib.pyplot as plt
            def count(*arguments):
                sys.shown = getattr(sys, "shown", 0) + 1
                assert sys.shown < 100
                return 1, 2
            plt.imshow = plt.subplots = sys.modules["builtins"].print = count
        """
    }
    body = changed(DCT, ("return block", f"{display}\n    return block.T"), ("2 * k[", "3 * k["))
    result, lines = search("dct.inverse", body, top=top)
    assert result.mend.edits == 2 and display not in lines


def test_a_display_that_crashes_is_still_found(search):
    _, lines = search("dct.inverse", changed(DCT, ("return block", "print(blok)\n    return block")))
    assert lines == ["print(blok)"]


def test_the_self_tests_and_the_grader_show_the_same_lines(grader_for, tmp_path):
    sample = Sample("two slips", bodies={"codec.encode": CODEC})
    graded = next(t for t in grader_for().grade(sample.build()).tasks if t.id == "codec.encode")
    printed = python(students_folder(tmp_path, sample), "-m", "jpeg", "codec.encode").stdout
    assert "Two small changes" in graded.feedback and "Two small changes" in printed
    assert len(graded.lines) == 2 and all(f"{line}  " in printed for line in graded.lines)


def test_a_search_without_time_says_so_and_is_flagged(grade):
    first = []
    result = grade("zigzag.decode", DECODE, TimeBudget(deadline=time.monotonic()), first.append)
    for each in (*first, result):
        assert "Time ran out" in each.tasks[0].feedback and not each.tasks[0].lines and not each.is_final
        assert "search_cut_short" in [flag.code for flag in each.flags]
    assert len(first) == 1
