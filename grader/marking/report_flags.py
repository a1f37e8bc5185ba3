"""What a person should hear of a report. Its parts are found by a search, so no deduction is left unsaid."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from ..intake.flags import Flag, listed
from ..intake.submission import Submission
from ..kit.catalogue import Catalogue
from ..kit.hand_in import HandIn, HandInRules, HandInVerdict, part_title
from .examined import Examined

# Two full lines of a page, in Latin letters. A Hangul syllable is as wide as two.
_SHORT_WIDTH = 200
# A flag lists this many students, and counts the rest.
_NAMED = 5


def report_flags(
    hand_in: HandIn, rules: HandInRules, verdict: HandInVerdict, teammates: Sequence[str] = ()
) -> Iterator[Flag]:
    """The flags about one report. `teammates` are the keys of the student's group."""

    def titles(parts: Sequence[str]) -> str:
        return "; ".join(part_title(part, rules, Catalogue()) for part in parts)

    if hand_in.report is None:
        return
    if verdict.unchecked:
        parts = titles(verdict.unchecked)
        detail = f"The report could not be searched, so nothing is deducted. Look in it for: {parts}."
        yield Flag("report_unchecked", detail)
    if missing := [
        part
        for part, shown in verdict.parts.items()
        if shown is False
        and part not in (hand_in.parts_read or {})
        and rules.deductions.get("report_picture" if part == "picture" else "report_part")
    ]:
        detail = f"Deducted because a search did not find it, so look in the report for: {titles(missing)}."
        yield Flag("report_part_missing", detail)
    text = hand_in.report.text
    if text is None or (not text and hand_in.report.has_picture):
        return
    if _is_short(text):
        yield Flag("report_short", f"The report's text has only {len(text.split())} word(s).")
    yield from other_numbers_flag(hand_in, rules, teammates)


def other_numbers_flag(hand_in: HandIn, rules: HandInRules, teammates: Sequence[str] = ()) -> Iterator[Flag]:
    """A flag if the report bears the number of a student who is neither its owner nor a teammate."""
    if not all(map(rules.is_student_id, teammates)):
        return  # Any number may be that of the teammate whose number is not known.
    text, own = (hand_in.report.text if hand_in.report else None) or "", hand_in.student_id
    others = listed([each for each in _other_numbers(text, own, rules) if each not in teammates], _NAMED)
    if others and own in text:
        yield Flag("report_other_number", f"The report bears {others}, as well as {own}.")
    elif others:
        yield Flag("report_other_number", f"The report bears {others}, and not {own}.")


def identical_reports(submissions: Sequence[Submission], examined: Mapping[str, Examined]) -> dict[str, Flag]:
    """By key, for those whose report is another's: the same file, or the same text saved again."""
    alike: dict[object, list[Submission]] = defaultdict(list)
    for submission in submissions:
        found = examined[submission.key]
        text = found.report.text if found.report else None
        # The short text of a scan, such as the scanner's stamp, says nothing of its pages.
        if content := "".join(text.split()) if text and not _is_short(text) else found.report_digest:
            alike[content].append(submission)
    flags = {}
    for same in alike.values():
        for one in same:
            # The members of a group share one hand-in.
            others = [
                each.key for each in same if each.source != one.source and each.key not in one.teammates
            ]
            if others:
                detail = f"The report is the same as that of {listed(others, _NAMED)}."
                flags[one.key] = Flag("report_identical", detail)
    return flags


def _is_short(text: str) -> bool:
    widths = (2 if unicodedata.east_asian_width(each) == "W" else 1 for each in text if each.isalnum())
    return sum(widths) < _SHORT_WIDTH


def _other_numbers(text: str, student_id: str, rules: HandInRules) -> list[str]:
    """A size or a count may have as many digits, so a number must begin much as the student's does."""
    if not rules.is_student_id(student_id):
        return []
    start = int(student_id[:2])
    spread = 0 if start == 20 else 6  # A year of entry, in four digits or two.
    numbers = dict.fromkeys(rules.student_ids_in(text))
    return [number for number in numbers if number != student_id and abs(int(number[:2]) - start) <= spread]
