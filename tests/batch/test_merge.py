"""Two TAs decide in two copies of a folder, and one takes in the other's file."""

import shutil

import pytest

from tests.batch.term import FORWARD, FOUR_MINUTES, INVERSE, PART, A, B

WHY = {"reason": "As agreed."}


@pytest.fixture
def tas(term):
    term.set_course(part=10)
    term.hand_in(B, time=FOUR_MINUTES, inverse="0 ban")
    term.grade()
    return term, term.copy_for("lee")


def merge(kim, lee, *options):
    """The file comes alone, as by e-mail."""
    sent = shutil.copy(lee.file, kim.home / "from lee.toml")
    kim.run("merge", kim.out, sent, *options)


def test_equal_decisions_count_once_and_the_others_come_with_their_author(tas, capsys):
    kim, lee = tas
    for ta, reason in ((kim, "One slip."), (lee, "A slip.")):
        ta.decide("task", student=A, task=FORWARD, score=8, reason=reason)
        ta.decide("deduct", student=A, points=2, **WHY)
    lee.decide("task", students=[A, B], task=PART, score=5)
    lee.type_in("bonus", student=A, points=1, **WHY)
    theirs = lee.file.read_bytes()
    merge(kim, lee)
    assert "3 added, 2 already here, 0 in disagreement" in capsys.readouterr().out
    assert kim.shown(A) == (96 - 2 + 5 + 1, "") and lee.file.read_bytes() == theirs
    entries = kim.marked().entries
    assert [each.by for each in entries] == ["kim", "lee", "kim", "from lee.toml"]
    assert entries[0].at.tzinfo and entries[1].at == lee.marked().entries[1].at
    merged = kim.file.read_bytes()
    merge(kim, lee)
    assert kim.file.read_bytes() == merged


@pytest.mark.parametrize("take_theirs", [False, True])
@pytest.mark.parametrize(
    ("ours", "theirs", "totals"),
    [
        (("task", {"task": FORWARD, "score": 8}), ("task", {"task": FORWARD, "score": 2}), (74, 68)),
        (("checked", {"flag": "late"}), ("waive", {"rule": "late"}), (78, 88)),
        (("checked", {"flag": "shortcut"}), ("task", {"task": INVERSE, "score": 6}), (78, 84)),
        (("extension", {"due": "2025-06-09"}), ("extension", {"due": "2025-06-07 00:01"}), (88, 78)),
    ],
)
def test_a_disagreement_is_queued_once_and_ours_applies_meanwhile(tas, ours, theirs, totals, take_theirs):
    kim, lee = tas
    kim.decide(ours[0], student=B, **ours[1], **WHY)
    lee.decide(theirs[0], student=B, **theirs[1], **WHY)
    merge(kim, lee)
    assert kim.shown(B)[0] == totals[0] and "disagreement" in kim.shown(B)[1]
    (disagreement,) = kim.mark(B).disagreements
    assert [side[0].by for side in (disagreement.ours, disagreement.theirs)] == ["kim", "lee"]
    kim.edit(lambda editor: editor.settle(disagreement, take_theirs))
    merge(kim, lee)
    assert kim.shown(B)[0] == totals[take_theirs] and "disagreement" not in kim.shown(B)[1]


def test_two_markings_of_one_part_are_never_added_up(tas):
    kim, lee = tas
    for ta, text, points in ((kim, "No figure.", -1), (lee, "No numbers.", -3)):
        ta.edit(lambda editor: editor.new_item(PART, text, points, [A]))  # noqa: B023
        ta.edit(lambda editor: editor.new_item(PART, "Too short.", -2, [A, B]))
    merge(kim, lee)
    assert [(item.key, item.points) for item in kim.marked().rubric] == [("1", -1), ("2", -2), ("3", -3)]
    assert kim.shown(A) == (107, "disagreement") and not kim.mark(B).disagreements
    kim.edit(lambda editor: editor.settle(kim.mark(A).disagreements[0], True))
    assert kim.shown(A) == (105, "")


def test_an_item_that_they_edited_is_one_disagreement(tas):
    kim, _ = tas
    kim.edit(lambda editor: editor.new_item(PART, "No figure.", -1, [A, B]))
    lee = kim.copy_for("park")
    lee.edit(lambda editor: editor.edit_item(lee.marked().rubric[0].id, "No figure.", -4))
    merge(kim, lee)
    (disagreement,) = kim.marked().disagreements
    assert kim.shown(A) == (109, "")
    kim.edit(lambda editor: editor.settle(disagreement, True))
    assert kim.shown(A) == (106, "")


def test_what_we_changed_after_they_copied_it_does_not_come_back(tas, capsys):
    kim, _ = tas
    kim.decide("task", student=A, task=FORWARD, score=8, **WHY)
    lee = kim.copy_for("park")
    kim.decide("task", student=A, task=FORWARD, score=10, **WHY)
    merge(kim, lee)
    assert kim.shown(A) == (98, "unmarked") and "--again" in capsys.readouterr().out
    merge(kim, lee, "--again")
    assert "disagreement" in kim.shown(A)[1]


@pytest.mark.parametrize("how", ["decide", "type_in"])
@pytest.mark.parametrize("is_in_their_folder", [False, True])
def test_their_decision_on_an_earlier_hand_in_is_queued(tas, how, is_in_their_folder):
    kim, lee = tas
    getattr(lee, how)("task", student=A, task=FORWARD, score=8, **WHY)
    getattr(lee, how)("task", student=A, task=PART, score=5)
    kim.hand_in(A, forward="1 v2")
    kim.grade()
    kim.run("merge", kim.out, lee.file) if is_in_their_folder else merge(kim, lee)
    assert kim.shown(A) == (105, "decision_outdated")


def test_their_decision_on_the_new_hand_in_replaces_our_outdated_one(tas):
    kim, lee = tas
    kim.decide("task", student=A, task=FORWARD, score=8, **WHY)
    for ta in tas:
        ta.hand_in(A, forward="0.5")
        ta.grade()
    lee.decide("task", student=A, task=FORWARD, score=9, **WHY)
    merge(kim, lee)
    assert kim.shown(A) == (97, "unmarked")


def test_a_stray_copy_gets_a_notice_until_it_is_merged(tas, capsys):
    kim, lee = tas
    lee.decide("bonus", student=A, points=1, **WHY)
    stray = shutil.copy(lee.file, kim.out / "overrides (lee's conflicted copy).toml")
    kim.grade()
    assert "conflicted copy).toml looks like a copy" in capsys.readouterr().out
    kim.run("merge", kim.out, stray)
    kim.grade()
    assert kim.shown(A)[0] == 101 and "looks like a copy" not in capsys.readouterr().out


def test_a_wrong_file_changes_nothing(tas, capsys):
    kim, lee = tas
    lee.type_in("task", student=A, task="dct.foward", score=1, **WHY)
    before = kim.file.read_bytes()
    for file, said in ((lee.file, "not a task"), (kim.file, "own file"), (kim.home / "no", "does not exist")):
        kim.run("merge", kim.out, file, status=2)
        assert said in capsys.readouterr().err
    assert kim.file.read_bytes() == before


def test_their_scores_follow_points_that_we_have_changed(tas, capsys):
    kim, lee = tas
    lee.decide("task", student=A, task=FORWARD, score=6, **WHY)
    lee.type_in("task", student=B, task=FORWARD, score=6, **WHY)
    kim.set_course(forward=24, part=10)
    kim.grade()
    alone = kim.copy_for("park")
    kim.run("merge", kim.out, lee.out)
    assert [kim.mark(key).code.tasks[0].score for key in (A, B)] == [12, 12]
    assert "taken as out of" not in capsys.readouterr().out
    merge(alone, lee)
    assert [alone.mark(key).code.tasks[0].score for key in (A, B)] == [12, 6]
    assert f"scores for {FORWARD} are taken as out of 24" in capsys.readouterr().out


def test_one_entry_for_several_is_settled_student_by_student(tas):
    kim, lee = tas
    kim.type_in("task", students=[A, B], task=FORWARD, score=8, **WHY)
    lee.type_in("task", students=[A, "Student 2"], task=FORWARD, score=2, **WHY)
    merge(kim, lee)
    kim.edit(lambda editor: editor.settle(kim.mark(B).disagreements[0], True))
    assert [(kim.mark(key).code.tasks[0].score, len(kim.mark(key).disagreements)) for key in (A, B)] == [
        (8, 1),
        (2, 0),
    ]


def test_copying_against_a_clearance_waits_for_a_person(tas):
    kim, lee = tas
    kim.type_in("cleared", students=["Student 1", "Student 2"], **WHY)
    lee.decide("copying", students=[B, A], **WHY)
    merge(kim, lee)
    assert kim.shown(A) == (100, "unmarked disagreement")
    kim.edit(lambda editor: editor.settle(kim.mark(A).disagreements[0], True))
    assert (kim.shown(A), kim.shown(B)) == ((0, ""), (0, ""))


def test_merging_back_brings_one_disagreement_and_not_their_own_entry(tas):
    kim, lee = tas
    kim.decide("task", student=A, task=FORWARD, score=8, **WHY)
    lee.decide("task", student=A, task=FORWARD, score=2, **WHY)
    merge(kim, lee)
    merge(lee, kim)
    assert [(each.points, each.disputed) for each in lee.marked().entries] == [(2, False), (8, True)]
