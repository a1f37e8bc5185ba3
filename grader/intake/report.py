"""Picks the report among a submission's documents."""

import re
from collections.abc import Sequence
from dataclasses import replace

from . import limits
from .flags import Flag
from .inventory import File
from .limits import MB, Refusal
from .names import (
    ACTIVE_REPORTS,
    DOCUMENTS,
    NOBODY,
    REPORTS,
    SPARE_COPY,
    Keywords,
    stem,
    student_numbers,
    words,
)
from .pdf_text import read_pdf
from .submission import Report

REPORT_WORDS = Keywords("report writeup 보고서 레포트 리포트")
_COURSE_MATERIAL = Keywords(
    "lecture lec slide chapter syllabus handout instruction readme license manual spec en ko template "
    "강의 이론 수업 슬라이드 교안 교재 안내 설명서 양식"
)
_FIGURE = Keywords(
    "figure fig plot graph icon image img output decompressed decoded comparison spectrum 그림 그래프 이미지"
)
_HOMEWORK = Keywords("hw homework assignment processing compression 과제 처리 압축")
_PAGE_SIZE = re.compile(rb"/MediaBox\s*\[\s*[-0-9.]+\s+[-0-9.]+\s+([0-9]+)[0-9.]*\s+([0-9]+)")
_MAX_COMPARED = 5
_NUMBER_DIGITS = 5  # A shorter number is a week or a year.
# From this score on, its name or folder says that it is the report.
_NAMED = 2


def find_report(files: Sequence[File], title: str) -> tuple[Report | None, list[Flag]]:
    """The document that is most likely the report, and a flag if that choice is a guess.

    It goes by the names of the files and their folders, and does not read the text. `title` is the name of
    the student's zip or folder, without its suffix.
    """
    documents = [file for file in files if file.node.suffix in DOCUMENTS]
    scores = {file: score for file in documents if (score := _score(file, title)) is not None}
    if not any(_is_named(file, title) for file in scores):
        scores = {
            file: _score(file, title) or 0 for file in files if _is_unusual_report(file, title)
        } or scores
    if not scores:
        return None, _doubt(f"not taken for a report: {_paths(documents)}") if documents else []
    # The PDF is what the course asks for, even where the document it was made from is better named.
    rivals = [file for file in scores if scores[file] >= _NAMED and file.node.suffix == ".pdf"] or [*scores]
    best = max(scores[file] for file in rivals)
    tied = [file for file in rivals if scores[file] == best][:_MAX_COMPARED]
    likely = [file for file in tied if best >= _NAMED or not _looks_like_slides_or_a_figure(file)]
    tied = [file for file in likely or tied if file.node.suffix == ".pdf"] or likely or tied
    chosen = min(tied, key=lambda file: (len(file.place), -file.node.size))
    others = [file for file in tied if (file.name, file.node.size) != (chosen.name, chosen.node.size)]
    flags = []
    if others:
        flags = _doubt(f"took {chosen.path} for the report, not {_paths(others)}")
    elif not likely or best < 0:
        flags = _doubt(f"taken for the report, but may be course material or a figure: {chosen.path}")
    elif not _is_named(chosen, title):
        flags = _doubt(
            f'taken for the report, but named with neither the student nor "report": {chosen.path}'
        )
    elif chosen.node.suffix not in DOCUMENTS and stem(chosen.name) != title:
        flags = _doubt(f"taken for the report by its name alone: {chosen.path}")
    try:
        return Report(chosen.name, _data(chosen)), flags
    except Refusal as refusal:
        return Report(chosen.name, b""), [*flags, Flag("report_unreadable", refusal.cause)]


def _is_named(file: File, title: str) -> bool:
    """Whether its name holds the student's number or name, as far as `title` tells them, or "report"."""
    name = stem(file.name)
    own = {word for word in words(title) if word.isdigit() and len(word) >= _NUMBER_DIGITS}
    return bool(
        REPORT_WORDS.occurs_in(name)
        or own.intersection(words(name))
        or (student_numbers(name) and not student_numbers(title))
        or _shares_a_name(name, title)
    )


def _shares_a_name(name: str, title: str) -> bool:
    return not set(NOBODY.other_words(name)).isdisjoint(NOBODY.other_words(title))


def _is_unusual_report(file: File, title: str) -> bool:
    """Slides, notes and notebooks are mostly something else, so the name must say that it is the report."""
    name, suffix = stem(file.name), file.node.suffix
    if suffix in DOCUMENTS or suffix not in (*REPORTS, *ACTIVE_REPORTS) or name.lower().endswith(".py"):
        return False
    return bool(student_numbers(name) or REPORT_WORDS.occurs_in(name) or name == title) and (
        _is_named(file, title) and (name == title or not _is_something_else(name))
    )


def _is_something_else(name: str, is_among_figures: bool = False) -> bool:
    is_figure = is_among_figures or _FIGURE.occurs_in(name)
    return _COURSE_MATERIAL.occurs_in(name) or (is_figure and not _HOMEWORK.occurs_in(name))


def _doubt(detail: str) -> list[Flag]:
    return [Flag("report_unsure", detail)]


def _paths(files: Sequence[File]) -> str:
    return ", ".join(file.path for file in files[:_MAX_COMPARED])


def with_text(report: Report) -> Report:
    """`report` with its text and picture, where it is a PDF that can be read."""
    if b"%PDF-" not in report.data[:1024]:
        return report
    text, has_picture = read_pdf(report.data)
    return replace(report, text=text, has_picture=has_picture)


def _score(file: File, title: str) -> int | None:
    """How likely `file` is the report, by its name and folder. None if they say that it is something else.

    Only the order of the scores matters: a student number outweighs the word "report", and that outweighs
    the student's name.
    """
    name = stem(file.name)
    folder = file.folder[-1] if file.folder and file.folder[-1] != file.archive else ""
    is_other = _is_something_else(name, _FIGURE.occurs_in(folder) and not _FIGURE.other_words(folder))
    says_report = REPORT_WORDS.occurs_in(name)
    if numbers := student_numbers(name):
        evidence = [(4, numbers[0] in title), (2, name == title), (1, says_report), (-1, is_other)]
        return 10 + sum(weight for weight, holds in evidence if holds)
    is_personal = name == title or _shares_a_name(name, title)
    if is_other:
        return 1 if says_report or is_personal else None
    is_put_away = SPARE_COPY.occurs_in(folder) or _COURSE_MATERIAL.occurs_in(folder)
    evidence = [
        (4, says_report),
        (3, is_personal),
        (_NAMED, REPORT_WORDS.occurs_in(folder)),
        (-1, is_put_away),
    ]
    return sum(weight for weight, holds in evidence if holds)


def _looks_like_slides_or_a_figure(file: File) -> bool:
    try:
        data = _data(file)
    except Refusal:
        return False
    size = _PAGE_SIZE.search(data)
    return b"/Producer (Matplotlib" in data or bool(size and float(size[1]) > float(size[2]))


def _data(file: File) -> bytes:
    if file.node.size > limits.REPORT_BYTES:
        raise Refusal("too_large", f"{file.path} is larger than {limits.REPORT_BYTES // MB} MB")
    return file.node.read()
