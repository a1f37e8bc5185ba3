"""Generated submissions, and ways to read what the grader wrote."""

import csv
import json
import zipfile
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]
EXAMPLE_COURSE = REPOSITORY / "examples" / "image-processing-2025.toml"
_FILES = ("main.py", "jpeg/__init__.py", "jpeg/dct.py", "jpeg/scanning.py", "jpeg/jpeg.py")
_PADDING = "return -width % block_size, -height % block_size"


def solution(note="", padding=_PADDING):
    """The reference's files. `note` makes them differ from others; `padding` is get_padding's body."""
    files = {name: (REPOSITORY / "reference" / name).read_text(encoding="utf-8") for name in _FILES}
    assert _PADDING in files["main.py"]
    files["main.py"] = files["main.py"].replace(_PADDING, padding) + f"# {note}\n"
    return files


def write_folder(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode() if isinstance(text, str) else text)
    return folder


def write_zip(path, files):
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return path


def write_toml(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def rows_of(out, name="grades.csv"):
    with (out / name).open(encoding="utf-8-sig", newline="") as file:
        return {row["folder"]: row for row in csv.DictReader(file)}


def results_in(folder):
    return json.loads((folder / "results.json").read_bytes())


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}
