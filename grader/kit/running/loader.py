"""Imports a submission statement by statement, and fills in what is missing."""

import builtins
import inspect
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import CodeType, ModuleType, SimpleNamespace
from typing import Any, NoReturn

from ..shadowing import with_folder_last
from .calling import call_from
from .failures import Broken, Missing, NotClassmethod, describe
from .file_names import open_any_spelling
from .layout import ModuleLayout, module_name
from .namesakes import serve_namesakes
from .protocol import Note, Place, Target
from .repair import BROKEN
from .sources import GUARD, read_source


def _raise_broken(line: int, message: str) -> NoReturn:
    raise Broken(line, message)


def _placeholder() -> Callable[..., NoReturn]:
    def missing(*args: Any, **kwargs: Any) -> NoReturn:
        raise Missing

    missing.is_placeholder = True  # type: ignore[attr-defined]
    return missing


class SubmissionLoader(Loader):
    """The import system's finder and loader for the submission's own modules.

    A top-level statement that fails is noted and skipped, so that the functions after it are still graded.
    """

    def __init__(
        self, layout: ModuleLayout, targets: Sequence[Target], announce: Callable[[Place], None]
    ) -> None:
        self.layout, self.targets, self.announce = layout, targets, announce
        # Statements that hung or crashed an earlier process, and for some files the line from which
        # only definitions run.
        self.skipped: set[Place] = set()
        self.definitions_only_from: dict[str, int] = {}
        # Code that runs in place of a file's text, by the path that `ModuleLayout.file_of` gives.
        self.replaced: dict[Path, CodeType] = {}
        # A stub raises NotImplementedError with one of these.
        self.task_ids: tuple[str, ...] = ()
        self.notes: list[Note] = []
        self.running: list[Place] = []
        self._announced: set[Place] = set()
        self._loaded: set[str] = set()
        # Last, so that a folder without __init__.py is found but hides no library.
        self._path = sys.path[:] = with_folder_last([*sys.path, str(layout.root)], str(layout.root))
        vars(builtins).update({GUARD: self._guard_caller, BROKEN: _raise_broken})
        sys.meta_path.insert(0, self)
        serve_namesakes(layout)
        open_any_spelling(str(layout.root))

    def _guard_caller(self, line: int, is_definition: bool) -> Any:
        file = self.layout.relative(sys._getframe(1).f_code.co_filename) or ""
        return self._guard(Place(file, line), is_definition)

    @contextmanager
    def _guard(self, place: Place, is_definition: bool) -> Iterator[bool]:
        is_cut = not is_definition and place.line >= self.definitions_only_from.get(place.file, sys.maxsize)
        if is_cut or place in self.skipped:
            yield False
            return
        if place not in self._announced:
            self._announced.add(place)
            self.announce(place)
        self.running.append(place)
        try:
            yield True
        except MemoryError:
            # What it has filled would starve the tasks. The next worker leaves the statement out.
            os._exit(1)
        except BaseException as error:
            outcome = describe(error, self.layout)
            detail = ": ".join(filter(None, (outcome.error_type, outcome.message)))
            self.note(outcome.kind, f"{detail}, line {error.line}" if isinstance(error, Broken) else detail)
        finally:
            self.running.pop()

    def note(self, kind: str, detail: str) -> None:
        """Records trouble in the top-level statement that is running."""
        if self.running and len(self.notes) < 50:
            self.notes.append(Note(self.running[-1].file, self.running[-1].line, kind, detail))

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        """Claims the import of the submission's modules, and leaves all others to Python."""
        own = self.layout.own_name(name)
        if own is None:
            return None
        file = self.layout.file_of(own)
        is_package = own in self.layout.packages or (file is not None and file.name == "__init__.py")
        spec = ModuleSpec(name, self, origin=str(file) if file else None, is_package=is_package)
        spec.cached = ""
        spec.has_location = file is not None
        if is_package:
            folder = file.parent if file else self.layout.root.joinpath(*own.split("."))
            spec.submodule_search_locations = [str(folder)]
        return spec

    # How `pkgutil.get_data` and `importlib.resources` reach the files beside a module.
    def get_data(self, path: str) -> bytes:
        return Path(path).read_bytes()

    def get_resource_reader(self, name: str) -> SimpleNamespace:
        module = import_module(name)
        folder = module.__path__[0] if hasattr(module, "__path__") else Path(str(module.__file__)).parent
        return SimpleNamespace(files=lambda: Path(folder))

    def exec_module(self, module: ModuleType) -> None:
        """Runs one of the submission's modules, and adds placeholders for the tasks that it lacks."""
        name = module.__name__
        self._loaded.update(name.rsplit(".", depth)[0] for depth in range(name.count(".") + 1))
        if (own := self.layout.own_name(name)) and own != name:
            sys.modules[name] = import_module(own)
            return
        if file := self.layout.file_of(name):
            exec(self.replaced.get(file) or read_source(file).code, vars(module))
        if name in self.layout.packages:
            vars(module).setdefault("__getattr__", self._exported)
        for target in self.targets:
            if module_name(target.file) == name:
                self._fill_in(module, target)

    def _exported(self, name: str) -> Any:
        """Makes `from package import Class` work when `__init__.py` is empty or was left out."""
        for target in self.targets:
            if target.name.startswith(f"{name}."):
                return getattr(import_module(module_name(target.file)), name)
        raise AttributeError(name)

    @staticmethod
    def _fill_in(module: ModuleType, target: Target) -> None:
        """Give a missing function a placeholder, so that importing it works and a stand-in can replace it."""
        class_name, _, function_name = target.name.rpartition(".")
        if class_name and class_name not in vars(module):
            vars(module)[class_name] = type(class_name, (), {})
        owner = vars(module)[class_name] if class_name else module
        if isinstance(owner, type | ModuleType) and not hasattr(owner, function_name):
            is_static = class_name and not target.needs_instance
            setattr(owner, function_name, staticmethod(_placeholder()) if is_static else _placeholder())

    def forget(self) -> None:
        """The next task starts from newly run modules, so that none depends on what another left behind."""
        while self._loaded:
            sys.modules.pop(self._loaded.pop(), None)
        sys.path[:] = self._path

    def owner_of(self, target: Target) -> tuple[Any, str]:
        """The class or module that holds the task's function, and the function's name there."""
        class_name, _, function_name = target.name.rpartition(".")
        module = import_module(module_name(target.file))
        return (getattr(module, class_name) if class_name else module), function_name

    def function_of(self, target: Target) -> Callable[..., Any]:
        """What gives the submission's answer when it is called with the arguments of an input."""
        owner, name = self.owner_of(target)
        function = getattr(owner, name, None) or _placeholder()
        if hasattr(function, "is_placeholder"):
            return function
        if target.call:
            return partial(call_from(target.call, self.task_ids), import_module(module_name(target.file)))
        if target.needs_instance:
            return lambda *arguments: getattr(owner(), name)(*arguments)
        if inspect.isfunction(function) and function.__code__.co_varnames[:1] in (("self",), ("cls",)):
            raise NotClassmethod
        return function
