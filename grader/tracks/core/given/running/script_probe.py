"""Asks a script for the padding that it computes inline, as the course's own skeleton does."""

import ast
import copy
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, NoReturn

import cv2
import numpy as np

from grader.kit.running.failures import Missing
from grader.kit.running.layout import module_name
from grader.kit.running.loader import SubmissionLoader
from grader.kit.running.protocol import Target
from grader.kit.running.sources import compile_guarded, read_source
from grader.kit.running.stand_ins import by_position, install_stand_in


class _Answered(BaseException):
    pass


class _FixBlockSize(ast.NodeTransformer):
    def __init__(self, names: set[str], value: int) -> None:
        self.names, self.value = names, value

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if node.id in self.names and isinstance(node.ctx, ast.Load):
            return ast.copy_location(ast.Constant(self.value), node)
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        parameters = {argument.arg for argument in node.args.args}
        self.visit(node.args)
        node.body = [_FixBlockSize(self.names - parameters, self.value).visit(part) for part in node.body]
        return node


@contextmanager
def _with_picture(picture: np.ndarray) -> Iterator[Path]:
    """Work in a folder with that image.jpg, which is also what any other picture's name gives."""
    replacements: dict[str, Callable[..., Any]] = {
        "cv2.imread": lambda *args, **kwargs: picture.copy(),
        "matplotlib.pyplot.imread": lambda *args, **kwargs: picture.copy(),
        "PIL.Image.open": lambda *args, **kwargs: sys.modules["PIL.Image"].fromarray(picture),
        # Some shrink the picture first, because their loops are slow.
        "cv2.resize": lambda src, *args, **kwargs: src,
    }
    with ExitStack() as undo:
        folder = Path(undo.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        (folder / "image.jpg").write_bytes(cv2.imencode(".jpg", picture)[1].tobytes())
        undo.callback(os.chdir, os.getcwd())
        os.chdir(folder)
        for dotted, replacement in replacements.items():
            module, _, name = dotted.rpartition(".")
            if module in sys.modules:
                undo.callback(setattr, sys.modules[module], name, getattr(sys.modules[module], name))
                setattr(sys.modules[module], name, replacement)
        yield folder


def _script(path: Path, block_size: int) -> CodeType:
    """The file with that block size, calling `__intercept__()` after whatever may define a function."""
    tree = copy.deepcopy(read_source(path).tree)
    tree = _FixBlockSize({"BLOCK_SIZE", "block_size"}, block_size).visit(tree)
    for index, statement in reversed(list(enumerate(tree.body))):
        if isinstance(statement, ast.FunctionDef | ast.ImportFrom | ast.Assign):
            tree.body[index + 1 : index + 1] = ast.parse("__intercept__()").body
    return compile_guarded(tree, path)


class _Observer:
    """Adds up the padding that the picture gets, until the script hands it to the codec."""

    def __init__(
        self, script: ModuleType, receiver: Target, size: tuple[int, int], stop: Callable[[], NoReturn]
    ) -> None:
        self._script, self._receiver, self._size, self._stop = script, receiver, size, stop
        self._original: Any = None
        self._padded: np.ndarray | None = None
        self.padding: tuple | None = None
        self.has_reached_codec = False

    def intercept(self) -> None:
        if (function := vars(self._script).get(self._receiver.name)) not in (None, self._pad):
            self._original = function
            setattr(self._script, self._receiver.name, self._pad)

    def _pad(self, *args: Any, **kwargs: Any) -> Any:
        image, right, bottom = by_position(self._original, self._receiver, args, kwargs)
        if image is self._padded and self.padding:
            self.padding = (self.padding[0] + right, self.padding[1] + bottom)
        elif np.shape(image)[:2] == self._size and self.padding is None:
            self.padding = (right, bottom)
        elif self.padding is None:
            return self._original(*args, **kwargs)  # The student's own test, on another array.
        # Their function has a task of its own, so an array of the right shape will do here.
        height, width, *channels = np.shape(image)
        self._padded = np.zeros((height + bottom, width + right, *channels), np.uint8)
        return self._padded

    def reach_codec(self, arguments: tuple) -> NoReturn:
        if self.padding is None and np.shape(arguments[0])[:2] != self._size:
            raise ValueError("a test of the student's own, before the picture is read")
        self.has_reached_codec = True
        self._stop()


def answer_from_script(
    loader: SubmissionLoader, target: Target, height: int, width: int, block_size: int
) -> tuple:
    """Run the script on a picture of that size, and see what it passes to `target.script_receiver`."""
    path = loader.layout.file_of(module_name(target.file))
    if path is None:
        raise Missing
    script, cuts = ModuleType("__main__"), dict(loader.definitions_only_from)

    def stop() -> NoReturn:
        loader.definitions_only_from[target.file] = 0
        raise _Answered

    receiver = next(other for other in loader.targets if other.name == target.script_receiver)
    observer = _Observer(script, receiver, (height, width), stop)
    loader.forget()
    for other in loader.targets:
        if other.file != target.file:
            install_stand_in(*loader.owner_of(other), other, observer.reach_codec)
    loader.notes.clear()
    with _with_picture(np.full((height, width, 3), 128, np.uint8)) as folder:
        vars(script).update(__intercept__=observer.intercept, __file__=str(folder / path.name))
        exec(_script(path, block_size), vars(script))
    loader.definitions_only_from = cuts
    has_gap = any(note.kind in ("unwritten", "syntax") for note in loader.notes)
    if observer.padding:
        return observer.padding
    # A script that goes on without padding has decided that none is needed, unless a gap kept it from asking.
    if observer.has_reached_codec and not (has_gap and "NameError" in repr(loader.notes)):
        return 0, 0
    raise NotImplementedError if has_gap else Missing
