"""The `jpeg-grader` command."""

import argparse
import gc
import io
import os
import sys
from importlib import import_module

from .course.errors import InputError
from .kit.console import as_text, quiet_if_nobody_reads
from .sandbox.starting import start_early
from .version import VERSION

# Modules of grader.commands. Only the one that runs is imported, to start quickly.
COMMANDS = {
    "grade": "grade submissions",
    "review": "open the review desk of a graded class",
    "merge": "take another TA's decisions into a graded class",
    "return": "build the one upload that gives each student their feedback",
    "demo": "generate a small class, grade it, and run the reference on a photograph",
    "init": "write a commented course file",
    "gradebook": "fill one column of the LMS's exported gradebook",
    "handout": "build the zip for students",
    "gradescope": "build the Gradescope bundle",
    "new": "write a small track of your own to start from",
    "verify": "show whether a track's checks can be trusted",
}


def main(argv: list[str] | None = None) -> int:
    """Runs one command, and returns its exit status. `argv` defaults to the command line's arguments."""
    if argv is None:
        _restart_if_names_are_ascii()
        argv = sys.argv[1:]
        # Starting a thread for each core costs more than the small arrays here gain.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        if argv[:1] == ["grade"]:
            start_early()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    parser = argparse.ArgumentParser(prog="jpeg-grader", description="Grade and publish the JPEG assignment.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {VERSION}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if argv[:1] == [name]:
            gc.disable()  # Imports make no garbage, and searching for it takes a fifth of their time.
            command = import_module(f"grader.commands.{name}")
            gc.freeze()
            gc.enable()
            command.add_arguments(subparser)
            subparser.set_defaults(run=command.run)
    arguments = parser.parse_args(argv)
    try:
        with quiet_if_nobody_reads():
            return arguments.run(arguments)
        return 0
    except (InputError, OSError) as error:
        print(f"jpeg-grader: {as_text(str(error))}", file=sys.stderr)
        return 2
    except UnicodeEncodeError as error:
        if (encoding := sys.getfilesystemencoding()) == "utf-8":
            raise
        print(
            f"jpeg-grader: this locale's encoding, {encoding}, cannot write {error.object[:200]!a}. "
            "Set PYTHONUTF8=1 or use a UTF-8 locale, and run the same command.",
            file=sys.stderr,
        )
        return 2
    except KeyboardInterrupt:
        print("\njpeg-grader: stopped. The same command goes on from here.", file=sys.stderr)
        return 130


def _restart_if_names_are_ascii() -> None:
    """In the C locale Python cannot name a Hangul file, and only a new interpreter can change that."""
    if sys.getfilesystemencoding() == "ascii" and os.environ.get("PYTHONUTF8") != "1":
        os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], {**os.environ, "PYTHONUTF8": "1"})
