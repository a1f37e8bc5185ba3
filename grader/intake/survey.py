"""Tells one student's folder or zip from a class's, by the names in it."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from itertools import islice

from . import limits
from .limits import Refusal
from .lms import Upload, parse_upload
from .names import NOBODY, OWN_WORK, REPORTS, SPARE_COPY, WHOLE_CLASS, student_numbers, words
from .people import People
from .report import REPORT_WORDS
from .tree import DiskEntry, Node

_CODE_FILES = {"main.py", "dct.py", "scanning.py", "jpeg.py", "__init__.py"}
_CODE_FOLDERS = {"jpeg", "tracks"}
_MAX_DEPTH = 8


class Holds(Enum):
    ONE = "one submission"
    MANY = "many"
    # A few code folders whose names do not tell. At the top that is a class.
    EITHER = "either"


@dataclass(eq=False)
class Item:
    """A file or folder at or below a PATH."""

    node: Node
    parent: "Item | None" = None

    @cached_property
    def trail(self) -> list["Item"]:
        """From the PATH down to this."""
        return [*self.parent.trail, self] if self.parent else [self]

    @cached_property
    def upload(self) -> Upload | None:
        return parse_upload(self.node.name, self.node.is_folder)

    @cached_property
    def children(self) -> list["Item"]:
        """Of a folder or a readable zip."""
        node = self.node
        try:
            if node.is_file and (node.is_archive or not self.parent):
                if sum(item.node.is_file for item in self.trail) > limits.ARCHIVE_DEPTH:
                    return []
                node = node.unzipped(limits.DOWNLOAD_ENTRIES if isinstance(node, DiskEntry) else None)
            return [Item(child, self) for child in node.children.values()]
        except Refusal:
            return []

    @cached_property
    def may_hold_code(self) -> bool:
        """Without opening a zip, so one counts whatever it holds."""
        if not self.node.is_folder:
            return self.node.is_archive
        try:
            return any(file.suffix == ".py" or file.is_archive for _, file in self.node.walk())
        except Refusal:
            return True

    def names_inside(self) -> Iterator[str]:
        """Of the folders, zips and reports near its top, which may carry the student number."""
        level = self.children
        for _ in range(4):
            level = [i for i in level if i.node.is_folder or i.node.is_archive or i.node.suffix in REPORTS]
            yield from (item.node.title for item in level)
            level = [child for item in islice(level, 10) for child in item.children]
        self.forget()

    def forget(self) -> None:
        """Frees an opened zip, so that a class is never in memory at once."""
        self.__dict__.pop("children", None)


def what_it_holds(item: Item, people: People) -> Holds:
    title = item.node.title
    if item.upload or len(item.trail) > _MAX_DEPTH:
        return Holds.ONE
    owner = people.anyone_in(title)
    if owner and item.parent:
        return Holds.ONE
    children = item.children
    has_code = any(map(_is_code, children))
    code = [child for child in children if child.may_hold_code and not _is_code(child)]
    if not has_code and any(child.upload and _is_hand_in(child) for child in children):
        return (
            Holds.ONE
            if owner and all(child.upload and child.upload.lms == "Canvas" for child in code)
            else Holds.MANY
        )
    named = code if has_code or owner else [child for child in children if _is_hand_in(child)]
    if len({people.anyone_in(child.node.title) for child in named} - {"", owner}) > 1:
        return Holds.MANY
    if owner or not code:
        folders = [child for child in children if child.node.is_folder and not _says_nothing(child)]
        return (
            Holds.MANY if not owner and not has_code and (_is_class(item) or len(folders) > 1) else Holds.ONE
        )
    if has_code:
        # A class folder with a stray main.py or the TA's own skeleton in it.
        people_like = [child for child in code if not _says_nothing(child) and _is_whole_copy(child)]
        return Holds.MANY if len(people_like) > 1 else Holds.ONE
    if len(code) == 1:
        return _with_one_child(item, code[0], people)
    if _are_copies(item, code):
        return Holds.ONE
    return Holds.EITHER if len(code) < 4 and not _is_class(item) else Holds.MANY


def _with_one_child(item: Item, child: Item, people: People) -> Holds:
    inner = what_it_holds(child, people)
    if inner is not Holds.ONE:
        return Holds.ONE if inner is Holds.EITHER and _has_own_report(item) else inner
    is_someone = bool(people.anyone_in(child.node.title))
    if _is_class(item):
        return Holds.MANY
    if item.parent or (not is_someone and (_has_own_report(item) or _is_wrapping(item, child))):
        return Holds.ONE
    # A zip with one folder in it is how most students zip; a folder with one in it is a class of one.
    return Holds.MANY if item.node.is_folder or (is_someone and child.node.is_archive) else Holds.ONE


def _are_copies(item: Item, code: list[Item]) -> bool:
    """As `skeleton` beside `solution`, or `hw` beside `hw - Copy`; not as `alice` beside `bob`."""
    if _is_class(item):
        return False
    rest = [child for child in code if not SPARE_COPY.occurs_in(child.node.title)]
    if len(rest) == 1:
        title = rest[0].node.title
        is_original = all(child.node.title.startswith(title) for child in code)
        if item.parent or is_original or _is_wrapping(item, rest[0]) or _has_own_report(item):
            return True
    if all(map(_says_nothing, code)):
        # hw1 and hw2 are two students' work.
        kinds = {tuple(word for word in words(child.node.title) if not word.isdigit()) for child in code}
        return len(kinds) > 1 or len({child.node.title for child in code}) == 1 or _has_own_report(item)
    return len(code) < 4 and _has_own_report(item) and not any(map(_has_own_report, code))


def _is_code(item: Item) -> bool:
    name = item.node.name.lower()
    if item.node.is_folder:
        return name in _CODE_FOLDERS and any(child.node.suffix == ".py" for child in item.children)
    return name in _CODE_FILES


def _is_whole_copy(item: Item) -> bool:
    """Unlike a helper package."""
    return item.node.is_archive or any(_is_code(c) and c.node.name != "__init__.py" for c in item.children)


def _is_hand_in(item: Item) -> bool:
    return item.node.is_folder or item.node.is_archive or item.node.suffix in (".py", *REPORTS)


def _is_class(item: Item) -> bool:
    title = item.node.title
    return WHOLE_CLASS.occurs_in(title) and not WHOLE_CLASS.other_words(" ".join(NOBODY.other_words(title)))


def _says_nothing(item: Item) -> bool:
    """Its name is made of words that any student might use."""
    return NOBODY.occurs_in(item.node.title) and not NOBODY.other_words(item.node.title)


def _is_wrapping(item: Item, child: Item) -> bool:
    title = child.node.title
    return title == item.node.title or OWN_WORK.occurs_in(title) or _says_nothing(child)


def _has_own_report(item: Item) -> bool:
    titles = [child.node.title for child in item.children if child.node.suffix in REPORTS]
    own = [t for t in titles if REPORT_WORDS.occurs_in(t) or student_numbers(t) or t == item.node.title]
    return len(set(own)) == 1
