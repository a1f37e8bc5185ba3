"""feedback.html: the page that one student gets."""

from pathlib import Path

from ..batch.atomic import write_atomically
from ..kit.catalogue import Catalogue
from ..marking.mark import Mark
from ..marking.marker import why_ungraded
from .review_html import page_template, rendered

FEEDBACK_FILE = "feedback.html"


def feedback_page(title: str, mark: Mark, language: str) -> bytes:
    """The page as UTF-8. It leaves out flags, notes, cause and label, which may name another student."""
    say = Catalogue(language)
    problem = "" if mark.status == "graded" else why_ungraded(mark.status, say)
    values = {"title": title, "language": language, "say": say, "mark": mark, "problem": problem}
    return rendered(page_template("feedback.html", ("page.css",), ()), values).encode()


def write_feedback(folder: Path, title: str, mark: Mark, language: str) -> None:
    """Save the page in the student's folder."""
    write_atomically(folder / FEEDBACK_FILE, feedback_page(title, mark, language))
