"""Where workers begin: a clean interpreter that has loaded the libraries, and nothing that it must hide."""

import gc
import json
import os
import shutil
import signal
import socket
import sys
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from ..kit.running.worker import Worker, prepare, take_standard_streams
from ..kit.shortcuts.watching import Watcher
from .confinement import Confinement
from .scratch import remove_scratch


def _load(libraries: list[str]) -> None:
    for library in libraries:
        import_module(library)


def _fork_worker(
    control: socket.socket, link: int, scratch: str, watcher: Watcher, confinement: Confinement
) -> int:
    if pid := os.fork():
        return pid
    try:
        control.close()
        os.setsid()
        for descriptor in take_standard_streams():
            os.close(descriptor)
        confinement.enter(Path(scratch))
        Worker(link, os.dup(link), watcher).serve()
    finally:
        os._exit(1)


def _serve_forks(control: socket.socket, watcher: Watcher, confinement: Confinement) -> None:
    """Each request ends the current worker; one with a folder and a socket starts the next."""
    pid, scratch = 0, ""
    while True:
        request, links = b"", list[int]()
        with suppress(OSError):
            request, links, _, _ = socket.recv_fds(control, 8192, 1)
        if pid:
            for kill in (os.kill, os.killpg):
                with suppress(OSError):
                    kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)
            remove_scratch(Path(scratch))
        if not request:
            return
        scratch, libraries, confinement.memory_mb = json.loads(request)
        if libraries := [name for name in libraries if name not in sys.modules]:
            _load(libraries)
            confinement.measure_libraries()
            gc.freeze()
        pid = _fork_worker(control, links[0], scratch, watcher, confinement) if links else 0
        for link in links:
            os.close(link)


def main(plan: dict[str, Any]) -> NoReturn:
    """Serves forks on `plan["control"]` if there is one; else becomes the worker for `plan["scratch"]`."""
    streams = None if "control" in plan else take_standard_streams()
    if not streams:
        control = socket.socket(fileno=plan["control"])
        plan = json.loads(control.recv(1 << 18) or os._exit(0))
        os.chdir(plan["work_folder"])
    sys.path[:] = plan["path"]
    _load(plan["libraries"])
    # BLAS reserves its memory on first use, and ends the process if a limit refuses it.
    np.ones((64, 64)) @ np.ones((64, 64))
    watcher = prepare(plan["bans"])
    for name in [name for name in sys.modules if name.partition(".")[0] == "grader"]:
        del sys.modules[name]
    work_folder = Path(plan["work_folder"])
    confinement = Confinement(
        set(plan["layers"]), work_folder, plan["memory_mb"], plan["disk_mb"], map(Path, plan["hidden"])
    )
    if streams:
        confinement.enter(Path(plan["scratch"]))
        # If the grader is killed, nobody else is left to remove the student's code.
        Worker(*streams, watcher, partial(shutil.rmtree, plan["scratch"], ignore_errors=True)).serve()
    gc.freeze()  # Or each worker's first collection would copy every page of the libraries.
    with suppress(OSError):
        control.send(json.dumps(sorted(confinement.layers)).encode())
        _serve_forks(control, watcher, confinement)
    remove_scratch(work_folder)
    os._exit(0)
