"""What the desk and the commands say after the work or the course has changed."""

from dataclasses import replace

import pytest

from grader.cli import main
from grader.intake.flags import Flag
from grader.marking.mark import Seen
from grader.output.returning import feedback_upload
from grader.output.staff_words import StaffWords
from tests.desk.small_class import KEYS
from tests.desk.test_queue import A, change_student, with_code_flags

PART_SCORE = {"kind": "task", "task": "report.analysis", "who": [A], "score": "7"}


def edit_course(small_class, old, new):
    small_class.course.write_text(small_class.course.read_text("utf-8").replace(old, new), "utf-8")


@pytest.mark.parametrize(
    ("language", "english", "shown"),
    [
        ("en", "out of time in dct.forward, dct.inverse.", "out of time in Forward DCT, Inverse DCT."),
        ("ko", "np.fft.fft2 in dct.forward, dct.inverse", "DCT, 역 DCT에서 np.fft.fft2 사용"),
        ("en", "quantization.py and old/quantization", "quantization.py and old/quantization"),
    ],
)
def test_a_flag_s_detail_has_titles(language, english, shown):
    assert StaffWords(language).detail(english) == shown


def test_the_queue_shows_a_flag_with_titles(out, visit):
    change_student(out, "A", with_code_flags(Flag("timeout", "out of time in dct.forward")))
    assert "out of time in Forward DCT" in visit.text_of("queue")


def test_each_outdated_decision_is_shown_with_its_own_evidence(out, visit, small_class, tmp_path):
    visit.do(add=[{"kind": "task", "task": "dct.forward", "who": [A], "score": "9", "reason": "r"}])
    visit.do(add=[PART_SCORE])
    assert main(["return", str(out), "--out", str(tmp_path / "first.zip")]) == 0
    small_class.hand_in("A", report_version=7)
    small_class.grade()

    about_code, about_report = visit.text_of("queue?at=0"), visit.text_of("queue?at=1")
    assert "Forward DCT: 12/12 by the checks" in about_code and "@@" in about_code
    assert "the report" in about_report and "@@" not in about_report
    assert "Forward DCT 9 to 12" in visit.text_of("finish")

    # A quoted line of code keeps its names.
    decision = replace(visit.desk.overrides[0], line="jpeg/jpeg.py:3")
    quoted = Seen((), {"en": "quantization = 1"})
    assert StaffWords("en").seen(quoted, decision) == "quantization = 1"

    # An outdated decision is on nobody's page, so the group's page lacks nothing of a member's.
    mark = visit.desk.marked.marks[A]
    assert mark.outdated
    keys = KEYS["A"], KEYS["B"]
    members = [
        replace(
            mark,
            submission=replace(
                mark.submission, key=key, group="G", teammates=(other,), lms_entry=f"s_{key}_9001_hw.zip"
            ),
        )
        for key, other in (keys, keys[::-1])
    ]
    upload = feedback_upload(members, visit.desk.finished.course, shared={"G": replace(mark, outdated=())})
    assert upload.sent == keys and list(upload.notes) == ["Included, but flags are still open"]


def test_a_rubric_item_that_follows_the_points_is_no_new_decision(out, small_class, capsys):
    (out / "overrides.toml").write_text(
        '[[item]]\nid = "a"\npart = "report.analysis"\npoints = -2\ntext = "No figure"\n'
        f'[[comment]]\nstudent = "{KEYS["A"]}"\nitem = "a"\n'
    )
    small_class.grade()
    capsys.readouterr()
    edit_course(small_class, '"report.analysis" = 10', '"report.analysis" = 20')
    small_class.grade()
    assert "(the course's points changed; report.analysis 8 to 16)" in capsys.readouterr().out


def test_a_renamed_part_is_named_as_the_cause(out, visit, small_class, capsys):
    visit.do(add=[PART_SCORE])
    edit_course(small_class, "report.analysis", "report.results")
    arguments = [small_class.folder / "download", "--config", small_class.course, "--out", out]
    assert main(["grade", *map(str, arguments)]) == 2
    assert 'names "report.analysis", which is not a task' in capsys.readouterr().err
