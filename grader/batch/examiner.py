"""Reads one submission and runs its code."""

import traceback
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from ..course.course import Course
from ..course.sources import files_to_fill
from ..examine.engine import CodeGrader
from ..examine.results import CodeResult
from ..intake.names import REPORTS
from ..intake.reading import read_contents
from ..intake.submission import Contents, Report, Source
from ..kit.hand_in import ReportFacts, looks_like_pdf
from ..marking.examined import Examined, grader_fault
from .cache import Cache, CodeRun


@dataclass(frozen=True)
class Job:
    """One submission to read and to grade. It is small, so it can be sent to another process."""

    key: str
    source: Source
    # False for a submission of an earlier year, which is only read.
    with_code: bool = True
    # Work of an earlier run, whose code is taken from the cache in place of `source`.
    kept: Examined | None = None


class JobRunner(ExitStack):
    """Does the jobs of one grading process. Use it in a `with`, and call it with each Job.

    It stores each result at once, so a kill loses only the submission in progress.
    """

    def __init__(
        self,
        course: Course,
        out: Path,
        cache: Cache,
        grade: Callable[[CodeGrader, Mapping[str, bytes], Examined], CodeResult] | None = None,
    ) -> None:
        """`grade` takes the place of `CodeGrader.grade`, for a caller that has a time limit to keep."""
        super().__init__()
        self._course, self._cache, self._grade = course, cache, grade
        self._expected_files = files_to_fill(course.code.tracks)
        self._grader: CodeGrader | None = None

    def __call__(self, job: Job) -> Examined:
        """Never raises for one submission: a fault of the grader becomes its status."""
        try:
            return self._examine(job)
        except Exception as error:
            self._grader = None  # It may be in any state, so the next job gets a new one.
            with suppress(Exception):
                self.close()
            return grader_fault(f"{type(error).__name__}: {error}", traceback.format_exc())

    def _examine(self, job: Job) -> Examined:
        if job.kept:
            if files := self._cache.files(job.kept.files_digest):
                return self._with_code(job.kept, files)
            return grader_fault("the checks have changed, and the kept code is no longer in the cache")
        stamp = self._cache.stamp(job.source)
        contents = read_contents(job.source, self._expected_files, read_report=job.with_code)
        has_code = contents.status == "ok"
        report = contents.report if job.with_code and contents.report and contents.report.data else None
        examined = Examined(
            "graded" if has_code else contents.status,
            contents.cause,
            archive_name=contents.archive_name,
            in_their_folders=contents.in_their_folders,
            report=_report_facts(contents),
            flags=contents.flags,
            report_file=_name_of_copy(report) if report else None,
            report_digest=self._cache.store_report(report.data) if report else "",
            files_digest=self._cache.store_sources(contents.files) if has_code else "",
        )
        self._cache.store_reading(job.key, stamp, examined)
        return self._with_code(examined, contents.files) if has_code and job.with_code else examined

    def _with_code(self, examined: Examined, files: Mapping[str, bytes]) -> Examined:
        run = self._cache.code_run(examined.files_digest)
        if run is None:
            self._grader = self._grader or self.enter_context(CodeGrader(self._course.code))
            result = self._grade(self._grader, files, examined) if self._grade else self._grader.grade(files)
            run = CodeRun(result, self._grader.protections_off)
            if run.result.is_final:
                self._cache.store_code_run(examined.files_digest, run)
        return replace(examined, code=run.result, protections_off=run.protections_off)


def _name_of_copy(report: Report) -> str:
    """We name the copy ourselves, so that the review page never links to a file that could run."""
    suffix = ".pdf" if looks_like_pdf(report.data) else PurePosixPath(report.name).suffix.lower()
    return f"report{suffix if suffix in REPORTS else '.bin'}"


def _report_facts(contents: Contents) -> ReportFacts | None:
    report = contents.report
    if report is None:
        return None
    # What could not be read is flagged, and taken at its name.
    unread = any(flag.code == "report_unreadable" for flag in contents.flags)
    is_pdf = report.name.lower().endswith(".pdf") if unread else looks_like_pdf(report.data)
    return ReportFacts(report.name, is_pdf, report.text, report.has_picture)
