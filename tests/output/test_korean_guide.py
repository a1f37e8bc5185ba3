"""A TA follows docs/guide.ko.md: every command of the page is run, in its order and on its own examples."""

import html
import io
import re
import shlex
import subprocess
import sys
import zipfile
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import openpyxl

from grader.cli import main
from grader.demo.reports import report_pdf
from tests.commands.hand_ins import REPOSITORY, rows_of
from tests.intake.builders import SOLVED, write, zipped

PAGE = (REPOSITORY / "docs/guide.ko.md").read_text(encoding="utf-8")
A, B, C = "202500001", "202500002", "202500003"
ANALYSIS = '[[task]]\nstudent = "{}"\ntask = "report.analysis"\nscore = {}\nreason = "읽어 보았습니다"\n'
CONFIRMED_ZERO = f'[[total]]\nstudent = "{C}"\ntotal = 0\nreason = "미제출"\n'


def blocks(language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", PAGE)


def hand_in(number, name):
    stem = f"[IP]{number}_{name}_12주차_과제"
    report = report_pdf(number, "Student", int(number[-1]), True)
    return f"{stem}.zip", zipped(SOLVED | {f"{stem}.pdf": report})


def append(name, text):
    with Path(name).open("a", encoding="utf-8") as file:
        file.write(f"\n{text}")


def first_page_of_the_desk(arguments):
    command = [sys.executable, "-m", "grader", *arguments, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as desk:
        try:
            address = re.search(r"http://127\S+", desk.stdout.readline())[0]
            with build_opener(ProxyHandler({})).open(address) as page:
                return html.unescape(page.read().decode())
        finally:
            desk.terminate()


def test_from_the_download_to_the_gradebook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(REPOSITORY))
    commands = [shlex.split(block)[1:] for block in blocks("sh")]
    init, grade, review, merge, first_return, regrade, second_return, gradebook = commands
    roster, late_row = blocks("csv")
    work = [("학생가_71_901", *hand_in(A, "학생가")), ("학생나_72_902", *hand_in(B, "학생나"))]
    write(tmp_path / "download.zip", {f"{prefix}_{name}": data for prefix, name, data in work})
    write(tmp_path, {"roster.csv": roster.encode()})

    assert main(init) == 0
    append("course.toml", *blocks("toml"))
    assert main([*grade, "--jobs", "1"]) == 0
    assert {row["max_score"] for row in rows_of(Path("results")).values()} == {"110"}
    queue = first_page_of_the_desk(review)
    assert all(words in queue for words in ("김조교", "확인할 일", "직접 채점", "마무리"))

    append("results/overrides.toml", ANALYSIS.format(A, 9) + CONFIRMED_ZERO)
    append("이조교.toml", ANALYSIS.format(A, 9) + ANALYSIS.format(B, 7))
    assert main(merge) == main(first_return) == 0
    assert len(zipfile.ZipFile(io.BytesIO(Path("feedback.zip").read_bytes())).namelist()) == 2

    write(tmp_path / "late", dict([hand_in(C, "학생다")]))
    write(tmp_path, {"roster.csv": re.sub(f"{C}.*\n", late_row, roster).encode()})
    assert main([*regrade, "--jobs", "1"]) == 0
    assert "decision_outdated" in rows_of(Path("results"))[C]["flags"]
    assert "결정 이후 바뀜" in first_page_of_the_desk(review)
    append("results/overrides.toml", f'[[comment]]\nstudent = "{B}"\ntext = "잘했습니다"\n')
    assert main(second_return) == 0
    [resent] = zipfile.ZipFile(io.BytesIO(Path("feedback-2.zip").read_bytes())).namelist()
    assert resent.startswith("학생나_72_902")

    export = openpyxl.Workbook()
    for row in (["학번", "JPEG"], [A], [B], [C]):
        export.active.append(row)
    export.save("export.xlsx")
    assert main(gradebook) == 0
    assert Path("import.csv").read_text("utf-8-sig").split()[1:] == [f"{A},109", f"{B},107", f"{C},90"]


def test_the_pages_that_it_links_to_exist():
    pages = re.findall(r"\]\(([\w-]+\.md)\)", PAGE)
    assert pages and all((REPOSITORY / "docs" / page).is_file() for page in pages)
