"""Which files of the assignment's folder go into the zip."""

import os
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .course import load_course
from .data_files import MOST_DATA_BYTES, Mentions, checksum, fitting
from .errors import SUPPORT
from .home_record import HOME_RECORD
from .notebooks import notebook_source

MAX_DATA_BYTES = MOST_DATA_BYTES
_MOST_NOTEBOOK_BYTES = 20_000_000
_NEVER_FOLDERS = ("__pycache__", "__MACOSX", "site-packages", "node_modules")
_ENVIRONMENT_SIGNS = ("pyvenv.cfg", "conda-meta")
_NEVER_SUFFIXES = (".pyc", ".zip", ".pdf", ".hwp", ".hwpx", ".doc", ".docx")
# What the handout and its commands put there, and the system's litter.
_OUTPUTS = re.compile(
    rf"(de)?compressed_image.*|comparison\.png|assignment\.\w+\.html|failures\.html"
    rf"|pytest\.ini|Thumbs\.db|desktop\.ini|{HOME_RECORD}"
)
# The picture is `pictures.DEFAULT_NAME`. That module loads OpenCV, which would slow every self-test run.
_ALWAYS = ("requirements.txt", "image.jpg")
# After every rank of `Mentions`: the grader has the given data, so it only gets the room that is left.
_RANK_OF_GIVEN_DATA = 9


@dataclass(frozen=True)
class PackingList:
    """What `pack` puts into the zip, and what it leaves out."""

    files: dict[str, Path]  # By name in the zip.
    # What nothing uses, and what is too large: the student should hear of both.
    left_out: list[str]
    # Those that the code names. It may write into one, so an empty one counts too.
    folders: tuple[str, ...] = ()


def packing_list(root: Path, with_given_code: bool = True) -> PackingList:
    """Choose the handout's code, all code at the top and in jpeg/, and whatever that code names.

    Without `with_given_code`, jpeg/support is left out, which is quicker.
    """
    course = load_course()
    found = {_name(path): root / path for path in _candidates(root)}
    sizes = {name: path.stat().st_size for name, path in found.items() if path.is_file()}
    code = {name for name in sizes if name.lower().endswith(".py")}
    code |= {name for name in sizes if name.endswith(".ipynb") and sizes[name] <= _MOST_NOTEBOOK_BYTES}
    untouched = {
        name
        for name, expected in course.given_data.items()
        if name in sizes and checksum(found[name].read_bytes()) == expected
    }
    code -= untouched
    chosen = code.intersection(course.code_files)
    source = "".join(_source_text(found[name]) for name in chosen)
    # A folder with code of the handout may also hold the student's own helpers.
    source += "".join(f'"{name}"' for name in chosen)
    folder_of = {name: name.rpartition("/")[0].partition("/")[0] for name in code}
    while wanted := {top for top in {folder_of[name] for name in code - chosen} if _is_wanted(top, source)}:
        more = {name for name in code if folder_of[name] in wanted}
        chosen |= more
        source += "".join(_source_text(found[name]) for name in more)
    mentions = Mentions(source)
    ranks = {name: 0 if name in _ALWAYS else mentions.rank(name) for name in sizes}
    for name in sizes.keys() & course.given_data.keys() - code:
        if name not in untouched:
            ranks[name] = 0
        elif ranks[name] is not None:
            ranks[name] = _RANK_OF_GIVEN_DATA
    chosen.update(fitting(sizes, {name: rank for name, rank in ranks.items() if rank is not None}))
    files = {name: found[name] for name in sorted(chosen)}
    if with_given_code:
        given = sorted(path for path in _candidates(SUPPORT) if (SUPPORT / path).is_file())
        files |= {f"jpeg/support/{_name(path)}": SUPPORT / path for path in given}
    folders = (name for name in found if name not in sizes and mentions.names(name.rpartition("/")[2]))
    return PackingList(files, sorted(sizes.keys() - chosen - untouched), tuple(sorted(folders)))


def _name(path: Path) -> str:
    return unicodedata.normalize("NFC", path.as_posix())


def _candidates(root: Path) -> Iterator[Path]:
    for place, folders, names in os.walk(root):
        folder = Path(place)
        folders[:] = [name for name in folders if not _is_foreign(folder / name, root)]
        yield from ((folder / name).relative_to(root) for name in folders)
        for path in (folder / name for name in names if not name.startswith(".")):
            if (
                path.suffix.lower() not in _NEVER_SUFFIXES
                and not _OUTPUTS.fullmatch(path.name)
                and path.is_file()
            ):
                yield path.relative_to(root)


def _is_foreign(folder: Path, root: Path) -> bool:
    """Whether it is a cache, a virtual environment, the given code, or another copy of the assignment."""
    if folder.name.startswith(".") or folder.name in _NEVER_FOLDERS or folder == root / "jpeg" / "support":
        return True
    copy_signs = () if folder == root / "jpeg" else ("jpeg/support", "support/catalogue.py")
    return any(os.path.exists(folder / sign) for sign in (*_ENVIRONMENT_SIGNS, *copy_signs))


def _is_wanted(top: str, source: str) -> bool:
    if top in ("", "jpeg"):
        return True
    # Imported, or put on sys.path.
    word = re.escape(top)
    return bool(
        re.search(rf"""^\s*(from\s+|import\s+([\w., ]+,\s*)?){word}\b|["'/]{word}["'/.]""", source, re.M)
    )


def _source_text(path: Path) -> str:
    """Return the file once in each encoding that it may have, since some bytes are valid in two."""
    data = path.read_bytes()
    if path.suffix == ".ipynb":
        return notebook_source(data)
    encodings = ("utf-16",) if data[:2] in (b"\xff\xfe", b"\xfe\xff") else ("utf-8-sig", "cp949")
    text = "".join(data.decode(encoding, "replace") + "\n" for encoding in encodings)
    return unicodedata.normalize("NFC", text).replace("\r", "\n")
