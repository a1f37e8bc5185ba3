"""Rules that every task of every track keeps."""

import copy
import json
import re
import string
from pathlib import Path

import pytest

import grader.kit
from grader.course.catalog import TRACK_NAMES, tasks_of, track_named
from grader.demo.samples import Sample
from grader.examine.exams import PUBLIC_SEED, draw_exam, examples_of, lesson_of
from grader.kit.catalogue import LANGUAGES, all_messages
from grader.kit.judging.diagnosis import recognise
from grader.kit.judging.differences import whole_difference
from grader.kit.judging.exam import agrees, options_of
from grader.kit.judging.findings import Trial
from grader.kit.running.plain import pack, unpack
from grader.kit.running.protocol import Outcome
from grader.kit.selftest.stored import read_track
from grader.publish.examples import tasks_to_store

TASKS = tasks_of(TRACK_NAMES)
every_task = pytest.mark.parametrize("task", TASKS, ids=lambda task: task.id)
every_track = pytest.mark.parametrize("track", TRACK_NAMES)


def is_right(task, got, case):
    return agrees(task.comparison, got, case.expected, case.arguments)


@every_track
def test_a_track_is_worth_100_and_its_reference_gets_them(grader_for, track):
    result = grader_for(tracks=(track,), cpu_seconds=4.0).grade(Sample("reference").build())
    assert (result.score, result.max_score, result.remarks, result.flags) == (100, 100, (), ())


@every_task
def test_stages_come_earlier(task):
    assert set(task.stages) <= {earlier.id for earlier in TASKS[: TASKS.index(task)]}


@every_task
@pytest.mark.parametrize("seed", [0, 2, 2026])
def test_the_solution_passes_under_any_seed_and_leaves_its_arguments(task, seed):
    for case in (case for group in draw_exam(task, seed).groups for case in group.cases):
        arguments = unpack(case.request)
        assert is_right(task, unpack(pack(task.solution(*arguments))), case)
        assert pack(arguments) == case.request


@every_task
def test_the_answer_that_feedback_expects_is_a_right_one(task):
    exam = draw_exam(task, PUBLIC_SEED)
    for case in (*examples_of(task.id), *(case for group in exam.groups for case in group.cases)):
        shown = whole_difference(exam, Trial(case, Outcome("error"), False)).expected
        assert is_right(task, shown, case)


@every_task
def test_no_check_is_earned_by_a_constant_or_an_echo(task):
    for group in draw_exam(task, 1).groups:
        constants = [options_of(case.expected)[0] for case in (*examples_of(task.id), group.cases[0])]
        for constant in [*constants[: -1 if len(group.cases) == 1 else None], None, 0, []]:
            assert not all(is_right(task, constant, case) for case in group.cases), group.title
        assert not all(is_right(task, case.arguments[0], case) for case in group.cases), group.title


@every_task
def test_the_seed_decides_the_graded_inputs(task):
    def requests(seed):
        return [case.request for group in draw_exam(task, seed).groups for case in group.cases]

    assert requests(1) == requests(1)
    assert any(requests(seed) != requests(PUBLIC_SEED) for seed in (1, 2, 3))


@pytest.mark.parametrize(
    ("task", "mistake"), [pytest.param(t, m, id=f"{t.id}-{m}") for t in TASKS for m in t.mistakes]
)
def test_a_named_mistake_is_told_from_the_others_and_loses_points(task, mistake):
    def trial(case):
        try:
            got = task.mistakes[mistake](*copy.deepcopy(case.arguments))
        except (ValueError, LookupError, ArithmeticError, TypeError):
            return Trial(case, Outcome("error"), False)
        got = unpack(pack(options_of(got)[0]))
        return Trial(case, Outcome("value", got), is_right(task, got, case))

    exam, lesson = draw_exam(task, 1), lesson_of(task.id)
    found = recognise(exam, lesson, [trial(case) for case in examples_of(task.id)])
    assert found and found.id == mistake
    assert not all(trial(case).is_right for group in exam.groups for case in group.cases if not case.habit)


@every_task
def test_checks_have_titles_and_mistakes_ask_a_question(task):
    messages = all_messages()
    assert len({check.title for check in task.checks}) == len(task.checks)
    assert all(f"check.{check.title}" in messages for check in task.checks)
    for mistake in task.mistakes:
        assert all("?" in messages[f"mistake.{mistake}"][language] for language in LANGUAGES)


def test_every_message_is_in_both_languages_and_prints_on_a_korean_console():
    def fields(template):
        return {name for _, name, _, _ in string.Formatter().parse(template) if name}

    for key, texts in all_messages().items():
        assert set(texts) == set(LANGUAGES), key
        assert fields(texts["en"]) == fields(texts["ko"]), key
        assert texts["ko"].encode("cp949"), key


def test_the_core_names_at_least_30_mistakes():
    assert len({mistake for task in track_named("core").tasks for mistake in task.mistakes}) >= 30


def alike(ours, theirs):
    """Equal but for the float noise between machines."""
    if hasattr(ours, "__dataclass_fields__"):
        return all(alike(getattr(ours, name), getattr(theirs, name)) for name in ours.__dataclass_fields__)
    if isinstance(ours, dict):
        return alike(list(ours.items()), list(theirs.items()))
    if isinstance(ours, list | tuple):
        return len(ours) == len(theirs) and all(map(alike, ours, theirs))
    if hasattr(ours, "dtype") or isinstance(ours, float | complex):
        return theirs == pytest.approx(ours, abs=1e-3, nan_ok=True)
    return ours == theirs


@every_track
def test_stored_examples_are_current(track):
    stale = [
        ours.exam.id
        for ours, stored in zip(tasks_to_store(track), read_track(track), strict=True)
        if not alike(ours, stored)
    ]
    assert not stale, "run: python -m grader.publish.examples"


def test_the_kit_has_every_message_that_it_names():
    """A handout of an instructor's own track has no other."""
    kit = Path(grader.kit.__file__).parent
    own = {key for path in kit.glob("messages/*.json") for key in json.loads(path.read_bytes())}
    named = re.findall(r'"([\w.]+)"', "".join(path.read_text(encoding="utf-8") for path in kit.rglob("*.py")))
    assert (set(named) & all_messages().keys()) - own == set()
