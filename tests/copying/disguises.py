"""What a copier does to hide a copy. Each takes and gives a submission's texts by file name."""

import ast
import builtins

from grader.course.catalog import tasks_of


def _rewritten(texts, change):
    trees = {name: ast.parse(text) for name, text in texts.items()}
    change([node for tree in trees.values() for node in ast.walk(tree)])
    return {name: ast.unparse(ast.fix_missing_locations(tree)) + "\n" for name, tree in trees.items()}


def _functions(nodes):
    return [node for node in nodes if isinstance(node, ast.FunctionDef)]


def reformatted(texts, rng):
    """No comments, other quotes and brackets, tabs, and a line for each argument."""
    plain = _rewritten(texts, lambda nodes: None)

    def spread(line):
        call = line.endswith(")") and "(" in line and not {"'", '"', "#"} & set(line)
        return line.replace("(", "(\n", 1)[:-1] + "\n)" if call and rng.random() < 0.5 else line

    return {
        name: "\n".join(map(spread, text.replace("    ", "\t").split("\n"))) for name, text in plain.items()
    }


def renamed(texts, rng):
    """Every variable, parameter, helper and module alias."""

    def change(nodes):
        fixed = {part for task in tasks_of(("core",)) for part in task.function.split(".")} | set(
            dir(builtins)
        )
        helpers = {node.name for node in _functions(nodes)} - fixed
        chosen = {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
        chosen |= {node.arg for node in nodes if isinstance(node, ast.arg)} | helpers | {"np"}
        new = {name: f"값{rng.randrange(10**9)}" for name in sorted(chosen) if not name.startswith("__")}
        attributes = helpers | {name for name in chosen if name.isupper() and len(name) > 1}
        for node in nodes:
            for field in ("id", "arg", "name", "asname", "attr"):
                name = getattr(node, field, None)
                if (
                    name in new
                    and not isinstance(node, ast.keyword)
                    and (field != "attr" or name in attributes)
                ):
                    setattr(node, field, new[name])

    return _rewritten(texts, change)


def commented(texts, rng):
    """New docstrings, and a comment on every line."""

    def change(nodes):
        for function in _functions(nodes):
            kept = function.body[ast.get_docstring(function) is not None :]
            function.body = [ast.Expr(ast.Constant(f"직접 구현함 {rng.random()}")), *kept]

    return {
        name: "".join(f"{line}  # it's step ({rng.randrange(99)}\n" for line in text.splitlines())
        for name, text in _rewritten(texts, change).items()
    }


def reordered(texts, rng):
    def change(nodes):
        for scope in nodes:
            if isinstance(scope, ast.Module | ast.ClassDef):
                places = [i for i, node in enumerate(scope.body) if isinstance(node, ast.FunctionDef)]
                shuffled = rng.sample([scope.body[i] for i in places], len(places))
                for place, function in zip(places, shuffled, strict=True):
                    scope.body[place] = function

    return _rewritten(texts, change)


def padded(texts, rng):
    """A print and a useless assignment somewhere in every function."""

    def change(nodes):
        for function in _functions(nodes):
            for line in ("print('here')", f"unused = {rng.randrange(1000)}"):
                function.body.insert(rng.randrange(len(function.body)), ast.parse(line).body[0])

    return _rewritten(texts, change)


def broken(texts, rng):
    """A syntax error in every file: a bracket that is never closed."""
    result = {}
    for name, text in texts.items():
        lines = text.split("\n")
        returns = [i for i, line in enumerate(lines) if line.lstrip().startswith("return ")]
        if returns:
            index = rng.choice(returns)
            lines[index] = lines[index].replace("return ", "return (", 1)
        result[name] = "\n".join(lines)
    return result


def everything(texts, rng):
    for disguise in (renamed, reordered, padded, commented, broken):
        texts = disguise(texts, rng)
    return texts


DISGUISES = {
    disguise.__name__: disguise
    for disguise in (reformatted, renamed, commented, reordered, padded, broken, everything)
}


def as_files(texts):
    return {name: text.encode() for name, text in texts.items()}
