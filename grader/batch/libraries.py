"""Which installed libraries a result depends on, so that it is graded again when one of them changes.

Nothing is imported here: a library is known by the size and the time of its files.
"""

import importlib
import importlib.util
import os
import re
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath

from .records import digest_of

# Every worker loads these, and the expected answers come from them.
ALWAYS_LOADED = ("numpy", "cv2", "matplotlib", "tqdm")
# Stands for all that is installed.
_EVERYTHING = "*"
_IMPORT = re.compile(rb"(?m)(?:^|[;:])[ \t]*(?:from[ \t]+(\w+)[\w.]*[ \t]+import\b|import[ \t]+([\w., \t]+))")
_COMPUTED_IMPORT = re.compile(rb"\b(?:import_module|__import__)\s*\(\s*(?:[\"'](\w+))?")


def libraries_used_by(sources: Mapping[str, bytes]) -> list[str]:
    """The libraries that these Python files import, beyond the standard ones and ALWAYS_LOADED.

    Such a library may need others in turn, so code that has one depends on all that is installed.
    """
    names = set()
    for source in sources.values():
        for module, listed in _IMPORT.findall(source):
            names |= {module, *re.findall(rb"(?:^|,)\s*(\w+)", listed)}
        names |= {name or _EVERYTHING.encode() for name in _COMPUTED_IMPORT.findall(source)}
    own = {part for name in sources for part in PurePosixPath(name).with_suffix("").parts}
    further = {name.decode() for name in names} - {"", *own, *ALWAYS_LOADED, *sys.stdlib_module_names}
    return sorted({*further, _EVERYTHING}) if further else []


class Installed:
    """The libraries as they are during one run. Each is looked at once."""

    def __init__(self) -> None:
        importlib.invalidate_caches()
        self._states: dict[str, str] = {}

    def states_of(self, names: Iterable[str]) -> dict[str, str]:
        """By name, a digest that changes when that library is installed, replaced or removed."""
        states = {}
        for name in names:
            if name not in self._states:
                self._states[name] = digest_of(_distributions() if name == _EVERYTHING else _files_of(name))
            states[name] = self._states[name]
        return states


def _files_of(name: str) -> list[tuple[str, int, int]]:
    """The name, size and time of a module's file, or of the files at the top of a package."""
    with suppress(ImportError, ValueError, OSError):
        if spec := importlib.util.find_spec(name):
            folders = spec.submodule_search_locations
            paths = [path for folder in folders for path in Path(folder).iterdir()] if folders else []
            files = [path for path in paths or [Path(spec.origin or "")] if path.is_file()]
            return sorted((path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in files)
    return []


def _distributions() -> list[str]:
    """Such as "scipy-1.14.0.dist-info", for each that is installed."""
    names = []
    for folder in sys.path:
        with suppress(OSError):
            names += [
                name for name in os.listdir(folder or ".") if name.endswith((".dist-info", ".egg-info"))
            ]
    return sorted(names)
