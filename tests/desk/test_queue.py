"""What the desk asks, in which order, and that it asks nothing twice."""

import re
import shutil
from dataclasses import replace
from datetime import datetime
from urllib.request import ProxyHandler, build_opener

import pytest

from grader.batch.finished import load_finished, save_finished
from grader.cli import main
from grader.desk.pages import PAGES
from grader.intake.flags import Flag
from grader.version import VERSION
from tests.commands.hand_ins import REPOSITORY, write_folder
from tests.desk.serving import desk_at
from tests.desk.small_class import KEYS
from tests.desk.visiting import Visit

A, B, C, D, E, F = range(6)


def change_student(out, letter, found=None, **fields):
    """Changes a student in the folder's record, as another grading run would."""
    finished, key = load_finished(out), KEYS[letter]
    submissions = tuple(replace(each, **fields) if each.key == key else each for each in finished.submissions)
    examined = {**finished.examined, key: (found or (lambda same: same))(finished.examined[key])}
    save_finished(replace(finished, submissions=submissions, examined=examined))


def with_code_flags(*flags):
    return lambda found: replace(found, code=replace(found.code, flags=(*found.code.flags, *flags)))


@pytest.fixture
def with_a_group(out):
    """E and F hand in together, late, and with a flag."""
    finished = load_finished(out)
    shared = {
        "group": "Red Pandas",
        "source": finished.submissions[F].source,
        "submitted_at": datetime(2025, 6, 7, 9),
        "flags": (Flag("several_attempts", "2 attempts"),),
    }
    change_student(out, "E", lambda _: finished.examined[KEYS["F"]], teammates=(KEYS["F"],), **shared)
    change_student(out, "F", teammates=(KEYS["E"],), **shared)


def test_the_lms_s_late_mark_is_not_asked_beside_the_late_deduction(out, visit):
    change_student(out, "D", flags=(Flag("lms_late", "The LMS marks it as late."),))
    assert visit.queue() == [("routine", [D, E])]


def test_flags_about_one_task_are_one_question(out, visit):
    flags = Flag("other_version", "dct.forward: it needs more"), Flag("passed_at_home", "dct.forward passed")
    change_student(out, "A", with_code_flags(*flags))
    assert visit.queue()[:-1] == [("other_version", [A])]
    accept = visit.desk.overview.queue[0].answers[0]
    visit.do(add=[{**entry, "reason": "r"} for entry in accept.entries_for([A])])
    assert visit.queue() == [("routine", [D, E])]


def test_a_flag_on_an_unexplained_task_is_settled_by_its_score(out, visit, small_class):
    change_student(out, "B", with_code_flags(Flag("other_version", "blocks.split: it needs more")))
    assert visit.queue() == [("routine", [D, E])]
    assert "it needs more" in visit.text_of("unexplained")
    visit.do(add=[{"kind": "task", "task": "blocks.split", "who": [B, C], "score": "3", "reason": "r"}])
    assert small_class.column("flags")["B"] == "unmarked"


@pytest.mark.usefixtures("with_a_group")
def test_a_group_is_asked_about_once(out, visit, small_class):
    assert ("several_attempts", [E, F]) in visit.queue()
    assert [row.who for row in visit.desk.overview.queue[-1].rows if row.code == "late"] == [[D], [E, F]]
    assert (E, F) in [paper.who for paper in visit.desk.overview.parts["report.analysis"]]
    assert "whole group: Group: Red Pandas 202500005 Student E 202500006" in visit.text_of("student?at=4")
    assert '"who": [4, 5]' not in visit.get("secret/student?at=4&alone").text

    visit.do(add=[{"kind": "waive", "rule": "late", "who": [E, F], "reason": "r"}])
    waived = small_class.column()["F"]
    for letter in "EF":
        change_student(out, letter, submitted_at=datetime(2025, 6, 9, 9))
    assert visit.queue()[0] == ("decision_outdated", [E, F])
    assert [row.who for row in visit.desk.overview.queue[-1].rows if row.code == "late"] == [[D]]
    visit.do("keep", at=0)
    assert small_class.column()["F"] == waived and visit.queue()[0][0] != "decision_outdated"
    visit.do("undo")
    assert visit.queue()[0] == ("decision_outdated", [E, F])


def test_a_flagged_report_comes_first_and_stays_there(visit):
    assert "Student D" in visit.text_of("reports")
    visit.do(add=[{"kind": "report", "who": [D], "missing": []}])
    assert [paper.who for paper in visit.desk.overview.reports] == [(D,), (A,), (B,), (C,), (F,)]


@pytest.mark.parametrize(
    ("sent", "total"),
    [
        ({"kind": "deduct", "points": "10", "reason": "r"}, "90"),
        ({"kind": "deduct", "points": "-10", "reason": "r"}, "90"),
        ({"kind": "comment", "text": "t", "deduct": "−３"}, "97"),
        ({"kind": "comment", "text": "t", "deduct": "", "add": "1,5"}, "101.5"),
        ({"kind": "comment", "text": "t", "points": "3"}, "103"),  # As the pages of release 1.1 send it.
    ],
)
def test_points_mean_what_their_field_says(visit, small_class, sent, total):
    visit.do(add=[{**sent, "who": [F]}])
    assert small_class.column()["F"] == total


def test_plain_comments_become_rubric_items_under_the_keys_that_they_showed(visit, small_class):
    for who, text, points in ((D, "Small", "-1"), (A, "Large", "-5"), (B, "Large", "-5")):
        visit.do(add=[{"kind": "comment", "who": [who], "text": text, "points": points}])
    before, large = small_class.column(), {"id": "", "text": "Large", "points": -5}
    assert "1 -1 Small" in visit.text_of("student") and "2 -5 Large" in visit.text_of("student")

    visit.do("toggle-item", part="", who=[F], row=large)
    assert small_class.column() == before | {"F": "95"}
    assert [(item.key, item.text) for item in visit.desk.marked.rubric] == [("1", "Small"), ("2", "Large")]
    visit.do("edit-item", part="", row=large, text="Larger", deduct="6")
    gains = {letter: float(total) - float(before[letter]) for letter, total in small_class.column().items()}
    assert gains == {"A": -1, "B": -1, "C": 0, "D": 0, "E": 0, "F": -6}

    visit.do("undo")
    visit.do("undo")
    assert small_class.column() == before and visit.desk.marked.rubric == ()


def test_pages_show_titles_and_the_version(visit, out):
    for page in PAGES:
        text = visit.text_of(page)
        assert f"jpeg-grader {VERSION}" in text
        assert not [
            code for code in ("report_part", "mistake:", "outputs:", "dct.precedence") if code in text
        ]
    visit.desk.write_pages()
    assert f"jpeg-grader {VERSION}" in (out / "index.html").read_text(encoding="utf-8")


def test_flags_and_errors_are_in_korean(out):
    finished = load_finished(out)
    save_finished(
        replace(finished, course=replace(finished.course, code=replace(finished.course.code, language="ko")))
    )
    visit = Visit(out)
    wrong_entries = [
        {"kind": "task", "task": "dct.forward", "score": "many", "reason": "r"},
        {"kind": "task", "task": "dct.forward", "score": "13", "reason": "r"},
        {"kind": "extension", "due": "soon", "reason": "r"},
        {"kind": "bonus", "points": "-1", "reason": "r"},
        {"kind": "comment", "text": "t", "line": "no.py:1"},
    ]
    texts = [visit.post(add=[{**entry, "who": [A]}]).json["error"] for entry in wrong_entries]
    texts += [visit.text_of(page) for page in ("queue", "reports", "parts", "finish")]
    visit.desk.write_pages()
    for text in texts:
        assert not {"is", "the", "be", "must", "for", "not"} & set(text.split()), text


def test_a_new_report_is_shown_beside_the_old_and_a_part_is_one_question(visit, small_class):
    for text in ("No figure", "Too short"):
        visit.do("new-item", part="report.analysis", who=[F], text=text, deduct="2")
    old_report = visit.get("secret/report/5").data
    small_class.hand_in("F", report_version=1)
    small_class.grade()
    assert visit.queue()[:-1] == [("decision_outdated", [F])] and small_class.column()["F"] == "100"
    earlier, present = re.findall('<iframe[^>]* src="(.*?)#', visit.get().text)
    assert visit.get(f"secret/{earlier}").data == old_report != visit.get(f"secret/{present}").data
    visit.do("keep", at=0)
    assert small_class.column()["F"] == "106"
    assert visit.do("undo")["said"].startswith('Undone: keeping "Comment: report.analysis -2')


def test_undo_names_a_removed_rubric_item_and_gives_it_back_to_everyone(visit, small_class):
    for student in (A, F):
        visit.do("new-item", part="report.analysis", who=[student], text="No figure", deduct="2")
    before, (item,) = small_class.column(), visit.desk.marked.rubric
    visit.do("remove-item", part=item.part, row={"id": item.id})
    assert small_class.column() != before
    assert visit.do("undo")["said"] == 'Undone: removing "Rubric item: report.analysis -2 No figure"'
    assert small_class.column() == before


def test_a_class_opens_after_its_track_is_gone(tmp_path):
    track = shutil.copytree(REPOSITORY / "examples" / "otsu", tmp_path / "otsu")
    shutil.copy(REPOSITORY / "examples" / "otsu.toml", tmp_path)
    code = (track / "reference" / "otsu.py").read_text(encoding="utf-8")
    write_folder(tmp_path / "download" / KEYS["A"], {"otsu.py": code})
    options = ["--config", tmp_path / "otsu.toml", "--out", tmp_path / "out", "--jobs", 1]
    assert main(["grade", *map(str, [tmp_path / "download", *options])]) == 0
    shutil.rmtree(track)
    # In a process of its own, because this one still holds the track in memory.
    with desk_at(tmp_path / "out") as address:
        pages = {page: build_opener(ProxyHandler({})).open(address + page).read().decode() for page in PAGES}
    assert KEYS["A"] in pages["student"] and "otsu.threshold" in pages["class"]


@pytest.mark.usefixtures("with_a_group")
def test_undo_names_everyone_whose_decision_was_dropped_and_nobody_else(out, visit):
    visit.do(add=[{"kind": "total", "who": [A, E, F], "total": "50", "reason": "r"}])
    for letter in "EF":
        change_student(out, letter, lambda found: replace(found, report_digest="another"))
    assert visit.queue()[0] == ("decision_outdated", [E, F])
    visit.do("drop", at=0)
    said = str(visit.do("undo"))
    assert "Student E" in said and "Student F" in said and "Student A" not in said
