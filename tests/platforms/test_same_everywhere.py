"""What students and TAs do, with the same results on every platform. CI also runs it under Wine."""

import os
import stat
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import psutil
import pytest

from grader.demo.samples import Sample
from tests.batch.processes import eventually, survivors
from tests.commands.hand_ins import REPOSITORY, rows_of, solution, write_folder, write_toml, write_zip
from tests.corpus.slips.planted import slips

SIZE = "return -width % block_size, -height % block_size"
COURSE = 'language = "ko"\n[credit]\n[limits]\ncpu_seconds = 8'


def start(folder, *arguments, **options):
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([sys.executable, *map(str, arguments)], cwd=folder, **streams, **options)


def run(folder, *arguments, status=0, **options):
    process = start(folder, *arguments, **options)
    printed = b"".join(process.communicate()).decode("cp949" if os.name == "nt" else "utf-8", "replace")
    assert process.returncode == status and "Traceback" not in printed, printed
    return printed


def grader(*arguments, **options):
    """From the clone, as the README starts it."""
    return run(REPOSITORY, "-m", "grader", *arguments, **options)


@pytest.fixture(scope="module")
def handout(tmp_path_factory):
    folder = tmp_path_factory.mktemp("과제")
    grader("handout", "--config", write_toml(folder / "c.toml", COURSE), "--out", folder / "h.zip")
    return zipfile.ZipFile(folder / "h.zip")


@pytest.fixture
def student(handout, tmp_path):
    handout.extractall(tmp_path / "[IP] 과제")
    return tmp_path / "[IP] 과제"


def test_a_student_tests_runs_and_packs(student):
    assert "13" in run(student, "-m", "jpeg", status=1)
    write_folder(student, solution())
    run(student, "main.py", "--no-show")
    assert "통과" in run(student, "-m", "jpeg", "pack", "--student-id", "202500001", "--name", "학생가")
    grader("grade", *student.glob("*.zip"), "--out", student.with_name("결과"))
    assert rows_of(student.with_name("결과"))["202500001"]["total"] == "100"


def test_a_class_gets_the_marks_that_it_gets_on_linux(tmp_path):
    (slip,) = (each for each in slips("development") if each.sample.name == "b-blocks-join-height-twice")
    theft = "from reference.jpeg.dct import DiscreteCosineTransform as D\nreturn D.spatial_to_frequency(spatial_domain)"
    locked = f"import os\nos.close(os.open('a', os.O_CREAT, {stat.S_IREAD}))\n{SIZE}"
    samples = {
        "느린 실수": (slip.sample, "98"),
        "thief": (Sample("thief", bodies={"dct.forward": theft}), "88"),
        "case": (
            Sample(
                "case",
                bodies={"padding.size": f"from jpeg.utils import x\n{SIZE}"},
                files={"jpeg/Utils.py": "x = 1"},
            ),
            "97",
        ),
        "read-only": (Sample("locked", bodies={"padding.size": locked}), "100"),
    }
    for name, (sample, _) in samples.items():
        write_zip(tmp_path / "제출" / f"{name}.zip", sample.sources())
    (temporary := tmp_path / "temp").mkdir()
    os.chmod(tmp_path, 0o755)
    environment = os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(temporary))
    config = write_toml(tmp_path / "c.toml", COURSE)
    grader(
        "grade", tmp_path / "제출" / "*.zip", "--config", config, "--out", tmp_path / "결과", env=environment
    )
    assert {key: row["total"] for key, row in rows_of(tmp_path / "결과").items()} == {
        name: total for name, (_, total) in samples.items()
    }
    assert list(temporary.rglob("*.py")) == []


def test_an_open_report_costs_no_mark(tmp_path):
    arguments = "grade", tmp_path / "a.zip", "--out", tmp_path / "out"
    write_zip(tmp_path / "a.zip", solution() | {"report.pdf": "%PDF-1"})
    grader(*arguments)
    write_zip(tmp_path / "a.zip", solution() | {"report.pdf": "%PDF-2"})
    with open(tmp_path / "out/a/report.pdf"):
        grader(*arguments, status=int(os.name == "nt"))
    assert rows_of(tmp_path / "out")["a"]["total"] == "100"


def test_a_closed_pipe_is_quiet(student):
    process = start(student, "-m", "jpeg")
    process.stdout.close()
    assert process.stderr.read() == b""
    process.wait()


def test_killed_self_tests_leave_no_worker(student):
    body = "open('began', 'w').write(str(__import__('os').getpid()))\n    while True: pass"
    write_folder(student, solution(padding=body))
    (student / "jpeg/support/course.json").write_text('{"cpu_seconds": 100}')
    process = start(student, "-m", "jpeg", "padding.size")
    assert eventually(lambda: (student / "began").exists() and (student / "began").read_text())
    worker = psutil.Process(int((student / "began").read_text()))
    process.kill()
    assert survivors([worker]) == []
    process.communicate()


def test_a_killed_run_leaves_no_code_and_no_lock(tmp_path):
    body = "open('began', 'w').close()\n    while True: pass"
    write_folder(tmp_path / "a", solution(padding=body))
    config = write_toml(tmp_path / "c.toml", "limits.cpu_seconds = 100")
    with tempfile.TemporaryDirectory() as temporary:
        os.chmod(temporary, 0o755)
        environment = os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), temporary)
        arguments = "grade", tmp_path / "a", "--config", config, "--out", tmp_path / "out"
        process = start(REPOSITORY, "-m", "grader", *arguments, env=environment)
        assert eventually(lambda: list(Path(temporary).rglob("began")))
        assert "Another run" in grader(*arguments, status=2)
        process.kill()
        process.communicate()
        assert eventually(
            lambda: not any(name.endswith(".py") for *_, names in os.walk(temporary) for name in names), 20
        )
    write_folder(tmp_path / "a", solution())
    grader(*arguments)
