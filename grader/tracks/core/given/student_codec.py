"""Runs the student's `encode` and `decode` on every channel, and watches what they pass to their stages."""

import importlib
import inspect
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from copy import deepcopy
from functools import wraps
from typing import Any

import numpy as np

from grader.kit.errors import ROOT, UserError

from .answers import as_picture, as_residuals
from .compressed_file import Compressed, Settings

# By task id: module, class and method.
_STAGES = {
    "quantization": ("jpeg", "JPEG", "get_quantization_matrix"),
    "dct.forward": ("dct", "DiscreteCosineTransform", "spatial_to_frequency"),
    "zigzag.encode": ("scanning", "ZigzagScanning", "encode"),
    "zigzag.decode": ("scanning", "ZigzagScanning", "decode"),
    "dct.inverse": ("dct", "DiscreteCosineTransform", "frequency_to_spatial"),
}


class StudentCodec:
    """`advance(blocks)` is called as blocks get done: each block once for encoding and once for decoding.

    With `record`, `seen[channel, task id]` holds the (first argument, result) of each call of a stage.
    """

    def __init__(self, advance: Callable[[int], object], record: bool = False) -> None:
        self._advance, self._record = advance, record
        self._jpeg = _student_class("jpeg", "JPEG")
        self.seen: dict[tuple[int, str], list[tuple[Any, Any]]] = {}

    def compress(self, padded: np.ndarray, settings: Settings) -> Compressed:
        """`padded` is (H, W, C)."""
        channels = []
        for channel in range(settings.channels):
            with self._watching(channel, settings.blocks):
                answer = self._jpeg.encode(padded[..., channel].copy(), settings.block_size, _scale(settings))
            channels.append(as_residuals(answer, settings))
        return Compressed(settings, channels)

    def decompress(self, compressed: Compressed) -> np.ndarray:
        """The RGB or grey picture, without its padding."""
        settings = compressed.settings
        shape = (settings.padded_height, settings.padded_width)
        planes = []
        for channel, lists in enumerate(compressed.channels):
            copies = [list(values) for values in lists]
            with self._watching(channel, settings.blocks):
                answer = self._jpeg.decode(copies, shape, settings.block_size, _scale(settings))
            planes.append(as_picture(answer, shape, "codec.decode")[: settings.height, : settings.width])
        return np.dstack(planes) if len(planes) > 1 else planes[0]

    @contextmanager
    def _watching(self, channel: int, blocks: int) -> Iterator[None]:
        calls = dict.fromkeys(_STAGES, 0)
        done = 0

        def watch(task: str, argument: Any, result: Any) -> None:
            nonlocal done
            calls[task] += 1
            # One call too many is kept, to show that calls and blocks do not pair up.
            if self._record and calls[task] <= blocks + 1:
                self.seen.setdefault((channel, task), []).append((argument, deepcopy(result)))
            # The DCT takes the time; a decoder may undo every zigzag before its first DCT.
            reached = min(blocks, max(calls["dct.forward"], calls["zigzag.encode"], calls["dct.inverse"]))
            if reached > done:
                self._advance(reached - done)
                done = reached

        with ExitStack() as stack:
            for task in _STAGES:
                stack.enter_context(reporting(task, watch, self._record))
            yield
        self._advance(blocks - done)


def _scale(settings: Settings) -> float:
    return int(settings.scale) if settings.scale == int(settings.scale) else settings.scale


def _student_class(module: str, name: str) -> Any:
    if not (ROOT / "jpeg" / f"{module}.py").is_file():
        raise UserError("answer.no_file", file=f"jpeg/{module}.py")
    found = getattr(importlib.import_module(f"reference.jpeg.{module}"), name, None)
    if found is None:
        raise UserError("answer.no_function", file=f"jpeg/{module}.py", name=name)
    return found


@contextmanager
def reporting(task: str, watch: Callable[[str, Any, Any], None], with_argument: bool) -> Iterator[None]:
    """Within it, every call of the task's method is reported to `watch`."""
    module, class_name, name = _STAGES[task]
    owner = _student_class(module, class_name)
    original: Any = inspect.getattr_static(owner, name, None)
    is_decorated = isinstance(original, classmethod | staticmethod)
    if not (is_decorated or inspect.isfunction(original)):
        yield
        return
    function, skipped = getattr(original, "__func__", original), int(isinstance(original, classmethod))

    @wraps(function)
    def reporting(*arguments: Any, **named: Any) -> Any:
        first = None
        if with_argument:  # Copied first, as the stage may change it in place.
            first = deepcopy(next(iter([*arguments[skipped:], *named.values()]), None))
        result = function(*arguments, **named)
        watch(task, first, result)
        return result

    setattr(owner, name, type(original)(reporting) if is_decorated else reporting)
    try:
        yield
    finally:
        setattr(owner, name, original)
