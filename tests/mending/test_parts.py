"""The parts of the repair search that need no worker."""

import ast

import numpy as np
import pytest

from grader.kit.catalogue import Catalogue
from grader.kit.mending.displays import display_names, display_statements
from grader.kit.mending.listing import Change
from grader.kit.mending.mend import Mend
from grader.kit.mending.plan import Plan
from grader.kit.mending.pointing import pointer
from grader.kit.mending.similarity import Likeness
from grader.kit.mending.switches import SWITCHES, Switchboard, without_stray_jumps
from grader.kit.mending.trees import STEP, rewritten
from grader.kit.running.layout import ModuleLayout
from grader.kit.running.protocol import Target

TOTAL = """\
def total(values):
    result = 0
    for value in values:
        if value > 1:
            result += 2 * value
    print(result)"""


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "work.py").write_text(TOTAL, encoding="utf-8")
    return Plan(ModuleLayout(tmp_path, {"work.py"}), Target("work.py", "total", ("values",)), [])


def outcome(function_tree, switches=()):
    steps = iter([True] * 50)
    names = {STEP: steps.__next__, SWITCHES: switches}
    module = without_stray_jumps(ast.Module([function_tree], []))
    exec(compile(module, "work.py", "exec"), names)
    try:
        return names["total"]([1, 2, 3])
    except Exception as error:
        return type(error)


def test_an_edit_behind_a_switch_does_what_the_edited_code_does(plan, capsys):
    (unit,) = plan.units
    singles = [(edit,) for edit in range(len(plan.edits))]
    pairs = np.random.default_rng(1).choice(len(plan.edits), (60, 2)).tolist()
    changes = [plan.changes_of(edits) for edits in [*singles[::7], *pairs]]
    board = Switchboard()
    settings = [board.add(each) for each in changes]
    built = board.built_into(unit.tree)
    seen = set()
    for own_changes, own_settings in zip(changes, settings, strict=True):
        switches = [dict(own_settings).get(switch, 0) for switch in range(len(board))]
        alone = outcome(rewritten(unit.tree, own_changes)), capsys.readouterr().out
        assert (outcome(built, switches), capsys.readouterr().out) == alone
        seen.add(repr(alone))
    assert len(seen) > 10


def test_no_edit_is_listed_past_the_end_of_the_file(plan):
    changes = [change for edit in range(len(plan.edits)) for change in plan.listing([edit])]
    assert max(change.line for change in changes) == 6
    assert any(change.follows == 6 for change in changes)


def test_only_edits_in_lines_that_ran_are_worth_trying(plan):
    within = plan.edits_within({"work.py": {1, 2, 3, 4, 6}})
    left_out = {plan.listing([edit])[0].line for edit in np.flatnonzero(~within)}
    assert 5 in left_out and left_out.isdisjoint({1, 2, 3})


def test_statements_that_only_show_something_are_recognised():
    shown = ["print(a)", "fig, axes = plt.subplots(2)", "left = axes[0]", "left.imshow(a)", "cv2.waitKey(0)"]
    needed = ["print(a.pop())", "b = np.abs(a)", "a.sort()"]
    module = ast.parse("import matplotlib.pyplot as plt\ndef f(a):\n    " + "\n    ".join(shown + needed))
    found = display_statements(module.body[1], display_names(module))
    assert [ast.dump(each) for each in found] == [ast.dump(ast.parse(line).body[0]) for line in shown]


@pytest.mark.parametrize("nearly", [np.round, np.transpose, lambda a: 4 * a, lambda a: a + 128])
def test_an_answer_with_one_simple_fault_is_nearer_than_noise(nearly):
    right, noise = np.random.default_rng(2).normal(0, 50, (2, 4, 4))
    likeness = Likeness(right)
    assert likeness.of(noise) + 0.1 < likeness.of(nearly(right)) < likeness.of(right)


@pytest.mark.parametrize("odd", [None, "text", [[], [[1]]], {1: 2}, {3}, [10**400], np.full(3, np.nan), 1j])
def test_any_answer_has_a_likeness(odd):
    for right in ([1, 2, "EOB"], [[1, "EOB"], ["EOB"]], np.eye(2), 3):
        assert 0 <= Likeness(right).of(odd) <= 1


def words(mend, language="en"):
    return pointer(mend, Catalogue(language), lambda at: f"text {at.line}", False, ["A", "B"], [False, False])


def change(line, edit, follows=0):
    return Change("f.py", line, "" if follows else "old", "new", True, follows, (edit,))


def test_each_edit_gets_a_line():
    mend = Mend(2, (*(change(line, 0) for line in (1, 2, 3, 4)), change(9, 1)))
    assert [place.line for place in mend.places] == [1, 2, 9]
    assert words(mend)[-1] == "  ... and 2 more"


@pytest.mark.parametrize(
    ("mend", "claim"),
    [
        (Mend(1, (change(3, 0),)), "One small change on this line makes it pass every check:"),
        (Mend(1, (change(7, 0, follows=6),)), "One short statement, added here, makes it pass every check:"),
        (
            Mend(3, (change(3, 0), change(4, 1))),
            "Three small changes at these lines make it pass every check:",
        ),
        (Mend(1, (change(3, 0),), (False, True)), "mends some of the failing checks (B), but not all:"),
        (Mend(1, (change(3, 0),), (False, False)), "that is not enough to pass a failing check:"),
    ],
)
def test_the_sentence_claims_what_the_mend_does(mend, claim):
    assert words(mend)[0].endswith(claim)
    for language in ("en", "ko"):
        assert not {"{", "new"} & {*"".join(words(mend, language)), *" ".join(words(mend, language)).split()}


def test_a_mend_that_is_not_shown_says_nothing():
    assert words(Mend(1, (change(3, 0),), (False, False), is_shown=False)) == []
