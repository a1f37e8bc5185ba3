"""Turns an exception of the student's code into an Outcome, with their own frames only."""

import traceback
from collections.abc import Iterable
from types import FrameType

from ..variables import variable_lines
from .layout import ModuleLayout
from .plain import TooLarge
from .protocol import Outcome, Place

# Enough to lead from a task through its helpers, and short enough to read.
_MOST_FRAMES = 6


class Broken(BaseException):
    """Stands where code did not compile. A student's `except Exception` must not hide it."""

    def __init__(self, line: int, message: str) -> None:
        self.line, self.message = line, message


class Missing(BaseException):
    """The submission has no such function."""


class NotClassmethod(BaseException):
    """The method takes `cls` or `self`, but has no decorator that would pass it."""


class AsksForInput(EOFError):
    """The code called `input()`, and nobody is there to type."""

    pass


_KINDS: dict[type[BaseException], str] = {
    NotImplementedError: "unwritten",
    Missing: "missing",
    NotClassmethod: "not_classmethod",
    SystemExit: "exit",
    AsksForInput: "input",
    MemoryError: "memory",
    TooLarge: "too_large",
}


def own_frames(frames: Iterable[tuple[FrameType, int]], layout: ModuleLayout) -> tuple[Place, ...]:
    """Outermost first, without the repeats of a recursion."""
    places = [
        Place(file, line or frame.f_code.co_firstlineno, frame.f_code.co_name)
        for frame, line in frames
        if (file := layout.relative(frame.f_code.co_filename))
    ]
    return tuple(reversed(dict.fromkeys(reversed(places))))[-_MOST_FRAMES:]


def stack_of(frame: FrameType, layout: ModuleLayout) -> tuple[Place, ...]:
    """The student's lines that led to this frame, outermost first."""
    return own_frames(reversed(list(traceback.walk_stack(frame))), layout)


def own_variables(frames: Iterable[tuple[FrameType, int]], layout: ModuleLayout) -> tuple[str, ...]:
    """The variables of the first of these frames that runs the student's code, as text."""
    for frame, _ in frames:
        if layout.relative(frame.f_code.co_filename):
            return tuple(variable_lines(frame))
    return ()


def describe(error: BaseException, layout: ModuleLayout) -> Outcome:
    """The Outcome of a call that raised this error."""
    frames = own_frames(traceback.walk_tb(error.__traceback__), layout)
    if isinstance(error, Broken):
        at_fault = (*frames[:-1], *(Place(last.file, error.line, last.name) for last in frames[-1:]))
        kind = "unwritten" if error.message == "???" else "syntax"
        return Outcome(kind, error_type="SyntaxError", message=error.message, frames=at_fault)
    kind = next((kind for error_type, kind in _KINDS.items() if isinstance(error, error_type)), "error")
    try:
        message = str(error)[:400]
    except Exception:
        message = ""
    return Outcome(kind, error_type=type(error).__name__, message=message, frames=frames)
