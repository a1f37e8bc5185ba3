"""One list of a track's files serves the handout, `pack`, the grader, the cache and the bundle."""

import io
import os
import zipfile

import cv2
import numpy as np
import pytest

from grader.cli import main
from grader.course.catalog import tracks_fingerprint
from grader.course.errors import InputError
from grader.course.solution_helpers import used_only_by_the_solution
from grader.course.sources import files_of, files_to_fill
from grader.examine.engine import CodeGrader
from grader.intake.reading import read_contents
from grader.intake.submission import Source
from grader.publish.gradescope.bundle import bundle
from grader.publish.handout import handout_contents
from tests.commands.hand_ins import rows_of, write_folder, write_toml, write_zip
from tests.course.small_track import SOLUTION, TRACK, course_with
from tests.publish.handouts import python_in

IGNORED = [
    *(
        f"reference/{name}"
        for name in ("hw.py.old", "#hw.py#", "hw.py~", "hw.bak", "HW.PY.2024", "hw.py_old")
    ),
    *("course.toml", "notes.pdf", "draft.ipynb", "class/202500001_hw.py"),
]
IGNORED_FOLDERS = {
    "class/kim/": "hw.py",
    "results/": ".grader-cache/version.json",
    "try/": "jpeg/support/a.py",
}
COPIES = [
    f"reference/{name}" for name in ("hw_old.py", "hw (1).py", "hw - 복사본.py", "old/hw.py", "hw.ipynb")
]
HIDDEN = [".git/config", "reference/.hw.py.swp", "reference/__pycache__/hw.pyc", "env/pyvenv.cfg"]
OTHERS = {
    "inputs/a.csv": "1,2",
    "checks/hw.py": "",
    "reference/util.py": "ONE = 1\n",
    "reference/data/t.csv": "1",
}


@pytest.fixture(scope="module")
def messy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("messy") / "[IP] 4주차"
    files = dict.fromkeys([*IGNORED, *COPIES, *HIDDEN], SOLUTION) | OTHERS
    files |= {place + inner: SOLUTION for place, inner in IGNORED_FOLDERS.items()}
    write_zip(folder / "handout.zip", {"hw.py": ""})
    write_zip(folder / "inputs/frames.zip", {"1.png": ""})
    return folder, course_with(folder, files | {"course.toml": 'tracks = ["."]'})


def test_each_file_of_a_messy_folder_gets_its_role(messy):
    assert {file.name: file.role.value for file in files_of(messy[0])} == {
        "reference/hw.py": "to be filled in",
        **dict.fromkeys(["reference/util.py", "reference/data/t.csv"], "given"),
        **dict.fromkeys(
            [*COPIES, "track.py", "checks/hw.py", "inputs/a.csv", "inputs/frames.zip"], "private"
        ),
        **dict.fromkeys([*IGNORED, *IGNORED_FOLDERS, "handout.zip"], "ignored"),
    }


def test_the_handout_and_the_bundle_follow_the_list(messy):
    folder, course = messy
    own = {name for name in handout_contents(course) if not name.startswith(("jpeg/", "assignment."))}
    assert own == {"hw.py", "util.py", "data/t.csv", "requirements.txt", "pytest.ini"}
    names = zipfile.ZipFile(io.BytesIO(bundle(folder / "course.toml", None))).namelist()
    bundled = {name.removeprefix("tracks/0/") for name in names if name.startswith("tracks/")}
    assert bundled == {"track.py", "reference/hw.py", "inputs/frames.zip", *COPIES, *OTHERS}


@pytest.mark.parametrize(
    ("name", "regrades"),
    [
        ("a.csv", True),
        ("any/where/b.npy", True),
        ("en.md", False),
        ("track.py~", False),
        ("a/b/hw.py", False),
    ],
)
def test_only_a_file_of_the_track_makes_the_cache_stale(tmp_path, name, regrades):
    tracks = course_with(tmp_path).code.tracks
    before = tracks_fingerprint(tracks)
    write_folder(tmp_path, {name: "1"})
    assert (tracks_fingerprint(tracks) != before) is regrades


def test_a_notebook_is_given_on_request_and_a_marked_module_never(tmp_path):
    files = {
        "track.py": TRACK.replace("])])", "])], given_files=['demo.ipynb'])"),
        "reference/demo.ipynb": "{}",
        "reference/secret.py": "# BEGIN SOLUTION\nTOP = 255\n# END SOLUTION\n",
        "reference/hw.py": SOLUTION.replace("    return 255", "    from secret import TOP\n    return TOP"),
    }
    handout = handout_contents(course_with(tmp_path, files))
    assert ("demo.ipynb" in handout, "secret.py" in handout) == (True, False)


def test_given_files_reach_a_hand_in_that_lacks_them_and_pack_does_not_miss_them(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    reads = "import numpy as np\ndef top():\n    return int(np.load('data/large.npy')[-1])\n"
    solution = "from lib.util import top\n" + SOLUTION.replace("return 255", "return top()")
    large = io.BytesIO()
    np.save(large, np.full(9_000_000, 255, np.uint8))
    given = {"reference/lib/util.py": reads, "reference/data/large.npy": large.getvalue()}
    course = course_with(tmp_path / "week", {"reference/hw.py": solution, **given})
    student = write_folder(tmp_path / "student", {**handout_contents(course), "hw.py": solution})
    packed = python_in(
        student, "-m", "jpeg", "pack", "--student-id", "202500001", "--name", "a", "--out", "../class"
    )
    assert "1 of 1" in packed.stdout and "Left out" not in packed.stdout
    own_version = {"202500003/hw.py": solution, "202500003/lib/util.py": "def top(): return -7"}
    write_folder(tmp_path / "class", {"202500002/hw.py": solution, **own_version})
    config = write_toml(tmp_path / "course.toml", 'tracks = ["./week"]')
    assert main(["grade", "class", "--config", str(config), "--out", "out", "--jobs", "1"]) == 0
    assert [row["total"] for row in rows_of(tmp_path / "out").values()] == ["100", "100", "0"]


@pytest.mark.parametrize("top", ["", "my work/"])
@pytest.mark.parametrize(
    "expected", [["a/hw.py"], ["a/hw.py", "b/hw.py"], ["a/hw.py", "hw.py"], ["support/c/hw.py"]]
)
def test_a_track_s_folders_are_read_with_the_student_s_own_helpers(tmp_path, expected, top):
    names = [*expected, "helper.py", "a/__init__.py", "data/t.csv"]
    files = {name: f"import helper\nopen('t.csv')  # {name}\n".encode() for name in names}
    write_folder(tmp_path / top, files)
    contents = read_contents(Source(tmp_path), expected)
    assert (contents.files, contents.in_their_folders) == (files, True)


@pytest.mark.parametrize(("name", "text"), [("util.py", "ONE = 2\n"), ("Util.py", "ONE = 1\n")])
def test_two_tracks_cannot_give_different_files_of_one_name(tmp_path, name, text):
    first = course_with(tmp_path / "a", {"reference/util.py": "ONE = 1\n"}).code.tracks
    same = course_with(tmp_path / "b", {"reference/util.py": "ONE = 1\n"}).code.tracks
    other = course_with(tmp_path / "c", {f"reference/{name}": text}).code.tracks
    assert list(files_to_fill(first + same)) == ["hw.py"]
    with pytest.raises(InputError, match=f"would both be {name}"):
        files_to_fill(first + other)


def test_a_solution_may_read_save_print_and_show_as_a_script_does(tmp_path, capsys):
    script = """\
    top = int(cv2.imread("white.png").max())
    open("output/result.png", "w").close()
    cv2.imshow("result", image)
    print(cv2.waitKey(0))
    return top"""
    files = {
        "reference/[HW]edges.py": "import cv2\n" + SOLUTION.replace("    return 255", script),
        "reference/white.png": cv2.imencode(".png", np.full((2, 2), 255, np.uint8))[1].tobytes(),
        "reference/hw.py": "",
        "reference/output/.gitkeep": "",
        "track.py": TRACK.replace("from .reference.hw import stretch", "").replace(
            "solution=stretch", "file='[HW]edges.py', function='stretch'"
        ),
    }
    here = os.getcwd()
    with CodeGrader(course_with(tmp_path, files).code) as grader:
        assert grader.grade({"[HW]edges.py": files["reference/[HW]edges.py"].encode()}).score == 100
    assert (os.getcwd(), capsys.readouterr().out, list(tmp_path.rglob("result.png"))) == (here, "", [])


def test_unmarked_code_that_only_the_solution_uses_is_named(tmp_path):
    head = "from ranges import span as width\nTOP = 255\nLOW = 0\ndef _scale(x): return TOP * x + LOW\n"
    tail = "def show(): print(LOW)\n"
    solution = head + SOLUTION.replace("255 *", "_scale(1) * width(1) *") + tail
    course_with(tmp_path, {"reference/hw.py": solution, "reference/ranges.py": "def span(x): return x\n"})
    assert used_only_by_the_solution(tmp_path) == [
        "reference/hw.py:2  TOP",
        "reference/hw.py:4  _scale",
        "reference/ranges.py  the whole module (span)",
    ]
