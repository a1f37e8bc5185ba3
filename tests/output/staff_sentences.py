"""Finds the English sentences in the source that the desk may show, as xgettext would.

`python -m tests.output.staff_sentences` prints those that grader/output/translations/ko.json lacks.
"""

import ast
import json
import re
from itertools import product
from pathlib import Path

import grader
from grader.output.translation import CATALOGUES, PLACEHOLDER

PACKAGE = Path(grader.__file__).parent
# Every sentence in these counts, and so does every sentence in any other module that makes a Flag.
SHOWN_AT_THE_DESK = (
    "intake/*.py",
    "lms/*.py",
    "marking/*.py",
    "batch/*.py",
    "desk/*.py",
    "examine/causes.py",
    "course/override*.py",
    "course/toml_table.py",
    "commands/class_run.py",
    "output/class_outputs.py",
    "output/out_folder.py",
    "output/gradebook*.py",
    "output/return*.py",
    "output/standings.py",
)
# These put a file's name or a key before their last argument.
PREFIXING = ("refuse", "note")
# The arguments of these are patterns or lists of words.
NOT_PROSE = {"Vocabulary", "compile", "fullmatch", "match", "search", "sub", "findall", "finditer"}
NOT_PROSE |= {"startswith", "endswith", "RuntimeError", "ValueError", "TypeError", "AssertionError"}


def sentences_in(source):
    """The templates of all prose in a module, with a name in each placeholder."""
    found = []

    def visit(node, prefix=""):
        if is_not_shown(node):
            return
        if isinstance(node, ast.JoinedStr) or (
            isinstance(node, ast.Constant) and isinstance(node.value, str)
        ):
            found.extend(prefix + text for text in spellings(node) if is_prose(text))
            for value in getattr(node, "values", ()):
                if isinstance(value, ast.FormattedValue) and not is_choice_of_texts(value.value):
                    visit(value.value)
            return
        is_prefixing = isinstance(node, ast.Call) and name_of(node.func) in PREFIXING and len(node.args) == 2
        for child in ast.iter_child_nodes(node):
            if is_prefixing and child is node.args[1]:
                visit(child, "{where} ")
            else:
                visit(child, prefix if isinstance(node, ast.IfExp) else "")

    visit(ast.parse(source))
    return [with_distinct_names(text) for text in found]


def is_not_shown(node):
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return True  # A docstring.
    if isinstance(node, ast.keyword):
        return node.arg in ("headings", "decoration", "placeholder", "points_in_heading", "points_headings")
    return isinstance(node, ast.Compare | ast.Set) or (
        isinstance(node, ast.Call) and name_of(node.func) in NOT_PROSE
    )


def is_prose(text):
    words = PLACEHOLDER.sub("X", text)
    has_a_phrase = re.search(r"(?<![\w.])(?:a|[A-Za-z][a-z]+)[,:]? [\"(]?\w|X[\")]?[,:]? \(?[a-z]{2}", words)
    return bool(has_a_phrase) and not re.search("[가-힣]{2} [가-힣]{2}", text)


def is_choice_of_texts(node):
    return isinstance(node, ast.IfExp) and all(
        isinstance(each, ast.Constant | ast.JoinedStr) for each in (node.body, node.orelse)
    )


def spellings(node):
    """Each text that a string may give. A condition between two texts gives both."""
    if isinstance(node, ast.Constant):
        return [str(node.value)]
    if isinstance(node, ast.JoinedStr):
        return ["".join(pieces) for pieces in product(*map(spellings, node.values))]
    if is_choice_of_texts(node.value):
        return spellings(node.value.body) + spellings(node.value.orelse)
    return ["{" + name_of(node.value).strip("_").lower() + "}"]


def name_of(node):
    if isinstance(node, ast.Call):
        return name_of(node.args[0] if node.args else node.func)
    if isinstance(node, ast.Subscript):
        return name_of(node.value)
    return getattr(node, "id", None) or getattr(node, "attr", "value")


def with_distinct_names(template):
    used = []

    def renamed(found):
        used.append(found[1])
        return f"{{{found[1]}{used.count(found[1])}}}" if used.count(found[1]) > 1 else found[0]

    return PLACEHOLDER.sub(renamed, template)


def without_names(template):
    """A variable may be renamed without a change to the catalogue."""
    return PLACEHOLDER.sub("{}", template)


def staff_sentences(package=PACKAGE):
    """By template, the module that has it."""
    listed = {path for pattern in SHOWN_AT_THE_DESK for path in package.glob(pattern)}
    found = {}
    for path in sorted(package.rglob("*.py")):
        source = path.read_text(encoding="utf-8")
        if path in listed or re.search(r"\bFlag\(", source):
            found |= dict.fromkeys(sentences_in(source), path.relative_to(package).as_posix())
    return found


def catalogue():
    return json.loads((CATALOGUES / "ko.json").read_bytes())


def untranslated(sentences):
    known = set(map(without_names, catalogue()))
    return [text for text in sentences if without_names(text) not in known]


if __name__ == "__main__":
    print(json.dumps(dict.fromkeys(untranslated(staff_sentences()), ""), ensure_ascii=False, indent=2))
