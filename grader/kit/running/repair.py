"""Confines each syntax error to the function or statement that holds it, keeping all line numbers."""

import ast
import re
import warnings
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

# The loader defines this name. A call of it stands where the broken code stood.
BROKEN = "__broken__"
_DEF = re.compile(r"\s*(?:async\s+)?def\s+(\w+)")
_CLASS = re.compile(r"(\s*class\s+\w+)")
_BOUNDARY = re.compile(r"\s*(def\s|async\s+def\s|class\s|@\w|if\s+__name__)")
# Text pasted from a web page or a messenger has these.
_UNSEEN = re.compile("[\u200b-\u200f\u2060\ufeff\x1a]")
# More errors than this mean that the file is no Python at all.
_MOST_REPAIRS = 300


@dataclass
class _Function:
    name: str
    start: int
    end: int
    # The line and text of its error, if it has one.
    fault: tuple[int, str] | None
    # Callers may pass them by name to a stand-in.
    parameters: tuple[str, ...] = ()


def _error_in(lines: list[str]) -> SyntaxError | None:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            compile("\n".join(lines) + "\n", "<submission>", "exec", dont_inherit=True)
    except SyntaxError as error:
        return error
    except (ValueError, RecursionError, MemoryError):
        return SyntaxError("cannot be parsed")
    return None


def _margin(line: str) -> str:
    return line[: len(line) - len(line.lstrip())]


def _indent(line: str) -> int:
    return len(_margin(line).expandtabs(4))


def _is_code(line: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith("#")


def _parameters(function: list[str]) -> tuple[str, ...]:
    """The names in its header, if that much of it can be read."""
    for count in range(1, min(len(function), 12) + 1):
        with suppress(SyntaxError, ValueError, RecursionError, MemoryError):
            (node,) = ast.parse("\n".join(function[:count]).strip() + "\n pass").body
            return (
                tuple(dict.fromkeys(a.arg for a in node.args.args))
                if isinstance(node, ast.FunctionDef)
                else ()
            )
    return ()


def _read_function(lines: list[str], start: int, name: str) -> _Function:
    margin, indent = _margin(lines[start]), _indent(lines[start])
    code = [index for index in range(start + 1, len(lines)) if _is_code(lines[index])]
    # A `def` that is a column or two off is still a neighbour, not part of the body.
    reach = max(indent, min(_indent(lines[code[0]]) - 1, indent + 2)) if code else indent
    limit = next((i for i in code if _indent(lines[i]) <= reach and _BOUNDARY.match(lines[i])), len(lines))
    class_goes_on = bool(margin) and limit < len(lines) and _indent(lines[limit]) > 0
    opening = ["class _:" if margin else ""]
    # A `return` belongs to the function, however the lines before it are indented.
    last_return = max((i for i in code if i < limit and re.match(r"\s*return\b", lines[i])), default=start)
    ends = [
        index
        for index in code
        if last_return < index < limit
        and (_margin(lines[index]) == margin if class_goes_on else margin.startswith(_margin(lines[index])))
        and lines[index].lstrip()[0] not in ")]}"
    ] + [limit]
    for end in ends[:50] + ends[-1:]:
        closing = [margin + "pass"] if class_goes_on else []
        if _error_in(opening + lines[start:end] + closing) is None:
            return _Function(name, start, end, None)
    rest_is_whole = (e for e in ends[:-1][:50] if not _error_in([*opening, margin + "pass", *lines[e:limit]]))
    end = next(rest_is_whole, ends[0])
    # Blank lines in front make the numbers in Python's message those of the file.
    error = _error_in([""] * (start - 1) + opening[: start or 0] + lines[start:end])
    line = min(max(error.lineno or 0, start + 1), end) if error else end
    gaps = [index for index in range(start, end) if "???" in lines[index].partition("#")[0]]
    fault = (gaps[0] + 1, "???") if gaps else (line, error.msg if error else "unexpected indentation")
    return _Function(name, start, end, fault, _parameters(lines[start:end]))


def _drop_damage_between_functions(lines: list[str]) -> None:
    """Such as a line of prose, a merge marker or a code fence. It is part of no function."""
    starts = [index for index, line in enumerate(lines) if _DEF.match(line)]
    for start, following in pairwise([*starts[:_MOST_REPAIRS], len(lines)]):
        margin = _margin(lines[start])
        code = [index for index in range(start + 1, following) if _is_code(lines[index])]
        limit = next((index for index in code if _BOUNDARY.match(lines[index])), following)
        is_nested = limit < len(lines) and _indent(lines[limit]) > len(margin.expandtabs(4))
        ends = [index for index in code if index < limit and re.match(r"\s*(return|raise)\b", lines[index])]
        opening = ["class _:"] if margin else []
        has_next_sibling = limit < len(lines) and _margin(lines[limit]) == margin
        closing = [f"{margin}pass"] if has_next_sibling else []
        if is_nested or not ends or not _error_in(opening + lines[start:limit] + closing):
            continue
        # What follows a return that always runs is dead. After any other, only what stands further left is.
        last = next(
            (i for i in range(ends[-1] + 1, limit + 1) if not _error_in(opening + lines[start:i])), limit
        )
        is_final = _indent(lines[ends[-1]]) <= _indent(lines[code[0]])
        for index in (index for index in code if last <= index < limit):
            is_outside = _indent(lines[index]) <= _indent(lines[start])
            kept = opening + lines[start : index + 1] + closing
            # A statement may go on, or open a block.
            if (is_final or is_outside) and _error_in(kept) and not re.search(r"[:(\[{,]\s*$", lines[index]):
                lines[index] = ""


def _functions(lines: list[str]) -> list[_Function]:
    functions, index = [], 0
    while index < len(lines):
        if match := _DEF.match(lines[index]):
            functions.append(_read_function(lines, index, match[1]))
        index = functions[-1].end if match else index + 1
    return functions


def _stub(function: _Function, margin: str) -> str:
    fault = function.fault or (function.start + 1, "invalid syntax")
    parameters = "".join(f"{name}=None, " for name in function.parameters)
    return f"{margin}def {function.name}({parameters}*__rest, **__named): {BROKEN}{fault!r}"


def _blame(outline: list[str], error: SyntaxError) -> int:
    """The line at fault: Python often points at the first good line after it."""
    opened = re.search(r"indented block .* on line (\d+)", error.msg)
    index = min(int(opened[1]) if opened else error.lineno or len(outline), len(outline)) - 1
    if "'except' or 'finally'" in error.msg:
        index -= 1
    while index > 0 and not _is_code(outline[index]):
        index -= 1
    return index


def _realign(outline: list[str], function: _Function, margin: str, message: str) -> None:
    function.fault = function.fault or (function.start + 1, message)
    outline[function.start] = _stub(function, margin)
    index = function.start - 1
    while index >= 0 and outline[index].lstrip().startswith("@"):
        outline[index] = margin + outline[index].lstrip()
        index -= 1


def _cut_statement(outline: list[str], index: int, error: SyntaxError, is_first_try: bool) -> None:
    line = outline[index]
    if is_first_try and (header := _CLASS.match(line)) and header[1] + ":" != line.rstrip():
        outline[index] = header[1] + ":"
        return
    if isinstance(error, IndentationError) and "expected an" not in error.msg:
        outline[index] = ""
        return
    message = "???" if "???" in line else error.msg
    outline[index] = f"{_margin(line)}{BROKEN}{(index + 1, message)!r}" if is_first_try else ""
    for below in range(index + 1, len(outline)):
        if _is_code(outline[below]) and (
            _indent(outline[below]) <= _indent(line) or _DEF.match(outline[below])
        ):
            break
        outline[below] = ""


def _with_functions(outline: list[str], lines: list[str], functions: list[_Function]) -> list[str]:
    """`outline` with the text of those `functions` that compile in it."""
    whole = list(outline)
    for function in functions:
        whole[function.start : function.end] = lines[function.start : function.end]
    if not _error_in(whole):
        return whole
    if len(functions) < 2:
        return outline
    half = len(functions) // 2
    return _with_functions(_with_functions(outline, lines, functions[:half]), lines, functions[half:])


def _cleaned(line: str) -> str:
    """Without unseen characters that stand alone, or on the line that starts a definition."""
    seen = _UNSEEN.sub("", line)
    return "" if not seen.strip() else seen if _BOUNDARY.match(seen) else line


def repair(source: str) -> str:
    """`source` with whatever does not compile replaced by calls of BROKEN(line, message)."""
    lines = [_cleaned(line) for line in source.replace("\0", "").split("\n")]
    if _error_in(lines):
        _drop_damage_between_functions(lines)
    if not _error_in(lines):
        return "\n".join(lines)
    functions = _functions(lines)
    margins = Counter(_margin(lines[f.start]) for f in functions if _indent(lines[f.start]))
    # The statements are repaired in an outline, where no function's text can confuse the parser.
    outline = list(lines)
    for function in functions:
        outline[function.start : function.end] = [""] * (function.end - function.start)
        outline[function.start] = _stub(function, _margin(lines[function.start]))
    tries: Counter[int] = Counter()
    while error := _error_in(outline):
        if tries.total() > _MOST_REPAIRS:
            return f"{BROKEN}{(error.lineno or 1, error.msg)!r}"
        index = _blame(outline, error)
        tries[index] += 1
        owner = next((f for f in functions if f.start >= index), None)
        on_header = owner and all(line.lstrip()[:1] == "@" for line in outline[index : owner.start])
        if owner and on_header and isinstance(error, IndentationError) and tries[index] == 1:
            _realign(outline, owner, margins.most_common(1)[0][0] if margins else "", error.msg)
        else:
            _cut_statement(outline, index, error, tries[index] == 1)
    sound = [f for f in functions if not f.fault and _DEF.match(outline[f.start])]
    return "\n".join(_with_functions(outline, lines, sound))
