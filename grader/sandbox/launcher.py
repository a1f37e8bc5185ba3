"""Starts confined workers, one at a time: forked from a server on Linux, as new interpreters elsewhere."""

import json
import os
import re
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..kit.running.process import (
    POLL_SECONDS,
    WORKER_ENVIRONMENT,
    Pipe,
    SpawnedPipe,
    WorkerProcess,
    python_command,
)
from ..kit.running.protocol import Ban
from ..kit.running.session import WorkerFault
from .confinement import LAYERS, PORTABLE_LAYERS
from .guard import ResourceGuard
from .libraries import PACKAGE_ROOT, import_path
from .scratch import make_scratch, remove_scratch

# Everything else, such as a TA's tokens, stays outside.
_INHERITED = {
    *("PATH", "HOME", "LANG", "LD_LIBRARY_PATH", "XDG_CACHE_HOME", "MPLCONFIGDIR", "PYTHONHOME"),
    *("SYSTEMROOT", "WINDIR", "USERPROFILE", "LOCALAPPDATA", "TEMP", "TMP"),
}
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

    def write(self, data: bytes) -> int:
        try:
            return self._link.send(data)
        except TimeoutError:
            return 0
        except OSError:
            return len(data)  # The next read finds that the worker is gone.

    def close(self) -> None:
        self._link.close()


class Sandbox:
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
        self._work_folder = Path(tempfile.mkdtemp(prefix="grader-")).resolve()
        self._work_folder.chmod(0o711)
        self._environment = {name: value for name, value in os.environ.items() if name.upper() in _INHERITED}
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

    def _command(self, **more: Any) -> list[str]:
        return python_command(
            f"{__package__}.server", [str(PACKAGE_ROOT), *self._plan["path"]], self._plan | more
        )

    def _start_server(self) -> None:
        self._control, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with theirs:
            self._server = subprocess.Popen(
                self._command(control=theirs.fileno()),
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                cwd=self._work_folder,
                env=self._environment | WORKER_ENVIRONMENT,
                start_new_session=True,
            )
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
        self._wait_for_server()
        is_root = sys.platform != "win32" and os.geteuid() == 0
        return tuple(
            phrase
            for layer, phrase in _WHAT_IS_OFF.items()
            if layer not in self.layers and (layer != "user" or is_root)
        )

    def _end_forked_worker(self) -> None:
        with suppress(OSError):
            self._control.send(b'""')

    def start_worker(self, files: Mapping[str, bytes]) -> WorkerProcess:
        self._wait_for_server()
        scratch = make_scratch(self._work_folder, files)
        most_bytes = (self._plan["disk_mb"] << 20) + sum(map(len, files.values()))
        guard = ResourceGuard(scratch, self._plan["memory_mb"], most_bytes)
        if self._server:
            ours, theirs = socket.socketpair()
            with theirs:
                socket.send_fds(self._control, [json.dumps(str(scratch)).encode()], [theirs.fileno()])
            return WorkerProcess(scratch, _SocketPipe(ours), guard, self._end_forked_worker)
        # Each interpreter pays for its imports, so it gets only those that the submission makes.
        named = [name for name in self._plan["libraries"] if _imports(files, name.partition(".")[0])]
        pipe = SpawnedPipe(self._command(scratch=str(scratch), libraries=named), self._environment)
        return WorkerProcess(scratch, pipe, guard, lambda: remove_scratch(scratch))

    def close(self) -> None:
        if self._server:
            self._control.close()
            self._server.wait()
        remove_scratch(self._work_folder)


def _imports(files: Mapping[str, bytes], library: str) -> bool:
    statement = re.compile(rb"\b(import|from)\b.*\b%s\b" % library.encode())
    return any(map(statement.search, files.values()))
