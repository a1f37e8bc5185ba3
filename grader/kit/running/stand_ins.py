"""Makes a student's function forward its calls, wherever references to it have been kept."""

import builtins
import inspect
from collections.abc import Callable
from functools import cache
from types import CodeType, SimpleNamespace
from typing import Any

import numpy as np

from .protocol import Target

_FORWARDERS: dict[int, Callable[..., Any]] = {}
vars(builtins)["__forwarders__"] = _FORWARDERS


@cache
def _forwarding_code(number: int, free_variables: int) -> CodeType:
    # A function only takes new code that has as many free variables as its old code.
    cells = ", ".join(f"cell{index}" for index in range(free_variables))
    source = (
        f"def outer({cells}):\n"
        f"    def stand_in(*args, **kwargs): [{cells}]; return __forwarders__[{number}](*args, **kwargs)\n"
        f"    return stand_in"
    )
    namespace: dict[str, Any] = {}
    exec(compile(source, "<stand-in>", "exec"), namespace)
    return namespace["outer"](*range(free_variables)).__code__


def by_position(function: Any, target: Target, args: tuple, kwargs: dict[str, Any]) -> tuple:
    """A call's arguments. The caller may have used `function`'s own parameter names, or ours."""
    own_names = [name for name in _parameter_names(function) if name not in ("cls", "self")]
    arguments = list(args)
    for position in range(len(args), len(target.parameters)):
        names = [*own_names[position : position + 1], target.parameters[position]]
        arguments += [kwargs[name] for name in names if name in kwargs][:1]
    return tuple(arguments[: len(target.parameters)])


def _parameter_names(function: Any) -> tuple[str, ...]:
    code = getattr(function, "__code__", None)
    return code.co_varnames[: code.co_argcount] if code else ()


def in_form_of(model: Any, answer: Any) -> Any:
    """`answer` as a list, or with the dtype of `model`, if that loses nothing."""
    if isinstance(answer, np.ndarray) and isinstance(model, list):
        return list(answer) if model and isinstance(model[0], np.ndarray) else answer.tolist()
    if isinstance(answer, np.ndarray) and isinstance(model, np.ndarray) and answer.dtype.kind != "c":
        with np.errstate(all="ignore"):
            cast = answer.astype(model.dtype)
        return cast if np.array_equal(cast, answer) else answer
    return answer


def install_stand_in(owner: Any, name: str, target: Target, answer: Callable[[tuple], Any]) -> None:
    """From now on `owner.name(...)` gives `answer(arguments)`, with the arguments by position."""
    held = getattr(owner, name, None)
    function = inspect.unwrap(getattr(held, "__func__", held)) if callable(held) else None
    original = SimpleNamespace(__code__=getattr(function, "__code__", None))

    def forward(*args: Any, **kwargs: Any) -> Any:
        # Whatever decorator the student gave it, or forgot, the class or its instance is no argument.
        is_bound = args and isinstance(owner, type) and (inspect.ismethod(held) or isinstance(args[0], owner))
        return answer(by_position(original, target, args[1:] if is_bound else args, kwargs))

    if inspect.isfunction(function):
        number = len(_FORWARDERS)
        _FORWARDERS[number] = forward
        function.__code__ = _forwarding_code(number, len(function.__code__.co_freevars))
    else:
        held = None
        setattr(owner, name, staticmethod(forward) if isinstance(owner, type) else forward)
