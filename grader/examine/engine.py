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
from ..kit.judging.examiner import Examiner
from ..kit.mending.search import is_mendable, search_for_mend
from ..kit.running.protocol import Target
from ..kit.running.session import Session
from ..sandbox.confinement import LAYERS, PORTABLE_LAYERS
from ..sandbox.launcher import Sandbox
from ..sandbox.libraries import PACKAGE_ROOT
from .assessment import Assessment
from .exams import draw_exam, lesson_of, target_of
from .results import CodeResult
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
        self.settings = settings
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
        exams = [replace(exam, target=targets[exam.id]) for exam in self.exams.values()]
        with closing(self.session_for(files, targets)) as session:
            examiner = Examiner(session, exams, isolates=True)
            for exam in exams:
                examiner.judge(exam)
            assessment = Assessment(self.settings, files, examiner, exams)
            draw = next(filter(None, (track_named(name).preview for name in self.settings.tracks)), None)
            preview = draw(examiner) if draw else None
            for exam in exams:
                assessment.study(exam)
            searches = {}
            for exam in exams:
                verdict = examiner.verdicts[exam.id]
                if self.searches and is_mendable(verdict):
                    lesson = lesson_of(self.settings.task(exam.id))
                    searches[exam.id] = search_for_mend(examiner, exam, lesson, verdict)
                    session.close()
        return assessment.code_result(searches, preview)
