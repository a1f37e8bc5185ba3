"""Turns the verdicts on one submission into its results: a score, feedback and flags for each task."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from ..course.settings import CodeSettings
from ..intake.flags import Flag
from ..kit.console import as_text
from ..kit.judging.exam import Exam
from ..kit.judging.examiner import Examiner
from ..kit.judging.feedback import Explainer, cited_places, heading
from ..kit.judging.study import Study, study
from ..kit.mending.mend import SearchResult
from ..kit.mending.pointing import pointer
from .citations import citations, line_at
from .code_digest import reached_code
from .credit import borne_out, kept_share
from .exams import lesson_of
from .flags import flags_of
from .likeness import digest_of_answers, kind_of
from .results import CheckResult, CodeResult, MendedLine, TaskResult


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
        self._studies: dict[str, Study] = {}

    def study(self, exam: Exam) -> None:
        """Run a failed task on the public examples, and find out what is wrong with its answers."""
        task, verdict = self._settings.task(exam.id), self._examiner.verdicts[exam.id]
        found = study(self._examiner, exam, lambda: lesson_of(task), verdict)
        self._studies[exam.id] = replace(found, mistake=borne_out(found.mistake, task, exam, verdict))

    def code_result(self, searches: Mapping[str, SearchResult], preview: str | None = None) -> CodeResult:
        """The results so far. `searches` has, by task id, the searches for faulty lines that have ended."""
        tasks = tuple(self._task_result(exam, searches.get(exam.id, SearchResult())) for exam in self._exams)
        flags = flags_of(self._examiner, self._studies, self._files, self._settings)
        cut_short = [task_id for task_id, search in searches.items() if search.is_cut_short]
        if cut_short:
            flags.append(Flag("search_cut_short", f"the search ran out of time in {', '.join(cut_short)}"))
        is_final = not (self._examiner.session.was_starved or cut_short)
        return CodeResult(tasks, tuple(self._explainer.remarks(self._notes)), tuple(flags), preview, is_final)

    def _task_result(self, exam: Exam, search: SearchResult) -> TaskResult:
        settings, say, mend = self._settings, self._say, search.mend
        task, verdict = settings.task(exam.id), self._examiner.verdicts[exam.id]
        found = self._studies.get(exam.id, Study())
        facts, points = self._examiner.session.facts[exam.id], settings.points_of(task)
        share, reason = kept_share(settings.credit, task, exam, verdict, found.mistake, mend)
        score = round(points * share, 2)
        if share < 1:
            score = min(score, max(round(points - 0.01, 2), 0))
        titles = [say(group.title) for group in exam.groups]
        places = mend.places if mend and settings.show_lines else []
        lines = []
        if mend and places:
            lines += pointer(mend, say, self._explainer.source_line, False, titles, verdict.passed)
        lines += self._explainer.explain(exam, verdict, found, facts)
        if reason:
            lines.append(say(reason, percent=f"{100 * share:.3g}"))
        if search.is_cut_short:
            lines.append(say("mend.cut_short"))
        cited = (*places, *cited_places(verdict, found))
        changes = mend.changes if mend else ()
        return TaskResult(
            exam.id,
            score,
            points,
            verdict.status,
            "\n  ".join([heading(exam, facts.place, f"{score:g}/{points:g}"), *lines]),
            checks=tuple(map(CheckResult, titles, verdict.passed)),
            mistake=found.mistake.id if found.mistake else None,
            citations=() if verdict.status == "passed" else citations(self._files, facts.place, cited),
            lines=tuple(f"{place.file}:{place.line}" for place in places),
            mend=tuple(MendedLine(c.file, c.line, as_text(c.before), as_text(c.after)) for c in changes),
            mend_kind=as_text(kind_of(mend)) if mend else "",
            wrong_outputs=digest_of_answers(verdict),
            is_whole_mistake=not found.mistake or found.mistake.is_whole,
            mistakes=(found.mistake.id,) if found.mistake else (),
            code_digest=self._code[exam.id].digest,
        )
