"""`python -m benchmarks.desk`: how long the desk takes to answer with 60 students, and with 600."""

import json
import re
import shutil
import statistics
import tempfile
import time
from contextlib import redirect_stdout
from pathlib import Path
from urllib.request import Request, urlopen

from tests.desk.serving import desk_at, graded_demo, multiplied


def _seconds(address: str, decision: dict | None = None) -> float:
    times = []
    for turn in range(7):
        request = Request(address)
        if decision:
            page = urlopen(address).read().decode()
            sent = {
                "revision": re.findall('data-revision="(.*?)"', page)[0],
                "add": [{**decision, "who": [turn]}],
            }
            headers = {"Origin": address.rsplit("/", 2)[0], "Content-Type": "application/json"}
            request = Request(f"{address}decide", json.dumps(sent).encode(), headers)
        started = time.perf_counter()
        urlopen(request).read()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        with redirect_stdout(None):
            graded = graded_demo(Path(folder))
        for times in (5, 50):
            multiplied(out := shutil.copytree(graded, Path(folder, str(times))), times)
            with desk_at(out) as address:
                pages = {name: _seconds(address + name) for name in ("queue", "mistakes", "student", "class")}
                pages["a decision"] = _seconds(address, {"kind": "comment", "text": "Good."})
            print(
                12 * times, "students:", ", ".join(f"{name} {1000 * s:.0f} ms" for name, s in pages.items())
            )


if __name__ == "__main__":
    main()
