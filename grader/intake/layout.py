"""Lays a copy of the code out as the skeleton is, with the helpers and data that it may need."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from ..course.given_code import given_names
from ..kit.data_files import Mentions, fitting
from ..kit.home_record import HOME_RECORD
from ..kit.source_text import normalised_source
from . import limits
from .completeness import REFERENCE, imported_words
from .copies import CodeFinder, Copy
from .flags import Flag
from .inventory import File, Place
from .keys import is_portable
from .limits import Refusal
from .names import DATA, PACKAGE, stem, suffix

_MOST_NOTEBOOKS = 5
_INIT = f"{PACKAGE}/__init__.py"


class Layout:
    """Builds the folder in which a submission's code will run.

    It starts from the most complete copy of the code, which is the first of `copies`. Then it adds the
    student's helper modules, notebooks and data files, within the limits. `files` is the result, by path,
    and `flags` says what was needed but had to be left out.
    """

    def __init__(
        self, finder: CodeFinder, copies: Sequence[Copy], files: Sequence[File], folders: Sequence[Place] = ()
    ) -> None:
        self._copy = copies[0]
        self.files = {name: finder.source(file) for name, file in self._copy.files.items()}
        self.flags: list[Flag] = []
        self._imported = set().union(*map(imported_words, self.files.values()))
        self._taken = {name.casefold() for name in self.files}
        self._folders = {folder for name in self._taken for folder in _folders_of(name)}
        self._root = self._copy.root
        self._basenames = {name.rpartition("/")[2] for name in self.files}

        spare = self._folders_of_spare(copies[1:])
        in_copies = {file for copy in copies for file in copy.files.values()}
        rest = [
            file
            for file in files
            if (file not in in_copies or self._is_imported_where_it_is(file))
            and not any(_is_within(file.place, folder) for folder in spare)
        ]
        self._add_helpers([file for file in rest if file.node.suffix == ".py"])
        for file in [file for file in rest if file.node.suffix == ".ipynb"][:_MOST_NOTEBOOKS]:
            name = re.sub(r"\W", "_", file.name) + ".py"
            with suppress(Refusal):
                self.files |= {name: finder.source(file)} if self._is_free(name) else {}
        self._add_data([file for file in rest if "support" not in file.folder], folders)
        if self._copy.package is not None and self._is_free(_INIT):
            self.files[_INIT] = (REFERENCE / _INIT).read_bytes().replace(b"\r\n", b"\n")

    def _folders_of_spare(self, others: Sequence[Copy]) -> set[Place]:
        """Return the folders that hold only other copies of the code. Nothing is taken from them."""
        chosen = self._copy.files.values()
        return {
            folder
            for copy in others
            for folder in (copy.root, copy.package)
            if folder
            and not any(_is_within(file.place, folder) for file in chosen)
            and (folder[-1] == PACKAGE or folder[-1] not in self._imported)
        }

    def _is_imported_where_it_is(self, file: File) -> bool:
        """Whether the code imports the file by its old place, such as `src.dct`. That must go on working."""
        below = file.folder[len(self._root) :]
        if below and below[0] != PACKAGE:
            return below[0] in self._imported
        return stem(file.name) in self._imported and file.name not in self._basenames

    def _add_helpers(self, files: list[File]) -> None:
        """Add the other Python files. If they do not all fit, the imported ones come first."""

        def need(file: File) -> tuple[bool, int, int]:
            return self._imported.isdisjoint((*file.folder, stem(file.name))), len(file.place), file.node.size

        left_out = self._add(
            sorted(files, key=need), limits.HELPER_FILES, limits.HELPER_BYTES, normalised_source
        )
        self._flag_if_needed([file for file in left_out if stem(file.name) in self._imported])

    def _add_data(self, files: list[File], folders: Sequence[Place]) -> None:
        """Add the data files that the code may open, and the folders that it may write into."""
        folders = [place for place in folders if PACKAGE not in place[-1:] and "support" not in place]
        files = [file for file in files if file.node.suffix != ".py"]
        if not (files or any(_is_within(place, self._root) for place in folders)):
            return
        mentions = Mentions(b"".join(self.files.values()).decode())
        by_path = {file.path: file for file in files}
        ranks = {
            path: mentions.rank("/".join(file.place[len(self._root) :])) for path, file in by_path.items()
        }
        # A table that no text names is taken too, if there is room.
        likely = {p: 3 if r is None else r for p, r in ranks.items() if r is not None or suffix(p) in DATA}
        likely |= {path: -1 for path, file in by_path.items() if file.place == (*self._root, HOME_RECORD)}
        chosen = fitting({path: file.node.size for path, file in by_path.items()}, likely)
        self._add([by_path[path] for path in chosen], len(chosen), 3 * limits.DATA_BYTES, bytes)
        for place in folders[: limits.DATA_FILES * 10]:
            name = "/".join(place[len(self._root) :])
            if _is_within(place, self._root) and mentions.names(place[-1]) and self._is_free(name):
                self.files[f"{name}/"] = b""
                self._folders.add(name.casefold())

    def _add(self, files: list[File], count: int, room: int, convert: Callable[[bytes], bytes]) -> list[File]:
        """Add at most `count` files of `room` bytes in all. Returns those that were left out."""
        left_out = []
        for file in files:
            names = [name for name in dict.fromkeys(self._destinations(file)) if self._is_free(name)]
            if not names:
                continue
            try:
                if count == 0 or file.node.size * len(names) > room:
                    raise Refusal("too_large", file.path)
                count, room = count - 1, room - file.node.size * len(names)
                data = convert(file.node.read())
            except Refusal:
                left_out.append(file)
                continue
            for name in names:
                self.files[name] = data
                self._taken.add(name.casefold())
                self._folders.update(_folders_of(name.casefold()))
        return left_out

    def _flag_if_needed(self, files: list[File]) -> None:
        if files:
            paths = ", ".join(file.path for file in files[:5])
            self.flags.append(Flag("helper_left_out", f"imported, but unreadable or too large: {paths}"))

    def _destinations(self, file: File) -> Iterator[str]:
        """Yield each path at which the code may look for this file."""
        package = self._copy.package
        if package is not None and _is_within(file.place, package):
            below = file.place[len(package) :]
            yield "/".join((PACKAGE, *below))
            if below[0] == "support" or package == (*self._root, PACKAGE):
                return
        if _is_within(file.place, self._root) and file.place != (*self._root, "__init__.py"):
            yield "/".join(file.place[len(self._root) :])
        # A file that was moved finds what lay beside it.
        for name, moved in self._copy.files.items():
            if file.folder == moved.folder and file.name != "__init__.py":
                yield "/".join((*name.split("/")[:-1], file.name))

    def _is_free(self, name: str) -> bool:
        """Whether it is the student's, and can be written beside the others on any file system."""
        folded = name.casefold()
        return (
            name not in given_names()
            and folded not in self._taken
            and folded not in self._folders
            and name not in self._basenames  # A stray dct.py would answer to `import dct`.
            and self._taken.isdisjoint(_folders_of(folded))
            and len(name) < 160
            and all(map(is_portable, name.split("/")))
        )


def _is_within(place: Place, folder: Place) -> bool:
    return len(place) > len(folder) and place[: len(folder)] == folder


def _folders_of(name: str) -> list[str]:
    return [name[:index] for index, character in enumerate(name) if character == "/"]
