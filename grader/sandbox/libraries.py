"""Which folders a worker may read: the interpreter's and the libraries', without this package."""

import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from pathlib import Path

PACKAGE_ROOT = Path(__file__).resolve().parents[2]
_OWN_PACKAGES = ("grader", "reference")


def import_path(libraries: Iterable[str]) -> list[str]:
    """`sys.path` without the current folder, a checkout, or anything else that is no library's."""
    known = {*sysconfig.get_paths().values(), *site.getsitepackages(), site.getusersitepackages()}
    specs = (find_spec(name.partition(".")[0]) for name in libraries)
    known |= {str(Path(spec.origin).parents[1]) for spec in specs if spec and spec.origin}
    return [
        entry
        for entry in sys.path
        if entry and (entry in known or Path(entry).name in ("lib-dynload", "DLLs") or entry.endswith(".zip"))
    ]


def hidden_folders(readable: Iterable[Path]) -> list[Path]:
    """This package, and any other installation of it under the readable folders."""
    places = [PACKAGE_ROOT]
    for folder in readable:
        places += [folder, *folder.glob("*-packages"), *folder.glob("python*/*-packages")]
    return sorted(
        {(place / name).resolve() for place in places for name in _OWN_PACKAGES if (place / name).is_dir()}
    )


def readable_folders() -> list[Path]:
    """To be called in the worker, once its libraries are loaded."""
    folders = {Path(entry) for entry in sys.path}
    if sys.platform == "linux":
        # Extension modules that load later need the shared objects beside those that are loaded now.
        mapped = {line.partition(" /")[2] for line in Path("/proc/self/maps").read_text().splitlines()}
        folders |= {Path("/", name).parent for name in mapped if ".so" in name}
    found = {folder.resolve() for folder in folders if folder.is_dir()}
    return sorted(folder for folder in found if found.isdisjoint(folder.parents))


def without(folder: Path, hidden: list[Path]) -> Iterator[Path]:
    """The fewest paths that cover `folder` but nothing hidden."""
    if not any(path.is_relative_to(folder) for path in hidden):
        yield folder
    elif folder not in hidden:
        for child in folder.iterdir():
            if not child.is_symlink():
                yield from without(child, hidden)
