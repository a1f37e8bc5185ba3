"""What an edit may write: the names, numbers and texts that the student's own code has at hand."""

import ast
import builtins
import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache

from .trees import form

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
# Each word multiplies the number of edits, so only the first ones are used.
_MOST_VARIABLES, _MOST_LITERALS = 24, 8
# A longer text is a message, and a longer list is a table. Neither is of use elsewhere.
_LONGEST_TEXT = 12
_LARGEST_LIST = 6


@cache
def confused_with(name: str) -> list[str]:
    """The library names that get written in place of this one, such as `sin` for `cos`."""
    groups = (group.split() for group in re.split(r"[|\n]", _CONFUSED))
    return list(dict.fromkeys(other for group in groups if name in group for other in group if other != name))


def is_narrow_type(name: str) -> bool:
    """Whether this names a type of number that loses fractions or large values."""
    return name in _NARROW_TYPES


def near_spellings(name: str, known: Iterable[str]) -> list[str]:
    """Up to three known names of which this one may be a misspelling."""
    return get_close_matches(name, sorted(set(known) - {name}), 3, 0.7)


def _literals(node: ast.AST) -> list:
    """The constants in some code. The entries of tables are left out: they mean nothing elsewhere."""
    if isinstance(node, ast.Constant):
        return [node.value]
    if isinstance(node, ast.JoinedStr) or len(getattr(node, "elts", ())) > _LARGEST_LIST:
        return []
    return [value for child in ast.iter_child_nodes(node) for value in _literals(child)]


def _bound_in(node: ast.AST) -> list[str]:
    """The parameters and the assigned names in some code."""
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


def _flat_positions(unit: ast.stmt) -> dict[str, list[ast.expr]]:
    """For the counters of two nested loops, their position in one flat list: `row * columns + column`."""
    found: dict[str, list[ast.expr]] = {}
    for outer in (node for node in ast.walk(unit) if isinstance(node, ast.For)):
        for inner in outer.body:
            match outer.target, inner:
                case ast.Name(row), ast.For(ast.Name(column), ast.Call(ast.Name("range"), [count])):
                    position = form(f"{row} * ({ast.unparse(count)}) + {column}")
                    for name in (row, column):
                        found.setdefault(name, []).append(position)
    return found


def _fixed_indices(unit: ast.stmt) -> list[int]:
    """The constant indices that the code uses, such as the 1 of `person[1]`."""
    subscripts = (node.slice for node in ast.walk(unit) if isinstance(node, ast.Subscript))
    indices = (node.value for node in subscripts if isinstance(node, ast.Constant))
    return list(dict.fromkeys(index for index in indices if type(index) is int))


@dataclass(frozen=True)
class FileWords:
    """The words that every function of one file can use."""

    # Every name that is defined somewhere outside a function, and every attribute that is used.
    defined: frozenset[str]
    attributes: frozenset[str]
    # What this file calls numpy, if it imports it.
    numpy: str | None
    literals: tuple
    # The first few modules that it imports.
    modules: tuple[str, ...]
    # Each method's name, and its parameters after the first.
    methods: tuple[tuple[str, tuple[str, ...]], ...]
    # The functions that have a parameter with a default value.
    with_defaults: frozenset[str] = frozenset()
    # The attributes that its methods set on `self`.
    fields: tuple[str, ...] = ()

    @classmethod
    def of(cls, tree: ast.Module) -> "FileWords":
        """Collects the words of a file."""
        nodes = list(ast.walk(tree))
        imports = {n.asname or n.name.partition(".")[0]: n.name for n in nodes if isinstance(n, ast.alias)}
        definitions = {n.name for n in nodes if isinstance(n, ast.FunctionDef | ast.ClassDef)}
        values = (_bound_in(top) for top in tree.body if not isinstance(top, ast.FunctionDef | ast.ClassDef))
        assigned = [n for n in nodes if isinstance(n, ast.Attribute) and isinstance(n.ctx, ast.Store)]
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
            frozenset(n.name for n in nodes if isinstance(n, ast.FunctionDef) and n.args.defaults),
            tuple(dict.fromkeys(n.attr for n in assigned if getattr(n.value, "id", "") == "self")),
        )


class Vocabulary:
    """The words for the edits of one function, or of one statement outside any."""

    def __init__(self, unit: ast.stmt, file: FileWords, functions: Iterable[list[str]]) -> None:
        """`functions` holds the functions' names of each class or file, which get confused."""
        self.file, self._functions = file, list(functions)
        self._own, self._name = _bound_in(unit), getattr(unit, "name", "")
        self.variables = [name for name in self._own if name not in ("cls", "self", "_")][:_MOST_VARIABLES]
        parameters = unit.args.args if isinstance(unit, ast.FunctionDef) else []
        self.parameters = [parameter.arg for parameter in parameters if parameter.arg in self.variables]
        targets = (loop.target for loop in ast.walk(unit) if isinstance(loop, ast.For))
        self.loop_variables = list(dict.fromkeys(name for target in targets for name in _bound_in(target)))
        self.flat_positions, self.fixed_indices = _flat_positions(unit), _fixed_indices(unit)[:3]
        returned = (node.value for node in ast.walk(unit) if isinstance(node, ast.Return))
        self.results = list(dict.fromkeys(node.id for node in returned if isinstance(node, ast.Name)))
        # "cls" or "self", in a method.
        self.owner = next((name for name in self._own if name in ("cls", "self")), None)
        self.couples = _couples(unit)[:_MOST_LITERALS]
        # The docstring names what a forgetful student left out, such as "EOB" or 128.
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
        """Whether using this name would raise a NameError."""
        return name not in self._own and name not in self.file.defined and not hasattr(builtins, name)

    def calls_at_hand(self) -> list[str]:
        """Calls of those methods for whose every parameter there is a variable of the same name."""
        fitting = (each for each in self.file.methods if each[1] and set(each[1]) <= set(self.variables))
        return [f"{name}({', '.join(parameters)})" for name, parameters in fitting if name != self._name]

    def functions_beside(self, name: str) -> list[str]:
        """The other functions of the class or file that has a function of this name."""
        groups = (group for group in self._functions if name in group)
        return list(dict.fromkeys(other for group in groups for other in group if other != name))
