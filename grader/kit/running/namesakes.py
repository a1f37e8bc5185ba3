"""`import statistics`, where the student has a statistics.py too.

Python takes one of the two, depending on how the program was started. A name is looked up first in the one
that it takes from the submission's folder, and then in the other. Libraries never see the student's.
"""

import builtins
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from types import ModuleType
from typing import Any

from .layout import ModuleLayout


def _public_names(module: ModuleType) -> list[str]:
    return list(getattr(module, "__all__", (name for name in vars(module) if not name.startswith("_"))))


def _either(name: str, loaders: list[Callable[[], ModuleType]]) -> ModuleType:
    loaded: dict[int, ModuleType] = {}

    def modules() -> Iterator[ModuleType]:
        """The second is loaded only if it is needed."""
        for index, load in enumerate(loaders):
            with suppress(ImportError):  # As for a submodule that only the other has.
                loaded[index] = loaded.get(index) or load()
            if index in loaded:
                yield loaded[index]

    first = next(modules(), None) or loaders[0]()

    def holder(attribute: str) -> ModuleType:
        return next((module for module in modules() if hasattr(module, attribute)), first)

    class Either(ModuleType):
        def __getattr__(self, attribute: str) -> Any:
            if attribute == "__all__":
                return [public for module in modules() for public in _public_names(module)]
            return getattr(holder(attribute), attribute)

        def __setattr__(self, attribute: str, value: Any) -> None:
            setattr(holder(attribute), attribute, value)

    return Either(name)


def serve_namesakes(layout: ModuleLayout) -> None:
    """From now on, a student's import of such a shared name gives both modules in one."""
    plain_import = builtins.__import__

    def import_either(
        name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> ModuleType:
        top = name.partition(".")[0]
        is_students = not level and globals and layout.relative(str(globals.get("__file__")))
        if not (own := is_students and layout.namesake(top)):
            return plain_import(name, globals, locals, fromlist, level)

        def load_own() -> ModuleType:
            module = plain_import(own + name.removeprefix(top), None, None, fromlist or ("__name__",))
            return module if fromlist else plain_import(own, None, None, ("__name__",))

        loaders: list[Callable[[], ModuleType]] = [
            partial(plain_import, name, globals, locals, fromlist),
            load_own,
        ]
        return _either(name, loaders[::-1] if layout.comes_first(own) else loaders)

    builtins.__import__ = import_either
