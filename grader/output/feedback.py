"""The page that one student gets."""

from pathlib import Path

from ..kit.catalogue import Catalogue
from ..marking.mark import Mark
from ..marking.marker import why_ungraded
from .review_html import write_page

FEEDBACK_FILE = "feedback.html"


def write_feedback(folder: Path, title: str, mark: Mark, language: str) -> None:
    """Flags, notes, the cause and the label are left out: they are the TA's, and may name someone else."""
    say = Catalogue(language)
    write_page(
        folder / FEEDBACK_FILE,
        "feedback.html",
        ("page.css",),
        title=title,
        language=language,
        say=say,
        mark=mark,
        problem="" if mark.status == "graded" else why_ungraded(mark.status, say),
    )
