"""Puts a stand-in in the place of a student's function: its calls go to the grader, which has the solution.

The function's own code is replaced, so references to it that were kept elsewhere reach the stand-in too.
"""

import builtins
import inspect
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from types import CodeType, FunctionType, SimpleNamespace
from typing import Any

import numpy as np

from .failures import stack_of
from .layout import ModuleLayout
from .members import function_behind
from .object_graph import ObjectGraph
from .plain import TooLarge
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


def _redirect(function: FunctionType, forward: Callable[..., Any]) -> None:
    number = len(_FORWARDERS)
    _FORWARDERS[number] = forward
    # Code that asks for the function's parameters still gets the student's.
    function.__signature__ = inspect.signature(function)  # type: ignore[attr-defined]
    function.__code__ = _forwarding_code(number, len(function.__code__.co_freevars))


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
        _redirect(function, forward)
    else:
        held = None
        setattr(owner, name, staticmethod(forward) if isinstance(owner, type) else forward)


def _function_in(owner: Any, dotted_name: str) -> FunctionType | None:
    """The student's plain function of that name, under any decorator or property."""
    member = inspect.getattr_static(owner, dotted_name.rpartition(".")[2], None)
    function = inspect.unwrap(function_behind(getattr(member, "__func__", member)))
    return function if isinstance(function, FunctionType) else None


def on_first_call(owner: Any, dotted_name: str, notify: Callable[[], None]) -> None:
    """Calls `notify` when the function is first called. After that it runs as if nothing had been done."""
    function = _function_in(owner, dotted_name)
    if function is None:
        return
    code = function.__code__

    def forward(*args: Any, **kwargs: Any) -> Any:
        function.__code__ = code
        notify()
        return function(*args, **kwargs)

    _redirect(function, forward)


def install_effects_stand_in(
    owner: Any, dotted_name: str, ask: Callable[[tuple], Any], layout: ModuleLayout, is_observer: bool
) -> None:
    """A stand-in that also changes its object and its arguments, prints and raises, as the solution does.

    The student's own function runs if the solution cannot work on these objects, as when the student's
    constructor names its attributes differently. It also runs if an observer is called by the submission.
    """
    function = _function_in(owner, dotted_name)
    if function is None:
        return
    own = FunctionType(function.__code__, function.__globals__, None, None, function.__closure__)
    own.__defaults__, own.__kwdefaults__ = function.__defaults__, function.__kwdefaults__

    def module_named(module_name: str) -> Any:
        module = sys.modules.get(module_name)
        return module if layout.relative(str(getattr(module, "__file__", ""))) else None

    def forward(*args: Any, **kwargs: Any) -> Any:
        if is_observer and stack_of(sys._getframe(), layout):
            return own(*args, **kwargs)
        # By position, since the student may have renamed the parameters.
        try:
            call = inspect.signature(function).bind(*args, **kwargs)
        except TypeError:
            return own(*args, **kwargs)  # It raises Python's usual error for a wrong call.
        graph, reply = ObjectGraph(module_named), None
        with suppress(TooLarge):
            reply = ask((dotted_name, graph.write((call.args, call.kwargs))))
        if reply is None:
            return own(*args, **kwargs)
        value, printed, error_type = graph.read(reply)
        print(printed, end="")
        if error_type:
            raise error_type(*value)
        return value

    _redirect(function, forward)
