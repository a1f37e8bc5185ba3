"""Who is let in, and what happens to overrides.toml."""

import base64
import io
import re
import zipfile

import openpyxl
import pytest

from grader.desk.pages import PAGES
from tests.commands.hand_ins import rows_of
from tests.desk.small_class import KEYS as LETTER_KEYS
from tests.desk.visiting import HOST, Visit
from tests.released.test_stored import KEYS, STORED

A, C = LETTER_KEYS["A"], LETTER_KEYS["C"]


def score(points, **whom):
    return {"kind": "task", "task": "dct.forward", "score": str(points), "reason": "r", **whom}


def test_only_the_owner_is_let_in(visit):
    assert [visit.get(f"secret/{page}").status_code for page in (*PAGES, "report/0")] == [200] * (
        len(PAGES) + 1
    )
    for path in ("", "queue", "secre/queue", "report/0", "feedback.zip", "x/secret/", "비밀/"):
        assert visit.get(path).status_code == 403
    assert visit.get(Host="example.org:5000").status_code == 403
    for origin in (None, "null", "http://127.0.0.1:5001"):
        assert visit.post(origin=origin, add=[score(1, who=[0])]).status_code == 403
    assert visit.get("secret/report/../../overrides.toml").status_code == 404
    assert visit.desk.overrides == []


def test_a_link_out_of_the_folder_is_not_served(visit, out, tmp_path):
    (tmp_path / "private").write_text("%PDF")
    (out / A / "report.pdf").unlink()
    (out / A / "report.pdf").symlink_to(tmp_path / "private")
    assert visit.get("secret/report/0").status_code == 404


def test_the_score_for_one_mistake_can_be_changed_and_undone(visit, out):
    visit.get()
    (group,) = (each.name for each in visit.desk.overview.mistakes if each.task == "dct.forward")
    seen = [rows_of(out)[A]["dct.forward"]]
    for step in (
        {"add": [score(9, group=group)]},
        {"add": [score(1, group=group)]},
        *[{"action": "undo"}] * 2,
    ):
        visit.do(**step)
        seen.append(rows_of(out)[A]["dct.forward"])
    assert seen == [seen[0], "9", "1", "9", seen[0]] and seen[0] not in ("9", "1")


def test_what_was_typed_by_hand_stays(visit, out):
    by_hand = f'''# first
[[task]]  # on the heading
students = [{A}, "{C}"]
# inside
task = "dct.forward"
score = 2  # beside
reason = "r"

# between
[[extension]]
student = "{A}"
due = 2025-06-09 23:59
reason = "한글"
'''
    visit.file.write_bytes(by_hand.replace("\n", "\r\n").encode("cp949"))
    assert visit.post(add=[score(5, who=[0])]).status_code == 200
    text = visit.file.read_text(encoding="utf-8")
    assert re.findall("#.*", text) == re.findall("#.*", by_hand) and "한글" in text
    assert [rows_of(out)[key]["dct.forward"] for key in (A, C)] == ["5", "2"]
    assert visit.post(remove=[0, 1, 2]).status_code == 200 and visit.desk.overrides == []


def test_an_edit_behind_a_page_s_back_is_never_overwritten(visit):
    seen = visit.revision()
    for text, status in ((f'[[comment]]\nstudent = "{A}"\ntext = "mine"\n', 409), ("[[task", 422)):
        visit.file.write_text(text)
        assert visit.post(revision=seen, add=[score(5, who=[0])]).status_code == status
        assert visit.file.read_text() == text
    assert "not valid TOML" in visit.get().text


@pytest.mark.parametrize(
    ("sent", "cause"), [(score(13, who=[0]), "at most 12"), (score("many", who=[0]), "not a number")]
)
def test_a_wrong_decision_is_refused_with_its_cause(visit, sent, cause):
    before = visit.file.read_bytes()
    assert cause in visit.post(add=[sent]).json["error"]
    assert visit.file.read_bytes() == before


def test_a_folder_of_the_first_release_opens(tmp_path):
    zipfile.ZipFile(STORED / "graded-class.zip").extractall(tmp_path)
    visit, before = Visit(tmp_path / "results"), rows_of(tmp_path / "results")
    assert [visit.get(f"secret/{page}").status_code for page in PAGES] == [200] * len(PAGES)
    assert visit.post(add=[{"kind": "bonus", "who": [0], "points": "1", "reason": "r"}]).status_code == 200
    visit.desk.write_pages()
    gains = [float(rows_of(tmp_path / "results")[key]["total"]) - float(before[key]["total"]) for key in KEYS]
    assert gains == [1, 0, 0, 0, 0, 0]


@pytest.mark.parametrize(("options", "suffix"), [({}, ".xlsx"), ({"as_csv": "on"}, ".csv")])
def test_an_excel_gradebook_comes_back_in_the_form_that_was_asked_for(visit, options, suffix):
    book, export = openpyxl.Workbook(), io.BytesIO()
    for row in (["student_id", "JPEG"], [LETTER_KEYS["F"]]):
        book.active.append(row)
    book.save(export)
    form = {"export": (io.BytesIO(export.getvalue()), "marks.xlsx"), "column": "JPEG", **options}
    filled = visit.client.post("/secret/gradebook", base_url=HOST, headers={"Origin": HOST}, data=form).json
    assert filled["name"] == f"marks-filled{suffix}"
    assert (f"{LETTER_KEYS['F']},100".encode() in base64.b64decode(filled["data"])) == (suffix == ".csv")
