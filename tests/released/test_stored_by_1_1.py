"""A folder that release 1.1 itself wrote opens with the same marks. Never make it again.

graded-class-1.1.zip holds generated submissions on that release's skeleton, a roster, a course file, and the
folder that `grade` wrote. Its overrides.toml has every kind of entry: four were typed, and that release's
desk wrote the others. The HTML pages are left out, and the paths in the record start with /course.
"""

import shutil
import zipfile
from dataclasses import replace

import pytest

from grader.batch.class_marks import mark_class
from grader.batch.finished import load_finished
from grader.cli import main
from grader.course.overrides import KINDS
from grader.output.class_outputs import write_outputs
from tests.commands.hand_ins import rows_of, write_zip
from tests.marking.records import with_task
from tests.released.test_stored import STORED


@pytest.fixture
def out(tmp_path):
    zipfile.ZipFile(STORED / "graded-class-1.1.zip").extractall(tmp_path)
    return tmp_path / "results"


def without_wording(rows, columns):
    return {key: [row[column] for column in columns if column != "notes"] for key, row in rows.items()}


def test_it_is_returned_with_the_same_marks_and_flags_without_its_download(out, capsys):
    shutil.rmtree(out.with_name("download"))
    old, decisions = rows_of(out), (out / "overrides.toml").read_bytes()
    assert {each.kind for each in mark_class(load_finished(out)).entries} == set(KINDS) - {"item"}
    assert main(["return", str(out), "--out", str(out.with_name("upload.zip"))]) == 0
    columns = list(old["202500001"])
    assert without_wording(rows_of(out), columns) == without_wording(old, columns)
    assert "moved" not in capsys.readouterr().out and (out / "overrides.toml").read_bytes() == decisions


def resubmit(out, key, file, old, new):
    path = next(out.with_name("download").glob(f"*{key}*"))
    with zipfile.ZipFile(path) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    assert old in files[file]
    write_zip(path, {**files, file: files[file].replace(old, new)})


def test_its_decisions_outlive_the_upgrade_but_not_a_change_of_their_work(out, capsys):
    old = rows_of(out)
    resubmit(out, "202500001", "jpeg/dct.py", b"v * math.pi / 2 * n", b"v * math.pi / (2 * n)")
    resubmit(
        out, "202500006", "jpeg/scanning.py", b"import numpy as np\n", b"# Moved down.\nimport numpy as np\n"
    )
    resubmit(out, "202500003", "jpeg/dct.py", b"import numpy as np\n", b"import numpy as np\nUNUSED = 1\n")
    assert main(["grade", "--out", str(out), "--jobs", "1"]) == 0
    marks = mark_class(load_finished(out)).marks
    outdated = [(each.key, each.decision.kind) for mark in marks for each in mark.outdated]
    # The plain comment was about the whole hand-in. The one on a line has moved with it.
    assert outdated == [("202500001", "task"), ("202500006", "comment")]
    gains = [mark.total - float(old[mark.submission.key]["total"]) for mark in marks]
    assert gains == [1, 0, 0, 0, 0, 0.5, 0, 0]
    assert "Totals that moved (2)" in capsys.readouterr().out


def test_a_score_stays_with_the_same_files_though_the_cache_is_gone(out):
    """Without the cache, the code of each task cannot be summed up as the next run will do it."""
    before = load_finished(out)
    task = before.examined["202500001"].code.tasks[0]
    shutil.rmtree(out / ".grader-cache")
    assert write_outputs(before, mark_class(before)) == []
    regraded = with_task(before.examined["202500001"], task.id, code_digest="of this release")
    (mark, *_) = mark_class(replace(before, examined={**before.examined, "202500001": regraded})).marks
    assert (mark.total, mark.outdated) == (97, ())
