"""Tells the failures that the sandbox causes from those that the code would have anywhere."""

import errno

# An outcome's kind, or words in its error, to what was refused. Every layer refuses with these errors.
_LIMITS = {"memory": "memory", "disk": "disk"}
_WORDS = {
    "MemoryError": "memory",
    "failed to map segment": "memory",
    f"[Errno {errno.ENOMEM}]": "memory",
    f"[Errno {errno.EFBIG}]": "disk",
    f"[Errno {errno.EMFILE}]": "open_files",
    "can't start new thread": "threads",
    f"[Errno {errno.EACCES}]": "file",
    "Permission denied": "file",
    "PermissionError": "system",
    "Operation not permitted": "system",
    "access permission denied": "system",  # SQLite, when it may not lock its file.
    "is not allowed while grading": "system",
}


def refused(kind: str, error: str) -> str | None:
    """`error` is the exception's type and message. A submission can forge them, so this earns no points.

    The answer is "file" (outside its folder), "system" (a process, socket or other system call), "memory",
    "disk", "open_files", "threads", or None.
    """
    return _LIMITS.get(kind) or next((what for words, what in _WORDS.items() if words in error), None)
