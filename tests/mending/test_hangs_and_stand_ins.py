"""What a hang costs and where it is cited, and that a stand-in lets no wrong code pass."""

from contextlib import closing

import pytest

from grader.course.catalog import find_track
from grader.course.settings import CodeSettings
from grader.demo.samples import Sample
from grader.examine.engine import CodeGrader
from grader.examine.time_budget import LIMITS_A_HANG, TimeBudget
from grader.kit.judging.examiner import Examiner
from tests.commands.hand_ins import write_folder

HELPER = {"jpeg/scanning.py": "def total(n):\n    return sum(k for k in range(n))"}


@pytest.mark.parametrize("work", ["pass", "seen = total(500)", "for k in range(500): seen = k"])
def test_a_hang_gets_about_one_limit_and_is_cited_at_its_loop(grader_for, monkeypatch, work):
    body = f"i = 0\nwhile i < 5:\n    {work}\nreturn i"
    grader, files = (
        grader_for(cpu_seconds=0.5),
        Sample("hang", bodies={"zigzag.encode": body}, top=HELPER).build(),
    )
    exam, allowed = grader.exams["zigzag.encode"], []
    with closing(grader.session_for(files)) as session:
        begin = session.begin
        monkeypatch.setattr(session, "begin", lambda *task: (allowed.append(task[3]), begin(*task)))
        verdict = Examiner(session, [exam], isolates=True).judge(exam)
    assert verdict.status == "timeout" and len(allowed) == len(exam.groups)
    assert sum(allowed) <= LIMITS_A_HANG * 0.5
    loop = verdict.failure.frames[-1]
    assert files[loop.file].decode().split("\n")[loop.line - 1].strip() == "while i < 5:"


def test_a_budget_shortens_a_limit_only_when_later_tasks_need_the_time(monkeypatch):
    monkeypatch.setattr("grader.examine.time_budget.time.monotonic", lambda: 0)
    assert TimeBudget(deadline=510, cpus=0.5).time_limit(10, later_tasks=12) == 10
    assert TimeBudget(deadline=40, cpus=0.5).time_limit(10, later_tasks=12) == 4
    assert TimeBudget(deadline=0, cpus=0.5).time_limit(10, later_tasks=12) == 1


TRACK = """
from grader import Check, Task, Track
from .reference import work

CHECKS = [Check("numbers", 1, lambda rng: [(int(n),) for n in rng.integers(1, 99, 4)])]
TRACK = Track("signs", [
    Task("first", 10, solution=work.first, checks=CHECKS),
    Task("second", 10, solution=work.second, checks=CHECKS, stages=["first"]),
    Task("third", 10, solution=work.third, checks=CHECKS, stages=["first", "second"]),
])
"""
WORK = """
def first(n):
    return {}2 * n


def second(n):
    return {}3 * first(n)


def third(n):
    return {}5 * second(n)
"""


def test_a_stand_in_does_not_break_a_right_stage(tmp_path):
    write_folder(tmp_path, {"track.py": TRACK, "reference/work.py": WORK.format("", "", "")})
    with CodeGrader(CodeSettings((find_track(str(tmp_path)),))) as grader:
        grader.searches = False

        def statuses(*signs):
            return [task.status for task in grader.grade({"work.py": WORK.format(*signs).encode()}).tasks]

        # The second task makes up for the first one's sign.
        assert statuses("-", "-", "-") == ["wrong", "passed", "wrong"]
        assert statuses("-", "-", "") == ["wrong", "passed", "passed"]
        assert statuses("-", "", "") == ["wrong", "passed", "passed"]
