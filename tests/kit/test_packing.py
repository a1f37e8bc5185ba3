import csv
import io
import subprocess
import sys
import zipfile
from dataclasses import asdict
from pathlib import Path

import pytest
from fpdf import FPDF
from PIL import Image

from grader.kit import packing
from grader.kit.course import HandoutCourse
from grader.kit.hand_in import HandInRules
from grader.kit.packing_list import packing_list
from tests.kit.workspace import Workspace

CHECKOUT = Path(__file__).parents[2]
STEM = "[IP]202500001_학생가_12주차_과제"
WHO = ["--student-id", "202500001", "--name", "학생가"]


def write_report(path, picture=True):
    pdf = FPDF()
    pdf.add_page()
    pdf.set_font("helvetica")
    pdf.multi_cell(0, text="Department: CS, 202500001\nCode\nPicture\nReflections\nDifficulty")
    if picture:
        pdf.image(Image.effect_mandelbrot((200, 200), (-2, -1, 1, 1), 20))
    path.write_bytes(pdf.output())
    return path


@pytest.fixture
def pack(tmp_path, monkeypatch, capsys):
    """Packs an unfinished assignment; `typed` makes it a terminal. Gives the status and the output."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(packing, "run_selftests", lambda **_: {"dct.forward": True, "dct.inverse": False})

    def run(*arguments, typed=None, rules=True):
        course = HandoutCourse(hand_in=asdict(HandInRules()) if rules else {})
        monkeypatch.setattr(packing, "load_course", lambda: course)
        monkeypatch.setattr(sys, "stdin", io.StringIO(typed))
        monkeypatch.setattr(sys.stdin, "isatty", lambda: typed is not None)
        return packing.main(list(map(str, arguments))), "".join(capsys.readouterr())

    return run


def names_in(path):
    with zipfile.ZipFile(path) as archive:
        return archive.namelist()


def test_its_zip_runs_and_is_graded_without_deduction(tmp_path):
    space = Workspace.solved(tmp_path, language="ko", hand_in=asdict(HandInRules()))
    (space.root / "helper.py").write_text("ONE = 1\n", encoding="utf-8")
    space.add("main.py", "from helper import ONE")
    report = write_report(tmp_path / "내 보고서.pdf")
    done = space.run("-m", "jpeg", "pack", *WHO, "--report", report, "--out", tmp_path, encoding="cp949")
    assert done.returncode == 0
    assert "감점" not in done.stdout and "통과하지 못한" not in done.stdout
    course = CHECKOUT / "examples" / "image-processing-2025.toml"
    grade = ["-m", "grader", "grade", tmp_path / f"{STEM}.zip", "--out", tmp_path / "out", "--config", course]
    subprocess.run([sys.executable, *grade], cwd=CHECKOUT, check=True, capture_output=True)
    (row,) = csv.DictReader((tmp_path / "out" / "grades.csv").read_text(encoding="utf-8-sig").splitlines())
    assert (row["student_id"], float(row["deduction"]), float(row["total"])) == ("202500001", 0, 100)
    with zipfile.ZipFile(tmp_path / f"{STEM}.zip") as archive:
        archive.extractall(tmp_path / "unpacked")
    assert Workspace(tmp_path / "unpacked").run("main.py", "--scales", "1").returncode == 0


def test_only_what_the_code_needs_is_packed(tmp_path):
    wanted = {
        "main.py": "import numpy, tools.maths\nopen('decompressed_image.png')\n# see the old folder",
        "도우미.py": "TABLE = open('data/표.csv')",
        "data/표.csv": "",
        "tools/maths.py": "from more import x",
        "more/x.py": "",
        "jpeg/extra/loops.py": "",
        "image.jpg": "",
    }
    junk = [
        *(
            "venv/pyvenv.cfg",
            "venv/bin/main.py",
            "tools/env/conda-meta/history",
            "tools/env/a.py",
            ".git/a.py",
        ),
        *("jpeg/__pycache__/dct.pyc", "jpeg/._dct.py", "decompressed_image.png", "compressed_image.npy"),
        *(
            "slides.pdf",
            f"{STEM}.zip",
            "output/q10.jpg",
            "jpeg copy/dct.py",
            "jpeg copy/support/catalogue.py",
        ),
        "old/main.py",
    ]
    for name, text in {**wanted, **dict.fromkeys(junk, "")}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, encoding="cp949")
    contents = packing_list(tmp_path)
    assert {name for name in contents.files if not name.startswith("jpeg/support/")} == set(wanted)
    assert "jpeg/support/messages/packing.json" in contents.files
    assert contents.left_out == ["old/main.py", "output/q10.jpg"]


def test_unfinished_work_without_a_report_is_packed_with_warnings(pack):
    status, output = pack(*WHO)
    assert status == 0
    assert "self-tests: dct.inverse" in output and "Deduction of 10: There is no report" in output
    assert "jpeg/dct.py" in names_in(f"{STEM}.zip")


def test_without_rules_the_usual_name_is_used_and_nothing_is_deducted(pack):
    _, output = pack(*WHO, rules=False)
    assert "There is no report" in output and "Deduction" not in output
    assert Path(f"{STEM}.zip").exists()


def test_a_terminal_is_asked_until_the_answers_are_usable(pack, tmp_path):
    report = write_report(tmp_path / "my report.pdf")
    status, output = pack(typed=f'\n ２０２５00001 \na/b\n학생가\nnothing.pdf\n"{report}" \n')
    assert status == 0
    assert "cannot read the text" in output and "No picture" not in output and "eduction" not in output
    assert f"{STEM}.pdf" in names_in(f"{STEM}.zip")


@pytest.mark.parametrize("slip", ["20250001", "2025000011", "2025o0001"])
def test_a_mistyped_number_is_asked_for_again_before_the_name(pack, slip):
    _, output = pack(typed=f"{slip}\n202500001\n학생가\n\n")
    assert output.index("Type it again") < output.index("Your name")
    assert Path(f"{STEM}.zip").exists()


@pytest.mark.parametrize(
    ("pdfs", "typed", "packed"),
    [
        (["내 보고서.PDF", "._내 보고서.PDF"], "\n", "내 보고서.PDF"),
        (["slides.pdf"], "-\n", None),
        (["slides.pdf"], None, None),
        (["slides.pdf", "drafts/mine.pdf"], "drafts/mine.pdf\n", "drafts/mine.pdf"),
        (["a.pdf", "b.pdf"], "\n", None),
    ],
)
def test_the_only_pdf_is_offered_and_can_be_declined(pack, pdfs, typed, packed):
    for path in map(Path, pdfs):
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(f"%PDF-1.4 {path.as_posix()} %%EOF".encode())
    pack(*WHO, typed=typed)
    with zipfile.ZipFile(f"{STEM}.zip") as archive:
        reports = [archive.read(name) for name in archive.namelist() if name.endswith(".pdf")]
    assert reports == ([Path(packed).read_bytes()] if packed else [])


def test_a_rightly_named_report_is_found_and_its_missing_picture_noticed(pack):
    write_report(Path(f"{STEM}.pdf"), picture=False)
    assert "Possible deduction of 2: No picture was found" in pack(*WHO)[1]
    _, output = pack(*WHO, rules=False)
    assert "No picture was found" in output and "eduction" not in output
    assert f"{STEM}.pdf" in names_in(f"{STEM}.zip")


def test_a_renamed_document_and_a_short_number_are_warned_of(pack):
    Path("report.pdf").write_bytes(b"PK\x03\x04")
    _, output = pack("--student-id", "2025", "--name", "A", "--report", "report.pdf")
    assert "is not a PDF" in output and "has 9 digits" in output and "The zip is named" in output


@pytest.mark.parametrize(
    ("arguments", "typed", "words"),
    [
        (WHO[:2], None, "--name is missing"),
        (WHO[:2], "", "No answer"),
        ([*WHO[:3], "../x"], None, "cannot be part of a file name"),
        ([*WHO, "--report", "nothing.pdf"], None, "no file"),
    ],
)
def test_bad_input_writes_nothing(pack, tmp_path, arguments, typed, words):
    status, output = pack(*arguments, typed=typed)
    assert (status, words in output, list(tmp_path.iterdir())) == (1, True, [])
