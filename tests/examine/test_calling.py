"""Tasks with `call=`: objects with state, changed arguments, printed text and expected errors."""

import zipfile

import pytest

from grader.cli import main
from grader.course.settings import Credit
from grader.examine.stand_ins import answer_as_stand_in
from tests.publish.handouts import python_in

SOLUTION = """import enum


class Order(enum.Enum):
    UP = 1
    DOWN = 2


class Empty(Exception):
    pass


class Node:
    def __init__(self, value, below):
        self.value, self.below = value, below


class Stack:
    def __init__(self, limit):
        self.limit, self.top, self.size = limit, None, 0

    def push(self, value):
        # BEGIN SOLUTION push
        if self.size < self.limit:
            self.top = Node(value, self.top)
            self.size += 1
        # END SOLUTION

    def pop(self):
        # BEGIN SOLUTION pop
        if self.top is None:
            raise Empty("nothing to pop")
        value, self.top = self.top.value, self.top.below
        self.size -= 1
        return value
        # END SOLUTION

    def show(self):
        # BEGIN SOLUTION show
        node = self.top
        while node:
            print(node.value, end=";")
            node = node.below
        # END SOLUTION


class Mean:
    def __init__(self, values):
        # BEGIN SOLUTION mean
        self.total, self.count = sum(values), len(values)
        # END SOLUTION

    def value(self):
        # BEGIN SOLUTION mean
        return self.total / self.count
        # END SOLUTION


class Tone:
    def double(self, value):
        # BEGIN SOLUTION double
        return 2 * value
        # END SOLUTION


def arrange(values, order):
    # BEGIN SOLUTION arrange
    for end in range(len(values), 1, -1):
        for at in range(end - 1):
            if (values[at] > values[at + 1]) == (order is Order.UP):
                values[at], values[at + 1] = values[at + 1], values[at]
    # END SOLUTION


def median(values):
    # BEGIN SOLUTION median
    values = list(values)
    arrange(values, Order.UP)
    return values[len(values) // 2]
    # END SOLUTION


def root(value):
    # BEGIN SOLUTION root
    if value < 0:
        raise ValueError(value)
    return value**0.5
    # END SOLUTION
"""
TRACK = '''import contextlib
import io

import numpy as np

from grader import Check, Task, Track, keeps

from .reference import hw


def filled(module, values, limit):
    stack = module.Stack(limit)
    for value in values:
        stack.push(value)
    return stack


def popped(module, values, limit):
    stack, seen = filled(module, values, limit), []
    try:
        for _ in range(10):
            seen.append(stack.pop())
    except module.Empty:
        seen.append("empty")
    return seen


def pushed(module, values, limit):
    stack = filled(module, values, limit)
    return [stack.pop() for _ in range(stack.size)]


def shown(module, values, limit):
    stack = filled(module, values, limit)
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        stack.show()
    return printed.getvalue()


def arranged(module, values, order):
    module.arrange(values, module.Order[order])
    return np.fft.ifft(np.fft.fft2([values])[0]).real


def outcome(module, value):
    try:
        return module.root(value)
    except Exception:
        return "an error"


def lists(*more):
    return lambda rng: [(rng.permutation(50)[:n].tolist(), *more) for n in (3, 5, 7)]


def always_up(values, order):
    """The order is ignored."""
    return sorted(values)


STACKS = Check("room", 1, lists(9)), Check("full", 1, lists(2))
TRACK = Track(
    "objects",
    (
        Task("push", 10, solution=hw.Stack.push, call=pushed, checks=STACKS),
        Task("pop", 10, solution=hw.Stack.pop, call=popped, checks=STACKS),
        Task("show", 10, solution=hw.Stack.show, call=shown, checks=STACKS),
        Task(
            "mean", 10, solution=hw.Mean.value, call=lambda module, values: module.Mean(values).value(),
            checks=Check("lists", 1, lists()), bans=("numpy.mean", "statistics.*"), loops=1,
        ),
        Task("double", 10, solution=hw.Tone.double, checks=Check("numbers", 1, [(3,), (-4,)])),
        Task(
            "arrange", 10, solution=hw.arrange, call=arranged, bans=("numpy.fft.*", "list.sort"),
            checks=Check("both", 1, lambda rng: lists("UP")(rng) + lists("DOWN")(rng)),
            mistakes={"always_up": keeps(0.8, always_up)},
        ),
        Task("median", 10, solution=hw.median, checks=Check("lists", 1, lists())),
        Task(
            "root", 10, solution=hw.root, call=outcome,
            checks=(Check("squares", 1, [(9,), (2,)]), Check("negative", 1, [(-1,)])),
        ),
    ),
)
'''
POP = SOLUTION[SOLUTION.index("        if self.top is None") : SOLUTION.index("        return value\n")]
PUSH = "            self.top = Node(value, self.top)\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tracks") / "objects"
    (folder / "reference").mkdir(parents=True)
    (folder / "reference/hw.py").write_text(SOLUTION)
    (folder / "track.py").write_text(TRACK)
    return folder


def edited(*edits):
    text = SOLUTION
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    return text


@pytest.fixture
def failing(grader_for, folder, monkeypatch):
    """`failing(*edits)` grades the solution with these replacements, and gives the tasks that lose points."""
    grader = grader_for(tracks=(str(folder),), credit=Credit())

    def grade(*edits, searches=False):
        monkeypatch.setattr(grader, "searches", searches)
        tasks = grader.grade({"hw.py": edited(*edits).encode()}).tasks
        return {task.id: task for task in tasks if task.score < task.max_score}

    return grade


def line_of(text):
    return f"hw.py:{SOLUTION[: SOLUTION.index(text)].count(chr(10)) + 1}"


def test_the_solution_gets_full_marks_although_its_call_uses_a_banned_name(failing):
    assert failing() == {}


def test_an_object_may_keep_its_state_in_its_own_way(failing):
    assert failing((".top", ".head"), (".total", ".added")) == {}


@pytest.mark.parametrize(
    ("task", "edit"),
    [
        ("push", ("Node(value, self.top)", "Node(value + 1, self.top)")),
        ("pop", ("        return value\n", "        return -value\n")),
        ("pop", ('raise Empty("nothing to pop")', "return None")),
        ("show", ('end=";"', 'end=","')),
        ("arrange", ("range(end - 1)", "range(end - 3)")),
        ("double", ("2 * value", "2 + value")),
        ("root", ("raise ValueError(value)", "return 0")),
    ],
)
def test_a_mistake_costs_only_its_own_task(failing, task, edit):
    assert list(failing(edit)) == [task]


@pytest.mark.parametrize(
    ("task", "old", "new"),
    [
        ("mean", "len(values)\n        # END", "len(values) - 1\n        # END"),
        ("push", "self.size < self.limit", "self.size <= self.limit"),
        ("show", "print(node.value, end", "print(node.value + 1, end"),
        ("arrange", "values[at] > values[at + 1]", "values[at] < values[at + 1]"),
    ],
)
def test_the_faulty_line_is_found_in_all_code_that_the_call_runs(failing, task, old, new):
    result = failing((old, new), searches=True)[task]
    assert result.lines == (line_of(old),) and result.score >= 5


def test_a_named_mistake_is_recognised_and_the_call_is_shown(failing):
    result = failing(("(order is Order.UP)", "True"))["arrange"]
    assert (result.mistake, result.score) == ("always_up", 8)
    assert (
        "module.arrange(values, module.Order[order])" in result.feedback
        and 'order = "DOWN"' in result.feedback
    )


def test_a_stub_does_not_pass_as_an_expected_error(failing):
    result = failing(("    if value < 0:\n", '    raise NotImplementedError("root")\n    if value < 0:\n'))[
        "root"
    ]
    assert (result.status, result.score) == ("unwritten", 0)


def test_a_missing_class_is_called_missing(failing):
    assert failing(("class Mean", "class Average"))["mean"].status == "missing"


@pytest.mark.parametrize(
    "constructor",
    [
        "self.total, self.count = __import__('numpy').mean(values), 1",
        "import statistics; self.total, self.count = statistics.mean(values), 1",
        "self.total, self.count = sum(v for v in values for _ in 'a'), len(values)",
    ],
)
def test_bans_and_loop_limits_hold_in_the_constructor(failing, constructor):
    lost = failing(("self.total, self.count = sum(values), len(values)", constructor))
    assert {task.id: task.status for task in lost.values()} == {"mean": "shortcut"}


def test_a_method_that_never_runs_is_no_shortcut(failing):
    unused = (
        "    def __repr__(self):\n        import statistics\n        return str(statistics.mean([1]))\n\n"
    )
    assert failing(("    def value(self):", unused + "    def value(self):")) == {}


def test_only_stages_that_ran_are_said_to_be_spared(failing):
    lost = failing(('end=";"', 'end=","'), ("Node(value, self.top)", "Node(0, self.top)"))
    assert list(lost) == ["push", "show"] and "versions of push," in lost["show"].feedback


def test_a_later_task_does_not_stand_in_for_the_students_own_calls(failing):
    """Or `push` could leave its work to the solution of a task that the student has not written."""
    lost = failing(
        (PUSH, PUSH + PUSH + "            self.pop()\n            self.size += 1\n"), (POP, "        1 / 0\n")
    )
    assert {"push", "pop"} <= set(lost)


def test_objects_on_which_the_solution_never_ends_do_not_hang_the_grader(folder):
    node = ["object", ("hw", "Node"), {"value": 1, "below": ("node", 1)}]
    stack = ["object", ("hw", "Stack"), {"top": ("node", 1)}]
    call = (
        ("tuple", None, [("tuple", None, [("node", 0)]), ("node", 2)]),
        [stack, node, ["dict", None, [], []]],
    )
    assert answer_as_stand_in("show", ("mean", "Stack.show", call), (str(folder),)) is None
    node[2]["below"] = None
    assert "1;" in repr(answer_as_stand_in("show", ("mean", "Stack.show", call), (str(folder),)))


def test_the_self_tests_run_the_call(folder, tmp_path):
    course, handout = tmp_path / "course.toml", tmp_path / "handout.zip"
    assert main(["init", str(course), "--tracks", str(folder)]) == 0
    assert main(["handout", "--config", str(course), "--out", str(handout)]) == 0
    zipfile.ZipFile(handout).extractall(home := tmp_path / "home")
    said = python_in(home, "-m", "jpeg").stdout
    assert "root test... not written yet" in said and "must pass first: push" in said and "FAILED" not in said
    (home / "hw.py").write_text(edited(("range(end - 1)", "range(end - 2)")))
    said = python_in(home, "-m", "jpeg").stdout
    assert "6 of 8" in said and line_of("range(end - 1)") in said
