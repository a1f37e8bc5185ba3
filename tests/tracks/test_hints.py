"""No hint contradicts what the code does, on inputs that the grader has not seen."""

import random
from dataclasses import replace
from importlib import import_module

import pytest

from benchmarks.mutants import mutants_of
from grader.course.catalog import task_named
from grader.demo.samples import Sample
from grader.examine.exams import draw_exam, output_of
from grader.kit.judging.contents import numbers_in, texts_in
from grader.kit.judging.diagnosis import answers_as
from grader.kit.judging.explanation import explain
from grader.kit.judging.findings import Mistake, Trial
from grader.kit.judging.size_patterns import _sides
from grader.kit.judging.value_patterns import GENERAL_SHARES, general_fits
from tests.corpus.samples import samples_of


def holds(mistake, task, exam, trials):
    if mistake in task.mistakes:
        return all(answers_as(exam, output_of(task.mistakes[mistake], t.case), t) for t in trials)
    if mistake in GENERAL_SHARES:
        if general_fits(exam, Mistake(mistake), trials):
            return True
        found = explain(exam, {}, trials)
        return found is not None and found.is_whole and found.mistakes == (mistake,)
    answers = [t.outcome.value for t in trials if t.outcome.kind == "value"]
    numbers = numbers_in(answers).real
    return {
        "general.only_square": lambda: all(t.is_right for t in trials if len(set(_sides(t.case))) == 1),
        "general.even_sizes": lambda: all(t.is_right for t in trials if t.case.size % 2 == 0),
        "general.never_negative": lambda: not (numbers < 0).any(),
        "general.in_bytes": lambda: not ((numbers < 0) | (numbers > 255)).any(),
        "general.no_fractions": lambda: not (numbers % 1).any(),
        "general.no_ending": lambda: "EOB" not in texts_in(answers),
    }.get(mistake, lambda: None)()


def wrong_submissions(track):
    """Mutants of the solution bring faults that nobody thought of. Most crash, so some samples are added."""
    chance, solved = random.Random(2), Sample("mutant").build()
    for mutant in chance.sample(mutants_of(track), 35):
        yield mutant.description, solved | {mutant.file: mutant.source.encode()}
    for sample in chance.sample([sample for sample in samples_of(track) if sample.mistake], 8):
        yield sample.name, sample.build()


@pytest.mark.parametrize("track", ["core", "filtering"])
def test_no_hint_is_refuted_by_other_inputs(grader_for, monkeypatch, track):
    grader, checked = grader_for(tracks=(track,), cpu_seconds=1.0), []
    monkeypatch.setattr(grader, "searches", False)
    wide = import_module(f"tests.corpus.{track}.wide_inputs").WIDE_INPUTS
    for description, files in wrong_submissions(track):
        for result in (each for each in grader.grade(files).tasks if each.mistake and each.id in wide):
            task, session = task_named(result.id), grader.session_for(files)
            exam = draw_exam(
                replace(task, checks=(replace(task.checks[0], inputs=wide[task.id], habit_inputs={}),)), 0
            )
            session.begin(task.id, task.stages, (), 5)
            outcomes = [(case, session.call(case.request)) for case in exam.groups[0].cases]
            session.close()
            trials = [Trial(case, outcome, exam.accepts(outcome, case)) for case, outcome in outcomes]
            # One of several mistakes does not give the answers by itself, but a trait must always hold.
            is_alone = result.is_whole_mistake and result.mistakes == (result.mistake,)
            is_trait = result.mistake not in task.mistakes and result.mistake not in GENERAL_SHARES
            if is_alone or is_trait:
                checked.append((description, result.mistake, holds(result.mistake, task, exam, trials)))
    assert [each for each in checked if each[2] is False] == []
    assert sum(each[2] is True for each in checked) >= 3
