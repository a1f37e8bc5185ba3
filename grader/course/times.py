"""Times as an LMS writes them, as Excel saves them and as people type them."""

import re
import unicodedata
from datetime import datetime, timedelta, timezone

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_CLOCK = re.compile(
    r"(?P<before>오전|오후|am|pm)?\s*(?<![0-9:])(?P<hour>[0-9]{1,2})\s*"
    r"(?:[:시]\s*(?P<minute>[0-9]{1,2})\s*분?|시|(?=[ap]\.?m))"
    r"(?:[: ]?(?<![0-9])(?P<second>[0-9]{1,2})(?:[.,][0-9]+)?\s*초?)?\s*(?P<after>오전|오후|[ap]\.?m\.?)?"
    r"\s*(?P<zone>z|utc|gmt|kst)?\s*(?P<offset>[+-][0-9]{1,2}(?::?[0-9]{2})?)?$"
)
_EXCEL_SERIAL = re.compile(r"[4-6][0-9]{4}[.,][0-9]+")


def parse_time(text: str) -> datetime | None:
    """None unless `text` is one certain moment: a date alone is not, nor is 05/06/2025."""
    text = " ".join(unicodedata.normalize("NFKC", text).lower().split())
    text = re.sub(r"^(20\d\d)(\d\d)(\d\d)[ t]?(\d\d):?(\d\d):?(\d\d)?$", r"\1-\2-\3 \4:\5:\6", text).rstrip(
        ":"
    )
    if _EXCEL_SERIAL.fullmatch(text):
        return datetime(1899, 12, 30) + timedelta(seconds=round(float(text.replace(",", ".")) * 86400))
    clock = _CLOCK.search(text)
    date = _date(text[: clock.start()]) if clock else None
    if not clock or not date:
        return None
    hour = int(clock["hour"])
    if (half := clock["before"] or clock["after"]) and hour <= 12:
        hour = hour % 12 + (12 if half == "오후" or half[0] == "p" else 0)
    try:
        minute, second = int(clock["minute"] or 0), int(clock["second"] or 0)
        is_midnight = (hour, minute, second) == (24, 0, 0)
        return datetime(*date, hour * (not is_midnight), minute, second, tzinfo=_zone(clock)) + timedelta(
            is_midnight
        )
    except ValueError:
        return None


def _date(text: str) -> tuple[int, int, int] | None:
    # As Moodle writes it in Korean: "금요일, 6 6월 2025".
    if found := re.search(r"(?<![0-9])([0-9]{1,2}) +([0-9]{1,2})월,? +([0-9]{4})", text):
        return int(found[3]), int(found[2]), int(found[1])
    numbers = re.findall("[0-9]+", text)
    months = [_MONTHS.index(word[:3]) + 1 for word in re.findall("[a-z]+", text) if word[:3] in _MONTHS]
    if len(months) == 1 and sorted(map(len, numbers)) in ([1, 4], [2, 4]):
        day, year = sorted(map(int, numbers))
        return year, months[0], day
    if len(numbers) != 3 or months:
        return None
    first, second, third = map(int, numbers)
    if len(numbers[0]) == 4:
        return first, second, third
    if len(numbers[0]) == 2 and ("년" in text or re.match(r"\d\d\. \d", text)):
        return 2000 + first, second, third
    if len(numbers[2]) == 4 and (first == second or max(first, second) > 12):
        return third, min(first, second), max(first, second)
    return None


def _zone(clock: re.Match[str]) -> timezone | None:
    if offset := clock["offset"]:
        digits = offset[1:].replace(":", "")
        hours, minutes = (digits[:-2], digits[-2:]) if len(digits) > 2 else (digits, "0")
        return timezone(timedelta(hours=int(hours), minutes=int(minutes)) * (-1 if offset[0] == "-" else 1))
    if clock["zone"]:
        return timezone(timedelta(hours=9 if clock["zone"] == "kst" else 0))
    return None
