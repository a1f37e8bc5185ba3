"""Compiles a submission's modules so that a failing statement does not stop the next one."""

import __future__

import ast
import copy
import warnings
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import CodeType

from ..source_text import decode_source
from .repair import repair

# The loader defines this name: a context manager round each statement of a module or class.
GUARD = "__guard__"
_DEFINITIONS = (ast.FunctionDef, ast.ClassDef, ast.Import, ast.ImportFrom)


@dataclass(frozen=True)
class CompiledSource:
    """One file of the submission, parsed and compiled."""

    tree: ast.Module
    code: CodeType


def is_script_block(node: ast.AST) -> bool:
    """Whether the node is `if __name__ == "__main__":`."""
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
    """Compiles a module with the loader's guard round each top-level and class-level statement."""
    module = ast.Module(_guarded(tree.body), [])
    # Annotations stay unevaluated, so one that names a missing import breaks nothing.
    return compile(module, str(path), "exec", __future__.annotations.compiler_flag, dont_inherit=True)


@cache
def read_source(path: Path) -> CompiledSource:
    """Reads and compiles a file. A syntax error is confined to the function that holds it."""
    text = decode_source(path.read_bytes())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            tree = ast.parse(text)
            return CompiledSource(tree, compile_guarded(tree, path))
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            tree = ast.parse(repair(text))
            return CompiledSource(tree, compile_guarded(tree, path))
