"""A decision belongs to the work that it was about, whether the desk wrote it or a person typed it."""

import re

import pytest

from grader.copying import Pair
from tests.batch.term import FIVE_DAYS, FORWARD, FOUR_MINUTES, INVERSE, A, B, C
from tests.commands.hand_ins import results_in, write_toml

WHY = {"reason": "As agreed."}
LINE = "jpeg/dct.py:2"
OUTDATED = "decision_outdated"


@pytest.fixture(params=["decide", "type_in"])
def decide(request, term):
    """A typed entry is never followed by a run of its own here: the next run already has the new work."""
    return getattr(term, request.param)


def test_a_confirmed_0_gives_way_to_the_work_that_arrives(term, decide, capsys):
    term.grade()
    decide("total", student=C, total=0, **WHY)
    term.hand_in(C, time="2025-06-07 10:00")
    typed = term.file.read_bytes()
    term.grade()
    assert term.shown(C) == (90, OUTDATED) and results_in(term.out / C)["score"] == 90
    (outdated,) = term.mark(C).outdated
    assert outdated.before.summary == {"en": "nothing handed in", "ko": "제출물 없음"}
    assert outdated.now.summary["en"] == "code 100/100 by the checks"
    assert (
        f"{C} Student 3: 0 -> 90 (their work has arrived; a decision is outdated" in capsys.readouterr().out
    )
    assert term.file.read_bytes() == typed


# The first hand-in, the decision and its total; then a change elsewhere, and one of the thing itself.
@pytest.mark.parametrize(
    ("first", "kind", "entry", "total", "elsewhere", "itself", "new_total"),
    [
        ({"forward": "0.5"}, "task", {"task": FORWARD, "score": 8, **WHY}, 96, {"inverse": "1 v2"}, {"forward": "1"}, 100),
        ({}, "comment", {"line": LINE, "points": -1, "text": "Why?"}, 99, {"padding": 3}, {"helper": "return 2"}, 100),
        ({"forward": "0"}, "total", {"total": 50, **WHY}, 50, {"padding": 1}, {"forward": "1"}, 100),
        ({"time": FOUR_MINUTES}, "waive", {"rule": "late", **WHY}, 100, {"report": "new"}, {"time": FIVE_DAYS}, 50),
        ({}, "deduct", {"points": 2, **WHY}, 98, {"time": "2025-06-06 11:00"}, {"report": "new"}, 100),
        ({}, "report", {"missing": []}, 100, {"forward": "1 v2"}, {"report": "new"}, 100),
        ({"forward": "0 ban"}, "checked", {"flag": "shortcut", **WHY}, 88, {"inverse": "1 v2"}, {"inverse": "0 ban"}, 76),
    ],
)  # fmt: skip
def test_only_a_change_of_its_subject_outdates_a_decision(
    term, decide, first, kind, entry, total, elsewhere, itself, new_total
):
    term.hand_in(A, **first)
    term.grade()
    decide(kind, student=A, **entry)
    term.hand_in(A, **elsewhere)
    term.grade()
    assert term.shown(A) == (total, "")
    term.hand_in(A, **itself)
    term.grade()
    assert term.shown(A)[0] == new_total and OUTDATED in term.shown(A)[1]


def test_keep_and_drop_concern_one_student_and_can_be_undone(term, decide):
    term.grade()
    decide("task", students=[A, B], task=FORWARD, score=8, **WHY)
    term.hand_in(A, forward="0.5")
    term.grade()
    for answer, total in (("keep", 96), ("drop", 94)):
        (outdated,) = term.mark(A).outdated
        change = term.edit(lambda editor: getattr(editor, answer)(outdated))  # noqa: B023
        assert (term.shown(A), term.shown(B)) == ((total, ""), (96, ""))
        term.edit(lambda editor: change.reversed())  # noqa: B023
        assert (term.shown(A), term.shown(B)) == ((94, OUTDATED), (96, ""))


def test_the_flag_tells_how_to_keep_a_typed_decision_by_hand(term):
    term.grade()
    term.type_in("task", student=A, task=FORWARD, score=9, **WHY)
    term.hand_in(A, forward="0.5")
    term.set_course(forward=24)
    term.grade()
    text = term.file.read_text(encoding="utf-8").replace("'As agreed.'", "'As we agreed.'")
    write_toml(term.file, text)
    (flag,) = term.mark(A).flags
    write_toml(term.file, text + re.search("about.*", flag.detail)[0])
    assert (term.mark(A).total, term.mark(A).flags) == (106, ())


def test_a_comment_follows_its_line(term, decide):
    term.grade()
    decide("comment", student=A, line=LINE, code="return 1", text="Why?")
    term.hand_in(A, padding=3)
    term.grade()
    assert [each.place for each in term.mark(A).comments] == ["jpeg/dct.py:5"]
    term.hand_in(A, helper="return 2")
    term.grade()
    term.edit(lambda editor: editor.keep(term.mark(A).outdated[0]))
    assert [(each.place, each.text) for each in term.mark(A).comments] == [("", "Why?")]


def test_an_accepted_flag_is_not_asked_again_when_its_causes_go(term, decide):
    term.hand_in(A, forward="0 ban", inverse="0 ban")
    term.grade()
    decide("checked", student=A, flag="shortcut", **WHY)
    for mended, total in (({"forward": "1"}, 88), ({"inverse": "1"}, 100)):
        term.hand_in(A, **mended)
        term.grade()
        assert term.shown(A) == (total, "")


def test_what_is_about_the_person_stays(term, decide):
    term.grade()
    decide("extension", student=A, due="2025-06-12 10:00", **WHY)
    decide("bonus", student=A, points=3, **WHY)
    decide("copying", student=B, **WHY)
    for key in (A, B):
        term.hand_in(key, forward="0.5", report="new " + key, time=FIVE_DAYS)
    term.grade()
    assert (term.shown(A), term.shown(B)) == ((97, ""), (0, ""))


@pytest.mark.parametrize("whom", [{"student": A}, {"group": "status:wrong"}])
def test_a_score_follows_its_points(term, decide, whom):
    term.set_course(forward=10)
    term.hand_in(A, forward="0.8")
    term.grade()
    decide("task", task=FORWARD, score=9, **whom, **WHY)
    for points, score in ((16, 14.4), (5, 4.5), (10, 9)):
        term.set_course(forward=points)
        term.grade()
        assert term.shown(A) == (88 + score, "")
        assert f"is set to {score:g}/{points}" in results_in(term.out / A)["output"]


def test_a_score_typed_with_the_new_points_is_out_of_those(term, capsys):
    term.grade()
    term.set_course(forward=16)
    term.type_in("task", student=A, task=FORWARD, score=15, **WHY)
    term.grade()
    assert term.shown(A) == (103, "")
    term.type_in("task", student=B, task=INVERSE, score=13, **WHY)
    term.grade(status=2)
    assert "score must be at most 12, not 13" in capsys.readouterr().err


def test_a_total_stays_a_number_and_is_queued_if_it_no_longer_fits(term, decide, capsys):
    term.grade()
    decide("total", student=A, total=95, **WHY)
    term.set_course(forward=22)
    term.grade()
    assert (
        term.shown(A) == (95, "")
        and "It was set out of 100, and is now out of 110" in capsys.readouterr().out
    )
    term.set_course(forward=2)
    term.grade()
    assert term.shown(A) == (90, OUTDATED)


def test_an_entry_for_a_group_s_name_reaches_each_member_and_one_for_a_member_stays_private(term):
    term.groups = {A: "Red", C: "Red"}
    term.grade()
    term.type_in("task", student="Red", task=FORWARD, score=8, **WHY)
    term.decide("comment", student=C, points=-1, text="You were absent.")
    assert [term.shown(key)[0] for key in (A, B, C)] == [96, 100, 95]
    marked = term.marked()
    assert (marked.shared["Red"].total, marked.shared["Red"].comments) == (96, ())
    assert any("have different totals" in notice for notice in marked.notices)
    term.decide("task", student=C, task=FORWARD, score=2, **WHY)
    assert [term.shown(key)[0] for key in (A, C)] == [96, 89]


@pytest.mark.parametrize("left", [b"", b"\xef\xbb\xbf\r\n", None])
def test_a_file_that_a_sync_emptied_is_said_first_and_can_be_restored(term, capsys, left):
    term.grade()
    term.decide("total", student=A, total=50, **WHY)
    term.file.unlink() if left is None else term.file.write_bytes(left)
    for _ in range(2):
        capsys.readouterr()
        term.grade()
        said = capsys.readouterr().out
        assert said.startswith("Warning") and "none of the 1 decision(s)" in said
    term.type_in("bonus", student=B, points=1, **WHY)
    term.grade()
    term.file.write_bytes((term.out / re.search(r"\.grader-record.overrides\S+", said)[0]).read_bytes())
    term.grade()
    assert term.shown(A) == (50, "")


def test_an_accepted_absence_is_queued_when_work_arrives(term, decide):
    term.grade()
    decide("checked", student=C, flag="missing", **WHY)
    term.hand_in(C)
    term.grade()
    assert term.shown(C) == (100, OUTDATED)


def test_a_0_for_one_who_is_on_no_roster_does_not_reach_their_late_work(term):
    command = ["grade", term.home / "download", "--out", term.out, "--jobs", 1]
    term.type_in("total", student=C, total=0, **WHY)
    term.run(*command)
    term.hand_in(C, forward="1 their own")
    term.run(*command)
    assert term.shown(C) == (100, OUTDATED)


def test_a_group_s_score_stays_with_the_same_code_under_another_seed(term):
    for key in (A, B):
        term.hand_in(key, forward="0 odd")
    term.grade()
    term.decide("task", group="outputs:0 odd 1", task=FORWARD, score=6, **WHY)
    term.hand_in(B, forward="0 odd in another way")
    for seed in (2, 3):
        term.grade("--seed", seed)
        assert [term.shown(key)[0] for key in (A, B)] == [94, 88]


def test_a_cleared_pair_is_kept_for_one_student_s_new_work_at_a_time(term, decide, monkeypatch):
    monkeypatch.setattr("grader.commands.class_run.find_pairs", lambda *_, **__: [Pair(A, B, 0.9, True)])
    term.grade()
    decide("cleared", students=[A, B], **WHY)
    for key in (A, B):
        term.hand_in(key, helper="return 2")
    term.grade()
    term.edit(lambda editor: editor.keep(term.mark(A).outdated[0]))
    assert [term.shown(key)[1] for key in (A, B)] == ["similar_code", f"{OUTDATED} similar_code"]
    term.edit(lambda editor: editor.keep(term.mark(B).outdated[0]))
    assert [term.shown(key)[1] for key in (A, B)] == ["", ""]
