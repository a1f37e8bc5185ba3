"""Follows a task through the source: the library names that it can reach, and the statements it rests on."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..running.protocol import Place, Target
from ..running.sources import Layout, module_name, read_source
from .scopes import Scope, chain_of, live_children, local_names

# A dotted name as written, the scope to look it up in, and its line.
_Mention = tuple[Scope, tuple[str, ...], int]
_LONGEST_CHAIN = 12


@dataclass
class Reach:
    library_uses: set[Place] = field(default_factory=set)
    # Module-level and class-level statements whose values the task uses.
    statements: set[Place] = field(default_factory=set)
    stages: set[Target] = field(default_factory=set)
    definitions: list[tuple[Scope, ast.stmt]] = field(default_factory=list)
    _followed: set[tuple] = field(default_factory=set)


class SourceMap:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._modules: dict[str, Scope] = {}
        self._classes: dict[ast.ClassDef, Scope] = {}
        self._mentions: dict[ast.stmt, list[_Mention]] = {}

    def _module(self, name: str) -> Scope:
        if name not in self._modules:
            path = self.layout.file_of(name)
            is_package = path is None or path.name == "__init__.py"
            scope = Scope(
                self.layout.relative(str(path)) or "", name if is_package else name.rpartition(".")[0]
            )
            scope.bind_body(read_source(path).tree.body if path else [])
            self._modules[name] = scope
        return self._modules[name]

    def _class(self, node: ast.ClassDef, outer: Scope) -> Scope:
        if node not in self._classes:
            scope = self._classes[node] = outer.child(is_class=True)
            scope.bind_body(node.body)
            scope.bindings["cls"] = scope.bindings["self"] = [node]
        return self._classes[node]

    def _is_switched_off(self, test: ast.expr, scope: Scope) -> bool:
        """True for `if False:`, and for `if DEBUG:` after `DEBUG = False`."""
        if isinstance(test, ast.Name):
            holder = self._holder(scope, test.id)
            bindings = holder.bindings[test.id] if holder else []
            if len(bindings) == 1 and isinstance(bindings[0], ast.Assign):
                test = bindings[0].value
        return isinstance(test, ast.Constant) and not test.value

    def _live_mentions(self, node: ast.AST, scope: Scope) -> Iterator[_Mention]:
        pending, inner_functions, mentioned = [node], {}, set()
        while pending:
            part = pending.pop()
            if chain := chain_of(part):
                mentioned.add(chain[0])
                yield scope, tuple(chain), getattr(part, "lineno", 0)
            elif isinstance(part, ast.Import | ast.ImportFrom):
                scope.bind_import(part)
            elif isinstance(part, ast.If) and self._is_switched_off(part.test, scope):
                pending += part.orelse
            elif isinstance(part, ast.FunctionDef) and part is not node and part.name not in inner_functions:
                inner_functions[part.name] = [part]
            else:
                pending += live_children(part)
            for name in () if pending else mentioned & inner_functions.keys():
                pending += inner_functions[name]
                inner_functions[name] = []

    def _mentions_in(self, statement: ast.stmt, outer: Scope) -> list[_Mention]:
        if statement not in self._mentions:
            scope = outer.child()
            scope.bindings.update({name: [] for name in local_names(statement) - {"cls", "self"}})
            if isinstance(statement, ast.FunctionDef) and outer.is_class and outer.parent:
                # A method does not see its class's names, except through `cls`.
                scope.parent = outer.parent
                scope.bindings["cls"] = scope.bindings["self"] = outer.bindings["cls"]
            self._mentions[statement] = list(self._live_mentions(statement, scope))
        return self._mentions[statement]

    @staticmethod
    def _holder(scope: Scope | None, name: str) -> Scope | None:
        while scope and name not in scope.bindings:
            scope = scope.parent
        return scope

    def _follow_import(self, dotted: list[str], used_at: Place, reach: Reach) -> None:
        module = self.layout.own_name(dotted[0])
        if module is None:
            reach.library_uses.add(Place(used_at.file, used_at.line, ".".join(dotted)))
            return
        rest = dotted[1:]
        while rest and self.layout.own_name(f"{module}.{rest[0]}"):
            module, rest = f"{module}.{rest[0]}", rest[1:]
        if rest:
            self._follow(self._module(module), tuple(rest), used_at, reach)

    def _follow(self, scope: Scope, chain: tuple[str, ...], used_at: Place, reach: Reach) -> None:
        if (scope, chain, used_at) in reach._followed or len(chain) > _LONGEST_CHAIN:
            return
        reach._followed.add((scope, chain, used_at))
        name, rest = chain[0], chain[1:]
        if rest and self._holder(scope, f"{name}.{rest[0]}"):
            self._follow(scope, (f"{name}.{rest[0]}", *rest[1:]), used_at, reach)
        holder = self._holder(scope, name)
        if holder is None:
            while scope.parent:
                scope = scope.parent
            for module in scope.star_imports:
                # What a library's `*` brought in is left to the watcher, which does not have to guess.
                if self.layout.own_name(module):
                    self._follow_import([*module.split("."), *chain], used_at, reach)
            return
        for binding in holder.bindings[name]:
            if isinstance(binding, str):
                self._follow_import([*binding.split("."), *rest], used_at, reach)
            elif isinstance(binding, ast.ClassDef):
                self._follow_member(binding, holder, rest or ("__init__",), used_at, reach)
            elif isinstance(binding, ast.Assign) and (alias := chain_of(binding.value)):
                self._follow(holder, (*alias, *rest), used_at, reach)
            else:
                reach.definitions.append((holder, binding))

    def _follow_member(
        self, node: ast.ClassDef, outer: Scope, chain: tuple[str, ...], used_at: Place, reach: Reach
    ) -> None:
        members = self._class(node, outer)
        assert members.parent
        if f"{node.name}.{chain[0]}" in members.parent.bindings:
            self._follow(members.parent, (f"{node.name}.{chain[0]}", *chain[1:]), used_at, reach)
        if chain[0] in members.bindings:
            self._follow(members, chain, used_at, reach)
            return
        for base in filter(None, map(chain_of, node.bases)):
            self._follow(members.parent, (*base, *chain), used_at, reach)

    def _start(self, target: Target) -> Reach:
        reach = Reach()
        module = self._module(module_name(target.file))
        self._follow(
            module, tuple(target.name.split(".")), Place(target.file, self._line(module, target)), reach
        )
        return reach

    @staticmethod
    def _line(module: Scope, target: Target) -> int:
        """The line that names the target, for one that is only another name for a library function."""
        first, _, member = target.name.partition(".")
        nodes = [b for b in module.bindings.get(first, []) if not isinstance(b, str)]
        members = [part for node in nodes if isinstance(node, ast.ClassDef) for part in node.body]
        aliases = [m for m in members if isinstance(m, ast.Assign) and chain_of(m.targets[0]) == [member]]
        return (aliases or nodes)[-1].lineno if nodes else 1

    def place_of(self, target: Target) -> Place | None:
        definitions = self._start(target).definitions
        return Place(definitions[-1][0].file, definitions[-1][1].lineno) if definitions else None

    def reach_of(self, target: Target, stages: list[Target]) -> Reach:
        """Stops at `stages`: a shortcut there costs that stage's task, and a stand-in takes its place."""
        reach = self._start(target)
        starts = {stage: self._start(stage) for stage in stages}
        stage_of = {node: stage for stage, start in starts.items() for _, node in start.definitions}
        # A stage may be nothing but another name for a library function.
        stage_uses = {use.name for start in starts.values() for use in start.library_uses}
        visited = set()
        while reach.definitions:
            scope, node = reach.definitions.pop()
            if node in stage_of:
                reach.stages.add(stage_of[node])
            elif node not in visited:
                visited.add(node)
                reach.statements.add(Place(scope.file, node.lineno))
                for inner, chain, line in self._mentions_in(node, scope):
                    self._follow(inner, chain, Place(scope.file, line), reach)
        reach.library_uses = {use for use in reach.library_uses if use.name not in stage_uses}
        return reach
