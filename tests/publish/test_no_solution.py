"""No solution is in a handout: not in what it holds, and not in what it does."""

import ast
import copy
import html
import inspect
import re

import numpy as np
import pytest

from grader.course.catalog import TRACK_NAMES, supplied_tasks, tasks_of
from grader.course.settings import CodeSettings
from grader.course.solutions import solutions_in
from grader.course.sources import reference_sources
from grader.examine.engine import CodeGrader
from grader.kit.given import given_module
from grader.kit.judging.exam import agrees
from grader.publish.contents import given_files
from tests.publish.handouts import EACH_ALONE, files_of, python_in, write_files

# Shorter statements, such as `height, width = image.shape`, are anyone's.
TELLING_NODES = 22


def shape_of(statement):
    """The statement with its variables renamed in order, so that renaming hides no copy."""
    statement, names = copy.deepcopy(statement), {}
    for node in ast.walk(statement):
        if isinstance(node, ast.Name):
            node.id = names.setdefault(node.id, f"v{len(names)}")
    return ast.dump(statement)


def telling_statements(source):
    simple = (
        n for n in ast.walk(ast.parse(source)) if isinstance(n, ast.Assign | ast.AugAssign | ast.Return)
    )
    return [node for node in simple if len(list(ast.walk(node))) >= TELLING_NODES]


def revealed(files):
    """The tasks, and the files of private helpers, of which `files` hold a statement as code or as text."""
    sources = [text for name, text in files.items() if name.endswith(".py")]
    shapes = {shape_of(node) for source in sources for node in telling_statements(source)}
    text = html.unescape("\n".join(files.values()))
    found = set()
    for name, source in reference_sources().items():
        solutions = solutions_in(source)
        for node in telling_statements(source):
            owners = [s.tasks or (name,) for s in solutions if node.lineno - 1 in s.lines]
            if owners and (shape_of(node) in shapes or ast.get_source_segment(source, node) in text):
                found.update(owners[0])
    return found


@pytest.mark.parametrize("tracks", [*EACH_ALONE, TRACK_NAMES], ids="+".join)
def test_the_zip_holds_no_statement_of_a_solution_but_the_supplied_ones(tracks):
    files, supplied = files_of(tracks), supplied_tasks(tracks)
    assert revealed(files) <= {task.id for task in supplied} | {task.file for task in supplied}
    assert {name.rsplit(".")[-1] for name in files} == {"py", "json", "html", "txt", "ini"}, "no bytecode"
    assert not [name for name, text in files.items() if "BEGIN SOLUTION" in text]


def test_the_search_sees_a_renamed_solution_and_a_quoted_one():
    source = reference_sources()["jpeg/jpeg.py"]
    assert "blocks.split" in revealed({"given.py": re.sub(r"\b(grid|height)\b", r"my_\1", source)})
    assert "blocks.split" in revealed({"page.html": html.escape(source)})


def takes_plain_data(function):
    plain = re.compile(r"ndarray|\b(int|float|bytes|list|tuple|dict|Any|Sequence|Mapping)\b")
    signature = inspect.signature(function)
    is_command = signature.return_annotation is None or re.search(r"argv|Callable", str(signature))
    return not is_command and all(plain.search(str(p.annotation)) for p in signature.parameters.values())


def solved_by(function, task):
    for arguments in task.examples(np.random.default_rng(0)):
        try:
            answer = function(*copy.deepcopy(arguments))
        except Exception:
            return False
        if not agrees(task.comparison, answer, task.solution(*arguments), arguments):
            return False
    return True


def calls_banned_opencv(function, task):
    """Such a wrapper shows no working, and a task that calls it gets 0."""
    names = re.findall(r"cv2\.\w+", inspect.getsource(function))
    return any(ban.covers(name) for ban in CodeSettings(TRACK_NAMES).bans_of(task) for name in names)


@pytest.mark.filterwarnings("ignore")
def test_no_given_function_answers_a_task(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # These start processes, take numbers for pipes or set alarms, so they are not called at random.
    names = [
        n
        for n in given_files(TRACK_NAMES)
        if n.endswith(".py") and not re.search("running/|selftest/|mending/bench", n)
    ]
    modules = [given_module(name.removeprefix("jpeg/support/")[:-3].replace("/", ".")) for name in names]
    functions = [
        function
        for module in modules
        for _, function in inspect.getmembers(module, inspect.isfunction)
        if function.__module__ == module.__name__ and takes_plain_data(function)
    ]
    tasks = tasks_of(TRACK_NAMES)
    assert len(functions) > 20
    assert all(solved_by(task.solution, task) for task in tasks)
    answers = [(f, task) for task in tasks for f in functions if solved_by(f, task)]
    assert [(f.__module__, f.__name__, t.id) for f, t in answers if not calls_banned_opencv(f, t)] == []


def test_the_untouched_handout_grades_zero():
    files = {name: text.encode() for name, text in files_of(TRACK_NAMES, "ko").items()}
    with CodeGrader(CodeSettings(TRACK_NAMES)) as grader:
        result = grader.grade(files)
    assert (result.score, result.max_score) == (0, 100 * len(TRACK_NAMES))
    assert {task.status for task in result.tasks} == {"unwritten"}


@pytest.mark.parametrize("tracks", EACH_ALONE, ids="+".join)
def test_a_track_alone_fails_every_self_test_until_its_own_files_are_solved(tracks, tmp_path):
    folder = write_files(tmp_path / "[IP] 과제", files_of(tracks))
    untouched = python_in(folder, "-m", "jpeg")
    assert untouched.returncode == 1
    assert not re.search("PASSED|FAILED|jpeg/support", untouched.stdout), untouched.stdout
    assert untouched.stdout.count("not written yet") >= len(tasks_of(tracks))
    assert untouched.stderr == ""
    write_files(folder, {task.file: reference_sources()[task.file] for task in tasks_of(tracks)})
    solved = python_in(folder, "-m", "jpeg")
    assert solved.returncode == 0, solved.stdout + solved.stderr
