"""Tries a track's checks on its solution, on work that deserves nothing, and on wrong work."""

import pickle
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass

from ..course.seeds import PUBLIC_SEED
from ..course.solutions import strip_solutions
from ..course.sources import data_files, marked_sources, solved_files
from ..course.task import Task
from ..kit.judging.exam import Exam, agrees, options_of
from ..kit.judging.examiner import Examiner
from ..kit.mending.listing import Change
from ..kit.mending.trials import Probe, Trials
from .engine import CodeGrader
from .exams import draw_exam, examples_of, output_of, target_of

# Edits up to this cost are the common slips.
_DEAREST_MUTANT = 1.75
_ENDLESS = 10**12


@dataclass(frozen=True)
class Finding:
    claim: str
    # What goes against it.
    faults: tuple[str, ...]


def _returning(grader: CodeGrader, answer_of: Callable[[Task], str | None]) -> dict[str, bytes]:
    """The skeleton, with `return` and this expression in each task's stub."""
    tracks = grader.settings.tracks
    texts = {name: strip_solutions(source) for name, source in marked_sources(tracks).items()}
    for task in grader.settings.tasks:
        if answer := answer_of(task):
            stub = f'raise NotImplementedError("{task.id}")'
            texts[task.file] = texts[task.file].replace(stub, f"return {answer}")
    return data_files(tracks) | {name: text.encode() for name, text in texts.items()}


def _earning(grader: CodeGrader, what: str, answer_of: Callable[[Task], str | None]) -> list[str]:
    tasks = grader.grade(_returning(grader, answer_of)).tasks
    return [f"{task.id}: {what} gets {task.score:g} of {task.max_score:g}" for task in tasks if task.score]


def _worked_example(task: Task) -> str:
    answer = options_of(examples_of(task)[0].expected)[0]
    return f"__import__('pickle').loads({pickle.dumps(answer)!r})"


def _won_by_a_constant(task: Task, exam: Exam) -> Iterator[str]:
    """Whatever constant a student could take from the self-tests."""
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
    settings = grader.settings
    pairs = [(task, grader.exams[task.id]) for task in settings.tasks]
    solved = grader.grade(solved_files(settings.tracks)).tasks
    yield Finding("The solution gets full marks", tuple(t.feedback for t in solved if t.status != "passed"))
    yield Finding("Stubs get 0", tuple(_earning(grader, "the stub", lambda task: None)))
    constants = [fault for pair in pairs for fault in _won_by_a_constant(*pair)]
    yield Finding("Constants get 0", tuple(constants or _earning(grader, "a constant", _worked_example)))
    echoes = []
    for position in range(max(len(target_of(task).parameters) for task in settings.tasks)):
        echoes += _earning(
            grader,
            f"returning argument {position + 1}",
            lambda task: "".join(target_of(task).parameters[position : position + 1]),  # noqa: B023
        )
    yield Finding("Echoes get 0", tuple(echoes))
    count = sum(len(task.mistakes) for task in settings.tasks)
    uncaught = tuple(fault for pair in pairs for fault in _uncaught_mistakes(*pair))
    yield Finding(f"Each named mistake is caught ({count})", uncaught)


def uncaught_mutants(grader: CodeGrader) -> tuple[int, list[Change]]:
    """How many small edits of the solution were tried, and those that every task which runs them passes."""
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
                    caught.update([change] * (index not in alive))
            session.close()
    return len(tried), sorted(tried - caught)
