"""Which names mean files of the submission. The answer is the same on every file system."""

import os
import sys
import unicodedata
from importlib.machinery import PathFinder
from pathlib import Path

_OWN_FOLDERS = tuple(
    f"{Path(__file__).parents[1] / name}{os.sep}" for name in ("running", "shortcuts", "mending")
)
# Put before the name of a student's module that a library has too, so that both can be loaded.
NAMESAKE = "_own_"


def module_name(file: str) -> str:
    """The name under which a file is imported: "jpeg.dct" for "jpeg/dct.py"."""
    return file.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def _as_imported(entry: str) -> str:
    """macOS may store Hangul decomposed, and Windows takes `.PY` for `.py`."""
    return unicodedata.normalize("NFC", entry[:-3] + ".py" if entry.lower().endswith(".py") else entry)


class ModuleLayout:
    """Tells the submission's modules from libraries, and finds their files."""

    def __init__(self, root: Path, required_files: set[str]) -> None:
        self.root, self._prefix = root, f"{root}{os.sep}"
        self.required = {module_name(file) for file in required_files}
        parts = [name.split(".") for name in self.required]
        self.packages = {".".join(part[:count]) for part in parts for count in range(1, len(part))}
        self._installed = [entry for entry in sys.path if entry.endswith(("site-packages", "dist-packages"))]
        # A virtual environment, or a whole Python, may lie in the student's folder.
        libraries = (os.path.join(folder, "") for folder in (*self._installed, os.path.dirname(os.__file__)))
        self._not_own = (
            *_OWN_FOLDERS,
            *(folder for folder in libraries if not self._prefix.startswith(folder)),
        )
        self._listings: dict[str, dict[str, str]] = {}
        self._files: dict[str, Path | None] = {}
        self._own_names: dict[str, str | None] = {}

    def _find(self, *parts: str) -> Path | None:
        """By the folders' listings: Python heeds letter case even where the file system does not."""
        path = str(self.root)
        for part in parts:
            if path not in self._listings:
                entries = os.listdir(path) if os.path.isdir(path) else []
                self._listings[path] = {_as_imported(entry): entry for entry in sorted(entries)}
            if part not in self._listings[path]:
                return None
            path = os.path.join(path, self._listings[path][part])
        return Path(path) if os.path.isfile(path) else None

    def file_of(self, name: str) -> Path | None:
        """The file of the submission's module with this name; None if there is none."""
        if name not in self._files:
            *folders, last = name.removeprefix(NAMESAKE).split(".")
            package = self._find(*folders, last, "__init__.py")
            self._files[name] = package or (
                None if name in self.packages else self._find(*folders, f"{last}.py")
            )
        return self._files[name]

    def _is_library(self, name: str) -> bool:
        if name in sys.stdlib_module_names:
            return True
        spec = PathFinder.find_spec(name, self._installed)
        return spec is not None and spec.has_location

    def _sibling(self, name: str) -> str | None:
        """`import dct` works under an editor's Run button, which puts the package's folder on the path."""
        siblings = (f"{package}.{name}" for package in sorted(self.packages) if "." not in name)
        return next((s for s in siblings if s in self.required or self.file_of(s)), None)

    def namesake(self, name: str) -> str | None:
        """For the name of a library: the student's module that is called so too, if there is one."""
        if name in self.required or name in self.packages or not name.isidentifier():
            return None
        own = NAMESAKE + name if self.file_of(name) else self._sibling(name)
        is_expected = own in self.required and name not in sys.stdlib_module_names
        return own if own and not is_expected and self._is_library(name) else None

    def comes_first(self, namesake: str) -> bool:
        """Whether Python would find it before the library."""
        if namesake.startswith(NAMESAKE):
            return namesake.removeprefix(NAMESAKE) not in sys.builtin_module_names
        return os.path.abspath(sys.path[0]) == str(self.root.joinpath(*namesake.split(".")[:-1]))

    def own_name(self, name: str) -> str | None:
        """The submission's module that `import name` means, if any. A library's name means the library."""
        if name not in self._own_names:
            is_here = name in self.required or name in self.packages or self.file_of(name)
            own = name if is_here else self._sibling(name)
            self._own_names[name] = None if own and self.namesake(name.partition(".")[0]) else own
        return self._own_names[name]

    def relative(self, filename: str) -> str | None:
        """The file's name within the submission; None for a library's, or for this code's own."""
        if not filename.startswith(self._prefix) or filename.startswith(self._not_own):
            return None
        return filename[len(self._prefix) :].replace("\\", "/")
