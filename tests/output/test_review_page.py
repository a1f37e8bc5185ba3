import pytest

from grader.copying import Pair
from grader.copying.evidence import Excerpt, Line, Passage
from grader.course.course import load_course
from grader.course.overrides import load_overrides
from grader.intake.flags import Flag
from grader.kit.catalogue import all_messages
from grader.output.feedback import write_feedback
from grader.output.review import write_review
from grader.output.review_statistics import commonest_mistakes, distribution
from tests.output.marks import MARKUP, code_of, mark_of

ODD_KEY = "[IP] 학생 #3 100%"
MARKS = [
    mark_of("201", "학생다", decided=("extension", "total")),
    mark_of("202", "학생라", status="missing"),
    mark_of(
        "203", f"학생가{MARKUP}", code_of(30, "general.transposed", MARKUP), flags=(Flag("copying", MARKUP),)
    ),
    mark_of(ODD_KEY, "학생나", code_of(9.5, "general.transposed"), report_path=f"{ODD_KEY}/report.html"),
    mark_of("205", "학생마", status="grader_error", cause=MARKUP, total=None),
]
EXCERPT = Excerpt(f"jpeg/{MARKUP}.py", (Line(7, "def f():", False), Line(8, f"    return {MARKUP}", True)))
PAIRS = [
    Pair("201", "203", 0.97, True, (Passage(EXCERPT, EXCERPT),)),
    Pair("205", "201", 0.3, False, second_is_earlier=True),
]


@pytest.fixture
def review(page, tmp_path):
    write_review(tmp_path / "[IP] 결과", f"과제 {MARKUP}", MARKS, PAIRS, [MARKUP])
    page.goto((tmp_path / "[IP] 결과" / "index.html").as_uri())
    return page


def column(review, section, number):
    return review.locator(f"#{section} tbody tr:visible td:nth-child({number})").all_inner_texts()


def test_who_needs_a_person_comes_first(review):
    assert review.locator("section").first.get_attribute("id") == "people"
    assert [text.split()[0] for text in column(review, "people", 1)] == ["205", "203", "202"]
    assert column(review, "people", 2) == ["", "70", "0"]


def test_the_table_sorts_by_value_and_filters(review):
    total = review.locator("#class").get_by_role("button", name="Total")
    total.click()
    assert column(review, "class", 7) == ["0", "49.5", "70", "100", ""]
    total.click()
    assert column(review, "class", 7) == ["100", "70", "49.5", "0", ""]
    review.locator("#class").get_by_role("button", name="Name").click()
    assert [name[:3] for name in column(review, "class", 2)] == [
        "학생가",
        "학생나",
        "학생다",
        "학생라",
        "학생마",
    ]
    review.fill("#filter", "dct.forward 학생나")
    assert column(review, "class", 1) == [ODD_KEY]


def test_the_table_shows_decisions_and_filters_by_them(review):
    assert [text.split() for text in column(review, "class", 8)] == [["extension", "total"], [], [], [], []]
    review.fill("#filter", "extension")
    assert column(review, "class", 1) == ["201"]


def test_a_student_opens_with_code_and_picture(review):
    review.locator("#class").get_by_role("link", name="203").click()
    panel = review.locator(".panel:visible")
    assert panel.locator(".cited").inner_text() == f"jpeg/dct.py:31\nreturn total / 4  # {MARKUP}"
    assert (
        panel.locator(".preview").evaluate("async image => (await image.decode(), image.naturalWidth)") == 20
    )
    review.keyboard.press("ArrowRight")
    assert panel.locator("h2").inner_text() == f"{ODD_KEY} 학생나"
    review.keyboard.press("Escape")
    assert panel.count() == 0


@pytest.mark.parametrize("link", ["Report", "Student's feedback"])
def test_links_reach_files_whatever_their_names(review, tmp_path, link):
    folder = tmp_path / "[IP] 결과" / ODD_KEY
    write_feedback(folder, "the file", MARKS[3], "en")
    (folder / "report.html").write_text("<h1>the file</h1>")
    review.locator("#class").get_by_role("link", name=ODD_KEY).click()
    with review.expect_popup() as popup:
        review.get_by_role("link", name=link).click()
    assert popup.value.locator("h1").inner_text() == "the file"


def test_copy_evidence_stands_side_by_side(review):
    review.locator("#people").get_by_role("link", name="Compare with 201").click()
    left, right = (side.bounding_box() for side in review.locator(".panel:visible .excerpt").all())
    assert left["y"] == right["y"] and left["x"] + left["width"] <= right["x"]
    assert review.locator(".panel:visible mark").all_inner_texts() == [f"    return {MARKUP}"] * 2


def test_an_earlier_year_is_not_taken_for_the_student_with_the_same_number(review):
    assert column(review, "copying", 3)[1] == "201 earlier year"
    assert review.locator("#student-0 a[href^='#pair']").count() == 1
    assert "201" not in review.locator("#pair-1 .snippet").text_content()


def test_the_entries_offered_are_those_that_overrides_toml_takes(review, tmp_path):
    entries = "".join(review.locator("#pair-0 .snippet").all_text_contents())
    path = tmp_path / "overrides.toml"
    path.write_text("version = 1\n" + entries.replace('reason = ""', 'reason = "Seen."'), encoding="utf-8")
    assert [(each.kind, each.students, each.subject) for each in load_overrides(path, load_course(None))] == [
        ("copying", ("201", "203"), ""),
        ("cleared", ("201", "203"), ""),
    ]


def test_markup_stays_text(review):
    assert review.title() == f"과제 {MARKUP}"
    assert review.locator(".notice").inner_text() == MARKUP
    assert review.locator("script").count() == 1
    assert review.locator("img:not(.preview)").count() == 0


@pytest.mark.parametrize("policy", [True, False])
def test_the_policy_stops_a_script_that_escaping_missed(page, tmp_path, policy):
    write_review(tmp_path, "JPEG", MARKS, [], [])
    path = tmp_path / "index.html"
    text = path.read_text(encoding="utf-8").replace("<main>", "<script>document.title = 'ran'</script><main>")
    path.write_text(text if policy else text.replace("Content-Security-Policy", "off"), encoding="utf-8")
    page.goto(path.as_uri())
    assert page.title() == ("JPEG" if policy else "ran")


def test_an_empty_class_has_a_page(page, tmp_path):
    write_review(tmp_path, "JPEG", [], [], [])
    page.goto((tmp_path / "index.html").as_uri())
    assert "Nobody." in page.locator("#people").inner_text()


def test_the_distribution_counts_only_totals_that_were_earned():
    assert [band.count for band in distribution(MARKS)] == [0, 0, 0, 0, 1, 0, 0, 1, 0, 1]


def test_mistakes_are_counted_and_described(monkeypatch):
    monkeypatch.setitem(all_messages(), "mistake.plain", {"en": "Is {{n}} always 8?"})
    monkeypatch.setitem(all_messages(), "mistake.general.with_field", {"en": "Off by {factor}."})
    names = ["plain", "general.with_field", "general.with_field", None]
    marks = [mark_of(str(i), code=code_of(0, name)) for i, name in enumerate(names)]
    marks.append(mark_of("overridden", code=code_of(60, "plain")))
    assert [(found.id, found.description, found.students) for found in commonest_mistakes(marks)] == [
        ("general.with_field", "", (1, 2)),
        ("plain", "Is {n} always 8?", (0,)),
        ("wrong", "A wrong answer that matches no named mistake.", (3,)),
    ]
