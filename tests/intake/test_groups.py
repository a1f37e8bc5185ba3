"""Groups: how they are recognised, and that no mark or feedback reaches the wrong student."""

import io
import tempfile
import zipfile
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.copying import find_pairs
from grader.course.course import Course
from grader.intake.finding import find_submissions
from grader.intake.roster import read_roster
from grader.marking.mark import Comment
from grader.marking.similarity_flags import flag_similar
from grader.output.returning import feedback_upload
from tests.intake.builders import PDF, SOLVED, by_key, codes, contents_of, signature_of, signed, write, zipped
from tests.output.marks import mark_of

A, B, C, D = (f"20250000{n}" for n in range(1, 5))
NAMES = {A: "Ann Ash", B: "Bo Birch", C: "Cy Cedar", D: "Di Dogwood"}
OWN_NAME = f"[IP]{A}_Ann Ash_12주차_과제.zip"
ROSTER = "student_id,name,Canvas ID\n" + "".join(f"{n},{name},7{n[-1]}\n" for n, name in NAMES.items())
WORKSHEET = f"""Identifier,Full name,ID number,Status,Group,Grade
Participant 5,Ann Ash,{A},Submitted,Red Pandas,
Participant 6,Bo Birch,{B},Submitted,Red Pandas,
Participant 7,Cy Cedar,{C},Submitted,Owls & Co.,
Participant 8,Di Dogwood,{D},No submission,Default group,
"""
CANVAS_GROUP = {
    f"ashann_71_9001_{OWN_NAME}": zipped(signed("ab")),
    f"birchbo_72_9001_{OWN_NAME}": zipped(signed("ab")),
    "cedarcy_73_9002_hw.zip": zipped(signed("c")),
}


def with_groups(*groups, heading="조"):
    rows = (f"{n},{NAMES[n]},7{n[-1]},{group}\n" for n, group in zip(NAMES, groups, strict=True))
    return f"학번,이름,Canvas ID,{heading}\n{''.join(rows)}"


@pytest.fixture
def intake(tmp_path):
    def run(files, roster=None, further=()):
        write(tmp_path, {"roster.csv": (roster or "").encode()})
        paths = [write(tmp_path / "d.zip", files), *(write(tmp_path / name, own) for name, own in further)]
        found = find_submissions(paths, read_roster(tmp_path / "roster.csv") if roster else None)
        run.notices = " ".join(found.notices)
        return {each.key: each for each in found.submissions}

    return run


def work_of(found):
    return {key: signature_of(each) if each.source else None for key, each in found.items()}


def marks_of(found):
    return [replace(mark_of(key, "", total=90), submission=each, flags=()) for key, each in found.items()]


def pages_in(returned):
    upload = zipfile.ZipFile(io.BytesIO(returned.data))
    return {
        name: zipfile.ZipFile(upload.open(name)).read("feedback.html").decode() for name in upload.namelist()
    }


def test_one_attachment_on_canvas_is_a_group(intake):
    found = intake(CANVAS_GROUP, ROSTER)
    assert work_of(found) == {A: "ab", B: "ab", C: "c", D: None}
    assert found[A].group == found[B].group != "" == found[C].group
    assert (found[A].source, found[A].teammates, found[B].teammates) == (found[B].source, (B,), (A,))
    assert (codes(found[A]), codes(found[B]), found[B].lms_ids[0]) == ([], [], "72")


def test_without_a_roster_the_number_on_the_file_goes_to_its_owner_alone(intake):
    members = [each for each in intake(CANVAS_GROUP).values() if each.group]
    assert [(each.student_id, each.lms_ids, each.flags) for each in members] == [
        (A, ("71",), ()),
        ("", ("72",), ()),
    ]


def test_members_listed_under_their_group_s_name_are_found_by_id(intake):
    found = intake({f"team3_{account}_9001_hw.zip": zipped(SOLVED) for account in (71, 72)}, ROSTER)
    assert (found[A].teammates, found[A].flags, found[B].flags) == ((B,), (), ())


def test_different_files_under_one_id_are_no_group(intake):
    found = intake({f"x_7{n[-1]}_9001_{n}.zip": zipped(signed(n)) for n in (A, B)})
    assert (work_of(found), found[A].group) == ({A: A, B: B}, "")


def test_canvas_marks_each_member_late_by_their_own_deadline(intake):
    found = intake({name.replace("bo_", "bo_LATE_"): data for name, data in CANVAS_GROUP.items()}, ROSTER)
    assert (codes(found[A]), codes(found[B])) == ([], ["lms_late"])


def test_the_lms_comes_before_the_roster(intake):
    found = intake(CANVAS_GROUP, with_groups("Pandas", "Pandas", "", "Pandas"))
    assert (found[A].group, found[D].source, codes(found[D])) == ("Pandas", None, ["missing", "group"])


@pytest.mark.parametrize("own", ["hw.zip", OWN_NAME, f"{A}_{B}.zip"])
def test_a_moodle_group_s_folder_goes_to_its_members(intake, own):
    files = {
        f"Red Pandas_7_assignsubmission_file/{own}": zipped(signed("ab")),
        "Owls  Co._5_assignsubmission_file/hw.zip": zipped(signed("c")),
    }
    found = intake(files, WORKSHEET)
    assert work_of(found) == {A: "ab", B: "ab", C: "c", D: None}
    assert [each.group for each in found.values()] == ["Red Pandas", "Red Pandas", "Owls & Co.", ""]
    assert [codes(each) for each in found.values()] == [[], [], [], ["missing"]]
    assert [each.lms_ids for each in found.values()] == [("5",), ("6",), ("7",), ("8",)]
    # Moodle could take either id for somebody else's, so the files are named for sending by hand.
    names = zipfile.ZipFile(io.BytesIO(feedback_upload(marks_of(found), Course()).data)).namelist()
    assert names == [f"{number}_{name}.html" for number, name in NAMES.items()]


def test_older_moodle_lists_the_work_for_each_member(intake):
    files = {
        f"Red Pandas-{name}_assignsubmission_file_/{OWN_NAME}": zipped(signed("ab"))
        for name in ("Ann Ash_5", "Bo Birch_6")
    }
    found = intake(files, WORKSHEET)
    assert [(found[n].group, codes(found[n])) for n in (A, B)] == [("Red Pandas", [])] * 2


@pytest.mark.parametrize(
    ("entry", "roster"),
    [
        ("Red Pandas_7_assignsubmission_file/hw.zip", WORKSHEET.replace("Group", "Remark")),
        ("빨간 판다_7_assignsubmission_file/hw.zip", WORKSHEET.replace("Group", "Remark")),
        ("redpandas_73_9001_hw.zip", ROSTER),
        ("73-55 - Ed Elm - Jun 6, 2025 105 PM/hw.zip", ROSTER.replace("Canvas ID", "LMS id")),
    ],
)
def test_an_id_whose_name_disagrees_is_never_a_match(intake, entry, roster):
    [stranger] = [each for each in intake({entry: zipped(SOLVED)}, roster).values() if each.source]
    assert stranger.student_id == "" and C in stranger.flags[0].detail


def test_the_advice_for_another_spelling_works(intake):
    roster = f"student_id,name,Canvas ID,alias\n{A},Robert Ash,71,ashbob\n"
    assert codes(intake({"ashbob_71_9001_hw.zip": zipped(SOLVED)}, roster)[A]) == []


@pytest.mark.parametrize(
    ("entry", "group"),
    [
        (OWN_NAME, "3"),
        (f"{B}_{A}.zip", "3조"),
        (f"birchbo_72_9001_{OWN_NAME}", "3"),
        ("redpandas_72_9001_hw.zip", "Red Pandas"),
        ("team3_72_9001_hw.zip", "Team 3"),
        ("[IP]3조_12주차_과제.zip", "3"),
        ("team_03.zip", "3조"),
        ("RedPandas hw.zip", "Red Pandas"),
        ("9-55 - Red Pandas - Jun 6, 2025 105 PM/hw.zip", "Red Pandas"),
    ],
)
def test_a_roster_s_group_shares_one_hand_in(intake, entry, group):
    files = {entry: zipped(signed("ab")), f"{C}.zip": zipped(signed("cd"))}
    if "_9001_" in entry or " - " in entry:
        files["cedarcy_73_9002_hw.zip"] = files.pop(f"{C}.zip")
    found = intake(files, with_groups(group, group, "12", "12"))
    assert work_of(found) == {A: "ab", B: "ab", C: "cd", D: "cd"}
    assert not any(each.flags for each in found.values())
    assert f"also counts for {D}" in intake.notices


def test_one_member_sends_the_code_and_another_the_report(intake):
    found = intake({f"{A}.zip": zipped(SOLVED), f"{B}_report.pdf": PDF}, with_groups(1, 1, "", ""))
    assert contents_of(found[A]).report.name == f"{B}_report.pdf" and found[A].source == found[B].source


def test_members_may_send_one_code_and_a_report_each(intake):
    files = {f"{n}.zip": zipped(SOLVED | {"report.pdf": PDF + n.encode()}) for n in (A, B)}
    found = intake(files, with_groups(1, 1, 1, ""))
    assert [contents_of(found[n]).report.data for n in (A, B)] == [PDF + A.encode(), PDF + B.encode()]
    assert (found[A].teammates, codes(found[A]), codes(found[C])) == ((B, C), [], ["missing", "group"])


def test_different_notebooks_are_different_work(intake):
    found = intake({f"{n}.zip": zipped({"dct.ipynb": n.encode()}) for n in (A, B)}, with_groups(1, 1, 1, 1))
    assert found[A].source != found[B].source and found[C].source is None


@settings(derandomize=True, max_examples=120, deadline=None, database=None)
@given(
    form=st.sampled_from(
        [
            "{group}_{id}_assignsubmission_file/{own}.zip",
            "{squeezed}_{id}_90{id}_{own}.zip",
            "{id}-55 - {group} - Jun 6, 2025 105 PM/{own}.zip",
        ]
    ),
    groups=st.lists(st.sampled_from(["Owls", "Red Pandas", "Team 1", "11조"]), min_size=4, max_size=4),
    ids=st.permutations(range(71, 75)),
    typed=st.lists(st.sampled_from(["hw", *NAMES]), min_size=4, max_size=4),
    id_heading=st.sampled_from(["LMS id", "Identifier", "Canvas ID"]),
    has_column=st.booleans(),
)
def test_no_group_s_mark_reaches_an_outsider_unflagged(form, groups, ids, typed, id_heading, has_column):
    files = {
        form.format(group=group, squeezed=group.replace(" ", "").lower(), id=number, own=own): zipped(
            {"main.py": f"# {group}"}
        )
        for group, number, own in zip(dict.fromkeys(groups), ids, typed, strict=False)
    }
    roster = with_groups(*groups, heading="Group" if has_column else "Remark").replace(
        "Canvas ID", id_heading
    )
    with tempfile.TemporaryDirectory() as name:
        folder = write(Path(name), {"roster.csv": roster.encode()})
        found = by_key(write(folder / "d.zip", files), read_roster(folder / "roster.csv"))
        work = work_of(found)
    for number, group in zip(NAMES, groups, strict=True):
        if has_column:
            assert work[number] == group
        elif work[number] not in (None, group):
            assert found[number].flags and number in typed


def test_a_stranger_s_number_on_a_group_s_work_is_a_doubt(intake):
    found = intake({f"Red Pandas_7_assignsubmission_file/{D}.zip": zipped(SOLVED)}, WORKSHEET)
    assert (codes(found[A]), found[D].source) == (["identity"], None)


def test_lab_groups_whose_members_work_alone_are_no_groups(intake):
    found = intake({f"{n}.zip": zipped(signed(n)) for n in (A, B, C)}, with_groups(1, 1, 1, 1))
    assert work_of(found) == {A: A, B: B, C: C, D: None}
    assert not any(each.teammates for each in found.values()) and "sender alone" in intake.notices


def test_members_who_hand_in_different_work_keep_it_until_one_is_chosen(intake):
    files, roster = {f"{n}.zip": zipped(signed(n)) for n in (A, B, C)}, with_groups(1, 1, 2, 2)
    found = intake(files, roster)
    assert work_of(found) == {A: A, B: B, C: C, D: C}
    assert (codes(found[A]), found[A].group, found[A].teammates) == (["group"], "", (B,))
    assert work_of(intake(files, roster, [("1조.zip", signed(A))])) == {A: A, B: A, C: C, D: C}


def test_a_member_s_new_hand_in_counts_for_all(intake):
    found = intake(CANVAS_GROUP, ROSTER, [(f"{B}.zip", signed("new"))])
    assert work_of(found) == {A: "new", B: "new", C: "c", D: None}
    assert found[A].lms_entry.startswith("ashann") and "several_attempts" in codes(found[A])


def test_each_section_may_have_a_group_1(intake):
    roster = f"학번,분반,조,제출시각\n{A},00,1,\n{B},00,1,2025-06-06 08:00\n{C},01,1,\n{D},01,1,\n"
    found = intake({f"{B}.zip": zipped(signed("ab")), "note.txt": b""}, roster)
    assert work_of(found) == {A: "ab", B: "ab", C: None, D: None}
    assert (found[A].group, found[A].submitted_at) == ("1 (00)", datetime(2025, 6, 6, 8))


def test_a_group_is_compared_once_and_every_member_is_flagged(intake):
    marks = marks_of(intake(CANVAS_GROUP, ROSTER))
    teammates = {mark.submission.key: mark.submission.teammates for mark in marks}
    assert find_pairs({A: SOLVED, B: signed("b")}, {}, ("core",), teammates=teammates) == []
    pairs = find_pairs(dict.fromkeys((A, B, C), SOLVED), {}, ("core",), teammates=teammates)
    assert [(pair.first, pair.second, pair.flagged) for pair in pairs] == [(A, C, True)]
    assert [codes(mark) for mark in flag_similar(marks, pairs, {})] == [["similar_code"]] * 3 + [[]]


@pytest.mark.parametrize("by_group_name", [False, True])
def test_what_is_written_for_one_member_is_not_posted_to_the_group(intake, by_group_name):
    files = {"pandas_72_9001_hw.zip": zipped(SOLVED)} if by_group_name else dict([*CANVAS_GROUP.items()][:2])
    first, second = marks_of(intake(files, with_groups("Pandas", "Pandas", "", "")))[:2]
    marks = [replace(first, comments=(Comment("about your illness"),)), second]
    returned = feedback_upload(marks, Course(), only=[B], shared={"Pandas": second})
    [(name, page)] = pages_in(returned).items()
    assert name in files and returned.sent == (A, B)
    assert "Pandas" in page and not any(text in page for text in ("illness", A, B))
    assert [entry.split()[0] for entries in returned.notes.values() for entry in entries] == [A]
    # Without a mark that is safe for all of them, nothing is sent.
    assert feedback_upload(marks, Course()).sent == ()


def test_a_folder_of_an_earlier_release_posts_nothing_to_a_group(intake):
    found = {key: replace(one, group="", teammates=()) for key, one in intake(CANVAS_GROUP, ROSTER).items()}
    assert feedback_upload(marks_of(found), Course()).sent == (C,)
