"""Puts a process under every layer of protection that is wanted and that works here."""

import os
import signal
import sys
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import psutil

from . import kernel
from .audit import install_audit_hook
from .landlock import Landlock
from .libraries import hidden_folders, readable_folders
from .seccomp import Seccomp
from .user import drop_root

if sys.platform != "win32":
    import resource

# "audit" is used only where "landlock" or "seccomp" is not.
LAYERS = frozenset({"landlock", "seccomp", "user", "rlimits", "audit"})
PORTABLE_LAYERS = frozenset({"audit"})
_MOST_OPEN_FILES = 32


class Confinement:
    """The layers of protection that work on this machine. A worker calls `enter` before it runs any code."""

    def __init__(
        self, layers: set[str], work_folder: Path, memory_mb: int, disk_mb: int, hidden: Iterable[Path] = ()
    ) -> None:
        self.memory_mb, self._disk = memory_mb, disk_mb << 20
        self._readable = readable_folders()
        self._hidden = [*hidden_folders(self._readable), *hidden]
        self._keep_reading = False
        self.layers = layers & {"rlimits", "audit"}
        if "landlock" in layers:
            with suppress(OSError):
                self._landlock = Landlock(self._readable, self._hidden, work_folder)
                self._add_if_it_works("landlock", work_folder)
        if "seccomp" in layers:
            with suppress(OSError):
                self._seccomp = Seccomp()
                self._add_if_it_works("seccomp", work_folder)
        if "user" in layers and os.geteuid() == 0:
            self._add_if_it_works("user", work_folder)
            if "user" not in self.layers and "landlock" in self.layers:
                self._keep_reading = True
                self._add_if_it_works("user", work_folder)
        if {"landlock", "seccomp"} <= self.layers:
            self.layers.discard("audit")
        self.measure_libraries()

    def measure_libraries(self) -> None:
        """Notes how much memory the loaded libraries take. The memory limit counts from there."""
        self._address_space = psutil.Process().memory_info().vms

    def _add_if_it_works(self, layer: str, work_folder: Path) -> None:
        """Try it in a child: a layer that locks out the libraries would fail right code."""
        trial = work_folder / "trial"
        trial.mkdir(exist_ok=True)
        trial.chmod(0o777)
        if (child := os.fork()) == 0:
            status = 1
            try:
                self._enter_kernel_layers(self.layers | {layer}, trial)
                for folder in (*self._readable, trial):
                    os.listdir(folder)
                Path(os.__file__).read_bytes()
                status = 0
            finally:
                os._exit(status)
        if os.waitpid(child, 0)[1] == 0:
            self.layers.add(layer)
        trial.rmdir()

    def _enter_kernel_layers(self, layers: set[str], scratch: Path) -> None:
        kernel.prctl(kernel.SET_NO_NEW_PRIVILEGES, 1)
        if "user" in layers:
            drop_root(self._keep_reading)
        # After the change of user, which would clear both.
        kernel.prctl(kernel.SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
        kernel.prctl(kernel.SET_DUMPABLE, 0)
        if "landlock" in layers:
            self._landlock.enforce(scratch)
        if "seccomp" in layers:
            self._seccomp.enforce()

    def enter(self, scratch: Path) -> None:
        """Confines this process to `scratch` and to its limits. That cannot be undone."""
        tempfile.tempdir = os.environ["HOME"] = os.environ["TMPDIR"] = str(scratch)
        if "rlimits" in self.layers:
            limits = {
                resource.RLIMIT_AS: self._address_space + (self.memory_mb << 20),
                resource.RLIMIT_FSIZE: self._disk,
                resource.RLIMIT_NOFILE: _MOST_OPEN_FILES,
                resource.RLIMIT_CORE: 0,
            }
            for name, limit in limits.items():
                with suppress(ValueError):  # The machine's own limit is lower already.
                    resource.setrlimit(name, (limit, limit))
        if self.layers - PORTABLE_LAYERS:
            self._enter_kernel_layers(self.layers, scratch)
        if "audit" in self.layers:
            install_audit_hook(scratch, self._readable, self._hidden)
