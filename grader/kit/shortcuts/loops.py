"""Measures how deeply loops are nested, for tasks that ask for vectorized code."""

import ast
from collections.abc import Iterator

from .mentions import is_switched_off
from .scopes import Scope, live_children

_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


def _parts_with_extra_depth(node: ast.AST, scope: Scope) -> list[tuple[ast.AST, int]]:
    """Each part of `node` that can run, and how many of `node`'s own loops repeat it."""
    if isinstance(node, ast.If) and is_switched_off(node.test, scope):
        return [(part, 0) for part in node.orelse]
    if isinstance(node, ast.For | ast.While):
        # The sequence of a `for`, and an `else`, run only once.
        once = [getattr(node, "iter", None), *node.orelse]
        return [(part, 0 if part in once else 1) for part in live_children(node)]
    if isinstance(node, _COMPREHENSIONS):
        parts = [(part, len(node.generators)) for part in live_children(node) if part not in node.generators]
        for outer_loops, generator in enumerate(node.generators):
            parts.append((generator.iter, outer_loops))
            parts += [(part, outer_loops + 1) for part in (generator.target, *generator.ifs)]
        return parts
    return [(part, 0) for part in live_children(node)]


def loop_depths(function: ast.AST, scope: Scope) -> Iterator[tuple[ast.AST, int, int]]:
    """Each part of a function, the number of loops round it, and the line of the innermost of them.

    A `for`, a `while` and each `for` of a comprehension count as one loop.
    """
    pending = [(function, 0, 0)]
    while pending:
        node, depth, line = pending.pop()
        yield node, depth, line
        for part, extra in _parts_with_extra_depth(node, scope):
            pending.append((part, depth + extra, getattr(node, "lineno", line) if extra else line))
