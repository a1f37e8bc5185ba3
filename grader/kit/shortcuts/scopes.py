"""What each name of a module, class or function is bound to, as far as the source shows."""

import ast
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from ..running.sources import is_script_block
from .pieces import key_of, pieces_of

MUTATORS = {"append", "extend", "insert", "update", "setdefault", "add"}
_INERT_FIELDS = {
    "annotation",
    "returns",
    "ctx",
    "op",
    "ops",
    "lineno",
    "col_offset",
    "end_lineno",
    "end_col_offset",
}
_OWN_SCOPE = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Lambda)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)

# An imported dotted name, or the statement that gives a name its value.
Binding = str | ast.stmt


@dataclass(eq=False)
class Scope:
    """The names of one module, class or function, each with the statements that give it a value."""

    file: str
    package: str
    parent: "Scope | None" = None
    is_class: bool = False
    bindings: dict[str, list[Binding]] = field(default_factory=lambda: defaultdict(list))
    star_imports: list[str] = field(default_factory=list)
    # The statements, by the line on which each begins.
    lines: dict[int, list[ast.stmt]] = field(default_factory=lambda: defaultdict(list))
    # Assignments that always run, and leave nothing of the name's earlier value.
    _overwriting: set[Binding] = field(default_factory=set)

    def child(self, is_class: bool = False) -> "Scope":
        """A new scope inside this one."""
        return Scope(self.file, self.package, self, is_class)

    def holder_of(self, name: str) -> "Scope | None":
        """The nearest scope that binds the name; None if none does."""
        return self if name in self.bindings else self.parent and self.parent.holder_of(name)

    def bindings_at(self, name: str, line: float) -> list[Binding]:
        """Those that make the value which `name` has for a statement on that line."""
        bindings = self.bindings[name]
        if len(bindings) < 2:
            return bindings
        before = [b for b in bindings if isinstance(b, str) or b.lineno <= line] or bindings
        return before[max((i for i, b in enumerate(before) if b in self._overwriting), default=0) :]

    def bind_import(self, node: ast.Import | ast.ImportFrom, replaces: bool = False) -> None:
        """Binds the names of an import. With `replaces`, their earlier values are forgotten."""
        for alias in node.names:
            if isinstance(node, ast.Import):
                name = alias.asname or alias.name.partition(".")[0]
                dotted = alias.name if alias.asname else name
            else:
                anchor = self.package.rsplit(".", node.level - 1)[0] if node.level else ""
                module = ".".join(filter(None, (anchor, node.module)))
                name, dotted = alias.asname or alias.name, f"{module}.{alias.name}"
                if name == "*":
                    self.star_imports.append(module)
            self.bindings[name] = [*([] if replaces else self.bindings[name]), dotted]

    def bind_body(self, body: Iterable[ast.stmt], whole: ast.stmt | None = None) -> None:
        """Bind a module's or class's names. `whole` is the `if` or `try` that `body` is part of."""
        for statement in body:
            if isinstance(statement, ast.Import | ast.ImportFrom):
                self.bind_import(statement, replaces=whole is None)
            elif isinstance(statement, ast.FunctionDef | ast.ClassDef):
                self.bindings[statement.name] = [*(self.bindings[statement.name] if whole else []), statement]
            elif isinstance(statement, ast.If | ast.Try):
                self.bind_body(_branches(statement), statement)
            else:
                self._bind_statement(statement, always_runs=whole is None)

    def _bind_statement(self, statement: ast.stmt, always_runs: bool) -> None:
        self.lines[statement.lineno].append(statement)
        for piece in pieces_of(statement):
            for name in self._names_given_a_value(piece):
                is_first = not self.bindings[name]
                self.bindings[name].append(piece)
                if always_runs and not is_first and _overwrites(statement, piece, name):
                    self._overwriting.add(piece)

    def _names_given_a_value(self, statement: ast.stmt) -> set[str]:
        names = set(_stored(statement))
        # A call such as `fill_table()` gives a value to the globals that the function changes.
        if isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Call):
            for function in self.bindings.get(".".join(chain_of(statement.value.func)), []):
                if isinstance(function, ast.FunctionDef):
                    names |= {n for part in function.body for n in _stored(part)} - local_names(function)
        return names


def chain_of(node: ast.AST | None) -> list[str]:
    """["np", "fft", "fft2"] for `np.fft.fft2`; empty for anything but a dotted name."""
    parts: list[str] = []
    while isinstance(node, ast.Attribute):
        parts.append(node.attr)
        node = node.value
    return [node.id, *reversed(parts)] if isinstance(node, ast.Name) else []


def indexed_chain_of(node: ast.AST) -> list[str]:
    """Also ["TABLE", "['two']"] for `TABLE["two"]`."""
    if type(node) is ast.Subscript and (key := key_of(node.slice)) and (chain := chain_of(node.value)):
        return [*chain, key]
    return chain_of(node)


def _overwrites(statement: ast.stmt, piece: ast.stmt, name: str) -> bool:
    if not (isinstance(statement, ast.Assign) and isinstance(piece, ast.Assign)):
        return False
    is_read = any(isinstance(part, ast.Name) and part.id == name for part in ast.walk(statement.value))
    return not is_read and [chain_of(target) for target in piece.targets] == [[name]]


def _branches(statement: ast.If | ast.Try) -> list[ast.stmt]:
    if isinstance(statement, ast.If):
        return statement.orelse if is_script_block(statement) else statement.body + statement.orelse
    handled = [part for handler in statement.handlers for part in handler.body]
    return statement.body + handled + statement.orelse + statement.finalbody


def _stored(node: ast.AST) -> Iterator[str]:
    """The names that `node` assigns to or changes; "Class.attribute" for an attribute."""
    changed = None
    if isinstance(getattr(node, "ctx", None), ast.Store):
        changed = node
    elif isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute) and node.func.attr in MUTATORS:
        changed = node.func.value
    while isinstance(changed, ast.Subscript):
        changed = changed.value
    if chain := chain_of(changed):
        yield ".".join(chain[:2])
    # A table of numbers stores nothing, and is the largest part of many files.
    if not isinstance(node, (*_OWN_SCOPE, *_COMPREHENSIONS, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from _stored(child)


def live_children(node: ast.AST) -> list[ast.AST]:
    """The parts of `node` that can run: no constant or annotation, and nothing after a `return`."""
    children: list[ast.AST] = []
    for name, value in vars(node).items():
        if name not in _INERT_FIELDS:
            for child in value if type(value) is list else (value,):
                if isinstance(child, ast.AST) and type(child) is not ast.Constant:
                    children.append(child)
                    if type(child) in (ast.Return, ast.Raise):
                        break
    return children


def local_names(node: ast.AST) -> set[str]:
    """Names that mean something of `node`'s own: parameters, variables and inner functions."""
    names, declared_global, pending = set(), set(), live_children(node)
    for part in pending:
        if type(part) is ast.Name:
            if type(part.ctx) is ast.Store:
                names.add(part.id)
        elif type(part) is ast.arg:
            names.add(part.arg)
        elif type(part) is ast.Global:
            declared_global.update(part.names)
        else:
            if isinstance(part, (ast.FunctionDef, ast.ClassDef)):
                names.add(part.name)
            pending += live_children(part)
    return names - declared_global
