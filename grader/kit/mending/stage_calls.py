"""In a worker: answers the edited code's calls of its stages, and remembers the answers.

In the grader a stage is answered by its stand-in, and in the self-tests by the student's own function. A
call counts the same number of steps in both, so that the search gets equally far in both.
"""

import inspect
import pickle
from collections.abc import Callable
from types import FunctionType, MethodType
from typing import Any

# In steps: what a call costs when its answer is remembered, and when it must be worked out.
_KNOWN_ANSWER, _NEW_ANSWER = 10, 150
# Large arguments and answers cost one more step for this many bytes.
BYTES_A_STEP = 20


class StageCalls:
    """The answers of the stages so far. Most edits leave a stage's arguments as they were."""

    def __init__(self, spend_steps: Callable[[int], None]) -> None:
        self._spend_steps = spend_steps
        self._answers: dict[tuple[str, bytes], bytes | None] = {}

    def answer(self, stage: str, arguments: tuple, work_out: Callable[[], Any]) -> Any:
        """A new copy of the stage's answer. Raises ValueError if the stage cannot take the arguments."""
        key = stage, pickle.dumps(arguments)
        if key in self._answers:
            self._spend_steps(_KNOWN_ANSWER)
        else:
            self._spend_steps(_NEW_ANSWER + len(key[1]) // BYTES_A_STEP)
            try:
                self._answers[key] = pickle.dumps(work_out())
            except Exception:
                self._answers[key] = None
        if (answer := self._answers[key]) is None:
            raise ValueError(f"{stage} cannot take these arguments")
        return pickle.loads(answer)


def copy_of_stage(held: Any) -> Callable[..., Any] | None:
    """A copy of a function or class method, which works on after a stand-in has taken the original's place.

    None for what a stand-in cannot forward to: a method of an object, or a stand-in itself.
    """
    function = getattr(held, "__func__", held)
    if not inspect.isfunction(function) or hasattr(function, "__wrapped__"):
        return None
    code = function.__code__
    if code.co_filename == "<stand-in>" or code.co_varnames[:1] == ("self",):
        return None
    copy = FunctionType(code, function.__globals__, None, function.__defaults__, function.__closure__)
    copy.__kwdefaults__ = function.__kwdefaults__
    return MethodType(copy, held.__self__) if inspect.ismethod(held) else copy
