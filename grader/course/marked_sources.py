"""Reads a track's solved files, checks their markers, and puts in those that the author left out."""

import ast
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from ..kit.source_text import decode_source, normalised_source
from .file_list import file_list
from .misplaced_markers import check_place
from .solutions import Solution, function_of, lines_of, names_bound, solutions_in
from .task import Task, Track
from .track_faults import blaming, refuse
from .track_folder import SOLUTION_FOLDER


def solved_texts(folder: Path, track: Track | None = None) -> dict[str, str]:
    """Return the solution's Python files by their path in a submission.

    With `track`, spare copies of its tasks' files are recognised and left out.
    """
    files = file_list(folder, track or Track("", ()))
    return {f.solved_name: decode_source(f.path.read_bytes()) for f in files if f.solved_name and f.is_code}


def parsed_sources(folder: Path, track: Track | None = None) -> dict[str, ast.Module]:
    """Parse the solution's Python files. Raises InputError for one that could not run at a student's."""
    trees = {}
    for name, text in solved_texts(folder, track).items():
        path = str(folder / SOLUTION_FOLDER / name)
        with blaming(folder, (path, 1)):
            trees[name] = ast.parse(text, path)
        for node in ast.walk(trees[name]):
            if isinstance(node, ast.ImportFrom) and node.level > name.count("/"):
                problem = "This import fails in a student's folder, which is no package. Leave out its dots."
                refuse((path, node.lineno), problem)
    return trees


def function_in(tree: ast.Module, name: str) -> ast.FunctionDef | None:
    """Find the definition of "function" or "Class.method". If there are several, the last one counts."""
    class_name, _, own_name = name.rpartition(".")
    classes = [node for node in tree.body if isinstance(node, ast.ClassDef) and node.name == class_name]
    body = [node for owner in classes for node in owner.body] if class_name else tree.body
    return next((n for n in reversed(body) if isinstance(n, ast.FunctionDef) and n.name == own_name), None)


def functions_of(tree: ast.Module, name: str) -> list[ast.FunctionDef]:
    """Return the definitions that a task's `function` stands for.

    For a class these are its methods. A property may have two, its getter and its setter.
    """
    classes = {node.name: node for node in tree.body if isinstance(node, ast.ClassDef)}
    class_name, _, own_name = name.rpartition(".")
    if name in classes:
        found = [node for node in classes[name].body if isinstance(node, ast.FunctionDef)]
    else:
        scope = classes.get(class_name) if class_name else tree
        body = scope.body if scope else []
        found = [node for node in body if isinstance(node, ast.FunctionDef) and node.name == own_name]
    return [node for node in found if _has_code(node)] or found


def _has_code(function: ast.FunctionDef) -> bool:
    """An abstract method or an overload holds only a docstring, `...` or `pass`."""
    return not all(
        isinstance(node, ast.Pass) or (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant))
        for node in function.body
    )


def _statements(tree: ast.Module) -> Iterator[ast.stmt]:
    """Yield the statements at the top of a file, with each class's members in place of the class."""
    for node in tree.body:
        yield from node.body if isinstance(node, ast.ClassDef) else [node]


def names_used(nodes: Iterable[ast.AST]) -> set[str]:
    """Return every name and attribute name that occurs in these nodes."""
    return {
        node.id if isinstance(node, ast.Name) else node.attr
        for top in nodes
        for node in ast.walk(top)
        if isinstance(node, ast.Name | ast.Attribute)
    }


def reached(names: set[str], statements: Sequence[ast.stmt]) -> set[str]:
    """Return `names` with all that their definitions among `statements` use, directly or not."""
    more = names | names_used(node for node in statements if names_bound(node) & names)
    return names if more == names else reached(more, statements)


def reached_from(function: str, trees: Iterable[ast.Module]) -> set[str]:
    """Return the names that a function uses, itself or through other functions and constants."""
    return reached({function}, [node for tree in trees for node in _statements(tree)])


def marked(folder: Path, file: str, tasks: Sequence[Task]) -> str:
    """Return a solved file with each task's solution between markers that name the task.

    A task's function without markers is a solution from its docstring on. In a file without any markers, so
    is every helper and constant that only the solutions use. Raises InputError for a misplaced marker.
    """
    path = folder / SOLUTION_FOLDER / file
    # Students get the file as UTF-8, so a line such as `# coding: cp949` is changed too.
    source = normalised_source(path.read_bytes()).decode()
    try:
        solutions = solutions_in(source)
    except ValueError as error:
        line, _, problem = str(error).removeprefix("line ").partition(": ")
        refuse((str(path), int(line)), f"{problem}.")
    tree, text = ast.parse(source), source.split("\n")
    # Each line becomes a list, so that adding a marker changes no line's number.
    lines = [[line] for line in text]
    with_markers = {function_of(solution, tree, text) for solution in solutions}
    owners = _owners(tree, [task for task in tasks if task.file == file], with_markers)

    for solution in solutions:
        ids = _tasks_of(solution, tree, text, owners, tasks)
        check_place(Solution(solution.lines, solution.indent, ids), tree, text, owners, path)
        lines[solution.lines[0]] = [" ".join([f"{solution.indent}# BEGIN SOLUTION", *ids])]

    def enclose(span: range, indent: str, ids: Sequence[str] = ()) -> None:
        lines[span[0]].insert(0, " ".join([f"{indent}# BEGIN SOLUTION", *ids]))
        lines[span[-1]].append(f"{indent}# END SOLUTION")

    for function, task_ids in owners.items():
        if function not in with_markers:
            first = function.body[0]
            enclose(_body_of(function, text, path), text[first.lineno - 1][: first.col_offset], task_ids)
    if not solutions:
        for node in _helpers(tree, list(owners)):
            enclose(lines_of(node, text), " " * node.col_offset)
    return "\n".join(line for group in lines for line in group)


def _owners(
    tree: ast.Module, tasks: Sequence[Task], with_markers: Collection[ast.FunctionDef | None]
) -> dict[ast.FunctionDef, list[str]]:
    """Return the ids of the tasks for each function that students write."""
    owners: dict[ast.FunctionDef, list[str]] = {}
    of_classes = [task for task in tasks if not function_in(tree, task.function)]
    for task in tasks:
        if task not in of_classes:
            for function in functions_of(tree, task.function):
                owners.setdefault(function, []).append(task.id)
    tasks_of_their_own = set(owners)
    for task in of_classes:
        methods = [each for each in functions_of(tree, task.function) if each not in tasks_of_their_own]
        # If the author marked some methods of the class, the others are given.
        for method in [each for each in methods if each in with_markers] or methods:
            owners.setdefault(method, []).append(task.id)
    return owners


def _tasks_of(
    solution: Solution,
    tree: ast.Module,
    text: Sequence[str],
    owners: Mapping[ast.FunctionDef, list[str]],
    tasks: Sequence[Task],
) -> tuple[str, ...]:
    """Return the ids of the tasks that a region belongs to. `owners` has the ids for each task's function."""
    function = function_of(solution, tree, text)
    if function and function in owners:
        # In a task's own function, the name of another task is taken for a slip of copy and paste.
        is_own = any(function is function_in(tree, task.function) for task in tasks)
        allowed = owners[function] if is_own else [task.id for task in tasks]
        return tuple(task_id for task_id in solution.tasks if task_id in allowed) or tuple(owners[function])
    holder = next(
        (node for node in tree.body if isinstance(node, ast.ClassDef) and function in node.body), None
    )
    if solution.tasks or function is None or holder is None:
        return solution.tasks
    # A constructor belongs to all tasks of its class, and another method to those that call it.
    return tuple(
        task_id
        for method, ids in owners.items()
        if method in holder.body
        if function.name in {"__init__", "__post_init__", *reached_from(method.name, [tree])}
        for task_id in ids
    )


def _body_of(function: ast.FunctionDef, lines: list[str], path: Path) -> range:
    """Return the function's lines after its docstring, with the comments above and below them."""
    body = function.body if ast.get_docstring(function) is None else function.body[1:]
    if not body or lines[body[0].lineno - 1].encode()[: body[0].col_offset].strip():
        refuse((str(path), function.lineno), f"Put the body of {function.name} on lines of its own.")
    start, end = lines_of(body[0], lines)[0], function.end_lineno or 0
    while lines[start - 1].strip()[:1] in ("", "#"):
        start -= 1
    while end < len(lines) and lines[end].startswith(lines[body[0].lineno - 1][: body[0].col_offset] + "#"):
        end += 1
    return range(start, end)


def _helpers(tree: ast.Module, functions: list[ast.FunctionDef]) -> list[ast.stmt]:
    """Return the statements that only the solutions need. Imports stay, since students will want them."""
    holders = [n for n in tree.body if isinstance(n, ast.ClassDef) and set(functions) & set(n.body)]
    others = [
        node
        for node in [*tree.body, *(member for holder in holders for member in holder.body)]
        if node not in (*functions, *holders) and not isinstance(node, ast.Import | ast.ImportFrom)
    ]
    # What the solutions use is cut, unless a signature, a base class or a constructor needs it too.
    wanted = reached(names_used(line for function in functions for line in function.body), others)
    needed = [node for node in others if names_bound(node) & wanted]
    heads = [part for f in functions for part in (f.args, f.returns, *f.decorator_list) if part]
    bases = [base for holder in holders for base in holder.bases]
    constructors = [node for node in others if "__init__" in names_bound(node)]
    given = reached(names_used([*heads, *bases, *constructors]), others)
    cut = [node for node in needed if not names_bound(node) & given]
    # A statement that uses a cut name goes too: `TABLE[0] = 1` would fail without TABLE.
    names = {name for node in cut for name in names_bound(node)}
    return [node for node in others if node in cut or names_used([node]) & names]
