"""Reads one submission and runs its code."""

import traceback
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from ..course.course import Course
from ..examine.engine import CodeGrader
from ..intake.names import REPORTS
from ..intake.reading import read_contents
from ..intake.submission import Contents, Source
from ..kit.hand_in import ReportFacts, looks_like_pdf
from ..marking.examined import Examined, grader_fault
from .atomic import write_atomically
from .cache import Cache, CodeRun


@dataclass(frozen=True)
class Job:
    key: str
    source: Source
    # False for a submission of an earlier year, which is only read.
    with_code: bool = True


class Examiner(ExitStack):
    """One a process, used in a `with`. It stores what it finds at once, so a kill loses nothing finished."""

    def __init__(self, course: Course, out: Path, cache: Cache) -> None:
        super().__init__()
        self._course, self._out, self._cache = course, out, cache
        self._expected_files = list(dict.fromkeys(task.file for task in course.code.tasks))
        self._grader: CodeGrader | None = None

    def __call__(self, job: Job) -> Examined:
        try:
            return self._examine(job)
        except Exception as error:
            self._grader = None  # It may be in any state, so the next job gets a new one.
            with suppress(Exception):
                self.close()
            return grader_fault(f"{type(error).__name__}: {error}", traceback.format_exc())

    def _examine(self, job: Job) -> Examined:
        stamp = self._cache.stamp(job.source)
        read_report = job.with_code and self._course.hand_in is not None
        contents = read_contents(job.source, self._expected_files, read_report=read_report)
        has_code = contents.status == "ok"
        examined = Examined(
            "graded" if has_code else contents.status,
            contents.cause,
            archive_name=contents.archive_name,
            in_their_folders=contents.in_their_folders,
            report=_report_facts(contents),
            flags=contents.flags,
            report_file=self._copy_report(job.key, contents) if job.with_code else None,
            files_digest=self._cache.store_sources(contents.files) if has_code else "",
        )
        self._cache.store_reading(job.key, stamp, examined)
        if not (has_code and job.with_code):
            return examined
        run = self._cache.code_run(examined.files_digest)
        if run is None:
            self._grader = self._grader or self.enter_context(CodeGrader(self._course.code))
            run = CodeRun(self._grader.grade(contents.files), self._grader.protections_off)
            if run.result.is_final:
                self._cache.store_code_run(examined.files_digest, run)
        return replace(examined, code=run.result, protections_off=run.protections_off)

    def _copy_report(self, key: str, contents: Contents) -> str | None:
        """Under a name of ours, so that the review page never links to something that runs."""
        report = contents.report
        if report is None or not report.data:
            return None
        suffix = ".pdf" if looks_like_pdf(report.data) else PurePosixPath(report.name).suffix.lower()
        name = f"report{suffix if suffix in REPORTS else '.bin'}"
        write_atomically(self._out / key / name, report.data)
        return name


def _report_facts(contents: Contents) -> ReportFacts | None:
    report = contents.report
    if report is None:
        return None
    # What could not be read is flagged, and taken at its name.
    unread = any(flag.code == "report_unreadable" for flag in contents.flags)
    is_pdf = report.name.lower().endswith(".pdf") if unread else looks_like_pdf(report.data)
    return ReportFacts(report.name, is_pdf, report.text, report.has_picture)
