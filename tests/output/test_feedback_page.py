import re
from dataclasses import replace

import pytest

from grader.examine.results import Citation
from grader.intake.flags import Flag
from grader.marking.mark import Comment, Deduction, PartResult
from grader.output.feedback import write_feedback
from tests.output.marks import MARKUP, code_of, mark_of


def text_of(folder, mark, language="en"):
    write_feedback(folder, "JPEG", mark, language)
    return (folder / "feedback.html").read_text(encoding="utf-8")


def test_a_student_reads_their_marks_in_korean(page, tmp_path):
    code = code_of(0.1 + 0.2, text=f"8x8 블록만 맞습니다. {MARKUP}", remarks=(f"참고 {MARKUP}",))
    deductions = (Deduction("late", 10, f"지각 {MARKUP}"),)
    mark = mark_of(
        "202500001", f"학생가{MARKUP}", code, total=30.3, deductions=deductions, decisions=(MARKUP,)
    )
    write_feedback(tmp_path / "[IP] 과제", MARKUP, mark, "ko")
    page.goto((tmp_path / "[IP] 과제" / "feedback.html").as_uri())

    assert page.title() == MARKUP
    assert page.locator("h2").inner_text() == f"202500001 학생가{MARKUP}"
    assert page.locator(".figures").inner_text().split() == [
        "총점",
        "30.3",
        "/",
        "100",
        "코드",
        "점수",
        "40.3",
        "/",
        "100",
        "감점",
        "-10",
    ]
    assert page.locator(".task.part b").inner_text() == "0.3 / 60"
    assert page.locator("main").inner_text().count(MARKUP) == 7
    assert page.locator("script, img:not(.preview), a").count() == 0
    page.locator(".preview").scroll_into_view_if_needed()
    assert (
        page.locator(".preview").evaluate("async image => (await image.decode(), image.naturalWidth)") == 20
    )


@pytest.mark.parametrize("status", ["graded", "damaged", "grader_error"])
def test_nothing_meant_for_the_ta_is_in_it(tmp_path, status):
    flag = Flag("copying", "shares code with 202500002")
    mark = mark_of("202500001", "학생가", status=status, cause="beside 202500002.zip", flags=(flag,))
    mark = replace(mark, notes=("copied from 202500002",))
    mark = replace(mark, submission=replace(mark.submission, label="202500002", flags=(flag,)))
    if mark.code:
        mark = replace(mark, code=replace(mark.code, flags=(flag,)))
    text = text_of(tmp_path, mark)
    assert "202500001" in text
    assert not re.search("202500002|copying|index.html", text)


def test_a_fault_of_the_grader_is_no_zero(tmp_path):
    text = text_of(tmp_path, mark_of("a", status="grader_error", total=None))
    assert "not your fault" in text
    assert "Total" not in text


@pytest.mark.parametrize(
    ("status", "words"), [("encrypted", "암호"), ("missing", "찾지 못했"), ("something_new", "채점하지 못했")]
)
def test_it_says_why_nothing_was_graded(tmp_path, status, words):
    assert words in text_of(tmp_path, mark_of("a", status=status), "ko")


def test_what_is_not_text_does_not_stop_the_page(tmp_path):
    assert "a???b" in text_of(tmp_path, mark_of("a", code=code_of(1, text="a\ud800\x00\u202eb")))
    assert [path.name for path in tmp_path.iterdir()] == ["feedback.html"]


def test_a_cited_function_keeps_its_lines_without_widening_the_page(page, tmp_path):
    lines = ["def f(x):", "    if x:", "        return " + " + ".join("x" * 36), "", "    return 0"]
    code = code_of(30)
    task = replace(code.tasks[0], citations=(Citation("jpeg/dct.py", 31, "\n".join(lines)),))
    write_feedback(tmp_path, "JPEG", mark_of("a", code=replace(code, tasks=(task,))), "en")
    page.set_viewport_size({"width": 600, "height": 800})
    page.goto((tmp_path / "feedback.html").as_uri())
    cited = page.locator(".cited pre")
    assert cited.inner_text().splitlines() == lines
    assert round(cited.evaluate("e => e.clientHeight / parseFloat(getComputedStyle(e).lineHeight)")) == 5
    assert page.evaluate("document.documentElement.scrollWidth") <= 600


def test_parts_and_the_group_are_shown(page, tmp_path):
    parts = (
        PartResult("report.analysis", "Analysis", 7, 10, comments=(Comment("No figure", -3),)),
        PartResult("style", "Readable code", None, 5),
    )
    mark = mark_of("a", parts=parts)
    write_feedback(tmp_path, "JPEG", replace(mark, submission=replace(mark.submission, group=MARKUP)), "en")
    page.goto((tmp_path / "feedback.html").as_uri())
    cards = [" ".join(text.split()) for text in page.locator(".task").all_inner_texts()]
    assert cards[:2] == ["Analysis 7 / 10 -3 No figure", "Readable code Not marked yet – / 5"]
    assert f"Group: {MARKUP}" in page.inner_text("main")
