"""Oddities that two submissions share and nobody else has: a comment, a misspelling, a wrong answer."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches

_COMMENT = re.compile(r"(?m)(?:^|\s)#+[ \t]*([^\n]*)")
_WORD = re.compile(r"[A-Z]?[a-z]{4,}")
# In bytes of UTF-8, since Hangul says more in a letter. Shorter ones are alike by chance.
_SHORTEST_COMMENT = 28
_MOST_HOLDERS = 2
# A word that this many use is spelled right.
_USUAL = 3

# A kind of clue, and its text.
Oddity = tuple[str, str]


def oddities_in(texts: Mapping[str, str]) -> set[Oddity]:
    """The long comments and words of a submission. Sharing rare ones is a sign of copying."""
    text = "\n".join(texts.values())
    comments = (" ".join(comment.split()) for comment in _COMMENT.findall(text))
    long = {("comment", comment[:120]) for comment in comments if len(comment.encode()) >= _SHORTEST_COMMENT}
    return long | {("word", word.lower()) for word in set(_WORD.findall(text)) if len(word) > 4}


def _is_misspelt(word: str, usual: Sequence[str]) -> bool:
    """Like a usual word that begins and ends alike. Another ending makes another form of it."""
    alike = [each for each in usual if each[0] == word[0] and abs(len(each) - len(word)) < 2]
    return any(
        sorted(right) == sorted(word) or (len(word) > 6 and right[-2:] == word[-2:])
        for right in get_close_matches(word, alike, 1, 0.8)
    )


def shared_oddities(
    oddities: Sequence[set[Oddity]], given: Iterable[Oddity]
) -> dict[tuple[int, int], list[Oddity]]:
    """By the positions of the two who alone have them."""
    given = set(given)
    holders = defaultdict(list)
    for student, own in enumerate(oddities):
        for oddity in own - given:
            holders[oddity].append(student)
    uses = Counter({text: len(who) for (kind, text), who in holders.items() if kind == "word"})
    usual = sorted(
        {*(text for kind, text in given if kind == "word"), *(w for w in uses if uses[w] >= _USUAL)}
    )
    shared = defaultdict(list)
    for (kind, text), who in sorted(holders.items()):
        if len(who) == _MOST_HOLDERS and (kind != "word" or _is_misspelt(text, usual)):
            shared[who[0], who[1]].append((kind, text))
    return shared
