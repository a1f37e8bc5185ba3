"""How a track declares its known mistakes, and which of them can be made together."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial, update_wrapper
from itertools import combinations
from typing import Any

# More mistakes than this can be made to fit almost any answer, and nobody would read the list.
MOST_TOGETHER = 3


@dataclass(eq=False)
class KnownMistake:
    """A function that makes one known mistake. `keeps` builds it, and it is called like the solution."""

    share: float
    function: Callable[..., Any]
    # The keyword arguments that make `function` go wrong in this way.
    switches: Mapping[str, Any] = field(default_factory=dict)
    hint: str | None = None

    def __post_init__(self) -> None:
        update_wrapper(self, self.function, updated=())

    def __call__(self, *arguments: Any) -> Any:
        """The answer of code that makes this mistake."""
        return self.function(*arguments, **self.switches)


def keeps(
    share: float, mistaken: Callable[..., Any], hint: str | None = None, **switches: Any
) -> Callable[..., Any]:
    """Declare a known mistake, and the share of a task's points that it keeps under `[credit]`.

    Args:
        share: From 0 to below 1.
        mistaken: Takes the task's arguments, and returns what code with this mistake returns. It may
            return None for an input on which that cannot be known.
        hint: What the student is told. By default it is the docstring of `mistaken`.
        **switches: Keyword arguments for `mistaken`. Mistakes that use the same function with different
            switches form a family, and are also recognised when a student makes several of them at once.

    Example:
        def gamma(image, power, *, top=255, inverted=False):
            return top * (image / top) ** (1 / power if inverted else power)

        mistakes = {
            "unscaled": keeps(0.4, gamma, "What range does the formula expect?", top=1),
            "inverted": keeps(0.6, gamma, "Does a power above 1 darken or brighten?", inverted=True),
        }
    """
    return KnownMistake(share, mistaken, switches, hint)


def _can_be_made_together(mistakes: Sequence[KnownMistake]) -> bool:
    """True if they belong to one family, and no two of them set the same switch."""
    switches = [name for mistake in mistakes for name in mistake.switches]
    is_one_family = all(mistake.function is mistakes[0].function for mistake in mistakes)
    return is_one_family and len(switches) == len(set(switches))


def mistake_combinations(
    mistakes: Mapping[str, Callable[..., Any]],
) -> Iterator[tuple[tuple[str, ...], Callable[..., Any]]]:
    """Each set of two or three mistakes that can be made together, with a function that makes them all."""
    members = {
        name: mistake
        for name, mistake in mistakes.items()
        if isinstance(mistake, KnownMistake) and mistake.switches
    }
    for count in range(2, MOST_TOGETHER + 1):
        for names in combinations(members, count):
            chosen = [members[name] for name in names]
            if _can_be_made_together(chosen):
                switches = {key: value for mistake in chosen for key, value in mistake.switches.items()}
                yield names, partial(chosen[0].function, **switches)
