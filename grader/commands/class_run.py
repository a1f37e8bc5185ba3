"""One run over a class, from its submissions to every output."""

import shutil
import sys
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from ..batch.cache import Cache, CachedSources
from ..batch.class_marks import mark_class
from ..batch.examiner import Examiner, Job
from ..batch.finished import Finished, Inputs, last_finished, remember_inputs, save_finished
from ..batch.keeping import find_losses, is_at_stake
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
    # About graded work that the run would have taken away.
    warnings: list[str] = field(default_factory=list)


def grade_class(
    submissions: Sequence[Submission],
    course: Course,
    out: Path,
    processes: int,
    notices: Sequence[str] = (),
    roster: Sequence[Student] = (),
    inputs: Inputs | None = None,
    fresh: bool = False,
) -> ClassResult:
    """`out` is a resolved path. All that the TA gave is checked before anything is graded."""
    out_folder.refuse_overlap(out, submissions)
    overrides, _ = assign(load_overrides(out / OVERRIDES_FILE, course), submissions)
    jobs = [Job(each.key, each.source) for each in submissions if each.source] + _earlier_jobs(course, out)
    result, written, notices = ClassResult(), list[Mark](), list(notices)
    by_key = {submission.key: submission for submission in submissions}
    found = {each.key: MISSING for each in submissions if each.source is None}
    of_earlier_years: dict[str, str] = {}
    with holding(out):
        before = last_finished(out, fresh)
        cache = Cache(out, course)
        if inputs:
            remember_inputs(out, inputs)
        create_overrides_file(out / OVERRIDES_FILE)
        out_folder.mark_unfinished(out)
        start = partial(Examiner, course, out, cache)
        with closing(_examined(jobs, start, cache, processes)) as results:
            for job, examined, reused in results:
                if job.with_code:
                    result.reused += reused
                    found[job.key] = examined
                    if not is_at_stake(before, job.key, examined):
                        mark = make_mark(by_key[job.key], examined, course, overrides.get(job.key, ()))
                        with suppress(Exception):  # It is tried again at the end.
                            write_student(out, course, mark, examined)
                            written.append(mark)
                elif examined.files_digest:
                    of_earlier_years[job.key] = examined.files_digest
                else:
                    notices.append(f"{job.key} is left out of the copy check: {examined.cause}")

        now = Finished(
            out, course, tuple(submissions), found, roster=tuple(roster), inputs=inputs or Inputs()
        )
        now = _with_kept_work(now, before, start, processes, keep=not fresh)
        pairs: list[Pair] = []
        with noting_failure(result.failures, "The copy check"):
            digests = {key: each.files_digest for key, each in now.examined.items() if each.files_digest}
            sources, earlier = CachedSources(cache, digests), CachedSources(cache, of_earlier_years)
            pairs = find_pairs(sources, earlier, course.code.tracks, _odd_answers(now))
        now = replace(now, pairs=tuple(pairs), notices=(*notices, *_notices_on(now)))
        save_finished(now)
        marked = mark_class(now)
        result.marks, result.notices, result.warnings = marked.marks, marked.notices, list(now.warnings)
        result.failures = write_outputs(now, marked, written, result.failures)
        if not result.failures:
            out_folder.finish(out)
    return result


def _odd_answers(now: Finished) -> dict[str, list[str]]:
    """Wrong answers that neither a known mistake nor a slip of one edit explains."""
    return {
        key: [
            f"{t.id} ({t.wrong_outputs})"
            for t in found.code.tasks
            if t.wrong_outputs and not (t.mistake or t.mend)
        ]
        for key, found in now.examined.items()
        if found.code
    }


def _with_kept_work(
    now: Finished, before: Finished | None, start: Callable[[], Examiner], processes: int, keep: bool
) -> Finished:
    """Nothing that the last run graded is written over before this has kept it or set it aside."""
    if before is None:
        return replace(now, warnings=tuple(out_folder.begin(now.out, now.submissions)))
    losses = find_losses(before, now.submissions, now.examined, now.inputs.paths, keep)
    kept = {key: before.examined[key] for key in losses.kept}
    if before.course.code != now.course.code:
        jobs = [Job(key, each.source, kept=kept[key]) for key, each in losses.kept.items() if each.source]
        with closing(_run(start, jobs, processes)) as results:
            kept.update((job.key, examined) for job, examined in results)
    everyone = {each.key: each for each in now.submissions} | losses.kept
    submissions = tuple(everyone[key] for key in sorted(everyone, key=str.casefold))
    replaced = [*losses.replaced, *(key for key, examined in kept.items() if examined.code is None)]
    warnings = (*losses.warnings, *out_folder.begin(now.out, submissions, replaced))
    return replace(now, submissions=submissions, examined={**now.examined, **kept}, warnings=warnings)


def _examined(
    jobs: Sequence[Job], start: Callable[[], Examiner], cache: Cache, processes: int
) -> Generator[tuple[Job, Examined, bool], None, None]:
    """Each job with what it gave, and whether that came from the cache."""
    changed = []
    with _progress(len(jobs)) as step:
        for job in jobs:
            if examined := cache.examined(job.key, job.source, job.with_code):
                yield job, examined, True
                step()
            else:
                changed.append(job)
    with _progress(len(changed)) as step, closing(_run(start, changed, processes)) as results:
        for job, found in results:
            yield job, found, False
            step()


def _run(
    start: Callable[[], Examiner], jobs: Sequence[Job], processes: int
) -> Generator[tuple[Job, Examined], None, None]:
    with closing(run_jobs(start, jobs, processes)) as results:
        for job, found in results:
            if isinstance(found, Died):
                found = grader_fault(f"the grading process died twice (exit code {found.exit_code})")
            yield job, found


@contextmanager
def _progress(total: int) -> Iterator[Callable[[], object]]:
    """A bar, only for a class and on a terminal."""
    if total < 2 or not sys.stderr.isatty():
        yield lambda: None
        return
    from tqdm import tqdm

    columns, rows = shutil.get_terminal_size()  # tqdm would draw nothing on one that gives its size as 0.
    width, height = min(columns or 80, 100) - 1, rows or 24
    with tqdm(total=total, desc="Grading", ncols=width, nrows=height, ascii=True, leave=False) as bar:
        yield bar.update


def _earlier_jobs(course: Course, out: Path) -> list[Job]:
    jobs: dict[str, Job] = {}
    files = [task.file for task in course.code.tasks]
    for number, path in enumerate(course.earlier, 1):
        alike = sum(other.name == path.name for other in course.earlier) > 1
        for submission in find_submissions(
            [path.absolute()], None, ignore=[out], expected_files=files
        ).submissions:
            key = f"{path.name}{f' ({number})' if alike else ''}/{submission.key}"
            if submission.source:
                jobs[key] = Job(key, submission.source, with_code=False)
    return list(jobs.values())


def _notices_on(finished: Finished) -> Iterator[str]:
    untimed = sum(1 for each in finished.submissions if each.source and each.submitted_at is None)
    if untimed and finished.course.deadlines:
        yield f"{untimed} submission(s) have no time, so they are not late. A roster column can give it."
    if off := dict.fromkeys(phrase for each in finished.examined.values() for phrase in each.protections_off):
        yield f"Protections that are off: {'; '.join(off)}."
