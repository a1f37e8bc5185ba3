"""Watches processes that a test started."""

import time

import psutil


def eventually(condition, seconds=60):
    end = time.monotonic() + seconds
    while not (result := condition()) and time.monotonic() < end:
        time.sleep(0.05)
    return result


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def survivors(processes):
    """Those that do not end by themselves. They are ended, so that a failing test leaves none."""
    eventually(lambda: not any(map(is_alive, processes)), 20)
    left = list(filter(is_alive, processes))
    for process in left:
        process.kill()
    return left
