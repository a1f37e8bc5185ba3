"""What an edit may write: the names, numbers and texts that the student's own code has at hand."""

import ast
import builtins
import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache

# Names that get confused. Each may stand for any other of its line.
_CONFUSED = """
    cos sin tan | floor ceil round trunc rint | int round float | min max sum | minimum maximum | any all
    zeros ones empty | zeros_like ones_like | append extend | hstack vstack dstack stack concatenate
    argmin argmax | real imag | fftshift ifftshift | fft2 ifft2 | log log2 log10 exp | sqrt square abs
    sum mean var std | dot multiply outer | sorted reversed list set tuple | shape size ndim | pi e
    upper lower | strip lstrip rstrip | startswith endswith | keys values items | remove pop | sort reverse
    index count | ljust rjust zfill | fliplr flipud transpose | resize reshape | tile repeat | len sum
    pop popleft | heappop heappush | triu tril
"""
_NARROW_TYPES = {"uint8", "int8", "uint16", "int16", "int32", "int64", "float16", "int", "bool"}
_MOST_VARIABLES, _MOST_LITERALS = 24, 8
_LONGEST_TEXT = 12
_LARGEST_LIST = 6


@cache
def confused_with(name: str) -> list[str]:
    groups = (group.split() for group in re.split(r"[|\n]", _CONFUSED))
    return list(dict.fromkeys(other for group in groups if name in group for other in group if other != name))


def is_narrow_type(name: str) -> bool:
    return name in _NARROW_TYPES


def near_spellings(name: str, known: Iterable[str]) -> list[str]:
    return get_close_matches(name, sorted(set(known) - {name}), 3, 0.7)


def _literals(node: ast.AST) -> list:
    """Without the entries of tables, which are many and mean nothing elsewhere."""
    if isinstance(node, ast.Constant):
        return [node.value]
    if isinstance(node, ast.JoinedStr) or len(getattr(node, "elts", ())) > _LARGEST_LIST:
        return []
    return [value for child in ast.iter_child_nodes(node) for value in _literals(child)]


def _bound_in(node: ast.AST) -> list[str]:
    names = []
    for part in ast.walk(node):
        if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store):
            names.append(part.id)
        elif isinstance(part, ast.arg):
            names.append(part.arg)
    return list(dict.fromkeys(names))


def _couples(unit: ast.stmt) -> list[tuple[str, str]]:
    """Names that go together, as a row's and a column's do: of nested loops, or unpacked at once."""
    found: list[list[ast.expr]] = []
    for node in ast.walk(unit):
        if isinstance(node, ast.For):
            found += [[node.target, inner.target] for inner in node.body if isinstance(inner, ast.For)]
        elif isinstance(node, ast.ListComp | ast.GeneratorExp):
            found.append([loop.target for loop in node.generators])
        elif isinstance(node, ast.Tuple) and isinstance(node.ctx, ast.Store):
            found.append(node.elts[:2])
    names = ([getattr(node, "id", "") for node in nodes] for nodes in found)
    return list(dict.fromkeys((pair[0], pair[1]) for pair in names if len(pair) == 2 and all(pair)))


@dataclass(frozen=True)
class FileWords:
    # Every name that is defined somewhere outside a function, and every attribute that is used.
    defined: frozenset[str]
    attributes: frozenset[str]
    # What this file calls numpy, if it imports it.
    numpy: str | None
    literals: tuple
    modules: tuple[str, ...]
    # Each method's name, and its parameters after the first.
    methods: tuple[tuple[str, tuple[str, ...]], ...]

    @classmethod
    def of(cls, tree: ast.Module) -> "FileWords":
        nodes = list(ast.walk(tree))
        imports = {n.asname or n.name.partition(".")[0]: n.name for n in nodes if isinstance(n, ast.alias)}
        definitions = {n.name for n in nodes if isinstance(n, ast.FunctionDef | ast.ClassDef)}
        values = (_bound_in(top) for top in tree.body if not isinstance(top, ast.FunctionDef | ast.ClassDef))
        return cls(
            frozenset({*imports, *definitions}.union(*values)),
            frozenset({n.attr for n in nodes if isinstance(n, ast.Attribute)} | definitions),
            next((name for name, module in imports.items() if module == "numpy"), None),
            tuple(_literals(tree)),
            tuple(a.asname or a.name for n in nodes if isinstance(n, ast.Import) for a in n.names)[:6],
            tuple(
                (method.name, tuple(a.arg for a in method.args.args[1:]))
                for n in nodes
                if isinstance(n, ast.ClassDef)
                for method in n.body
                if isinstance(method, ast.FunctionDef)
            ),
        )


class Vocabulary:
    """For one function, or one statement outside any."""

    def __init__(self, unit: ast.stmt, file: FileWords, functions: Iterable[list[str]]) -> None:
        """`functions` holds the functions' names of each class or file, which get confused."""
        self.file, self._functions = file, list(functions)
        self._own, self._name = _bound_in(unit), getattr(unit, "name", "")
        self.variables = [name for name in self._own if name not in ("cls", "self", "_")][:_MOST_VARIABLES]
        is_function = isinstance(unit, ast.FunctionDef)
        self.parameters = [a.arg for a in unit.args.args if a.arg in self.variables] if is_function else []  # type: ignore[attr-defined]
        self.owner = next((name for name in self._own if name in ("cls", "self")), None)
        self.couples = _couples(unit)[:_MOST_LITERALS]
        # The task's statement names what a forgetful student left out.
        statement = " ".join(value for value in _literals(unit) if isinstance(value, str) and "\n" in value)
        stated = [*re.findall(r'"(\w+)"', statement), *map(int, re.findall(r"\b[1-9]\d\d\b", statement))]
        literals = [*_literals(unit), *stated, *file.literals]
        numbers = (n for n in literals if type(n) in (int, float) and 2 < n < 1e9)
        texts = (
            t for t in literals if type(t) is str and len(t) <= _LONGEST_TEXT and not re.search("[./_]", t)
        )
        self.numbers = list(dict.fromkeys(numbers))[:_MOST_LITERALS]
        self.texts = list(dict.fromkeys(texts))[: _MOST_LITERALS // 2]

    def is_undefined(self, name: str) -> bool:
        return name not in self._own and name not in self.file.defined and not hasattr(builtins, name)

    def calls_at_hand(self) -> list[str]:
        """Of the methods for whose every parameter there is a variable of the same name."""
        fitting = (each for each in self.file.methods if each[1] and set(each[1]) <= set(self.variables))
        return [f"{name}({', '.join(parameters)})" for name, parameters in fitting if name != self._name]

    def functions_beside(self, name: str) -> list[str]:
        groups = (group for group in self._functions if name in group)
        return list(dict.fromkeys(other for group in groups for other in group if other != name))
