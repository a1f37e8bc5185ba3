"""Compares people's names, which a roster, an LMS and a student may each spell in their own way."""

import re
import unicodedata

from .names import composed, words

# University portals hide letters for privacy: 홍*동, 홍○동, 김OO, "K** Minsu". A Latin O or X, a zero or
# the bare letter ㅇ is a mask only beside Hangul.
_MASK = re.compile(r"[*○◯〇●□■×]+|(?<=[가-힣])[OoXx0ㅇ]+(?![A-Za-z0-9])")


def is_masked(name: str) -> bool:
    """Whether some letters of `name` are hidden."""
    return bool(_MASK.search(composed(name)))


def letters_shown(name: str) -> set[str]:
    """The letters of a masked name that are not hidden, in lower case."""
    return set(_letters(name))


def is_anonymous(name: str) -> bool:
    """With anonymous marking, Canvas gives no name, and Moodle calls everybody "Participant"."""
    return _letters(name) in ("", "participant", "참가자", "참여자")


def spellings_of(name: str) -> list[str]:
    """The name in lower case and without spaces, with the family name first and with it last."""
    return _rotations(words(composed(name)))


def can_be_compared(first: str, second: str) -> bool:
    """False for names in different scripts, such as 김민수 and Minsu Kim, and for a mere initial."""
    is_long_enough = all(len(_letters(name)) > 1 or is_masked(name) for name in (first, second))
    return is_long_enough and not _scripts(first).isdisjoint(_scripts(second))


def names_agree(first: str, second: str) -> bool:
    """Whether both may be one person's name. The order of the words and a middle name do not count."""
    if is_masked(first):
        return _fits_mask(second, first) or (is_masked(second) and _fits_mask(first, second))
    if is_masked(second):
        return _fits_mask(first, second)
    # A Korean name has no spaces, and a site that puts the given name first makes 민수김 of 김민수.
    one, other = _letters(first), _letters(second)
    if re.fullmatch("[가-힣]{3,5}", one) and len(one) == len(other) and one in other + other:
        return True
    return _is_within(first, second) or _is_within(second, first)


def names_disagree(first: str, second: str) -> bool:
    """Whether they are clearly the names of two people. Names that cannot be compared do not disagree."""
    return can_be_compared(first, second) and not names_agree(first, second)


def _is_within(short: str, long: str) -> bool:
    letters = _letters(long)
    if not _letters(short):
        return False
    if any(spelling in letters for spelling in _rotations(_name_words(short))):
        return True
    return all(word in letters for word in _name_words(short))


def _fits_mask(name: str, masked: str) -> bool:
    """One mask sign may stand for several letters, as in 남*수 for 남궁민수."""
    pieces = re.findall(r"[^\W\d_]+|\*|[\s,]+", _MASK.sub("*", _without_accents(masked)).casefold())
    parts = "".join(pieces).replace(",", " ").split()
    patterns = [re.escape(spelling).replace(r"\*", ".+") for spelling in _rotations(parts)]
    candidates = _rotations(_name_words(_MASK.sub("x", composed(name))))
    return any(re.fullmatch(pattern, each[:60]) for pattern in patterns for each in candidates)


def _name_words(name: str) -> list[str]:
    """Without accents, which are often left out, and without a student number that a site may add."""
    return [word for word in words(_without_accents(name)) if not word.isdigit()]


def _without_accents(name: str) -> str:
    return composed(
        "".join(sign for sign in unicodedata.normalize("NFD", name) if not unicodedata.combining(sign))
    )


def _letters(name: str) -> str:
    return "".join(_name_words(_MASK.sub(" ", composed(name))))


def _scripts(name: str) -> set[str]:
    """Such as LATIN, HANGUL and CJK, with which Unicode's names for the letters start."""
    return {unicodedata.name(letter, "").partition(" ")[0] for letter in _letters(name)}


def _rotations(parts: list[str]) -> list[str]:
    return ["".join(parts[turn:] + parts[:turn]) for turn in range(len(parts))]
