"""Follows a task through the source: the library names that it can reach, and the statements it rests on."""

import ast
import builtins
import math
from dataclasses import dataclass, field, replace
from functools import cache

from ..running.calling import names_in_call
from ..running.layout import ModuleLayout, module_name
from ..running.protocol import Place, Target
from ..running.sources import read_source
from .looking import looking_lines
from .loops import loop_depths
from .mentions import Mention, mentions_in, scope_of
from .pieces import piece_for
from .scopes import Scope, chain_of

# Aliases can refer to each other in a circle, which would make a chain of names grow for ever.
_LONGEST_CHAIN = 12


@dataclass
class Reach:
    """All that one task can get to, by its source."""

    library_uses: set[Place] = field(default_factory=set)
    # Module-level and class-level statements whose values the task uses.
    statements: set[Place] = field(default_factory=set)
    stages: set[Target] = field(default_factory=set)
    definitions: list[tuple[Scope, ast.stmt]] = field(default_factory=list)
    _followed: set[tuple] = field(default_factory=set)
    # The library names, and those behind a switch.
    names: set[str] = field(default_factory=set)
    # Library names whose results are only looked at (see looking.py). They are not in `library_uses`.
    looked_at: set[Place] = field(default_factory=set)
    # The classes of which it makes objects, each with the scope that defines it.
    classes: dict[ast.ClassDef, Scope] = field(default_factory=dict)
    # The attribute names that its code mentions. A method of that name may be called on any of its objects.
    attributes: set[str] = field(default_factory=set)


class SourceMap:
    """Resolves the names in a submission's files, through imports, aliases, classes and helpers."""

    def __init__(self, layout: ModuleLayout) -> None:
        self.layout = layout
        self._modules: dict[str, Scope] = {}
        self._classes: dict[ast.ClassDef, Scope] = {}
        self._mentions: dict[ast.stmt, list[Mention]] = {}
        self._piece_for = cache(piece_for)
        self._start, self._uses_on = cache(self._find_start), cache(self._find_uses_on)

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

    def _follow_import(self, dotted: list[str], used_at: Place, reach: Reach) -> None:
        own = self.layout.own_name(dotted[0])
        module = own or self.layout.namesake(dotted[0])
        if module is None or not (own or self.layout.comes_first(module)):
            name = ".".join(dotted).partition(".[")[0]
            reach.library_uses.add(Place(used_at.file, used_at.line, name))
            if name.startswith("builtins."):
                reach.library_uses.add(Place(used_at.file, used_at.line, name.removeprefix("builtins.")))
        if module is None:
            return
        rest = dotted[1:]
        while rest and self.layout.own_name(f"{module}.{rest[0]}"):
            module, rest = f"{module}.{rest[0]}", rest[1:]
        if rest:
            self._follow(self._module(module), tuple(rest), used_at, reach)

    def _follow(
        self, scope: Scope, chain: tuple[str, ...], used_at: Place, reach: Reach, until: float = math.inf
    ) -> None:
        """`until` is the line of the statement that reads the name while its module is being run."""
        key = (scope, chain, used_at.file, used_at.line, until)
        if key in reach._followed or len(chain) > _LONGEST_CHAIN:
            return
        reach._followed.add(key)
        name, rest = chain[0], chain[1:]
        if rest and scope.holder_of(f"{name}.{rest[0]}"):
            self._follow(scope, (f"{name}.{rest[0]}", *rest[1:]), used_at, reach, until)
        holder = scope.holder_of(name)
        if holder is None:
            while scope.parent:
                scope = scope.parent
            if name in vars(builtins) and not scope.star_imports:
                reach.library_uses.add(Place(used_at.file, used_at.line, ".".join(chain)))
            for module in scope.star_imports:
                # What a library's `*` brought in is left to the watcher, which does not have to guess.
                if self.layout.own_name(module):
                    self._follow_import([*module.split("."), *chain], used_at, reach)
            return
        for binding in holder.bindings_at(name, until):
            if isinstance(binding, str):
                self._follow_import([*binding.split("."), *rest], used_at, reach)
            elif isinstance(binding, ast.ClassDef):
                if not rest and name not in ("cls", "self"):
                    reach.classes[binding] = holder
                self._follow_member(binding, holder, rest or ("__init__",), used_at, reach)
            elif isinstance(binding, ast.Assign) and (alias := chain_of(binding.value)):
                self._follow(holder, (*alias, *rest), used_at, reach, binding.lineno)
            elif piece := (self._piece_for(binding, rest[0]) if rest else binding):
                reach.definitions.append((holder, piece))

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

    def _find_start(self, target: Target) -> Reach:
        """The definitions of the task's own functions."""
        reach = Reach()
        module = self._module(module_name(target.file))
        for name in reversed(target.names):
            at = Place(target.file, self._line(module, replace(target, name=name)))
            self._follow(module, tuple(name.split(".")), at, reach)
        return reach

    def _entry(self, target: Target) -> Reach:
        """Where a run of the task enters the submission: its functions, its object, and what `call` uses."""
        start = self._start(target)
        reach = Reach(set(start.library_uses), definitions=list(start.definitions), classes={**start.classes})
        of_module, mentioned = names_in_call(target.call)
        reach.attributes |= mentioned
        names = {*of_module, target.name.partition(".")[0]} if target.needs_instance else of_module
        module = self._module(module_name(target.file))
        for name in sorted(names & module.bindings.keys()):
            at = Place(target.file, self._line(module, replace(target, name=name)))
            self._follow(module, (name,), at, reach)
        return reach

    def _members_of(self, node: ast.ClassDef, outer: Scope, depth: int = 0) -> set[str]:
        """The names that a class and its bases in the submission define."""
        names = set(self._class(node, outer).bindings) - {"cls", "self"}
        bases = Reach()
        for base in filter(None, map(chain_of, node.bases if depth < _LONGEST_CHAIN else ())):
            self._follow(outer, tuple(base), Place(outer.file, node.lineno), bases)
        return names.union(*(self._members_of(*base, depth + 1) for base in bases.classes.items()))

    def _follow_methods(self, reach: Reach) -> None:
        """Follows the methods that may be called on the task's objects.

        The source does not tell which object a variable holds. So a method counts if its name is mentioned
        anywhere in the task, or if Python calls it unasked, as it does `__len__`.
        """
        for node, outer in list(reach.classes.items()):
            for name in sorted(self._members_of(node, outer)):
                if name in reach.attributes or name.endswith("__") or "getattr" in reach.attributes:
                    self._follow_member(node, outer, (name,), Place(outer.file, node.lineno), reach)

    def _stage_definitions(self, target: Target | None, stages: list[Target]) -> dict[ast.stmt, Target]:
        """The stages' functions, but for those that the task shares with them, such as a constructor."""
        shared = set()
        if target and target.has_effects:
            shared = {node for _, node in self._start(target).definitions}
        return {
            node: stage
            for stage in stages
            for _, node in self._start(stage).definitions
            if node not in shared
        }

    @staticmethod
    def _line(module: Scope, target: Target) -> int:
        """The line that names the target, for one that is only another name for a library function."""
        first, _, member = target.name.partition(".")
        nodes = [b for b in module.bindings.get(first, []) if not isinstance(b, str)]
        members = [part for node in nodes if isinstance(node, ast.ClassDef) for part in node.body]
        aliases = [m for m in members if isinstance(m, ast.Assign) and chain_of(m.targets[0]) == [member]]
        return (aliases or nodes)[-1].lineno if nodes else 1

    def place_of(self, target: Target) -> Place | None:
        """Where the task's function is defined; None if the submission lacks it."""
        definitions = self._start(target).definitions
        return Place(definitions[-1][0].file, definitions[-1][1].lineno) if definitions else None

    def reach_of(self, target: Target, stages: list[Target]) -> Reach:
        """Stops at `stages`: a shortcut there costs that stage's task, and a stand-in takes its place."""
        return self._explored(self._entry(target), stages, target)

    def _find_uses_on(self, line: Place) -> set[str]:
        scopes = [s for s in (*self._modules.values(), *self._classes.values()) if s.file == line.file]
        statements = [(scope, node) for scope in scopes for node in scope.lines.get(line.line, ())]
        return self._explored(Reach(definitions=statements), []).names if statements else set()

    def uses_beside(self, reach: Reach) -> list[Place]:
        """Library names in statements that the task rests on, but which go into other values than its own."""
        return [
            Place(line.file, line.line, name)
            for line in reach.statements
            for name in self._uses_on(line) - reach.names
        ]

    def _explored(self, reach: Reach, stages: list[Target], target: Target | None = None) -> Reach:
        """Completes `reach` with all that its definitions lead to."""
        stage_of = self._stage_definitions(target, stages)
        # A stage may be nothing but another name for a library function.
        stage_uses = {use.name for stage in stages for use in self._start(stage).library_uses}
        visited, optional = set(), list[tuple[Mention, float]]()

        def explore() -> None:
            while reach.definitions:
                scope, node = reach.definitions.pop()
                if node in stage_of:
                    reach.stages.add(stage_of[node])
                elif node not in visited:
                    visited.add(node)
                    reach.statements.add(Place(scope.file, node.lineno))
                    if node not in self._mentions:
                        self._mentions[node] = mentions_in(node, scope)
                    until = math.inf if isinstance(node, ast.FunctionDef) else node.lineno
                    for mention in self._mentions[node]:
                        if mention.is_optional:
                            optional.append((mention, until))
                        else:
                            follow(mention, until)

        def follow(mention: Mention, until: float) -> None:
            self._follow(mention.scope, mention.chain, Place(mention.scope.file, mention.line), reach, until)

        explore()
        # A library name behind a switch is left to the watcher, which sees whether it runs.
        certain = {use for use in reach.library_uses if use.name not in stage_uses}
        # So is one in a method that may not be called at all.
        followed = -1
        while optional or followed < len(reach._followed):
            followed = len(reach._followed)
            if optional:
                follow(*optional.pop())
            elif reach.classes:
                reach.attributes.update(*map(_attributes_in, visited))
                self._follow_methods(reach)
            explore()
        reach.names = {use.name for use in reach.library_uses}
        reach.looked_at = {use for use in reach.library_uses if self._is_only_looked_at(use)}
        reach.library_uses = certain - reach.looked_at
        return reach

    def _is_only_looked_at(self, use: Place) -> bool:
        path = self.layout.file_of(module_name(use.file))
        return path is not None and use.line in looking_lines(read_source(path).tree)

    def deepest_loop(self, target: Target, stages: list[Target]) -> tuple[int, Place | None]:
        """How deeply the task nests loops, and the innermost of them.

        A helper that is called in a loop adds its own loops to that one. The loops of `stages` belong to
        those tasks, and loops that run at import do not count.
        """
        deepest: dict[ast.AST, tuple[int, Place | None]]
        deepest = dict.fromkeys(self._stage_definitions(target, stages), (0, None))
        classes = self.reach_of(target, stages).classes

        def follow_method(name: str, called: Reach) -> None:
            for node, outer in classes.items():
                self._follow_member(node, outer, (name,), Place(outer.file, node.lineno), called)

        def in_functions(reach: Reach) -> tuple[int, Place | None]:
            functions = [each for each in reach.definitions if isinstance(each[1], ast.FunctionDef)]
            return _deepest([in_function(*each) for each in functions])

        def in_function(outer: Scope, function: ast.stmt) -> tuple[int, Place | None]:
            if function not in deepest:
                deepest[function] = (0, None)  # A function that calls itself adds no depth by that.
                scope, found = scope_of(function, outer), []
                for node, depth, line in loop_depths(function, scope):
                    loop = Place(scope.file, line) if depth else None
                    called = Reach()
                    if chain := chain_of(node):
                        self._follow(scope, tuple(chain), Place(scope.file, line), called)
                    if isinstance(node, ast.Attribute) and not (called.definitions or called.library_uses):
                        follow_method(node.attr, called)
                    inner_depth, inner_loop = in_functions(called)
                    found.append((depth + inner_depth, inner_loop or loop))
                deepest[function] = _deepest(found)
            return deepest[function]

        entry = self._entry(target)
        for name in entry.attributes:
            follow_method(name, entry)
        return in_functions(entry)


@cache
def _attributes_in(statement: ast.stmt) -> frozenset[str]:
    return frozenset(node.attr for node in ast.walk(statement) if isinstance(node, ast.Attribute))


def _deepest(loops: list[tuple[int, Place | None]]) -> tuple[int, Place | None]:
    return max(loops, key=lambda loop: loop[0], default=(0, None))
