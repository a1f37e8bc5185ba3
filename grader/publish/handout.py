"""The zip for students, built from the course file."""

import io
import json
import zipfile
from dataclasses import asdict
from typing import Any

import numpy as np

from ..course.course import Course
from ..kit.catalogue import LANGUAGES
from ..kit.course import HandoutCourse
from .contents import given_files, student_files
from .docstrings import TEXT
from .page import assignment_page, page_name


def handout_files(course: Course) -> dict[str, str]:
    """Every file of the handout, by its name in the zip."""
    return {
        **student_files(course.code),
        **given_files(course.code.tracks),
        "jpeg/support/course.json": json.dumps(_for_students(course), ensure_ascii=False, indent=1) + "\n",
        "requirements.txt": (TEXT / "requirements.txt").read_text(encoding="utf-8"),
        **{page_name(language): assignment_page(course, language) for language in LANGUAGES},
    }


def _for_students(course: Course) -> dict[str, Any]:
    """Field by field, so that the seed and whatever a course gains later stay out."""
    code = course.code
    known = HandoutCourse(
        language=code.language,
        tracks=list(code.tracks),
        cpu_seconds=code.limits.cpu_seconds,
        bans={task.id: [asdict(ban) for ban in code.bans_of(task)] for task in code.tasks},
        hand_in=asdict(course.hand_in) if course.hand_in else {},
        show_lines=code.show_lines,
        python=code.python,
        numpy=int(np.__version__.partition(".")[0]),
    )
    return asdict(known)


def handout_zip(course: Course) -> bytes:
    """The same bytes for the same course and libraries, whenever it is built."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in sorted(handout_files(course).items()):
            entry = zipfile.ZipInfo(name)  # Dated 1980.
            entry.create_system, entry.external_attr = 3, 0o100644 << 16  # A plain Unix file.
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
