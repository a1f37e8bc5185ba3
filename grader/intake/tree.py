"""Folders on disk and zips as one lazy tree, without what tools and operating systems leave in them."""

import os
import re
import stat
import zipfile
from collections.abc import Iterator
from functools import cached_property, lru_cache
from pathlib import Path

from . import limits
from .archives import Archive, is_link, reading
from .limits import Refusal
from .names import ARCHIVES, composed, readable, stem, suffix
from .streams import View, view_of_bytes, view_of_file

_LITTER = {"__macosx", "__pycache__", "site-packages", "dist-packages", "node_modules"}
_LITTER |= {"thumbs.db", "desktop.ini", "$recycle.bin", "icon\r"}
_ENVIRONMENT_NAME = re.compile(r"(v|virtual|my)?env[0-9._-]*", re.IGNORECASE)
_ENVIRONMENT_MARKS = {"pyvenv.cfg", "conda-meta"}
_ENVIRONMENT_PARTS = {"lib", "lib64", "libs", "bin", "scripts", "include", "share", "etc", "man", "ssl"}
_ENVIRONMENT_PARTS |= {"library", "dlls", "tools", "pkgs", *_ENVIRONMENT_MARKS}
# Of libraries installed beside the code, where they differ from the name of the distribution.
_IMPORT_NAMES = ("cv2", "pil", "mpl_toolkits", "dateutil")
_WINDOWS_JUNCTION = 0xA0000003


def _is_litter(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _LITTER


class Node:
    """A file, a folder or a link. Links are never followed."""

    size = 0

    def __init__(self, name: str, kind: str = "folder") -> None:
        self.name = name
        self.is_folder, self.is_file, self.is_link = kind == "folder", kind == "file", kind == "link"
        self.suffix = "" if self.is_folder else suffix(name)
        self.is_archive = self.is_file and self.suffix in ARCHIVES
        self._entries: dict[str, Node] = {}

    @property
    def title(self) -> str:
        """The folder's name, or the file's stem."""
        return self.name if self.is_folder else stem(self.name)

    @property
    def is_environment(self) -> bool:
        """A venv or conda environment. One with an unusual name is known once it has been listed."""
        has_name = self.is_folder and _ENVIRONMENT_NAME.fullmatch(self.name)
        return bool(has_name or _ENVIRONMENT_MARKS & self._entries.keys())

    @cached_property
    def children(self) -> dict[str, "Node"]:
        """What the folder holds, by name, without installed libraries and the system's own files."""
        self._list()
        hidden: set[str] = set()
        if self.is_environment:
            # Not all of it is hidden, because some students keep their code in the venv's own folder.
            hidden |= _ENVIRONMENT_PARTS
        if installed := [name.lower() for name in self._entries if name.endswith(".dist-info")]:
            hidden |= {*installed, *(name.partition("-")[0] for name in installed), *_IMPORT_NAMES}
        return {name: node for name, node in sorted(self._entries.items()) if name.lower() not in hidden}

    def read(self) -> bytes:
        """All of the file's bytes. Raises Refusal."""
        return self.view().read()

    def view(self) -> View:
        """The file, to be read in pieces. Raises Refusal."""
        raise Refusal("damaged", f"{self.name} is not a file")

    def unzipped(self, max_entries: int | None = None) -> "Node":
        """This file as a folder. Raises Refusal."""
        if max_entries is None and self.size > limits.ARCHIVE_BYTES:
            raise Refusal("too_large", f"{self.name} is larger than {limits.ARCHIVE_BYTES // limits.MB} MB")
        archive = Archive(self.name, self.view(), max_entries or limits.ENTRIES)
        root = Node(self.title)
        for name, info in archive.entries():
            if place := root._place_for(name):
                folder, last = place
                is_folder = name.endswith(("/", "\\")) or stat.S_ISDIR(info.external_attr >> 16)
                if last not in folder._entries or not (is_folder or folder._entries[last].is_folder):
                    folder._entries[last] = Node(last) if is_folder else ZipEntry(last, archive, info)
        return root

    def walk(
        self, path: tuple[str, ...] = (), with_folders: bool = False
    ) -> Iterator[tuple[tuple[str, ...], "Node"]]:
        """Every file and link below this folder. Zips are not entered."""
        for name, child in self.children.items():
            if with_folders or not child.is_folder:
                yield (*path, name), child
            if child.is_folder and len(path) < limits.FOLDER_DEPTH:
                yield from child.walk((*path, name), with_folders)

    def _list(self) -> None:
        """Fills `_entries`, where that is put off until they are needed."""

    def _place_for(self, path: str) -> tuple["Node", str] | None:
        """The folder and name for `path`, which cannot lead above this node. None for litter."""
        if "site-packages" in path or len(path) > limits.PATH_CHARACTERS:
            return None
        parts = [part for part in composed(path).replace("\\", "/").split("/") if part not in ("", ".", "..")]
        if not parts or len(parts) > limits.FOLDER_DEPTH or any(map(_is_litter, parts)):
            return None
        folder = self
        for part in parts[:-1]:
            if part not in folder._entries or not folder._entries[part].is_folder:
                folder._entries[part] = Node(part)
            folder = folder._entries[part]
        return folder, parts[-1]


class ZipEntry(Node):
    """A file or link inside a zip."""

    def __init__(self, name: str, archive: Archive, info: zipfile.ZipInfo) -> None:
        super().__init__(name, "link" if is_link(info) else "file")
        self._archive, self._info = archive, info
        self.size, self.checksum = info.file_size, info.CRC

    def read(self) -> bytes:
        return self._archive.read(self.name, self._info)

    def view(self) -> View:
        return self._archive.view(self.name, self._info)


class DiskEntry(Node):
    """A file, folder or link on disk. A folder is listed only when it is first needed."""

    def __init__(self, name: str, path: Path, status: os.stat_result, ignore: frozenset[Path]) -> None:
        # Pipes and devices count as links: reading one might never end.
        kinds = {stat.S_IFDIR: "folder", stat.S_IFREG: "file"}
        is_junction = getattr(status, "st_reparse_tag", 0) == _WINDOWS_JUNCTION
        super().__init__(name, "link" if is_junction else kinds.get(stat.S_IFMT(status.st_mode), "link"))
        self.path, self._ignore = path, ignore
        self.size, self.modified = status.st_size, status.st_mtime_ns

    def read(self) -> bytes:
        with reading(self.name), open(self.path, "rb") as file:
            return file.read(self.size)

    def view(self) -> View:
        is_small = self.size <= limits.MB
        return view_of_bytes(self.read()) if is_small else view_of_file(self.path, self.size)

    def _list(self) -> None:
        with reading(self.name):
            for name in sorted(os.listdir(self.path)):
                # A zip made on Windows and unpacked elsewhere leaves its backslashes in the names.
                place = self._place_for(_disk_name(name))
                path = self.path / name
                if place and path not in self._ignore:
                    folder, last = place
                    while last in folder._entries:  # Composed and decomposed spellings of one name.
                        last = "_" + last
                    folder._entries[last] = DiskEntry(last, path, path.lstat(), self._ignore)


def _disk_name(name: str) -> str:
    return name if name.isascii() else composed(readable(os.fsencode(name)))


def node_at(path: Path, ignore: frozenset[Path] = frozenset()) -> DiskEntry:
    """`path` is followed if it is a link, since the TA named it. `ignore` holds resolved paths."""
    name = _disk_name(os.path.basename(os.path.abspath(path)))
    with reading(name):
        return DiskEntry(name, path.resolve(), path.stat(), ignore)


def node_in_download(download: DiskEntry, member: str) -> Node:
    """Finds `member`, a path with slashes that may lead through zips. Raises Refusal if it is gone."""
    *folders, last = member.split("/")
    if download.is_folder:  # Its date does not change with its files, so a listing could be stale.
        _folder_in.cache_clear()
    try:
        return _folder_in(download.path, download.size, download.modified, tuple(folders)).children[last]
    except KeyError:
        raise Refusal("damaged", f"{member} is no longer in {download.name}") from None


@lru_cache(maxsize=16)
def _folder_in(path: Path, size: int, modified: int, folders: tuple[str, ...]) -> Node:
    """Cached, or listing the download once for each student would make a class quadratic."""
    node = _folder_in(path, size, modified, folders[:-1]).children[folders[-1]] if folders else node_at(path)
    return node if node.is_folder else node.unzipped(limits.DOWNLOAD_ENTRIES)
