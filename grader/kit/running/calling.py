"""A task's `call`: the track's own code that runs a submission, which arrives here as source text."""

import ast
import linecache
from collections.abc import Callable
from functools import cache
from typing import Any


@cache
def call_from(source: str) -> Callable[..., Any]:
    """The function `call(module, *arguments)` that `source` defines.

    Its file name lies in no submission, so its lines are never cited, edited or searched for bans.
    """
    file_name = f"the check's call {hash(source):x}"
    # So that a traceback and a debugger can show its lines.
    linecache.cache[file_name] = (len(source), None, source.splitlines(keepends=True), file_name)
    names: dict[str, Any] = {"__name__": "call"}
    exec(compile(source, file_name, "exec", dont_inherit=True), names)
    return names["call"]


def shown_call(source: str) -> list[str]:
    """The lines of a `call` that tell a student how their code is run. Imports are left out."""
    statements = [n for n in ast.parse(source).body if not isinstance(n, ast.Import | ast.ImportFrom)]
    last = statements[-1]
    if isinstance(last, ast.Assign) and isinstance(last.value, ast.Name):
        statements.pop()  # `call = resized` says nothing more.
    return [line for node in statements for line in ast.unparse(node).split("\n") if line]
