"""`jpeg.check` in a real Jupyter kernel, started with the handout page's first cell for Colab."""

import html
import io
import os
import re
import zipfile
from dataclasses import dataclass

import pytest

from grader.course.course import Course
from grader.course.settings import CodeSettings
from grader.course.sources import REFERENCE
from grader.publish.handout import handout_zip
from tests.publish.handouts import files_of, zip_of

manager = pytest.importorskip("jupyter_client.manager")
pytest.importorskip("ipykernel")

FAKE_DRIVE = """
import sys, types
sys.modules["google.colab"] = types.SimpleNamespace(drive=types.SimpleNamespace(mount=lambda folder: None))
sys.modules["google"] = types.ModuleType("google")
"""


@dataclass
class Notebook:
    client: object

    def run(self, code):
        """The cell's outputs by their type, each joined into one text."""
        outputs = {"text/plain": "", "text/html": "", "error": ""}

        def keep(message):
            content = message["content"]
            for kind, text in content.get("data", {}).items():
                outputs[kind] += text
            outputs["text/plain"] += content.get("text", "")
            if "ename" in content:
                outputs["error"] += f"{content['ename']}: {content['evalue']}"

        self.client.execute_interactive(code, output_hook=keep, timeout=200)
        return outputs

    def is_true(self, code):
        outputs = self.run(f"bool({code})")
        assert outputs["error"] == ""
        return outputs["text/plain"] == "True"


def started(folder):
    # The checkout has a package `jpeg` too, which must not come first.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    kernel, client = manager.start_new_kernel(cwd=str(folder), env=environment, startup_timeout=120)
    yield Notebook(client)
    client.stop_channels()
    kernel.shutdown_kernel(now=True)


@pytest.fixture(scope="module")
def drive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("drive")
    (folder / "handout.zip").write_bytes(zip_of(("core",)))
    return folder


@pytest.fixture(scope="module")
def colab(drive):
    page = files_of(("core",))["assignment.en.html"]
    cell = html.unescape(re.search(r"<code>(import os, zipfile.*?)</code>", page, re.S)[1])
    cell = re.sub(r"%pip .*", "", cell).replace("/content/drive/MyDrive", drive.as_posix())
    for notebook in started(drive):
        first = notebook.run(FAKE_DRIVE + cell)
        assert (first["error"], first["text/html"].count("not written yet")) == ("", 13)
        yield notebook


def test_the_file_is_checked_as_it_now_is(colab, drive):
    path, solved = drive / "assignment_core/jpeg/dct.py", (REFERENCE / "jpeg/dct.py").read_text()
    colab.run("import jpeg.dct")
    path.write_text(solved.replace("return basis @", "return 2 * basis @"))
    outputs = colab.run('jpeg.check("dct.forward")')
    assert "got      [[10, -2], [-4, 0]]" in outputs["text/plain"]
    assert "basis pictures" in outputs["text/html"]
    assert "<svg" in outputs["text/html"]
    path.write_text(solved)
    assert colab.is_true('jpeg.check("dct.forward")')
    # A method from a cell finds the file's other methods, and leaves the imported module as it was.
    colab.run(
        "def forward(cls, block):\n    return cls._basis(len(block)) @ block @ cls._basis(len(block)).T"
    )
    assert colab.is_true('jpeg.check("dct.forward", forward)')
    assert not colab.is_true("hasattr(jpeg.dct.DiscreteCosineTransform, '_basis')")


def test_a_function_from_a_cell(colab):
    assert colab.is_true('jpeg.check("padding.size", lambda h, w, n: (-w % n, -h % n))')
    assert not colab.is_true('jpeg.check("padding.size", lambda h, w, n: (-h % n, -w % n))')
    crash = colab.run('def pad(image, right, bottom):\n    return image[9]\njpeg.check("padding.pad", pad)')
    assert "cell:2  return image[9]" in crash["text/plain"]
    assert "image = array of shape" in crash["text/plain"]
    loop = colab.run('def size(h, w, n):\n    while h:\n        w += 1\njpeg.check("padding.size", size)')
    assert "cell:2  while h:" in loop["text/plain"]


def test_a_wrong_call_says_what_to_do(colab):
    assert "Did you mean: dct.forward" in colab.run('jpeg.check("dtc.forward")')["error"]
    assert "no brackets" in colab.run('jpeg.check("dct.forward", 3)')["error"]
    assert "dct.forward, dct.inverse" in colab.run('jpeg.check("dct", abs)')["error"]


def test_a_task_file_pasted_into_a_cell_is_tested_there(colab):
    outputs = colab.run((REFERENCE / "jpeg/scanning.py").read_text())
    assert (outputs["error"], outputs["text/html"].count("PASSED!")) == ("", 2)
    assert "Only jpeg/scanning.py is handed in" in outputs["text/html"]


def test_an_own_track_with_a_class(tmp_path):
    track = REFERENCE.parent / "examples/resize"
    course = Course(code=CodeSettings((str(track),)))
    zipfile.ZipFile(io.BytesIO(handout_zip(course))).extractall(tmp_path)
    solved = (track / "reference/resize.py").read_text()
    for notebook in started(tmp_path):
        notebook.run(f"import jpeg\n{solved}")
        assert notebook.is_true('jpeg.check("resize.nearest", Resizer)')
        assert not notebook.is_true('jpeg.check("resize.nearest")')
        (tmp_path / "resize.py").write_text(solved)
        outputs = notebook.run('jpeg.check("resize.nearest", lambda self: self.image)')
        assert "module.Resizer(image, shape).nearest()" in outputs["text/plain"]
        assert "<svg" in outputs["text/html"]
        assert "photograph" not in outputs["text/html"], "that check is hidden"
