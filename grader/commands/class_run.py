"""One run over a class, from its submissions to every output."""

import shutil
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from tqdm import tqdm

from ..batch.cache import Cache, CachedSources
from ..batch.examiner import Examiner, Job
from ..batch.pool import Died, run_jobs
from ..copying import Pair, find_pairs
from ..course.course import Course
from ..course.overrides import OVERRIDES_FILE, create_overrides_file, load_overrides
from ..intake.finding import find_submissions
from ..intake.submission import Submission
from ..marking.assigning import assign
from ..marking.examined import MISSING, Examined, grader_fault
from ..marking.mark import Mark
from ..marking.marker import make_mark, unused_checks
from ..marking.similarity_flags import flag_similar
from ..output import out_folder
from ..output.feedback import write_feedback
from ..output.grades_csv import grades_csv
from ..output.results_json import write_results
from ..output.review import write_review


@dataclass
class ClassResult:
    marks: list[Mark] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    # What this run failed to do. The rest of its output is complete.
    failures: list[str] = field(default_factory=list)
    # How many submissions were unchanged, and taken from the cache.
    reused: int = 0


def grade_class(
    submissions: Sequence[Submission], course: Course, out: Path, processes: int, notices: Sequence[str] = ()
) -> ClassResult:
    """`out` is a resolved path. All that the TA gave is checked before anything is graded."""
    out_folder.refuse_overlap(out, submissions)
    overrides, unapplied = assign(load_overrides(out / OVERRIDES_FILE, course), submissions)
    jobs = [Job(each.key, each.source) for each in submissions if each.source] + _earlier_jobs(course, out)
    cache = Cache(out, course)
    create_overrides_file(out / OVERRIDES_FILE)
    result = ClassResult(notices=[*unapplied, *notices, *out_folder.begin(out, submissions)])
    by_key = {submission.key: submission for submission in submissions}
    marks: dict[str, Mark] = {}
    digests: dict[bool, dict[str, str]] = {True: {}, False: {}}  # Of this class, and of earlier years.
    protections_off: dict[str, None] = {}

    def record(key: str, examined: Examined) -> None:
        marks[key] = make_mark(by_key[key], examined, course, overrides.get(key, ()))
        protections_off.update(dict.fromkeys(examined.protections_off))
        with _noting_failure(result, f"Writing the results of {key}"):
            out_folder.tidy_student_folder(out / key, examined)
            write_results(out / key, marks[key], course)
            write_feedback(out / key, course.title, marks[key], course.code.language)

    for submission in submissions:
        if submission.source is None:
            record(submission.key, MISSING)
    with closing(_examined(jobs, course, out, cache, processes)) as finished:
        for job, examined, reused in finished:
            if examined.files_digest:
                digests[job.with_code][job.key] = examined.files_digest
            if job.with_code:
                result.reused += reused
                record(job.key, examined)
            elif not examined.files_digest:
                result.notices.append(f"{job.key} is left out of the copy check: {examined.cause}")

    pairs: list[Pair] = []
    with _noting_failure(result, "The copy check"):
        sources, earlier = CachedSources(cache, digests[True]), CachedSources(cache, digests[False])
        pairs = find_pairs(sources, earlier, course.code.tracks)
    result.marks = flag_similar([marks[key] for key in by_key], pairs, overrides)
    result.notices[:0] = unused_checks(result.marks, overrides)
    result.notices += _notices_on_times(submissions, course)
    if protections_off:
        result.notices.append(f"Protections that are off: {'; '.join(protections_off)}.")

    task_ids = [task.id for task in course.code.tasks]
    result.failures += out_folder.write_grades(out, grades_csv(result.marks, task_ids))
    with _noting_failure(result, "Writing index.html"):
        write_review(out, course.title, result.marks, pairs, [*result.failures, *result.notices])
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


@contextmanager
def _noting_failure(result: ClassResult, what: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        result.failures.append(f"{what} failed: {type(error).__name__}: {error}")
