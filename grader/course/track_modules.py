"""Imports a track's folder from wherever it lies, under a name that no other folder or version has."""

import builtins
import hashlib
import os
import sys
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from ..kit.source_text import decode_source

_FOLDERS: dict[str, Path] = {}


def files_in(folder: Path) -> dict[str, Path]:
    """By name within `folder`, without hidden files, bytecode and virtual environments."""
    found: list[Path] = []
    for place, folders, names in os.walk(folder):
        folders[:] = [
            name
            for name in folders
            if not name.startswith((".", "__")) and not Path(place, name, "pyvenv.cfg").exists()
        ]
        found += [Path(place, name) for name in names if not name.startswith(".")]
    return {path.relative_to(folder).as_posix(): path for path in sorted(found) if path.is_file()}


def track_files(folder: Path) -> dict[str, Path]:
    """What a track is made of. Its folder may also hold the course file, a class's work and its marks."""
    beside = {path.name: path for path in sorted(folder.iterdir()) if not path.name.startswith(".")}
    files = {name: path for name, path in beside.items() if path.suffix == ".py" and path.is_file()}
    code = "".join(decode_source(path.read_bytes()) for path in files.values())
    for name, path in beside.items():
        is_named = any(mention in code for mention in (f'"{name}', f"'{name}", f" .{name}"))
        if path.is_dir() and (is_named or name in ("reference", "checks", "given")):
            files |= {f"{name}/{inner}": file for inner, file in files_in(path).items()}
        elif path.is_file() and (is_named or path.suffix == ".md" or name.startswith("docstrings.")):
            files[name] = path
    return files


def fingerprint_of(folder: Path) -> str:
    """Of all that can change a mark or its feedback."""
    digest = hashlib.sha256()
    for name, path in track_files(folder).items():
        if path.suffix != ".md":
            digest.update(os.fsencode(name) + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


def package_for(folder: Path) -> str:
    """The package that holds the folder's files as they are at this moment."""
    package = "_track_" + hashlib.sha256(os.fsencode(folder / fingerprint_of(folder))).hexdigest()[:16]
    _FOLDERS[package] = folder
    if _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)
    return package


class _Loader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        # Bytecode would litter the folder, and outlive an edit made within the second.
        return compile(decode_source(Path(self.path).read_bytes()), self.path, "exec", dont_inherit=True)

    def exec_module(self, module: ModuleType) -> None:
        """`import helpers` finds a neighbour, as it does for a student, though no folder is on sys.path."""
        package, *inner = module.__name__.split(".")
        top = ["reference"] if inner[:1] == ["reference"] else []
        home, folder = ".".join([package, *top]), _FOLDERS[package].joinpath(*top)

        def near_import(
            name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
        ) -> ModuleType:
            first = folder / name.partition(".")[0]
            if level == 0 and (first.with_suffix(".py").is_file() or any(first.glob("*.py"))):
                globals, level = {"__package__": home}, 1
            elif level == 0 and first.name == "jpeg":  # Built-in tasks that this track builds on.
                globals, level = {"__package__": "reference"}, 1
            return __import__(name, globals, locals, fromlist, level)

        vars(module)["__builtins__"] = {**vars(builtins), "__import__": near_import}
        super().exec_module(module)


class _Finder:
    @staticmethod
    def find_spec(name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, *inner = name.split(".")
        if package not in _FOLDERS:
            return None
        place = _FOLDERS[package].joinpath(*inner)
        file = next((f for f in (place / "__init__.py", Path(f"{place}.py")) if inner and f.is_file()), None)
        if file:
            return spec_from_file_location(name, file, loader=_Loader(name, str(file)))
        return ModuleSpec(name, None, is_package=True) if place.is_dir() else None
