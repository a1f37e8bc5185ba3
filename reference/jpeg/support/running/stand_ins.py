"""Makes a student's function forward its calls, wherever references to it have been kept."""

import builtins
import inspect
from collections.abc import Callable
from functools import cache
from types import CodeType
from typing import Any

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


def install_stand_in(owner: Any, name: str, target: Target, answer: Callable[[tuple], Any]) -> None:
    """From now on `owner.name(...)` gives `answer(arguments)`, with the arguments by position."""
    held = getattr(owner, name, None)
    function = inspect.unwrap(getattr(held, "__func__", held)) if callable(held) else None
    is_plain = inspect.isfunction(function)
    own_names = list(inspect.signature(function).parameters) if function and is_plain else []
    bound = 1 if inspect.ismethod(held) or own_names[:1] == ["self"] else 0

    def forward(*args: Any, **kwargs: Any) -> Any:
        arguments = list(args)
        # The caller may use the student's own parameter names, or ours.
        for position in range(len(args), len(target.parameters)):
            names = [*own_names[bound + position : bound + position + 1], target.parameters[position]]
            arguments += [kwargs[name] for name in names if name in kwargs][:1]
        return answer(tuple(arguments[: len(target.parameters)]))

    if function and is_plain:
        number = len(_FORWARDERS)
        _FORWARDERS[number] = lambda *args, **kwargs: forward(*args[bound:], **kwargs)
        function.__code__ = _forwarding_code(number, len(function.__code__.co_freevars))
    else:
        setattr(owner, name, staticmethod(forward) if isinstance(owner, type) else forward)
