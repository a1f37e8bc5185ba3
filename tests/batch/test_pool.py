import os
import subprocess
import sys

import psutil

from grader.batch.pool import Died, run_jobs
from tests.batch.pool_jobs import start
from tests.batch.processes import eventually, survivors
from tests.commands.hand_ins import REPOSITORY


def test_one_job_or_one_process_runs_inline():
    assert [result for _, result in run_jobs(start, [("pass", 1)], 8)] == [os.getpid()]
    assert [result for _, result in run_jobs(start, [("pass", 1), ("pass", 2)], 1)] == [os.getpid()] * 2


def test_processes_are_reused_and_import_nothing_from_the_current_folder(tmp_path, monkeypatch):
    (tmp_path / "multiprocessing.py").write_text("raise SystemExit(3)")
    monkeypatch.chdir(tmp_path)
    results = dict(run_jobs(start, [("pass", number) for number in range(9)], 2))
    assert len(results) == 9
    assert len(set(results.values()) - {os.getpid()}) == 2
    assert not any(map(psutil.pid_exists, results.values()))


def test_a_dying_process_costs_at_most_its_own_job(tmp_path):
    always, once = ("die", tmp_path / "a"), ("die once", tmp_path / "b")
    results = dict(run_jobs(start, [always, once, *(("pass", number) for number in range(4))], 2))
    assert results.pop(always) == Died(7)
    assert [type(result) for result in results.values()] == [int] * 5


def test_no_process_outlives_a_killed_pool(tmp_path):
    pool = subprocess.Popen([sys.executable, "-m", "tests.batch.pool_jobs", tmp_path], cwd=REPOSITORY)
    try:
        assert eventually(lambda: len(os.listdir(tmp_path)) == 2)
        started = psutil.Process(pool.pid).children(recursive=True)
    finally:
        pool.kill()
        pool.wait()
    assert len(started) >= 4
    assert survivors(started) == []
