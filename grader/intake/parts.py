"""Splits the PATHs into parts: the folders, zips and loose files that each belong to one person."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from .gradescope_export import METADATA, read_metadata, submitters
from .limits import Refusal
from .lms import Upload
from .names import stem
from .people import People
from .survey import Holds, Item, what_it_holds
from .tree import node_at


@dataclass(frozen=True, eq=False)
class Part:
    item: Item
    upload: Upload | None

    @property
    def label(self) -> str:
        """Its path below the PATH."""
        return "/".join(item.node.name for item in self.item.trail[1:]) or self.item.node.name

    @property
    def is_loose(self) -> bool:
        return not (self.item.node.is_folder or self.item.node.is_archive)

    @property
    def given_title(self) -> str:
        """Its name as the student gave it, without a suffix."""
        if not self.upload:
            return self.item.node.title
        return self.upload.original if self.item.node.is_folder else stem(self.upload.original)


class Splitter:
    def __init__(self, people: People, ignore: frozenset[Path]) -> None:
        self._people, self._ignore = people, ignore
        self.notices: list[str] = []

    def parts_of(self, paths: Sequence[Path]) -> list[Part]:
        parts: list[Part] = []
        for path in {path.resolve(): path for path in paths}.values():
            if not path.exists():
                raise InputError(f"{path} does not exist.")
            try:
                top = Item(node_at(path, self._ignore))
            except Refusal as refusal:
                raise InputError(refusal.cause) from refusal
            if what_it_holds(top, self._people) is Holds.ONE:
                top.forget()
                parts.append(Part(top, top.upload))
            else:
                parts += self._split(top)
        return parts

    def _split(self, folder: Item) -> Iterator[Part]:
        children = [child for child in folder.children if not self._is_set_aside(child)]
        holds = {child: self._look_into(child) for child in children}
        # Beside single submissions, a folder with a few copies of the code is one too.
        are_students = any(holds[child] is Holds.ONE and child.may_hold_code for child in children)
        # Canvas gives every file its own id, so names that share one only look like Canvas's.
        serials = Counter(
            (c.upload.account, c.upload.serial) for c in children if c.upload and c.upload.serial
        )
        metadata = self._metadata(folder)
        for child in children:
            upload = child.upload
            if upload and upload.lms == "Gradescope":
                yield from (Part(child, one) for one in submitters(upload, metadata.get(child.node.name)))
            elif upload:
                yield Part(child, upload if serials[upload.account, upload.serial] < 2 else None)
            elif holds[child] is Holds.MANY or (holds[child] is Holds.EITHER and not are_students):
                yield from self._split(child)
            else:
                yield Part(child, None)

    def _look_into(self, item: Item) -> Holds:
        holds = what_it_holds(item, self._people)
        if holds is Holds.ONE:
            item.forget()
        return holds

    def _is_set_aside(self, item: Item) -> bool:
        node = item.node
        if node.is_link:
            self.note(item, "is a link, which is not followed. Name its target as a PATH to grade it.")
            return True
        if node.is_folder and {"grades.csv", "index.html"} <= {child.node.name for child in item.children}:
            self.note(item, "holds the results of an earlier run, and was skipped.")
            return True
        return node.name == METADATA or (node.is_environment and not item.may_hold_code)

    def _metadata(self, folder: Item) -> dict[str, object]:
        for child in folder.children:
            if child.node.name == METADATA and child.node.is_file:
                try:
                    return read_metadata(child.node)
                except InputError as error:
                    self.notices.append(f"{error}. Names and times from Gradescope are missing.")
        return {}

    def note(self, item: Item, text: str) -> None:
        self.notices.append(f"{'/'.join(step.node.name for step in item.trail)} {text}")


def is_hand_in(part: Part) -> bool:
    """Whether it deserves a row of its own, even if nobody can tell whose it is."""
    return bool(part.upload) or not part.is_loose or not part.item.parent
