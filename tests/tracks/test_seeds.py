"""A seeded part of `python -m benchmarks.seeds`."""

import random

import pytest

from benchmarks.seeds import varying
from grader.course.catalog import TRACK_NAMES
from tests.corpus.baseline.right import OWN_GLUE
from tests.corpus.samples import samples_of


@pytest.mark.parametrize("track", TRACK_NAMES)
def test_the_seed_changes_no_mark(track):
    wrong = [
        each for each in samples_of(track) if each.loses and not each.is_shortcut and "hang" not in each.name
    ]
    on_an_edge = [each for each in wrong if each.name in ("trims_both_ends", "shift_by_127")]
    samples = random.Random(1).sample(wrong, 4) + on_an_edge
    assert varying(track, samples, range(2, 6)) == {}


def test_a_decoder_that_rounds_its_planes_is_right_on_every_seed():
    assert varying("baseline", [OWN_GLUE], (1, 4, 9, 12)) == {}
