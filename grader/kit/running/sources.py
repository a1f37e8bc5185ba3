"""Finds and compiles a submission's modules so that a failing statement does not stop the next one."""

import __future__

import ast
import copy
import os
import warnings
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import CodeType

from ..source_text import decode_source
from .repair import repair

# The loader defines this name: a context manager round each statement of a module or class.
GUARD = "__guard__"
_OWN_FOLDERS = tuple(f"{Path(__file__).parents[1] / name}{os.sep}" for name in ("running", "shortcuts"))
_DEFINITIONS = (ast.FunctionDef, ast.ClassDef, ast.Import, ast.ImportFrom)


@dataclass(frozen=True)
class Source:
    tree: ast.Module
    code: CodeType


def is_script_block(node: ast.AST) -> bool:
    return (
        isinstance(node, ast.If)
        and isinstance(node.test, ast.Compare)
        and isinstance(node.test.ops[0], ast.Eq)
        and {ast.unparse(node.test.left), ast.unparse(node.test.comparators[0])} == {"__name__", "'__main__'"}
    )


def _one_name_each(statement: ast.stmt) -> list[ast.stmt]:
    if not isinstance(statement, ast.Import | ast.ImportFrom):
        return [statement]
    imports: list[ast.stmt] = []
    for alias in statement.names:
        single = copy.copy(statement)
        single.names = [alias]
        imports.append(single)
    return imports


def _guarded(body: list[ast.stmt]) -> list[ast.stmt]:
    result: list[ast.stmt] = []
    for original in body:
        if isinstance(original, ast.ImportFrom) and original.module == "__future__":
            continue
        for statement in _one_name_each(original):
            if isinstance(statement, ast.ClassDef | ast.If) and (
                isinstance(statement, ast.ClassDef) or is_script_block(statement)
            ):
                statement = copy.copy(statement)
                statement.body = _guarded(statement.body) or statement.body
            line = ast.Constant(statement.lineno)
            is_definition = ast.Constant(isinstance(statement, _DEFINITIONS))
            name = ast.Name(GUARD, ast.Load())
            call = ast.Call(name, [line, is_definition], [])
            # The guard's value says whether to run the statement at all.
            stored, loaded = ast.Name("__run__", ast.Store()), ast.Name("__run__", ast.Load())
            condition = ast.If(loaded, [statement], [])
            guard = ast.With([ast.withitem(call, stored)], [condition])
            for node in (line, is_definition, name, call, stored, loaded, condition, guard):
                ast.copy_location(node, statement)
            result.append(guard)
    return result


def compile_guarded(tree: ast.Module, path: Path) -> CodeType:
    module = ast.Module(_guarded(tree.body), [])
    # Annotations stay unevaluated, so one that names a missing import breaks nothing.
    return compile(module, str(path), "exec", __future__.annotations.compiler_flag, dont_inherit=True)


@cache
def read_source(path: Path) -> Source:
    text = decode_source(path.read_bytes())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            tree = ast.parse(text)
            return Source(tree, compile_guarded(tree, path))
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            tree = ast.parse(repair(text))
            return Source(tree, compile_guarded(tree, path))


def module_name(file: str) -> str:
    return file.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


class Layout:
    """Which module names mean files of the submission."""

    def __init__(self, root: Path, required_files: set[str]) -> None:
        self.root, self._prefix = root, f"{root}{os.sep}"
        self.required = {module_name(file) for file in required_files}
        parts = [name.split(".") for name in self.required]
        self.packages = {".".join(part[:count]) for part in parts for count in range(1, len(part))}
        self._files: dict[str, Path | None] = {}

    def file_of(self, name: str) -> Path | None:
        if name not in self._files:
            base = self.root.joinpath(*name.split("."))
            candidates = [base / "__init__.py"] + ([] if name in self.packages else [Path(f"{base}.py")])
            self._files[name] = next((path for path in candidates if path.is_file()), None)
        return self._files[name]

    def own_name(self, name: str) -> str | None:
        """The submission's module that `import name` means, if any."""
        if name in self.required or name in self.packages or self.file_of(name):
            return name
        # `import dct` works under an editor's Run button, which puts the package's folder on the path.
        siblings = (f"{package}.{name}" for package in sorted(self.packages) if "." not in name)
        return next((s for s in siblings if s in self.required or self.file_of(s)), None)

    def relative(self, filename: str) -> str | None:
        """The file's name within the submission; None for a library's, or for this code's own."""
        if not filename.startswith(self._prefix) or filename.startswith(_OWN_FOLDERS):
            return None
        return filename[len(self._prefix) :].replace("\\", "/")
