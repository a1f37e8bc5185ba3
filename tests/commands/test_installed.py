"""The commands from an installed wheel, outside the checkout, with the reference in site-packages."""

import csv
import os
import shutil
import site
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest

from grader.course.settings import RECOMMENDED_CREDIT
from grader.course.sources import REFERENCE
from grader.demo.samples import Sample


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Runs Python in a new environment that has the wheel, and borrows the libraries from this one."""
    folder = tmp_path_factory.mktemp("installed")
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=REFERENCE.parent, check=True, capture_output=True)
    venv.create(folder / "env", symlinks=os.name != "nt")
    python = folder / "env" / ("Scripts" if os.name == "nt" else "bin") / "python"
    packages = Path(
        subprocess.check_output(
            [python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))"], text=True
        ).strip()
    )
    zipfile.ZipFile(next(folder.glob("*.whl"))).extractall(packages)
    (packages / "libraries.pth").write_text("\n".join(site.getsitepackages()))

    def run(*arguments, cwd=folder, **environment):
        command = [python, "-m", *map(str, arguments)]
        return subprocess.run(
            command, cwd=cwd, capture_output=True, encoding="utf-8", env=os.environ | environment
        )

    run.packages = packages
    return run


def scores(out):
    with open(out / "grades.csv", encoding="utf-8-sig") as file:
        return [float(row["total"]) for row in csv.DictReader(file)]


def test_the_skeleton_is_not_installed(installed):
    assert {path.name for path in installed.packages.iterdir() if "." not in path.name} == {
        "grader",
        "reference",
    }


def test_the_demo_grades_its_class_and_draws_the_figure(installed, tmp_path):
    run = installed("grader", "demo", "--out", tmp_path)
    assert run.returncode == 0, run.stderr
    slip = 12 * (1 - RECOMMENDED_CREDIT.one_edit)  # What one wrong bracket costs in the DCT.
    two_faults = 10 * (1 - 0.6 * 0.8)  # A zigzag that keeps its zeros, and has no "EOB".
    expected = [100 - slip, 100, 98 - slip, 100 - two_faults, 90, 98, 98, 100, 98, 97, 84, 100]
    assert scores(tmp_path / "results") == pytest.approx(expected)
    assert "jpeg-grader review" in run.stdout
    assert str(tmp_path / "experiment" / "comparison.png") in run.stdout
    assert (tmp_path / "experiment" / "comparison.png").read_bytes().startswith(b"\x89PNG")


def test_the_handout_grades_0(installed, tmp_path):
    assert installed("grader", "handout", "--out", tmp_path / "handout.zip").returncode == 0
    assert installed("grader", "grade", tmp_path / "handout.zip", "--out", tmp_path / "out").returncode == 0
    assert scores(tmp_path / "out") == [0]


@pytest.mark.parametrize("sandbox", ["auto", "portable"])
def test_the_installed_reference_cannot_be_used(installed, tmp_path, sandbox):
    stolen = str(installed.packages / "reference" / "main.py")
    bodies = {
        "padding.size": "from reference.main import get_padding\nreturn get_padding(height, width, block_size)",
        "padding.pad": f"import runpy\nreturn runpy.run_path({stolen!r})['pad_right_and_bottom'](image, pad_right, pad_bottom)",
    }
    Sample("thief", bodies=bodies).write(tmp_path / "thief")
    (tmp_path / "course.toml").write_text(f'sandbox = "{sandbox}"')
    installed(
        "grader", "grade", tmp_path / "thief", "--out", tmp_path / "out", "--config", tmp_path / "course.toml"
    )
    assert scores(tmp_path / "out") == [94]


def test_plain_pytest_runs_one_tasks_checks(installed, tmp_path):
    quarter = {"dct.forward dct.inverse": "return 0.125 ** 0.5 if value == 0 else 0.5"}
    Sample("quarter", bodies=quarter, files={"conftest.py": "raise SystemExit"}).write(tmp_path)
    run = installed("pytest", "--pyargs", "grader.checks", "-k", "dct_forward", SUBMISSION=str(tmp_path))
    assert "2 failed, 2 passed" in run.stdout
    assert "\ndct.forward  6/12\n" in run.stdout


def test_the_example_track_goes_from_handout_to_marks(installed, tmp_path):
    course = shutil.copytree(REFERENCE.parent / "examples", tmp_path / "course") / "otsu.toml"
    assert installed("grader", "handout", "--config", course, "--out", tmp_path / "h.zip").returncode == 0
    zipfile.ZipFile(tmp_path / "h.zip").extractall(student := tmp_path / "student")
    shutil.copy(course.parent / "otsu/reference/otsu.py", student)
    packing = ("pack", "--student-id", "202500001", "--name", "A", "--out", tmp_path / "class")
    assert (
        installed("jpeg", cwd=student).returncode == installed("jpeg", *packing, cwd=student).returncode == 0
    )
    shutil.copy(tmp_path / "h.zip", tmp_path / "class/202500002.zip")
    installed("grader", "grade", tmp_path / "class", "--config", course, "--out", tmp_path / "out")
    assert scores(tmp_path / "out") == [100, 0]
