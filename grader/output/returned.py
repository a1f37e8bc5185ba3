"""Remembers what feedback each student was sent, so that a second return can reach only those affected."""

from collections.abc import Callable
from dataclasses import replace

from ..batch.class_marks import ClassMarks
from ..batch.finished import Finished
from ..batch.lock import RECORD_FOLDER
from ..kit.catalogue import Catalogue
from ..marking.mark import Mark
from ..marking.work import fact
from .results_json import summary_of
from .returning import Returned, feedback_upload
from .standings import Move, Standing, load_standings, save_standings, standings_of

RETURNED_FILE = f"{RECORD_FOLDER}/returned.json"


def moves_since_return(finished: Finished, marked: ClassMarks) -> list[Move] | None:
    """Each student whose feedback differs from what they were sent. None if nothing was returned yet.

    `before` is None for a student who has not been sent anything.
    """
    returned = load_standings(finished.out / RETURNED_FILE)
    if returned is None:
        return None
    now, moves = _with_feedback(finished, marked), []
    reached = set(feedback_upload(marked.marks, finished.course, with_files=False, shared=marked.shared).sent)
    for mark in marked.marks:
        key = mark.submission.key
        before = returned.get(key)
        if before and not before.is_in_upload and key in reached:
            before = None  # They were left out last time, and now the upload can reach them.
        if before is None or before.feedback != now[key].feedback:
            moves.append(Move(key, mark.submission.name, before, now[key], is_since_return=True))
    return moves


def changed_since_return(finished: Finished, marked: ClassMarks) -> list[str] | None:
    """The keys of the students whom `return --changed` is for. None if nothing was returned yet."""
    moves = moves_since_return(finished, marked)
    return None if moves is None else [move.key for move in moves]


def send_feedback(
    finished: Finished,
    marked: ClassMarks,
    only_changed: bool = False,
    deliver: Callable[[Returned], object] | None = None,
) -> Returned:
    """Builds the upload, and remembers it as returned. The caller holds the folder.

    With `only_changed` and no earlier return, it is for everyone.
    `deliver` is called in between, so that an upload which cannot be written is not remembered.
    """
    path = finished.out / RETURNED_FILE
    only = changed_since_return(finished, marked) if only_changed else None
    returned = load_standings(path) or {}
    upload = feedback_upload(marked.marks, finished.course, only=only, shared=marked.shared)
    if deliver:
        deliver(upload)
    # Those whom it cannot reach are remembered too, so that the TA is asked only once to write to them.
    for key, standing in _with_feedback(finished, marked).items():
        if only is None or key in only or key in upload.sent:
            returned[key] = replace(standing, is_in_upload=key in upload.sent)
    save_standings(path, returned)
    return upload


def _with_feedback(finished: Finished, marked: ClassMarks) -> dict[str, Standing]:
    say, standings = Catalogue(finished.course.code.language), standings_of(marked)
    return {
        mark.submission.key: replace(standings[mark.submission.key], feedback=_feedback_digest(mark, say))
        for mark in marked.marks
    }


def _feedback_digest(mark: Mark, say: Catalogue) -> str:
    """Of the words and the numbers that the student reads, and not of the page's looks."""
    tasks = [task.feedback for task in mark.code.tasks] if mark.code else []
    return fact(summary_of(mark, say), tasks)
