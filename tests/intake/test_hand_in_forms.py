"""Every real form of hand-in gives the same code as a clean one."""

import struct
import unicodedata
import zipfile
import zlib

import pytest

from tests.intake.builders import (
    COURSE_SKELETON,
    PDF,
    SKELETON,
    SOLVED,
    STEM,
    by_key,
    code_of,
    codes,
    contents_of,
    flattened,
    read,
    under,
    write,
    zipped,
    zipped_without_utf8_flag,
)

CLEAN = {**SOLVED, f"{STEM}.pdf": PDF}
REPORT = {f"{STEM}.pdf": PDF}
VENV = {
    "pyvenv.cfg": b"home = C:\\Python",
    "Lib/site-packages/pip/main.py": b"print('pip')",
    "Lib/site-packages/scipy/dct.py": b"def dct(): return 1",
    "Lib/site-packages/matplotlib/mpl-data/images/home.pdf": PDF,
    "Scripts/activate_this.py": b"",
    "share/doc/report.pdf": PDF,
}
MACOS = {f"__MACOSX/._{name}": b"\0\5\26\7" for name in CLEAN} | {"jpeg/._dct.py": b"\0", ".DS_Store": b"\0"}

# The files, whether they are in their folders, and the flags.
FORMS = {
    "clean": (CLEAN, True, []),
    "extra top folder": (under(STEM, CLEAN), True, []),
    "three top folders": (under("Users/a/PycharmProjects", CLEAN), True, []),
    "top folder named jpeg": (under("jpeg", CLEAN), True, []),
    "report above the code": (under("code", SOLVED) | REPORT, True, []),
    "venv": (CLEAN | under("venv", VENV), True, []),
    "venv with another name": (CLEAN | under("ip2025", VENV), True, []),
    "venv made in the project": (CLEAN | VENV, True, []),
    "code inside the venv": (under("venv", CLEAN | VENV), True, []),
    "caches": (CLEAN | {"jpeg/__pycache__/dct.pyc": b"\0", ".ipynb_checkpoints/main.py": b""}, True, []),
    "libraries beside the code": (
        CLEAN | dict.fromkeys(["numpy/fft.py", "cv2/a.py", "numpy-2.0.dist-info/top.txt"], b""),
        True,
        [],
    ),
    "lecture slides": (CLEAN | {"[IP]12주차_JPEG.pdf": b"%PDF- slides"}, True, []),
    "macOS": ({unicodedata.normalize("NFD", n): d for n, d in (CLEAN | MACOS).items()}, True, []),
    "zip in a zip": ({"inner.zip": zipped(CLEAN)}, True, []),
    "code zipped beside the report": ({"code.zip": zipped(SOLVED)} | REPORT, True, []),
    "flattened": (flattened(CLEAN), False, []),
    "all in jpeg": (under("jpeg", flattened(CLEAN)), False, []),
    "package renamed": ({n.replace("jpeg/", "src/"): d for n, d in CLEAN.items()}, False, []),
    "package in capitals": ({n.replace("jpeg/", "JPEG/"): d for n, d in CLEAN.items()}, False, []),
    "one file out of place": ({n.replace("jpeg/dct", "dct"): d for n, d in CLEAN.items()}, False, []),
    "skeleton below": (CLEAN | under("a", SKELETON), True, ["several_copies"]),
    "skeleton above": (SKELETON | under("z", CLEAN), True, ["several_copies"]),
    "course skeleton beside": (under("a", COURSE_SKELETON) | under("b", CLEAN), True, ["several_copies"]),
    "skeleton still zipped": (CLEAN | {"handout.zip": zipped(SKELETON)}, True, ["several_copies"]),
    "solution zipped in the skeleton": (SKELETON | {"a.zip": zipped(CLEAN)}, True, ["several_copies"]),
    "flattened over the skeleton": (SKELETON | flattened(CLEAN), False, ["several_copies"]),
    "an editor's sample main.py": ({"main.py": b"def print_hi(): return 1"} | under("hw", CLEAN), True, []),
    "renamed file": ({n.replace("dct", "dct (1)"): d for n, d in CLEAN.items()}, True, ["renamed_file"]),
    "Notepad's suffix": (
        {n.replace("main.py", "main.py.txt"): d for n, d in CLEAN.items()},
        True,
        ["renamed_file"],
    ),
    "unrelated name": (
        {n.replace("main.py", "run.py"): d for n, d in CLEAN.items()},
        True,
        ["renamed_file"],
    ),
    "solved beside its stub": (
        CLEAN | {"jpeg/dct.py": SKELETON["jpeg/dct.py"], "jpeg/dct_final.py": SOLVED["jpeg/dct.py"]},
        True,
        ["renamed_file"],
    ),
}


@pytest.mark.parametrize("suffix", [".zip", ""])
@pytest.mark.parametrize("form", FORMS)
def test_form(tmp_path, form, suffix):
    files, in_their_folders, flags = FORMS[form]
    [(key, submission)] = by_key(write(tmp_path / f"{STEM}{suffix}", files)).items()
    contents = contents_of(submission)
    assert (key, submission.name, submission.flags) == ("202012345", "학생가", ())
    assert code_of(contents) == SOLVED
    assert set(contents.files) == {*SOLVED, "jpeg/__init__.py"} or flags == ["renamed_file"]
    assert (contents.in_their_folders, codes(contents)) == (in_their_folders, flags)
    assert (contents.report.name, contents.report.data) == (f"{STEM}.pdf", PDF)
    if suffix:
        assert contents.archive_name == f"{STEM}.zip"


@pytest.mark.parametrize("encoding", ["cp949", "utf-8"])
def test_names_without_the_utf8_flag(tmp_path, encoding):
    write(tmp_path, {"a.zip": zipped_without_utf8_flag(under("과제", CLEAN), encoding)})
    contents = read(tmp_path / "a.zip")
    assert (code_of(contents), contents.report.name) == (SOLVED, f"{STEM}.pdf")


@pytest.mark.parametrize("name", ["a.zip", "unpacked"])
def test_backslashes(tmp_path, name):
    files = {path.replace("/", "\\"): data for path, data in under("hw", CLEAN).items()}
    contents = read(write(tmp_path / name, files))
    assert (code_of(contents), contents.in_their_folders) == (SOLVED, True)


@pytest.mark.parametrize("compression", [zipfile.ZIP_STORED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_compression_methods(tmp_path, compression):
    write(tmp_path, {"a.ZIP": zipped(CLEAN, compression)})
    assert code_of(read(tmp_path / "a.ZIP")) == SOLVED


def test_a_solution_with_a_file_missing_beats_a_whole_skeleton(tmp_path):
    partial = {name: data for name, data in SOLVED.items() if name != "jpeg/jpeg.py"}
    contents = read(write(tmp_path / "a.zip", SKELETON | under("z", partial)))
    assert code_of(contents) == partial


def test_gaps_in_comments_are_no_stubs(tmp_path):
    commented = {name: data + b"# ??? NotImplementedError\n" * 20 for name, data in SOLVED.items()}
    older = SOLVED | {"jpeg/dct.py": COURSE_SKELETON["jpeg/dct.py"]}
    assert code_of(read(write(tmp_path / "a.zip", older | under("z", commented)))) == commented


def test_of_two_finished_copies_the_backup_is_left(tmp_path):
    backup = {name: data + b"longer = 1\n" for name, data in SOLVED.items()}
    assert code_of(read(write(tmp_path / "a.zip", under("backup", backup) | under("hw", SOLVED)))) == SOLVED


@pytest.mark.parametrize(
    "place", ["jpeg/tracks/huffman.py", "jpeg/huffman.py", "huffman.py", "hw/tracks/huffman.py"]
)
def test_a_track_file_is_found_and_given_code_is_not_taken_for_it(tmp_path, place):
    files = {place: b"mine = 1\n", "jpeg/support/runs/mine.py": b"mine = 1\n"}
    contents = read(write(tmp_path / "a.zip", files), ["jpeg/tracks/huffman.py"])
    assert contents.files["jpeg/tracks/huffman.py"] == b"mine = 1\n"
    assert contents.in_their_folders == (place == "jpeg/tracks/huffman.py")


@pytest.mark.parametrize(("checked", "name"), [(b"????.pdf", f"{STEM}.pdf"), (b"renamed", "????.pdf")])
def test_the_true_name_in_an_extra_field(tmp_path, checked, name):
    field = struct.pack("<BI", 1, zlib.crc32(checked)) + f"{STEM}.pdf".encode()
    info = zipfile.ZipInfo("????.pdf")
    info.extra = b"UT\1\0\0" + struct.pack("<HH", 0x7075, len(field)) + field
    with zipfile.ZipFile(write(tmp_path / "a.zip", SOLVED), "a") as archive:
        archive.writestr(info, PDF)
    assert read(tmp_path / "a.zip").report.name == name
