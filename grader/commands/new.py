"""`jpeg-grader new`."""

import argparse
import re
from pathlib import Path
from string import Template

from ..course.errors import InputError
from ..kit.console import as_text
from .typed import typed_path

_MODEL = Path(__file__).with_name("new_track")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="NAME", help="the folder to write, such as week4")


def run(arguments: argparse.Namespace) -> int:
    folder: Path = arguments.folder
    if folder.exists() and (folder.is_file() or any(folder.iterdir())):
        raise InputError(f"{folder} exists, and is left as it is. Choose another name.")
    name = re.sub(r"\W+", "_", folder.resolve().name).strip("_")
    name = name if name not in ("", "pack", "run", "explore", "help") else f"{name}_track"
    for model in _MODEL.rglob("*.txt"):
        path = folder / model.relative_to(_MODEL).with_suffix("")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(Template(model.read_text(encoding="utf-8")).substitute(name=name), encoding="utf-8")
    shown = typed_path(folder if folder.is_absolute() else f"./{folder}")
    print(as_text(f"Wrote {folder}: the solution is in reference/, and the checks are in track.py. Next:"))
    print(as_text(f"  jpeg-grader verify {shown}\n  jpeg-grader init course.toml --tracks {shown}"))
    return 0
