"""The zip for students, built from the course file."""

import io
import json
import zipfile
from dataclasses import asdict
from typing import Any

import numpy as np

from ..course.catalog import TRACK_NAMES
from ..course.course import Course
from ..course.errors import InputError
from ..course.sources import data_files, own_files
from ..kit.catalogue import LANGUAGES
from ..kit.course import HandoutCourse
from ..kit.data_files import checksum
from .contents import given_files, student_files
from .examples import own_track_files
from .leaks import leaks_in
from .libraries import NUMPY_GENERATION, handout_requirements
from .page import assignment_page, page_name, plain_name


def handout_files(course: Course) -> dict[str, str]:
    """Return the handout's code and pages by their name in the zip. Given data files are not among them."""
    code = course.code
    own = [own_track_files(track, code) for track in code.tracks if track not in TRACK_NAMES]
    return {
        **student_files(course.code),
        **given_files(course.code.tracks),
        **{f"jpeg/support/{name}": text for files in own for name, text in files.items()},
        "jpeg/support/course.json": json.dumps(_for_students(course), ensure_ascii=False, indent=1) + "\n",
        # Without it, pytest refuses to start in a folder whose path has brackets.
        "pytest.ini": "[pytest]\ntestpaths = .\n",
        "requirements.txt": handout_requirements(code.tracks),
        **{page_name(language): assignment_page(course, language) for language in LANGUAGES},
    }


def _for_students(course: Course) -> dict[str, Any]:
    """Copy the course field by field, so that the seed and any setting added later stay out."""
    code = course.code
    known = HandoutCourse(
        language=code.language,
        tracks=code.track_names,
        cpu_seconds=code.limits.cpu_seconds,
        bans={task.id: [asdict(ban) for ban in code.bans_of(task)] for task in code.tasks},
        hand_in=asdict(course.hand_in) if course.hand_in else {},
        show_lines=code.show_lines,
        python=code.python,
        numpy=NUMPY_GENERATION,
        numpy_names=[name for name in dir(np) if not name.startswith("_")],
        plain_name=plain_name(course),
        messages=code.catalogue().own,
        code_files=[
            name for name, file in own_files(code.tracks).items() if file.is_code and file.is_for_students
        ],
        given_data={name: checksum(data) for name, data in data_files(code.tracks).items()},
    )
    return asdict(known)


def handout_contents(course: Course) -> dict[str, bytes]:
    """Return all that students get, by its name in the zip."""
    texts = handout_files(course)
    return data_files(course.code.tracks) | {name: text.encode() for name, text in texts.items()}


def handout_zip(course: Course) -> bytes:
    """Build the zip, with the same bytes each time. Raises InputError if it would reveal a solution."""
    files = handout_contents(course)
    if leaks := leaks_in(files, course.code.tracks):
        advice = "Remove that text, or move its file out of reference/."
        raise InputError(
            "\n  ".join(["No handout was written, since it would reveal a solution:", *leaks, advice])
        )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in sorted(files.items()):
            entry = zipfile.ZipInfo(name)  # Dated 1980.
            entry.create_system, entry.external_attr = 3, 0o100644 << 16  # A plain Unix file.
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
