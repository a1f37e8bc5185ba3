"""Reads a track's solved files, and puts in the markers that its author left out."""

import ast
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from ..kit.source_text import decode_source
from .solutions import lines_of, names_bound, solutions_in
from .task import Task
from .track_faults import blaming, refuse
from .track_modules import files_in


def solved_texts(folder: Path) -> dict[str, str]:
    """The Python files of a track's reference/, by their path in a submission."""
    files = files_in(folder / "reference")
    return {name: decode_source(path.read_bytes()) for name, path in files.items() if path.suffix == ".py"}


def parsed_sources(folder: Path) -> dict[str, ast.Module]:
    trees = {}
    for name, text in solved_texts(folder).items():
        path = str(folder / "reference" / name)
        with blaming(folder, (path, 1)):
            trees[name] = ast.parse(text, path)
        for node in ast.walk(trees[name]):
            if isinstance(node, ast.ImportFrom) and node.level > name.count("/"):
                problem = "This import fails in a student's folder, which is no package. Leave out its dots."
                refuse((path, node.lineno), problem)
    return trees


def function_in(tree: ast.Module, name: str) -> ast.FunctionDef | None:
    """`name` is "function" or "Class.method"."""
    class_name, _, own_name = name.rpartition(".")
    classes = [node for node in tree.body if isinstance(node, ast.ClassDef) and node.name == class_name]
    body = [node for owner in classes for node in owner.body] if class_name else tree.body
    return next((n for n in reversed(body) if isinstance(n, ast.FunctionDef) and n.name == own_name), None)


def _statements(tree: ast.Module) -> Iterator[ast.stmt]:
    for node in tree.body:
        yield from node.body if isinstance(node, ast.ClassDef) else [node]


def _used(nodes: Iterable[ast.AST]) -> set[str]:
    return {
        node.id if isinstance(node, ast.Name) else node.attr
        for top in nodes
        for node in ast.walk(top)
        if isinstance(node, ast.Name | ast.Attribute)
    }


def _reached(names: set[str], statements: Sequence[ast.stmt]) -> set[str]:
    more = names | _used(node for node in statements if names_bound(node) & names)
    return names if more == names else _reached(more, statements)


def reached_from(function: str, trees: Iterable[ast.Module]) -> set[str]:
    """The names that a function uses, itself or through others."""
    return _reached({function}, [node for tree in trees for node in _statements(tree)])


def marked(folder: Path, file: str, tasks: Sequence[Task]) -> str:
    """The file with each task's solution between markers that name it.

    A function without markers is a solution from its docstring on. In a file without any, so is every helper
    and constant that only the solutions use.
    """
    path = folder / "reference" / file
    source = decode_source(path.read_bytes())
    try:
        solutions = solutions_in(source)
    except ValueError as error:
        line, _, problem = str(error).removeprefix("line ").partition(": ")
        refuse((str(path), int(line)), f"{problem}.")
    tree = ast.parse(source)
    lines = [[line] for line in source.split("\n")]
    owners: dict[ast.FunctionDef, list[str]] = {}
    for task in tasks:
        if task.file == file and (function := function_in(tree, task.function)):
            owners.setdefault(function, []).append(task.id)

    def enclose(span: range, indent: str, ids: Sequence[str] = ()) -> None:
        lines[span[0]].insert(0, " ".join([f"{indent}# BEGIN SOLUTION", *ids]))
        lines[span[-1]].append(f"{indent}# END SOLUTION")

    for function, ids in owners.items():
        if around := [each for each in solutions if function.lineno - 1 in each.lines]:
            problem = f"These markers would cut out all of {function.name}. Put them inside it."
            refuse((str(path), around[0].lines[0] + 1), problem)
        inside = [each for each in solutions if each.lines[0] in lines_of(function)]
        for each in inside:
            lines[each.lines[0]] = [" ".join([f"{each.indent}# BEGIN SOLUTION", *ids])]
        if not inside:
            span = _body_of(function, source.split("\n"), path)
            enclose(span, lines[function.body[0].lineno - 1][0][: function.body[0].col_offset], ids)
    if not solutions:
        for node in _helpers(tree, list(owners)):
            enclose(lines_of(node, source.split("\n")), " " * node.col_offset)
    return "\n".join(line for group in lines for line in group)


def _body_of(function: ast.FunctionDef, lines: list[str], path: Path) -> range:
    """Its lines after the docstring, with the comments above and below them."""
    body = function.body[bool(ast.get_docstring(function) is not None) :]
    if not body or lines[body[0].lineno - 1].encode()[: body[0].col_offset].strip():
        refuse((str(path), function.lineno), f"Put the body of {function.name} on lines of its own.")
    start, end = lines_of(body[0], lines)[0], function.end_lineno or 0
    while lines[start - 1].strip()[:1] in ("", "#"):
        start -= 1
    while end < len(lines) and lines[end].startswith(lines[body[0].lineno - 1][: body[0].col_offset] + "#"):
        end += 1
    return range(start, end)


def _helpers(tree: ast.Module, functions: list[ast.FunctionDef]) -> list[ast.stmt]:
    """The statements that only the solutions need. Imports stay: the student's code will want them."""
    holders = [n for n in tree.body if isinstance(n, ast.ClassDef) and set(functions) & set(n.body)]
    others = [
        node
        for node in [*tree.body, *(member for holder in holders for member in holder.body)]
        if node not in (*functions, *holders) and not isinstance(node, ast.Import | ast.ImportFrom)
    ]
    wanted = _reached(_used(line for function in functions for line in function.body), others)
    needed = [node for node in others if names_bound(node) & wanted]
    heads = [part for f in functions for part in (f.args, f.returns, *f.decorator_list) if part]
    bases = [base for holder in holders for base in holder.bases]
    constructors = [node for node in others if "__init__" in names_bound(node)]
    given = _reached(_used([*heads, *bases, *constructors]), others)
    cut = [node for node in needed if not names_bound(node) & given]
    # Such as `TABLE[0] = 1`, which would fail without TABLE.
    names = {name for node in cut for name in names_bound(node)}
    return [node for node in others if node in cut or _used([node]) & names]
