"""What a person should hear of a report. Its parts are found by a search, so no deduction is left unsaid."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from ..intake.flags import Flag, listed
from ..intake.submission import Submission
from ..kit.catalogue import Catalogue
from ..kit.hand_in import HandIn, HandInRules, Verdict, part_title
from .examined import Examined

# Two full lines of a page, in Latin letters. A Hangul syllable is as wide as two.
_SHORT_WIDTH = 200
_NAMED = 5


def report_flags(hand_in: HandIn, rules: HandInRules, verdict: Verdict) -> Iterator[Flag]:
    def titles(parts: Sequence[str]) -> str:
        return "; ".join(part_title(part, rules, Catalogue()) for part in parts)

    if hand_in.report is None:
        return
    if verdict.unchecked:
        detail = "The report could not be searched, so nothing is deducted. Look in it for: "
        yield Flag("report_unchecked", f"{detail}{titles(verdict.unchecked)}.")
    if missing := [
        part
        for part, shown in verdict.parts.items()
        if shown is False
        and part not in (hand_in.parts_read or {})
        and rules.deductions.get("report_picture" if part == "picture" else "report_part")
    ]:
        detail = "Deducted because a search did not find it, so look in the report for: "
        yield Flag("report_part_missing", f"{detail}{titles(missing)}.")
    text = hand_in.report.text
    if text is None or (not text and hand_in.report.has_picture):
        return
    if _is_short(text):
        yield Flag("report_short", f"The report's text has only {len(text.split())} word(s).")
    yield from other_numbers_flag(hand_in, rules)


def other_numbers_flag(hand_in: HandIn, rules: HandInRules) -> Iterator[Flag]:
    text = (hand_in.report.text if hand_in.report else None) or ""
    if others := _other_numbers(text, hand_in.student_id, rules):
        own = "as well as" if hand_in.student_id in text else "and not"
        yield Flag(
            "report_other_number", f"The report bears {listed(others, _NAMED)}, {own} {hand_in.student_id}."
        )


def identical_reports(submissions: Sequence[Submission], examined: Mapping[str, Examined]) -> dict[str, Flag]:
    """By key, for those whose report is another's: the same file, or the same text saved again."""
    alike: dict[object, list[Submission]] = defaultdict(list)
    for submission in submissions:
        found = examined[submission.key]
        text = found.report.text if found.report else None
        # The short text of a scan, such as the scanner's stamp, says nothing of its pages.
        if content := "".join(text.split()) if text and not _is_short(text) else found.report_digest:
            alike[content].append(submission)
    return {
        one.key: Flag("report_identical", f"The report is the same as that of {listed(others, _NAMED)}.")
        for same in alike.values()
        for one in same
        # The members of a group share one hand-in.
        if (others := [other.key for other in same if other.source != one.source])
    }


def _is_short(text: str) -> bool:
    widths = (1 + (unicodedata.east_asian_width(letter) == "W") for letter in text if letter.isalnum())
    return sum(widths) < _SHORT_WIDTH


def _other_numbers(text: str, student_id: str, rules: HandInRules) -> list[str]:
    """A size or a count may have as many digits, so a number must begin much as the student's does."""
    if not rules.is_student_id(student_id):
        return []
    start = int(student_id[:2])
    spread = 0 if start == 20 else 6  # A year of entry, in four digits or two.
    numbers = dict.fromkeys(rules.student_ids_in(text))
    return [number for number in numbers if number != student_id and abs(int(number[:2]) - start) <= spread]
