"""Tells one student's folder or zip from a class's, by the names in it.

Where names do not tell, it splits: a student graded twice is seen at once, two merged into one are not.
"""

import re
from enum import Enum

from .item import Item
from .names import (
    DOCUMENTS,
    LATER,
    NOBODY,
    OWN_WORK,
    SPARE_COPY,
    WHOLE_CLASS,
    student_numbers,
    words,
)
from .people import People
from .report import REPORT_WORDS

_CODE_FOLDERS = {"jpeg", "tracks"}
_GRADESCOPE_EXPORT = re.compile("assignment_[0-9]+_export")
# Sections and wrapping folders never go this deep, so anything deeper is one student's.
_MAX_DEPTH = 8
# More copies of the code than one student is likely to keep.
_CROWD = 4


class Holds(Enum):
    """How many submissions a folder or zip holds."""

    ONE = "one submission"
    MANY = "many"
    # A folder round one oddly named folder: a section of one among sections, else a student's.
    EITHER = "either"


def what_it_holds(item: Item, people: People) -> Holds:
    """Whether `item` is one student's work or holds that of many.

    It tries the evidence from the strongest to the weakest: names that an LMS made, student numbers, where
    the assignment's files lie, and then the words in the folders' names.
    """
    owner = "" if _GRADESCOPE_EXPORT.fullmatch(item.title) else people.anyone_in(item.title)
    # A download may be in a zip of its own, but no deeper: looking further would let zips multiply.
    is_deep = len(item.trail) > _MAX_DEPTH or sum(step.node.is_file for step in item.trail) > 2
    if item.upload or is_deep or (owner and item.parent):
        return Holds.ONE
    hand_ins = [child for child in item.children if _may_be_hand_in(child)]
    own_code = [child for child in hand_ins if _is_code(child)]
    code = [child for child in hand_ins if child.may_hold_code and child not in own_code]
    if not own_code and _is_download(owner, hand_ins):
        return Holds.MANY
    named = {people.anyone_in(child.title) for child in (code if own_code or owner else hand_ins)}
    if len(named - {"", owner}) > 1:
        return Holds.MANY
    if owner:
        return Holds.ONE
    if own_code:
        return Holds.MANY if _has_students_beside(item, own_code, code) else Holds.ONE
    if not item.parent and sum(map(is_whole_hand_in, hand_ins)) >= _CROWD - 1:
        return Holds.MANY
    if not code:
        folders = [child for child in hand_ins if child.node.is_folder and not says_nothing(child)]
        return Holds.MANY if _is_class(item) or (len(folders) > 1 and not item.parent) else Holds.ONE
    if len(code) == 1:
        return _with_one_child(item, code[0], people)
    return Holds.ONE if _are_copies(item, code) else Holds.MANY


def is_whole_hand_in(item: Item) -> bool:
    """Where the assignment is one file, a student may hand in just that, under their own name."""
    return len(item.code_files) == 1 and item.node.suffix == ".py" and not _is_code(item)


def says_nothing(item: Item) -> bool:
    """Whether its name has only words that any student might use, such as "final code"."""
    return NOBODY.occurs_in(item.title) and not NOBODY.other_words(item.title)


def _is_download(owner: str, hand_ins: list[Item]) -> bool:
    """A student's own `plot_8_100_a.pdf` or `submission_1` has the shape of an LMS's name too."""
    accounts = {
        child.upload.account
        for child in hand_ins
        if child.upload
        and (child.upload.lms != "Canvas" or child.may_hold_code or child.node.suffix == ".py")
    }
    return len(accounts) > (1 if owner else 0)


def _has_students_beside(item: Item, own_code: list[Item], code: list[Item]) -> bool:
    """A class's folder may have a stray main.py in it, or the TA's own skeleton."""
    students = [child for child in code if not says_nothing(child) and _has_copy(child)]
    is_stray = len(own_code) == 1 and not item.parent
    return len(students) >= (2 if is_stray or _is_class(item) else _CROWD)


def _with_one_child(item: Item, child: Item, people: People) -> Holds:
    if what_it_holds(child, people) is Holds.MANY or _is_class(item):
        return Holds.MANY
    is_someone = bool(people.anyone_in(child.title))
    has_extras = any(other.node.is_folder and says_nothing(other) for other in item.children)
    if not is_someone and (has_extras or _has_own_report(item) or _is_wrapping(item, child)):
        return Holds.ONE
    if item.node.is_file:
        # A zip with one folder in it is how most students zip.
        return Holds.MANY if is_someone and child.node.is_archive and not item.parent else Holds.ONE
    is_of_latecomers = is_someone and LATER.occurs_in(item.title)
    return Holds.EITHER if item.parent and not is_of_latecomers else Holds.MANY


def _are_copies(item: Item, code: list[Item]) -> bool:
    """As `skeleton` beside `solution`, or `hw` beside `hw - Copy`; not as `alice` beside `bob`."""
    rest = [child for child in code if not SPARE_COPY.occurs_in(child.title)]
    if _is_class(item) or not (rest or item.parent):
        return False
    if len(rest) == 1 and (
        item.parent
        or item.node.is_file
        or _is_wrapping(item, rest[0])
        or _has_own_report(item)
        or all(f"{child.title} ".startswith(f"{rest[0].title} ") for child in code)
    ):
        return True
    if all(map(says_nothing, code)):
        # hw1 and hw2 are two students' work.
        kinds = {tuple(word for word in words(child.title) if not word.isdigit()) for child in code}
        if len(code) < _CROWD and (len(kinds) > 1 or len({child.title for child in code}) == 1):
            return True
    if len(code) >= _CROWD:
        return False
    return any(map(says_nothing, code)) and bool(item.parent or _has_own_report(item))


def _is_code(item: Item) -> bool:
    name = item.node.name.lower()
    if item.node.is_folder:
        return name in _CODE_FOLDERS and any(child.node.suffix == ".py" for child in item.children)
    return name in item.code_files


def _has_copy(item: Item) -> bool:
    """Unlike a helper package or a zip of pictures."""
    return any(map(_is_code, item.below()))


def _may_be_hand_in(item: Item) -> bool:
    return item.node.is_folder or item.node.is_archive or item.node.suffix in (".py", *DOCUMENTS)


def _is_class(item: Item) -> bool:
    others = WHOLE_CLASS.other_words(" ".join(NOBODY.other_words(item.title)))
    return WHOLE_CLASS.occurs_in(item.title) and all(len(word) == 1 for word in others)


def _is_wrapping(item: Item, child: Item) -> bool:
    return child.title == item.title or OWN_WORK.occurs_in(child.title) or says_nothing(child)


def _has_own_report(item: Item) -> bool:
    titles = {child.title for child in item.children if child.node.suffix in DOCUMENTS}
    return sum(bool(REPORT_WORDS.occurs_in(t) or student_numbers(t) or t == item.title) for t in titles) == 1
