"""Finds unmarked code that only the solution uses. It may be meant as a help, or be a part of the answer."""

import ast
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from ..kit.source_text import decode_source
from .catalog import track_named
from .file_list import FileRole
from .marked_sources import reached
from .solutions import lines_of, names_bound, solutions_in
from .sources import files_of, marked_sources

_DEFINITIONS = (ast.FunctionDef, ast.ClassDef, ast.Assign, ast.AnnAssign)


def used_only_by_the_solution(folder: Path) -> list[str]:
    """Name each such module, function, class and constant of an own track, with its file and line.

    The files that `Track.given_files` names are given on purpose, and are not searched.
    """
    sources, on_purpose = marked_sources((str(folder),)), track_named(str(folder)).given_files
    files = [file for file in files_of(folder) if file.is_code and file.solved_name]
    trees = {file: ast.parse(sources[file.solved_name]) for file in files}
    hidden = {f: {n for each in solutions_in(sources[f.solved_name]) for n in each.lines} for f in files}
    helpers = {file: list(_helpers(trees[file].body, hidden[file])) for file in files}
    all_helpers = [node for nodes in helpers.values() for node in nodes]

    in_solutions = {name for file in files for name in _names_on(trees[file], hidden[file])}
    needed = reached(in_solutions, all_helpers)
    in_given_code: set[str] = set()
    for file in files:
        in_needed = {n for node in helpers[file] if names_bound(node) & needed for n in lines_of(node)}
        every_line = set(range(sources[file.solved_name].count("\n") + 1))
        in_given_code |= _names_on(trees[file], every_line - hidden[file] - in_needed)
    shared = reached(in_given_code, all_helpers)

    found = []
    for file in files:
        defined = {name for node in helpers[file] for name in names_bound(node)}
        names = (defined & needed) - shared
        if not names or file.solved_name in on_purpose:
            continue
        lines = _lines_of_names(ast.parse(decode_source(file.path.read_bytes())))
        if file.role is FileRole.GIVEN and defined.isdisjoint(shared):
            found.append(f"{file.name}  the whole module ({', '.join(sorted(names))})")
        else:
            found += [f"{file.name}:{lines[name]}  {name}" for name in sorted(names, key=lines.__getitem__)]
    return found


def _helpers(statements: Sequence[ast.stmt], hidden: Collection[int]) -> Iterator[ast.stmt]:
    """Yield the definitions that students get whole. In a class with a solution, these are its members."""
    for node in statements:
        is_whole = not any(number in hidden for number in lines_of(node))
        if isinstance(node, ast.ClassDef) and not is_whole:
            yield from _helpers(node.body, hidden)
        elif is_whole and isinstance(node, _DEFINITIONS) and not _is_called_by_python(node):
            yield node


def _is_called_by_python(node: ast.stmt) -> bool:
    return any(name.startswith("__") and name.endswith("__") for name in names_bound(node))


def _names_on(tree: ast.Module, lines: Collection[int]) -> set[str]:
    """Return the names that are read on these lines, counted from 0. An alias gives its real name."""
    real_names = {node.asname: node.name for node in ast.walk(tree) if isinstance(node, ast.alias)}
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Load):
            name = node.id if isinstance(node, ast.Name) else node.attr
            if node.lineno - 1 in lines:
                names.add(real_names.get(name, name))
    return names


def _lines_of_names(tree: ast.Module) -> dict[str, int]:
    members = [member for node in tree.body if isinstance(node, ast.ClassDef) for member in node.body]
    return {name: node.lineno for node in [*members, *tree.body] for name in names_bound(node)}
