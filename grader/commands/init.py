"""`jpeg-grader init`: writes a commented course file."""

import argparse
from pathlib import Path

from ..course.catalog import TRACK_NAMES, find_track
from ..course.course_template import commented_course_file
from ..course.errors import InputError
from ..course.settings import RECOMMENDED_CREDIT, CodeSettings
from ..kit.catalogue import LANGUAGES
from ..kit.console import as_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declares the command's options."""
    add = parser.add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="the file to write (default: course.toml)")
    add("--out", type=Path, metavar="FILE", help="the same as FILE")
    add(
        "--tracks",
        nargs="+",
        default=CodeSettings.tracks,
        help=f"{', '.join(TRACK_NAMES)} or a track's folder",
    )
    add("--language", choices=LANGUAGES, default=CodeSettings.language, help="of all that students read")


def run(arguments: argparse.Namespace) -> int:
    """Writes the file. It never overwrites one."""
    path = arguments.out or arguments.file or Path("course.toml")
    try:
        tracks = tuple(map(find_track, arguments.tracks))
    except InputError as error:
        raise InputError(f"--tracks {error}") from None
    text = commented_course_file(
        CodeSettings(tracks, arguments.language, credit=RECOMMENDED_CREDIT), path.parent
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.exists():
        raise InputError(f"{path} exists, and is left as it is. Name another file.")
    with path.open("x", encoding="utf-8") as file:
        file.write(text)
    print(as_text(f"Wrote {path}. Edit it, then give it to grade, handout and gradescope with --config."))
    return 0
