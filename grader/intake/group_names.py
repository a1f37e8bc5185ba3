"""Recognises a group's name in the name of an upload, a folder or a zip."""

from collections.abc import Collection
from functools import lru_cache

from .names import composed, words

# The words for "group" that people put before or after its number: "Team 3", "3조".
_GROUP_WORDS = ("team", "group", "조", "팀", "모둠", "그룹")
# File names are short. The limit only keeps an absurd name from costing time.
_MOST_WORDS = 30


@lru_cache(maxsize=4096)
def group_spelling(name: str) -> str:
    """The form in which names are compared. An LMS drops punctuation, and Canvas also spaces and case."""
    return "".join(_plain_words(name)) or name


def group_called(name: str, groups: Collection[str]) -> str:
    """The one of `groups` whose name is the whole of `name`, or ""."""
    spelling = group_spelling(name)
    exact = [group for group in groups if group_spelling(group) == spelling]
    fitting = exact or [group for group in groups if spelling in _spellings(group)]
    return fitting[0] if len(fitting) == 1 else ""


def group_named_in(title: str, groups: Collection[str]) -> str:
    """The one of `groups` whose name is the longest run of whole words in `title`, or ""."""
    parts = _plain_words(title)[:_MOST_WORDS]
    runs = {"".join(parts[start:end]) for end in range(len(parts) + 1) for start in range(end)}
    found = [(spelling, group) for group in groups for spelling in runs & _spellings(group)]
    # "3조_12주차" holds both 3조 and 조_12. The one without a separator in it is meant.
    unbroken = composed(title).casefold().replace(" ", "")
    found = [(spelling, group) for spelling, group in found if spelling in unbroken] or found
    longest = max((len(spelling) for spelling, _ in found), default=0)
    best = {group for spelling, group in found if len(spelling) == longest}
    return best.pop() if len(best) == 1 else ""


@lru_cache(maxsize=4096)
def _spellings(group: str) -> set[str]:
    """A group called 3 or "Team 3" is found as team3 and as 3조. A bare 3 may be a week, so it is not."""
    core = "".join(word for word in _plain_words(group) if word not in _GROUP_WORDS)
    if core.isdigit() or len(core) == 1:
        return {word + core for word in _GROUP_WORDS} | {core + word for word in _GROUP_WORDS}
    return {group_spelling(group)}


def _plain_words(name: str) -> list[str]:
    return [(word.lstrip("0") or "0") if word.isdigit() else word for word in words(composed(name))]
