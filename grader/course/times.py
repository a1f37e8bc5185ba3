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
# Words that name a time of day without saying which minute. "밤 12시" may even be on either of two days.
_VAGUE_TIME = re.compile(r"정오|자정|새벽|아침|낮|점심|저녁|밤|오전|오후|noon|midday|morning|evening|night")
# What may follow a date that has no time: "일", a weekday, "까지" and punctuation.
_AFTER_A_DATE = {"", "일", "까지", "일까지", *"월화수목금토", *(f"{day}요일" for day in "월화수목금토일")}
_AFTER_A_DATE |= {"mon", "tue", "wed", "thu", "fri", "sat", "sun", "st", "nd", "rd", "th", *_MONTHS}
_EXCEL_SERIAL = re.compile(r"[4-6][0-9]{4}[.,][0-9]+")


def parse_time(text: str) -> datetime | None:
    """None unless `text` is one certain moment: a date alone is not, nor is 05/06/2025."""
    text = _plain(text)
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
    if half := clock["before"] or clock["after"]:
        is_afternoon = half == "오후" or half[0] == "p"
        if hour <= 12:
            hour = hour % 12 + (12 if is_afternoon else 0)
        elif not is_afternoon:
            return None
    try:
        minute, second = int(clock["minute"] or 0), int(clock["second"] or 0)
        if (hour, minute, second) == (24, 0, 0):
            return datetime(*date, tzinfo=_zone(clock)) + timedelta(days=1)
        return datetime(*date, hour, minute, second, tzinfo=_zone(clock))
    except ValueError:
        return None


def parse_deadline(text: str) -> datetime | None:
    """As `parse_time`, but a date alone means its last minute. A date with any other word is refused."""
    if moment := parse_time(text):
        return moment
    after = re.findall(r"[^\W_]+", re.split("[0-9]", _plain(text))[-1])
    if all(word[:3] in _AFTER_A_DATE or word.removeprefix("일") in _AFTER_A_DATE for word in after):
        return parse_time(f"{text} 23:59")
    return None


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).lower().split())


def _date(text: str) -> tuple[int, int, int] | None:
    if _VAGUE_TIME.search(text):
        return None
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
