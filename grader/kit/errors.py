"""Turns whatever stops a command into a clear message, without a traceback through the given code."""

import re
import sys
import traceback
from collections.abc import Callable, Iterable
from pathlib import Path

from .catalogue import Catalogue
from .console import as_text, coloured, prepare_console

SUPPORT = Path(__file__).resolve().parent
_ABOVE = Path(sys.modules[__name__.rsplit(".", 2)[0]].__path__[0]).resolve().parent
# The folder that holds the student's files. In the grader, the reference takes the student's part.
ROOT = _ABOVE / "reference" if __package__ == "grader.kit" else _ABOVE
_TASK_IDS = re.compile(r"[a-z_][\w.]*( [a-z_][\w.]*)*")
_FRAMES_SHOWN = 6


class UserError(Exception):
    """Something that the user can mend, as a message key and its values. `str()` gives it in English."""

    def __init__(self, key: str, /, **values: object) -> None:
        super().__init__(key)
        self.key, self.values = key, values

    def message(self, say: Catalogue) -> str:
        return say(self.key, **self.values)

    def __str__(self) -> str:
        return self.message(Catalogue("en"))


def refuse_to_overwrite(source: Path | None, *outputs: Path) -> None:
    if source is not None and any(output.exists() and output.samefile(source) for output in outputs):
        raise UserError("experiment.overwrite", path=source)


def run_command(command: Callable[[Catalogue], int]) -> int:
    """Runs `command(say)` and returns its exit status; if it fails, prints why and returns 1.

    Import the student's modules inside `command`, so that a syntax error in them is explained too.
    """
    say = prepare_console()
    try:
        return command(say)
    except KeyboardInterrupt as error:
        # Where it was stopped is how a student finds an endless loop.
        print("\n".join(["", say("error.interrupted"), *_lines_of(error)]), file=sys.stderr)
        return 130
    except (Exception, SystemExit) as error:
        if isinstance(error, SystemExit) and not _lines_of(error):
            raise  # From argparse, which has said why.
        sys.stdout.flush()
        print(coloured(explain(error, say), "red"), file=sys.stderr)
        return 1


def explain(error: BaseException, say: Catalogue) -> str:
    """An unwritten stub, bad input, or an error in the student's code, in words."""
    if isinstance(error, UserError):
        return as_text(error.message(say))
    lines = _lines_of(error)
    if isinstance(error, NotImplementedError) and _TASK_IDS.fullmatch(str(error)):
        tasks = str(error).split()
        return "\n".join([say("error.unwritten", tasks=", ".join(tasks), first=tasks[0]), *lines[-2:-1]])
    if isinstance(error, OSError) and error.filename and not lines:
        return as_text(say("error.file", path=error.filename, cause=error.strerror))
    cause = as_text(f"{type(error).__name__}: {error.msg if isinstance(error, SyntaxError) else error}")[:500]
    if lines:
        return "\n".join([say("error.in_your_code"), *lines, cause, say("error.try_selftests")])
    return "\n".join([say("error.in_given_code"), cause, say("error.try_selftests")])


def is_student_file(filename: str) -> bool:
    path = Path(filename).resolve()
    return (
        path.is_relative_to(ROOT)
        and path.is_file()
        and not path.is_relative_to(SUPPORT)
        and path.name not in ("__main__.py", "__init__.py")
        and "site-packages" not in path.relative_to(ROOT).parts
    )


def student_lines(frames: Iterable[traceback.FrameSummary]) -> list[str]:
    """Two lines for each of the student's frames: where, and the source."""
    lines = []
    for frame in [frame for frame in frames if is_student_file(frame.filename)][-_FRAMES_SHOWN:]:
        file = Path(frame.filename).resolve().relative_to(ROOT).as_posix()
        lines += [f"  {file}:{frame.lineno}  {frame.name}".rstrip(), f"    {frame.line or ''}"]
    return [as_text(line) for line in lines]


def _lines_of(error: BaseException) -> list[str]:
    frames = list(traceback.extract_tb(error.__traceback__))
    if isinstance(error, SyntaxError) and error.filename:
        frames.append(traceback.FrameSummary(error.filename, error.lineno, "", line=error.text))
    return student_lines(frames)
