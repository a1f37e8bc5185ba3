import re
from html import unescape

import numpy as np
import pytest

from grader.course.catalog import TRACK_NAMES, tasks_of
from grader.course.course import load_course
from grader.course.sources import REFERENCE
from grader.kit.catalogue import LANGUAGES, all_messages
from grader.publish.markup import as_section, to_html
from grader.publish.page import assignment_page
from grader.tracks.bans import DEFAULT_BANS
from grader.tracks.core.figures import NUMBERS
from tests.publish.handouts import files_of

TITLE = "<script>alert(1)</script> *과제* $x$ [a](b) {{ 7 * 7 }} `c` #"
COURSE = f"""
version = 1
title = "{TITLE}"
attempt = "first"
points = {{ "dct.forward" = 17.5 }}
limits = {{ cpu_seconds = 23, memory_mb = 345 }}
bans.numpy_pad.enabled = false
bans.opencv.allow = ["cv2.resize", "cv2.flip"]
bans.mine = {{ names = ["numpy.*einsum*"], tasks = ["dct.inverse"] }}
late = {{ points_per_day = 6.5, grace_minutes = 19, max_points = 41, zero_after_days = 37 }}
[hand_in]
name_template = "[HW]_{{name}}_{{student_id}}_x"
deductions = {{ zip_name = 3.25 }}
parts = {{ sources = ["<b>참고|문헌</b>"] }}
[deadlines]
time_zone = "Asia/Seoul"
due = 2031-03-09 18:00:00
sections = {{ "00" = 2031-03-06T23:59:00Z }}
"""


@pytest.fixture
def show(page, tmp_path):
    def opened(html):
        (tmp_path / "page.html").write_text(html, encoding="utf-8")
        page.goto((tmp_path / "page.html").as_uri())
        return page

    return opened


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_page_of_all_tracks_is_whole_offline(language, show):
    tab = show(files_of(TRACK_NAMES, "ko")[f"assignment.{language}.html"])
    text = tab.inner_text("body")
    assert tab.locator("script").count() == 0
    assert tab.locator("h1").count() == 1
    assert tab.locator("svg.formula[aria-label*='cos']").count() >= 2
    assert tab.evaluate(
        "document.images.length >= 4 && [...document.images].every(i => i.naturalWidth && i.alt)"
    )
    links = tab.evaluate("[...document.querySelectorAll('a[href^=\"#\"]')].map(a => a.getAttribute('href'))")
    assert {link[1:] for link in links} <= set(
        tab.evaluate("[...document.querySelectorAll('[id]')].map(e => e.id)")
    )
    assert "Encoding test...\tzigzag.encode" in text
    assert "cv2.INTER_LINEAR" in text
    assert re.findall(r"cv2\.(?:\[|__|typing)", text) == []
    for task in tasks_of(TRACK_NAMES):
        assert f"python -m jpeg {task.id}\t{task.points:g}\t" in text
    tab.set_viewport_size({"width": 400, "height": 800})
    assert tab.evaluate("document.documentElement.scrollWidth") <= 400
    tab.evaluate("document.querySelectorAll('code').forEach(e => e.remove())")
    assert re.findall(r".*(?:\$|\*\*|\\[a-z]|!\[|\{%|\|--).*", tab.inner_text("body")) == [], "unrendered"


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_page_follows_the_course_file_and_its_text_stays_text(language, show, tmp_path):
    (tmp_path / "course.toml").write_text(COURSE, encoding="utf-8")
    tab = show(assignment_page(load_course(tmp_path / "course.toml"), language))
    text = tab.inner_text("body")
    assert tab.title() == tab.inner_text("h1") == TITLE
    wanted = {
        "en": ["23 seconds", "19 min", "37 days", "at most 41", "first upload", "2031-03-07 (Fri) 08:59"],
        "ko": ["23초", "19분", "37일", "최대 41점", "첫 번째 제출물", "2031-03-07 (금) 08:59"],
    }[language]
    wanted += ["dct.forward\t17.5", "105.5", "345 MB", "6.5", "\t3.25", "18:00, Asia/Seoul (UTC+09:00)"]
    wanted += ["dct.inverse\tnumpy.*einsum*", "cv2.flip", "<b>참고|문헌</b>", "[HW]_<", ">_x.zip"]
    assert [each for each in wanted if each not in text] == []
    assert "numpy.pad" not in text
    assert "INTER_LINEAR" not in text, "the constants are not allowed here"
    assert "\t<b>참고|문헌</b>\n" in text, "a keyword stays in its cell"
    assert "@, reshape, stack" in text, "einsum is banned here"
    assert all_messages()["handout.ban.opencv"][language] not in text


def test_without_rules_the_page_threatens_no_deduction():
    html = files_of(("core",))["assignment.en.html"]
    assert "deducted" not in html
    assert "announces the deadline" in html


def test_every_default_ban_has_plain_words():
    assert [name for name in DEFAULT_BANS if f"handout.ban.{name}" not in all_messages()] == []


def test_no_korean_message_leaves_the_choice_of_a_particle_to_the_reader():
    either = r"을\(를\)|은\(는\)|이\(가\)|와\(과\)|과\(와\)|\(이\)|\(으\)"
    assert [key for key, texts in all_messages().items() if re.search(either, texts["ko"])] == []


def test_the_worked_block_is_the_courses():
    assert np.round(NUMBERS["frequency"]()[0]).tolist() == [-414, -29, -62, 25, 55, -20, -1, 2]
    assert NUMBERS["quantized"]()[0].tolist() == [-26, -3, -6, 2, 2, 0, 0, 0]
    assert NUMBERS["decoded"]()[7].tolist() == [86, 80, 71, 63, 64, 72, 81, 87]
    assert NUMBERS["residuals"]()[2] == [-32, -1, -5, 6, -2, -3, "EOB"]


def test_formulas_are_drawn_but_not_in_code():
    html = to_html("$a_1 * b_1 \\le c$ costs `$x$`\n\n```\n$y$\n```")
    assert html.count("<svg") == 1
    assert 'aria-label="a_1 * b_1 \\le c"' in html
    assert "$x$" in html
    assert "$y$" in html


@pytest.mark.parametrize(
    ("text", "cause"), [(r"$\nonsense{x}$", "nonsense"), ("$한글$", "Hangul"), ("![A](absent.png)", "absent")]
)
def test_what_cannot_be_drawn_stops_the_build(text, cause):
    with pytest.raises(ValueError, match=cause):
        to_html(as_section(f"# Title\n\n{text}\n", "core"))


def test_a_tracks_headings_move_under_the_title_and_its_comments_stay():
    assert as_section("# A\n## B\n```\n# c\n```\n", "core") == "## A\n### B\n```\n# c\n```\n"


@pytest.mark.parametrize(
    ("language", "words"), [("en", "What the solved functions do"), ("ko", "제공되는 함수가 하는 일")]
)
def test_solved_stages_are_introduced_only_where_they_are_supplied(language, words):
    assert words in files_of(("baseline",))[f"assignment.{language}.html"]
    assert words not in files_of(("core",))[f"assignment.{language}.html"]


@pytest.mark.parametrize(("language", "heading"), [("en", "Zigzag scanning"), ("ko", "지그재그 스캔")])
def test_the_first_screen_says_what_to_do_and_leads_to_each_task(language, heading, show):
    tab = show(files_of(("core",))[f"assignment.{language}.html"])
    tab.set_viewport_size({"width": 1280, "height": 600})
    assert "pip install -r requirements.txt" in tab.inner_text("ol >> nth=0")
    assert tab.locator("nav.tasks a").all_inner_texts() == [task.id for task in tasks_of(("core",))]
    assert tab.evaluate("document.querySelector('nav.tasks').getBoundingClientRect().bottom") < 600
    tab.click("nav.tasks >> text=zigzag.decode")
    assert 0 <= tab.locator("h3", has_text=heading).bounding_box()["y"] < 60


@pytest.mark.parametrize(("language", "words"), [("en", "keep up to 35%"), ("ko", "35%까지")])
def test_the_page_states_parts_by_hand_credit_and_calls(language, words, tmp_path):
    track = (REFERENCE.parent / "examples/resize").as_posix()
    course = (
        f'version = 1\ntracks = ["{track}"]\n[credit]\nnearly_right = 0.35\n[by_hand]\n"report.analysis" = 12'
    )
    (tmp_path / "course.toml").write_text(course, encoding="utf-8")
    page = unescape(assignment_page(load_course(tmp_path / "course.toml"), language))
    wanted = [words, "report.analysis", "<strong>112</strong>", "module.Resizer(image, shape).nearest()"]
    assert [each for each in wanted if each not in page] == []
