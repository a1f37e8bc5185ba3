"""The yardstick of grading_speed: a plain pytest file that calls the student's code on the graded inputs.

It has no sandbox, limits, bans or feedback. It runs in a submission's folder, and EXAMS names the inputs.
"""

import copy
import os
import pickle
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

from grader.kit.judging.exam import Exam, agrees

# Written by the benchmark itself, a moment before.
EXAMS = pickle.loads(Path(os.environ["EXAMS"]).read_bytes())


@pytest.mark.parametrize("exam", EXAMS, ids=lambda exam: exam.id)
def test_task(exam: Exam) -> None:
    module = import_module(exam.target.file.removesuffix(".py").replace("/", "."))
    function = reduce(getattr, exam.target.name.split("."), module)
    assert callable(function)
    for group in exam.groups:
        for case in group.cases:
            if case.habit is None:
                answer = function(*copy.deepcopy(case.arguments))
                assert agrees(exam.comparison, answer, case.expected, case.arguments)
