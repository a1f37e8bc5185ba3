"""`jpeg-grader new`: writes a small working track to start from."""

import argparse
import re
from pathlib import Path
from string import Template

from ..course.catalog import TRACK_NAMES
from ..course.errors import InputError
from ..kit.console import as_text
from .typed import typed_path

_MODEL = Path(__file__).with_name("new_track")
# `python -m jpeg NAME` would take these for a command, or for a built-in track.
_TAKEN_NAMES = ("", "pack", "run", "explore", "help", "show", "debug", *TRACK_NAMES)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's options."""
    parser.add_argument("folder", type=Path, metavar="NAME", help="the folder to write, such as week4")


def run(arguments: argparse.Namespace) -> int:
    """Write the track, unless the folder holds something already."""
    folder: Path = arguments.folder
    if folder.exists() and (folder.is_file() or any(folder.iterdir())):
        raise InputError(f"{folder} exists, and is left as it is. Choose another name.")
    name = re.sub(r"\W+", "_", folder.resolve().name).strip("_")
    name = f"{name}_track" if name in _TAKEN_NAMES else name
    for model in _MODEL.rglob("*.txt"):
        path = folder / model.relative_to(_MODEL).with_suffix("")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(Template(model.read_text(encoding="utf-8")).substitute(name=name), encoding="utf-8")
    shown = typed_path(folder if folder.is_absolute() else f"./{folder}")
    print(as_text(f"Wrote {folder}: the solution is in reference/, and the checks are in track.py. Next:"))
    print(as_text(f"  jpeg-grader verify {shown}\n  jpeg-grader init course.toml --tracks {shown}"))
    return 0
