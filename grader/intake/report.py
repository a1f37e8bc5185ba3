"""Picks the report among a submission's documents."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..results import Flag
from . import limits
from .inventory import File
from .limits import MB, Refusal
from .names import NOBODY, REPORTS, SPARE_COPY, Vocabulary, stem, student_numbers
from .pdf_text import read_pdf
from .submission import Report

REPORT_WORDS = Vocabulary("report writeup 보고서 레포트 리포트")
_SOMETHING_ELSE = Vocabulary(
    "lecture lec slide chapter syllabus handout instruction readme license manual spec en ko template "
    "figure fig plot graph icon image img output decompressed decoded comparison spectrum "
    "강의 이론 수업 슬라이드 교안 교재 자료 안내 설명서 양식 그림 그래프 이미지"
)
_PAGE_SIZE = re.compile(rb"/MediaBox\s*\[\s*[-0-9.]+\s+[-0-9.]+\s+([0-9]+)[0-9.]*\s+([0-9]+)")
_MAX_COMPARED = 5


def find_report(files: Sequence[File], title: str) -> tuple[Report | None, list[Flag]]:
    """`title` is the name of the zip or folder, without its suffix. The text is not read."""
    documents = [file for file in files if file.node.suffix in REPORTS]
    scores = {file: _score(file, title) for file in documents}
    best = max(scores.values(), default=-1)
    if best < 0:
        paths = ", ".join(file.path for file in documents[:_MAX_COMPARED])
        return None, [Flag("report_unsure", f"not taken for a report: {paths}")] if documents else []
    # The PDF is what the course asks for, even where the document it was made from is better named.
    named = [file for file in documents if scores[file] > 1 and file.node.suffix == ".pdf"]
    best = max((scores[file] for file in named), default=best)
    tied = [file for file in named or documents if scores[file] == best][:_MAX_COMPARED]
    if len(tied) > 1:
        tied = [file for file in tied if not _looks_like_slides_or_a_figure(file)] or tied
        tied = [file for file in tied if file.node.suffix == ".pdf"] or tied
    chosen = min(tied, key=lambda file: (len(file.place), -file.node.size))
    flags = []
    if others := [
        file.path for file in tied if (file.name, file.node.size) != (chosen.name, chosen.node.size)
    ]:
        flags.append(Flag("report_unsure", f"took {chosen.path} for the report, not {', '.join(others)}"))
    try:
        return Report(chosen.name, _data(chosen)), flags
    except Refusal as refusal:
        return Report(chosen.name, b""), [*flags, Flag("report_unreadable", refusal.cause)]


def with_text(report: Report) -> Report:
    """`report` with its text and picture, where it is a PDF that can be read."""
    if b"%PDF-" not in report.data[:1024]:
        return report
    text, has_picture = read_pdf(report.data)
    return replace(report, text=text, has_picture=has_picture)


def _score(file: File, title: str) -> int:
    """Above 1 where the name says that it is the report; below 0 where it says that it is not."""
    name = stem(file.name)
    if student_numbers(name):
        own_number = student_numbers(name)[0] in title
        return 10 + 4 * own_number + 2 * (name == title) + REPORT_WORDS.occurs_in(name) - _is_other(file)
    personal = bool(set(NOBODY.other_words(name)) & set(NOBODY.other_words(title)))
    score = 4 * REPORT_WORDS.occurs_in(name) + 3 * (personal or name == title)
    if _is_other(file):
        return 1 if score else -1
    return score + any(map(REPORT_WORDS.occurs_in, file.folder[-1:])) * 2


def _is_other(file: File) -> bool:
    folders = [folder for folder in file.folder[-1:] if folder != file.archive]
    return _SOMETHING_ELSE.occurs_in(stem(file.name)) or any(
        SPARE_COPY.occurs_in(folder) or not _SOMETHING_ELSE.other_words(folder) for folder in folders
    )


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
