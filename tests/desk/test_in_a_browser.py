"""A class from its download to the returned zip and the filled gradebook, with no file edited."""

import csv
import zipfile
from dataclasses import replace

import pytest

from grader.batch.finished import load_finished, save_finished
from tests.commands.hand_ins import rows_of
from tests.desk.serving import Keyboard, desk_at


@pytest.fixture
def tab(browser):
    context = browser.new_context(viewport={"width": 1280, "height": 800})
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    # Playwright starts catching choosers some time after its first listener, so a key could come too early.
    page.on("filechooser", lambda chooser: None)
    local = ("http://127.0.0.1:", "data:", "blob:", "chrome")
    page.on("request", lambda request: request.url.startswith(local) or faults.append(request.url))
    yield page
    context.close()
    assert not faults


def test_a_whole_review_by_keyboard(tab, graded, out, tmp_path):
    keys = Keyboard(tab)
    with desk_at(out) as address:
        tab.goto(address)
        keys.press("1", "2", "1")  # A copy; the lateness is waived; the shortcut's 0 stands.
        assert "Nothing is waiting" in tab.inner_text("main")
        keys.press("m", "j")
        assert tab.locator(".members tr").count() == 2 and "pi / (2 *" in tab.inner_text(
            ".members ins >> nth=0"
        )
        keys.press("1")
        keys.type("9")
        keys.press("Enter")
        assert tab.locator(".members .total").all_inner_texts() == ["97", "95"]
        keys.press("r", *["Enter"] * 5, "4", *["Enter"] * 6)  # The sixth has its reflections after all.
        assert "12 of 12 read" in tab.inner_text("main")
        keys.press("s", "n", "c")
        keys.type("Brackets!")
        keys.press("Enter", "f")
        with tab.expect_download() as returned:
            keys.press("1")
        with tab.expect_file_chooser() as chooser:
            keys.press("2")
        chooser.value.set_files(graded.with_name("roster.csv"))
        keys.type("JPEG")
        with tab.expect_download() as gradebook:
            keys.press("Enter")
        upload = zipfile.ZipFile(returned.value.path())
        with open(gradebook.value.path(), encoding="utf-8") as file:
            totals = [row["JPEG"] for row in csv.DictReader(file)]

    assert totals == ["97", "0", "95", "100", "100", "100", "98", "100", "98", "97", "84", "0"]
    assert [(row["total"], row["flags"]) for row in rows_of(out).values()] == [
        (total, "") for total in totals
    ]
    first = upload.read("Student A_101_assignsubmission_file_/feedback.html").decode()
    assert len(upload.namelist()) == 12 and "Brackets!" in first and "v * math.pi / (2 * n)" not in first
    assert "Brackets!" in (out / "index.html").read_text(encoding="utf-8")
    assert keys.strokes == 42


def test_students_text_stays_text_and_names_can_be_hidden(tab, out):
    attack = "<img src=x onerror=alert(1)></script>'\""
    finished = load_finished(out)
    first, *rest = finished.submissions
    save_finished(replace(finished, submissions=(replace(first, name=attack, label=attack), *rest)))
    keys = Keyboard(tab)
    with desk_at(out) as address:
        tab.goto(address)
        keys.press("s", "c")
        keys.type(attack)
        keys.press("Enter")
        for page in "srad":
            keys.press(page)
            assert attack in tab.inner_text("main")
        keys.press("u", "h")
        for page in "qmsradf":
            keys.press(page)
            assert not [text for text in ("Student B", "2025000", attack) if text in tab.inner_text("main")]
