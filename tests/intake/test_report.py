"""Which document is the report, and what it says."""

import subprocess
import sys
import zlib

import pytest
from fpdf import FPDF
from PIL import Image

from grader.intake import limits
from grader.intake.pdf_text import read_pdf
from grader.intake.reading import read_contents
from grader.intake.submission import Source
from tests.intake.builders import EXPECTED, PDF, SOLVED, STEM, codes, read, write

SLIDES = b"%PDF-1.4 /MediaBox [0 0 960 540]" + bytes(100)


def pdf(text="", picture=None, **passwords):
    document = FPDF()
    if passwords:
        document.set_encryption(**passwords)
    document.add_page()
    document.set_font("helvetica")
    document.write(text=text)
    if picture:
        document.image(Image.new("RGB", picture))
    return bytes(document.output())


def raw_pdf(content, font=b"/Subtype/Type1/BaseFont/Helvetica", resources=b"", more=()):
    """One page. The objects in `more` are numbered from 5."""
    stream = zlib.compress(content)
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
        b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents 4 0 R"
        + b"/Resources<</Font<</F<</Type/Font%s>>>>%s>>>>" % (font, resources),
        b"<</Filter/FlateDecode/Length %d>>stream\n%s\nendstream" % (len(stream), stream),
        *more,
    ]
    data, table = b"%PDF-1.4\n", b"xref\n0 %d\n0000000000 65535 f \n" % (len(objects) + 1)
    for number, body in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(data)
        data += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    return data + table + b"trailer\n<</Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % len(data)


@pytest.mark.parametrize(
    ("report", "others"),
    [
        (f"{STEM}.pdf", [f"{STEM}.docx", "report.pdf", "12주차_JPEG.pdf"]),
        (f"{STEM}.hwp", ["12주차_JPEG.pdf", "assignment.ko.pdf", "figure.pdf"]),
        (f"{STEM}.pdf", ["202012345_figure.pdf", "old/201911111_report.pdf"]),
        ("보고서.pdf", [f"{STEM}.hwpx", "보고서_양식.pdf"]),
        ("report.docx", ["Lecture 12.pdf", "output/a.pdf", "~$report.docx"]),
        ("학생가.pdf", ["[IP]12주차_과제.pdf"]),
        ("untitled.pdf", ["figures/a.pdf", "Figure_1.pdf", "skeleton/hw.pdf", "README.pdf"]),
        ("image processing hw.pdf", ["강의자료.pdf"]),
    ],
)
def test_the_report_among_other_documents(tmp_path, report, others):
    files = SOLVED | dict.fromkeys(others, PDF + b"longer") | {report: PDF}
    contents = read(write(tmp_path / f"{STEM}.zip", files))
    flags = ["report_unsure"] * (report in ("untitled.pdf", "image processing hw.pdf"))
    assert (contents.report.name, contents.report.data, codes(contents)) == (report, PDF, flags)


@pytest.mark.parametrize("name", ["12주차_JPEG_실습.pdf", "과제.docx", "201911111.pdf"])
def test_a_report_that_names_nobody_is_flagged(tmp_path, name):
    contents = read(write(tmp_path / f"{STEM}.zip", SOLVED | {name: PDF}))
    assert (contents.report.name, codes(contents)) == (name, ["report_unsure"])


@pytest.mark.parametrize("suffix", [".pptx", ".txt", ".md", ".html", ".ipynb"])
def test_other_formats_are_a_report_only_by_name(tmp_path, suffix):
    def report_among(*names):
        report = read(write(tmp_path / f"{STEM}.zip", SOLVED | dict.fromkeys(names, PDF))).report
        return report and report.name

    assert report_among(STEM + suffix, "12주차_JPEG_실습.pdf") == STEM + suffix
    assert report_among(STEM + suffix, "report.pdf") == "report.pdf"
    assert report_among(f"notes{suffix}", f"202012345_output{suffix}") is None


def test_slides_are_told_by_their_shape(tmp_path):
    assert read(write(tmp_path / "x.zip", SOLVED | {"a.pdf": SLIDES, "b.pdf": PDF})).report.name == "b.pdf"
    contents = read(write(tmp_path / "y.zip", SOLVED | {"a.pdf": SLIDES}))
    assert codes(contents) == ["report_unsure"]


def test_doubt_is_flagged(tmp_path):
    assert codes(read(write(tmp_path / "x.zip", SOLVED | {"a.pdf": PDF, "b.pdf": PDF}))) == ["report_unsure"]
    contents = read(write(tmp_path / "y.zip", SOLVED | {"lecture12.pdf": PDF}))
    assert (contents.report, codes(contents)) == (None, ["report_unsure"])


def test_an_oversized_report_is_flagged_and_the_code_is_graded(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "REPORT_BYTES", 10)
    contents = read(write(tmp_path / "x.zip", SOLVED | {"report.pdf": PDF}))
    assert (contents.status, contents.report.text, codes(contents)) == ("ok", None, ["report_unreadable"])


@pytest.mark.parametrize(
    ("name", "data", "text", "has_picture"),
    [
        ("a.pdf", pdf("Reflections", (64, 48)), "Reflections", True),
        ("a.pdf", pdf("Reflections", (8, 8)), "Reflections", False),
        ("a.pdf", pdf("", (600, 800)), "", True),
        ("a.pdf", pdf("Reflections")[:200], None, None),
        ("a.pdf", b"PK a renamed docx", None, None),
        ("a.hwp", b"\xd0\xcf\x11\xe0", None, None),
    ],
    ids=["picture", "bullet", "scan", "cut", "renamed", "hwp"],
)
def test_text_and_picture(tmp_path, name, data, text, has_picture):
    report = read_contents(Source(write(tmp_path / "x.zip", SOLVED | {name: data})), EXPECTED).report
    assert (report.data, report.text, report.has_picture) == (data, text, has_picture)


def test_korean_text():
    font = b"/Subtype/Type0/Encoding/Identity-H/ToUnicode 5 0 R/DescendantFonts[<</Subtype/CIDFontType2>>]"
    table = b"3 beginbfchar\n<0001> <B290>\n<0002> <B080>\n<0003> <C810>\nendbfchar"
    stream = b"<</Length %d>>stream\n%s\nendstream" % (len(table), table)
    assert read_pdf(raw_pdf(b"BT /F 9 Tf <000100020003> Tj ET", font, more=[stream])) == ("느낀점", False)


def test_a_font_without_a_character_map_is_unreadable_not_empty():
    font = b"/Subtype/Type0/Encoding/Identity-H/DescendantFonts[<</Subtype/CIDFontType2>>]"
    assert read_pdf(raw_pdf(b"BT /F 9 Tf <%s> Tj ET" % (b"0041" * 40), font)) == (None, False)


def test_pictures_inline_and_inside_forms():
    inline = b"BI /W 30 /H 30 /BPC 8 /CS /G ID " + b"a" * 900 + b" EI Q"
    form = b"<</Subtype/Form/Resources<</XObject<</A 5 0 R/B 6 0 R>>>>"
    form += b"/Length 0>>stream\n\nendstream"
    image = b"<</Subtype/Image/Width 30/Height 30/Length 0>>stream\n\nendstream"
    assert read_pdf(raw_pdf(inline)) == ("", True)
    assert read_pdf(raw_pdf(b"/X Do", resources=b"/XObject<</X 5 0 R>>", more=[form, image])) == ("", True)


def test_a_password_makes_it_unreadable_and_a_ban_on_copying_does_not():
    assert read_pdf(pdf("secret", owner_password="a", user_password="b")) == (None, None)
    assert read_pdf(pdf("secret", owner_password="a", permissions=0)) == ("secret", False)


@pytest.mark.parametrize(
    ("collection", "codes", "text"), [("Korea1", b"043e", "가"), ("Japan1", b"034b", "あ")]
)
def test_a_font_that_only_names_its_character_collection(collection, codes, text):
    """As macOS writes them."""
    font = b"/Subtype/Type0/Encoding/Identity-H/DescendantFonts[<</Subtype/CIDFontType0/CIDSystemInfo"
    font += b"<</Registry(Adobe)/Ordering(%s)/Supplement 1>>>>]" % collection.encode()
    assert read_pdf(raw_pdf(b"BT /F 9 Tf <%s> Tj ET" % codes, font)) == (text, False)


def test_numbers_in_neighbouring_cells_stay_apart_and_a_kerned_one_whole():
    cells = b"BT /F 10 Tf [(2025) 20 (00001)] TJ 100 0 Td (12) Tj 0 -20 Td (3) Tj ET"
    assert read_pdf(raw_pdf(cells)) == ("202500001 12\n3", False)


@pytest.mark.parametrize(
    ("limit", "value", "content"),
    [
        ("PDF_CPU_SECONDS", 0.01, b"q Q " * 20_000),
        ("PDF_MEMORY_BYTES", limits.MB, b" " * 20 * limits.MB),
    ],
    ids=["time", "memory"],
)
def test_a_costly_pdf_is_given_up_and_the_next_is_read(monkeypatch, limit, value, content):
    costly = raw_pdf(b"BT /F 9 Tf (end) Tj ET " + content + b"\n")
    for _ in range(8):  # A guard that outlasts its report ends the next one only now and then.
        with monkeypatch.context() as patch:
            patch.setattr(limits, limit, value)
            assert read_pdf(costly) == (None, None)
        assert read_pdf(raw_pdf(b"BT /F 9 Tf (next) Tj ET")) == ("next", False)
    assert read_pdf(costly) == ("end", False)


def test_heavy_libraries_are_not_imported_for_a_plain_read(tmp_path):
    script = (
        "import sys, pathlib\nfrom grader.intake import finding, reading, roster\n"
        "[s] = finding.find_submissions([pathlib.Path(sys.argv[1])], None).submissions\n"
        "assert reading.read_contents(s.source, ['main.py'], read_report=False).report.text is None\n"
        "print({'pdfminer', 'openpyxl', 'yaml'} & set(sys.modules))"
    )
    path = write(tmp_path / "x.zip", SOLVED | {"a.pdf": pdf("text")})
    assert subprocess.check_output([sys.executable, "-c", script, path], text=True).strip() == "set()"
