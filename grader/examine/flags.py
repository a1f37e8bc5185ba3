"""What a person should hear of one submission's code."""

import sys
from collections.abc import Mapping

from ..course.settings import CodeSettings
from ..intake.flags import Flag
from ..kit.console import as_text
from ..kit.home_record import HOME_RECORD, in_words, read_home_record, this_environment
from ..kit.judging.examiner import Examiner
from ..kit.judging.study import Study
from .causes import causes_of

_MOST_CAUSES = 8


def flags_of(
    examiner: Examiner, studies: Mapping[str, Study], files: Mapping[str, bytes], settings: CodeSettings
) -> list[Flag]:
    verdicts, session = examiner.verdicts, examiner.session

    def tasks_with(*statuses: str) -> str:
        return ", ".join(task_id for task_id, verdict in verdicts.items() if verdict.status in statuses)

    flags = []
    if tasks := tasks_with("shortcut"):
        names = sorted({use.name for verdict in verdicts.values() for use in verdict.shortcuts})
        flags.append(Flag("shortcut", as_text(f"{', '.join(names)} in {tasks}")))
    if tasks := tasks_with("timeout"):
        flags.append(Flag("timeout", f"out of time in {tasks}"))
    lacking = [note.detail for note in session.notes if note.detail.startswith("ModuleNotFoundError")]
    error_types = {verdict.failure.error_type for verdict in verdicts.values() if verdict.failure}
    if "ModuleNotFoundError" in error_types or (lacking and error_types & {"NameError", "Missing"}):
        detail = f"{tasks_with('error', 'missing')} may need a module that is neither installed nor handed in"
        flags.append(Flag("missing_module", detail))
    if session.is_source_unread:
        flags.append(Flag("source_unread", "the source could not be searched for shortcuts"))
    failed = [task_id for task_id in studies if verdicts[task_id].status != "passed"]
    causes: dict[tuple[str, str], dict[str, None]] = {}
    for task_id in failed:
        about = verdicts[task_id], studies[task_id], session.facts[task_id]
        for cause in causes_of(*about, files, sys.version_info.minor):
            causes.setdefault(cause, {})[task_id] = None
    for (code, why), task_ids in list(causes.items())[:_MOST_CAUSES]:
        flags.append(Flag(code, as_text(f"{', '.join(task_ids)}: {why}")))
    if record := read_home_record(files.get(HOME_RECORD, b"")):
        # A wrong answer on graded inputs alone is the code's own fault.
        surprises = [
            task_id
            for task_id in failed
            if task_id in record.passed
            and (studies[task_id].smallest_failure or verdicts[task_id].status != "wrong")
        ]
        there, here = in_words(record.environment), in_words(this_environment())
        detail = f"by the zip's own record, {', '.join(surprises)} passed the self-tests with {there}"
        flags += [Flag("passed_at_home", f"{detail}; here they fail with {here}")] * bool(surprises)
    return flags
