"""A quick, seeded part of `python -m benchmarks.mutation`."""

import random

import pytest

from benchmarks.mutants import mutants_of
from benchmarks.mutation import CAUGHT, ESCAPED, MISPLACED, sort_mutants
from grader.course.catalog import TRACK_NAMES


@pytest.mark.parametrize("track", TRACK_NAMES)
def test_a_mutant_that_changes_a_result_loses_in_its_own_task_alone(track):
    mutants = random.Random(1).sample(mutants_of(track), 30 if track == "core" else 12)
    sorted_out = sort_mutants(track, mutants)
    assert sorted_out[ESCAPED] + sorted_out[MISPLACED] == []
    assert len(sorted_out[CAUGHT]) > len(mutants) / 2
