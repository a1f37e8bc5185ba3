"""An own track's handout is refused if it reveals a solution, and only then."""

import html
import io
import re
import zipfile

import pytest
from fpdf import FPDF

from grader.cli import main
from grader.publish.handout import handout_contents
from grader.publish.leaks import leaks_in
from tests.commands.hand_ins import write_toml
from tests.course.small_track import SOLUTION, TRACK, UNMARKED, course_with

LAST_LINE = UNMARKED.splitlines()[-1].strip()


def leaks_with(folder, files):
    course = course_with(folder, files)
    return leaks_in(handout_contents(course), course.code.tracks)


def as_pdf(text):
    pdf = FPDF()
    pdf.add_page()
    pdf.set_font("courier")
    pdf.multi_cell(0, text=text)
    return bytes(pdf.output())


def as_word_file(text):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("word/document.xml", re.sub(r"(\w+)", r"<w:t>\1</w:t>", html.escape(text, False)))
    return data.getvalue()


LEAKS = [
    ("reference/notes.txt", f"Remember:\n{LAST_LINE}\n", "notes.txt:2"),
    ("reference/notes.txt", UNMARKED.replace(" ", "").encode("utf-16"), "notes.txt:7"),
    ("reference/solution.py", UNMARKED, "solution.py:7"),
    ("reference/solution.py", UNMARKED.replace("float(np.min(image))", "image.min()"), "solution.py:7"),
    ("reference/util.py", UNMARKED.replace("stretch", "normalised"), "util.py:7"),
    ("reference/util.py", UNMARKED.replace("stretch", "wrapped").replace(") / (", ") / (\n"), "util.py:1"),
    ("reference/hw.py", f"{SOLUTION}\n# {LAST_LINE}\n", "hw.py:9"),
    ("reference/hw.py", SOLUTION.replace("Spreads the values", LAST_LINE), "hw.py:5"),
    ("reference/export.html", re.sub(r"(\w+)", r"<span>\1</span>", UNMARKED), "export.html:7"),
    ("reference/answers.pdf", as_pdf(UNMARKED), "answers.pdf"),
    ("reference/answers.docx", as_word_file(UNMARKED), "answers.docx"),
    ("en.md", f"# Stretching\n\n{LAST_LINE}\n", "assignment.en.html"),
    ("en.md", f"# Stretching\n\n```\n<!--\n{UNMARKED}\n-->\n```\n", "assignment.en.html"),
]


@pytest.mark.parametrize(("name", "content", "place"), LEAKS, ids=[leak[2] for leak in LEAKS])
def test_a_solution_s_text_is_found_wherever_it_would_ship(tmp_path, name, content, place):
    leaks = leaks_with(tmp_path, {name: content})
    assert any(leak.startswith(f"{place} ") and "the solution of hw.stretch" in leak for leak in leaks), leaks


def test_a_solution_that_was_pasted_into_a_comparison_is_found(tmp_path):
    comparison = "comparison=lambda got, _, arguments: np.allclose(got, copy(*arguments)),"
    track = UNMARKED.replace("stretch", "copy") + TRACK.replace("solution=", f"{comparison} solution=")
    (leak,) = leaks_with(tmp_path, {"track.py": track})
    assert leak.startswith("jpeg/support/")


@pytest.mark.parametrize(
    "files",
    [
        {"reference/model.py": UNMARKED.replace("stretch", "to_unit").replace("255 * ", "")},
        {
            "reference/hw.py": SOLUTION.replace(
                "Spreads the values", "255 * (x - lowest) / (highest - lowest)"
            )
        },
        {"en.md": f"<!--\n# Notes\n{SOLUTION}\n![](gone.png) -->\nStretch the picture. <!-- {LAST_LINE}"},
    ],
    ids=["a similar given function", "the formula", "comments"],
)
def test_what_gives_no_solution_away_ships(tmp_path, files):
    assert leaks_with(tmp_path, files) == []


SOBEL = """\
import numpy as np
class Filter:
    def stretch(self, image):
        result = np.abs(np.diff(image, axis=1)).astype(float)
        return result / result.max() + 1
def total(image):
    return image.sum() + 1
def stretch(image):
    '''The kernel is
    [-1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24]'''
    # BEGIN SOLUTION
{}
    # END SOLUTION
"""


@pytest.mark.parametrize(
    "body",
    [
        "    return image.sum()",
        "    result = np.abs(np.diff(image, axis=1)).astype(float)\n    return 1 - result",
        "    return np.dot(\n[-1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24]\n, image[0, 0])",
    ],
    ids=["the start of a given line", "a line of a given method of the same name", "a table"],
)
def test_what_a_solution_shares_with_given_code_is_no_leak(tmp_path, body):
    assert leaks_with(tmp_path, {"reference/hw.py": SOBEL.format(body)}) == []


def test_handout_writes_nothing_when_a_marker_would_ship(tmp_path, capsys):
    course_with(tmp_path / "week", {"reference/todo.txt": "\n# BEGIN SOLUTION\n"})
    config = write_toml(tmp_path / "course.toml", 'tracks = ["./week"]')
    assert main(["handout", "--config", str(config), "--out", str(tmp_path / "h.zip")]) == 2
    assert "todo.txt:2 holds the marker" in capsys.readouterr().err
    assert not (tmp_path / "h.zip").exists()
