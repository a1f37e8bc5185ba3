"""Looks for a report's parts in its text. What it finds is a guess, which a person confirms."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

# Any one keyword shows a part. Case and spaces do not count.
DEFAULT_PARTS = {
    "identity": ["학과", "학부", "학번", "전공", "department", "student number", "student id", "student no"],
    "code": ["구현", "코드", "함수 설명", "풀이", "code", "implement"],
    "picture": ["이미지", "그림", "사진", "image", "picture", "figure"],
    "reflections": [
        *("느낀", "느낌", "소감", "소회", "감상", "후기", "회고", "고찰", "성찰", "총평", "마치며"),
        *("배운 점", "배운 것", "배운 내용", "알게 된 점", "깨달은"),
        *("어려운 점", "어려웠던", "힘들었던", "아쉬운 점", "아쉬웠던"),
        *("reflection", "retrospect", "impressions", "thoughts", "takeaway"),
        *("I learn", "I have learn", "lessons learn", "challenges"),
    ],
    "difficulty": ["난이도", "난도", "어려운 정도", "difficult", "how hard"],
}
_SCAN_LETTERS = 120  # A scan may still have some text: a typed cover, page numbers, the scanner's stamp.
# A word in a font whose letters cannot be told. One or two such signs are a bullet or a formula.
_UNREAD_WORD = "\ufffd" * 3
# The PDF reader puts this sign into the text for a page that is drawn as a picture.
_PICTURE_PAGE = "\ufffc"


def search_parts(
    parts: Mapping[str, Sequence[str]], text: str | None, has_picture: bool | None, has_student_id: bool
) -> dict[str, bool | None]:
    """For each part, whether the report has it; None if that cannot be told."""
    has_drawn_cover = (text or "").startswith(_PICTURE_PAGE)
    has_scanned_page = _PICTURE_PAGE in (text or "")[1:]
    spaced = _folded((text or "").replace(_PICTURE_PAGE, ""))
    found = {
        part
        for part, keywords in parts.items()
        if part != "picture" and any(_occurs(keyword, spaced) for keyword in keywords)
    }
    if has_student_id:
        found.add("identity")
    letters, strange = len(re.findall("[a-z가-힣]", spaced)), len(re.findall(r"[^\s!-~가-힣]", spaced))
    # The letters of some fonts come out as other characters.
    is_garbled = strange >= letters / 2 or _UNREAD_WORD in _squeezed(spaced)
    may_be_scan = has_picture is not False and letters < _SCAN_LETTERS and len(found) < 2
    absent = None if is_garbled or may_be_scan or has_scanned_page else False
    shown = {part: has_picture if part == "picture" else part in found or absent for part in parts}
    # The name and number are what a cover is for.
    if has_drawn_cover and shown.get("identity") is False:
        shown["identity"] = None
    return shown


def _occurs(keyword: str, text: str) -> bool:
    """PDF text has spaces anywhere. But two syllables also meet by chance, as 후기 does in "이후 기존"."""
    word = _squeezed(_folded(keyword))
    if len(word) != 2:
        return word in _squeezed(text)
    return word in text or bool(re.search(rf"(?<!\w){re.escape(word[0])}\s+{re.escape(word[1])}", text))


def _folded(text: str) -> str:
    """It also has ligatures, and sometimes Hangul in pieces."""
    text = re.sub(r"[\x00\xad\u200b\ufeff]|\s+(?=[\u1160-\u11ff])", "", text)
    return unicodedata.normalize("NFKC", text).casefold()


def _squeezed(text: str) -> str:
    return "".join(text.split())
