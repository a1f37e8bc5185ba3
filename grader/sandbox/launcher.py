"""Starts confined workers, one at a time: forked from a server on Linux, as new interpreters elsewhere."""

import json
import os
import re
import socket
import subprocess
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..kit.running.process import (
    POLL_SECONDS,
    Pipe,
    SpawnedPipe,
    WorkerProcess,
)
from ..kit.running.protocol import Ban
from ..kit.running.session import WorkerFault
from . import starting
from .confinement import LAYERS, PORTABLE_LAYERS
from .guard import ResourceGuard
from .libraries import import_path
from .scratch import make_scratch, new_work_folder, remove_scratch

_WHAT_IS_OFF = {
    "landlock": "the kernel does not confine file access (Landlock)",
    "seccomp": "the kernel does not block network, processes and signals (seccomp)",
    "user": "student code runs as root",
}


class _SocketPipe(Pipe):
    def __init__(self, link: socket.socket) -> None:
        self._link = link
        link.settimeout(POLL_SECONDS)

    def read(self) -> bytes | None:
        try:
            return self._link.recv(1 << 16)
        except TimeoutError:
            return None
        except OSError:
            return b""

    def write(self, data: bytes | memoryview) -> int:
        try:
            return self._link.send(data)
        except TimeoutError:
            return 0
        except OSError:
            return len(data)  # The next read finds that the worker is gone.

    def close(self) -> None:
        self._link.close()


class Sandbox:
    """Starts the workers in which student code runs, with every protection that this machine offers."""

    def __init__(
        self,
        libraries: Sequence[str],
        bans: Iterable[Ban],
        memory_mb: int,
        disk_mb: int,
        layers: frozenset[str] = LAYERS,
        hidden: Iterable[Path | str] = (),
    ) -> None:
        """Workers never read `hidden` folders or files, nor this package, even among the libraries."""
        self._work_folder = new_work_folder()
        self._work_folder.chmod(0o711)
        self._environment = starting.environment()
        self.layers = layers if sys.platform == "linux" else layers & PORTABLE_LAYERS
        self._plan: dict[str, Any] = {
            "path": import_path(libraries),
            "libraries": list(libraries),
            "bans": [(ban.names, ban.allow) for ban in dict.fromkeys(bans)],
            "work_folder": str(self._work_folder),
            "hidden": [os.path.realpath(path) for path in hidden],
            "layers": sorted(self.layers),
            "memory_mb": memory_mb,
            "disk_mb": disk_mb,
        }
        self._server: subprocess.Popen | None = None
        self._is_ready = False
        if self.layers - PORTABLE_LAYERS:
            self._start_server()

    def __enter__(self) -> "Sandbox":
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def _start_server(self) -> None:
        self._server, self._control = starting.fork_server()
        with suppress(OSError):  # If it has died, its missing greeting shows that.
            self._control.send(json.dumps(self._plan | {"libraries": ["numpy.random"]}).encode())
        self._is_ready = False

    def _wait_for_server(self) -> None:
        if self._server and self._is_ready and self._server.poll() is not None:
            self._control.close()
            self._start_server()
        if self._server and not self._is_ready:
            if not (greeting := self._control.recv(1024)):
                raise WorkerFault("the sandbox's server did not start")
            self.layers, self._is_ready = frozenset(json.loads(greeting)), True

    @property
    def protections_off(self) -> tuple[str, ...]:
        """A phrase for each protection that this machine lacks."""
        self._wait_for_server()
        is_root = sys.platform != "win32" and os.geteuid() == 0
        return tuple(
            phrase
            for layer, phrase in _WHAT_IS_OFF.items()
            if layer not in self.layers and (layer != "user" or is_root)
        )

    def _end_forked_worker(self) -> None:
        with suppress(OSError):
            self._control.send(b'["", [], 0]')

    def add_memory(self, megabytes: int) -> None:
        """Raises the memory limit of the workers that start from now on."""
        self._plan["memory_mb"] += megabytes

    def start_worker(self, files: Mapping[str, bytes]) -> WorkerProcess:
        """A new worker, in a scratch folder that holds these files. Close the earlier one first."""
        self._wait_for_server()
        scratch = make_scratch(self._work_folder, files)
        most_bytes = (self._plan["disk_mb"] << 20) + sum(map(len, files.values()))
        given_entries = 2 * len(files)  # Each file may have a folder of its own.
        guard = ResourceGuard(scratch, self._plan["memory_mb"], most_bytes, given_entries)
        # Loading a library costs more than grading does, so it waits for a submission that names it.
        named = [name for name in self._plan["libraries"] if _imports(files, name.partition(".")[0])]
        if self._server:
            ours, theirs = socket.socketpair()
            with theirs:
                request = json.dumps([str(scratch), named, self._plan["memory_mb"]])
                socket.send_fds(self._control, [request.encode()], [theirs.fileno()])
            return WorkerProcess(scratch, _SocketPipe(ours), guard, self._end_forked_worker)
        pipe = SpawnedPipe(
            starting.command(self._plan | {"scratch": str(scratch), "libraries": named}), self._environment
        )
        return WorkerProcess(scratch, pipe, guard, lambda: remove_scratch(scratch))

    def close(self) -> None:
        """Ends the fork server, and removes all scratch folders."""
        if self._server:
            self._control.close()
            self._server.wait()
        remove_scratch(self._work_folder)


def _imports(files: Mapping[str, bytes], library: str) -> bool:
    word = library.encode()
    statement = re.compile(rb"(import|from)\w*\b.*\b%s\b" % word)
    sources = (data for name, data in files.items() if name.lower().endswith(".py"))
    return any(word in source and statement.search(source) for source in sources)
