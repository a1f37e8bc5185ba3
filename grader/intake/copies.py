"""Finds the files that the tasks name, wherever the student put them, and takes the most complete copy."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from ..kit.notebooks import notebook_source
from ..kit.source_text import normalised_source
from . import limits
from .completeness import Progress, imported_words, progress_of
from .inventory import File, Place
from .limits import MB, Refusal
from .names import PACKAGE, SPARE_COPY, repeat_numbers, stem, words

_MAX_COPIES = 100


@dataclass
class Copy:
    """One version of the code in a hand-in. A hand-in may also hold the untouched skeleton, or a backup."""

    # Where the files of `jpeg/` are, under whatever name. None if there are none.
    package: Place | None
    # By the name that the skeleton gives them.
    files: dict[str, File] = field(default_factory=dict)

    @property
    def root(self) -> Place:
        """The folder that holds main.py, or would."""
        scripts = [_root_of(file, name) for name, file in self.files.items() if not _is_in_package(name)]
        if self.package is None:
            return scripts[0]
        is_named_right = bool(self.package) and self.package[-1].lower() == PACKAGE
        return self.package[:-1] if is_named_right or self.package[:-1] in scripts else self.package

    @property
    def in_their_folders(self) -> bool:
        """Whether each file lies where the skeleton has it, whatever the file itself is called."""
        return all(file.folder == (*self.root, *name.split("/")[:-1]) for name, file in self.files.items())


class CodeFinder:
    """Searches a hand-in's files for those that the tasks name."""

    def __init__(self, files: Sequence[File], expected_files: Collection[str]) -> None:
        """`expected_files` may map each to its solved text, by which a renamed file is recognised."""
        self._solved = expected_files if isinstance(expected_files, Mapping) else {}
        self._expected = list(dict.fromkeys(expected_files))
        self._python = [
            file
            for file in files
            if is_python(file) and (self._named_by_place(file) or not _is_support(file))
        ]
        self._bytes_read = 0
        # Of files that could not be compared, by cause.
        self.refusals: dict[str, Refusal] = {}
        self.source = cache(self._source)
        self.progress = cache(self._progress)

    def copies(self) -> list[Copy]:
        """Return each copy of the code that the hand-in holds, the most complete first."""
        packages: dict[Place, dict[str, File]] = defaultdict(dict)
        scripts: dict[str, list[File]] = {}
        for name in self._expected:
            candidates = self._candidates(name)
            if not _is_in_package(name):
                scripts[name] = candidates
                continue
            for file in candidates:
                packages[_package_of(file, name)].setdefault(name, file)
        copies = [Copy(package, dict(files)) for package, files in list(packages.items())[:_MAX_COPIES]]
        if len(copies) > 1:
            copies = [copy for copy in copies if self._is_real(copy)] or copies
            self._gather_scattered(copies)
        for name, candidates in scripts.items():
            self._add_script(copies, name, candidates)
        return sorted(copies, key=self._rank, reverse=True) if len(copies) > 1 else copies

    def _source(self, file: File) -> bytes:
        is_notebook = file.node.suffix == ".ipynb"
        if file.node.size > (most := limits.NOTEBOOK_BYTES if is_notebook else limits.SOURCE_FILE_BYTES):
            raise Refusal("too_large", f"{file.path} is larger than {most // MB} MB")
        self._bytes_read += file.node.size
        if self._bytes_read > limits.COMPARED_BYTES:
            raise Refusal("too_large", f"it has more than {limits.COMPARED_BYTES // MB} MB of Python")
        data = file.node.read()
        return normalised_source(notebook_source(data).encode(errors="replace") if is_notebook else data)

    def _progress(self, file: File, name: str) -> Progress:
        try:
            return progress_of(self.source(file), name, self._solved.get(name))
        except Refusal as refusal:
            self.refusals[refusal.cause] = refusal
            return Progress(recognised=False, written=0, stubs=0, length=0)

    def _candidates(self, name: str) -> list[File]:
        """Return the best file of each folder that has one: by its name, or else by what it defines."""
        basename = name.rpartition("/")[2]
        alike: dict[Place, list[File]] = defaultdict(list)
        for file in self._python:
            if self._named_by_place(file) not in (None, name):
                continue
            if stem(basename) in file.name.lower() and (
                file.name.lower() == basename
                or (stem(basename) in words(file.name) and self.progress(file, name).recognised)
            ):
                alike[file.folder].append(file)
        if not alike:
            for file in self._python[: limits.HELPER_FILES]:
                if not self._is_expected(file) and self.progress(file, name).recognised:
                    alike[file.folder].append(file)
        return [self._best_in_folder(files, name, basename) for files in alike.values()]

    def _named_by_place(self, file: File) -> str | None:
        """Return the expected name that the file has by its folder too. It tells a/hw.py from b/hw.py."""
        path = "/".join(("", *file.folder, file.name))
        names = [name for name in self._expected if "/" in name and not _is_in_package(name)]
        return max((name for name in names if path.endswith(f"/{name}")), key=len, default=None)

    def _is_expected(self, file: File) -> bool:
        return any(file.name.lower() == name.rpartition("/")[2] for name in self._expected)

    def _best_in_folder(self, files: list[File], name: str, basename: str) -> File:
        if len(files) == 1:
            return files[0]
        named_right = [file for file in reversed(files) if file.name == basename]
        if named_right and not self.progress(named_right[0], name).stubs:
            return named_right[0]
        helpers = imported_words(self.source(named_right[0])) if named_right else set()
        return max(
            (file for file in files if file in named_right or stem(file.name) not in helpers),
            key=lambda file: (
                self.progress(file, name).written,
                -self.progress(file, name).stubs,
                file in named_right,
                repeat_numbers(stem(file.name)),
            ),
        )

    def _is_real(self, copy: Copy) -> bool:
        """False for a helper package that merely has a file of the same name."""
        return copy.in_their_folders or any(
            self.progress(f, name).recognised for name, f in copy.files.items()
        )

    def _gather_scattered(self, copies: list[Copy]) -> None:
        """Folders that have no file in common are parts of one copy."""
        copies.sort(key=self._rank, reverse=True)
        for copy in list(copies):
            home = next((c for c in copies if c is copy or not c.files.keys() & copy.files.keys()), copy)
            if home is not copy:
                home.files.update(copy.files)
                copies.remove(copy)

    def _add_script(self, copies: list[Copy], name: str, candidates: list[File]) -> None:
        """Give each copy its file for a name outside jpeg/, such as main.py or any file of an own track."""
        if len(candidates) > 1:
            candidates = [file for file in candidates if self.progress(file, name).recognised] or candidates
        candidates = sorted(candidates, key=lambda file: self._named_by_place(file) != name)
        if not copies:
            copies += [Copy(None, {name: file}) for file in candidates]
            return
        for copy in list(copies):
            around = (copy.root, copy.package, (copy.package or ())[:-1])
            own = [file for folder in around for file in candidates if _root_of(file, name) == folder]
            if chosen := own or sorted(candidates, key=lambda file: len(file.place)):
                copy.files[name] = chosen[0]
        # A script that is alone in its folder may be the written one, beside a whole skeleton.
        used = {copy.files.get(name) for copy in copies}
        spare = [file for file in candidates if file not in used][:_MAX_COPIES]
        if spare:
            best = max(copies, key=self._rank)
            copies += [Copy(best.package, {**best.files, name: file}) for file in spare]

    def _rank(self, copy: Copy) -> tuple[int | tuple[int, ...], ...]:
        files = [self.progress(file, name) for name, file in copy.files.items()]
        return (
            sum(file.written for file in files),
            -sum(file.stubs for file in files),
            len(files),
            not any(SPARE_COPY.occurs_in(file.path) for file in copy.files.values()),
            copy.in_their_folders,
            -len(copy.root),
            max(repeat_numbers(stem(file.archive or "")) for file in copy.files.values()),
            sum(file.length for file in files),
        )


def is_python(file: File) -> bool:
    """Whether the file is a Python file or a notebook."""
    return file.name.lower().endswith((".py", ".py.txt", ".ipynb"))  # Notepad adds the second suffix.


def _is_support(file: File) -> bool:
    """Given code has files named like the tracks' own."""
    return "support" in file.folder


def _is_in_package(name: str) -> bool:
    return name.startswith(f"{PACKAGE}/")


def _root_of(file: File, name: str) -> Place:
    """For filters/blur.py, return the folder above `filters`, or the file's own if it was flattened."""
    return _package_of(file, f"{PACKAGE}/{name}")


def _package_of(file: File, name: str) -> Place:
    """For jpeg/tracks/huffman.py, return the folder above `tracks`, or the file's own if flattened."""
    folder = file.folder
    for part in reversed(name.split("/")[1:-1]):
        if folder and folder[-1].lower() == part.lower():
            folder = folder[:-1]
    return folder
