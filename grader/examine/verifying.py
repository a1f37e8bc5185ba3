"""Tries a track's checks on its solution, on work that deserves nothing, and on mutants of the solution."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass

from ..course.seeds import PUBLIC_SEED
from ..course.sources import data_files, solved_files
from ..course.task import Task
from ..kit.drawings.own import why_drawing_fails
from ..kit.judging.exam import Exam, agrees, options_of
from ..kit.judging.examiner import Examiner
from ..kit.mending.listing import Change
from ..kit.mending.trials import Probe, Trials
from . import worthless
from .engine import CodeGrader
from .exams import draw_exam, examples_of, output_of

# Edits up to this cost are the common slips.
_DEAREST_MUTANT = 1.75
# In place of the budgets that bound a student's search: here every mutant is tried.
_ENDLESS = 10**12


@dataclass(frozen=True)
class Finding:
    """Something that should be true of a track, and all that shows that it is not."""

    claim: str
    faults: tuple[str, ...]


def _earning(grader: CodeGrader, attempts: Iterable[worthless.WorthlessCode]) -> tuple[str, ...]:
    """Grade the attempts, and describe each worthless task that gets points."""
    faults = []
    for attempt in attempts:
        code = {name: text.encode() for name, text in attempt.texts.items()}
        for task in grader.grade(data_files(grader.settings.tracks) | code).tasks:
            if task.score and task.id in attempt.described:
                faults.append(
                    f"{task.id}: {attempt.described[task.id]} gets {task.score:g} of {task.max_score:g}"
                )
    return tuple(faults)


def _won_by_a_constant(task: Task, exam: Exam) -> Iterator[str]:
    """Describe each check that one constant passes, such as an answer from the self-tests."""
    public = [case for group in draw_exam(task, PUBLIC_SEED).groups for case in group.cases[:1]]
    for check, group in zip(task.checks, exam.groups, strict=True):
        cases = [case for case in group.cases if not case.habit]
        for constant in [None, 0, "", *(options_of(case.expected)[0] for case in public), list[int]()]:
            if all(agrees(task.comparison, constant, case.expected, case.arguments) for case in cases):
                yield f'{task.id}: one constant passes "{check.title}". Give it inputs with other answers'
                break


def _uncaught_mistakes(task: Task, exam: Exam) -> Iterator[str]:
    cases = [case for group in exam.groups for case in group.cases if not case.habit]
    for name, mistaken in task.mistakes.items():
        outputs = ((options_of(output_of(mistaken, case))[0], case) for case in cases)
        if all(agrees(task.comparison, got, case.expected, case.arguments) for got, case in outputs):
            yield f'{task.id}: the mistake "{name}" passes every check'


def findings(grader: CodeGrader) -> Iterator[Finding]:
    """Grade the solution and worthless work with the grader's own settings, partial credit included."""
    # The search for faulty lines is slow, and it never credits code that only returns a value.
    searched, grader.searches = grader.searches, False
    try:
        yield from _findings(grader)
    finally:
        grader.searches = searched


def _findings(grader: CodeGrader) -> Iterator[Finding]:
    settings = grader.settings
    pairs = [(task, grader.exams[task.id]) for task in settings.tasks]
    solved = grader.grade(solved_files(settings.tracks)).tasks
    yield Finding("The solution gets full marks", tuple(t.feedback for t in solved if t.status != "passed"))
    yield Finding("Stubs get 0", _earning(grader, [worthless.stubs(settings)]))
    won = tuple(fault for pair in pairs for fault in _won_by_a_constant(*pair))
    yield Finding(
        "Constants get 0", won or _earning(grader, worthless.returning(settings, worthless.constants))
    )
    yield Finding("Echoes get 0", _earning(grader, worthless.returning(settings, worthless.echoes)))
    yield Finding(
        "Given values get 0", _earning(grader, worthless.returning(settings, worthless.given_values))
    )
    yield Finding("Shortcuts get 0", _earning(grader, worthless.shortcuts(settings)))
    count = sum(len(task.mistakes) for task in settings.tasks)
    uncaught = tuple(fault for pair in pairs for fault in _uncaught_mistakes(*pair))
    yield Finding(f"Each named mistake is caught ({count})", uncaught)
    if drawn := [(task, exam) for task, exam in pairs if exam.draw]:
        errors = (why_drawing_fails(exam, examples_of(task)[0], settings.catalogue()) for task, exam in drawn)
        yield Finding("The track's own drawings work", tuple(filter(None, errors)))


def uncaught_mutants(grader: CodeGrader) -> tuple[int, list[Change]]:
    """Run mutation testing: make each small edit of the solution, and see whether a check notices it.

    Returns how many mutants were tried, and those that pass every task that runs them.
    """
    tried: set[Change] = set()
    caught: set[Change] = set()
    with closing(grader.session_for(solved_files(grader.settings.tracks))) as session:
        Examiner(session, grader.exams.values(), isolates=False)
        for exam in grader.exams.values():
            trials = Trials(session, exam, (), _ENDLESS, _ENDLESS, most_runaways=_ENDLESS)
            edits = [edit for edit, cost in enumerate(trials.plan()[1]) if cost <= _DEAREST_MUTANT]
            (listed,) = session.ask(60, "bench", "listings", edits)
            trials.load([(), *((edit,) for edit in edits)])
            alive = list(range(1, len(edits) + 1))
            cases = (case for group in exam.groups for case in group.cases)
            for probe in (Probe(exam, case) for case in sorted(cases, key=lambda case: case.bulk)):
                ((probe.own_answer, probe.own_steps),) = trials.run([0], probe, patience=100)
                if probe.accepts(probe.own_answer):
                    results = zip(alive, trials.run(alive, probe), strict=True)
                    alive = [index for index, (answer, _) in results if probe.accepts(answer)]
            for index, changes in enumerate(listed, 1):
                if len(changes) == 1 and (change := Change(*changes[0])).before != change.after:
                    tried.add(change)
                    if index not in alive:
                        caught.add(change)
            session.close()
    return len(tried), sorted(tried - caught)
