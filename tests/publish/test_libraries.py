"""A track's requirements.txt reaches students and Gradescope, and `grade` heeds it."""

import io
import zipfile

import pytest

from grader.cli import main
from grader.course.catalog import track_named
from grader.course.errors import InputError
from grader.course.requirements import require_libraries
from grader.publish.gradescope.bundle import bundle
from grader.publish.libraries import handout_requirements, unlisted_libraries
from tests.commands.hand_ins import write_folder, write_toml
from tests.course.small_track import SOLUTION, course_with


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_requirements_reach_the_handout_and_the_bundle(tmp_path, encoding):
    text = "# 라이브러리\r\nscipy>=1.10  # filters\r\n\r\nopencv-python\r\npillow<12\r\n"
    course = course_with(tmp_path / "week", {"requirements.txt": text.encode(encoding)})
    lines = handout_requirements(course.code.tracks).splitlines()
    assert {"scipy>=1.10", "tqdm>=4.60", "opencv-python-headless; sys_platform == 'linux'"} <= set(lines)
    config = write_toml(tmp_path / "course.toml", 'tracks = ["./week"]')
    archive = zipfile.ZipFile(io.BytesIO(bundle(config, None)))
    assert archive.read("requirements.txt") == b"scipy>=1.10\nopencv-python-headless\npillow<12\n"
    pins = archive.read("constraints.txt")
    assert b"pillow==" not in pins and b"opencv-python-headless==" in pins


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("a-library-of-the-course", "needs a-library-of-the-course, but it is not installed"),
        ("numpy<1", r"needs numpy<1, but version \d.* is installed"),
        ("pip install scipy", "is not a library"),
        ("-e ../tools", "is not a library"),
    ],
)
def test_an_unmet_requirement_is_named_with_its_line(tmp_path, line, message):
    write_folder(tmp_path, {"requirements.txt": f"OpenCV_Python\nabsent; python_version < '3'\n{line}\n"})
    with pytest.raises(InputError, match=f"requirements.txt:3: .*{message}"):
        require_libraries([tmp_path])


@pytest.mark.parametrize(
    "head", ["", "import a_library_of_the_course\n"], ids=["for students", "for the solution"]
)
def test_a_missing_library_stops_grade_before_any_mark(tmp_path, monkeypatch, capsys, head):
    monkeypatch.chdir(tmp_path)
    course_with(
        tmp_path / "week", {"requirements.txt": "a-library-of-the-course", "reference/hw.py": head + SOLUTION}
    )
    write_folder(tmp_path, {"class/202500001/hw.py": SOLUTION, "course.toml": 'tracks = ["./week"]'})
    assert main(["grade", "class", "--config", "course.toml", "--out", "out"]) == 2
    assert 'python -m pip install "a-library-of-the-course"' in capsys.readouterr().err
    assert not list(tmp_path.glob("out/**/*.json"))


def test_a_library_that_students_code_could_not_import_counts_as_missing(tmp_path, monkeypatch):
    write_folder(
        tmp_path, {"requirements.txt": "tools", "lib/tools-1.dist-info/METADATA": "Name: tools\nVersion: 1"}
    )
    monkeypatch.syspath_prepend(tmp_path / "lib")
    with pytest.raises(InputError, match="needs tools, but it is not installed"):
        require_libraries([tmp_path])


def test_a_library_that_requirements_txt_lacks_is_named(tmp_path):
    imports = (
        "import PIL.Image, json\nfrom scipy import ndimage\ntry: import numba\nexcept ImportError: pass\n"
    )
    files = {"reference/hw.py": imports + SOLUTION, "figures.py": "import seaborn"}
    track_named(course_with(tmp_path, files).code.tracks[0])
    (problem,) = unlisted_libraries(tmp_path)
    assert "hw.py:2: Students and Gradescope lack scipy" in problem
    write_folder(tmp_path, {"requirements.txt": "SciPy"})
    assert unlisted_libraries(tmp_path) == []
