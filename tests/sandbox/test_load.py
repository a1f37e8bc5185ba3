"""Time spent waiting for a processor never counts."""

import os
import subprocess
import sys
from contextlib import ExitStack

import pytest

from grader.sandbox.launcher import Sandbox
from tests.sandbox.workers import session_of

WORK_IN_A_THREAD = """
import threading, time

def work(seconds):
    while time.thread_time() < seconds:
        pass

def run(seconds):
    thread = threading.Thread(target=work, args=(seconds,))
    thread.start()
    thread.join()
"""
BUSY = "import time\nend = time.time() + 30\nwhile time.time() < end: pass"


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs processor affinity")
@pytest.mark.parametrize(("seconds", "kind"), [(0.3, "value"), (5, "timeout")])
def test_a_starved_thread_is_not_asleep_and_its_time_out_is_not_final(seconds, kind):
    with ExitStack() as stack:
        stack.callback(os.sched_setaffinity, 0, os.sched_getaffinity(0))
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
        session = session_of(stack.enter_context(Sandbox((), (), 200, 8)), WORK_IN_A_THREAD, 0.5)
        stack.callback(session.close)
        session.call(b'{"tuple":[0]}')
        for _ in range(4):
            # In a session of its own, as the worker is, so that the scheduler treats them alike.
            rival = stack.enter_context(
                subprocess.Popen([sys.executable, "-c", BUSY], start_new_session=True)
            )
            stack.callback(rival.kill)
        assert session.call(b'{"tuple":[%f]}' % seconds).kind == kind
        assert session.was_starved == (kind == "timeout")
