"""Turns the verdicts on one submission into its results: a score, feedback and flags for each task."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from ..course.settings import CodeSettings
from ..intake.flags import Flag
from ..kit.console import as_text
from ..kit.drawings.making import drawings_of
from ..kit.drawings.model import Drawing
from ..kit.judging.exam import Exam
from ..kit.judging.examiner import Examiner, Verdict
from ..kit.judging.feedback import Explainer, cited_places, heading
from ..kit.judging.findings import Trial
from ..kit.judging.study import Study, study
from ..kit.mending.mend import Mend, SearchResult
from ..kit.mending.pointing import pointer
from ..kit.running.session import WorkerFault
from .attempts import is_real_attempt
from .citations import citations, line_at
from .code_digest import reached_code
from .credit import Award, award, share_of_checks
from .exams import lesson_of
from .flags import flags_of
from .likeness import digest_of_answers, kind_of
from .predictions import predictions_of
from .results import CheckResult, CodeResult, MendedLine, TaskResult

# A real attempt that keeps less than this goes to a person, unless a named mistake has set its share.
UNEXPLAINED_BELOW = 0.2
# For the inputs that come after an error. Right code needs less than this for all of a task's inputs.
_SHARE_OF_TIME = 0.25


@dataclass(frozen=True)
class _Observations:
    """What running one task's code has shown, beyond its verdict."""

    study: Study
    answers: tuple[Trial, ...]
    drawings: tuple[Drawing, ...] = ()


def _all_answers(examiner: Examiner, exam: Exam, verdict: Verdict) -> tuple[Trial, ...]:
    """Return the code's answers to all graded inputs.

    The verdict lacks some, since a check stops at its first error. Partial credit needs them all.
    """
    answers = list(verdict.answers)
    if any(trial.outcome.kind not in ("value", "error") for trial in answers):
        return verdict.answers
    asked = {id(trial.case) for trial in answers}
    waiting = [c for group in exam.groups for c in group.cases if id(c) not in asked and examiner.applies(c)]
    if answers and waiting:
        examiner.begin(exam, verdict.stand_ins, _SHARE_OF_TIME)
        for case in waiting:
            outcome = examiner.session.call(case.request)
            if outcome.kind not in ("value", "error"):
                break
            answers.append(Trial(case, outcome, exam.accepts(outcome, case)))
    return tuple(answers)


def _score(points: float, share: float) -> float:
    """Return the points for a share, in hundredths. Rounding never gives a wrong task full marks."""
    score = round(points * share, 2)
    return score if share >= 1 else min(score, max(round(points - 0.01, 2), 0))


class Assessment:
    """One submission, after every task has been judged.

    Call `study` for each task while the session is open. After that, `code_result` runs no student code. It
    can be called before the search for faulty lines, and again afterwards.
    """

    def __init__(
        self, settings: CodeSettings, files: Mapping[str, bytes], examiner: Examiner, exams: Sequence[Exam]
    ) -> None:
        self._settings, self._files, self._examiner, self._exams = settings, files, examiner, exams
        self._say = settings.catalogue()
        self._explainer = Explainer(self._say, partial(line_at, files), settings.limits.cpu_seconds)
        self._notes = [note for note in examiner.session.notes if note.file in files]
        self._code = reached_code(files, settings.tasks)
        # By task id, the error with which our own diagnosis failed.
        self._faults: dict[str, str] = {}
        self._evidence = {
            exam.id: _Observations(Study(), examiner.verdicts[exam.id].answers) for exam in exams
        }

    def study(self, exam: Exam) -> None:
        """Run a failed task on the public examples, and find out what is wrong with its answers."""
        examiner, task = self._examiner, self._settings.task(exam.id)
        verdict = examiner.verdicts[exam.id]
        if verdict.status == "passed":
            return
        with self.contained(exam):
            answers = _all_answers(examiner, exam, verdict)
            found = study(examiner, exam, partial(lesson_of, task), verdict, predictions_of(task), answers)
            self._evidence[exam.id] = _Observations(found, answers)
            self._evidence[exam.id] = _Observations(
                found, answers, drawings_of(examiner, exam, found, self._say)
            )

    @contextmanager
    def contained(self, exam: Exam) -> Iterator[None]:
        """Catch an error in our own diagnosis of a task, and note it for a flag.

        A student's answer can have any form. If one trips the diagnosis, the verdicts still stand.
        """
        try:
            yield
        except WorkerFault:
            raise
        except Exception as error:
            self._faults[exam.id] = type(error).__name__

    def code_result(self, searches: Mapping[str, SearchResult], preview: str | None = None) -> CodeResult:
        """The results so far. `searches` has, by task id, the searches for faulty lines that have ended."""
        tasks = tuple(self._task_result(exam, searches.get(exam.id, SearchResult())) for exam in self._exams)
        studies = {task_id: evidence.study for task_id, evidence in self._evidence.items()}
        flags = flags_of(self._examiner, studies, self._files, self._settings)
        flags += [_unexplained_flag(task, self._faults.get(task.id)) for task in tasks if task.is_unexplained]
        cut_short = [task_id for task_id, search in searches.items() if search.is_cut_short]
        if cut_short:
            flags.append(Flag("search_cut_short", f"the search ran out of time in {', '.join(cut_short)}"))
        is_final = not (self._examiner.session.was_starved or cut_short)
        return CodeResult(tasks, tuple(self._explainer.remarks(self._notes)), tuple(flags), preview, is_final)

    def _is_unexplained(self, exam: Exam, share: float, mend: Mend | None) -> bool:
        """Whether the task goes to a person: a real attempt with a low share that no named mistake sets."""
        settings, verdict = self._settings, self._examiner.verdicts[exam.id]
        explanation = self._evidence[exam.id].study.explanation
        if share >= UNEXPLAINED_BELOW or verdict.status == "shortcut":
            return False
        if explanation and explanation.is_whole:
            return False
        if (
            settings.credit is None and mend and mend.is_whole
        ):  # The course has chosen to give a slip nothing.
            return False
        task = settings.task(exam.id)
        is_attempt = is_real_attempt(task, settings.tracks, self._files, self._code[exam.id], verdict)
        return is_attempt and settings.points_of(task) > 0

    def _feedback(self, exam: Exam, search: SearchResult, given: Award) -> list[str]:
        """The lines under the task's heading: the faulty line first, and the reason for the credit last."""
        say, verdict = self._say, self._examiner.verdicts[exam.id]
        lines = []
        if search.mend and search.mend.places and self._settings.show_lines:
            titles = [say(group.title) for group in exam.groups]
            lines += pointer(search.mend, say, self._explainer.source_line, False, titles, verdict.passed)
        facts = self._examiner.session.facts[exam.id]
        lines += self._explainer.explain(exam, verdict, self._evidence[exam.id].study, facts)
        if given.nearness:
            lines.append(as_text(given.nearness.in_words(say)))
        if given.reason:
            lines.append(say(given.reason, percent=f"{100 * given.share:.3g}", **given.values))
        if search.is_cut_short:
            lines.append(say("mend.cut_short"))
        return lines

    def _task_result(self, exam: Exam, search: SearchResult) -> TaskResult:
        """Work out one task's score with `credit.award`, and gather its feedback and cited lines."""
        settings, evidence, mend = self._settings, self._evidence[exam.id], search.mend
        task, verdict, found = settings.task(exam.id), self._examiner.verdicts[exam.id], evidence.study
        given, feedback = Award(share_of_checks(exam, verdict.passed)), []
        with self.contained(exam):
            given = award(settings.credit, task, exam, verdict, found, evidence.answers, mend)
        with self.contained(exam):
            feedback = self._feedback(exam, search, given)
        points, function = settings.points_of(task), self._examiner.session.facts[exam.id].place
        score = _score(points, given.share)
        places = mend.places if mend and settings.show_lines else []
        cited = (*places, *cited_places(verdict, found))
        changes = mend.changes if mend else ()
        first_line = heading(exam, function, f"{score:g}/{points:g}")
        titles = (self._say(group.title) for group in exam.groups)
        return TaskResult(
            exam.id,
            score,
            points,
            verdict.status,
            "\n  ".join([first_line, *feedback]),
            checks=tuple(map(CheckResult, titles, verdict.passed)),
            mistake=found.mistake.id if found.mistake else None,
            citations=() if verdict.status == "passed" else citations(self._files, function, cited),
            lines=tuple(f"{place.file}:{place.line}" for place in places),
            mend=tuple(MendedLine(c.file, c.line, as_text(c.before), as_text(c.after)) for c in changes),
            mend_kind=as_text(kind_of(mend)) if mend else "",
            wrong_outputs=digest_of_answers(verdict),
            is_whole_mistake=found.is_all_explained or not found.mistake,
            mistakes=tuple(mistake.id for mistake in found.mistakes),
            is_unexplained=exam.id in self._faults or self._is_unexplained(exam, given.share, mend),
            code_digest=self._code[exam.id].digest,
            drawings=evidence.drawings,
        )


def _unexplained_flag(task: TaskResult, fault: str | None) -> Flag:
    if fault:
        return Flag(
            "unexplained", f"{task.id}: the checks were run, but the grader's diagnosis failed ({fault})"
        )
    kept = f"{task.score / task.max_score:.0%}"
    return Flag(
        "unexplained",
        f"{task.id}: a real attempt keeps {kept} of its points, and no known mistake explains it",
    )
