"""Runs the stored examples as the grader runs its checks.

There are no stand-ins at home, since those are solutions. A task that calls a failing stage waits for it.
"""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import running
from ..catalogue import Catalogue, all_messages
from ..console import as_text, coloured
from ..course import load_course
from ..errors import ROOT
from ..judging.exam import Exam
from ..judging.examiner import Examiner, Verdict
from ..judging.example_text import brief_lines, printed_lines
from ..judging.feedback import Explainer, heading
from ..judging.findings import Trial
from ..judging.study import Study, study
from ..running.endless import is_open_ended_loop, is_small
from ..running.interpreter import python_command
from ..running.process import Guard, SpawnedPipe, WorkerProcess
from ..running.protocol import Ban, Place
from ..running.session import Session
from ..shadowing import with_folder_last
from ..source_text import decode_source, source_line
from .portability import portability_warnings
from .report import TaskReport, by_heading, label
from .stored import StoredTask

# Time spent at an editor's breakpoint must not count as an endless loop.
_SECONDS_UNDER_A_DEBUGGER = 86_400
_BREAKPOINT = re.compile(r"^[^#\"'\n]*\b(breakpoint|set_trace)\(\)", re.MULTILINE)


def _with_course_bans(exam: Exam) -> Exam:
    bans = load_course().bans
    if bans is None:
        return exam
    return replace(exam, bans=tuple(Ban(tuple(b["names"]), tuple(b["allow"])) for b in bans.get(exam.id, [])))


def _is_stub(exam: Exam, verdict: Verdict) -> bool:
    """Whether the task is unwritten itself, and not the caller of something unwritten."""
    if verdict.status != "unwritten" or verdict.failure is None:
        return False
    if exam.target.call and verdict.failure.message:
        # A track's `call` may reach any method first. A stub's error names the tasks that it belongs to.
        return exam.id in verdict.failure.message.split()
    return len(verdict.failure.frames) < 2


def _editors_debugger() -> Any:
    """The debugger of VS Code and PyCharm, if it is attached. A Jupyter kernel only imports it."""
    pydevd = sys.modules.get("pydevd")
    return pydevd if getattr(pydevd, "get_global_debugger", lambda: None)() else None


def _smallest_failure(verdict: Verdict) -> Trial | None:
    """At home, the checks' own inputs are public, so any of them may be shown."""
    failures = [trial for trial in verdict.answers if not trial.is_right]
    hangs = [trial for trial in failures if trial.outcome.kind == "timeout"]
    return min(hangs or failures, key=lambda trial: trial.case.bulk_with_answer, default=None)


class _BriefExplainer(Explainer):
    """For a task whose hints leave little room on the screen for its example."""

    def example(self, exam: Exam, trial: Trial, title: str = "example.heading") -> list[str]:
        trouble = [] if trial.outcome.kind == "value" else self._trouble(exam, trial.outcome)
        return [self.say(title), *(f"  {line}" for line in brief_lines(exam, trial, self.say, trouble))]


class SelfTest:
    """One run of the self-tests on the student's folder `root`. `known` holds the tasks and their stages."""

    def __init__(
        self, known: Sequence[StoredTask], root: Path, say: Catalogue, follows_debugger: bool = True
    ) -> None:
        """With `follows_debugger`, an editor's debugger may stop in the tests, so no time limit applies."""
        self._root, self._say = root, say
        self.warnings: list[str] = []
        self._stored = {task.exam.id: task for task in known}
        self._exams = {
            task_id: replace(
                _with_course_bans(task.exam), stages=tuple(s for s in task.exam.stages if s in self._stored)
            )
            for task_id, task in self._stored.items()
        }
        self._files_to_fill = {exam.target.file for exam in self._exams.values()}
        self._is_debugged = follows_debugger and bool(_editors_debugger())
        seconds = _SECONDS_UNDER_A_DEBUGGER if self._is_debugged else load_course().cpu_seconds
        self._session = self._new_session(seconds)

    def _new_session(self, seconds: float) -> Session:
        return Session(self._start_worker, {i: exam.target for i, exam in self._exams.items()}, seconds)

    def _start_worker(self) -> WorkerProcess:
        bans = {(ban.names, ban.allow) for exam in self._exams.values() for ban in exam.bans}
        command = python_command(
            f"{running.__name__}.{'worker' if self._is_debugged else 'home_worker'}",
            with_folder_last(sys.path, str(ROOT)),
            sorted(bans),
            load_course().numpy,
        )
        # An editor's debugger attaches to each new Python process, unless it is asked not to.
        unattached = getattr(_editors_debugger(), "skip_subprocess_arg_patch", nullcontext)
        with nullcontext() if self._is_debugged else unattached():
            return WorkerProcess(self._root, SpawnedPipe(command, os.environ), Guard())

    def _line_at(self, place: Place) -> str:
        path = self._root / place.file
        return source_line(path.read_bytes(), place.line) if path.is_file() else ""

    @contextmanager
    def _examining(self, task_ids: Sequence[str]) -> Iterator[Examiner]:
        # The search for a faulty line needs to know which other tasks of the same file pass.
        files = {self._exams[task_id].target.file for task_id in task_ids}
        needed = {exam.id for exam in self._exams.values() if exam.target.file in files}
        while stages := {stage for task_id in needed for stage in self._exams[task_id].stages} - needed:
            needed |= stages
        try:
            yield Examiner(self._session, [e for e in self._exams.values() if e.id in needed], isolates=False)
        finally:
            self._session.close()

    def _verdict(self, examiner: Examiner, exam: Exam) -> Verdict:
        if exam.id not in examiner.verdicts:
            loop = self._session.facts[exam.id].deepest_loop
            # The grader does not count the loops of a stage that comes solved, but here it is no known task.
            is_supplied = loop and loop.file.startswith("jpeg/") and loop.file not in self._files_to_fill
            examiner.judge(replace(exam, loops=None) if is_supplied else exam)
        return examiner.verdicts[exam.id]

    def _stages_called(self, exam: Exam) -> list[str]:
        """For a task with a `call`, this is complete only once the task has run."""
        return [stage for stage in exam.stages if stage in self._session.facts[exam.id].stages_called]

    def _waits_for(self, exam: Exam, stage: str) -> bool:
        """Of two tasks that call each other, the earlier one does not wait."""
        order = list(self._exams)
        return order.index(stage) < order.index(exam.id) or exam.id not in self._exams[stage].stages

    def _failing_stages(self, examiner: Examiner, exam: Exam) -> list[str]:
        """Judge the task. If it fails, return those of the stages that it calls which fail too."""
        timed_out = [task for task, verdict in examiner.verdicts.items() if verdict.status == "timeout"]
        hanging = [s for s in self._stages_called(exam) if s in timed_out and self._waits_for(exam, s)]
        if hanging and exam.id not in examiner.verdicts:
            return hanging  # The task would only hang in the same place, so it is not run.
        verdict = self._verdict(examiner, exam)
        if _is_stub(exam, verdict) or verdict.status in ("passed", "missing"):
            return []
        return [
            s for s in self._stages_called(exam) if self._verdict(examiner, self._exams[s]).status != "passed"
        ]

    def _report(self, examiner: Examiner, exam: Exam, with_drawings: bool = False) -> TaskReport:
        def report(state: str, word: str) -> TaskReport:
            example = _smallest_failure(examiner.verdicts[exam.id]) if exam.id in examiner.verdicts else None
            place = self._session.facts[exam.id].place
            first = next(iter(self._stored[exam.id].lesson.cases), None)
            return TaskReport(
                exam, state, word, heading(exam, place, word), example=example, first_case=first
            )

        failing = self._failing_stages(examiner, exam)
        # Until those stages pass, nothing can be said of the task itself.
        if stages := [stage for stage in failing if self._waits_for(exam, stage)]:
            word = self._say("selftest.waiting", stages=", ".join(stages))
            return replace(report("waiting", word), waits_for=stages)
        verdict = examiner.verdicts[exam.id]
        if _is_stub(exam, verdict) and verdict.failure:
            printed = printed_lines(exam, verdict.failure, self._say)
            return replace(
                report("unwritten", self._say("selftest.unwritten")), lines=[*map(as_text, printed)]
            )
        result = report("passed", "PASSED!") if verdict.status == "passed" else report("failed", "FAILED!")
        found = study(examiner, exam, lambda: self._stored[exam.id].lesson, verdict)
        if result.hangs and found.smallest_failure and found.smallest_failure.outcome.kind != "timeout":
            # The loop is to be mended first, so its input and variables are shown first.
            found = replace(found, smallest_failure=result.example, other_failure=found.smallest_failure)
        result.example = found.smallest_failure or result.example
        result.lines = self._explanation(exam, verdict, found)
        if failing:
            result.pointer = [self._say("selftest.stage_fails_too", stages=", ".join(failing))]
        if with_drawings:
            from ..drawings.making import drawings_of  # Not at the top, so that self-tests start sooner.

            result.drawings = drawings_of(examiner, exam, found, self._say)
        if found.smallest_failure:
            one_example = replace(found, other_failure=None)
            result.shorter_lines = [
                [*self._explanation(exam, verdict, one_example, kind), self._say("selftest.shortened")]
                for kind in (Explainer, _BriefExplainer)
            ]
        return result

    def _explanation(
        self, exam: Exam, verdict: Verdict, found: Study, kind: type[Explainer] = Explainer
    ) -> list[str]:
        say, hang = self._say, found.smallest_failure
        if hang and hang.outcome.kind == "timeout":
            loop = self._line_at(hang.outcome.frames[-1]) if hang.outcome.frames else ""
            if is_small(hang.case.request) and is_open_ended_loop(loop):
                # It was stopped before the time limit, so the grader's sentence would be false.
                say = replace(say, own={"outcome.timeout": all_messages()["selftest.endless"]})
        explainer = kind(say, self._line_at, self._session.cpu_seconds)
        return explainer.explain(exam, verdict, found, self._session.facts[exam.id])

    def _point_at_lines(self, examiner: Examiner, reports: Sequence[TaskReport]) -> Iterator[TaskReport]:
        """Yield each report, with the lines at which a small edit mends its task, if there are any.

        This comes last, because a worker that has searched cannot run ordinary tests any more.
        """
        failed = [report for report in reports if report.state == "failed" and load_course().show_lines]
        files = {report.exam.target.file for report in failed}
        for exam in self._exams.values():
            if exam.target.file in files and exam.id in self._session.facts:
                self._failing_stages(examiner, exam)
        for report in reports:
            if report in failed:
                report.pointer += self._pointer(examiner, report.exam)
            yield report

    def _pointer(self, examiner: Examiner, exam: Exam) -> list[str]:
        # Imported here, so that passing tests start sooner.
        from ..mending.pointing import pointer
        from ..mending.search import is_mendable, search_for_mend

        verdict = examiner.verdicts[exam.id]
        if not is_mendable(verdict):
            return []
        given = [file for file in load_course().code_files if file not in self._files_to_fill]
        result = search_for_mend(examiner, exam, self._stored[exam.id].lesson, verdict, given_files=given)
        titles = [self._say(group.title) for group in exam.groups]
        if result.mend:
            return pointer(result.mend, self._say, self._line_at, True, titles, verdict.passed)
        return [self._say("mend.cut_short")] if result.is_cut_short else []

    def reports(self, task_ids: Sequence[str], with_lines: bool, with_drawings: bool) -> list[TaskReport]:
        """Test the tasks without printing. `with_lines` also searches for each failure's faulty line.

        With drawings, the stages that a task waits for are reported too, since only they can be drawn.
        """
        with self._examining(task_ids) as examiner:
            # All are judged before any is drawn, since the failed ones share the room on the page.
            stages = [s for task_id in task_ids for s in self._failing_stages(examiner, self._exams[task_id])]
            if with_drawings:
                task_ids = list(dict.fromkeys([*task_ids, *stages]))
            reports = [self._report(examiner, self._exams[task_id], with_drawings) for task_id in task_ids]
            return list(self._point_at_lines(examiner, reports)) if with_lines else reports

    def remarks(self) -> list[str]:
        """Return what the student should know about statements outside functions, after a run."""
        return Explainer(self._say, self._line_at, self._session.cpu_seconds).remarks(self._session.notes)

    def run(self, task_ids: Sequence[str]) -> dict[str, bool]:
        """Test the tasks and print the results as they come. Returns for each task whether it passed."""
        by_id: dict[str, TaskReport] = {}
        with self._examining(task_ids) as examiner:
            for title, exams in by_heading(self._exams[task_id] for task_id in task_ids).items():
                print(title)
                for exam in exams:
                    print(label(exam), end=" ", flush=True)
                    by_id[exam.id] = self._report(examiner, exam)
                    print(by_id[exam.id].coloured_word, flush=True)
            reports = [by_id[task_id] for task_id in task_ids]
            for report in self._point_at_lines(examiner, reports):
                if report.lines or report.pointer:
                    print("", report.on_one_screen(), sep="\n", flush=True)
        self.warnings = portability_warnings(self._root, self._session.facts.values(), self._say)
        remarks = [*self.remarks(), *self._skipped_breakpoints(reports)]
        if lines := [*remarks, *(coloured(warning, "yellow") for warning in self.warnings)]:
            print("", *lines, sep="\n")
        self._conclude(reports)
        return {report.exam.id: report.passed for report in reports}

    def _skipped_breakpoints(self, reports: Sequence[TaskReport]) -> Iterator[str]:
        """The worker has no terminal, so it skips breakpoints. Say which command stops at them."""
        for file in dict.fromkeys(report.exam.target.file for report in reports):
            path = self._root / file
            source = decode_source(path.read_bytes()) if path.is_file() else ""
            if found := _BREAKPOINT.search(source):
                line = source.count("\n", 0, found.end()) + 1
                places = {task_id: facts.place for task_id, facts in self._session.facts.items()}
                above = {place.line: task for task, place in places.items() if place and place.file == file}
                task = above.get(max((start for start in above if start <= line), default=0), "TASK")
                yield self._say("selftest.breakpoint", file=file, line=line, task=task)

    def _conclude(self, reports: Sequence[TaskReport]) -> None:
        passed = sum(report.passed for report in reports)
        print(f"\n{self._say('selftest.summary', passed=passed, total=len(reports))}")
        if failing := [report for report in reports if not report.passed]:
            exam = self._exams[failing[0].waits_for[0]] if failing[0].waits_for else failing[0].exam
            print(self._say("selftest.next", function=exam.target.name, file=exam.target.file, task=exam.id))
        if wrong := [report.exam.id for report in failing if report.state == "failed" and report.example]:
            print(self._say("selftest.see_more", task=wrong[0]))
        if passed:
            print(self._say("selftest.not_the_mark"))
