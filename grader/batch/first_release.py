"""Reads a folder of release 1.0, which kept no record of the class, from the pages and results that it wrote.

It holds neither the course's deadlines nor its hand-in rules, so the deductions are taken as they stand.
"""

import csv
import html
import io
import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from ..course.catalog import TRACK_NAMES, tasks_of
from ..course.course import Course
from ..course.deadlines import Deadlines
from ..course.errors import InputError
from ..course.overrides import OVERRIDES_FILE, OVERRIDES_VERSION
from ..course.settings import CodeSettings
from ..course.toml_table import read_toml, read_typed_text
from ..examine.results import Citation, CodeResult, TaskResult
from ..intake.flags import Flag
from ..intake.submission import Source, Submission
from ..kit.hand_in import DEFAULT_PARTS, HandInRules
from ..marking.examined import Examined
from ..marking.mark import Deduction
from .cache import Store

NOTICE = (
    "This folder was graded by release 1.0, which did not keep the course file. Its deductions stand as they "
    "were: an extension lifts a late one only if it covers the whole delay. Run `jpeg-grader grade` once "
    "more, with its PATHs, course file and roster, to have them worked out again."
)
# The sentences of that release, in its two languages.
_TASK_SET = r"\n  \S+ (?:is set to \S+ \(the checks gave |점수를 \S+ 조정했습니다\(자동 채점 )([\d.]+)"
_WAIVED = (
    r"The deduction of (?P<points>[\d.]+) for (?P<rule>.+?) is waived",
    r"(?P<rule>.+?) 감점 (?P<points>[\d.]+)점을 면제했습니다",
)


def read_first_release(out: Path) -> tuple[Course, list[tuple[Submission, Examined]]] | None:
    """The course and each student of a folder that release 1.0 wrote. None for any other folder."""
    if not ((out / "grades.csv").is_file() and (out / ".grader-cache").is_dir()):
        return None
    newest = next(path for name in ("grades.new.csv", "grades.csv") if (path := out / name).is_file())
    table = csv.DictReader(io.StringIO(read_typed_text(newest)), restval="")
    review = _text_of(out / "index.html")
    panels = re.findall(r'(?s)<article class="panel" tabindex="-1" id="student-\d+">.*?</article>', review)
    panel_of = {_first(r"(?s)<h2>(.*?)(?: <bdi>|</h2>)", panel): panel for panel in panels}
    checks = []
    if (out / OVERRIDES_FILE).is_file():
        checks = read_toml(out / OVERRIDES_FILE, OVERRIDES_VERSION).values.get("checked", [])
    try:
        rows = [{name: re.sub(r"(^|;)'", r"\1", row[name]) for name in row if name} for row in table]
        results = [json.loads((out / row["folder"] / "results.json").read_bytes()) for row in rows]
        students = [
            _student(out, row, result, panel_of.get(row["student_id"] or row["folder"], ""), checks)
            for row, result in zip(rows, results, strict=True)
        ]
        return _course(out, rows, results), students
    except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(
            f"{out} cannot be read as release 1.0 wrote it ({type(error).__name__}: {error}). "
            "Run `jpeg-grader grade` on it again."
        ) from None


def _course(out: Path, rows: Sequence[dict[str, str]], results: Sequence[Any]) -> Course:
    page = _text_of(out / rows[0]["folder"] / "feedback.html")
    tracks = tuple(name for name in TRACK_NAMES if tasks_of((name,))[0].id in rows[0])
    points = {test["name"]: test["max_score"] for each in results for test in each["tests"] if "tags" in test}
    said = json.dumps([rows, results], ensure_ascii=False)
    parts = {part: [part] for part in re.findall(r'report_part\.([^\s"\\]+)', said)} | DEFAULT_PARTS
    return Course(
        _first("<title>(.*?)</title>", page) or Course.title,
        CodeSettings(tracks, _first('<html lang="(.*?)">', page) or "en", points=points),
        hand_in=HandInRules(parts=parts),
        deadlines=Deadlines(_zone_in(said)),
        visibility=next((each["visibility"] for each in results if "visibility" in each), "visible"),
    )


def _zone_in(text: str) -> ZoneInfo | None:
    """Some zone with the abbreviation that the folder's times bear."""
    if not (found := re.search(r"(\d{4}-\d\d-\d\d \d\d:\d\d) ([A-Z]{3,5}|[-+]\d+)(?![A-Z\d])", text)):
        return None
    zones = map(ZoneInfo, ["Asia/Seoul", *sorted(available_timezones())])
    return next((zone for zone in zones if zone.tzname(datetime.fromisoformat(found[1])) == found[2]), None)


def _student(
    out: Path, row: dict[str, str], result: Any, panel: str, checks: Sequence[Any]
) -> tuple[Submission, Examined]:
    key, status, label = row["folder"], row["status"], row["submission"]
    page = _text_of(out / key / "feedback.html")
    time = _first(r" · handed in ([^<]*)</p>", panel)
    submission = Submission(
        key,
        label,
        None if status == "missing" else Source(Path(label)),
        row["student_id"],
        row["name"],
        row["section"],
        tuple(row["lms_ids"].split()),
        datetime.fromisoformat(time) if time else None,
    )
    cause = _first(r'(?s)<span class="tag bad">\w+</span> <span class="text">(.*?)</span>', panel)
    reading = Store(out).last_reading(key) if status not in ("missing", "grader_error") else None
    return submission, replace(
        reading or Examined(status),
        status=status,
        cause=cause,
        code=_code(result, page) if status == "graded" else None,
        flags=tuple(_flags(row, panel, checks, cause)),
        recorded_deductions=tuple(_deductions(result, page)),
    )


def _flags(row: dict[str, str], panel: str, checks: Sequence[Any], cause: str) -> Iterator[Flag]:
    shown = _all(r'(?s)<span class="tag warn">(\w+)</span> <span class="text">(.*?)</span>', panel)
    names = {name.casefold() for name in (*row.values(), *row["lms_ids"].split())}
    checked = [each.get("flag", "") for each in checks if str(each.get("student")).casefold() in names]
    unshown = {*row["flags"].split(), *checked} - {code for code, _ in shown} - {"graded"}
    others = [(code, cause if code == row["status"] else "") for code in sorted(unshown)]
    for code, detail in (*shown, *others):
        if code != "unused_override":  # Marking finds it again.
            yield Flag(code, detail or "Release 1.0 did not keep the detail.")


def _deductions(result: Any, page: str) -> Iterator[Deduction]:
    """As they were before the TA's decisions, which marking applies again."""
    reasons = [reason for (reason,) in _all(r'(?s)<li class="text"><b>[-\d.]+</b> (.*?)</li>', page)]
    for number, each in enumerate(result["extra_data"]["deductions"]):
        if each["rule"] != "staff":
            yield Deduction(each["rule"], each["points"], reasons[number] if reasons else each["rule"])
    for line in _summary(result).split("\n  "):
        for found in filter(None, (re.match(pattern, line) for pattern in _WAIVED)):
            yield Deduction(found["rule"], float(found["points"]), found["rule"])


def _summary(result: Any) -> str:
    return next((test for test in result["tests"] if "tags" not in test), result)["output"]


def _code(result: Any, page: str) -> CodeResult:
    shown = {_first("<code>(.*?)</code>", part): part for part in page.split('<div class="task ')[1:]}
    tasks = [_task(test, shown.get(test["name"], "")) for test in result["tests"] if "tags" in test]
    remarks = _all(r'(?s)<li class="text">(.*?)</li>', page.partition('<div class="tasks">')[2])
    preview = _first(r'src="data:image/png;base64,(.*?)"', page)
    return CodeResult(tuple(tasks), tuple(remark for (remark,) in remarks), preview_png=preview or None)


def _task(test: Any, shown: str) -> TaskResult:
    score, most, feedback, extra = test["score"], test["max_score"], test["output"], test["extra_data"]
    status = extra["status"]
    if decision := re.search(_TASK_SET + ".*", feedback):
        score = float(decision[1])
        status = "passed" if score >= most else status.replace("passed", "wrong")
        feedback = re.sub(r"(?<=\s)[\d.]+/", f"{decision[1]}/", feedback.replace(decision[0], "", 1), count=1)
    cited = _all(r"(?s)<span>([^<]*):(\d+)</span><pre>(.*?)</pre>", shown)
    citations = tuple(Citation(file, int(line), code) for file, line, code in cited)
    return TaskResult(test["name"], score, most, status, feedback, (), extra.get("mistake"), citations)


def _text_of(page: Path) -> str:
    with suppress(FileNotFoundError):
        return page.read_text(encoding="utf-8", errors="replace")
    return ""


def _all(pattern: str, page: str) -> list[tuple[str, ...]]:
    return [tuple(map(html.unescape, found.groups())) for found in re.finditer(pattern, page)]


def _first(pattern: str, page: str) -> str:
    found = re.search(pattern, page)
    return html.unescape(found[1]) if found else ""
