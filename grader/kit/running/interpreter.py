"""How a worker's Python is started."""

import json
import sys
from collections.abc import Sequence
from typing import Any

# One thread a library: more would multiply the CPU time that the limits count.
WORKER_ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
    "MALLOC_ARENA_MAX": "1",
    "PYTHONHASHSEED": "0",
    "PYTHONUTF8": "1",
    "MPLBACKEND": "Agg",
}


def python_command(entry_module: str, path: Sequence[str], *arguments: Any) -> list[str]:
    """Runs `entry_module.main(*arguments)` in a Python that imports from `path` alone."""
    boot = (
        "import gc, json, importlib; module, sys.path[:], arguments = json.loads(sys.argv[1]); gc.disable(); "
        "entry = importlib.import_module(module); gc.freeze(); gc.enable(); entry.main(*arguments)"
    )
    # `-c` puts the current folder first on the path, where a student's json.py would be found.
    return [
        sys.executable,
        "-c",
        f"import sys; del sys.path[0]; {boot}",
        json.dumps([entry_module, path, arguments]),
    ]
