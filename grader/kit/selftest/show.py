"""`python -m jpeg show [TASK] [--out FILE] [--no-show]` draws the failing examples on one page."""

import argparse
import sys
import webbrowser
from collections.abc import Sequence

from ..catalogue import Catalogue
from ..console import as_text, has_screen, prepare_console
from ..course import load_course
from ..errors import ROOT
from ..options import path_option
from .choosing import tasks_around, tasks_named
from .report_html import page_html
from .runner import SelfTest

PAGE_NAME = "failures.html"


def main(argv: Sequence[str]) -> int:
    """Write the page and open it. Returns 0 once it is written, whether or not the tasks pass."""
    say = prepare_console()
    parser = argparse.ArgumentParser(prog="python -m jpeg show", description=say("show.help"))
    parser.add_argument("tasks", nargs="*", metavar="TASK", help=say("show.help_task"))
    parser.add_argument("--out", type=path_option, metavar="FILE", help=say("show.help_out", name=PAGE_NAME))
    parser.add_argument("--no-show", action="store_true", help=say("show.help_no_show"))
    options = parser.parse_intermixed_args(argv)
    path = options.out or ROOT / PAGE_NAME
    if path.is_dir():
        path /= PAGE_NAME
    # A slip such as `--out main.py` must not destroy the student's work.
    if path.is_file() and path.stat().st_size and path.suffix.lower() not in (".html", ".htm"):
        print(as_text(say("show.not_a_page", path=path)), file=sys.stderr)
        return 2
    task_ids = tasks_named(options.tasks)
    # A browser can show Korean even where the terminal cannot.
    page_say = Catalogue(load_course().language)
    test = SelfTest(tasks_around(task_ids), ROOT, page_say, follows_debugger=False)
    reports = test.reports(task_ids, with_lines=True, with_drawings=True)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(as_text(page_html(reports, test.remarks(), page_say)), encoding="utf-8")
    except OSError as error:
        print(as_text(say("error.file", path=path, cause=error.strerror)), file=sys.stderr)
        return 1
    print(say("selftest.summary", passed=sum(report.passed for report in reports), total=len(reports)))
    print(as_text(say("show.saved", path=path)))
    if not any(report.state == "failed" for report in reports):
        print(say("show.nothing"))
    elif not options.no_show and has_screen():
        webbrowser.open(path.resolve().as_uri())
    return 0
