"""What only a browser can show: keys, focus, typed text, two tabs and escaping."""

from dataclasses import replace
from unittest.mock import ANY

import pytest

from grader.batch.finished import load_finished, save_finished
from tests.desk.serving import Keyboard, desk_at
from tests.desk.small_class import KEYS


@pytest.fixture
def address(out):
    with desk_at(out) as address:
        yield address


def test_a_comment_keeps_its_key_and_has_no_sign_to_guess(tab, address, small_class):
    keys = Keyboard(tab)
    tab.goto(f"{address}student")
    keys.fill("c", "Small", "1")
    keys.press("j")
    keys.fill("c", "Large", "-5")
    tab.goto(f"{address}student?at=5")
    # The second key comes while the first is still being saved.
    tab.keyboard.press("2")
    keys.press("1")
    assert small_class.column()["F"] == "94"
    keys.press("2")
    assert small_class.column()["F"] == "99"
    assert tab.locator(".toggle [aria-pressed=true] .text").all_inner_texts() == ["Small"]


def test_a_second_tab_names_what_it_undoes_and_keeps_what_was_typed(tab, address, small_class):
    other_tab = tab.context.new_page()
    keys, other_keys = Keyboard(tab), Keyboard(other_tab)
    tab.goto(f"{address}student?at=5")
    other_tab.goto(f"{address}student?at=5")
    keys.fill("b", "2")

    other_keys.fill("c", "A long comment", "many")
    assert "Nothing was saved" in other_tab.inner_text("#trouble")
    other_keys.press("Enter")
    assert '"many" is not a number' in other_tab.inner_text("#trouble")
    assert other_tab.input_value("[name=text]") == "A long comment"

    keys.fill("=", "50")
    other_keys.press("Escape", "u")
    assert small_class.column()["F"] == "50"
    assert "Total: 50 · 202500006 Student F" in other_tab.inner_text("#undo")
    other_keys.press("u")
    assert small_class.column()["F"] == "102"
    assert other_tab.inner_text("#status") == "Undone: Total: 50 · 202500006 Student F"


def test_the_keys_work_after_a_click_in_the_report_which_stays_in_place(tab, address):
    keys = Keyboard(tab)
    tab.goto(f"{address}parts?at=2")
    frame = tab.query_selector("iframe")
    tab.evaluate("addEventListener('blur', () => document.body.classList.add('was-left'))")
    frame.click()
    tab.wait_for_selector("body.was-left", state="attached")
    tab.evaluate("new Promise(resolve => setTimeout(resolve))")  # The desk's own timer was set first.
    keys.fill("c", "No figure", "2")
    assert tab.inner_text(".part-score b") == "8" and frame.is_visible()
    keys.press("s")
    assert tab.inner_text("h2") == "202500003 Student C"


def test_students_text_stays_text_and_names_can_be_hidden(tab, out):
    markup = "<img src=x onerror=alert(1)></script>'\""
    finished = load_finished(out)
    first, *rest = finished.submissions
    save_finished(replace(finished, submissions=(replace(first, name=markup, label=markup), *rest)))
    keys = Keyboard(tab)
    with desk_at(out) as address:
        tab.goto(f"{address}student")
        keys.fill("c", markup)
        for page in "spad":
            keys.press(page)
            assert markup in tab.inner_text("main")
        keys.press("h", "u")
        for page in ("Escape", *"qxmrpsadf"):
            keys.press(page)
            shown = tab.inner_text("#desk")
            assert not [text for text in ("Student B", "Student D", "2025000", markup) if text in shown]


def test_drawings_follow_the_colour_scheme_on_the_desk_and_in_the_feedback(tab, address, out):
    for page in (f"{address}student", (out / KEYS["A"] / "feedback.html").as_uri()):
        tab.goto(page)
        label, inks = tab.locator(".drawing svg text").first, []
        for scheme in ("light", "dark"):
            tab.emulate_media(color_scheme=scheme)
            inks.append(tab.evaluate("getComputedStyle(document.body).color"))
            assert label.is_visible() and label.evaluate("text => getComputedStyle(text).color") == inks[-1]
        assert inks[0] != inks[1]


def test_the_other_keys_of_the_manual(tab, address, small_class, out):
    keys = Keyboard(tab)
    tab.goto(address)
    keys.press("ArrowDown")
    keys.fill("2", "40")
    # In Hangul mode, the key X sends another letter.
    tab.dispatch_event("body", "keydown", {"key": "ㅌ", "code": "KeyX"})
    keys.press("Escape", "=", "r", "Shift+Digit4", "5")
    assert small_class.column() == {"A": ANY, "B": "100", "C": "100", "D": "88", "E": "40", "F": "100"}
    assert "lacks difficulty · 202500004" in tab.inner_text("#undo")

    keys.press("]")
    assert tab.get_attribute("iframe", "src").endswith("page=2")
    keys.press("s", "n")
    keys.fill("c", "Brackets!")
    assert tab.inner_text(".faulty + code + .comment") == "Brackets!"
    feedback = (out / KEYS["A"] / "feedback.html").read_text(encoding="utf-8")
    assert "Brackets!" in feedback and "v * math.pi / (2 * n)" not in feedback

    keys.press("p")
    keys.fill("t", "6")
    keys.fill("c", "A good figure", "", "9")
    assert tab.inner_text(".part-score b") == "10"
