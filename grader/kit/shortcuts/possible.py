"""Tells an instructor when a ban could never fire, because no function has the name that it gives."""

import builtins
import warnings
from difflib import get_close_matches
from fnmatch import filter as matching
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

_USUAL_ALIASES = {"np": "numpy", "plt": "matplotlib.pyplot", "ndi": "scipy.ndimage", "pd": "pandas"}
_TYPES_WITH_METHODS = ("list", "dict", "set", "str", "tuple", "numpy", "numpy.ndarray")
# A ban may name a library that this machine lacks, since a student or Gradescope may have it.
# A name that is only a slip away from one of these is taken for a typing mistake.
_USUAL_LIBRARIES = ("numpy", "scipy", "cv2", "skimage", "sklearn", "matplotlib", "PIL", "torch", "pandas")


def _member(owner: Any, dotted: str) -> Any:
    """The attribute or submodule that the last part of `dotted` names; None if there is none."""
    name = dotted.rpartition(".")[2]
    if hasattr(owner, name):
        return getattr(owner, name)
    try:
        return import_module(dotted)
    except ImportError:
        return None


def _names_in(owner: Any) -> list[str]:
    return [name for name in dir(owner) if not name.startswith("_")]


def _with_suggestion(problem: str, suggestions: list[str]) -> str:
    if not suggestions:
        return problem
    return problem + " Did you mean " + " or ".join(f'"{each}"' for each in suggestions[:3]) + "?"


def _bare_name_problem(name: str) -> str | None:
    if matching(_names_in(builtins), name):
        return None
    if name.isidentifier() and (name in _USUAL_LIBRARIES or find_spec(name)):
        return _with_suggestion("It names a module, not its functions.", [f"{name}.*"])
    methods = [f"{owner}.{name}" for owner in _TYPES_WITH_METHODS if not _problem(f"{owner}.{name}")]
    near = get_close_matches(name, _names_in(builtins), cutoff=0.75)
    return _with_suggestion("Python has no built-in function of that name.", methods or near)


def _missing_library_problem(library: str, rest: str) -> str | None:
    near = ["cv2"] if library.lower() == "opencv" else get_close_matches(library, _USUAL_LIBRARIES, 1, 0.8)
    if library in _USUAL_LIBRARIES or not near:
        return None
    return _with_suggestion(f"There is no library {library}.", [f"{near[0]}.{rest}"])


def _problem(pattern: str) -> str | None:
    first, _, rest = pattern.partition(".")
    if not rest:
        return _bare_name_problem(first)
    if first in _USUAL_ALIASES:
        return _with_suggestion("A ban needs the library's full name.", [f"{_USUAL_ALIASES[first]}.{rest}"])
    if not first.isidentifier():
        return None
    owner, path = _member(builtins, first), first
    if owner is None:
        return _missing_library_problem(first, rest)
    for part in rest.split("."):
        if not part.isidentifier():
            # A `*` also matches dots, so only in a type can we be sure that nothing matches.
            is_void = isinstance(owner, type) and not matching(_names_in(owner), part)
            return f"{path} has no method like {part}." if is_void else None
        member = _member(owner, f"{path}.{part}")
        if member is None:
            near = get_close_matches(part, _names_in(owner), cutoff=0.7)
            return _with_suggestion(f"{path} has no {part}.", [f"{path}.{name}" for name in near])
        owner, path = member, f"{path}.{part}"
    if isinstance(owner, ModuleType):
        return _with_suggestion("It names a module, not its functions.", [f"{pattern}.*"])
    return None


def why_ban_never_fires(pattern: str) -> str | None:
    """A message for the instructor if no call can match the pattern, or else None.

    It imports the library that the pattern names. A library that is not installed cannot be checked.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Libraries warn of names that they are about to remove.
        problem = _problem(pattern)
    return f'The ban "{pattern}" can never fire. {problem}' if problem else None
