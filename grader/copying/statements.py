"""Splits Python text into statements. It needs no valid syntax, so a file with an error still counts."""

import re
from collections.abc import Iterator
from typing import NamedTuple

STRING = '"'


def _lexer(stop: str) -> re.Pattern[str]:
    strings = [rf"{q * 3}(?:(?:[^{q}\\\n]+|\\.|{q}(?!{q}{q})|\n{stop})*)(?:{q * 3})?" for q in "\"'"]
    strings += [rf"{q}(?:[^{q}\\\n]+|\\.)*{q}?" for q in "\"'"]
    return re.compile(
        r"\n[ \t]*|\\\n|#[^\n]*"
        rf"|[rbfuRBFU]{{0,2}}(?:{'|'.join(strings)})"
        r"|(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+|\w*)|\w+"
        r"|\?\?\?|->|(?:\*\*|//|<<|>>|[-+*/%@&|^<>=!:])=?|\S",
        re.DOTALL,
    )


_TOKEN = _lexer("")
# For a file in which a triple quote is never closed: it hides no more than the rest of its function.
_TOKEN_AFTER_ERROR = _lexer(r"(?![ \t]*(?:def|class|import) )")
_BLOCK_WORDS = {"def", "class", "if", "elif", "else", "for", "while", "with", "try", "except", "finally"}


class Statement(NamedTuple):
    """One logical line of Python, split into its words."""

    indent: int
    tokens: list[str]  # Every string is STRING.
    lines: list[int]  # Of each token.


def statements_of(text: str) -> Iterator[Statement]:
    """Without comments. The colon that opens a block ends a statement, as a semicolon does."""
    unclosed = text.count('"""') % 2 or text.count("'''") % 2
    tokens: list[str] = []
    lines: list[int] = []
    line = indent = margin = depth = 0
    for token in (_TOKEN_AFTER_ERROR if unclosed else _TOKEN).findall("\n" + text):
        first = token[0]
        if first == "\n":
            line, margin = line + 1, len(token.expandtabs(4)) - 1
            if depth == 0:
                if tokens:
                    yield Statement(indent, tokens, lines)
                    tokens, lines = [], []
                indent = margin
        elif first == "#":
            continue
        elif first == "\\":
            line += token.count("\n")
        elif tokens and depth == 0 and (token == ";" or (token == ":" and tokens[0] in _BLOCK_WORDS)):
            yield Statement(indent, tokens, lines)
            tokens, lines, indent = [], [], indent + (token == ":")
        elif '"' in token or "'" in token:
            tokens.append(STRING)
            lines.append(line)
            line += token.count("\n")
        else:
            if depth and token in ("def", "class", "import", "return"):  # A bracket was left open.
                yield Statement(indent, tokens, lines)
                tokens, lines, indent, depth = [], [], margin, 0
            elif first in "([{":
                depth += 1
            elif first in ")]}" and depth:
                depth -= 1
            tokens.append(token)
            lines.append(line)
    if tokens:
        yield Statement(indent, tokens, lines)
