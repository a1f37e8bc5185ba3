"""The real setup.sh and run_autograder, on Gradescope's Python. Slow: it installs the pinned packages."""

import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import pytest

from benchmarks.peak_memory import peak_megabytes
from tests.commands.hand_ins import REPOSITORY, results_in, solution, write_toml
from tests.publish.gradescope.container import unpack, upload

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="Gradescope runs Linux"),
    pytest.mark.timeout(1200),
]
# Takes memory until it is refused, and holds it long enough to be measured.
GREEDY = """import time
    held = []
    try:
        for _ in range(200):
            held.append(b"x" * 2**23)
            time.sleep(0.01)
    finally:
        time.sleep(0.5)"""


def python_310():
    candidates = [shutil.which("python3.10")]
    if shutil.which("pyenv"):
        found = subprocess.run(["pyenv", "whence", "--path", "python3.10"], capture_output=True, text=True)
        candidates += found.stdout.splitlines()
    for candidate in filter(None, candidates):
        asked = [candidate, "-c", "import sys, ensurepip; print(sys.executable)"]
        if (answer := subprocess.run(asked, capture_output=True, text=True)).returncode == 0:
            return Path(answer.stdout.strip()).resolve()
    pytest.skip("no Python 3.10 with ensurepip on PATH or in pyenv")


@pytest.fixture
def root():
    # Not tmp_path, which an unprivileged user cannot enter.
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o755)
        yield Path(name)


def bundle_from_a_wheel(folder, config):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=REPOSITORY, check=True)
    zipfile.ZipFile(next(folder.glob("*.whl"))).extractall(folder / "site-packages")
    command = [sys.executable, "-m", "grader", "gradescope", "--out", "bundle.zip", "--config", config]
    subprocess.run(
        command, cwd=folder, env={**os.environ, "PYTHONPATH": str(folder / "site-packages")}, check=True
    )
    return folder / "bundle.zip"


def test_the_bundle_grades_on_python_310_within_768_mb(tmp_path, root):
    (tmp_path / "python3").symlink_to(python_310())
    environment = {**os.environ, "AUTOGRADER_ROOT": str(root), "PATH": f"{tmp_path}:{os.environ['PATH']}"}
    environment.pop("PYTHONPATH", None)
    config = write_toml(tmp_path / "course.toml", 'language = "ko"\nlate.points_per_day = 5')
    unpack(bundle_from_a_wheel(tmp_path, config), root)
    subprocess.run(["bash", root / "source" / "setup.sh"], env=environment, check=True)
    assert (root / "source").stat().st_mode & 0o077 == 0
    packages = root / "venv" / "lib" / "python3.10" / "site-packages"
    assert (packages / "numpy" / "__init__.py").stat().st_mode & 0o004
    assert not (packages / "grader").exists() and not (packages / "reference").exists()
    shutil.copy(root / "source" / "run_autograder", root)

    def grade(files, **metadata):
        upload(root, files, **metadata)
        run = subprocess.Popen([root / "run_autograder"], cwd=root, env=environment)
        peak = peak_megabytes(run)
        print(f"peak memory: {peak:.0f} MB")
        assert run.returncode == 0 and 50 < peak < 768
        return results_in(root / "results")

    assert grade(solution())["score"] == 100
    assert grade(solution(padding=GREEDY), created_at="2025-06-06T09:00:00.000000-07:00")["score"] == 92
    # Right only if it can read the solutions.
    answer = "return -width % block_size, -height % block_size"
    peeking = f"open({str(root / 'source/reference/main.py')!r}).read(); {answer}"
    results = grade(solution(padding=peeking))
    if os.geteuid() == 0:
        assert results["score"] == 97
