"""Lets the self-tests examine a function that lives in a notebook, and so cannot go to a worker."""

import io
import linecache
import sys
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout
from dataclasses import replace
from pathlib import Path
from types import FrameType
from typing import Any

from ..errors import ROOT, is_student_file
from ..running.endless import is_small
from ..running.plain import unpack
from ..running.protocol import Ban, Outcome, Place
from ..running.session import Session, SourceFacts
from ..variables import variable_lines
from .in_process import call_here
from .watchdog import TookTooLong, time_limit

# As much as a worker keeps.
_KEPT_CHARACTERS = 1200


def _is_own_file(filename: str) -> bool:
    """A kernel keeps a cell's lines for tracebacks, as those of a file without a time of change."""
    is_cell = linecache.cache.get(filename, ())[1:2] == (None,)
    return (is_cell and not filename.startswith(("the check's call", "<frozen"))) or is_student_file(filename)


class _LastPrints(io.StringIO):
    """Keeps only the end of what is printed, so that an endless loop cannot fill the memory."""

    kept = ""

    def write(self, text: str) -> int:
        self.kept = (self.kept + text)[-_KEPT_CHARACTERS:]
        return len(text)


@contextmanager
def _unattended(prints: _LastPrints) -> Iterator[None]:
    """A check makes dozens of calls, so it holds back their prints and warnings, and skips breakpoints."""
    hook, sys.breakpointhook = sys.breakpointhook, lambda *args, **kwargs: None
    try:
        with redirect_stdout(prints), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    finally:
        sys.breakpointhook = hook


class CellSession(Session):
    """A session whose calls go to `function`, in this process. It reads no source, so it sees no bans."""

    def __init__(self, function: Callable[..., Any], cpu_seconds: float, cell_name: str) -> None:
        super().__init__(self._no_worker, {}, cpu_seconds)
        self._function, self._cell_name, self._allowance = function, cell_name, cpu_seconds
        # The text of each line that an outcome has cited.
        self.cited_lines: dict[tuple[str, int], str] = {}

    @staticmethod
    def _no_worker() -> Any:
        raise RuntimeError("a cell's function runs in this process")

    def survey(self, stages: Mapping[str, Iterable[str]], *_: Any, **__: Any) -> None:
        self.facts = {task_id: SourceFacts() for task_id in stages}

    def begin(
        self,
        task_id: str,
        stand_ins: tuple[str, ...],
        bans: tuple[Ban, ...],
        cpu_seconds: float,
        mend: tuple = (),
    ) -> None:
        self._allowance = cpu_seconds

    def calls(self, requests: Sequence[bytes], *_: Any, **__: Any) -> Iterator[Outcome]:
        for request in requests:
            prints = _LastPrints()
            with _unattended(prints):
                outcome = self._outcome(request)
            yield replace(outcome, printed=prints.kept)
            if outcome.kind != "value":
                return

    def _outcome(self, request: bytes) -> Outcome:
        limit = time_limit(self._allowance, _is_own_file, is_impatient=is_small(request))
        try:
            return call_here(lambda: self._function, unpack(request), limit)
        except TookTooLong as stop:
            return Outcome("timeout", frames=self._places(stop.calls), variables=tuple(stop.variables))
        except (Exception, SystemExit) as error:
            calls = [
                call
                for call in traceback.walk_tb(error.__traceback__)
                if _is_own_file(call[0].f_code.co_filename)
            ]
            return Outcome(
                "unwritten" if isinstance(error, NotImplementedError) else "error",
                error_type=type(error).__name__,
                message=str(error)[:400],
                frames=self._places(calls),
                variables=tuple(variable_lines(calls[-1][0])) if calls else (),
            )

    def _places(self, calls: Sequence[tuple[FrameType, int]]) -> tuple[Place, ...]:
        places = []
        for frame, line in calls[-6:]:
            filename = frame.f_code.co_filename
            file = (
                Path(filename).resolve().relative_to(ROOT).as_posix()
                if is_student_file(filename)
                else self._cell_name
            )
            self.cited_lines[file, line] = linecache.getline(filename, line)
            places.append(Place(file, line, frame.f_code.co_name))
        return tuple(places)
