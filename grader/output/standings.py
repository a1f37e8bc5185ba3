"""Remembers each student's total with what it came from, and explains how it has moved since."""

import csv
import io
import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from ..batch.atomic import write_atomically
from ..batch.class_marks import ClassMarks
from ..batch.finished import Finished
from ..batch.lock import RECORD_FOLDER
from ..batch.records import restored, to_json
from ..course.errors import InputError
from ..course.overrides import Override
from ..course.points import clean, shown
from ..course.toml_table import read_typed_text
from ..kit.catalogue import Catalogue
from ..marking.mark import Mark
from ..marking.marker import rule_title
from ..marking.work import Work, fact
from .grades_csv import GRADES_FILE

# The totals as the outputs last showed them.
TOTALS_FILE = f"{RECORD_FOLDER}/totals.json"
STANDINGS_VERSION = 1
# A line on the terminal has room for about this many changed scores.
_NAMED_SCORES = 4


@dataclass(frozen=True)
class Standing:
    """One student's total at one moment, with enough beside it to explain a later change."""

    total: float | None
    max_score: float
    status: str
    # These three tell one hand-in from another.
    files_digest: str = ""
    report_digest: str = ""
    minute: str = ""
    # Of each task and each marked part, with the decisions applied.
    scores: Mapping[str, float] = field(default_factory=dict)
    # False if it was read from the grades.csv of an earlier release, which lacks the fields below.
    is_detailed: bool = False
    automatic_score: float = 0
    deductions: Mapping[str, float] = field(default_factory=dict)
    by_comments: float = 0
    # Digests of the decisions that apply, and of those that are outdated.
    decisions: tuple[str, ...] = ()
    outdated: tuple[str, ...] = ()
    # Only for a standing that was returned: a digest of the feedback, and whether the zip carried it.
    feedback: str = ""
    is_in_upload: bool = False


@dataclass(frozen=True)
class Move:
    """How one student's result has changed. `before` or `after` is None if they were not in the class."""

    key: str
    name: str
    before: Standing | None
    after: Standing | None
    # True if `before` is what the student was sent.
    is_since_return: bool = False

    def why(self, say: Catalogue, title_of: Callable[[str], str] = str) -> str:
        """The causes and then their effects, in one line. `title_of` names a task or a part."""
        if self.before is None and self.is_since_return:
            return say("moved.unsent")
        if self.before is None or self.after is None:
            return say("moved.joined" if self.after else "moved.left")
        reasons = [*_causes(self.before, self.after, say), *_effects(self.before, self.after, say, title_of)]
        return "; ".join(reasons) or say("moved.feedback" if self.is_since_return else "moved.unknown")


def standings_of(marked: ClassMarks) -> dict[str, Standing]:
    """Every student's present standing, by key."""
    return {
        mark.submission.key: _standing(mark, marked.works[mark.submission.key], marked)
        for mark in marked.marks
    }


def moved_totals(before: Mapping[str, Standing], marked: ClassMarks) -> list[Move]:
    """Those whose total differs from `before`. There are none in a folder's first run."""
    if not before:
        return []
    now, names = standings_of(marked), {mark.submission.key: mark.submission.name for mark in marked.marks}
    moves = [Move(key, names.get(key, ""), before.get(key), now.get(key)) for key in {**now, **before}]
    return [
        move for move in moves if not (move.before and move.after) or move.before.total != move.after.total
    ]


def last_standings(finished: Finished) -> dict[str, Standing]:
    """The standings as the folder's outputs show them. They only explain, so a damaged file is no error."""
    with suppress(InputError):
        if standings := load_standings(finished.out / TOTALS_FILE):
            return standings
    return standings_in_grades_csv(finished)


def standings_in_grades_csv(finished: Finished) -> dict[str, Standing]:
    """What the folder's grades.csv says. It is empty if that file cannot be read."""
    try:
        return _from_grades_csv(finished)
    except (InputError, ValueError, LookupError, TypeError, AttributeError, csv.Error):
        return {}


def load_standings(path: Path) -> dict[str, Standing] | None:
    """What `save_standings` wrote. None if there is no such file."""
    try:
        stored = json.loads(path.read_bytes())
        if (version := stored["version"]) <= STANDINGS_VERSION:
            return restored(dict[str, Standing], stored["students"])
    except FileNotFoundError:
        return None
    except (ValueError, LookupError, TypeError) as error:
        raise InputError(f"{path} is damaged ({error}). Restore it from a backup, or delete it.") from None
    raise InputError(
        f"{path} has version {version}, but this grader reads up to {STANDINGS_VERSION}. Update it."
    )


def save_standings(path: Path, standings: Mapping[str, Standing]) -> None:
    """The caller holds the folder."""
    write_atomically(path, to_json({"version": STANDINGS_VERSION, "students": dict(standings)}))


def _standing(mark: Mark, work: Work, marked: ClassMarks) -> Standing:
    scores = {task.id: task.score for task in mark.code.tasks} if mark.code else {}
    scores |= {part.id: part.score for part in mark.parts if part.score is not None}
    deductions: dict[str, float] = {}
    for each in mark.deductions:
        deductions[each.rule] = clean(deductions.get(each.rule, 0) + each.points)
    return Standing(
        mark.total,
        mark.max_score,
        mark.status,
        work.examined.files_digest,
        work.examined.report_digest,
        work.minute,
        scores,
        is_detailed=True,
        automatic_score=work.examined.code.score if work.examined.code else 0,
        deductions=deductions,
        by_comments=clean(sum(comment.points for comment in mark.comments)),
        decisions=tuple(_digest(each, work) for each in marked.overrides.get(mark.submission.key, ())),
        outdated=tuple(_digest(each.decision, work) for each in mark.outdated),
    )


def _digest(decision: Override, work: Work) -> str:
    """It stays when the points are scaled, or the reason is reworded. It changes with a rubric item."""
    points = [float(decision.written[key]) for key in ("score", "total", "points") if key in decision.written]
    if decision.item:
        # An item's points follow its part's, so it is their share of the part that stays.
        points = [round(decision.points / (work.course.by_hand.get(decision.subject) or 1), 3)]
    return fact(decision.kind, decision.subject, decision.item, points, str(decision.due), decision.missing)


def _from_grades_csv(finished: Finished) -> dict[str, Standing]:
    standings = {}
    by_key = {submission.key: submission for submission in finished.submissions}
    for row in csv.DictReader(io.StringIO(read_typed_text(finished.out / GRADES_FILE))):
        if (key := row["folder"].removeprefix("'")) in by_key:
            examined = finished.examined[key]
            standings[key] = Standing(
                float(row["total"]) if row["total"] else None,
                float(row["max_score"]),
                row["status"],
                examined.files_digest,
                examined.report_digest,
                Work(by_key[key], examined, finished.course).minute,
                {name: float(row[name]) for name in finished.course.points if row.get(name)},
            )
    return standings


def _causes(before: Standing, after: Standing, say: Catalogue) -> Iterator[str]:
    is_same_code = before.files_digest == after.files_digest
    if before.status == "missing" and after.status != "missing":
        yield say("moved.arrived")
    elif before.status != after.status:
        yield say("moved.status", status=after.status)
    else:
        if not is_same_code:
            yield say("moved.code")
        if before.report_digest != after.report_digest:
            yield say("moved.report")
        if before.minute != after.minute:
            yield say("moved.time")
    if before.max_score != after.max_score:
        yield say("moved.points")
    elif before.is_detailed and is_same_code and before.automatic_score != after.automatic_score:
        yield say("moved.regraded")
    if set(after.outdated) - set(before.outdated):
        yield say("moved.outdated")
    if before.is_detailed and set(after.decisions) - set(before.decisions):
        yield say("moved.decided")
    elif set(before.decisions) - {*after.decisions, *after.outdated}:
        yield say("moved.undecided")


def _effects(
    before: Standing, after: Standing, say: Catalogue, title_of: Callable[[str], str]
) -> Iterator[str]:
    scores = _differences(before.scores, after.scores)
    if len(scores) > _NAMED_SCORES:
        sums = {"before": shown(sum(before.scores.values())), "after": shown(sum(after.scores.values()))}
        yield say("moved.scores", count=len(scores), **sums)
    else:
        yield from (say("moved.score", name=title_of(name), **change) for name, change in scores.items())
    if before.is_detailed:
        for rule, change in _differences(before.deductions, after.deductions).items():
            yield say("moved.deduction", name=rule_title(rule, say), **change)
        for change in _differences({"": before.by_comments}, {"": after.by_comments}).values():
            yield say("moved.comments", **change)


def _differences(before: Mapping[str, float], after: Mapping[str, float]) -> dict[str, dict[str, str]]:
    return {
        name: {"before": shown(before.get(name, 0)), "after": shown(after.get(name, 0))}
        for name in {**after, **before}
        if before.get(name, 0) != after.get(name, 0)
    }
