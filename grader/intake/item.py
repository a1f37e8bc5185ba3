"""A file or folder at or below a PATH, for looking at names without reading files."""

import zlib
from collections import deque
from collections.abc import Iterator, Set
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from ..lms import Upload, parse_upload
from . import limits
from .limits import Refusal
from .names import CORE_FILES, DOCUMENTS, student_numbers
from .tree import DiskEntry, Node, ZipEntry

# A larger file on disk is compared by its size alone, to keep intake quick.
_MOST_BYTES_COMPARED = 16 * limits.MB


class Checksum(NamedTuple):
    """Tells one file's content from another's, without unpacking it."""

    is_code: bool
    size: int
    crc: int


@dataclass(eq=False)
class Item:
    """A node of the tree, together with the way that leads to it from its PATH."""

    node: Node
    parent: "Item | None" = None
    # The names, in lower case, of the files that students fill in.
    code_files: Set[str] = frozenset(CORE_FILES)

    @cached_property
    def trail(self) -> list["Item"]:
        """The items on the way from the PATH down to this one, with both included."""
        return [*self.parent.trail, self] if self.parent else [self]

    @property
    def location(self) -> tuple[str, ...]:
        """Its full path, which is the same through whichever PATH it was reached."""
        if isinstance(self.node, DiskEntry):
            return self.node.path.parts
        return (*(self.parent.location if self.parent else ()), self.node.name)

    @cached_property
    def upload(self) -> Upload | None:
        """What its name says, if an LMS made that name."""
        return parse_upload(self.node.name, self.node.is_folder)

    @cached_property
    def children(self) -> list["Item"]:
        """What it holds, if it is a folder or a zip that can be read."""
        node = self.node
        if len(self.trail) > limits.FOLDER_DEPTH:
            return []
        try:
            if node.is_file and (node.is_archive or not self.parent):
                if sum(item.node.is_file for item in self.trail) > limits.ARCHIVE_DEPTH:
                    return []
                may_be_class = isinstance(node, DiskEntry) and not (self.upload or student_numbers(node.name))
                node = node.unzipped(limits.DOWNLOAD_ENTRIES if may_be_class else None)
            return [Item(child, self, self.code_files) for child in node.children.values()]
        except Refusal:
            return []

    @cached_property
    def may_hold_code(self) -> bool:
        """Whether it has a Python file, a notebook or a zip. Zips are not opened for this."""
        if not self.node.is_folder:
            return self.node.is_archive
        try:
            return any(file.suffix in (".py", ".ipynb") or file.is_archive for _, file in self.node.walk())
        except Refusal:
            return True

    @property
    def title(self) -> str:
        """The folder's name, or the file's name without its suffix."""
        return self.node.title

    def below(self) -> Iterator["Item"]:
        """All that it holds, the nearest first, as far as the limits on zips in zips allow."""
        waiting, opened = deque(self.children), []
        try:
            while waiting:
                item = waiting.popleft()
                yield item
                if item.node.is_archive:
                    opened.append(item)
                    if not limits.may_open([archive.node.size for archive in opened]):
                        return
                waiting += item.children
        finally:
            for item in (self, *opened):
                item.forget()

    def names_inside(self) -> Iterator[str]:
        """Of the folders, zips and reports near its top, which may carry the student number."""
        for item in takewhile(lambda item: len(item.trail) <= len(self.trail) + 4, self.below()):
            if item.node.is_folder or item.node.is_archive or item.node.suffix in DOCUMENTS:
                yield item.title

    @cached_property
    def checksums(self) -> frozenset[Checksum]:
        """One for each file in it. The same files give the same set, however they are named or zipped."""
        inside = [item.node for item in self.below() if item.node.is_file and not item.node.is_archive]
        return frozenset(map(_checksum, inside or [self.node]))

    def forget(self) -> None:
        """Frees an opened zip, so that a class is never in memory at once."""
        self.__dict__.pop("children", None)


def _checksum(file: Node) -> Checksum:
    # A zip gets here only if it cannot be read, and then it may hold code.
    is_code = file.is_archive or file.name.lower().endswith((".py", ".py.txt", ".ipynb"))
    crc = file.checksum if isinstance(file, ZipEntry) else 0
    if isinstance(file, DiskEntry) and file.is_file and file.size <= _MOST_BYTES_COMPARED:
        with suppress(Refusal):
            crc = zlib.crc32(file.read())
    return Checksum(is_code, file.size, crc)
