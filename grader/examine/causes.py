"""Finds failures that may come from the grader's environment, and not from the student's reasoning.

Code that works at home can fail here under another version of numpy or Python, or in the sandbox. Such a
task still loses its points, but it is flagged with the cause, so that a person can give them back.
"""

from collections.abc import Iterator, Mapping

from ..kit.judging.examiner import Verdict
from ..kit.judging.study import Study
from ..kit.running.protocol import Note, Outcome
from ..kit.running.session import SourceFacts
from ..kit.source_text import decode_source
from ..kit.versions import explained_by_version, newer_syntax, python_for_name
from ..sandbox.refusals import refused

_REFUSALS = {
    "file": "a file outside the submission's folder",
    "system": "a process, a socket or another call of the system",
    "memory": "more memory",
    "disk": "more disk space",
    "open_files": "more open files",
    "threads": "more threads",
}


def _as_outcome(note: Note) -> Outcome:
    error_type, _, message = note.detail.partition(": ")
    return Outcome(note.kind, error_type=error_type, message=message)


def _causes_in(outcome: Outcome) -> Iterator[tuple[str, str]]:
    if name := explained_by_version(outcome.message):
        yield "other_version", f"it needs {name}, which another version has"
    if what := refused(outcome.kind, f"{outcome.error_type}: {outcome.message}"):
        yield "sandbox", f"the sandbox refused it {_REFUSALS[what]}"
    if outcome.error_type == "FileNotFoundError":
        yield "missing_file", "it needs a file or folder that was not handed in, or is too large"
    if outcome.error_type in ("UnicodeDecodeError", "UnicodeEncodeError"):
        yield "other_version", "it may rely on another system's default encoding, such as CP949"
    if at := outcome.overflow:
        yield "other_version", f"a small integer wraps round at {at.file}:{at.line}, as in numpy 1 it may not"


def causes_of(
    verdict: Verdict, found: Study, facts: SourceFacts, files: Mapping[str, bytes], minor: int
) -> Iterator[tuple[str, str]]:
    """Each possible cause of a task's failure under Python 3.`minor`, as a flag's code and a sentence."""
    trials = (*verdict.answers, found.smallest_failure, found.other_failure)
    outcomes = [trial.outcome for trial in trials if trial and not trial.is_right]
    if verdict.failure:
        outcomes.append(verdict.failure)
    outcomes += map(_as_outcome, facts.failed_statements)
    for outcome in outcomes:
        yield from _causes_in(outcome)
    unreadable = {each.frames[-1].file for each in outcomes if each.kind == "syntax" and each.frames}
    unreadable |= {note.file for note in facts.failed_statements if note.kind == "syntax"}
    for file in sorted(unreadable):
        if first := next(newer_syntax(decode_source(files.get(file, b"")), minor), None):
            yield "other_version", f"{file}:{first[0]} needs Python 3.{first[1]}"
    for use in facts.library_uses:
        if (needed := python_for_name(use.name)) > minor:
            yield "other_version", f"{use.file}:{use.line} needs Python 3.{needed}"
