"""The zip for students, built from the course file."""

import io
import json
import zipfile
from dataclasses import asdict
from typing import Any

import numpy as np

from ..course.catalog import TRACK_NAMES
from ..course.course import Course
from ..course.sources import data_files
from ..kit.catalogue import LANGUAGES
from ..kit.course import HandoutCourse
from .contents import given_files, student_files
from .docstrings import TEXT
from .examples import own_track_files
from .page import assignment_page, page_name, plain_name

# The generation that this grader has.
_NUMPY = int(np.__version__.partition(".")[0])


def handout_files(course: Course) -> dict[str, str]:
    """Every text file of the handout, by its name in the zip."""
    code = course.code
    own = [own_track_files(track, code) for track in code.tracks if track not in TRACK_NAMES]
    requirements = (TEXT / "requirements.txt").read_text(encoding="utf-8")
    return {
        **student_files(course.code),
        **given_files(course.code.tracks),
        **{f"jpeg/support/{name}": text for files in own for name, text in files.items()},
        "jpeg/support/course.json": json.dumps(_for_students(course), ensure_ascii=False, indent=1) + "\n",
        "requirements.txt": requirements.format(numpy=">=2,<3" if _NUMPY == 2 else f"=={_NUMPY}.*"),
        **{page_name(language): assignment_page(course, language) for language in LANGUAGES},
    }


def _for_students(course: Course) -> dict[str, Any]:
    """Field by field, so that the seed and whatever a course gains later stay out."""
    code = course.code
    known = HandoutCourse(
        language=code.language,
        tracks=code.track_names,
        cpu_seconds=code.limits.cpu_seconds,
        bans={task.id: [asdict(ban) for ban in code.bans_of(task)] for task in code.tasks},
        hand_in=asdict(course.hand_in) if course.hand_in else {},
        show_lines=code.show_lines,
        python=code.python,
        numpy=_NUMPY,
        numpy_names=[name for name in dir(np) if not name.startswith("_")],
        plain_name=plain_name(course),
        messages=code.catalogue().own,
    )
    return asdict(known)


def handout_zip(course: Course) -> bytes:
    """The same bytes for the same course and libraries, whenever it is built."""
    buffer = io.BytesIO()
    files = {name: text.encode() for name, text in handout_files(course).items()}
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in sorted((data_files(course.code.tracks) | files).items()):
            entry = zipfile.ZipInfo(name)  # Dated 1980.
            entry.create_system, entry.external_attr = 3, 0o100644 << 16  # A plain Unix file.
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
