"""The result of reading and running one submission. It depends on no decision, so it can be cached."""

from dataclasses import dataclass

from ..examine.results import CodeResult
from ..intake.flags import Flag
from ..kit.hand_in import ReportFacts
from .mark import Deduction


@dataclass(frozen=True)
class Examined:
    """What a submission's files gave, before any deadline, hand-in rule or decision is applied."""

    status: str  # As Mark.status.
    cause: str = ""
    code: CodeResult | None = None
    archive_name: str | None = None
    in_their_folders: bool = True
    report: ReportFacts | None = None
    flags: tuple[Flag, ...] = ()
    # The name of the report's copy in the student's output folder.
    report_file: str | None = None
    # Names the code in the cache.
    files_digest: str = ""
    protections_off: tuple[str, ...] = ()
    # Of a fault of the grader.
    traceback: str = ""
    # Names the report in the cache.
    report_digest: str = ""
    # From a folder of release 1.0, which holds deductions but not the rules that gave them.
    recorded_deductions: tuple[Deduction, ...] | None = None


MISSING = Examined("missing", "on the roster, but nothing was handed in")


def grader_fault(cause: str, traceback: str = "") -> Examined:
    """The result for a submission on which the grader itself failed. The student gets no mark from it."""
    return Examined("grader_error", cause, traceback=traceback)
