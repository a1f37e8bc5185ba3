"""Grades one submission's code."""

import hashlib
from collections.abc import Mapping
from functools import partial
from types import TracebackType

from ..course.catalog import own_folders, track_named, tracks_fingerprint
from ..course.given_code import with_given_code
from ..course.settings import CodeSettings
from ..kit.judging.exam import Exam
from ..kit.judging.examiner import Examiner
from ..kit.judging.feedback import Explainer, cited_places, heading
from ..kit.judging.study import Study, study
from ..kit.running.session import Session
from ..sandbox.confinement import LAYERS, PORTABLE_LAYERS
from ..sandbox.launcher import Sandbox
from ..sandbox.libraries import PACKAGE_ROOT
from .citations import citations, line_at
from .exams import draw_exam, lesson_of, target_of
from .flags import flags_of
from .results import CheckResult, CodeResult, TaskResult
from .stand_ins import answer_as_stand_in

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
        self,
        exam: Exam,
        examiner: Examiner,
        explainer: Explainer,
        files: Mapping[str, bytes],
        studies: dict[str, Study],
    ) -> TaskResult:
        task, verdict = self.settings.task(exam.id), examiner.judge(exam)
        found = studies[exam.id] = study(examiner, exam, lambda: lesson_of(task), verdict)
        points = self.settings.points_of(task)
        score = round(points * verdict.weight_in(exam) / sum(group.weight for group in exam.groups), 2)
        facts = examiner.session.facts[exam.id]
        lines = [
            heading(exam, facts.place, f"{score:g}/{points:g}"),
            *(f"  {line}" for line in explainer.explain(exam, verdict, found, facts)),
        ]
        return TaskResult(
            exam.id,
            score,
            points,
            verdict.status,
            "\n".join(lines),
            tuple(
                CheckResult(self._say(g.title), ok) for g, ok in zip(exam.groups, verdict.passed, strict=True)
            ),
            found.mistake.id if found.mistake else None,
            () if verdict.status == "passed" else citations(files, facts.place, cited_places(verdict, found)),
        )

    def grade(self, files: Mapping[str, bytes]) -> CodeResult:
        """Raises only for a fault of the grader. Whatever the submission does is in the result."""
        seconds = self.settings.limits.cpu_seconds
        start_worker = partial(
            self._sandbox.start_worker, with_given_code(files, [t.file for t in self._targets.values()])
        )
        stand_in = partial(answer_as_stand_in, tracks=self.settings.tracks)
        session = Session(start_worker, self._targets, seconds, stand_in)
        explainer = Explainer(self._say, partial(line_at, files), seconds)
        studies: dict[str, Study] = {}
        try:
            examiner = Examiner(session, self.exams.values(), isolates=True)
            tasks = tuple(
                self._task_result(exam, examiner, explainer, files, studies) for exam in self.exams.values()
            )
            notes = [note for note in session.notes if note.file in files]
            draw = next(filter(None, (track_named(name).preview for name in self.settings.tracks)), None)
            preview = draw(examiner) if draw else None
        finally:
            session.close()
        return CodeResult(
            tasks,
            tuple(explainer.remarks(notes)),
            tuple(flags_of(examiner, studies, files, self.settings)),
            preview,
            not session.was_starved,
        )
