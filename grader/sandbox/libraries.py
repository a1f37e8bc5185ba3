"""Which folders a worker may read: the interpreter's and the libraries', without the hidden ones."""

import os
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from pathlib import Path

PACKAGE_ROOT = Path(__file__).resolve().parents[2]
_OWN_PACKAGES = ("grader", "reference")
_SITE_FOLDERS = ("*-packages", "python*/*-packages", "[Ll]ib/*-packages", "lib/python*/*-packages")
_stat = os.stat


def identity(path: Path | str) -> object:
    """The same for every spelling of a file: another letter case, a short name, a link, a second mount."""
    try:
        status = _stat(path)
    except (OSError, ValueError):
        return None
    # Some network drives number no files.
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(path).casefold()


def import_path(libraries: Iterable[str]) -> list[str]:
    """`sys.path` without the current folder, a checkout, or anything else that is no library's."""
    known = {sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")}
    # Windows lists the prefix too, which holds other environments, or is the checkout itself.
    known |= {*site.getsitepackages(), site.getusersitepackages()} - {sys.prefix, sys.base_prefix}
    specs = (find_spec(name.partition(".")[0]) for name in libraries)
    known |= {str(Path(spec.origin).parents[1]) for spec in specs if spec and spec.origin}
    identities = set(map(identity, known)) - {None}
    return [
        entry
        for entry in sys.path
        if identity(entry) in identities
        or Path(entry).name in ("lib-dynload", "DLLs")
        or entry.endswith(".zip")
    ]


def hidden_folders(readable: Iterable[Path]) -> list[Path]:
    """This package, and any other installation of it under the readable folders."""
    places = [PACKAGE_ROOT, *map(Path, sys.path)]
    for folder in readable:
        places += [folder, *(place for pattern in _SITE_FOLDERS for place in folder.glob(pattern))]
    return sorted(
        {(place / name).resolve() for place in places for name in _OWN_PACKAGES if (place / name).is_dir()}
    )


def readable_folders() -> list[Path]:
    """To be called in the worker, once its libraries are loaded."""
    time_zones = filter(None, (sysconfig.get_config_var("TZPATH") or "").split(os.pathsep))
    folders = {Path(entry) for entry in (*sys.path, *time_zones)}
    if sys.platform == "linux":
        # Extension modules that load later need the shared objects beside those that are loaded now.
        mapped = {line.partition(" /")[2] for line in Path("/proc/self/maps").read_text().splitlines()}
        folders |= {Path("/", name).parent for name in mapped if ".so" in name}
    found = {folder.resolve() for folder in folders if folder.is_dir()}
    return sorted(folder for folder in found if found.isdisjoint(folder.parents))


def without(folder: Path, hidden: list[Path]) -> Iterator[Path]:
    """The fewest paths that cover `folder` but nothing hidden."""
    left_out = set(map(identity, hidden))
    above = {identity(parent) for path in hidden for parent in path.resolve().parents}
    pending = [folder]
    while pending:
        path = pending.pop()
        if (found := identity(path)) in left_out:
            continue
        if found in above:
            pending += [child for child in path.iterdir() if not child.is_symlink()]
        else:
            yield path
