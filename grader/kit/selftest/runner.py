"""Runs the stored examples as the grader runs its checks, but without stand-ins: those are solutions."""

import os
import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from .. import running
from ..catalogue import Catalogue
from ..console import coloured
from ..course import load_course
from ..errors import ROOT
from ..judging.exam import Exam
from ..judging.examiner import Examiner, Verdict
from ..judging.feedback import Explainer, heading
from ..judging.study import study
from ..mending.pointing import pointer
from ..mending.search import find_mend, is_mendable
from ..running.interpreter import python_command
from ..running.process import Guard, SpawnedPipe, WorkerProcess
from ..running.protocol import Ban, Place
from ..running.session import Session
from ..shadowing import with_folder_last
from ..source_text import source_line
from .portability import portability_warnings
from .report import by_heading, label
from .stored import StoredTask

# Time spent at a breakpoint must not count as an endless loop.
_SECONDS_UNDER_A_DEBUGGER = 86_400
# For all tasks together. Nothing at home decides a mark, so the clock may bound it.
_SECONDS_TO_SEARCH = 4


def _with_course_bans(exam: Exam) -> Exam:
    bans = load_course().bans
    if bans is None:
        return exam
    return replace(exam, bans=tuple(Ban(tuple(b["names"]), tuple(b["allow"])) for b in bans.get(exam.id, [])))


def _is_stub(verdict: Verdict) -> bool:
    """Unwritten itself, rather than the caller of something unwritten."""
    return verdict.status == "unwritten" and verdict.failure is not None and len(verdict.failure.frames) < 2


class SelfTest:
    def __init__(self, known: Sequence[StoredTask], root: Path, say: Catalogue) -> None:
        self._root, self._say = root, say
        self.warnings: list[str] = []
        self._stored = {task.exam.id: task for task in known}
        self._exams = {
            task_id: replace(
                _with_course_bans(task.exam), stages=tuple(s for s in task.exam.stages if s in self._stored)
            )
            for task_id, task in self._stored.items()
        }
        is_debugged = "pydevd" in sys.modules or "debugpy" in sys.modules
        seconds = _SECONDS_UNDER_A_DEBUGGER if is_debugged else load_course().cpu_seconds
        self._session = Session(
            self._start_worker, {i: exam.target for i, exam in self._exams.items()}, seconds
        )
        self._explainer = Explainer(say, self._line_at, seconds)

    def _start_worker(self) -> WorkerProcess:
        bans = {(ban.names, ban.allow) for exam in self._exams.values() for ban in exam.bans}
        command = python_command(
            f"{running.__name__}.worker",
            with_folder_last(sys.path, str(ROOT)),
            sorted(bans),
            load_course().numpy,
        )
        return WorkerProcess(self._root, SpawnedPipe(command, os.environ), Guard())

    def _line_at(self, place: Place) -> str:
        path = self._root / place.file
        return source_line(path.read_bytes(), place.line) if path.is_file() else ""

    def _verdict(self, examiner: Examiner, exam: Exam) -> Verdict:
        if exam.id not in examiner.verdicts:
            examiner.judge(exam)
        return examiner.verdicts[exam.id]

    def _stages_to_blame(self, examiner: Examiner, exam: Exam) -> list[str]:
        """Failing stages that a failing task calls: until they pass, nothing can be said of the task."""
        verdict = self._verdict(examiner, exam)
        if _is_stub(verdict) or verdict.status in ("passed", "missing"):
            return []
        called = self._session.facts[exam.id].stages_called
        return [
            s
            for s in exam.stages
            if s in called and self._verdict(examiner, self._exams[s]).status != "passed"
        ]

    def _test(self, examiner: Examiner, exam: Exam) -> tuple[str, list[str], list[str]]:
        """The word for its line, the explanation, and the stages that it waits for."""
        called = self._session.facts[exam.id].stages_called
        hanging = [s for s in called if s in examiner.verdicts and examiner.verdicts[s].status == "timeout"]
        if stages := hanging or self._stages_to_blame(examiner, exam):
            return coloured(self._say("selftest.waiting", stages=", ".join(stages)), "yellow"), [], stages
        verdict = examiner.verdicts[exam.id]
        if _is_stub(verdict):
            return coloured(self._say("selftest.unwritten"), "yellow"), [], []
        found = study(examiner, exam, lambda: self._stored[exam.id].lesson, verdict)
        facts = self._session.facts[exam.id]
        lines = [f"  {line}" for line in self._explainer.explain(exam, verdict, found, facts)]
        word = coloured("PASSED!", "green") if verdict.status == "passed" else coloured("FAILED!", "red")
        return word, lines and [heading(exam, facts.place, word), *lines], []

    def _point_at_lines(
        self, examiner: Examiner, exams: Sequence[Exam], explanations: dict[str, list[str]]
    ) -> None:
        """Last, since a search spoils its worker for tests."""
        if not load_course().show_lines:
            return
        deadline = time.monotonic() + _SECONDS_TO_SEARCH
        for exam in exams:
            verdict, seconds = examiner.verdicts[exam.id], deadline - time.monotonic()
            lesson = self._stored[exam.id].lesson
            if (
                seconds > 0
                and is_mendable(verdict)
                and (mend := find_mend(examiner, exam, lesson, verdict, seconds))
            ):
                explanations[exam.id][1:1] = [
                    f"  {line}" for line in pointer(mend, self._say, self._line_at, True)
                ]

    def run(self, task_ids: Sequence[str]) -> dict[str, bool]:
        chosen = [self._exams[task_id] for task_id in task_ids]
        needed = {*task_ids, *(stage for exam in chosen for stage in exam.stages)}
        explanations, waits_for = {}, {}
        try:
            examiner = Examiner(
                self._session, [e for e in self._exams.values() if e.id in needed], isolates=False
            )
            for title, exams in by_heading(chosen).items():
                print(title)
                for exam in exams:
                    print(label(exam), end=" ", flush=True)
                    word, explanations[exam.id], waits_for[exam.id] = self._test(examiner, exam)
                    print(word, flush=True)
            self._point_at_lines(examiner, [e for e in chosen if explanations[e.id]], explanations)
        finally:
            self._session.close()
        self.warnings = portability_warnings(self._root, self._session.facts.values(), self._say)
        remarks = self._explainer.remarks(self._session.notes)
        for lines in (
            *map(explanations.get, task_ids),
            remarks,
            [coloured(w, "yellow") for w in self.warnings],
        ):
            if lines:
                print("", *lines, sep="\n")
        passed = {i: i in examiner.verdicts and examiner.verdicts[i].status == "passed" for i in task_ids}
        self._conclude(passed, waits_for)
        return passed

    def _conclude(self, passed: dict[str, bool], waits_for: dict[str, list[str]]) -> None:
        print(f"\n{self._say('selftest.summary', passed=sum(passed.values()), total=len(passed))}")
        if failing := [task_id for task_id, is_right in passed.items() if not is_right]:
            exam = self._exams[[*waits_for[failing[0]], failing[0]][0]]
            print(self._say("selftest.next", function=exam.target.name, file=exam.target.file, task=exam.id))
        if any(passed.values()):
            print(self._say("selftest.not_the_mark"))
