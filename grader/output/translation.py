"""Translates the English sentences that staff read: details of flags, causes, notices and errors.

As in gettext, the code holds plain English, and a catalogue has the English templates as its keys. But these
sentences are stored in grading folders with their values already filled in. So the template is found by
matching the finished sentence, and the values are taken out of it again:

    "Canvas marked {file} as late": "Canvas에서 지각으로 표시한 제출물입니다: {file}"

A value is copied as it is, since it may be a file's name or a TA's own words. Where a value is itself one of
our sentences, the translation asks for that with `{cause:translated}`. An entry whose translation is null is
text that the desk never shows. tests/output/test_translation.py finds the sentences that lack an entry.
"""

import json
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

from ..kit.catalogue import all_messages

CATALOGUES = Path(__file__).with_name("translations")
PLACEHOLDER = re.compile(r"\{(\w*)(:translated)?\}")

# Where one sentence may end and another begin.
_BOUNDARY = re.compile(r"\n *|(?<=[.?]) |; ")
# Each further sentence costs more time to match. Our own texts are much shorter than this.
_MOST_BOUNDARIES = 30
# A template with no more English than this, such as "{first} and {second}", only joins its values. It would
# fit any text, so it counts only if the values are recognised or are no prose.
_CONNECTIVE_LENGTH = 5
# Messages of the kit that staff sentences quote in English: a report's parts, and what a decision saw.
_QUOTED_MESSAGES = ("hand_in.part.", "seen.")


def in_language(text: str, language: str) -> str:
    """`text` in `language`. It may be several sentences; any that has no translation stays in English."""
    if not _templates(language):
        return text
    try:
        return _translate(text, language).text
    except RecursionError:  # A list of hundreds of items is none of our sentences.
        return text


@dataclass(frozen=True)
class _Translation:
    # How many characters of the English were recognised. Of several readings, the one with the most wins.
    recognised: int
    text: str


@dataclass(frozen=True)
class _Template:
    # The English before, between and after the placeholders, and the placeholders' names.
    pieces: tuple[str, ...]
    names: tuple[str, ...]
    translation: str

    def values_in(self, text: str) -> dict[str, str] | None:
        """The values with which this template gives `text`, or None if there are none."""
        first, last = self.pieces[0], self.pieces[-1]
        if not self.names:
            return {} if text == first else None
        if not (text.startswith(first) and text.endswith(last)) or len(text) < len(first) + len(last):
            return None
        rest, values = text[len(first) : len(text) - len(last)], []
        for piece in self.pieces[1:-1]:
            start = rest.find(piece)
            if start < 0:
                return None
            values.append(rest[:start])
            rest = rest[start + len(piece) :]
        return dict(zip(self.names, [*values, rest], strict=True))

    def filled(self, values: dict[str, str], language: str) -> _Translation:
        """The translation, with `values` in their places."""
        inner = {
            name: _translate(values[name], language)
            for name, is_translated in PLACEHOLDER.findall(self.translation)
            if is_translated
        }
        own = sum(map(len, self.pieces))
        if own <= _CONNECTIVE_LENGTH:
            are_known = all(each.recognised for each in inner.values())
            is_prose = not inner and any(re.search(r"\w \w", value) for value in values.values())
            is_cut_in_brackets = any(value.count("(") != value.count(")") for value in values.values())
            if is_prose or is_cut_in_brackets or not are_known:
                return _Translation(0, "")
            if inner:
                own = -1  # So that a reading of the text as one sentence wins a tie.
        text = PLACEHOLDER.sub(
            lambda found: inner[found[1]].text if found[2] else values[found[1]], self.translation
        )
        return _Translation(own + sum(each.recognised for each in inner.values()), text)


@cache
def _templates(language: str) -> list[_Template]:
    path = CATALOGUES / f"{language}.json"
    if not path.is_file():
        return []
    quoted = [texts for key, texts in all_messages().items() if key.startswith(_QUOTED_MESSAGES)]
    entries = {texts["en"]: texts[language] for texts in quoted} | json.loads(path.read_bytes())
    templates = []
    for english, translation in entries.items():
        if translation is not None and translation != english:
            parts = PLACEHOLDER.split(english)  # A piece, a name, the suffix of that name, a piece, ...
            templates.append(_Template(tuple(parts[::3]), tuple(parts[1::3]), translation))
    # Of two readings that recognise as much, the first wins. That should be the longer, outer template.
    return sorted(templates, key=lambda template: -sum(map(len, template.pieces)))


@lru_cache(maxsize=8192)
def _translate(text: str, language: str) -> _Translation:
    """The best reading of `text`: as one sentence, or as a first sentence and the rest."""
    best = _as_one_sentence(text, language)
    boundaries = list(_BOUNDARY.finditer(text))
    for boundary in boundaries if len(boundaries) <= _MOST_BOUNDARIES else ():
        first = _as_one_sentence(text[: boundary.start()], language)
        rest = _translate(text[boundary.end() :], language)
        if first.recognised + rest.recognised > best.recognised:
            best = _Translation(first.recognised + rest.recognised, first.text + boundary[0] + rest.text)
    return best


@lru_cache(maxsize=8192)
def _as_one_sentence(text: str, language: str) -> _Translation:
    best = _Translation(0, text)
    for template in _templates(language):
        values = template.values_in(text)
        if values is not None and (reading := template.filled(values, language)).recognised > best.recognised:
            best = reading
    return best
