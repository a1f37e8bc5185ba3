"""Describes objects as plain data, so that a stand-in can work on a student's objects and change them.

A worker writes the arguments of a call, `self` among them. The grader reads them as objects of the
solution's classes, runs the solution, and writes the result. Reading that in the worker changes the original
objects in place. Each object is a numbered node, so shared and circular references survive.

The grader reads untrusted data here. It makes only containers, arrays, and objects of the track's own
classes, and it runs no constructor.
"""

import builtins
import inspect
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Callable, Iterator
from enum import Enum
from functools import reduce
from itertools import islice
from numbers import Number
from types import FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from .plain import MAX_ITEMS, TooLarge

_SEQUENCES: dict[str, Any] = {"list": list, "set": set, "deque": deque}
_MAPPINGS: dict[str, Any] = {kind.__name__: kind for kind in (dict, OrderedDict, Counter, defaultdict)}
_HARMLESS_TYPES = (bool, int, float, complex, str, list, set, dict, tuple)


class Foreign:
    """Stands for an object that cannot be described, such as an open file. It can only be passed on."""

    __slots__ = ()


def _is_harmless(value: Any) -> bool:
    """Whether it is one of Python's own types that either side may name."""
    if not isinstance(value, type) or value.__module__ != "builtins":
        return False
    return value in _HARMLESS_TYPES or issubclass(value, Exception)


def _slots_of(kind: type) -> list[str]:
    members = (item for base in kind.__mro__ for item in vars(base).items())
    return [name for name, member in members if inspect.ismemberdescriptor(member)]


class ObjectGraph:
    """One side's objects during one call of a stand-in."""

    def __init__(self, module_named: Callable[[str], ModuleType | None], package: str = "") -> None:
        """`module_named` gives a module of the submission or of the solution, and None for any other.

        `package` is what the names of those modules begin with on this side.
        """
        self._module_named, self._package = module_named, package
        self._objects: list[Any] = []
        self._numbers: dict[int, int] = {}

    def write(self, value: Any) -> tuple:
        """The description of `value`, and of every object that this graph has met."""
        root = self._reference(value)
        # Describing an object adds those that it holds to the list, so the loop reaches them too.
        return root, [self._node(each) for each in self._objects]

    def _name_of(self, value: Any) -> tuple[str, str] | None:
        """The module and name of a class or function that the other side has too."""
        if _is_harmless(value):
            return "builtins", value.__name__
        if not isinstance(value, type | FunctionType) or "<" in value.__qualname__:
            return None
        if self._module_named(value.__module__) is None:
            return None
        return value.__module__.removeprefix(self._package), value.__qualname__

    def _reference(self, value: Any) -> Any:
        """A number or text stands for itself. Anything else becomes a tuple that starts with its kind."""
        if isinstance(value, Enum) and (name := self._name_of(type(value))):
            return "member", name, value.name
        if value is None or isinstance(value, Number | str | bytes | np.bool_):
            return value
        if isinstance(value, tuple | frozenset):
            kind = "tuple" if isinstance(value, tuple) else "frozenset"
            return kind, self._name_of(type(value)), [self._reference(item) for item in value]
        if isinstance(value, MethodType) and self._name_of(value.__func__):
            return "method", self._reference(value.__self__), self._reference(value.__func__)
        if name := self._name_of(value):
            return "named", name
        if id(value) not in self._numbers:
            if len(self._objects) > MAX_ITEMS:
                raise TooLarge
            self._add(value)
        return "node", self._numbers[id(value)]

    def _add(self, value: Any) -> None:
        self._numbers[id(value)] = len(self._objects)
        self._objects.append(value)

    def _node(self, value: Any) -> list:
        kind = type(value)
        if kind in _SEQUENCES.values():
            return [kind.__name__, getattr(value, "maxlen", None), [*map(self._reference, value)]]
        if kind in _MAPPINGS.values():
            factory = self._reference(getattr(value, "default_factory", None))
            return [
                kind.__name__,
                factory,
                [*map(self._reference, value)],
                [*map(self._reference, value.values())],
            ]
        if isinstance(value, np.ndarray) and value.dtype.kind in "biufc":
            return ["array", value]
        if self._package and isinstance(value, Iterator):
            # Only the solution's generators are run. A student's might never end.
            return ["iterator", [*map(self._reference, islice(value, MAX_ITEMS))]]
        if (name := self._name_of(kind)) and all(map(self._is_plain_class, kind.__mro__)):
            state = {slot: getattr(value, slot) for slot in _slots_of(kind) if hasattr(value, slot)}
            state |= getattr(value, "__dict__", {})
            return ["object", name, {key: self._reference(held) for key, held in state.items()}]
        return ["foreign"]

    def _is_plain_class(self, kind: type) -> bool:
        """False for a base class such as `list`, whose contents are not attributes."""
        return (
            kind is object
            or kind.__module__ in ("abc", "typing")
            or bool(self._module_named(kind.__module__))
        )

    def read(self, written: tuple) -> Any:
        """The value that the other side wrote. Objects that this graph knows are changed in place."""
        root, nodes = written
        for node in nodes[len(self._objects) :]:
            self._add(self._empty(*node))
        # Sets and dicts come last, since an object's hash may depend on its attributes.
        pairs = sorted(zip(self._objects, nodes, strict=True), key=lambda pair: pair[1][0] != "object")
        for value, node in pairs:
            self._fill(value, *node)
        return self._value(root)

    def _named(self, module_name: str, name: str) -> Any:
        """The class or function of that name, or a Foreign if this side has none."""
        module = builtins if module_name == "builtins" else self._module_named(self._package + module_name)
        found = reduce(lambda owner, part: inspect.getattr_static(owner, part, None), name.split("."), module)
        found = getattr(found, "__func__", found)
        return found if self._name_of(found) else Foreign()

    def _value(self, reference: Any) -> Any:
        match reference:
            case ("node", number):
                return self._objects[number]
            case ("named", name):
                return self._named(*name)
            case ("member", name, member):
                return getattr(self._named(*name), "__members__", {}).get(member, Foreign())
            case ("method", owner, function):
                function = self._value(function)
                return MethodType(function, self._value(owner)) if callable(function) else function
            case ("tuple", name, items):
                # A named tuple keeps its class.
                return getattr(self._named(*name) if name else tuple, "_make", tuple)(map(self._value, items))
            case ("frozenset", _, items):
                return frozenset(map(self._value, items))
        return reference

    def _empty(self, kind: str, *content: Any) -> Any:
        if kind == "deque":
            return deque(maxlen=content[0])
        if kind in _SEQUENCES or kind in _MAPPINGS:
            return {**_SEQUENCES, **_MAPPINGS}[kind]()
        if kind == "array":
            return np.asarray(content[0])
        if kind == "iterator":
            return (self._value(item) for item in content[0])
        if kind == "object" and isinstance(found := self._named(*content[0]), type):
            return object.__new__(found)
        return Foreign()

    def _fill(self, value: Any, kind: str, *content: Any) -> None:
        if kind in _SEQUENCES:
            value.clear()
            (value.update if kind == "set" else value.extend)(map(self._value, content[1]))
        elif kind in _MAPPINGS:
            factory, keys, values = content
            if kind == "defaultdict" and callable(factory := self._value(factory)):
                value.default_factory = factory
            value.clear()
            for key, held in zip(keys, values, strict=True):
                value[self._value(key)] = self._value(held)
        elif kind == "array" and value is not content[0] and value.flags.writeable:
            value[...] = content[0]
        elif kind == "object" and not isinstance(value, Foreign):
            attributes = getattr(value, "__dict__", {})
            attributes.clear()
            for key, held in content[1].items():
                if key in _slots_of(type(value)):
                    object.__setattr__(value, key, self._value(held))
                else:
                    attributes[key] = self._value(held)
