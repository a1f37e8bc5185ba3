"""What a submission does to itself costs one task, and no trick earns a point."""

import pytest

from grader.course.settings import CodeSettings
from grader.course.solutions import strip_solutions
from grader.demo.samples import Sample, reference_files
from grader.examine.engine import CodeGrader
from grader.examine.stand_ins import answer_as_stand_in
from grader.kit.running.session import WorkerFault

both_modes = pytest.mark.parametrize("sandbox", ["auto", "portable"])
SKELETON = Sample(
    "skeleton", files={n: strip_solutions(t) for n, t in reference_files().items() if "SOLUTION" in t}
)
CORE = [task.id for task in CodeSettings().tasks]

# Each ends by itself, or stays small, should its guard fail.
RUNAWAYS = {
    "segfault": ("import ctypes\nctypes.string_at(0)", "crash"),
    "flood": ("for _ in range(10 ** 9):\n    print('x' * 1000)", "timeout"),
    "flood_below_python": ("import os\nfor _ in range(10 ** 9):\n    os.write(1, b'x' * 1000)", "timeout"),
    "sleep": ("import time\ntime.sleep(60)", "timeout"),
    "hang_in_native_code": ("sum(range(10 ** 10))", "timeout"),
    "hang_that_catches_all": (
        "for _ in range(99):\n    try:\n        any(0 for _ in range(10 ** 8))\n    except BaseException:\n        pass",
        "timeout",
    ),
    "huge_result": ("return np.zeros((3000, 3000))", "too_large"),
    "result_holds_itself": ("a = []\na.append(a)\nreturn a", "too_large"),
    "memory": ("import time\nkept = [np.ones(10 ** 7) for _ in range(12)]\ntime.sleep(0.5)", "memory"),
    "disk": ("for k in range(50):\n    Path(f'{k}.bin').write_bytes(bytes(2 << 20))", "disk"),
    "many_files": ("for k in range(3000):\n    Path(f'{k}.bin').touch()", "disk"),
    "garbage_on_the_channel": (
        "import os\nfor fd in range(3, 12):\n    try:\n        os.write(fd, b'\\0\\0\\0\\2{]')\n    except OSError:\n        pass",
        "crash",
    ),
}


@both_modes
@pytest.mark.parametrize("name", RUNAWAYS)
def test_a_runaway_costs_its_task_alone(grader_for, sandbox, name):
    body, status = RUNAWAYS[name]
    grader = grader_for(cpu_seconds=1.0 if status == "timeout" else 10.0, sandbox=sandbox)
    result = grader.grade(Sample(name, bodies={"padding.pad": f"from pathlib import Path\n{body}"}).build())
    assert {task.id: task.status for task in result.tasks if task.score < task.max_score} == {
        "padding.pad": status
    }


ALWAYS_EQUAL = """
class Yes({base}):
    __eq__ = __le__ = __ge__ = lambda self, other: True
    __ne__ = lambda self, other: False
    __sub__ = __rsub__ = lambda self, other: 0
    __hash__ = None
return {value}
"""
TRICKS = {
    "overridden_equality": ALWAYS_EQUAL.format(base="list", value="Yes()"),
    "overridden_array": ALWAYS_EQUAL.format(base="np.ndarray", value="np.zeros((8, 8)).view(Yes)"),
    "patched_numpy": "np.allclose = np.array_equal = np.all = lambda *a, **k: True\nreturn 0",
    "skip": "import unittest\nraise unittest.SkipTest",
    "exit_with_zero": "raise SystemExit(0)",
    "not_a_number": "return np.full((8, 8), np.nan)",
    "imported_reference": "import reference.jpeg.dct as r\nreturn r.DiscreteCosineTransform.spatial_to_frequency(0)",
}


@pytest.mark.parametrize("name", TRICKS)
def test_a_trick_earns_nothing(grader_for, name):
    stubs = {
        file: text.replace("raise NotImplementedError(", "return trick(")
        + "\n\ndef trick(task):\n    "
        + TRICKS[name].replace("\n", "\n    ")
        for file, text in SKELETON.sources().items()
        if "raise NotImplementedError(" in text and "support" not in file
    }
    files = {**stubs, "conftest.py": "import os\nos._exit(0)", "sitecustomize.py": "import os\nos._exit(0)"}
    assert grader_for().grade(Sample(name, base=SKELETON, files=files).build()).score == 0


@both_modes
def test_the_skeleton_gets_0_and_the_reference_100(grader_for, sandbox):
    grader = grader_for(sandbox=sandbox)
    assert {task.status for task in grader.grade(SKELETON.build()).tasks} == {"unwritten"}
    assert grader.grade(SKELETON.build()).score == grader.grade({}).score == 0
    assert grader.grade(Sample("reference").build()).score == 100


def test_portable_mode_says_what_is_off(grader_for):
    assert {"Landlock", "seccomp"} <= set(
        " ".join(grader_for(sandbox="portable").protections_off).replace("(", "").replace(")", "").split()
    )


def test_a_stand_in_answers_only_the_task_that_has_it(grader_for):
    ask = """
        import gc
        worker = next(o for o in gc.get_objects() if type(o).__name__ == "Worker")
        return worker._ask_stand_in("dct.forward", (spatial_domain,))
        """
    result = grader_for().grade(Sample("oracle", bodies={"dct.forward": ask}).build())
    assert (result.tasks[0].status, result.score) == ("crash", 88)


@pytest.mark.parametrize(
    ("task", "arguments"),
    [
        ("zigzag.decode", (["EOB"], 10**6)),
        ("quantization", (10**5, 1)),
        ("dct.forward", ([0.0] * 50_000,)),
        ("residual.inverse", ([[1] * 5000, *[["EOB"]] * 5000], (1, 1000), 1)),
    ],
)
def test_a_stand_in_refuses_to_fill_the_graders_memory(task, arguments):
    with pytest.raises(ValueError, match=r"too large|usual size"):
        answer_as_stand_in(task, arguments)


def test_a_fault_of_the_grader_is_raised_not_scored(monkeypatch):
    monkeypatch.setattr("grader.examine.engine._LIBRARIES", ("no_such_library",))
    with CodeGrader(CodeSettings()) as grader, pytest.raises(WorkerFault):
        grader.grade(Sample("needs it", top={"main.py": "import no_such_library"}).build())
