"""The hand-in rules, and which of them a hand-in breaks. The grader and `pack` both ask here."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import unquote

from .catalogue import Catalogue, all_messages
from .report_parts import DEFAULT_PARTS, search_parts

# By rule id; "report_part" is for each missing part.
DEFAULT_DEDUCTIONS = {
    "zip_name": 2.0,
    "folders": 2.0,
    "no_report": 10.0,
    "report_name": 1.0,
    "report_format": 2.0,
    "report_part": 2.0,
    "report_picture": 2.0,
}
# What an LMS, a browser, a cloud drive, Finder or Explorer adds to a name: "-1", " (1)", " 2", " - Copy",
# a UUID or a time, or the suffix that it had hidden.
_ADDED = (
    r"(?i:-\d{1,2}|[ _+]?(?:\(\d+\)|\[\d+\])|[ +]\d{1,2}|(?:[ _+]-)?[ _+](?:copy|복사본|사본)|의 사본"
    r"|-[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}|-\d{8}T\d{6}Z(?:-\d+){1,2}|\.(?:zip|pdf|docx?|hwpx?)){0,6}"
)
_USABLE_NAME = r'[^\W\d_][^\\/:*?"<>|\x00-\x1f]*'  # The rules accept it, and so does Windows.


@dataclass(frozen=True)
class HandInRules:
    """The course's rules for a zip and its report. `dataclasses.asdict` gives JSON for `from_dict`."""

    name_template: str = "[IP]{student_id}_{name}_12주차_과제"  # Of both the zip and the report.
    student_id_digits: int = 9
    # Two parts have more than keywords: a picture shows "picture", and the student number "identity".
    parts: dict[str, list[str]] = field(default_factory=lambda: dict(DEFAULT_PARTS))
    deductions: dict[str, float] = field(default_factory=lambda: dict(DEFAULT_DEDUCTIONS))

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> "HandInRules":
        """What is left out keeps its default, also within `deductions`."""
        return cls(**{**values, "deductions": {**DEFAULT_DEDUCTIONS, **values.get("deductions", {})}})

    def stem(self, student_id: str, name: str) -> str:
        """The name that this student's zip and report should have, without a suffix."""
        return _composed(self.name_template.replace("{student_id}", student_id).replace("{name}", name))

    def is_student_id(self, text: str) -> bool:
        """Whether `text` has the form of a student number."""
        return bool(re.fullmatch(self._id_pattern(), text))

    def accepts_stem(self, stem: str, student_id: str = "") -> bool:
        """Any name will do, as an LMS may spell it differently; a known student number must be the one."""
        number = re.escape(student_id) if self.is_student_id(student_id) else self._id_pattern()
        pattern = re.escape(_composed(self.name_template))
        pattern = pattern.replace(r"\{student_id\}", number).replace(r"\{name\}", r"[^\W\d_].*")
        # An LMS may also escape a name as in a URL.
        pattern = "(?:Copy of )?" + pattern.replace(r"\ ", "[ _+]") + _ADDED
        return any(re.fullmatch(pattern, _composed(spelling)) for spelling in (stem, unquote(stem)))

    def student_ids_in(self, text: str) -> list[str]:
        """The student numbers in `text`. Digits after a decimal point, as in 0.353553391, are none."""
        return re.findall(rf"(?<![0-9])(?<![0-9]\.)({self._id_pattern()})(?![0-9]|\.[0-9])", text)

    def _id_pattern(self) -> str:
        return f"[0-9]{{{self.student_id_digits}}}"


@dataclass(frozen=True)
class ReportFacts:
    """What the rules need to know about a report."""

    name: str  # The file's name, without folders.
    is_pdf: bool  # By its content: see `looks_like_pdf`.
    text: str | None = None  # None if it could not be read; "" for a scan.
    has_picture: bool | None = None


@dataclass(frozen=True)
class HandIn:
    """What the rules need to know about a student's hand-in."""

    archive_name: str | None  # None where it cannot be known.
    in_their_folders: bool
    report: ReportFacts | None
    student_id: str = ""
    name: str = ""  # Only to show the student the right file name.
    # What a person who read the report found, by part. It takes the place of the search.
    parts_read: Mapping[str, bool] | None = None


@dataclass(frozen=True)
class Finding:
    """One broken rule, and what it costs."""

    rule: str  # A key of `deductions`; for a part, "report_part.<part>".
    points: float
    reason: str  # For the student.


@dataclass(frozen=True)
class HandInVerdict:
    """What `check_hand_in` found."""

    findings: tuple[Finding, ...] = ()
    # Ids of the parts that could not be looked for. They are for a person, and cost nothing.
    unchecked: tuple[str, ...] = ()
    # Whether the report has each part; None if that cannot be told.
    parts: Mapping[str, bool | None] = field(default_factory=dict)


def looks_like_pdf(data: bytes) -> bool:
    """Whether the bytes are a PDF, whatever the file is called."""
    return b"%PDF-" in data[:1024]


def part_title(part: str, rules: HandInRules, say: Catalogue) -> str:
    """What a part of the report is called. A course's own part goes by its first keyword."""
    key = f"hand_in.part.{part}"
    return say(key) if key in all_messages() else next(iter(rules.parts[part]), part)


def check_hand_in(rules: HandInRules, hand_in: HandIn, say: Catalogue) -> HandInVerdict:
    """The rules that `hand_in` breaks. A rule whose deduction is 0 is switched off."""

    def finding(rule: str, part: str = "", **values: str) -> Finding:
        reason = say(f"hand_in.{rule}", wanted=wanted, **values)
        return Finding(f"{rule}.{part}" if part else rule, rules.deductions.get(rule, 0), reason)

    known_id = hand_in.student_id if rules.is_student_id(hand_in.student_id) else ""
    known_name = hand_in.name if re.fullmatch(_USABLE_NAME, hand_in.name) else ""
    wanted = rules.stem(known_id or say("hand_in.any_id"), known_name or say("hand_in.any_name"))
    archive, report = hand_in.archive_name, hand_in.report
    found, about_report = [], []
    unchecked: list[str] = []
    read = hand_in.parts_read or {}
    searched = parts_shown(report, rules) if report else {}
    parts = {part: read.get(part, shown) for part, shown in searched.items()}
    is_misnamed = archive is not None and not (
        archive.lower().endswith(".zip") and rules.accepts_stem(archive[:-4], known_id)
    )
    if archive is not None and is_misnamed:
        found.append(finding("zip_name", actual=archive))
    if not hand_in.in_their_folders:
        found.append(finding("folders"))
    if report is None:
        found.append(finding("no_report"))
    else:
        # A report named after a wrongly named zip is the same mistake again.
        named_as_zip = is_misnamed and _bare_stem(archive or "") == _bare_stem(report.name)
        if not (named_as_zip or rules.accepts_stem(_stem(report.name), known_id)):
            about_report.append(finding("report_name", actual=report.name))
        if not report.is_pdf:
            about_report.append(finding("report_format", actual=report.name))
        for part, shown in parts.items():
            rule = "report_picture" if part == "picture" else "report_part"
            if shown or not rules.deductions.get(rule):
                continue
            if shown is None:
                unchecked.append(part)
            elif part in read:
                reason = say("hand_in.part_not_seen", title=part_title(part, rules, say))
                name = rule if part == "picture" else f"{rule}.{part}"
                about_report.append(Finding(name, rules.deductions[rule], reason))
            elif part == "picture":
                about_report.append(finding(rule))
            else:
                title, keywords = part_title(part, rules, say), ", ".join(rules.parts[part])
                about_report.append(finding(rule, part, title=title, keywords=keywords))
    found += _capped(about_report, rules.deductions.get("no_report", 0))
    return HandInVerdict(tuple(each for each in found if each.points > 0), tuple(unchecked), parts)


def _capped(findings: list[Finding], most: float) -> list[Finding]:
    """A poor report never costs more than no report."""
    if not most:
        return findings
    kept = []
    for finding in findings:
        kept.append(replace(finding, points=min(finding.points, most)))
        most = round(most - kept[-1].points, 6)
    return kept


def parts_shown(report: ReportFacts, rules: HandInRules) -> dict[str, bool | None]:
    """For each part, whether the report seems to have it; None if that cannot be told."""
    has_student_id = any(map(rules.is_student_id, re.findall("[0-9]+", report.text or "")))
    return search_parts(rules.parts, report.text, report.has_picture, has_student_id)


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _stem(name: str) -> str:
    return re.sub(r"\.[A-Za-z0-9]{1,5}$", "", name)


def _bare_stem(name: str) -> str:
    return re.sub(_ADDED + "$", "", _composed(_stem(name)))
