"""Puts a stub file's docstrings into the course's language, from the track's docstrings.<language>.toml."""

import ast
import inspect
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path

from ..course.catalog import TRACKS
from ..course.toml_table import read_toml

TEXT = Path(__file__).with_name("text")


def translations(language: str, folders: Sequence[Path] = ()) -> dict[str, dict[str, str]]:
    """Read the translated docstrings: by file, and then by "Class.method", "function" or "__module__"."""
    files: dict[str, dict[str, str]] = {}
    for folder in (*sorted(TRACKS.iterdir()), *folders):
        path = folder / f"docstrings.{language}.toml"
        for name, table in read_toml(path, 1).values.items() if path.is_file() else ():
            files.setdefault(name, {}).update(table)
    return files


def docstrings_in(source: str) -> dict[str, ast.stmt]:
    """Return the docstring statements, named as in the translations."""
    tree = ast.parse(source)
    owners: dict[str, ast.Module | ast.ClassDef | ast.FunctionDef] = {"__module__": tree}
    for node in tree.body:
        if isinstance(node, ast.ClassDef | ast.FunctionDef):
            owners[node.name] = node
        if isinstance(node, ast.ClassDef):
            owners.update({f"{node.name}.{m.name}": m for m in node.body if isinstance(m, ast.FunctionDef)})
    return {name: owner.body[0] for name, owner in owners.items() if ast.get_docstring(owner)}


def translate_docstrings(source: str, texts: Mapping[str, str]) -> str:
    """Return `source` with each docstring replaced for which `texts` has a translation."""
    lines = source.split("\n")
    for name, node in reversed(docstrings_in(source).items()):
        if name in texts:
            literal = textwrap.indent(_literal(texts[name]), " " * node.col_offset)
            lines[node.lineno - 1 : node.end_lineno] = [literal]
    return "\n".join(lines)


def _literal(text: str) -> str:
    # The first line's indent counts here: an indented formula may be all that follows it.
    text = inspect.cleandoc("\n" + text).strip().replace("\\", "\\\\").replace('"""', r"\"\"\"")
    return f'"""{text}\n"""' if "\n" in text or text.endswith('"') else f'"""{text}"""'
