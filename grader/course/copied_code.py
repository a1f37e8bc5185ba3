"""Copies a track's comparison, `call` or drawing out of its file, as the source of a small module.

Students get these functions, and a worker runs `call`, but neither may see the rest of track.py. So the copy
holds the function, the top-level statements that it needs, and the values that it has captured.
"""

import ast
import inspect
import pickle
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, NoReturn

from .. import _HOMES
from ..kit.source_text import decode_source
from .solutions import lines_of, names_bound
from .task import Task
from .track_faults import refuse

_TRACK_PACKAGE = "_track_"


def copied_source(function: Callable[..., Any], name: str, task: Task) -> str:
    """The source of a module that defines `function` under `name`, and needs nothing of the track.

    Raises InputError, with the task's line, if the function uses the solution or cannot be copied.
    """
    copier = _Copier(task, name)
    expression = copier.expression_for(function)
    statements = copier.statements if expression == name else [*copier.statements, f"{name} = {expression}"]
    source = "\n".join(statements) + "\n"
    try:
        exec(source, {"__name__": name})
    except Exception as error:
        copier.refuse(f"it must work apart from its file. It does not ({error}).")
    return source


def _free_names(node: ast.AST) -> set[str]:
    """The names that a statement or a lambda takes from its module."""
    names = [part for part in ast.walk(node) if isinstance(part, ast.Name)]
    own = {part.arg for part in ast.walk(node) if isinstance(part, ast.arg)}
    if isinstance(node, ast.FunctionDef):
        own |= {name.id for name in names if isinstance(name.ctx, ast.Store)}
        # A default is computed outside the function, as the second `n` of `def f(n=n)` is.
        return ({name.id for name in names} - own).union(*map(_free_names, node.args.defaults))
    return {name.id for name in names} - own


def _fingerprint(code: CodeType) -> tuple:
    """Tells apart lambdas on one line, without depending on the scope in which they were compiled."""
    constants = [_fingerprint(c) if isinstance(c, CodeType) else repr(c) for c in code.co_consts]
    names = {*code.co_names, *code.co_freevars}
    return code.co_varnames, names, [each for each in constants if "<lambda>" not in each]


def _definitions_of(function: FunctionType, tree: ast.Module) -> Iterator[ast.FunctionDef | ast.Lambda]:
    """The `def` or lambdas in the tree that `function` may have been made from."""
    code = function.__code__
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and node.name == code.co_name:
            if lines_of(node)[0] + 1 == code.co_firstlineno:
                yield node
        elif isinstance(node, ast.Lambda) and (code.co_name, code.co_firstlineno) == (
            "<lambda>",
            node.lineno,
        ):
            yield node


def _compiles_to(node: ast.AST, tree: ast.Module, code: CodeType) -> bool:
    """Whether the lambda, in that file, compiles to `code`."""
    # Python compiles `np.sum(x)` differently when it knows that `np` is imported.
    imports = [ast.unparse(each) for each in tree.body if isinstance(each, ast.Import | ast.ImportFrom)]
    enclosed = f"lambda {', '.join(code.co_freevars)}: {ast.unparse(node)}"
    made = compile("\n".join([*imports, enclosed]), "<lambda>", "exec", dont_inherit=True)
    for _ in range(2):
        made = [constant for constant in made.co_consts if isinstance(constant, CodeType)][-1]
    return made.co_code == code.co_code and _fingerprint(made) == _fingerprint(code)


class _Copier:
    """Collects the statements of the copy, in an order in which they can run."""

    def __init__(self, task: Task, role: str) -> None:
        self._task, self._role = task, role
        self.statements: list[str] = []
        self._trees: dict[str, ast.Module] = {}
        self._made: dict[int, str] = {}

    def refuse(self, consequence: str) -> NoReturn:
        role = self._role.partition("_")[0]
        refuse(self._task.where, f"Students get the {role} of {self._task.id}, so {consequence}")

    def _refuse_module(self, module: str) -> NoReturn:
        if self._role == "call":
            advice = "Reach the task's code through the first argument, as in `module.name`."
        else:
            advice = "To allow several answers, see `accepted` in docs/interface.md."
        self.refuse(f"it cannot use {module}. {advice}")

    def _add(self, statement: str) -> None:
        if statement not in self.statements:
            self.statements.append(statement)

    def expression_for(self, value: Any) -> str:
        """Source that makes `value` again. The statements that it needs are added to the copy."""
        if type(value) in (int, str, bytes, bool, type(None)):
            return repr(value)
        if type(value) is float:
            return repr(value) if abs(value) < float("inf") else f'float("{value}")'
        if type(value) in (list, tuple):
            items = "".join(f"{self.expression_for(item)}, " for item in value)
            return f"[{items}]" if type(value) is list else f"({items})"
        if type(value) is dict:
            pairs = (f"{self.expression_for(key)}: {self.expression_for(v)}" for key, v in value.items())
            return "{" + ", ".join(pairs) + "}"
        if isinstance(value, partial):
            self._add("import functools")
            arguments = [*map(self.expression_for, (value.func, *value.args))]
            arguments += [f"{name}={self.expression_for(each)}" for name, each in value.keywords.items()]
            return f"functools.partial({', '.join(arguments)})"
        if isinstance(value, ModuleType):
            self._add(self._checked_import(ast.Import([ast.alias(value.__name__)]), Path()))
            return value.__name__
        if inspect.ismethod(value):
            return f"{self.expression_for(value.__self__)}.{value.__name__}"
        if str(getattr(value, "__module__", "")).startswith((_TRACK_PACKAGE, "grader.")):
            return self._own_object(value)
        self._add("import pickle")
        try:
            return f"pickle.loads({pickle.dumps(value, protocol=4)!r})"
        except (pickle.PicklingError, TypeError, AttributeError):
            self.refuse(f"it cannot hold a {type(value).__name__}. Define it with `def`, at the top level.")

    def _own_object(self, value: Any) -> str:
        """For a function, a class or an instance from the track's files, or from the grader."""
        module = sys.modules[value.__module__]
        if ".reference." in f"{module.__name__}.":
            self._refuse_module(module.__name__.partition(".")[2])
        name = next((name for name, held in vars(module).items() if held is value), None)
        if name and name == getattr(value, "__qualname__", None):
            if module.__name__.startswith("grader."):
                self._add(self._checked_import(ast.ImportFrom(module.__name__, [ast.alias(name)], 0), Path()))
            else:
                self._add_top_level(str(module.__file__), {name})
            return name
        if isinstance(value, FunctionType):
            return self._inner_function(value)
        if isinstance(value, type) or not hasattr(value, "__dict__"):
            self.refuse("it must be defined at the top level of its file.")
        made = f"_object_{len(self.statements)}"
        kind, state = self.expression_for(type(value)), self.expression_for(vars(value))
        self._add(f"{made} = object.__new__({kind})\nvars({made}).update({state})")
        return made

    def _inner_function(self, function: FunctionType) -> str:
        """For a lambda, or a function made by another one. It takes the values that it captured along."""
        if id(function) in self._made:
            return self._made[id(function)]
        code = function.__code__
        tree = self._tree(code.co_filename)
        nodes = list(_definitions_of(function, tree))
        if len(nodes) > 1:
            nodes = [node for node in nodes if _compiles_to(node, tree, code)]
        if not nodes:
            self.refuse("it must be defined with `def`, at the top level of its file.")
        node = ast.parse(ast.unparse(nodes[0])).body[0]
        definition: Any = node.value if isinstance(node, ast.Expr) else node
        # Defaults were computed when the function was made, perhaps from the variable of a loop.
        keyword_defaults = function.__kwdefaults__ or {}
        definition.args.defaults = [self._parsed(value) for value in function.__defaults__ or ()]
        definition.args.kw_defaults = [
            self._parsed(keyword_defaults[each.arg]) if each.arg in keyword_defaults else None
            for each in definition.args.kwonlyargs
        ]
        definition.decorator_list = []
        self._add_top_level(code.co_filename, _free_names(definition) - {*code.co_freevars})
        cells = zip(code.co_freevars, function.__closure__ or (), strict=True)
        captured = {name: cell.cell_contents for name, cell in cells if cell.cell_contents is not function}
        values = ", ".join(f"{name}={self.expression_for(value)}" for name, value in captured.items())
        if isinstance(definition, ast.Lambda):
            text = ast.unparse(definition)
            made = f"(lambda {values}: {text})()" if captured else text
        else:
            maker = f"make_{definition.name}_{len(self._made)}"
            body = [*ast.unparse(definition).split("\n"), f"return {definition.name}"]
            self._add("\n    ".join([f"def {maker}({values}):", *body]))
            made = f"{maker}()"
        self._made[id(function)] = made
        return made

    def _parsed(self, value: Any) -> ast.expr:
        return ast.parse(self.expression_for(value), mode="eval").body

    def _tree(self, file: str) -> ast.Module:
        if file not in self._trees:
            self._trees[file] = ast.parse(decode_source(Path(file).read_bytes()))
        return self._trees[file]

    def _add_top_level(self, file: str, names: set[str]) -> None:
        """Adds the file's statements that define these names, and those that they need in turn."""
        body = self._tree(file).body
        needed: list[ast.stmt] = []
        while more := [node for node in body if node not in needed and names_bound(node) & names]:
            needed += more
            names = names.union(*map(_free_names, more))
        for node in filter(needed.__contains__, body):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for alias in node.names:
                    single = ast.parse(ast.unparse(node)).body[0]
                    single.names = [alias]  # type: ignore[attr-defined]
                    if names_bound(single) & names:
                        self._add(self._checked_import(single, Path(file).parent))
            else:
                for part in ast.walk(node):
                    if isinstance(part, ast.Import | ast.ImportFrom):
                        self._checked_import(part, Path(file).parent)
                self._add(ast.unparse(node))

    def _checked_import(self, node: Any, folder: Path) -> str:
        """The import as the copy writes it. Of the grader, students have only the kit; a worker has none."""
        if isinstance(node, ast.Import):
            modules = [alias.name for alias in node.names]
        else:
            if node.module == "grader":
                node = ast.ImportFrom(_HOMES.get(node.names[0].name, "grader"), node.names, 0)
            modules = ["." * node.level + (node.module or "")]
        for module in modules:
            top = module.partition(".")[0]
            is_beside = folder.is_absolute() and ((folder / top).is_dir() or (folder / f"{top}.py").exists())
            is_private = top in ("", "grader", "reference") or top.startswith(_TRACK_PACKAGE) or is_beside
            if is_private and (self._role == "call" or not module.startswith("grader.kit.")):
                self._refuse_module(module)
        return ast.unparse(node)
