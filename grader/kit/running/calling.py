"""A task's `call`: the track's own code that runs a submission, which arrives here as source text."""

import ast
import linecache
import sys
import traceback
from collections.abc import Callable, Sequence
from functools import cache, partial
from types import FrameType
from typing import Any

from .failures import Broken, Missing
from .layout import ModuleLayout

# This name lies in no submission, so the call's lines are never cited, edited or searched for bans.
_FILE_NAME = "the check's call"
_ON_CATCH = "__on_catch__"


def _raise_if_unwritten(task_ids: Sequence[str]) -> None:
    """A `call` that catches errors must not take a stub's error for the error that the task should raise."""
    error = sys.exc_info()[1]
    is_stub = isinstance(error, NotImplementedError) and str(error).partition(" ")[0] in task_ids
    if error and (is_stub or isinstance(error, Broken | Missing)):
        raise error


@cache
def call_from(source: str, task_ids: tuple[str, ...] = ()) -> Callable[..., Any]:
    """The function `call(module, *arguments)` that `source` defines. The stubs of `task_ids` get past it."""
    file_name = f"{_FILE_NAME} {hash(source) % 10_000}"
    # So that a traceback and a debugger can show its lines.
    linecache.cache[file_name] = (len(source), None, source.splitlines(keepends=True), file_name)
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.ExceptHandler):
            check = ast.Expr(ast.Call(ast.Name(_ON_CATCH, ast.Load()), [], []))
            node.body.insert(0, ast.fix_missing_locations(ast.copy_location(check, node)))
    names: dict[str, Any] = {"__name__": "call", _ON_CATCH: partial(_raise_if_unwritten, task_ids)}
    exec(compile(tree, file_name, "exec", dont_inherit=True), names)
    return names["call"]


def is_called_by_the_track(frame: FrameType, layout: ModuleLayout) -> bool:
    """Whether a task's `call` led to this frame, with no code of the submission in between."""
    for caller, _ in traceback.walk_stack(frame):
        if layout.relative(caller.f_code.co_filename):
            return False
        if caller.f_code.co_filename.startswith(_FILE_NAME):
            return True
    return False


@cache
def names_in_call(source: str) -> tuple[frozenset[str], frozenset[str]]:
    """The names that a `call` takes from the module, and all the attribute names that it mentions.

    The second set also holds "getattr" if the call looks members up by a name that it computes.
    """
    nodes = list(ast.walk(ast.parse(source)))
    parameters = {node.arg for node in nodes if isinstance(node, ast.arg)}
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    of_module = {n.attr for n in attributes if isinstance(n.value, ast.Name) and n.value.id in parameters}
    mentioned = {node.attr for node in attributes}
    if any(lookup in source for lookup in ("getattr", "methodcaller", "attrgetter")):
        mentioned.add("getattr")
    return frozenset(of_module), frozenset(mentioned)


def shown_call(source: str) -> list[str]:
    """The lines of a `call` that tell a student how their code is run. Imports are left out."""
    statements = [n for n in ast.parse(source).body if not isinstance(n, ast.Import | ast.ImportFrom)]
    last = statements[-1]
    if isinstance(last, ast.Assign) and isinstance(last.value, ast.Name):
        statements.pop()  # `call = resized` says nothing more.
    return [line for node in statements for line in ast.unparse(node).split("\n") if line]
