"""Whatever a function returns, the student gets a mark and feedback."""

import os

import pytest

from grader.course.catalog import TRACK_NAMES
from grader.examine.worthless import returning

ANSWERS = [
    "{3, 'a', (1, 2)}",
    "[frozenset([1]), set(), b'a', 1j, None, True]",
    "{(1, 2): {1}, None: [[]], 1.5: b''}",
    "[[1, 2], [3], 'EOB', {1: 2}]",
    "[[10**400, 1], [-(10**400), 0]]",
    "10**400",
    "[[float('nan'), float('inf')], [complex('inf'), 0]]",
    "(each for each in 'ab')",
    "'\\ud800\\x1b[2J'",
    "((), [[]], '')",
    "__import__('numpy').zeros((0, 3))",
    "__import__('numpy').array(2.5)",
    "__import__('numpy').ones((2, 2), 'g') * 1j",
    "__import__('numpy').ones((2,) * 6, bool)",
    "[__import__('numpy').ones((2, 2)), __import__('numpy').ones((2, 3))]",
    "{'a': __import__('numpy').ones(3), 'b': print}",
]


@pytest.mark.parametrize("turn", range(len(ANSWERS) if os.environ.get("FULL_CORPUS") else 2))
@pytest.mark.parametrize("track", TRACK_NAMES)
def test_no_answer_is_a_fault_of_the_grader(grader_for, monkeypatch, track, turn):
    grader = grader_for(tracks=(track,))
    monkeypatch.setattr(grader, "searches", False)
    ids = list(grader.exams)
    (code,) = returning(
        grader.settings, lambda task, tree: [("", ANSWERS[(ids.index(task.id) + 7 * turn) % len(ANSWERS)])]
    )
    for task in grader.grade({name: text.encode() for name, text in code.texts.items()}).tasks:
        assert (
            task.score == 0 and "expected" in task.feedback and "\x1b" not in task.feedback.encode().decode()
        )
