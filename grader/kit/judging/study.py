"""Studies a failed task: finds a small public input that shows the failure, and the mistakes behind it.

Only public inputs are ever shown to a student. In the grader they are run in a new worker, which has not seen
the graded inputs and so cannot print them.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from .changes import GENERAL_SHARES
from .diagnosis import confirmed, recognise, without_hidden
from .exam import Case, Exam, Lesson
from .examiner import Examiner, Verdict
from .explanation import Explanation, Predictions, explain, stored_predictions
from .findings import Mistake, Trial, small_enough
from .resemblance import resembled_mistake
from .size_patterns import size_pattern
from .traits import differs_at_the_end, shows_trait, wrong_region

# For these statuses, the status itself says all that there is to say.
_SELF_EXPLAINING = {"passed", "shortcut", "missing", "not_classmethod", "unwritten", "disk"}
# After any other outcome, such as a time-out, a further call would cost too much.
_GOES_ON = ("value", "error")
# An endless loop ends in one of these. Running it again would cost as much again.
_RUNAWAYS = ("timeout", "memory")
# Inputs with up to this many values are equally easy to read.
_TINY = 16
# Each of these patterns is two general changes at once, and is named as both.
_TWOFOLD = {"general.clipped_whole", "general.clipped_cut"}


@dataclass(frozen=True)
class Study:
    """What was found out about one failed task."""

    # The public example to show. The named mistakes can be seen in it.
    smallest_failure: Trial | None = None
    # The main mistake. It is whole only if it alone gives the code's answers.
    mistake: Mistake | None = None
    # A second example, where the code also fails in another way.
    other_failure: Trial | None = None
    # The one part of the result that is ever wrong, as in the message "region.<name>".
    region: str | None = None
    # Every mistake that the feedback names.
    mistakes: tuple[Mistake, ...] = ()
    # Set if known mistakes or general changes give the answers, or those of some checks.
    explanation: Explanation | None = None

    @property
    def is_all_explained(self) -> bool:
        """Whether the named mistakes are all that is wrong with the answers."""
        return self.explanation.is_whole if self.explanation else bool(self.mistake and self.mistake.is_whole)


def _size(trial: Trial) -> int:
    """Among tiny inputs the first is kept, since it is the one in the task's docstring."""
    return max(trial.case.bulk_with_answer, _TINY)


def _kind(trial: Trial) -> tuple:
    """Equal for two failures that probably have one cause."""
    outcome = trial.outcome
    is_ending = outcome.kind == "value" and differs_at_the_end(trial)
    return outcome.kind, outcome.error_type, outcome.frames[-1:], is_ending


class _PublicRun:
    """Runs the examples, and then each failed check's public inputs until one of them fails."""

    def __init__(self, examiner: Examiner, exam: Exam, lesson: Lesson, verdict: Verdict) -> None:
        self._examiner, self._exam, self._stand_ins = examiner, exam, verdict.stand_ins
        self.trials: list[Trial] = []
        # By kind of failure, the weight of the checks that it costs.
        self.costs = Counter[tuple]()
        hung = {id(trial.case) for trial in verdict.answers if trial.outcome.kind in _RUNAWAYS}
        self.has_hung = bool(hung)
        # A check that hung would cost another time limit.
        failed = [
            index
            for index, group in enumerate(exam.groups)
            if not verdict.passed[index] and hung.isdisjoint(map(id, group.cases))
        ]
        if not failed:
            return
        if examiner.isolates:
            examiner.session.close()
        examiner.begin(exam, verdict.stand_ins, 1 / len(exam.groups) if hung else 1)
        for case in () if hung else lesson.examples:
            self._fails(case)
        for index in failed:
            cases = sorted(lesson.checks[index] if lesson.checks else (), key=lambda case: case.bulk)
            if any(map(self._fails, cases)):
                self.costs[_kind(self.trials[-1])] += exam.groups[index].weight

    @property
    def has_stopped(self) -> bool:
        return bool(self.trials) and self.trials[-1].outcome.kind not in _GOES_ON

    def _fails(self, case: Case) -> bool:
        if self.has_stopped or not self._examiner.applies(case):
            return False
        outcome = self._examiner.session.call(case.request)
        self.trials.append(Trial(case, outcome, self._exam.accepts(outcome, case)))
        return not self.trials[-1].is_right

    def failures(self) -> list[Trial]:
        """Those of the costliest kind first, and among them the smallest."""
        wrong = [trial for trial in self.trials if not trial.is_right]
        if self.has_hung:  # The allowance was short, so a further time-out may be our doing.
            wrong = [trial for trial in wrong if trial.outcome.kind != "timeout"]
        return sorted(wrong, key=lambda trial: (-self.costs[_kind(trial)], _size(trial)))

    def of_another_kind(self, shown: Trial) -> Trial | None:
        others = (trial for trial in self.failures() if _kind(trial) != _kind(shown))
        return next((trial for trial in others if self.costs[_kind(trial)]), None)

    def passes_alone(self, trial: Trial) -> bool:
        """Whether the input comes out right when it is the first call, as the student will try it."""
        self._examiner.begin(self._exam, self._stand_ins)
        return self._exam.accepts(self._examiner.session.call(trial.case.request), trial.case)


def _with_one_mistake(mistake: Mistake, failures: Sequence[Trial], keeps_a_share: bool) -> Study:
    # Where the mistake would raise, the code may fail in any way, which need not show the mistake.
    shown = min(failures, key=lambda trial: (keeps_a_share and trial.outcome.kind != "value", _size(trial)))
    explanation = Explanation((mistake.id,), is_whole=True) if keeps_a_share else None
    return Study(shown, mistake, mistakes=(mistake,), explanation=explanation)


def _with_explanation(exam: Exam, explanation: Explanation, run: _PublicRun) -> Study:
    """The first example shows as many of the mistakes as one can, and the second shows what is left."""
    mistakes = [Mistake(name, is_whole=False) for name in explanation.mistakes]
    if not explanation.is_whole and (sizes := size_pattern(without_hidden(exam, explanation.excused))):
        mistakes.append(replace(sizes, is_whole=False))
    seen = [(trial, explanation.visible_in(trial)) for trial in run.failures()]
    shown, visible = min(seen, key=lambda pair: (-len(pair[1]), _size(pair[0])), default=(None, set()))
    others = [trial for trial, names in seen if names - visible]
    if not explanation.is_whole and visible:
        others += [trial for trial, names in seen if not names]
    return Study(shown, mistakes[0], next(iter(others), None), None, tuple(mistakes[:3]), explanation)


def _with_trait(exam: Exam, part: Mistake | None, run: _PublicRun, graded: Sequence[Trial]) -> Study:
    """A trait is named only beside an example in which it can be seen."""
    failures = run.failures()
    showing = [trial for trial in failures if part and shows_trait(exam, trial, part)]
    shown = (showing or failures)[0]
    mistakes = (part,) if part and showing else ()
    region = wrong_region(exam, [*small_enough(run.trials), *graded])
    return Study(shown, next(iter(mistakes), None), run.of_another_kind(shown), region, mistakes)


def study(
    examiner: Examiner,
    exam: Exam,
    lesson_of: Callable[[], Lesson],
    verdict: Verdict,
    predictions: Predictions | None = None,
    graded: Sequence[Trial] = (),
) -> Study:
    """Find out what is wrong with a task. It runs the student's code on public inputs.

    Args:
        examiner: Has judged the task, and still has its session.
        exam: The task.
        lesson_of: Gives the task's public inputs. It is not called for a right task.
        verdict: The examiner's verdict on the task.
        predictions: What the known mistakes answer. By default, the answers that the lesson has stored.
        graded: The code's answers to all checks, if there are more of them than the verdict holds.
    """
    if verdict.status in _SELF_EXPLAINING:
        return Study()
    lesson = lesson_of()
    run, judged = _PublicRun(examiner, exam, lesson, verdict), small_enough(verdict.answers)
    graded = small_enough(graded) or judged
    failures = run.failures()
    predictions = stored_predictions(lesson) if predictions is None else predictions
    single = None
    if failures and not (run.has_hung or run.has_stopped):
        if run.passes_alone(failures[0]):
            remembers = Mistake("general.remembers")
            return Study(failures[0], remembers, mistakes=(remembers,))
        recognised = recognise(exam, lesson, run.trials, judged)
        single = recognised and confirmed(recognised, exam, predictions, judged)
    whole = single if single and single.is_whole else None
    keeps_a_share = bool(whole and ((whole.id,) in predictions or whole.id in GENERAL_SHARES))
    if whole and keeps_a_share and whole.id not in _TWOFOLD:
        return _with_one_mistake(whole, failures, keeps_a_share)
    trials = small_enough(list({id(trial.case): trial for trial in (*graded, *run.trials)}.values()))
    explanation = explain(exam, predictions, trials)
    if not (explanation or whole):
        explanation = resembled_mistake(predictions, trials)
    if explanation and (explanation.is_whole or not keeps_a_share):
        found = _with_explanation(exam, explanation, run)
        return replace(found, mistake=whole) if keeps_a_share else found
    if whole:
        return _with_one_mistake(whole, failures, keeps_a_share)
    if failures:
        return _with_trait(exam, single, run, graded)
    # In the self-tests the graded inputs are public too, so the one that hung can be shown.
    hangs = [trial for trial in verdict.answers if trial.outcome.kind in _RUNAWAYS and not examiner.isolates]
    return Study(min(hangs, key=_size, default=None))
