"""Runs a few lines in a sandbox's worker."""

from grader.kit.running.plain import pack
from grader.kit.running.protocol import Target
from grader.kit.running.session import Session


def session_of(sandbox, code, cpu_seconds=10.0):
    """`code` defines `run`."""
    files = {"task.py": code.encode()}
    session = Session(lambda: sandbox.start_worker(files), {"task": Target("task.py", "run")}, 10.0)
    session.begin("task", (), (), cpu_seconds)
    return session


def outcomes(sandbox, code, *arguments, cpu_seconds=10.0):
    """Calls `run` with each argument."""
    session = session_of(sandbox, code, cpu_seconds)
    try:
        return [session.call(pack((argument,))) for argument in arguments]
    finally:
        session.close()
