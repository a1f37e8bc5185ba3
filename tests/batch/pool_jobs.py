"""Jobs for the pool's tests. A spawned process imports them by name."""

import os
import subprocess
import sys
import time
from contextlib import nullcontext
from pathlib import Path

from grader.batch.pool import run_jobs


def start():
    return nullcontext(do)


def do(job):
    kind, path = job
    if kind == "die" or (kind == "die once" and not path.exists()):
        path.touch()
        os._exit(7)
    if kind == "hang":
        child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"])
        (path / f"{os.getpid()} {child.pid}").touch()
        time.sleep(60)
    return os.getpid()


if __name__ == "__main__":
    list(run_jobs(start, [("hang", Path(sys.argv[1]))] * 2, 2))
