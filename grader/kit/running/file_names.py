"""Windows and macOS open `Table.txt` as `table.txt`, and Windows takes `\\` for `/`. So does every worker."""

import builtins
import io
import os
import pathlib
import unicodedata
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

_TAKE_A_PATH = (
    (builtins, ("open",)),
    (io, ("open",)),
    (os, ("listdir",)),
    (os.path, ("exists", "isfile", "isdir")),
    (pathlib.Path, ("open", "exists", "is_file", "is_dir")),
    (np, ("loadtxt", "genfromtxt", "savetxt")),
)
_lexists, _listdir = os.path.lexists, os.listdir


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def respelled(path: Any, root: str) -> Any:
    """`path`, with each part that lies in `root` spelled as it is there."""
    text = os.fspath(path) if isinstance(path, str | pathlib.Path) else ""
    is_elsewhere = os.path.isabs(text) and not text.startswith(root)
    if not text or is_elsewhere or _lexists(text):
        return path
    whole = os.path.abspath(text.replace("\\", "/"))
    if not whole.startswith(os.path.join(root, "")):
        return path
    found = root
    for part in whole[len(root) + 1 :].split(os.sep):
        try:
            spellings = sorted(entry for entry in _listdir(found) if _folded(entry) == _folded(part))
        except OSError:
            return path
        found = os.path.join(found, part if part in spellings or not spellings else spellings[0])
    if found == os.path.abspath(text):
        return path
    return pathlib.Path(found) if isinstance(path, pathlib.Path) else found


def _respelling(function: Callable[..., Any], root: str) -> Callable[..., Any]:
    @wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        return function(*(respelled(path, root) for path in args[:1]), *args[1:], **kwargs)

    return call


def open_any_spelling(root: str) -> None:
    """From now on, the usual file functions find a file in `root` however its name is spelled."""
    for owner, names in _TAKE_A_PATH:
        for name in names:
            setattr(owner, name, _respelling(getattr(owner, name), root))
