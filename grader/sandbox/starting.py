"""Starts the interpreter that workers come from. It imports no library, so a command can do that first."""

import os
import socket
import subprocess
import sys
from typing import Any

from ..kit.running.interpreter import WORKER_ENVIRONMENT, python_command
from .libraries import PACKAGE_ROOT, import_path

# Everything else, such as a TA's tokens, stays outside.
_INHERITED = {
    *("PATH", "HOME", "LANG", "LD_LIBRARY_PATH", "XDG_CACHE_HOME", "MPLCONFIGDIR", "PYTHONHOME"),
    *("SYSTEMROOT", "WINDIR", "USERPROFILE", "LOCALAPPDATA", "TEMP", "TMP"),
}
# A process, and the socket on which it waits for its plan.
Server = tuple[subprocess.Popen, socket.socket]
_early: list[Server] = []


def environment() -> dict[str, str]:
    """The few environment variables that a worker inherits."""
    return {name: value for name, value in os.environ.items() if name.upper() in _INHERITED}


def command(plan: dict[str, Any]) -> list[str]:
    """The command that starts server.py with this plan."""
    path = [str(PACKAGE_ROOT), *import_path(("numpy", "cv2", "psutil"))]
    return python_command(f"{__package__}.server", path, plan)


def fork_server() -> Server:
    """Starts the process from which workers are forked, unless one was started early."""
    if _early:
        return _early.pop()
    ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
    with theirs:
        process = subprocess.Popen(
            command({"control": theirs.fileno()}),
            pass_fds=[theirs.fileno()],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            cwd=os.sep,
            env=environment() | WORKER_ENVIRONMENT,
            start_new_session=True,
        )
    return process, ours


def start_early() -> None:
    """The server then loads its libraries while this process loads its own. If unused, it ends with it."""
    if sys.platform == "linux":
        _early.append(fork_server())
