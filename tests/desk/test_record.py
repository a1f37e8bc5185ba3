"""Who is let in, and what happens to overrides.toml."""

import re
import zipfile
from types import SimpleNamespace

import pytest

from grader.desk.app import desk_app
from grader.desk.pages import PAGES
from grader.desk.state import Desk
from tests.commands.hand_ins import rows_of
from tests.released.test_stored import KEYS, STORED

HOST = "http://127.0.0.1:5000"
A, C = "202500001", "202500003"


def opened(out):
    desk = Desk(out)
    client = desk_app(desk, "secret").test_client()

    def get(path="secret/", **headers):
        return client.get(f"/{path}", base_url=HOST, headers=headers)

    def post(action="decide", revision=None, origin=HOST, **sent):
        revision = revision or re.search('data-revision="(.*?)"', get().text)[1]
        headers = {"Origin": origin} if origin else {}
        return client.post(
            f"/secret/{action}", base_url=HOST, headers=headers, json={"revision": revision, **sent}
        )

    return SimpleNamespace(desk=desk, get=get, post=post, file=out / "overrides.toml")


@pytest.fixture
def at(out):
    visit = opened(out)
    yield visit
    visit.desk.write_pages()


def score(points, **whom):
    return {"kind": "task", "task": "dct.forward", "score": str(points), "reason": "r", **whom}


def test_only_the_owner_is_let_in(at):
    assert [at.get(f"secret/{page}").status_code for page in (*PAGES, "report/0")] == [200] * (len(PAGES) + 1)
    for path in ("", "queue", "secre/queue", "report/0", "feedback.zip", "x/secret/", "비밀/"):
        assert at.get(path).status_code == 403
    assert at.get(Host="example.org:5000").status_code == 403
    for origin in (None, "null", "http://127.0.0.1:5001"):
        assert at.post(origin=origin, add=[score(1, who=[0])]).status_code == 403
    assert at.get("secret/report/../../overrides.toml").status_code == 404
    assert at.desk.overrides == []


def test_a_link_out_of_the_folder_is_not_served(at, out, tmp_path):
    (tmp_path / "private").write_text("%PDF")
    (out / A / "report.pdf").unlink()
    (out / A / "report.pdf").symlink_to(tmp_path / "private")
    assert at.get("secret/report/0").status_code == 404


def test_a_group_s_score_can_be_changed_and_undone(at, out):
    group = (
        re.search('"group": "(.*?)"', at.get("secret/mistakes?at=1").text)[1]
        .encode()
        .decode("unicode_escape")
    )
    seen = []
    for step in (
        {"add": [score(9, group=group)]},
        {"add": [score(3, group=group)]},
        *[{"action": "undo"}] * 2,
    ):
        assert at.post(**step).status_code == 200
        seen.append([rows_of(out)[key]["dct.forward"] for key in (A, C)])
    assert seen == [["9", "9"], ["3", "3"], ["9", "9"], ["6", "6"]]


def test_what_was_typed_by_hand_stays(at, out):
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
    at.file.write_bytes(by_hand.replace("\n", "\r\n").encode("cp949"))
    assert at.post(add=[score(5, who=[0])]).status_code == 200
    text = at.file.read_text(encoding="utf-8")
    assert re.findall("#.*", text) == re.findall("#.*", by_hand) and "한글" in text
    assert [rows_of(out)[key]["dct.forward"] for key in (A, C)] == ["5", "2"]
    assert at.post(remove=[0, 1, 2]).status_code == 200 and at.desk.overrides == []


def test_an_edit_behind_a_page_s_back_is_never_overwritten(at):
    seen = re.search('data-revision="(.*?)"', at.get().text)[1]
    for text, status in ((f'[[comment]]\nstudent = "{A}"\ntext = "mine"\n', 409), ("[[task", 422)):
        at.file.write_text(text)
        assert at.post(revision=seen, add=[score(5, who=[0])]).status_code == status
        assert at.file.read_text() == text
    assert "not valid TOML" in at.get().text


@pytest.mark.parametrize(
    ("sent", "cause"), [(score(13, who=[0]), "at most 12"), (score("many", who=[0]), "not a number")]
)
def test_a_wrong_decision_is_refused_with_its_cause(at, sent, cause):
    before = at.file.read_bytes()
    assert cause in at.post(add=[sent]).json["error"]
    assert at.file.read_bytes() == before


def test_a_folder_of_the_first_release_opens(tmp_path):
    zipfile.ZipFile(STORED / "graded-class.zip").extractall(tmp_path)
    at, before = opened(tmp_path / "results"), rows_of(tmp_path / "results")
    assert [at.get(f"secret/{page}").status_code for page in PAGES] == [200] * len(PAGES)
    assert at.post(add=[{"kind": "bonus", "who": [0], "points": "1", "reason": "r"}]).status_code == 200
    at.desk.write_pages()
    gains = [float(rows_of(tmp_path / "results")[key]["total"]) - float(before[key]["total"]) for key in KEYS]
    assert gains == [1, 0, 0, 0, 0, 0]
