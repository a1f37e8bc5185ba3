"""Random runs of hand-ins, decisions, undos, course edits and regrades.

A plain model beside the grader remembers what each decision saw. After every step it says which decisions
may apply, and so what each total must be.
"""

import csv
import io
import re
import tempfile
import zipfile
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from pathlib import Path

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, precondition, rule, run_state_machine_as_test

from grader.desk.state import Desk
from tests.batch.term import (
    FIVE_DAYS,
    FORWARD,
    FOUR_MINUTES,
    ON_TIME,
    PART,
    A,
    B,
    C,
    Term,
    replace_the_code_grader,
)
from tests.commands.hand_ins import results_in, rows_of

LATE_COST = {ON_TIME: 0, FOUR_MINUTES: 10, FIVE_DAYS: 50}
# What the other tasks are worth together. Every hand-in has them right, but for dct.inverse.
OTHER_TASKS, INVERSE_POINTS = 76, 12
STUDENTS = st.sampled_from([A, C])
HAND_INS = st.fixed_dictionaries(
    {},
    optional={
        "forward": st.sampled_from(["0", "0.5", "1"]),
        "inverse": st.sampled_from(["0.5", "1"]),
        "helper": st.sampled_from(["return 1", "return 2"]),
        "padding": st.sampled_from([0, 2]),
        "report": st.sampled_from(["first", "second"]),
        "time": st.sampled_from(list(LATE_COST)),
    },
)
POINTS = st.none() | st.tuples(st.sampled_from([5, 12, 16]), st.sampled_from([10, 20]))
QUESTIONS = st.sampled_from([FORWARD, PART, "total", "late", "line", "bonus"])


def subject_of(question, hand_in):
    """What a decision on that question is about."""
    if hand_in is None or question == "bonus":
        return None
    about = {FORWARD: hand_in.forward, PART: hand_in.report, "late": hand_in.time, "line": hand_in.helper}
    return about.get(question) or (hand_in.forward, hand_in.inverse, hand_in.report)


@dataclass(frozen=True)
class Decided:
    value: float
    out_of: float | None
    saw: object


class RandomTerm(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.term = Term(Path(self.folder.name))
        self.term.hand_in(A)
        self.term.hand_in(B)
        self.points = {FORWARD: 12, PART: 10}
        # By student and question. `earlier` holds what each undo goes back to.
        self.decided, self.earlier, self.typed = {}, [], {}
        self.desk = None
        self.regrade(A, None, None)

    def teardown(self):
        self.desk.write_pages()
        self.folder.cleanup()

    @rule(key=STUDENTS, changes=st.none() | HAND_INS, points=POINTS)
    def regrade(self, key, changes, points):
        if changes is not None:
            self.term.hand_in(key, **changes)
        if points:
            self.points = dict(zip((FORWARD, PART), points, strict=True))
        self.term.set_course(forward=self.points[FORWARD], part=self.points[PART])
        before = self.desk and rows_of(self.term.out)
        with redirect_stdout(io.StringIO()) as said:
            self.term.grade()
        for key, row in rows_of(self.term.out).items() if before else ():
            has_moved = row["total"] != before[key]["total"]
            line = rf"{key} Student \d: {before[key]['total']}\b\S* -> {row['total']}\b\S* \(\w"
            assert bool(re.search(line, said.getvalue())) == has_moved
        self.desk = self.desk or Desk(self.term.out)
        self.check()

    @rule(key=STUDENTS, question=QUESTIONS, value=st.sampled_from([1, 4]))
    def decide_at_the_desk(self, key, question, value):
        if self.can_decide(key, question):
            self.desk.decide(self.desk.revision, [self.entry(key, question, value)])
            self.earlier.append(dict(self.decided))
            self.decided[key, question] = self.decision(key, question, value)
            self.check()

    @rule(key=STUDENTS, question=QUESTIONS, value=st.sampled_from([1, 4]), then=st.none() | HAND_INS)
    def type_an_entry(self, key, question, value, then):
        """With `then`, new work arrives before anything has read the entry."""
        if not self.can_decide(key, question) or (key, question) in self.decided:
            return
        kind, entry = self.entry(key, question, value)
        self.term.type_in(kind, **entry)
        # An entry that is typed again word for word is the same decision, and saw what it first saw.
        self.decided[key, question] = self.typed.setdefault(str(entry), self.decision(key, question, value))
        self.earlier.clear()
        self.desk.steps.clear()
        if then is None:
            self.check()
        else:
            self.regrade(key, then, None)

    @precondition(lambda self: any(mark.outdated for mark in self.desk.marked.marks))
    @rule(keep=st.booleans())
    def answer_an_outdated_decision(self, keep):
        outdated = next(each for mark in self.desk.marked.marks for each in mark.outdated)
        decision, key = outdated.decision, outdated.key
        question = "line" if decision.line else decision.subject or decision.kind
        keep = keep and question != "line"  # A kept comment whose line is gone is about the whole hand-in.
        self.desk.edit([lambda editor: editor.keep(outdated) if keep else editor.drop(outdated)])
        self.earlier.append(dict(self.decided))
        old = self.decided.pop((key, question))
        if keep:
            self.decided[key, question] = replace(old, saw=subject_of(question, self.term.hand_ins.get(key)))
        self.check()

    @precondition(lambda self: self.earlier)
    @rule()
    def undo(self):
        self.desk.undo()
        self.decided = self.earlier.pop()
        self.check()

    def can_decide(self, key, question):
        hand_in = self.term.hand_ins.get(key)
        if question in ("late", "line", "bonus") and (key, question) in self.decided:
            return False  # A second one would stand beside the first.
        if question == "late":
            return hand_in is not None and hand_in.time != ON_TIME
        return hand_in is not None or question != "line"

    def entry(self, key, question, value):
        common = {"student": key, "reason": "Why not."}
        if question == "line":
            line = f"jpeg/dct.py:{self.term.hand_ins[key].padding + 2}"
            return "comment", {"student": key, "line": line, "points": -value, "text": "Why?"}
        return {
            "total": ("total", {**common, "total": value}),
            "late": ("waive", {**common, "rule": "late"}),
            "bonus": ("bonus", {**common, "points": value}),
        }.get(question, ("task", {**common, "task": question, "score": value}))

    def decision(self, key, question, value):
        return Decided(value, self.points.get(question), subject_of(question, self.term.hand_ins.get(key)))

    def expected(self, key):
        """The total, and how many decisions are outdated."""
        hand_in = self.term.hand_ins.get(key)
        late = LATE_COST[hand_in.time] if hand_in else 0
        values, outdated = {}, 0
        for question, each in ((q, each) for (k, q), each in self.decided.items() if k == key):
            if each.saw == subject_of(question, hand_in):
                values[question] = each.value * (self.points[question] / each.out_of if each.out_of else 1)
            elif question != "late" or late:
                outdated += 1
        automatic = self.points[FORWARD] * float(hand_in.forward) if hand_in else 0
        total = round(values.get(FORWARD, automatic), 2) + round(values.get(PART, 0), 2)
        total += OTHER_TASKS + INVERSE_POINTS * float(hand_in.inverse) if hand_in else 0
        total += values.get("bonus", 0) - values.get("line", 0) - (0 if "late" in values else late)
        return round(values.get("total", max(total, 0)), 2), outdated

    def check(self):
        """The desk, grades.csv, each student's feedback, the upload and the gradebook all show the model."""
        term, home = self.term, self.term.home
        self.desk.refresh()
        self.desk.write_pages()
        rows = rows_of(term.out)
        with redirect_stdout(io.StringIO()):
            options = [
                "--grades",
                term.out,
                "--column",
                "HW",
                "--zero-ungraded",
                "--out",
                home / "filled.csv",
            ]
            term.run("gradebook", home / "roster.csv", *options)
            term.run("return", term.out, "--out", home / "upload.zip")
        filled = csv.DictReader((home / "filled.csv").read_text(encoding="utf-8").splitlines())
        with zipfile.ZipFile(home / "upload.zip") as upload:
            sent = {name[: len(A)]: upload.read(name) for name in upload.namelist()}
        for mark, in_gradebook in zip(self.desk.marked.marks, filled, strict=True):
            key = mark.submission.key
            page = (term.out / key / "feedback.html").read_bytes()
            on_page = re.search(r"Total</dt><dd>([\d.]+)", page.decode())[1]
            totals = mark.total, rows[key]["total"], results_in(term.out / key)["score"], on_page
            total, outdated = self.expected(key)
            assert {*map(float, totals), float(in_gradebook["HW"])} == {total}
            assert len(mark.outdated) == outdated
            assert ("decision_outdated" in rows[key]["flags"]) == bool(outdated)
            assert sent[key] == page


def test_no_decision_reaches_work_that_it_did_not_see_and_all_outputs_agree(monkeypatch):
    replace_the_code_grader(monkeypatch)
    # The test itself says when the desk writes its pages, so that no timer competes for the folder.
    monkeypatch.setattr("grader.desk.state.threading.Timer.start", lambda timer: None)
    chosen = settings(
        max_examples=8,
        stateful_step_count=25,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(RandomTerm, settings=chosen)
