"""Whether a PATH is one submission or a class, and the keys that result."""

import os

import pytest

from grader.course.errors import InputError
from grader.intake.finding import find_submissions
from grader.intake.keys import is_portable
from tests.intake.builders import (
    OTHER_STEM,
    PDF,
    SKELETON,
    SOLVED,
    STEM,
    by_key,
    code_of,
    contents_of,
    flattened,
    signature_of,
    signed,
    under,
    write,
    zipped,
)

ZIP = zipped(SOLVED)
ONE = {
    "clean": SOLVED,
    "only main.py": {"main.py": SOLVED["main.py"]},
    "only jpeg": {"jpeg/dct.py": SOLVED["jpeg/dct.py"]},
    "only a report": {"report.pdf": PDF},
    "nothing": {},
    "flattened": flattened(SOLVED),
    "top folder": under("week12_hw", SOLVED),
    "top folder of the same name": under("given", SOLVED),
    "zip in it": {"code.zip": ZIP, "report.pdf": PDF},
    "odd folder and pictures": under("foo", SOLVED) | {"images/a.png": b"1"},
    "skeleton beside solution": under("skeleton", SKELETON) | under("solution", SOLVED),
    "in Korean": under("배포용", SKELETON) | under("12주차 과제", SOLVED),
    "a copy by Explorer": under("foo", SOLVED) | under("foo - 복사본", SKELETON),
    "versions": under("code", SKELETON) | under("code_v2", SOLVED),
    "zip beside its folder": under("hw", SOLVED) | {"hw.zip": ZIP},
    "skeleton zipped": under("foo", SOLVED) | {"handout.zip": zipped(SKELETON), "보고서.pdf": PDF},
    "helper packages": SOLVED | {"foo/a.py": b"", "bar/b.py": b"", "lena.zip": zipped({"a.png": b""})},
    "old tries below": SOLVED | under("monday", SKELETON) | under("tuesday", SKELETON),
    "outputs named like Canvas": under("hw", SOLVED) | {"plot_8_100_a.pdf": PDF},
    "venv beside": under("hw", SOLVED) | {"venv/pyvenv.cfg": b"", "venv/Scripts/a.py": b""},
}
PAIR = under("aa", SOLVED) | under("bb", SOLVED)
MANY = {
    "two folders": (PAIR, "aa bb"),
    "one did nothing": (under("aa", SOLVED) | under("bb", SKELETON), "aa bb"),
    "reference and skeleton": (
        under("reference", SOLVED) | under("skeleton", SKELETON) | PAIR,
        "aa bb reference skeleton",
    ),
    "original and copy": (under("original", SOLVED) | under("copy", SOLVED), "copy original"),
    "numbered": (under("hw1", SOLVED) | under("hw2", SOLVED), "hw1 hw2"),
    "zips and folders": ({"aa.zip": ZIP} | under("bb", SOLVED), "aa bb"),
    "partial work": ({"aa/main.py": b"", "bb/jpeg/dct.py": b"", "cc/a.pdf": PDF, "dd/": b""}, "aa bb cc dd"),
    "course names": ({f"{STEM}.zip": ZIP, f"{OTHER_STEM}.zip": ZIP}, "202012345 202054321"),
    "a class of one zip": ({f"{STEM}.zip": ZIP}, "202012345"),
    "extra top folder": (under("top", PAIR), "aa bb"),
    "the download, still zipped": ({"submissions.zip": zipped({"aa.zip": ZIP, "bb.zip": ZIP})}, "aa bb"),
    "sections": (under("00", PAIR) | under("01/cc", SOLVED), "aa bb cc"),
    "a folder of latecomers": (under("cc", SOLVED) | under("extra", PAIR), "aa bb cc"),
    "each in a top folder": (under("aa/foo", SOLVED) | under("bb/foo", SOLVED), "aa bb"),
    "one has two copies": (
        under("aa", SOLVED) | under("bb/foo", SOLVED) | under("bb/old", SKELETON),
        "aa bb",
    ),
    "one has two versions": (under("aa", SOLVED) | under("bb/v1", SOLVED) | under("bb/v2", SOLVED), "aa bb"),
    "a stray main.py": (PAIR | {"main.py": b""}, "aa bb"),
    "a stray report": (PAIR | {"report.pdf": PDF}, "aa bb"),
    "the TA's things": (PAIR | {"venv/bin/a.py": b"", "out/grades.csv": b"", "out/index.html": b""}, "aa bb"),
    "numbers further down": (
        {f"aa/{STEM}.zip": ZIP, "bb.zip": zipped(under(OTHER_STEM, SOLVED))},
        "202012345 202054321",
    ),
}


@pytest.mark.parametrize("name", ["given", "given.zip"])
@pytest.mark.parametrize("layout", ONE)
def test_one(tmp_path, layout, name):
    intake = find_submissions([write(tmp_path / name, ONE[layout])], None)
    assert ([submission.key for submission in intake.submissions], intake.notices) == (["given"], [])


@pytest.mark.parametrize("name", ["given", "given.zip"])
@pytest.mark.parametrize("layout", MANY)
def test_many(tmp_path, layout, name):
    files, keys = MANY[layout]
    found = by_key(write(tmp_path / name, files))
    assert list(found) == keys.split()
    assert contents_of(found[keys.split()[0]]).status == "ok"


@pytest.mark.parametrize(("name", "key"), [("foo", "aa"), ("submissions.zip", "aa"), ("foo.zip", "foo")])
def test_a_single_folder_inside(tmp_path, name, key):
    assert list(by_key(write(tmp_path / name, under("aa", SOLVED)))) == [key]


def test_the_reference_is_one():
    from grader.intake.completeness import REFERENCE

    [(key, submission)] = by_key(REFERENCE).items()
    contents = contents_of(submission)
    assert (key, code_of(contents), contents.in_their_folders) == ("reference", SOLVED, True)


def test_what_belongs_to_nobody_is_noticed(tmp_path):
    intake = find_submissions([write(tmp_path / "c", PAIR | {"notes.txt": b"", "images/a.png": b""})], None)
    assert [notice.split()[0] for notice in intake.notices] == ["c/images", "c/notes.txt"]


@pytest.mark.skipif(os.name == "nt", reason="making links needs a privilege")
def test_a_link_in_a_class_is_noticed_and_one_given_as_a_path_is_followed(tmp_path):
    link = write(tmp_path / "c", PAIR) / "cc"
    link.symlink_to(write(tmp_path / "elsewhere", SOLVED))
    intake = find_submissions([tmp_path / "c"], None)
    assert (len(intake.submissions), intake.notices[0].startswith("c/cc is a link")) == (2, True)
    assert list(by_key(link)) == ["cc"]


@pytest.mark.parametrize("files", [PAIR, SOLVED])
@pytest.mark.parametrize("out", ["out", "runs/today"])
def test_the_output_inside_a_path_changes_nothing(tmp_path, files, out):
    path = write(tmp_path / "c", files)
    ignore = [path / out, path / "roster.csv"]
    before = find_submissions([path], None, ignore=ignore)
    contents = contents_of(before.submissions[0])
    write(path, {"roster.csv": b""} | under(f"{out}/aa", SOLVED | {"report.pdf": PDF, "results.json": b""}))
    assert find_submissions([path], None, ignore=ignore) == before
    assert contents_of(before.submissions[0]) == contents


def test_keys_are_safe_and_unique(tmp_path):
    names = [
        "Aa",
        "aa",
        "AA",
        "grades.csv",
        "INDEX.html",
        "overrides.toml",
        "con",
        "a:b",
        "a*b",
        "end.",
        "가" * 200,
    ]
    files = {f"{name}.zip": zipped(signed(name)) for name in names}
    found = by_key(write(tmp_path / "c.zip", files))
    assert sorted(map(signature_of, found.values())) == sorted(names)
    assert len({key.casefold() for key in found} - {"grades.csv", "index.html", "overrides.toml"}) == len(
        names
    )
    assert all(map(is_portable, found))
    assert list(by_key(write(tmp_path / ".hidden", SOLVED))) == ["hidden"]


def test_keys_do_not_depend_on_the_order_of_paths_or_on_newcomers(tmp_path):
    paths = [write(tmp_path / folder / "same" / "hw.zip", signed(folder)) for folder in "abc"]

    def keys(paths):
        return {signature_of(found): found.key for found in find_submissions(paths, None).submissions}

    assert keys(paths[1:]).items() < keys(paths).items() == keys([*paths[::-1], paths[0]]).items()


def test_bad_arguments_are_named(tmp_path):
    with pytest.raises(InputError, match="nowhere does not exist"):
        find_submissions([tmp_path / "nowhere"], None)
    with pytest.raises(InputError, match="'best'"):
        find_submissions([tmp_path], None, attempt="best")
