"""Reduces a submission to its functions, without all that a copier changes at no cost."""

import keyword
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from .statements import STRING, Statement, statements_of

# Starts a name that the student chose. Only the pattern in which such names recur is compared.
CHOSEN = "$"
# Several times the largest solution. It bounds the cost of a library that was handed in too.
MAX_BYTES = 200_000

_BUILTINS = frozenset(
    "abs all any bool dict divmod enumerate filter float int isinstance len list map max min next pow "  # noqa: SIM905
    "range reversed round set sorted str sum tuple zip".split()
)
_KEYWORDS = frozenset(keyword.kwlist)
_LAYOUT = frozenset("(),.;")
_NO_PART_OF_A_SOLUTION = {"import", "from", "print", "assert", "raise", "pass", "global", "class", "@"}
_TABLE_NUMBERS = 16
_GAP = "???"  # Marks what is not written yet in the course's own skeleton.


@dataclass
class Routine:
    """A function's body, or a run of statements outside functions."""

    file: str
    first_line: int
    words: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)  # Of each word.


def texts_of(files: Mapping[str, bytes]) -> dict[str, str]:
    """The student's Python files. Those of the package and main.py get the allowance first."""
    names = [name for name in files if name.endswith(".py") and not name.startswith("jpeg/support/")]
    texts, left = {}, MAX_BYTES
    for name in sorted(names, key=lambda n: (n != "main.py" and not n.startswith("jpeg/"), len(files[n]), n)):
        data = files[name][:left]
        left -= len(data)
        texts[name] = data.decode("utf-8-sig", errors="replace").replace("\r\n", "\n")
    return texts


def routines_of(texts: Mapping[str, str]) -> list[Routine]:
    """Splits a submission's files into the pieces of code that the copy check compares."""
    parsed = {name: list(statements_of(text)) for name, text in texts.items()}
    everything = [statement.tokens for statements in parsed.values() for statement in statements]
    defined = {tokens[1] for tokens in everything if tokens[0] in ("def", "class") and len(tokens) > 1}
    imported = dict(
        pair for tokens in everything if tokens[0] in ("import", "from") for pair in _bound(tokens)
    )
    classes = {tokens[1] for tokens in everything if tokens[0] == "class" and len(tokens) > 1}
    # A method's first parameter holds the student's own attributes, whatever it is called.
    owners = {"cls", "self", *classes} | {
        below[3] for above, below in pairwise(everything) if above == ["@", "classmethod"] and len(below) > 3
    }
    names = _Names(defined, imported, owners)
    routines = [routine for name, statements in parsed.items() for routine in _split(name, statements, names)]
    return [routine for routine in routines if routine.words and _GAP not in routine.words]


def _bound(tokens: list[str]) -> Iterator[tuple[str, str]]:
    """Each name that an import statement mentions, with the name that it stands for."""
    for index, token in enumerate(tokens):
        if token.isidentifier() and token not in _KEYWORDS:
            yield token, tokens[index - 2] if tokens[index - 1] == "as" else token


@dataclass(frozen=True)
class _Names:
    defined: set[str]
    imported: dict[str, str]
    owners: set[str]

    def word(self, name: str, owner: str | None, following: str) -> str | None:
        """`np.cos`, `math.cos` and `cos` give one word; so do `cls.helper` and `helper`."""
        if name in _KEYWORDS:
            return name
        if following == "." and (name in self.owners or name in self.imported):
            return None
        if owner is not None:
            own = owner in self.owners or (name in self.defined and owner not in ("np", "numpy"))
            return CHOSEN + name if own else name
        if self.imported.get(name, name) in self.defined:
            return CHOSEN + name
        if name in self.imported:
            return self.imported[name]
        return name if name in _BUILTINS and following == "(" else CHOSEN + name


def _split(file: str, statements: list[Statement], names: _Names) -> Iterator[Routine]:
    outside = Routine(file, 1)
    open_functions: list[tuple[int, Routine]] = []
    script_indent = None
    for statement in statements:
        indent, tokens, lines = statement
        if script_indent is not None and indent > script_indent:
            continue
        script_indent = indent if tokens[0] == "if" and "__name__" in tokens else None
        while open_functions and indent <= open_functions[-1][0]:
            yield open_functions.pop()[1]
        if tokens[0] == "def":
            open_functions.append((indent, Routine(file, lines[0])))
            yield outside
            outside = Routine(file, 1)
        elif script_indent is None and _is_work(tokens):
            if not open_functions and not outside.words:
                outside.first_line = lines[0]
            _add(open_functions[-1][1] if open_functions else outside, statement, names)
    yield outside
    yield from (routine for _, routine in open_functions)


def _is_work(tokens: list[str]) -> bool:
    if tokens[0] in _NO_PART_OF_A_SOLUTION or set(tokens) == {STRING}:
        return False
    if len(tokens) < 2 * _TABLE_NUMBERS:
        return True
    # Everyone types a table from the standard alike.
    numbers = sum(token[0].isdigit() for token in tokens)
    return numbers < max(_TABLE_NUMBERS, 3 * sum(token.isidentifier() for token in tokens))


def _add(routine: Routine, statement: Statement, names: _Names) -> None:
    _, tokens, lines = statement
    if tokens[1:2] == [":"] and "=" in tokens:  # An annotation.
        value = tokens.index("=")
        tokens, lines = tokens[:1] + tokens[value:], lines[:1] + lines[value:]
    padded = ["", "", *tokens, ""]
    depth = 0
    for owner, before, token, following, line in zip(
        padded, padded[1:], tokens, padded[3:], lines, strict=False
    ):
        word: str | None = token
        if token in _LAYOUT:
            depth += (token == "(") - (token == ")")
            continue
        if token.isidentifier():
            is_option = depth > 0 and following == "="
            word = token if is_option else names.word(token, owner if before == "." else None, following)
        elif token[0] in "0123456789.":
            word = _number(token)
        if word is not None:
            routine.words.append(word)
            routine.lines.append(line)


def _number(token: str) -> str:
    try:
        return repr(float(int(token, 0) if token[:2].lower() in ("0x", "0b") else token))
    except (ValueError, OverflowError):
        return token
