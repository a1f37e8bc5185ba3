"""Fills the gradebook that a TA uploads on the desk's last page."""

import base64
import tempfile
from collections.abc import Mapping
from pathlib import Path

from werkzeug.datastructures import FileStorage

from ..course.errors import InputError
from ..output.gradebook import fill_gradebook
from ..output.gradebook_files import is_workbook
from ..output.grades_csv import GRADES_FILE, grades_csv
from .entries import Mistyped, typed_fields
from .pages import words_of
from .state import Desk


def filled_gradebook(desk: Desk, upload: FileStorage, form: Mapping[str, str]) -> dict[str, str]:
    """The filled file's name, its bytes in base64, and what the TA should be told."""
    out_of = form.get("out_of", "")
    maximum = typed_fields({"out_of": out_of}).get("out_of")
    if maximum is not None and maximum <= 0:
        raise Mistyped("trouble.not_positive", out_of)
    name = Path(upload.filename or "gradebook")
    with tempfile.TemporaryDirectory() as folder:
        export, grades = Path(folder, "export"), Path(folder, GRADES_FILE)
        upload.save(export)
        grades.write_bytes(grades_csv(desk.marked.marks, list(desk.finished.course.points)))
        wanted = ".csv" if "as_csv" in form else ""
        try:
            filled = fill_gradebook(export, grades, form["column"], maximum, suffix=wanted)
        except InputError as error:
            # The TA knows the files by their own names, not by those of our temporary copies.
            message = str(error).replace(str(export), name.name).replace(str(grades), GRADES_FILE)
            raise InputError(message) from None
    say = words_of(desk)
    lines = [say("desk.filled", some=filled.filled, all=filled.students)]
    for heading, entries in filled.notes.items():
        lines.append(f"{say.translated(heading)}:")
        lines += [f"  {say.translated(entry)}" for entry in entries]
    if is_workbook(filled.data):
        suffix = ".xlsx"
    else:
        suffix = ".csv" if name.suffix.lower() in (".xlsx", ".xls") else name.suffix
    return {
        "name": f"{name.stem}-filled{suffix}",
        "data": base64.b64encode(filled.data).decode(),
        "said": "\n".join(lines),
    }
