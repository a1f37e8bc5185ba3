"""What a person should hear of one submission's code."""

from collections.abc import Mapping

from ..course.settings import CodeSettings
from ..intake.flags import Flag
from ..kit.console import as_text
from ..kit.judging.examiner import Examiner
from ..kit.judging.study import Study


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
    return flags
