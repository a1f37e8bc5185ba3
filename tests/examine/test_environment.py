"""What is right at home loses nothing at the grader, or else is flagged with its cause."""

import json
import sys
import zipfile
from zoneinfo import available_timezones

import numpy as np
import pytest

from grader.course.sources import files_to_fill
from grader.demo.samples import Sample
from grader.intake.reading import read_contents
from grader.intake.submission import Source
from grader.kit.home_record import HOME_RECORD, home_record
from grader.kit.versions import explained_by_version, newer_syntax
from tests.corpus.slips.planted import right, solution
from tests.kit.test_selftests import python, students_folder
from tests.publish.handouts import files_of, write_files
from tests.released.test_stored import STORED

SIZE = "return -width % block_size, -height % block_size"
LACK = "def lack(job):\n    return -job[0] % job[1]"
JOBS = "[(width, block_size), (height, block_size)]"
PLAIN = "from main import get_padding\nif __name__ == '__main__':\n    assert tuple(get_padding(10, 21, 8)) == (3, 6)"


def padding(name, body, top="", **files):
    files = {file.replace("__", "/").replace("_DOT_", "."): text for file, text in files.items()}
    return Sample(name, bodies={"padding.size": body}, top={"main.py": f"{top}\n{LACK}"}, files=files)


RIGHT = [
    padding(
        "thread_pool",
        f"return ThreadPool(2).map(lack, {JOBS})",
        "from multiprocessing.pool import ThreadPool",
    ),
    padding(
        "map_async",
        f"with mp.Pool(2) as pool:\n    return pool.map_async(lack, {JOBS}).get()",
        "import multiprocessing as mp",
    ),
    padding(
        "context",
        f"with mp.get_context('spawn').Pool(2) as pool:\n    return list(pool.imap(lack, {JOBS}))",
        "import multiprocessing as mp",
    ),
    padding(
        "executor",
        f"with ProcessPoolExecutor(2) as pool:\n    return list(pool.map(lack, {JOBS}))",
        "from concurrent.futures import ProcessPoolExecutor",
    ),
    padding(
        "own_folder",
        f"plt.plot([1])\nplt.savefig('figures/x.png', dpi=10)\nplt.close()\n{SIZE}",
        "import matplotlib.pyplot as plt",
    ),
    padding("table", f"assert open('jpeg/table.dat').read()\n{SIZE}", jpeg__table_DOT_dat="1"),
    padding("computed_name", f"assert open(f'data/t{{1}}.bin').read()\n{SIZE}", data__t1_DOT_bin="1"),
    padding(
        "resources",
        f"assert files('jpeg').joinpath('table.dat').read_bytes() == get_data('jpeg', 'table.dat')\n{SIZE}",
        "from importlib.resources import files\nfrom pkgutil import get_data",
        jpeg__table_DOT_dat="1",
    ),
    padding(
        "copies_a_file",
        f"shutil.copy2(shutil.copy('main.py', getpass.getuser() + '.log'), 'old.log')\n{SIZE}",
        "import getpass, shutil",
    ),
    *[padding("time_zone", f"ZoneInfo('Asia/Seoul')\n{SIZE}", "from zoneinfo import ZoneInfo")]
    * ("Asia/Seoul" in available_timezones()),
    padding(
        "namesake",
        f"assert statistics.mean([1]) == 1\n{SIZE}",
        "import statistics",
        jpeg__statistics_DOT_py="x = 1",
    ),
    Sample(
        "beside_a_ban",
        top={"jpeg/dct.py": "SEEN, TWO = np.fft.fft([1.0]), 2"},
        edits=(("jpeg/dct.py", "(2 * size)", "(TWO * size)"),),
    ),
    *map(right, "bd"),
]


def packed(folder):
    done = python(
        folder, "-m", "jpeg", "pack", "--student-id", "202500001", "--name", "a", "--out", "../a.zip"
    )
    return done.stdout, read_contents(Source(folder.with_name("a.zip")), files_to_fill(("core",)))


@pytest.mark.parametrize("sample", RIGHT, ids=lambda sample: sample.name)
def test_plain_python_the_self_tests_and_the_grader_agree(tmp_path, grader_for, sample):
    folder = students_folder(tmp_path, sample)
    (folder / "figures").mkdir()
    (folder / "plain.py").write_text(PLAIN)
    assert python(folder, "plain.py", MPLBACKEND="Agg").stderr == ""
    printed, contents = packed(folder)
    result = grader_for().grade(contents.files)
    assert "13 of 13" in printed and "Warning" not in printed
    assert (result.score, result.flags) == (100, ()), [task.feedback for task in result.tasks]


def test_letter_case_counts_in_an_import_everywhere(tmp_path, grader_for):
    sample = padding("case", f"from jpeg.utils import x\n{SIZE}", jpeg__Utils_DOT_py="x = 1")
    assert python(students_folder(tmp_path, sample), "-m", "jpeg", "padding.size").returncode == 1
    assert grader_for().grade(sample.build()).score == 97


NUMPY_2 = pytest.mark.skipif(np.__version__ < "2", reason="needs numpy 2")


@pytest.mark.parametrize(
    ("sample", "flag"),
    [
        pytest.param(
            padding("removed", f"np.ones(1).newbyteorder()\n{SIZE}"), "other_version", marks=NUMPY_2
        ),
        pytest.param(padding("wraps", "return (np.uint8(0) - 1 + 1.0, 0)"), "other_version", marks=NUMPY_2),
        pytest.param(
            padding("newer", f'f"{{"a"}}"\n{SIZE}'),
            "other_version",
            marks=pytest.mark.skipif(sys.version_info >= (3, 12), reason="reads it"),
        ),
        (
            padding("process", f"import subprocess, sys\nsubprocess.run([sys.executable, '-V'])\n{SIZE}"),
            "sandbox",
        ),
        (
            padding("database", f"import sqlite3\nsqlite3.connect('a').execute('create table t(a)')\n{SIZE}"),
            "sandbox",
        ),
        pytest.param(
            padding("no_copy", f"np.array([1], copy=False)\n{SIZE}"), "other_version", marks=NUMPY_2
        ),
        pytest.param(padding("mixing", f"np.uint8(1) + -128\n{SIZE}"), "other_version", marks=NUMPY_2),
        (
            padding("encoding", f"open('a', 'wb').write('양'.encode('cp949'))\nopen('a').read()\n{SIZE}"),
            "other_version",
        ),
        (padding("file", f"open('left_at_home.txt')\n{SIZE}"), "missing_file"),
    ],
    ids=lambda value: getattr(value, "name", value),
)
def test_a_loss_that_the_environment_explains_is_flagged(grader_for, sample, flag):
    result = grader_for().grade(sample.build())
    causes = [each for each in result.flags if each.code != "unexplained"]
    assert [(each.code, "padding.size" in each.detail) for each in causes] == [(flag, True)]


@NUMPY_2
@pytest.mark.parametrize("name", ["complex", "complex_"])
def test_a_name_that_numpy_has_removed_costs_nothing_and_is_flagged(grader_for, name):
    result = grader_for().grade(padding(name, f"assert np.{name}(1) == 1\n{SIZE}").build())
    assert (result.score, [flag.code for flag in result.flags]) == (100, ["other_version"])


@pytest.mark.parametrize(
    ("line", "needs"),
    [
        ('f"{d["a"]}"', 12),
        ("f'{\"\\n\".join(x)}'", 12),
        ("def f[T](x): pass", 12),
        ("type A = int", 12),
        ("except* E:", 11),
        ("f\"{d['a']}\\n{{\"", None),
        ('f"{x:{w}}" + "}"', None),
        ("type = 3", None),
        ("# f'{'a'}'", None),
        ('f"""{d["a"]}"""', None),
    ],
)
def test_newer_syntax(line, needs):
    assert list(newer_syntax(line, 10)) == [(1, needs)] * bool(needs)


def test_an_ordinary_typo_is_not_put_down_to_a_version():
    assert explained_by_version("module 'numpy' has no attribute 'zeroes'") is None
    assert explained_by_version("cannot import name 'batched' from 'itertools'") == "itertools.batched"


def test_the_self_tests_warn_of_what_the_grader_lacks(tmp_path):
    folder = students_folder(tmp_path, padding("names", f"np.sinh(0)\n{SIZE}", random_DOT_py="x = 1"))
    (folder / "jpeg/support/course.json").write_text(json.dumps({"numpy": 3, "numpy_names": ["cos"]}))
    printed = python(folder, "-m", "jpeg", "padding.size").stdout
    assert all(
        text in printed for text in ("PASSED", "random.py has the name", "grades with numpy 3", "numpy.sinh")
    )


def test_a_pass_at_home_is_a_flag_and_earns_nothing(grader_for):
    files = padding("wrong", "return 1, 1").build()
    claimed = grader_for().grade(files | {HOME_RECORD: home_record({"padding.size": True})})
    assert (claimed.score, [flag.code for flag in claimed.flags]) == (97, ["passed_at_home"])
    assert grader_for().grade(files | {HOME_RECORD: b"[" * 9999}).flags == ()


@pytest.mark.parametrize("place", ["my work.ipynb", "export.py", "main.py"])
def test_work_beside_untouched_stubs_is_graded_with_a_flag(tmp_path, grader_for, place):
    folder = write_files(tmp_path / "work", files_of(("core",)))
    cells = [text.replace("from .", "# from .") for text in solution("d").values()]
    notebook = {"cells": [{"cell_type": "code", "source": ["%matplotlib inline\n", text]} for text in cells]}
    (folder / place).write_text(
        json.dumps(notebook) if "ipynb" in place else "\n".join(cells), encoding="utf-8"
    )
    (folder / "notes.bin").write_text("unused")
    printed, contents = packed(folder)
    result = grader_for().grade(contents.files)
    assert (result.score, [flag.code for flag in result.flags]) == (100, ["work_elsewhere"])
    assert "notes.bin" in printed and HOME_RECORD in zipfile.ZipFile(tmp_path / "a.zip").namelist()


def test_files_of_the_first_skeleton_work_in_a_new_handout(tmp_path):
    stored = zipfile.ZipFile(STORED / "graded-class.zip")
    old = zipfile.ZipFile(stored.open(next(name for name in stored.namelist() if "202500001_" in name)))
    old.extractall(write_files(tmp_path, files_of(("core",))))
    assert "13 of 13" in python(tmp_path, "-m", "jpeg").stdout
    assert python(tmp_path, "main.py", "--no-show").returncode == 0
