"""Splits the PATHs into parts: the folders, zips and loose files that each belong to one person."""

from collections import Counter
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, replace
from os.path import commonprefix
from pathlib import Path

from ..course.errors import InputError
from ..lms import Upload, parse_upload
from ..lms.gradescope import METADATA, submitters
from . import limits
from .gradescope_export import read_metadata
from .item import Item
from .limits import Refusal
from .names import CORE_FILES, stem
from .people import People
from .survey import Holds, is_whole_hand_in, says_nothing, what_it_holds
from .tree import DiskEntry, node_at


@dataclass(frozen=True, eq=False)
class Part:
    """One folder, zip or loose file that somebody handed in."""

    item: Item
    upload: Upload | None
    # The place on the command line of the last PATH that holds it, and whether that PATH is the part itself.
    rank: int = 0
    is_path: bool = False
    # More of its path, where another part would have the same label.
    long_label: str = ""
    # Set by intake/groups.py. `group` is the roster's group after which the LMS named this upload.
    # `is_shared` says that the download holds the same upload for several accounts.
    group: str = ""
    is_shared: bool = False

    @property
    def label(self) -> str:
        """Its path below the PATH."""
        return (
            self.long_label or "/".join(item.node.name for item in self.item.trail[1:]) or self.item.node.name
        )

    @property
    def is_loose(self) -> bool:
        """Whether it is a single file, such as a report, and no folder or zip."""
        return not (self.item.node.is_folder or self.item.node.is_archive)

    @property
    def given_title(self) -> str:
        """Its name as the student gave it, without a suffix."""
        if not self.upload:
            return self.item.node.title
        return self.upload.original if self.item.node.is_folder else stem(self.upload.original)


class Splitter:
    """Walks the PATHs down to the parts. `notices` collects what the TA should hear of on the way."""

    def __init__(self, people: People, ignore: frozenset[Path], code_files: Set[str] = CORE_FILES) -> None:
        self._code_files = code_files
        self._people, self._ignore = people, ignore
        self._seen = 0
        self.notices: list[str] = []

    def parts_of(self, paths: Sequence[Path]) -> list[Part]:
        """All parts under `paths`. Raises InputError if a PATH cannot be read."""
        parts: list[Part] = []
        for rank, path in sorted({path.resolve(): (n, path) for n, path in enumerate(paths)}.values()):
            if not path.is_dir() and not path.is_file():
                raise InputError(f"{path} {'is no file or folder' if path.exists() else 'does not exist'}.")
            if path.resolve() in self._ignore:
                self.notices.append(f"{path} is this run's output, roster or course file, and was skipped.")
                continue
            try:
                top = Item(node_at(path, self._ignore), None, self._code_files)
            except Refusal as refusal:
                raise InputError(refusal.cause) from refusal
            if what_it_holds(top, self._people) is Holds.ONE:
                top.forget()
                parts.append(Part(top, top.upload, rank, is_path=True))
            else:
                found = [replace(part, rank=rank) for part in self._split(top)]
                parts += found
                if not found:
                    self.note(top, "holds no submissions.")
        return parts

    def _split(self, folder: Item) -> Iterator[Part]:
        children = [child for child in folder.children if not self._is_set_aside(child)]
        holds = {child: self._look_into(child) for child in children}
        are_sections = Holds.MANY in holds.values()
        uploads = _uploads(children)
        if any(upload.lms == "Brightspace" for upload in uploads.values()):
            children = [child for child in children if child.node.name != "index.html"]
        metadata = self._metadata(folder)
        for name in sorted(metadata.keys() - {child.node.name for child in folder.children}):
            if upload := parse_upload(name, is_folder=True):
                people = submitters(upload, metadata[name])
                who = ", ".join(f"{one.student_id} {one.name}".strip() or one.account for one in people)
                self.note(folder, f"lacks {name} ({who}), which {METADATA} lists. Export it again.")
        self._seen += len(children)
        if self._seen > limits.HAND_INS:
            where = "/".join(item.node.name for item in folder.trail)
            raise InputError(f"There are over {limits.HAND_INS:,} hand-ins; the last are in {where}.")
        for child in children:
            upload = uploads.get(child)
            if upload and upload.lms == "Gradescope":
                yield from (Part(child, one) for one in submitters(upload, metadata.get(child.node.name)))
            elif upload:
                yield Part(child, upload)
            elif holds[child] is Holds.MANY or (holds[child] is Holds.EITHER and are_sections):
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
        if isinstance(node, DiskEntry) and any(node.path in path.parents for path in self._ignore):
            return not any(node.walk())  # It may be there only to hold the output folder.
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
        """Adds a notice that starts with the path of `item`, and goes on with `text`."""
        self.notices.append(f"{'/'.join(step.node.name for step in item.trail)} {text}")


def _uploads(items: list[Item]) -> dict[Item, Upload]:
    """With what only the download as a whole can tell."""
    uploads = {item: item.upload for item in items if item.upload}
    # Canvas gives every file its own id, so zips that share one only look like Canvas's.
    ids = Counter((one.account, one.serial) for item, one in uploads.items() if item.node.is_archive)
    # Blackboard's title of the assignment is what all names start with; the login is the rest.
    accounts = {one.account for one in uploads.values() if one.lms == "Blackboard"}
    title = commonprefix(list(accounts)).rpartition("_")[0]  # noqa: RUF071 (they are no paths)
    for item, one in list(uploads.items()):
        if one.lms == "Canvas" and ids[one.account, one.serial] > 1:
            del uploads[item]
        elif one.lms == "Blackboard" and title and len(accounts) > 1:
            shortest = len(one.account) - len(title) - 1
            uploads[item] = replace(one, logins=tuple(name for name in one.logins if len(name) >= shortest))
    return uploads


def is_hand_in(part: Part) -> bool:
    """Whether it deserves a row of its own, even if nobody can tell whose it is."""
    item = part.item
    if part.upload or not item.parent or is_whole_hand_in(item):
        return True
    return not part.is_loose and (item.may_hold_code or not says_nothing(item))
