"""Which files of the assignment's folder go into the zip."""

import os
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .errors import SUPPORT
from .pictures import DEFAULT_NAME

MAX_DATA_BYTES = 5_000_000
_NEVER_FOLDERS = ("__pycache__", "__MACOSX", "site-packages", "node_modules")
_ENVIRONMENT_SIGNS = ("pyvenv.cfg", "conda-meta")
_NEVER_SUFFIXES = (".pyc", ".zip", ".pdf", ".hwp", ".hwpx", ".doc", ".docx")
_OUTPUTS = re.compile(r"(de)?compressed_image.*|comparison\.png")
_ALWAYS = ("requirements.txt", DEFAULT_NAME)


@dataclass(frozen=True)
class PackingList:
    files: dict[str, Path]  # By name in the zip.
    # Python files that nothing uses, and data that is too large: the student should hear of both.
    left_out: list[str]


def packing_list(root: Path) -> PackingList:
    """The given code, the .py files beside main.py and in jpeg/, and whatever else those name."""
    waiting = {path for path in _candidates(root) if path.parts[:2] != ("jpeg", "support")}
    chosen: set[Path] = set()
    source = ""
    while found := {path for path in waiting if _is_wanted(path, source)}:
        waiting -= found
        chosen |= found
        source += "".join(_source_text(root / path) for path in found if path.suffix == ".py")
    large = {
        path for path in chosen if path.suffix != ".py" and (root / path).stat().st_size > MAX_DATA_BYTES
    }
    unused = {path for path in waiting if path.suffix == ".py"}
    files = {_name(path): root / path for path in sorted(chosen - large)}
    files |= {f"jpeg/support/{_name(path)}": SUPPORT / path for path in sorted(_candidates(SUPPORT))}
    return PackingList(files, sorted(map(_name, large | unused)))


def _name(path: Path) -> str:
    return unicodedata.normalize("NFC", path.as_posix())


def _candidates(root: Path) -> Iterator[Path]:
    for place, folders, names in os.walk(root):
        folder = Path(place)
        folders[:] = [name for name in folders if not _is_foreign(folder / name, root)]
        for path in (folder / name for name in names if not name.startswith(".")):
            if (
                path.suffix.lower() not in _NEVER_SUFFIXES
                and not _OUTPUTS.fullmatch(path.name)
                and path.is_file()
            ):
                yield path.relative_to(root)


def _is_foreign(folder: Path, root: Path) -> bool:
    """A cache, an environment, or another copy of the assignment."""
    if folder.name.startswith(".") or folder.name in _NEVER_FOLDERS:
        return True
    copy_signs = () if folder == root / "jpeg" else ("jpeg/support", "support/catalogue.py")
    return any(os.path.exists(folder / sign) for sign in (*_ENVIRONMENT_SIGNS, *copy_signs))


def _is_wanted(path: Path, source: str) -> bool:
    top, name = _name(path).split("/")[0], _name(path).split("/")[-1]
    if path.suffix != ".py":
        return path.as_posix() in _ALWAYS or bool(re.search(rf"""["'/\\]{re.escape(name)}["']""", source))
    if len(path.parts) == 1 or top == "jpeg":
        return True
    # Imported, or put on sys.path.
    word = re.escape(top)
    return bool(
        re.search(rf"""^\s*(from\s+|import\s+([\w., ]+,\s*)?){word}\b|["'/]{word}["'/.]""", source, re.M)
    )


def _source_text(path: Path) -> str:
    """The file in every encoding that it may have: it is only searched, and some bytes are valid in two."""
    data = path.read_bytes()
    encodings = ("utf-16",) if data[:2] in (b"\xff\xfe", b"\xfe\xff") else ("utf-8-sig", "cp949")
    text = "".join(data.decode(encoding, "replace") + "\n" for encoding in encodings)
    return unicodedata.normalize("NFC", text).replace("\r", "\n")
