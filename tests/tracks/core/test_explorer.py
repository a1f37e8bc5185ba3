import json
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from grader.course.solutions import strip_solutions
from grader.kit.pictures import sample_photograph, write_picture
from grader.tracks.core.given import explorer
from grader.tracks.core.given.explorer import work
from reference.jpeg.jpeg import JPEG
from tests.kit.workspace import Workspace

AREA = sample_photograph()[:240, :240]
WAIT_FOR_A_JOB = """
import time, numpy
from jpeg.support.explorer.work import Job, Result
from jpeg.support.explorer.worker import Worker
worker = Worker(stall_seconds=2)
worker.submit(Job(numpy.zeros((8, 8, 1), "uint8"), (0, 0), 8, 1, "en"))
while not isinstance(news := worker.news(), Result):
    time.sleep(0.02)
worker.close()
print(news.problem)
"""


@pytest.mark.skipif(not (shutil.which("xvfb-run") and find_spec("_tkinter")), reason="needs Xvfb and tkinter")
def test_the_window_shows_a_clicked_block_and_outlives_an_endless_loop(tmp_path):
    space = Workspace.solved(tmp_path)
    write_picture(space.root / "picture.png", np.array([[128, 160], [0, 255]]).repeat(8, 0).repeat(8, 1))
    source = (space.root / "jpeg/scanning.py").read_text(encoding="utf-8")
    (space.root / "half_done.txt").write_text(strip_solutions(source, ["zigzag.encode"]), encoding="utf-8")
    done = space.run(Path(__file__).with_name("drive_explorer.py"), through=["xvfb-run", "-a"])
    seen = json.loads(done.stdout)
    first, stub, changed = seen["first"], seen["stub"], seen["changed"]
    stages = ("pixels", "shifted", "frequencies", "table", "quantized", "unscanned", "rescaled")
    assert [first[stage][0][0] for stage in stages] == [160, 32, 256, 16, 16, 16, 256]
    assert [first[stage][7][7] for stage in ("transformed_back", "decoded", "error")] == [32, 160, 0]
    assert first["zigzag"] == first["residual"] == first["restored"] == "16 EOB"
    assert "PSNR" in first["title"] and "bytes" in first["title"]
    assert "Not written yet: zigzag.decode" in stub["problem"]
    assert stub["quantized"] == first["quantized"] and "decoded" not in stub
    assert changed["problem"] == ""
    assert np.allclose(changed["table"], JPEG.get_quantization_matrix(4, 2))
    assert seen["left"] == 0


@pytest.mark.parametrize(
    ("code", "words"),
    [("while True: pass", "endless loop? It was here"), ("import os; os._exit(3)", "Python ended")],
)
def test_a_hang_or_a_crash_is_reported(tmp_path, code, words):
    assert words in Workspace.solved(tmp_path).add("jpeg/dct.py", code).run("-c", WAIT_FOR_A_JOB).stdout


@pytest.mark.parametrize(("seconds_a_block", "side"), [(0.0001, 240), (0.02, 40), (5, 16)])
def test_slower_code_gets_a_smaller_crop(monkeypatch, seconds_a_block, side):
    clock = iter(np.arange(99) * seconds_a_block)
    monkeypatch.setattr(work, "time", SimpleNamespace(perf_counter=lambda: next(clock)))
    result = work.work(work.Job(AREA, (239, 0), 8, 1, "en"), lambda share: None)
    assert np.array_equal(result.crop, AREA[240 - side :, :side])
    assert result.decoded.shape == result.crop.shape


def test_stages_that_do_not_pair_up_with_blocks_are_not_shown(monkeypatch):
    encode = JPEG.encode
    monkeypatch.setattr(JPEG, "encode", lambda *arguments: encode(*arguments) and encode(*arguments))
    result = work.work(work.Job(AREA, (0, 0), 30, 1, "en", side=80), lambda share: None)
    assert result.crop.shape == (60, 60, 3)
    assert (0, "residual") in result.stages
    assert (0, "frequencies") not in result.stages and (0, "zigzag") not in result.stages


def test_without_tkinter_it_says_how_to_get_it(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "tkinter", None)
    assert explorer.main([]) == 1
    assert "python3-tk" in capsys.readouterr().err
