"""Scores the parts that a person marks, from [[task]] entries and rubric items."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..course.course import Course
from ..course.overrides import Override, items_in
from ..course.points import clean
from .mark import Comment, PartResult

# The keys that the desk gives to rubric items, in the order of the keyboard.
ITEM_KEYS = "1234567890"


@dataclass(frozen=True)
class RubricItem:
    """A rubric item. Without a part, it is a comment that can be given again and again."""

    id: str
    part: str
    # It toggles the item at the desk, and never changes. It is empty once a part's ten keys are taken.
    key: str
    text: str
    points: float  # Below 0 it deducts.


def rubric_of(overrides: Sequence[Override]) -> tuple[RubricItem, ...]:
    """The items in force, in the order of their keys."""
    items = [
        RubricItem(each.item, each.subject, each.key, each.reason, each.points)
        for each in items_in(overrides).values()
    ]
    return tuple(sorted(items, key=lambda item: ITEM_KEYS.index(item.key) if item.key else len(ITEM_KEYS)))


def comments_in(overrides: Sequence[Override]) -> tuple[Comment, ...]:
    """What the entries say to the student. A rubric item counts once in each place."""
    comments: list[Comment] = []
    for each in overrides:
        if each.kind in ("comment", "bonus"):
            comment = Comment(each.reason, each.points, each.line or each.subject, each.code, each.item)
            if not (each.item and comment in comments):
                comments.append(comment)
    return tuple(comments)


def mark_parts(course: Course, overrides: Sequence[Override]) -> tuple[PartResult, ...]:
    """Each of the course's parts, under one student's entries.

    A part starts from its [[task]] score, or else from its full points. The points of its comments are added
    to that, and the result is kept between 0 and the full points.
    """
    parts = []
    for part, most in course.by_hand.items():
        own = [each for each in overrides if each.subject == part]
        given = next((each for each in own if each.kind == "task"), None)
        comments = comments_in(own)
        score = None
        if given or any(each.item or each.points for each in comments):
            start = given.points if given else most
            score = clean(min(max(start + sum(each.points for each in comments), 0), most))
        parts.append(
            PartResult(part, course.title_of(part), score, most, given.reason if given else "", comments)
        )
    return tuple(parts)
