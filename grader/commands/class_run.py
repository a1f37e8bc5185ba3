"""One run over a class, from its submissions to every output."""

import shutil
from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from tqdm import tqdm

from ..batch.cache import Cache, CachedSources
from ..batch.class_marks import mark_class
from ..batch.examiner import Examiner, Job
from ..batch.finished import Finished, Inputs, save_finished
from ..batch.lock import holding
from ..batch.pool import Died, run_jobs
from ..copying import Pair, find_pairs
from ..course.course import Course
from ..course.overrides import OVERRIDES_FILE, create_overrides_file, load_overrides
from ..intake.finding import find_submissions
from ..intake.submission import Student, Submission
from ..marking.assigning import assign
from ..marking.examined import MISSING, Examined, grader_fault
from ..marking.mark import Mark
from ..marking.marker import make_mark
from ..output import out_folder
from ..output.class_outputs import noting_failure, write_outputs, write_student


@dataclass
class ClassResult:
    marks: list[Mark] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    # What this run failed to do. The rest of its output is complete.
    failures: list[str] = field(default_factory=list)
    # How many submissions were unchanged, and taken from the cache.
    reused: int = 0


def grade_class(
    submissions: Sequence[Submission],
    course: Course,
    out: Path,
    processes: int,
    notices: Sequence[str] = (),
    roster: Sequence[Student] = (),
    inputs: Inputs | None = None,
) -> ClassResult:
    """`out` is a resolved path. All that the TA gave is checked before anything is graded."""
    out_folder.refuse_overlap(out, submissions)
    overrides, _ = assign(load_overrides(out / OVERRIDES_FILE, course), submissions)
    jobs = [Job(each.key, each.source) for each in submissions if each.source] + _earlier_jobs(course, out)
    with holding(out):
        cache = Cache(out, course)
        create_overrides_file(out / OVERRIDES_FILE)
        notices = [*notices, *out_folder.begin(out, submissions)]
        result = ClassResult()
        by_key = {submission.key: submission for submission in submissions}
        found = {each.key: MISSING for each in submissions if each.source is None}
        of_earlier_years: dict[str, str] = {}
        written: list[Mark] = []
        with closing(_examined(jobs, course, out, cache, processes)) as results:
            for job, examined, reused in results:
                if job.with_code:
                    result.reused += reused
                    found[job.key] = examined
                    mark = make_mark(by_key[job.key], examined, course, overrides.get(job.key, ()))
                    with suppress(Exception):  # It is tried again at the end.
                        write_student(out, course, mark, examined)
                        written.append(mark)
                elif examined.files_digest:
                    of_earlier_years[job.key] = examined.files_digest
                else:
                    notices.append(f"{job.key} is left out of the copy check: {examined.cause}")

        pairs: list[Pair] = []
        with noting_failure(result.failures, "The copy check"):
            digests = {key: each.files_digest for key, each in found.items() if each.files_digest}
            sources, earlier = CachedSources(cache, digests), CachedSources(cache, of_earlier_years)
            pairs = find_pairs(sources, earlier, course.code.tracks)
        notices += _notices_on_times(submissions, course)
        if off := dict.fromkeys(phrase for each in found.values() for phrase in each.protections_off):
            notices.append(f"Protections that are off: {'; '.join(off)}.")
        finished = Finished(
            out,
            course,
            tuple(submissions),
            found,
            tuple(pairs),
            tuple(notices),
            tuple(roster),
            inputs or Inputs(),
        )
        save_finished(finished)
        marked = mark_class(finished)
        result.marks, result.notices = marked.marks, marked.notices
        result.failures = write_outputs(finished, marked, written, result.failures)
        if not result.failures:
            out_folder.finish(out)
    return result


def _examined(
    jobs: Sequence[Job], course: Course, out: Path, cache: Cache, processes: int
) -> Generator[tuple[Job, Examined, bool], None, None]:
    """Each job with what it gave, and whether that came from the cache."""
    with _progress_bar(len(jobs)) as bar:
        changed = []
        for job in jobs:
            if examined := cache.examined(job.key, job.source, job.with_code):
                yield job, examined, True
                bar.update()
            else:
                changed.append(job)
        bar.reset(len(changed))
        with closing(run_jobs(partial(Examiner, course, out, cache), changed, processes)) as finished:
            for job, found in finished:
                if isinstance(found, Died):
                    found = grader_fault(f"the grading process died twice (exit code {found.exit_code})")
                yield job, found, False
                bar.update()


def _progress_bar(total: int) -> tqdm:
    """Drawn only on a terminal."""
    columns, rows = shutil.get_terminal_size()  # tqdm would draw nothing on one that gives its size as 0.
    width, height = min(columns or 80, 100) - 1, rows or 24
    return tqdm(total=total, desc="Grading", ncols=width, nrows=height, ascii=True, leave=False, disable=None)


def _earlier_jobs(course: Course, out: Path) -> list[Job]:
    jobs: dict[str, Job] = {}
    for number, path in enumerate(course.earlier, 1):
        alike = sum(other.name == path.name for other in course.earlier) > 1
        for submission in find_submissions([path.absolute()], None, ignore=[out]).submissions:
            key = f"{path.name}{f' ({number})' if alike else ''}/{submission.key}"
            if submission.source:
                jobs[key] = Job(key, submission.source, with_code=False)
    return list(jobs.values())


def _notices_on_times(submissions: Sequence[Submission], course: Course) -> list[str]:
    untimed = sum(1 for each in submissions if each.source and each.submitted_at is None)
    if not (untimed and course.deadlines):
        return []
    return [f"{untimed} submission(s) have no time, so they are not late. A roster column can give it."]
