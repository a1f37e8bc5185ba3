"""`show`, `debug` and pytest, run as a student runs them. Colour and breakpoints need a pseudo-terminal."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from grader.kit.console import screen_rows
from grader.kit.selftest.report import TaskReport
from grader.kit.variables import variable_lines
from tests.kit.workspace import Workspace

pexpect = pytest.importorskip("pexpect")
pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")

SCANNING = """
    class ZigzagScanning:
        @classmethod
        def encode(cls, quantized_values):
            for step in range(20):
                print("step", step)
            side = len(quantized_values)
            breakpoint()
            return [*np.ravel(quantized_values).tolist(), "EOB"]

        @classmethod
        def decode(cls, encoded_values, block_size):
            block = np.zeros((block_size, block_size), np.int16)
            return block[block_size][0]
"""
PADDING = """
    def get_padding(height, width, block_size):
        right = 0
        while (width + right) % block_size and block_size == 8 and height % 8:
            try:
                right * 2
            except Exception:
                pass
        return right, -height % block_size

    def pad_right_and_bottom(image, pad_right, pad_bottom):
        print("I got", image.shape)
        raise NotImplementedError("padding.pad")
"""


@pytest.fixture(scope="module")
def student(tmp_path_factory):
    workspace = Workspace.solved(tmp_path_factory.mktemp("home"), show_lines=False)
    workspace.add("jpeg/scanning.py", SCANNING).add("main.py", PADDING)
    return workspace.add(
        "jpeg/jpeg.py", "JPEG.blocks_to_image = staticmethod(lambda b, size, n: np.resize(b, size))"
    )


def in_a_terminal(student, *arguments):
    environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
    return pexpect.spawn(
        sys.executable, list(arguments), cwd=student.root, env=environment, encoding="utf-8", timeout=120
    )


def line_of(student, file, text):
    return next(n for n, line in enumerate((student.root / file).read_text().split("\n"), 1) if text in line)


def test_a_failure_is_red_fits_a_screen_and_names_the_next_commands(student):
    output = in_a_terminal(student, "-m", "jpeg", "zigzag.encode").read()
    assert "zigzag.encode  \x1b[31mFAILED!\x1b[0m  jpeg/scanning.py" in output
    assert "?[" not in output
    assert screen_rows(output.split("\r\n\r\n")[1].split("\r\n")) <= 22
    assert "The end of what your code printed" in output
    assert (
        f"skip the breakpoint at jpeg/scanning.py:{line_of(student, 'jpeg/scanning.py', 'breakpoint')}"
        in output
    )
    assert "python -m jpeg show zigzag.encode" in output


def test_debug_shows_every_print_and_stops_at_a_breakpoint(student):
    terminal = in_a_terminal(student, "-m", "jpeg", "debug", "zigzag.encode")
    terminal.expect_exact("(Pdb)")
    assert re.findall(r"step (\d+)", terminal.before) == [str(step) for step in range(20)]
    terminal.sendline("p side * 1000")
    terminal.expect(r"\d000")
    time.sleep(2.5)  # Longer than an endless loop may take.
    terminal.sendline("break ZigzagScanning.decode")  # With a breakpoint set, the debugger goes on tracing.
    terminal.expect_exact("(Pdb)")
    terminal.sendline("c")
    assert "\x1b[31mThe answer is wrong" in terminal.read()
    assert terminal.wait() == 1


def test_debug_shows_the_variables_of_a_crash(student):
    run = student.run("-m", "jpeg", "debug", "zigzag.decode")
    assert run.returncode == 1
    assert re.search(r"block = array of shape \((\d), \1\), int16\nIndexError", run.stdout)
    assert "support" not in run.stdout


def test_an_endless_loop_is_stopped_at_its_line_long_before_the_limit(student, tmp_path):
    patient = Workspace(Path(shutil.copytree(student.root, tmp_path / "copy")))
    # With this limit, the test would time out if the loop were left to reach it.
    (patient.root / "jpeg/support/course.json").write_text(
        json.dumps({"cpu_seconds": 250, "show_lines": False})
    )
    line = line_of(student, "main.py", "while (")
    tests, debugged = (
        patient.run("-m", "jpeg", *words).stdout for words in (["padding"], ["debug", "padding.size"])
    )
    for output in (tests, debugged):
        assert f"main.py:{line}" in output
        assert "right = 0" in output
        assert "block_size = " in output
    assert "I got (" in tests, "what a stub prints is not lost"


@pytest.mark.parametrize(
    ("words", "status", "text"),
    [
        (["debug"], 2, "Say which task"),
        (["debug", "dtc.forward"], 2, "Did you mean: dct.forward"),
        (["debug", "dct.forward"], 0, "The answer to this input is right"),
        (["show", "--out", "main.py"], 2, "is left as it is"),
    ],
)
def test_other_uses(student, words, status, text):
    run = student.run("-m", "jpeg", *words)
    assert (run.returncode, text in run.stdout + run.stderr) == (status, True)


def test_show_writes_one_page_that_needs_no_network(student, tmp_path, page):
    out = tmp_path / "new folder" / "그림.html"
    run = student.run("-m", "jpeg", "show", "blocks", "--out", out, "zigzag", "--no-show")
    assert (run.returncode, str(out) in run.stdout) == (0, True)
    page.goto(out.as_uri())
    assert page.locator("[id='zigzag.encode'] svg").count() >= 3
    assert "The zigzag path for n = 4" in page.inner_text("body")
    assert "The order of the blocks" in page.inner_text("[id='blocks.join']")
    assert page.locator("[id='blocks.split'] figure").count() == 0


def test_show_draws_the_stages_that_a_task_waits_for(student):
    assert student.run("-m", "jpeg", "show", "codec.encode", "--no-show").returncode == 0
    assert "The zigzag path" in (student.root / "failures.html").read_text(encoding="utf-8")


def test_pytest_finds_a_test_for_each_task(student):
    listed = student.run("-m", "pytest", "--collect-only", "-q").stdout
    assert len(re.findall(r"::test_task\[", listed)) == 13
    run = student.run("-m", "pytest", "-k", "dct or blocks.join")
    assert "1 failed, 2 passed, 10 deselected" in run.stdout
    assert "blocks.join  FAILED!" in run.stdout


def test_pytest_shows_prints_and_opens_pdb_in_the_students_code(student):
    terminal = in_a_terminal(student, "-m", "pytest", "-k", "zigzag", "-s", "--pdb")
    terminal.expect_exact("step 19")
    for command in ("c", "c"):  # The breakpoint, and then the wrong answer.
        terminal.expect_exact("(Pdb)")
        terminal.sendline(command)
    terminal.expect_exact("(Pdb)")
    terminal.sendline("p block.dtype")
    terminal.expect_exact("dtype('int16')")
    terminal.sendline("q")
    terminal.expect(pexpect.EOF)


def test_commands_work_from_inside_the_package(student):
    run = Workspace(student.root / "jpeg").run("-m", "jpeg", "pack", "--help")
    assert "python -m jpeg pack" in run.stdout


def test_the_files_of_an_older_handout_get_the_new_commands(student, tmp_path):
    older = Workspace(Path(shutil.copytree(student.root, tmp_path / "copy")))
    # What both releases' __main__.py do with a word that they do not know, and their script block.
    (older.root / "jpeg/__main__.py").write_text(
        "import sys\nfrom .support.selftest import check_names\nsys.exit(check_names(sys.argv[1:]))"
    )
    path = older.root / "jpeg/dct.py"
    older_block = path.read_text().replace("check_script(globals())", "sys.exit(check_file(__file__))")
    path.write_text(older_block.replace("check_script", "check_file"))
    assert older.run("jpeg/dct.py").returncode == 0
    assert "The answer is wrong" in older.run("-m", "jpeg", "debug", "blocks.join").stdout


def test_a_tuple_of_one_is_shown_with_its_comma():
    def student_code(seen):
        return variable_lines(sys._getframe())

    assert "seen = (7,)" in student_code((7,))


def test_a_long_report_is_shortened_to_the_screen(monkeypatch):
    monkeypatch.setenv("LINES", "24")
    report = TaskReport(None, "failed", "FAILED!", "heading", ["whole"] * 30, pointer=["the line"])
    report.shorter_lines = [["x" * 100] * 12, ["brief"]]
    assert report.on_one_screen() == "heading\n  the line\n  brief"
    monkeypatch.setenv("LINES", "50")
    assert report.on_one_screen() == report.text()


def test_progress_is_redrawn_on_a_terminal_and_whole_lines_in_a_log(student):
    program = (
        "from jpeg.support.progress import *\n"
        "with progress_bar(2, Catalogue(), 'work') as bar:\n"
        "    print('between'); bar.update(2); bar.refresh()\n"
        "print('after')"
    )
    assert "\rwork 100%" in in_a_terminal(student, "-c", program).read()
    log = subprocess.check_output([sys.executable, "-c", program], cwd=student.root, stderr=subprocess.STDOUT)
    assert b"\r" not in log
    assert [line.split(b" |")[0] for line in log.splitlines()] == [
        b"work   0%",
        b"between",
        b"work 100%",
        b"after",
    ]


def test_the_experiment_warns_of_a_wrong_codec(tmp_path):
    wrong = Workspace.solved(tmp_path)
    wrong.add("jpeg/jpeg.py", "right = JPEG.decode\nJPEG.decode = staticmethod(lambda *a: 255 - right(*a))")
    run = wrong.run("main.py", "--scales", "1", "--no-show")
    assert re.search(r"Warning: the PSNR is only \d\.\d dB, .* self-tests: codec.decode\.", run.stdout)
