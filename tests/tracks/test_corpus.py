"""Every generated submission loses points in exactly the tasks of its label, and keeps its stored scores."""

import pytest

from grader.course.catalog import TRACK_NAMES
from grader.course.settings import RECOMMENDED_CREDIT
from tests.corpus.samples import samples_of
from tests.corpus.scores import CPU_SECONDS, losing_scores, needs_search, stored_scores

CORPUS = [pytest.param(t, s, id=f"{t}-{s.name}") for t in TRACK_NAMES for s in samples_of(t)]
SCORES = stored_scores()


@pytest.mark.parametrize(("track", "sample"), CORPUS)
def test_marks_match_the_label(grader_for, monkeypatch, track, sample):
    grader = grader_for(tracks=(track,), cpu_seconds=CPU_SECONDS, credit=RECOMMENDED_CREDIT)
    monkeypatch.setattr(grader, "searches", needs_search(sample, grader.settings))
    result = grader.grade(sample.build())
    losing = [task for task in result.tasks if task.score < task.max_score]
    feedback = "\n".join([*(task.feedback for task in losing), *result.remarks])

    assert {task.id for task in losing} == set(sample.loses), feedback
    assert all((task.status == "shortcut") == sample.is_shortcut for task in losing), feedback
    if sample.is_shortcut:
        assert all(task.score == 0 and task.citations for task in losing), feedback
    else:
        assert losing_scores(result) == SCORES.get(f"{track}/{sample.name}", {}), feedback
    if sample.mistake:
        assert sample.mistake in {task.mistake for task in losing}, feedback
    assert all(len(task.feedback.splitlines()) > 1 for task in losing), "a loss needs a reason"
    assert not any("diagnosis failed" in flag.detail for flag in result.flags)
