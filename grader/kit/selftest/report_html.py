"""The self-tests' reports as HTML, for the page of `show` and for a notebook's cell."""

from collections.abc import Sequence
from html import escape

from ..catalogue import Catalogue
from ..drawings.page import STYLE, drawings_html
from .report import TaskReport

_REPORT_STYLE = """
.self-test { margin: 10px 0; padding: 6px 14px; border: 1px solid #8886; border-radius: 6px; }
.self-test > pre { margin: 4px 0; white-space: pre-wrap; overflow-wrap: anywhere; background: none; }
"""
_PAGE_STYLE = """
:root { color-scheme: light dark; }
body {
  max-width: 62rem; margin: auto; padding: 0 1rem 3rem; word-break: keep-all;
  font: 15px/1.5 system-ui, "Malgun Gothic", "Apple SD Gothic Neo", NanumGothic, sans-serif;
}
pre { font: 13px/1.5 ui-monospace, Consolas, Menlo, "DejaVu Sans Mono", NanumGothicCoding, monospace; }
nav a { margin-right: 1em; }
"""
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def _section(report: TaskReport) -> str:
    text = "\n  ".join([f"<b>{escape(report.heading)}</b>", *map(escape, [*report.pointer, *report.lines])])
    drawings = drawings_html(report.drawings)
    return f'<section class="self-test" id="{escape(report.exam.id)}"><pre>{text}</pre>{drawings}</section>'


def _paragraphs(remarks: Sequence[str]) -> str:
    return "".join(f"<p>{escape(remark)}</p>" for remark in remarks)


def cell_html(reports: Sequence[TaskReport], remarks: Sequence[str]) -> str:
    """Return the reports as the output of a notebook's cell."""
    return f"<style>{_REPORT_STYLE}{STYLE}</style>{''.join(map(_section, reports))}{_paragraphs(remarks)}"


def page_html(reports: Sequence[TaskReport], remarks: Sequence[str], say: Catalogue) -> str:
    """Return a whole page that needs no network. The failed tasks come first."""
    failed = [report for report in reports if report.state == "failed"]
    others = [report for report in reports if report.state != "failed"]
    title = escape(say("show.title"))
    summary = say("selftest.summary", passed=sum(report.passed for report in reports), total=len(reports))
    links = " ".join(f'<a href="#{escape(each.exam.id)}">{escape(each.exam.id)}</a>' for each in failed)
    return (
        f'<!doctype html>\n<html lang="{say.language}"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title><style>{_PAGE_STYLE}{_REPORT_STYLE}{STYLE}</style></head>"
        f"<body><h1>{title}</h1>{_paragraphs([summary, *remarks])}<nav>{links if failed[1:] else ''}</nav>"
        f"{''.join(map(_section, [*failed, *others]))}</body></html>\n"
    )
