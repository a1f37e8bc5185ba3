"""A task's digest changes with the code that the task can reach, and with nothing else."""

import pytest

from grader.course.settings import CodeSettings
from grader.demo.samples import Sample
from grader.examine.code_digest import code_digests

TASKS = CodeSettings().tasks
BOTH_DCT = {"dct.forward", "dct.inverse"}


def changed_tasks(before, after):
    ours, theirs = (code_digests(sample.build(), TASKS) for sample in (before, after))
    return {task_id for task_id in ours if ours[task_id] != theirs[task_id]}


@pytest.mark.parametrize(
    ("file", "old", "new", "changed"),
    [
        ("jpeg/dct.py", "(2 * size))", "(3 * size))", BOTH_DCT),
        ("jpeg/dct.py", "basis @ spatial_domain", "basis.T @ spatial_domain", {"dct.forward"}),
        ("jpeg/jpeg.py", "[16, 11,", "[16, 12,", {"quantization"}),
        ("jpeg/scanning.py", "kept = values", "kept = = values", {"zigzag.encode"}),
        ("jpeg/dct.py", "basis @ spatial_domain", "(basis  @  # a comment\n\n spatial_domain)", set()),
        ("jpeg/dct.py", "the DCT of one block f.", "other words", set()),
    ],
)
def test_an_edit_changes_the_tasks_that_reach_it(file, old, new, changed):
    assert changed_tasks(Sample("before"), Sample("after", edits=((file, old, new),))) == changed


def test_a_helper_in_another_file_counts():
    def with_helper(value):
        return Sample(
            "helper",
            files={"tools.py": f"def lack(side, n):\n    return {value}"},
            top={"main.py": "from tools import lack as missing"},
            bodies={"padding.size": "return missing(width, block_size), missing(height, block_size)"},
        )

    assert changed_tasks(with_helper("-side % n"), with_helper("side % n")) == {"padding.size"}


def test_two_syntax_errors_in_one_function_differ():
    one, other = (Sample("broken", bodies={"padding.size": f"return ({text}"}) for text in ("1, 2", "1, 3"))
    assert changed_tasks(one, other) == {"padding.size"}
