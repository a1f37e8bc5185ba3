import json
import unicodedata
from dataclasses import asdict, replace

import pytest

from grader.kit.catalogue import Catalogue
from grader.kit.hand_in import HandIn, HandInRules, ReportFacts, check_hand_in

STEM = "[IP]202500001_학생가_12주차_과제"
PARTS = {
    "identity": "학과: 컴퓨터공학과, 이름: 학생가",
    "code": "구현 코드: 블록마다 변환하고 양자화한 다음 지그재그로 읽었다.",
    "reflections": "느낀점: 스케일을 키우면 블록 경계가 눈에 띈다는 것을 알았다.",
    "difficulty": "과제 난이도: 보통이었다. 첫 열의 잔차가 헷갈렸다.",
}
TEXT = "\n".join(PARTS.values())
ALL_PARTS = ("identity", "code", "picture", "reflections", "difficulty")


def verdict(archive=f"{STEM}.zip", rules=None, folders=True, student_id="202500001", **report):
    facts = replace(ReportFacts(f"{STEM}.pdf", True, TEXT, True), **report)
    return check_hand_in(rules or HandInRules(), HandIn(archive, folders, facts, student_id), Catalogue("ko"))


def broken(**changes):
    return [finding.rule for finding in verdict(**changes).findings]


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"archive": None},
        {"archive": f"{STEM}.ZIP", "name": f"{STEM}.PDF"},
        {"archive": f"{STEM}-1.zip", "name": f"{STEM} (2).pdf"},
        {"archive": f"{STEM} (1)-2.zip"},
        {"archive": unicodedata.normalize("NFD", f"{STEM}.zip"), "text": unicodedata.normalize("NFD", TEXT)},
        {"archive": "[IP]202500001_Student A_12주차_과제.zip"},
        {"text": " ".join(TEXT)},
        {"text": TEXT.replace(PARTS["identity"], "202500001 학생가")},
        {"text": "DEPARTMENT of CS. The Code. Reﬂections. Diffi\nculty."},
        {"student_id": "lms-user-7"},
    ],
)
def test_harmless_forms_cost_nothing(changes):
    assert asdict(verdict(**changes)) == {
        "findings": (),
        "unchecked": (),
        "parts": dict.fromkeys(ALL_PARTS, True),
    }


@pytest.mark.parametrize("stem", [STEM, "hw 202500001-12"])
@pytest.mark.parametrize(
    "added",
    [
        *(" 2", " (1)", "(1)", "[1]", "-1", ".zip", ".zip 2", ".pdf", ".docx", " copy 2", " - Copy (2)"),
        *(
            " - 복사본",
            " 복사본",
            "의 사본",
            "-20250606T101010Z-1-001",
            "-0b1c2d3e-aaaa-4bbb-8ccc-0123456789ab",
        ),
    ],
)
def test_what_a_program_adds_to_a_name_costs_nothing(stem, added):
    rules = HandInRules(stem.replace("202500001", "{student_id}").replace("학생가", "{name}"))
    assert broken(archive=f"{stem}{added}.zip", rules=rules, name=f"{stem}.pdf") == []
    assert broken(archive=f"{stem}.zip", rules=rules, name=f"{stem}{added}.pdf") == []


def test_an_escaped_name_is_right_and_another_week_is_not():
    rules = HandInRules("[IP] {student_id}-12")
    assert broken(archive="%5BIP%5D+202500001-12.zip", rules=rules, name="[IP] 202500001-12.pdf") == []
    assert broken(archive="[IP] 202500001-12.zip", rules=rules, name="[IP] 202500001-11.pdf") == [
        "report_name"
    ]


@pytest.mark.parametrize(
    "heading",
    ["어려운 점", "느낌", "회 고", "어려웠던점", "과제를 마치며", "Lessons learned", "Final thoughts"],
)
def test_reflections_under_other_headings(heading):
    assert broken(text=TEXT.replace("느낀점", heading)) == []


def test_syllables_that_meet_by_chance_are_no_heading():
    assert broken(text=TEXT.replace("느낀점", "이후 기존 값이 최소 감소")) == ["report_part.reflections"]


def test_a_heading_in_an_unreadable_font_is_not_a_missing_one():
    result = verdict(text=TEXT.replace("느낀점", "\ufffd\ufffd \ufffd"))
    assert (result.findings, result.unchecked) == ((), ("reflections",))


def test_what_a_person_found_takes_the_place_of_the_search():
    report = ReportFacts(f"{STEM}.pdf", True, None, None)
    read = dict.fromkeys(ALL_PARTS, True) | {"code": False}
    result = check_hand_in(HandInRules(), HandIn(None, True, report, parts_read=read), Catalogue())
    assert [each.reason for each in result.findings] == [
        "A TA read the report, and it lacks a part: explanation of the code."
    ]
    assert (result.unchecked, result.parts) == ((), read)


@pytest.mark.parametrize(
    "archive",
    [
        "homework.zip",
        STEM.replace("202500001", "20250001") + ".zip",
        STEM.replace("202500001", "202500002") + ".zip",
        STEM.replace("학생가", "") + ".zip",
        STEM.replace("12", "11") + ".zip",
        STEM.removeprefix("[IP]") + ".zip",
        f"{STEM}_최종.zip",
    ],
)
def test_a_wrong_name_costs_once_even_if_the_report_repeats_it(archive):
    assert broken(archive=archive) == ["zip_name"]
    assert broken(archive=archive, name=archive.replace(".zip", ".pdf")) == ["zip_name"]


def test_each_rule_alone():
    assert broken(folders=False) == ["folders"]
    assert broken(name="report.pdf") == ["report_name"]
    assert broken(has_picture=False) == ["report_picture"]
    assert broken(name=f"{STEM}.hwp", is_pdf=False, text=None, has_picture=None) == ["report_format"]
    for part, line in PARTS.items():
        assert broken(text=TEXT.replace(line, "")) == [f"report_part.{part}"]


def test_no_report_is_one_deduction_and_a_poor_one_never_costs_more():
    (finding,) = check_hand_in(HandInRules(), HandIn(f"{STEM}.zip", True, None), Catalogue()).findings
    assert (finding.rule, finding.points) == ("no_report", 10)
    assert sum(each.points for each in verdict(name="a.pdf", text="hello", has_picture=False).findings) == 10


@pytest.mark.parametrize("text", ["", None, "1 2 3 Scanned with a phone", "ÀÌ¹ÌÁö ±¸Çö \ue001\x02 " * 30])
def test_what_cannot_be_read_is_for_a_person(text):
    result = verdict(text=text, has_picture=True)
    assert result.findings == ()
    assert set(result.unchecked) == set(PARTS)


def test_a_terse_report_is_judged_but_a_typed_cover_on_a_scan_is_not():
    assert broken(text="학과 학번 이름 구현 코드 이미지 느낀점") == ["report_part.difficulty"]
    cover = verdict(text="영상처리 12주차 과제 JPEG\n컴퓨터공학과 202500001 학생가")
    assert (cover.findings, cover.unchecked) == ((), ("code", "reflections", "difficulty"))


def test_an_empty_text_layer_is_a_scan_even_without_a_picture():
    assert broken(text="", has_picture=False) == ["report_picture"]
    assert verdict(text=None, has_picture=None).unchecked == ALL_PARTS


def test_rules_of_another_course_survive_json():
    rules = HandInRules.from_dict(
        {
            "name_template": "hw3+{name}.{student_id}",
            "student_id_digits": 4,
            "parts": {"sources": ["참고 문헌"]},
            "deductions": {"folders": 0, "report_part": 3},
        }
    )
    assert HandInRules.from_dict(json.loads(json.dumps(asdict(rules)))) == rules
    result = verdict("hw3+A.1234.zip", rules, folders=False, name="hw3+A.1234.pdf", has_picture=False)
    assert [(each.rule, each.points) for each in result.findings] == [("report_part.sources", 3)]
    assert "참고 문헌" in result.findings[0].reason
