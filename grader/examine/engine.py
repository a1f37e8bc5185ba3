"""Grades one submission's code."""

import hashlib
from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial
from types import TracebackType

from ..course.catalog import own_folders, track_named, tracks_fingerprint
from ..course.given_code import with_given_code
from ..course.settings import CodeSettings
from ..kit.console import as_text
from ..kit.judging.exam import Exam
from ..kit.judging.examiner import Examiner
from ..kit.judging.feedback import Explainer, cited_places, heading
from ..kit.judging.study import Study, study
from ..kit.mending.pointing import pointer
from ..kit.mending.search import find_mend, is_mendable
from ..kit.running.protocol import Target
from ..kit.running.session import Session
from ..sandbox.confinement import LAYERS, PORTABLE_LAYERS
from ..sandbox.launcher import Sandbox
from ..sandbox.libraries import PACKAGE_ROOT
from .citations import citations, line_at
from .credit import borne_out, kept_share
from .exams import draw_exam, lesson_of, target_of
from .flags import flags_of
from .likeness import digest_of_answers, kind_of
from .results import CheckResult, CodeResult, MendedLine, TaskResult
from .stand_ins import answer_as_stand_in
from .whereabouts import flag_for, written_elsewhere

# Loaded before a worker is confined. Anything else that is installed can still be imported.
_LIBRARIES = ("numpy.fft", "numpy.random", "cv2", "tqdm", "matplotlib.pyplot")
_WHAT_DECIDES_MARKS = ("course", "examine", "kit", "sandbox", "tracks", "../reference")


def checks_fingerprint(tracks: tuple[str, ...] = ()) -> str:
    digest = hashlib.sha256(tracks_fingerprint(tracks).encode())
    for place in map((PACKAGE_ROOT / "grader").joinpath, _WHAT_DECIDES_MARKS):
        for path in sorted([place, *place.rglob("*.py"), *place.rglob("messages/*.json")]):
            digest.update(path.read_bytes() if path.is_file() else b"")
    return digest.hexdigest()


class CodeGrader:
    """Keep one for a whole class: starting it costs as much as grading several submissions."""

    def __init__(self, settings: CodeSettings, layers: frozenset[str] | None = None) -> None:
        self.settings, self._say = settings, settings.catalogue()
        # False leaves out the search for faulty lines, and so the credit for them.
        self.searches = True
        layers = (PORTABLE_LAYERS if settings.sandbox == "portable" else LAYERS) if layers is None else layers
        bans, limits = [rule.ban for rule in settings.ban_rules().values()], settings.limits
        self._sandbox = Sandbox(
            _LIBRARIES, bans, limits.memory_mb, limits.disk_mb, layers, own_folders(settings.tracks)
        )
        self.exams = {
            task.id: draw_exam(task, settings.seed, settings.bans_of(task)) for task in settings.tasks
        }
        needed = dict.fromkeys(
            [*self.exams, *(stage for exam in self.exams.values() for stage in exam.stages)]
        )
        self._targets = {task_id: target_of(settings.task(task_id)) for task_id in needed}

    def __enter__(self) -> "CodeGrader":
        return self

    def __exit__(self, *error: type[BaseException] | BaseException | TracebackType | None) -> None:
        self._sandbox.close()

    @property
    def protections_off(self) -> tuple[str, ...]:
        return self._sandbox.protections_off

    def _task_result(
        self, exam: Exam, examiner: Examiner, explainer: Explainer, files: Mapping[str, bytes], found: Study
    ) -> TaskResult:
        task, verdict = self.settings.task(exam.id), examiner.verdicts[exam.id]
        mend = None
        if self.searches and is_mendable(verdict):
            mend = find_mend(examiner, exam, lesson_of(task), verdict)
            examiner.session.close()
        facts, points = examiner.session.facts[exam.id], self.settings.points_of(task)
        share, reason = kept_share(self.settings.credit, task, exam, verdict, found.mistake, mend)
        score = round(points * share, 2)
        if share < 1:
            score = min(score, max(round(points - 0.01, 2), 0))
        places = mend.places if mend and self.settings.show_lines else []
        lines = pointer(mend, self._say, explainer.source_line, False) if mend and places else []
        lines += explainer.explain(exam, verdict, found, facts)
        lines += [self._say(reason, percent=f"{100 * share:.3g}")] if reason else []
        cited = (*places, *cited_places(verdict, found))
        changes = mend.changes if mend else ()
        return TaskResult(
            exam.id,
            score,
            points,
            verdict.status,
            "\n  ".join([heading(exam, facts.place, f"{score:g}/{points:g}"), *lines]),
            tuple(
                CheckResult(self._say(g.title), ok) for g, ok in zip(exam.groups, verdict.passed, strict=True)
            ),
            found.mistake.id if found.mistake else None,
            () if verdict.status == "passed" else citations(files, facts.place, cited),
            tuple(f"{place.file}:{place.line}" for place in places),
            tuple(MendedLine(c.file, c.line, as_text(c.before), as_text(c.after)) for c in changes),
            as_text(kind_of(mend)) if mend else "",
            digest_of_answers(verdict),
            not found.mistake or found.mistake.is_whole,
        )

    def _study(self, exam: Exam, examiner: Examiner) -> Study:
        task, verdict = self.settings.task(exam.id), examiner.verdicts[exam.id]
        found = study(examiner, exam, lambda: lesson_of(task), verdict)
        return replace(found, mistake=borne_out(found.mistake, task, exam, verdict))

    def session_for(self, files: Mapping[str, bytes], targets: Mapping[str, Target] | None = None) -> Session:
        with_given = with_given_code(files, [target.file for target in self._targets.values()])
        return Session(
            partial(self._sandbox.start_worker, with_given),
            targets or self._targets,
            self.settings.limits.cpu_seconds,
            partial(answer_as_stand_in, tracks=self.settings.tracks),
        )

    def grade(self, files: Mapping[str, bytes]) -> CodeResult:
        """Raises only for a fault of the grader. Whatever the submission does is in the result."""
        result = self._grade(files, self._targets)
        unwritten = [task.id for task in result.tasks if task.status in ("unwritten", "missing")]
        if moved := written_elsewhere(files, self._targets, unwritten):
            there = self._grade(files, {**self._targets, **moved})
            flags = (flag_for(moved), *(there if there.score >= result.score else result).flags)
            return replace(there if there.score >= result.score else result, flags=flags)
        return result

    def _grade(self, files: Mapping[str, bytes], targets: Mapping[str, Target]) -> CodeResult:
        explainer = Explainer(self._say, partial(line_at, files), self.settings.limits.cpu_seconds)
        exams = [replace(exam, target=targets[exam.id]) for exam in self.exams.values()]
        with closing(self.session_for(files, targets)) as session:
            examiner = Examiner(session, exams, isolates=True)
            for exam in exams:
                examiner.judge(exam)
            notes = [note for note in session.notes if note.file in files]
            draw = next(filter(None, (track_named(name).preview for name in self.settings.tracks)), None)
            preview = draw(examiner) if draw else None
            studies = {exam.id: self._study(exam, examiner) for exam in exams}
            tasks = tuple(
                self._task_result(exam, examiner, explainer, files, studies[exam.id]) for exam in exams
            )
        flags = flags_of(examiner, studies, files, self.settings)
        return CodeResult(
            tasks, tuple(explainer.remarks(notes)), tuple(flags), preview, not session.was_starved
        )
