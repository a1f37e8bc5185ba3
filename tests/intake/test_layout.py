"""What comes along with the files that the tasks name."""

import ast

import pytest

from grader.intake import limits
from grader.kit.source_text import normalised_source
from tests.intake.builders import SKELETON, SOLVED, code_of, codes, flattened, read, under, write


def extras(tmp_path, files):
    contents = read(write(tmp_path / "a.zip", files))
    return set(contents.files) - {*SOLVED, "jpeg/__init__.py"}


def test_helpers_given_code_and_data_are_kept_and_nothing_else(tmp_path):
    kept = ["utils.py", "mylib/__init__.py", "mylib/dct.py", "jpeg/도우미.py", "jpeg/support/mine.py"]
    kept += ["jpeg/table.npy", "data/zigzag.txt", "q.csv", "q.json"]
    left = ["image.jpg", "jpeg/dct.pyc", "jpeg/fast.so", "jpeg/support/examples/core.json", "a.pth"]
    left += ["jpeg/support/messages/a.json", "jpeg/support/runs/core.py"]
    assert extras(tmp_path, under("top", SOLVED | dict.fromkeys(kept + left, b"1"))) == set(kept)


def test_flattened_helpers_go_beside_both(tmp_path):
    files = flattened(SOLVED) | {"utils.py": b"1", "q.txt": b"1"}
    assert extras(tmp_path, files) == {"utils.py", "jpeg/utils.py", "q.txt", "jpeg/q.txt"}


def test_a_renamed_package_can_still_be_imported_by_its_name(tmp_path):
    files = {name.replace("jpeg/", "src/"): data for name, data in SOLVED.items()}
    files["src/jpeg.py"] += b"from src.dct import DiscreteCosineTransform\n"
    assert "src/dct.py" in extras(tmp_path, files)


def test_a_renamed_file_can_still_be_imported_and_its_stub_cannot(tmp_path):
    files = flattened(SOLVED) | {"dct.py": SKELETON["jpeg/dct.py"], "my_dct.py": SOLVED["jpeg/dct.py"]}
    files["jpeg.py"] += b"from my_dct import DiscreteCosineTransform\n"
    assert extras(tmp_path, files) == {"my_dct.py", "jpeg/my_dct.py"}


def test_the_students_own_init_is_kept(tmp_path):
    contents = read(write(tmp_path / "a.zip", SOLVED | {"jpeg/__init__.py": b"mine = 1\n"}))
    assert contents.files["jpeg/__init__.py"] == b"mine = 1\n"


def test_data_that_the_code_names_comes_first_under_the_cap(tmp_path):
    files = SOLVED | {"main.py": SOLVED["main.py"] + b"np.load('data/table.npy')\n"}
    files |= {"data/table.npy": bytes(limits.DATA_BYTES), "out.npy": b"1", "big.npy": bytes(9 * limits.MB)}
    assert extras(tmp_path, files) == {"data/table.npy"}


def test_an_imported_helper_that_is_left_out_is_flagged(tmp_path):
    files = SOLVED | {"main.py": b"import tables\n", "tables.py": b"#" * (limits.HELPER_BYTES + 1)}
    assert codes(read(write(tmp_path / "a.zip", files))) == ["helper_left_out"]


def test_no_name_leads_outside_or_collides(tmp_path):
    names = ["../../up.py", "/root.py", "C:/drive.py", "nul.py", "a?.py", "Up.py", "MAIN.PY/x.py", "a./b.py"]
    assert extras(tmp_path, SOLVED | dict.fromkeys(names, b"1")) == {"Up.py", "root.py"}
    assert [path.name for path in tmp_path.iterdir()] == ["a.zip"]


@pytest.mark.parametrize("name", ["main.py", "jpeg/dct.py"])
def test_one_file_is_enough(tmp_path, name):
    contents = read(write(tmp_path / "a", {name: SOLVED[name]}))
    assert (contents.status, code_of(contents), contents.in_their_folders) == (
        "ok",
        {name: SOLVED[name]},
        True,
    )


def test_the_package_itself_may_be_the_path(tmp_path):
    contents = read(write(tmp_path, SOLVED) / "jpeg")
    assert (len(code_of(contents)), contents.in_their_folders) == (3, True)


TEXT = "# 이산 코사인 변환\n\nname = '똠방각하'\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "cp949", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_source_encodings(tmp_path, encoding, newline):
    contents = read(write(tmp_path / "a", {"main.py": TEXT.replace("\n", newline).encode(encoding)}))
    assert contents.files["main.py"] == TEXT.encode()


@pytest.mark.parametrize(
    ("cookie", "encoding", "value"),
    [
        ("cp949", "cp949", "한글"),
        ("euc-kr", "utf-8", "한글"),
        ("utf-8", "cp949", "한글"),
        ("latin-1", "latin-1", "éé"),
        ("no-such-codec", "cp949", "한글"),
        ("utf-16", "cp949", "한글"),
        ("hex", "cp949", "한글"),
    ],
)
def test_python_reads_the_same_value_whatever_the_cookie(cookie, encoding, value):
    source = f"#!/usr/bin/python\n# -*- coding: {cookie} -*-\nx = '{value}'\n".encode(encoding)
    [statement] = ast.parse(normalised_source(source)).body
    assert (statement.lineno, statement.value.value) == (3, value)


def test_stray_bytes_spoil_only_their_line():
    source = "a = '가'\n".encode() + b"# \xff\x80\n" + "b = '나'\n".encode("cp949")
    assert normalised_source(source).decode() == "a = '가'\n# \ufffd\ufffd\nb = '나'\n"
