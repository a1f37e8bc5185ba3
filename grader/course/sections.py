"""Which of the course file's sections a roster means. A wrong guess would cost points, so it makes none."""

import re
import unicodedata
from collections.abc import Collection

_TERM = re.compile(r"(?<!\w)(?:19|20)\d\d[-_./ ]0?[12](?!\d| ?분?반)")
_CALLED_A_SECTION = re.compile(
    r"(\d+|(?<![a-z])[a-z]) ?분?반(?![가-힣])|(?:\bsec(?:tion)?|분반)[ .:]*(\d+|(?<= )[a-z])\b"
)


def section_key(section: str) -> str:
    """Excel turns the section 00 into 0, and a Korean roster may write it as 00분반."""
    name = _bare(section)
    return str(int(name)) if name.isdecimal() else name


def find_section(section: str, names: Collection[str]) -> str | None:
    """The one of `names` that `section` is, or holds beside the course's title."""
    by_key = {section_key(name): name for name in names}
    if section_key(section) in by_key:
        return by_key[section_key(section)]
    text = _TERM.sub(" ", _folded(section))
    words = re.findall(r"[^\W_]+", text)
    called = {before or after for before, after in _CALLED_A_SECTION.findall(text)}
    labels = called or set(words[-1:])
    if len(labels) != 1:
        return None
    (label,) = labels
    if any(word != label and _shape(word) == _shape(label) for word in words):
        return None  # A list of sections.
    if called:
        return by_key.get(section_key(label))
    # Spelled exactly, as the 1 of "Image Processing 1" is not the section 01.
    return next((name for name in names if _bare(name) == label), None)


def _shape(word: str) -> str:
    return re.sub("[a-z]", "a", re.sub(r"\d", "0", word))


def _bare(section: str) -> str:
    return _folded(section).removesuffix("반").removesuffix("분").strip()


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip().casefold()
