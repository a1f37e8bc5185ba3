"""Paths as a person types them."""

import os
import shlex
import subprocess
from pathlib import Path


def typed_path(path: Path | str) -> str:
    """As it can be pasted into this system's shell."""
    return subprocess.list2cmdline([path]) if os.name == "nt" else shlex.quote(str(path))
