"""Grades one submission's code. This module decides the order of the work:

1. Each task is judged: its checks run in a sandboxed worker (kit/judging).
2. Each failed task is studied on the public examples, to show and name what is wrong.
3. For each failed task, a repair search looks for the faulty line (kit/mending).

`Assessment` turns what these steps find into scores, feedback and flags.
"""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from types import TracebackType

from ..course.catalog import own_folders, track_named, tracks_fingerprint
from ..course.file_list import FileRole
from ..course.given_code import with_given_code
from ..course.settings import CodeSettings
from ..course.sources import own_files, with_given_files
from ..intake.flags import Flag
from ..kit.judging.exam import Exam
from ..kit.judging.examiner import Examiner
from ..kit.mending.mend import SearchResult
from ..kit.mending.search import BACKSTOP_SECONDS, is_mendable, search_for_mend
from ..kit.running.protocol import Target
from ..kit.running.session import Session
from ..sandbox.confinement import LAYERS, PORTABLE_LAYERS
from ..sandbox.launcher import Sandbox
from ..sandbox.libraries import PACKAGE_ROOT
from .assessment import Assessment
from .exams import draw_exam, lesson_of, target_of
from .results import CodeResult
from .stand_ins import answer_as_stand_in
from .time_budget import TimeBudget
from .whereabouts import flag_for, written_elsewhere

# Loaded before a worker is confined. Anything else that is installed can still be imported.
_LIBRARIES = ("numpy.fft", "numpy.random", "cv2", "tqdm", "matplotlib.pyplot")
_WHAT_DECIDES_MARKS = ("course", "examine", "kit", "sandbox", "tracks", "../reference")


def checks_fingerprint(tracks: tuple[str, ...] = ()) -> str:
    """A digest of all the code that decides marks. Stored results are stale once it changes."""
    digest = hashlib.sha256(tracks_fingerprint(tracks).encode())
    for place in map((PACKAGE_ROOT / "grader").joinpath, _WHAT_DECIDES_MARKS):
        for path in sorted([place, *place.rglob("*.py"), *place.rglob("messages/*.json")]):
            digest.update(path.read_bytes() if path.is_file() else b"")
    return digest.hexdigest()


class CodeGrader:
    """Grades submissions under one course's settings. Use it in a `with` statement.

    Keep one for a whole class: starting it costs as much as grading several submissions.
    """

    def __init__(self, settings: CodeSettings, layers: frozenset[str] | None = None) -> None:
        """`layers` names the sandbox's protections to use. By default the settings decide."""
        self.settings = settings
        # False leaves out the search for faulty lines, and so the credit for them.
        self.searches = True
        if layers is None:
            layers = PORTABLE_LAYERS if settings.sandbox == "portable" else LAYERS
        bans, limits = [rule.ban for rule in settings.ban_rules().values()], settings.limits
        self._sandbox = Sandbox(
            _LIBRARIES, bans, limits.memory_mb, limits.disk_mb, layers, own_folders(settings.tracks)
        )
        self.exams = {
            task.id: draw_exam(task, settings.seed, settings.bans_of(task)) for task in settings.tasks
        }
        self._sandbox.add_memory(max((exam.load.extra_memory_mb for exam in self.exams.values()), default=0))
        self._given_code = {
            name: file.path.read_bytes()
            for name, file in own_files(settings.tracks).items()
            if file.role is FileRole.GIVEN and file.is_code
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
        """The sandbox's protections that this machine lacks."""
        return self._sandbox.protections_off

    def session_for(self, files: Mapping[str, bytes], targets: Mapping[str, Target] | None = None) -> Session:
        """A session that runs these files in the sandbox. The caller closes it."""
        files = with_given_files(files, self.settings.tracks)
        with_given = with_given_code(files, [target.file for target in self._targets.values()])
        return Session(
            partial(self._sandbox.start_worker, with_given),
            targets or self._targets,
            self.settings.limits.cpu_seconds,
            partial(answer_as_stand_in, tracks=self.settings.tracks),
        )

    def grade(
        self,
        files: Mapping[str, bytes],
        budget: TimeBudget | None = None,
        on_verdicts: Callable[[CodeResult], None] | None = None,
    ) -> CodeResult:
        """Grades a submission, given as its files' contents by name, such as "jpeg/dct.py".

        With a `budget`, work that does not fit in it is left out, and the result says so. `on_verdicts` is
        called with a first result as soon as every task is judged, before any search for faulty lines.

        It raises only for a fault of the grader. Whatever the submission does is in the result.
        """
        files = with_given_files(files, self.settings.tracks)
        result = self._grade(files, self._targets, budget, on_verdicts)
        unwritten = [task.id for task in result.tasks if task.status in ("unwritten", "missing")]
        moved = written_elsewhere(files, self._targets, unwritten)
        if not moved:
            return result
        # The student has left the stubs as they were, and written the functions in another file.
        elsewhere = self._grade(files, {**self._targets, **moved}, budget, on_verdicts)
        better = elsewhere if elsewhere.score >= result.score else result
        return replace(better, flags=(flag_for(moved), *better.flags))

    def _grade(
        self,
        files: Mapping[str, bytes],
        targets: Mapping[str, Target],
        budget: TimeBudget | None,
        on_verdicts: Callable[[CodeResult], None] | None,
    ) -> CodeResult:
        """Judges, studies and searches every task. `targets` says in which file each task's function is."""
        exams = [replace(exam, target=targets[exam.id]) for exam in self.exams.values()]
        with closing(self.session_for(files, targets)) as session:
            examiner = Examiner(session, exams, isolates=True)
            hurried = self._judge(examiner, exams, budget)
            assessment = Assessment(self.settings, files, examiner, exams)
            wrong = [exam for exam in exams if self.searches and is_mendable(examiner.verdicts[exam.id])]
            searches = {exam.id: SearchResult(is_cut_short=True) for exam in wrong}
            if on_verdicts:
                on_verdicts(self._noting(hurried, assessment.code_result(searches)))
            draw = next(filter(None, (track_named(name).preview for name in self.settings.tracks)), None)
            # Only the review pages show the preview, and a host with a time-out has none.
            preview = draw(examiner) if draw and budget is None else None
            for exam in exams:
                if budget is None or budget.seconds_left > 0:
                    assessment.study(exam)
            for exam in wrong:
                searches[exam.id] = SearchResult()
                with assessment.contained(exam):
                    searches[exam.id] = self._search(examiner, exam, files, budget)
        return self._noting(hurried, assessment.code_result(searches, preview))

    def _judge(self, examiner: Examiner, exams: Sequence[Exam], budget: TimeBudget | None) -> list[str]:
        """Judges every task. Returns those that ran out of a time limit which the budget had shortened."""
        session, usual, hurried = examiner.session, self.settings.limits.cpu_seconds, []
        for done, exam in enumerate(exams, 1):
            if budget:
                session.cpu_seconds = budget.time_limit(usual, later_tasks=len(exams) - done)
            if examiner.judge(exam).status == "timeout" and session.cpu_seconds < usual:
                hurried.append(exam.id)
        return hurried

    def _noting(self, hurried: Sequence[str], result: CodeResult) -> CodeResult:
        """The result with a remark and a flag, if some tasks did not get their full time."""
        if not hurried:
            return result
        tasks = ", ".join(hurried)
        remark = self.settings.catalogue()("mend.hurried", tasks=tasks)
        flag = Flag("timeout", f"the run's time was nearly up, so {tasks} got less than the time limit")
        return replace(result, remarks=(*result.remarks, remark), flags=(*result.flags, flag), is_final=False)

    def _search(
        self, examiner: Examiner, exam: Exam, files: Mapping[str, bytes], budget: TimeBudget | None
    ) -> SearchResult:
        """Searches one failed task for its faulty line, in the time that is left."""
        lesson, verdict = lesson_of(self.settings.task(exam.id)), examiner.verdicts[exam.id]
        seconds = min(budget.seconds_left, BACKSTOP_SECONDS) if budget else BACKSTOP_SECONDS
        given = [name for name, code in self._given_code.items() if files[name].split() == code.split()]
        with closing(examiner.session):
            return search_for_mend(examiner, exam, lesson, verdict, seconds, given)
