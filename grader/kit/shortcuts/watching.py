"""Reports calls of library functions while code runs, however their names were spelled."""

import copy
import functools
import sys
from collections.abc import Callable, Iterable
from fnmatch import fnmatchcase
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import FrameType, FunctionType, ModuleType
from typing import Any

from ..running.late_imports import FINDER, when_loaded
from ..running.protocol import Ban
from ..running.sources import read_source
from .builtin_calls import BuiltinWatcher
from .looking import looking_lines

# These wait for a person, so they are watched in order to be left out.
WINDOWS = Ban(("cv2.imshow", "cv2.waitKey", "cv2.namedWindow", "cv2.destroy*", "matplotlib.pyplot.show"))


def _replace_in_private_modules(wrappers: dict[int, Callable[..., Any]]) -> None:
    """The same functions, where they were defined."""
    for name, module in list(sys.modules.items()):
        if name.startswith("numpy.") and module is not None:
            held = vars(module)
            if not wrappers.keys().isdisjoint(map(id, held.values())):
                held.update({key: wrappers[id(v)] for key, v in held.items() if id(v) in wrappers})


def _copy_of_array(value: Any) -> Any:
    return copy.copy(value) if hasattr(value, "shape") else value


class Watcher:
    """Wraps every function that a ban covers, in the libraries loaded now and in those loaded later."""

    def __init__(self, bans: Iterable[Ban]) -> None:
        self.bans = {*bans, WINDOWS}
        self.report: Callable[[str, FrameType], None] = lambda name, frame: None
        self.is_own_file: Callable[[str], object] = lambda filename: False
        # By library, so that a name is compared with few patterns. Those with a wildcard there are under "*".
        self._patterns: dict[str, dict[str, set[Ban]]] = {}
        for ban in self.bans:
            for pattern in ban.names:
                library = pattern.partition(".")[0]
                patterns = self._patterns.setdefault(library if library.isidentifier() else "*", {})
                patterns.setdefault(pattern, set()).add(ban)
        self._builtins = BuiltinWatcher()
        when_loaded(self._may_hold_a_ban, self._wrap_module)

    def watch_builtins(self, bans: Iterable[Ban]) -> None:
        """Watch the built-ins among one task's bans, such as `list.sort`. Its modules must be loaded."""
        self._builtins.watch(bans, self.is_own_file, self._report_unless_looking)

    def _report_unless_looking(self, name: str, frame: FrameType) -> bool:
        """Returns whether the call was reported."""
        # One banned function may call another, so the student's line can lie some frames up.
        own: FrameType | None = frame
        while own and not self.is_own_file(own.f_code.co_filename):
            own = own.f_back
        path = Path(own.f_code.co_filename if own else "")
        if own and path.is_file() and own.f_lineno in looking_lines(read_source(path).tree):
            return False
        self.report(name, frame)
        return True

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        return FINDER.find_spec(name, path, target)

    def _patterns_for(self, module: str) -> list[tuple[str, set[Ban]]]:
        libraries = (module.partition(".")[0], "*")
        return [entry for library in libraries for entry in self._patterns.get(library, {}).items()]

    def _may_hold_a_ban(self, module: str) -> bool:
        return "._" not in module and any(
            fnmatchcase(module, pattern.rpartition(".")[0])
            or fnmatchcase(f"{module}.", pattern)
            or pattern.rsplit(".", 2)[0] == module
            for pattern, _ in self._patterns_for(module)
        )

    def _wrap_module(self, module_name: str, module: ModuleType) -> None:
        library, patterns = module_name.partition(".")[0], self._patterns_for(module_name)
        bans = {Ban((pattern,), ban.allow) for pattern, holders in patterns for ban in holders}
        wrappers: dict[int, Callable[..., Any]] = {}
        for attribute, value in list(getattr(module, "__dict__", {}).items()):
            if not callable(value) or isinstance(value, type) or attribute.startswith("_"):
                continue
            name = f"{module_name}.{attribute}"
            # A module also holds the helpers that it imported from other libraries.
            home = str(getattr(value, "__module__", None) or module_name).partition(".")[0]
            if home == library and any(ban.covers(name) for ban in bans):
                wrappers[id(value)] = self._wrapped(name, value)
                setattr(module, attribute, wrappers[id(value)])
        if library == "numpy" and wrappers:
            _replace_in_private_modules(wrappers)

        for pattern, _ in patterns:
            owner_name, _, method = pattern.rpartition(".")
            holder, _, class_name = owner_name.rpartition(".")
            owner = vars(module).get(class_name) if holder == module_name else None
            if isinstance(owner, type) and isinstance(vars(owner).get(method), FunctionType):
                setattr(owner, method, self._wrapped(pattern, vars(owner)[method]))

    def _wrapped(self, name: str, function: Callable[..., Any]) -> Callable[..., Any]:
        short_name, opens_window = name.rpartition(".")[2], WINDOWS.covers(name)

        @functools.wraps(function)
        def watched(*args: Any, **kwargs: Any) -> Any:
            frame = sys._getframe(1)
            code = frame.f_code
            # A library that names the function uses it for its own ends; one that was handed it does not.
            is_library = not (code.co_filename.startswith("<") or self.is_own_file(code.co_filename))
            is_its_own_use = is_library and (short_name in code.co_names or code.co_filename == __file__)
            if not is_its_own_use and not self._report_unless_looking(name, frame):
                # It gets copies, so that it cannot write its result into one of the student's arrays.
                args = tuple(map(_copy_of_array, args))
                kwargs = {key: _copy_of_array(value) for key, value in kwargs.items()}
            return 0 if opens_window else function(*args, **kwargs)

        del watched.__wrapped__
        return watched
