"""Reads one attempt into memory. Nothing is written, and the submission is never changed."""

import hashlib
from collections.abc import Collection, Iterator
from dataclasses import replace

from .copies import CodeFinder, Copy
from .flags import Flag
from .inventory import Inventory, inventory_of, nodes_of
from .layout import Layout
from .limits import MB, Refusal
from .names import stem
from .report import find_report, with_text
from .submission import Contents, Source
from .tree import DiskEntry, Node, ZipEntry

# A larger file, such as a video, counts as unchanged while its size and time stay the same.
_HASHED_BYTES = 16 * MB


def read_contents(source: Source, expected_files: Collection[str], *, read_report: bool = True) -> Contents:
    """Find the code and the report of one attempt. If there is nothing to grade, the status says why.

    `expected_files` are the files that the tasks name. With `read_report=False` the report is found, but its
    text is not read; `report.with_text` does that later.
    """
    try:
        inventory = inventory_of(source)
    except Refusal as refusal:
        return Contents(refusal.status, refusal.cause)
    try:
        contents = _code(inventory, expected_files)
    except Refusal as refusal:
        contents = Contents(refusal.status, refusal.cause, archive_name=next(iter(inventory.archives), None))
    title = stem(contents.archive_name) if contents.archive_name else inventory.title
    if inventory.is_unpacked:
        contents = replace(contents, archive_name=None)
    report, report_flags = find_report(inventory.files, title)
    if report and read_report:
        report = with_text(report)
    return replace(contents, report=report, flags=(*contents.flags, *inventory.flags[:5], *report_flags))


def _code(inventory: Inventory, expected_files: Collection[str]) -> Contents:
    finder = CodeFinder(inventory.files, expected_files)
    copies = finder.copies()
    inventory.refusals += finder.refusals.values()
    if not copies:
        raise _why_no_code(inventory, expected_files)
    layout = Layout(finder, copies, inventory.files, inventory.folders)
    archive_name = next((file.archive for file in copies[0].files.values() if file.archive), None)
    flags = [*_copy_flags(copies), *layout.flags]
    flags += [Flag("unread_file", refusal.cause) for refusal in inventory.refusals[:5]]
    if inventory.lms and not archive_name:
        flags.append(Flag("not_zipped", f"the code was uploaded to {inventory.lms} without a zip"))
    return Contents(
        "ok",
        files=layout.files,
        archive_name=archive_name,
        in_their_folders=copies[0].in_their_folders,
        flags=tuple(flags),
    )


def _copy_flags(copies: list[Copy]) -> Iterator[Flag]:
    chosen = copies[0].files
    others = [
        next(file.path for name, file in copy.files.items() if file is not chosen.get(name))
        for copy in copies[1:]
        if copy.files.items() - chosen.items()
    ]
    if others:
        graded = ", ".join(file.path for file in chosen.values())
        rest = ", ".join(others[:5])
        yield Flag("several_copies", f"graded the most complete copy ({graded}), not the one with {rest}")
    for name, file in chosen.items():
        if file.name != name.rpartition("/")[2]:
            yield Flag("renamed_file", f"{file.path} was graded as {name}")


def _why_no_code(inventory: Inventory, expected_files: Collection[str]) -> Refusal:
    if inventory.refusals:
        return inventory.refusals[0]
    if not inventory.files:
        return Refusal("empty", f"{next(iter(inventory.archives), 'the submission')} holds no files")
    found = ", ".join(file.path for file in inventory.files[:5])
    if len(inventory.files) > 5:
        found += ", ..."
    return Refusal("no_code", f"none of {', '.join(expected_files)} is there; it holds {found}")


def fingerprint(source: Source) -> str:
    """Return a digest of the names and contents of one attempt's files, to see whether it has changed."""
    digest = hashlib.sha256()
    try:
        for node in nodes_of(source):
            for place, file in node.walk((node.name,), True) if node.is_folder else [((node.name,), node)]:
                digest.update(ascii((place, _mark_of(file))).encode())
    except Refusal as refusal:
        digest.update(ascii(refusal.cause).encode())
    return digest.hexdigest()


def _mark_of(file: Node) -> object:
    if isinstance(file, ZipEntry):
        return file.size, file.checksum
    if not isinstance(file, DiskEntry) or not file.is_file:
        return None
    if file.size > _HASHED_BYTES:
        return file.size, file.modified
    try:
        return hashlib.sha256(file.read()).hexdigest()
    except Refusal as refusal:
        return refusal.cause
