"""Imports a track's folder from wherever it lies, under a name that no other folder or version has."""

import builtins
import hashlib
import os
import sys
from contextlib import nullcontext
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from ..kit.source_text import decode_source
from .solution_runs import TRACK_FOLDERS, as_in_a_submission
from .track_folder import SOLUTION_FOLDER, files_in, fingerprint_of, track_files

__all__ = ["files_in", "fingerprint_of", "package_for", "track_files"]


def package_for(folder: Path) -> str:
    """Return the name of a package that holds the folder's files as they are now.

    An edit gives another name, so Python never answers with a module that it imported before the edit.
    """
    package = "_track_" + hashlib.sha256(os.fsencode(folder / fingerprint_of(folder))).hexdigest()[:16]
    TRACK_FOLDERS[package] = folder
    if _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)
    return package


class _Loader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        # Bytecode would litter the folder, and outlive an edit made within the second.
        return compile(decode_source(Path(self.path).read_bytes()), self.path, "exec", dont_inherit=True)

    def exec_module(self, module: ModuleType) -> None:
        """Run the module so that `import helpers` finds its neighbour, though sys.path lacks the folder."""
        package, *inner = module.__name__.split(".")
        top = [SOLUTION_FOLDER] if inner[:1] == [SOLUTION_FOLDER] else []
        home, folder = ".".join([package, *top]), TRACK_FOLDERS[package].joinpath(*top)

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
        with as_in_a_submission(module) if top else nullcontext():
            super().exec_module(module)


class _Finder:
    @staticmethod
    def find_spec(name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, *inner = name.split(".")
        if package not in TRACK_FOLDERS:
            return None
        place = TRACK_FOLDERS[package].joinpath(*inner)
        file = next((f for f in (place / "__init__.py", Path(f"{place}.py")) if inner and f.is_file()), None)
        if file:
            return spec_from_file_location(name, file, loader=_Loader(name, str(file)))
        return ModuleSpec(name, None, is_package=True) if place.is_dir() else None
