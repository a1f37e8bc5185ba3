"""Where solution markers may stand, and what students then get."""

import pytest

from grader.course.errors import InputError
from grader.course.marked_sources import marked
from grader.course.solutions import PROMPT, strip_solutions
from grader.course.task import Task
from tests.commands.hand_ins import write_folder


def stubs(folder, source, **functions):
    """`{` and `}` alone on a line stand for the markers. Each keyword is a task's id, with its function."""
    source = source.replace("{", "# BEGIN SOLUTION").replace("}", "# END SOLUTION")
    write_folder(folder, {"reference/hw.py": source})
    tasks = [Task(task, 1, "hw.py", function) for task, function in (functions or {"t": "f"}).items()]
    lines = strip_solutions(marked(folder, "hw.py", tasks)).splitlines()
    return [
        line.strip().replace("raise NotImplementedError", "stub")
        for line in lines
        if line and PROMPT not in line
    ]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (
            "def f(x):\n    return [\n        1,\n        {\n        x,\n        }\n    ]\n",
            "4: Without the lines",
        ),
        (
            "def f(x):\n    if x: x = 1\n    {\n    elif x < 0: x = 2\n    }\n    else: x = 3\n",
            "3: Without the",
        ),
        ("def f(x):\n{\n    return x\n}\n", "2: Indent this marker"),
        ("def f(x):\n    'Doc.'\n{\n    return x\n}\n", "3: Indent this marker"),
        ("def g(x):\n    {\n    return x\n    }\ndef f(x):\n    return g(x)\n", "2: g is no task"),
        (
            "def g(x):\n    'Doc.'\n    {\n    x.sort()\n    }\ndef f(x):\n    return g(x)\n",
            "3: g is no task",
        ),
        ("{\ndef f(x):\n    return x\n}\n", "1: These markers would cut out all of f"),
        (
            "def f(x):\n    {\n    return x\ndef g(x):\n    return x\n    }\n",
            "2: These markers begin in f and end",
        ),
        ("def f(x):\n    '''\n    {\n    x\n    }\n    '''\n    return x\n", "3: Without the lines"),
        ("def f(x):\n    return x\nif f:\n    {\n    f(1)\n    }\n", "4: Without the lines"),
    ],
)
def test_a_misplaced_marker_is_refused_with_its_file_and_line(tmp_path, source, message):
    with pytest.raises(InputError, match=f"hw.py:{message}"):
        stubs(tmp_path, source)


def test_regions_in_a_helper_and_round_a_table_belong_to_the_task_that_they_name(tmp_path):
    source = "{ t\nTABLE = 1\n}\ndef g(x):\n    { t\n    return x\n    }\ndef f(x):\n    {\n    x += 1\n    }\n    print(x)\n    {\n    return g(x)\n    }\n"
    assert stubs(tmp_path, source) == [
        *("pass  # t", "def g(x):", 'stub("t")'),
        *("def f(x):", 'stub("t")', "print(x)", 'stub("t")'),
    ]


CLASS = """\
class A:
    def __init__(self):
        {
        self.x = 1
        }
    def helper(self):
        {
        return 2
        }
    def f(self):
        return self.helper()
    def g(self):
        return 3
"""


def test_a_constructor_and_a_called_method_belong_to_the_tasks_of_their_class(tmp_path):
    assert stubs(tmp_path, CLASS, a="A.f", b="A.g")[2::2] == [
        'stub("a b")',
        'stub("a")',
        'stub("a")',
        'stub("b")',
    ]


def test_of_a_whole_class_the_marked_methods_are_stubs_or_else_all(tmp_path):
    assert stubs(tmp_path, CLASS, a="A")[2::2] == [
        'stub("a")',
        'stub("a")',
        "return self.helper()",
        "return 3",
    ]
    unmarked = CLASS.replace("        {\n", "").replace("        }\n", "")
    assert stubs(tmp_path, unmarked, a="A")[2::2] == ['stub("a")'] * 4


def test_nbgrader_s_markers_work_too(tmp_path):
    source = "def f(x):\n    x += 1\n    ##{\n    return x\n    ##}\n"
    assert stubs(tmp_path, source) == ["def f(x):", "x += 1", 'stub("t")']


def test_a_region_in_a_task_s_function_belongs_to_that_task_whatever_it_names(tmp_path):
    source = "def f(x):\n    { a\n    return x\n    }\ndef g(x):\n    { a\n    return -x\n    }\n"
    assert stubs(tmp_path, source, a="f", b="g")[1::2] == ['stub("a")', 'stub("b")']


def test_a_solution_saved_in_cp949_gives_a_stub_that_python_reads(tmp_path):
    write_folder(
        tmp_path,
        {"reference/hw.py": "# coding: cp949\r\ndef f(x):\r\n\t'밝기'\r\n\treturn x\r\n".encode("cp949")},
    )
    names = {}
    exec(strip_solutions(marked(tmp_path, "hw.py", [Task("t", 1, "hw.py", "f")])).encode(), names)
    assert names["f"].__doc__ == "밝기"


def test_an_earlier_definition_of_a_task_s_function_is_cut_too(tmp_path):
    source = "def f(x):\n    return x + 1\ndef f(x):\n    {\n    return 1 + x\n    }\n"
    assert stubs(tmp_path, source) == ["def f(x):", 'stub("t")'] * 2


def test_private_lines_of_a_given_function_are_cut_as_in_release_1_1(tmp_path):
    source = "def f(x):\n    return x\ndef main():\n    f(1)\n    {\n    f(2)\n    }\n"
    assert stubs(tmp_path, source)[2:] == ["def main():", "f(1)"]
