"""What runs under one version of Python or numpy, and not under another."""

import re
from collections.abc import Iterator

# By the minor version of Python 3 that brought them. Only what a student might use for arithmetic.
_NEWER_NAMES = {
    11: "math.cbrt math.exp2 operator.call enum.StrEnum typing.Self typing.Never tomllib datetime.UTC "
    "contextlib.chdir",
    12: "itertools.batched math.sumprod typing.override random.binomialvariate",
    13: "math.fma copy.replace typing.ReadOnly typing.TypeIs os.process_cpu_count warnings.deprecated",
    14: "operator.is_none operator.is_not_none functools.Placeholder heapq.heapify_max heapq.heappush_max "
    "heapq.heappop_max concurrent.futures.InterpreterPoolExecutor",
    15: "math.integer math.isnormal math.issubnormal math.fmax math.fmin math.signbit",
}
_NEWER_SYNTAX = {
    r"^\s*except\s*\*|\w\[\s*\*\w": 11,
    r"^\s*(?:def|class)\s+\w+\[|^\s*type\s+\w+(?:\[.*\])?\s*=[^=]": 12,
    r"^\s*except\s+[\w.]+\s*,|(?<![\w'\"\\%])t['\"].*\{": 14,
}
_F_STRING = re.compile(r"""(?<![\w'"\\%])(?:[fF][rR]?|[rR][fF])(['"])(?!\1)""")
_ERROR_NAMES = (
    r"module '([\w.]+)' has no attribute '(\w+)'",
    r"cannot import name '(?P<name>\w+)' from '([\w.]+)'",
    r"No module named '([\w.]+)'",
)
_NUMPY_NAME = re.compile(r"^`?(?:np\.)?(\w+)`? was removed|^'numpy\.ndarray' object has no attribute '(\w+)'")
# numpy's own error says nothing of versions for these.
_OF_OTHER_NUMPYS = frozenset(
    "math int float bool object complex str product cumproduct alltrue sometrue round_ msort bool8 int0 "  # noqa: SIM905
    "uint0 trapz in1d row_stack tostring ptp itemset newbyteorder concat pow acos asin atan atan2 astype "
    "permute_dims trapezoid vecdot matrix_transpose unstack cumulative_sum matvec vecmat mT".split()
)
# Words of an error, and what other versions allow in its place.
_ALLOWED_ELSEWHERE = {
    "Python integer .* out of bounds for": "numpy 1's mixing of small integers with Python's",
    "Unable to avoid copy": "numpy 1's meaning of copy=False",
    "truth value of an empty array": "an empty array as False",
    "binary mode of fromstring": "numpy's binary fromstring",
    "only 0-dimensional arrays can": "an array as a number (if it has one value)",
}


def minor_of(version: str) -> int:
    """The minor version as a number: 10 for "3.10"."""
    return int(version.split(".")[1])


def python_for_name(dotted: str) -> int:
    """The minor version that a library name needs; 0 for most."""
    fits = (v for v, names in _NEWER_NAMES.items() for n in names.split() if f"{dotted}.".startswith(f"{n}."))
    return next(fits, 0)


def _is_newer_f_string(rest: str, quote: str) -> bool:
    """Before 3.12, a field holds neither the string's own quote, a backslash nor a line's end."""
    depth = 0
    for found in re.finditer(r"\{\{|\\.|.", rest + "\n", re.DOTALL):
        sign = found[0]
        if depth and (sign in (quote, "\n") or sign[0] == "\\"):
            return sign == "\n" or "}" in rest[found.end() :]
        if sign == quote:
            break
        depth += {"{": 1, "{{": 2 * bool(depth), "}": -bool(depth)}.get(sign, 0)
    return False


def newer_syntax(source: str, minor: int) -> Iterator[tuple[int, int]]:
    """Lines that Python 3.`minor` cannot read, each with the minor version that can."""
    for number, line in enumerate(source.split("\n"), 1):
        line = "" if line.lstrip().startswith("#") else line[:1000]
        needs = [version for pattern, version in _NEWER_SYNTAX.items() if re.search(pattern, line)]
        needs += [
            12 for found in _F_STRING.finditer(line) if _is_newer_f_string(line[found.end() :], found[1])
        ]
        if max(needs, default=0) > minor:
            yield number, max(needs)


def explained_by_version(message: str) -> str | None:
    """What an error misses, if another version has it."""
    for words, allowed in _ALLOWED_ELSEWHERE.items():
        if re.search(words, message):
            return allowed
    if found := _NUMPY_NAME.search(message):
        return f"numpy's {found[1] or found[2]}" if found[1] or found[2] in _OF_OTHER_NUMPYS else None
    for found in filter(None, (re.search(pattern, message) for pattern in _ERROR_NAMES)):
        dotted = ".".join(found.groups()[:: -1 if found.groupdict() else 1])
        is_numpys = dotted.startswith("numpy.") and dotted.rpartition(".")[2] in _OF_OTHER_NUMPYS
        return dotted if is_numpys or python_for_name(dotted) else None
    return None
