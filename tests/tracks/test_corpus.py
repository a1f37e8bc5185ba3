"""Every generated submission loses points in exactly the tasks of its label."""

import pytest

from grader.course.catalog import TRACK_NAMES
from tests.corpus.samples import samples_of

CORPUS = [pytest.param(t, s, id=f"{t}-{s.name}") for t in TRACK_NAMES for s in samples_of(t)]


@pytest.mark.parametrize(("track", "sample"), CORPUS)
def test_marks_match_the_label(grader_for, monkeypatch, track, sample):
    grader = grader_for(tracks=(track,), cpu_seconds=4.0)
    # The search changes no mark here, and has its own tests.
    monkeypatch.setattr(grader, "searches", False)
    result = grader.grade(sample.build())
    losing = [task for task in result.tasks if task.score < task.max_score]
    feedback = "\n".join([*(task.feedback for task in losing), *result.remarks])

    assert {task.id for task in losing} == set(sample.loses), feedback
    assert all((task.status == "shortcut") == sample.is_shortcut for task in losing), feedback
    if sample.is_shortcut:
        assert all(task.score == 0 and task.citations for task in losing), feedback
    if sample.mistake:
        assert sample.mistake in {task.mistake for task in losing}, feedback
    assert all(len(task.feedback.splitlines()) > 1 for task in losing), "a loss needs a reason"
