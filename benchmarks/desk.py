"""`python -m benchmarks.desk`: the CPU time in which the desk answers, with 60 students and with 600.

Each class is measured twice: before any decision, and after every report has been confirmed.
"""

import shutil
import statistics
import tempfile
import time
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path

from tests.desk.serving import graded_demo, multiplied
from tests.desk.visiting import Visit

_PAGES = ("queue", "mistakes", "reports", "student", "class")
_TURNS = 7


def _milliseconds(request: Callable[[], object]) -> float:
    # This thread's time leaves out index.html, which is written in the background.
    started = time.thread_time()
    request()
    return 1000 * (time.thread_time() - started)


def _decide_and_show(visit: Visit, student: int) -> None:
    bonus = {"kind": "bonus", "who": [student], "points": "1", "reason": "Good."}
    visit.do(revision=visit.desk.revision, add=[bonus])
    visit.get("secret/reports")


def _measured(visit: Visit) -> str:
    visit.get()
    visit.desk.write_pages()
    requests = {name: [partial(visit.get, f"secret/{name}")] * _TURNS for name in _PAGES}
    times = {name: [_milliseconds(request) for request in same] for name, same in requests.items()}
    times["a decision and the next page"] = [
        _milliseconds(partial(_decide_and_show, visit, student)) for student in range(_TURNS)
    ]
    return ", ".join(f"{name} {statistics.median(each):.0f} ms" for name, each in times.items())


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        with redirect_stdout(None):
            graded = graded_demo(Path(folder))
        for times in (5, 50):
            out = shutil.copytree(graded, Path(folder, str(times)))
            multiplied(out, times)
            visit = Visit(out)
            count = len(visit.desk.finished.submissions)
            print(f"{count} students: {_measured(visit)}")
            visit.do(add=[{"kind": "report", "who": [student], "missing": []} for student in range(count)])
            print(f"  with {count} decisions: {_measured(visit)}")
            visit.desk.write_pages()


if __name__ == "__main__":
    main()
