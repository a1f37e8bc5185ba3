"""Reports calls of library functions while code runs, however their names were spelled."""

import functools
import sys
from collections.abc import Callable, Iterable
from fnmatch import fnmatchcase
from importlib.machinery import ModuleSpec, PathFinder
from types import FrameType, FunctionType, ModuleType
from typing import Any

from ..running.protocol import Ban

# These wait for a person, so they are watched in order to be left out.
WINDOWS = Ban(("cv2.imshow", "cv2.waitKey", "cv2.namedWindow", "cv2.destroy*", "matplotlib.pyplot.show"))


class Watcher:
    """Wraps every function that a ban covers, in the libraries loaded now and in those loaded later."""

    def __init__(self, bans: Iterable[Ban]) -> None:
        self.bans = {*bans, WINDOWS}
        self.report: Callable[[str, FrameType], None] = lambda name, frame: None
        self.is_own_file: Callable[[str], object] = lambda filename: False
        self._patterns = {name for ban in self.bans for name in ban.names}
        self._wrappers: dict[int, Callable[..., Any]] = {}
        modules = list(sys.modules.items())
        for name, module in modules:
            if self._may_hold_a_ban(name):
                self._wrap_module(name, module)
        # The same functions, in the private modules where they were defined.
        for name, module in modules:
            if name.startswith(("numpy.", "cv2.")) and module is not None:
                held = vars(module)
                held.update({k: self._wrappers[id(v)] for k, v in held.items() if id(v) in self._wrappers})
        sys.meta_path.insert(sys.meta_path.index(PathFinder), self)

    def _may_hold_a_ban(self, module: str) -> bool:
        return "._" not in module and any(
            fnmatchcase(module, pattern.rpartition(".")[0])
            or fnmatchcase(f"{module}.", pattern)
            or pattern.rsplit(".", 2)[0] == module
            for pattern in self._patterns
        )

    def _wrap_module(self, module_name: str, module: ModuleType) -> None:
        for attribute, value in list(getattr(module, "__dict__", {}).items()):
            name = f"{module_name}.{attribute}"
            is_function = callable(value) and not isinstance(value, type) and not attribute.startswith("_")
            # A module also holds the helpers that it imported from other libraries.
            home = str(getattr(value, "__module__", None) or module_name).partition(".")[0]
            if (
                is_function
                and home == module_name.partition(".")[0]
                and any(b.covers(name) for b in self.bans)
            ):
                wrapper = self._wrapped(name, value)
                self._wrappers.setdefault(id(value), wrapper)
                setattr(module, attribute, wrapper)

        for pattern in self._patterns:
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
            if not (is_library and (short_name in code.co_names or code.co_filename == __file__)):
                self.report(name, frame)
            return 0 if opens_window else function(*args, **kwargs)

        del watched.__wrapped__
        return watched

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if self._may_hold_a_ban(name) else None
        if spec and spec.loader:
            execute = spec.loader.exec_module

            def execute_and_wrap(module: ModuleType) -> None:
                execute(module)
                self._wrap_module(name, module)

            vars(spec.loader)["exec_module"] = execute_and_wrap
        return spec
