"""Asks a script for the padding that it computes inline, as the course's own skeleton does."""

import ast
import copy
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import CodeType, ModuleType
from typing import NoReturn

import cv2
import numpy as np

from .failures import Missing
from .loader import SubmissionLoader
from .protocol import Target
from .sources import compile_guarded, module_name, read_source
from .stand_ins import install_stand_in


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
def _with_picture(height: int, width: int) -> Iterator[Path]:
    """Work in a folder with such an image.jpg, which is also what any other picture's name gives."""
    picture = np.full((height, width, 3), 128, np.uint8)
    readers = {
        ("cv2", "imread"): picture,
        ("matplotlib.pyplot", "imread"): picture,
        ("PIL.Image", "open"): sys.modules["PIL.Image"].fromarray(picture)
        if "PIL.Image" in sys.modules
        else None,
    }
    with ExitStack() as undo:
        folder = Path(undo.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        (folder / "image.jpg").write_bytes(cv2.imencode(".jpg", picture)[1].tobytes())
        undo.callback(os.chdir, os.getcwd())
        os.chdir(folder)
        for (module, name), result in readers.items():
            if module in sys.modules and result is not None:
                undo.callback(setattr, sys.modules[module], name, getattr(sys.modules[module], name))
                setattr(sys.modules[module], name, lambda *args, _result=result, **kwargs: _result.copy())
        yield folder


def _script(path: Path, block_size: int, receiver: str) -> CodeType:
    """The file with that block size, calling `__intercept__()` once it has defined `receiver`."""
    tree = _FixBlockSize({"BLOCK_SIZE", "block_size"}, block_size).visit(
        copy.deepcopy(read_source(path).tree)
    )
    for index, statement in reversed(list(enumerate(tree.body))):
        if isinstance(statement, ast.FunctionDef) and statement.name == receiver:
            tree.body[index + 1 : index + 1] = ast.parse("__intercept__()").body
    return compile_guarded(tree, path)


def padding_from_script(
    loader: SubmissionLoader, target: Target, height: int, width: int, block_size: int
) -> tuple:
    """Run the script on a picture of that size, up to its call of `target.script_receiver`."""
    path = loader.layout.file_of(module_name(target.file))
    if path is None:
        raise Missing
    receiver = next(other for other in loader.targets if other.name == target.script_receiver)
    script = ModuleType("__main__")
    answers: list[tuple] = []
    cuts = dict(loader.definitions_only_from)

    def finish(answer: tuple) -> NoReturn:
        answers.append(answer)
        loader.definitions_only_from[target.file] = 0
        raise _Answered

    def intercept() -> None:
        install_stand_in(script, receiver.name, receiver, lambda arguments: finish(arguments[1:]))

    loader.forget()
    # A script that goes on to the codec without padding has decided that none is needed.
    for other in loader.targets:
        if other.file != target.file:
            install_stand_in(*loader.owner_of(other), other, lambda arguments: finish((0, 0)))
    loader.notes.clear()
    with _with_picture(height, width) as folder:
        vars(script).update(__intercept__=intercept, __file__=str(folder / path.name))
        exec(_script(path, block_size, receiver.name), vars(script))
    loader.definitions_only_from = cuts
    has_gap = any(note.kind in ("unwritten", "syntax") for note in loader.notes)
    if answers and not (has_gap and answers[0] == (0, 0) and "NameError" in repr(loader.notes)):
        return answers[0]
    raise NotImplementedError if has_gap else Missing
