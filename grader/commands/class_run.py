"""One run over a class, from its submissions to every output."""

import shutil
import sys
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from ..batch.cache import Cache, CachedSources
from ..batch.class_marks import mark_class
from ..batch.examiner import Job, JobRunner
from ..batch.finished import Finished, Inputs, last_finished, remember_inputs, save_finished
from ..batch.keeping import find_losses, is_at_stake
from ..batch.ledger import load_ledger, save_ledger
from ..batch.lock import holding
from ..batch.pool import Died, run_jobs
from ..batch.regrading import with_last_look, with_new_work
from ..copying import Pair, find_pairs
from ..course.course import Course
from ..course.overrides import OVERRIDES_FILE, Override, create_overrides_file, load_overrides
from ..intake.finding import find_submissions
from ..intake.submission import Student, Submission
from ..marking.assigning import assign
from ..marking.examined import MISSING, Examined, grader_fault
from ..marking.mark import Mark
from ..marking.marker import make_mark
from ..output import out_folder
from ..output.class_outputs import noting_failure, write_outputs, write_student
from ..output.standings import Move, last_standings, moved_totals
from ..version import VERSION


@dataclass
class ClassResult:
    """What one run has to tell the TA."""

    marks: list[Mark] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    # What this run failed to do. The rest of its output is complete.
    failures: list[str] = field(default_factory=list)
    # How many submissions were unchanged, and taken from the cache.
    reused: int = 0
    # About graded work that the run would have taken away, and about decisions that are gone.
    warnings: list[str] = field(default_factory=list)
    # Whose totals differ from those that the folder showed before.
    moves: list[Move] = field(default_factory=list)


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
    """Grades every submission that has changed, marks the class, and writes all outputs into `out`.

    `out` is a resolved path. All that the TA gave is checked before anything is graded. With `fresh`, every
    submission is read and run again, and no earlier result is kept.
    """
    out_folder.refuse_overlap(out, submissions)
    course = replace(course, outline=None).outlined()
    jobs = [Job(each.key, each.source) for each in submissions if each.source] + _earlier_jobs(course, out)
    result, written, notices = ClassResult(), list[Mark](), list(notices)
    by_key = {submission.key: submission for submission in submissions}
    found = {each.key: MISSING for each in submissions if each.source is None}
    of_earlier_years: dict[str, str] = {}
    with holding(out):
        before = last_finished(out, fresh)
        standings = last_standings(before) if before else {}
        overrides = _read_decisions(out, course, before)
        decided, _ = assign(overrides, submissions)
        cache = Cache(out, course)
        if fresh:
            cache.forget_results()
        if inputs:
            remember_inputs(out, inputs)
        out_folder.mark_unfinished(out)
        start = partial(JobRunner, course, out, cache)
        with closing(_examined(jobs, start, cache, processes)) as results:
            for job, examined, reused in results:
                if job.with_code:
                    result.reused += reused
                    found[job.key] = examined
                    # Others wait until it is known which work counts, and which decisions still apply.
                    if job.key not in decided and not is_at_stake(before, job.key, examined):
                        mark = make_mark(by_key[job.key], examined, course)
                        with suppress(Exception):  # It is tried again at the end.
                            write_student(out, course, mark, examined)
                            written.append(mark)
                elif examined.files_digest:
                    of_earlier_years[job.key] = examined.files_digest
                else:
                    notices.append(f"{job.key} is left out of the copy check: {examined.cause}")

        now = Finished(out, course, tuple(submissions), found, roster=tuple(roster), graded_by=VERSION)
        now = _with_kept_work(replace(now, inputs=inputs or Inputs()), before, cache, processes, not fresh)
        pairs: list[Pair] = []
        with noting_failure(result.failures, "The copy check"):
            pairs = _copied_pairs(now, cache, of_earlier_years)
        now = replace(now, pairs=tuple(pairs), notices=(*notices, *_notices_on(now)))
        if before:
            # The file is read again, since a TA may have typed into it while the code ran.
            overrides = _read_decisions(out, course, before)
            save_ledger(out, with_new_work(load_ledger(out), before, now, overrides))
        save_finished(now)
        marked = mark_class(now)
        result.marks, result.notices = marked.marks, marked.notices
        result.warnings, result.moves = [*marked.warnings, *now.warnings], moved_totals(standings, marked)
        result.failures = write_outputs(now, marked, written, result.failures)
        if not result.failures:
            out_folder.finish(out)
    return result


def _read_decisions(out: Path, course: Course, before: Finished | None) -> list[Override]:
    """Reads overrides.toml, and ties its entries to the work that was graded `before`."""
    ledger = load_ledger(out)
    if before:
        ledger = ledger.with_notes({}, before.course)
    overrides = load_overrides(out / OVERRIDES_FILE, course, ledger.highest)
    if before:
        save_ledger(out, with_last_look(ledger, before, overrides))
    if not ledger.entries:  # A new file would hide that the old one is gone.
        create_overrides_file(out / OVERRIDES_FILE)
    return overrides


def _copied_pairs(now: Finished, cache: Cache, of_earlier_years: Mapping[str, str]) -> list[Pair]:
    digests = {key: each.files_digest for key, each in now.examined.items() if each.files_digest}
    sources, earlier = CachedSources(cache, digests), CachedSources(cache, of_earlier_years)
    teammates = {each.key: each.teammates for each in now.submissions}
    return find_pairs(sources, earlier, now.course.code.tracks, _odd_answers(now), teammates=teammates)


def _odd_answers(now: Finished) -> dict[str, list[str]]:
    """By key, the wrong answers that no known mistake or small edit explains. A group counts once."""
    odd = {}
    for submission in now.submissions:
        code = now.examined[submission.key].code
        is_counted = submission.group and any(key in odd for key in submission.teammates)
        if code and not is_counted:
            tasks = [task for task in code.tasks if task.wrong_outputs and not (task.mistake or task.mend)]
            odd[submission.key] = [f"{task.id} ({task.wrong_outputs})" for task in tasks]
    return odd


def _with_kept_work(
    now: Finished, before: Finished | None, cache: Cache, processes: int, keep: bool
) -> Finished:
    """Adds the earlier work that this run does not find again, and sets aside what new work replaces."""
    if before is None:
        return replace(now, warnings=tuple(out_folder.begin(now.out, now.submissions)))
    losses = find_losses(before, now.submissions, now.examined, now.inputs.paths, keep)
    kept = {key: before.examined[key] for key in losses.kept}
    is_same_course = (before.course.code, before.course.task_points) == (
        now.course.code,
        now.course.task_points,
    )
    jobs = []
    for key, submission in losses.kept.items():
        digest = kept[key].files_digest
        # Without its code, an old result is better than none, for as long as it fits the course.
        is_stale = cache.code_run(digest) is None and cache.sources(digest) is not None
        if submission.source and (is_stale or not is_same_course):
            jobs.append(Job(key, submission.source, kept=kept[key]))
    with closing(_run(partial(JobRunner, now.course, now.out, cache), jobs, processes)) as results:
        kept.update((job.key, examined) for job, examined in results)
    everyone = {each.key: each for each in now.submissions} | losses.kept
    submissions = tuple(everyone[key] for key in sorted(everyone, key=str.casefold))
    replaced = [*losses.replaced, *(key for key, examined in kept.items() if examined.code is None)]
    warnings = (*losses.warnings, *out_folder.begin(now.out, submissions, replaced))
    return replace(now, submissions=submissions, examined={**now.examined, **kept}, warnings=warnings)


def _examined(
    jobs: Sequence[Job], start: Callable[[], JobRunner], cache: Cache, processes: int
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
    start: Callable[[], JobRunner], jobs: Sequence[Job], processes: int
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
