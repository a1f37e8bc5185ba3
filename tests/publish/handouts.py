"""Builds each handout once for all the tests."""

import io
import subprocess
import sys
import zipfile
from functools import cache

from grader.course.catalog import TRACK_NAMES
from grader.course.course import Course
from grader.course.settings import CodeSettings
from grader.publish.handout import handout_zip

EACH_ALONE = [(name,) for name in TRACK_NAMES]


@cache
def zip_of(tracks, language="en"):
    return handout_zip(Course(code=CodeSettings(tracks, language)))


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def files_of(tracks, language="en"):
    return unzipped(zip_of(tracks, language))


def write_files(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def python_in(folder, *arguments):
    command = [sys.executable, "-X", "utf8", *map(str, arguments)]
    return subprocess.run(
        command, cwd=folder, capture_output=True, encoding="utf-8", stdin=subprocess.DEVNULL
    )
