"""The flags for one submission's code: what a person should look at before the mark stands."""

import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping

from ..course.settings import CodeSettings
from ..intake.flags import Flag
from ..kit.console import as_text
from ..kit.home_record import HOME_RECORD, in_words, read_home_record, this_environment
from ..kit.judging.examiner import Examiner
from ..kit.judging.study import Study
from .causes import causes_of

# More flags of one kind would bury the others in the review queue.
_MOST_OF_A_KIND = 8


def _tasks_with(examiner: Examiner, *statuses: str) -> str:
    return ", ".join(task_id for task_id, verdict in examiner.verdicts.items() if verdict.status in statuses)


def _shortcut_flags(examiner: Examiner, settings: CodeSettings) -> Iterator[Flag]:
    if tasks := _tasks_with(examiner, "shortcut"):
        names = sorted({use.name for verdict in examiner.verdicts.values() for use in verdict.shortcuts})
        yield Flag("shortcut", as_text(f"{', '.join(names)} in {tasks}"))
    looked_at = [
        (task_id, use)
        for task_id, verdict in examiner.verdicts.items()
        for use in examiner.session.facts[task_id].looked_at
        if verdict.status != "shortcut"
        and any(ban.covers(use.name) for ban in settings.bans_of(settings.task(task_id)))
    ]
    looked_at.sort(key=lambda pair: (pair[0], pair[1].file, pair[1].line, pair[1].name))
    for task_id, use in looked_at[:_MOST_OF_A_KIND]:
        detail = f"{use.name} at {use.file}:{use.line} is only looked at, so {task_id} lost nothing"
        yield Flag("shortcut_unused", as_text(detail))
    if examiner.session.is_source_unread:
        yield Flag("source_unread", "the source could not be searched for shortcuts")


def _may_lack_a_module(examiner: Examiner) -> bool:
    """A failed import is skipped, so it may show only later, as a name that is not defined."""
    error_types = {verdict.failure.error_type for verdict in examiner.verdicts.values() if verdict.failure}
    skipped_one = any(note.detail.startswith("ModuleNotFoundError") for note in examiner.session.notes)
    return "ModuleNotFoundError" in error_types or (
        skipped_one and bool(error_types & {"NameError", "Missing"})
    )


def _environment_flags(
    examiner: Examiner, failed: Mapping[str, Study], files: Mapping[str, bytes]
) -> Iterator[Flag]:
    """One flag for each cause, with all the tasks that it affects."""
    tasks_by_cause: dict[tuple[str, str], list[str]] = defaultdict(list)
    for task_id in examiner.verdicts:
        for name in examiner.session.facts[task_id].old_names:
            why = (
                f"it uses {name}, which this numpy no longer has; the grader supplied it, and took no points"
            )
            tasks_by_cause["other_version", why].append(task_id)
    for task_id, found in failed.items():
        verdict, facts = examiner.verdicts[task_id], examiner.session.facts[task_id]
        for cause in dict.fromkeys(causes_of(verdict, found, facts, files, sys.version_info.minor)):
            tasks_by_cause[cause].append(task_id)
    for (code, why), task_ids in list(tasks_by_cause.items())[:_MOST_OF_A_KIND]:
        yield Flag(code, as_text(f"{', '.join(task_ids)}: {why}"))


def _home_flags(
    examiner: Examiner, failed: Mapping[str, Study], files: Mapping[str, bytes]
) -> Iterator[Flag]:
    """The zip's record of the self-tests is the student's word, so it raises a flag and earns nothing."""
    record = read_home_record(files.get(HOME_RECORD, b""))
    if not record:
        return
    # A wrong answer on graded inputs alone is the code's own fault.
    surprises = [
        task_id
        for task_id, found in failed.items()
        if task_id in record.passed
        and (found.smallest_failure or examiner.verdicts[task_id].status != "wrong")
    ]
    if surprises:
        there, here = in_words(record.environment), in_words(this_environment())
        detail = f"by the zip's own record, {', '.join(surprises)} passed the self-tests with {there}"
        yield Flag("passed_at_home", f"{detail}; here they fail with {here}")


def flags_of(
    examiner: Examiner, studies: Mapping[str, Study], files: Mapping[str, bytes], settings: CodeSettings
) -> list[Flag]:
    """The flags for shortcuts, time-outs, and losses that may come from the grader's environment."""
    flags = list(_shortcut_flags(examiner, settings))
    if tasks := _tasks_with(examiner, "timeout"):
        flags.append(Flag("timeout", f"out of time in {tasks}"))
    if _may_lack_a_module(examiner):
        tasks = _tasks_with(examiner, "error", "missing")
        flags.append(
            Flag("missing_module", f"{tasks} may need a module that is neither installed nor handed in")
        )
    failed = {
        task_id: found for task_id, found in studies.items() if examiner.verdicts[task_id].status != "passed"
    }
    return [*flags, *_environment_flags(examiner, failed, files), *_home_flags(examiner, failed, files)]
