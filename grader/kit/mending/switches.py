"""Builds many edits into one program, where a list of switches says which are in force.

The technique is known as mutant schemata. An expression `a + b` with the edit `a - b` becomes
`(a - b) if __switches__[0] else (a + b)`. Compiling each edited function apart would take ten times as long
as running it on a small input.
"""

import ast
from collections.abc import Iterable
from itertools import count
from typing import Any

from .trees import LOOPS, Changes, altered, form, make, rewritten, with_children

SWITCHES = "__switches__"
# Which switch, and its position. At position 0 the student's own code runs.
Setting = tuple[int, int]


class Nesting:
    """Joins edits of some trees into one, also where one changes a part of what another changes."""

    def __init__(self, trees: Iterable[ast.AST]) -> None:
        # Nodes are numbered on the way in and on the way out, so a node's span holds those of its parts.
        self._spans: dict[ast.AST, tuple[int, int]] = {}
        numbers = count()

        def visit(node: ast.AST) -> None:
            start = next(numbers)
            for child in ast.iter_child_nodes(node):
                visit(child)
            self._spans[node] = start, next(numbers)

        for tree in trees:
            visit(tree)

    def size_of(self, changes: Changes) -> int:
        """The size of the largest node that is changed."""
        return max(end - start for start, end in map(self._spans.__getitem__, changes))

    def _within(self, inner: Changes, outer: Changes) -> Changes:
        """Those of the `inner` changes that lie inside a node which `outer` changes."""
        spans = self._spans
        return {
            node: new
            for node, new in inner.items()
            for other in outer
            if spans[other][0] <= spans[node][0] <= spans[other][1]
        }

    def joined(self, first: Changes, second: Changes) -> Changes:
        """Both edits at once. Where one lies inside the other, it is made in what the other writes."""
        for inner, outer in ((second, first), (first, second)):
            if parts := self._within(inner, outer):
                apart = {node: new for node, new in inner.items() if node not in parts}
                return apart | {node: rewritten(new, parts) for node, new in outer.items()}
        return first | second


class Switchboard:
    """Collects edits, and builds them into a tree. Each changed node gets one switch."""

    def __init__(self) -> None:
        # For each node: the number of its switch, and what it becomes at positions 1, 2 and so on.
        self._places: dict[ast.AST, tuple[int, list]] = {}
        self._settings: dict[tuple[ast.AST, int], Setting] = {}

    def __len__(self) -> int:
        return len(self._places)

    def add(self, changes: Changes) -> list[Setting]:
        """Takes in an edit, and returns the settings that turn it on."""
        settings = []
        for node, new in changes.items():
            if (setting := self._settings.get((node, id(new)))) is None:
                switch, choices = self._places.setdefault(node, (len(self._places), []))
                choices.append(new)
                setting = self._settings[node, id(new)] = switch, len(choices)
            settings.append(setting)
        return settings

    def built_into(self, node: Any) -> Any:
        """The tree with all the edits that were added, each behind its switch."""
        own = with_children(node, self.built_into)
        if node not in self._places:
            return own
        switch, choices = self._places[node]
        position = form(f"{SWITCHES}[{switch}]")

        def either(test: ast.expr, one: Any, other: Any) -> Any:
            if isinstance(node, ast.stmt):
                return [make(ast.If, test, one or [form("pass")], other)]
            return make(ast.IfExp, test, one, other)

        def chosen(low: int, high: int) -> Any:
            """A binary search, since one node can have hundreds of edits."""
            if low == high:
                return choices[low - 1]
            middle = (low + high) // 2
            test = make(ast.Compare, position, [ast.LtE()], [form(str(middle))])
            return either(test, chosen(low, middle), chosen(middle + 1, high))

        return either(position, chosen(1, len(choices)), [own] if isinstance(node, ast.stmt) else own)


def without_stray_jumps(node: Any) -> Any:
    """The tree with a `raise` for each `break` or `continue` that has no loop round it.

    Two edits together can leave one behind. That candidate must fail, but the others must still compile.
    """
    if isinstance(node, ast.Break | ast.Continue):
        return form("raise SyntaxError")
    if isinstance(node, LOOPS):
        return altered(node, orelse=[without_stray_jumps(statement) for statement in node.orelse])
    return with_children(node, without_stray_jumps)
