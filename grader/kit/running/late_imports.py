"""Changes a library when it is loaded, so that start-up pays for none that goes unused."""

import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

Change = Callable[[str, ModuleType], None]


class _Finder:
    def __init__(self) -> None:
        self.changes: list[tuple[Callable[[str], bool], Change]] = []

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        changes = [change for is_wanted, change in self.changes if is_wanted(name)]
        spec = PathFinder.find_spec(name, path) if changes else None
        if spec and spec.loader:
            execute = spec.loader.exec_module

            def execute_and_change(module: ModuleType) -> None:
                execute(module)
                for change in changes:
                    change(name, sys.modules.get(name, module))

            vars(spec.loader)["exec_module"] = execute_and_change
        return spec


FINDER = _Finder()


def when_loaded(is_wanted: Callable[[str], bool], change: Change) -> None:
    """Applies `change` to each module with a wanted name: now if it is loaded, or else once it is."""
    if FINDER not in sys.meta_path:
        sys.meta_path.insert(sys.meta_path.index(PathFinder), FINDER)
    FINDER.changes.append((is_wanted, change))
    for name, module in list(sys.modules.items()):
        if module is not None and is_wanted(name):
            change(name, module)
