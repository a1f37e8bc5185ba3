import ast
import inspect
import json
import re
import sys

import numpy as np
import pytest
import tomlkit

from grader.cli import main
from grader.course.catalog import TRACK_NAMES, supplied_tasks, tasks_of
from grader.course.settings import CodeSettings
from grader.course.sources import REFERENCE, reference_sources
from grader.kit.course import HandoutCourse
from grader.kit.hand_in import HandInRules
from grader.publish.contents import student_files
from grader.publish.docstrings import docstrings_in, translate_docstrings, translations
from tests.publish.handouts import EACH_ALONE, files_of, python_in, unzipped, write_files, zip_of

CORE = ("core",)


def build(folder, course):
    (folder / "course.toml").write_text(f"version = 1\n{course}", encoding="utf-8")
    out = folder / "새 폴더" / "handout.zip"
    assert main(["handout", "--out", str(out), "--config", str(folder / "course.toml")]) == 0
    return unzipped(out.read_bytes())


def test_the_root_of_the_default_handout():
    top = {name.split("/")[0] for name in files_of(CORE)}
    assert top == {
        "main.py",
        "jpeg",
        "requirements.txt",
        "pytest.ini",
        "assignment.en.html",
        "assignment.ko.html",
    }


def test_the_default_handout_has_no_trace_of_other_tracks():
    others = re.compile("|".join(TRACK_NAMES[1:]) + "|허프만", re.IGNORECASE)
    files = files_of(CORE)
    assert [name for name, text in files.items() if others.search(name + text)] == []
    assert [name for name in files if name.startswith("jpeg/tracks/")] == []


def test_another_process_seed_and_matplotlibrc_give_the_same_bytes(tmp_path):
    write_files(tmp_path, {"c.toml": "version = 1\nseed = 918273", "matplotlibrc": "figure.facecolor: red"})
    done = python_in(tmp_path, "-m", "grader", "handout", "--out", "h.zip", "--config", "c.toml")
    assert (done.returncode, done.stderr) == (0, "")
    assert (tmp_path / "h.zip").read_bytes() == zip_of(CORE)


def test_requirements_are_the_four_libraries_as_the_grader_has_them():
    major = int(np.__version__.partition(".")[0])
    lines = files_of(CORE)["requirements.txt"].splitlines()
    project = tomlkit.loads((REFERENCE.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert set(lines) - set(project["dependencies"]) == {f"numpy>={major},<{major + 1}"}
    names = {line.split(">")[0] for line in lines}
    assert names == {"numpy", "opencv-python", "opencv-python-headless", "matplotlib", "tqdm"}


@pytest.mark.parametrize("tracks", EACH_ALONE, ids="+".join)
def test_everything_that_a_handout_imports_is_in_it_or_required(tracks):
    files = files_of(tracks)
    modules = {re.sub(r"(/__init__)?\.py$", "", name) for name in files}
    known = {*sys.stdlib_module_names, "numpy", "cv2", "matplotlib", "tqdm", "jpeg"}
    # The first imports jpeg.py only when asked for JPEG, and only pytest itself imports the second.
    on_request = ("jpeg/__init__.py", "jpeg/support/selftest/test_tasks.py")
    for name in (name for name in files if name.endswith(".py") and name not in on_request):
        for node in ast.walk(ast.parse(files[name], feature_version=(3, 10))):
            if isinstance(node, ast.ImportFrom) and node.level:
                path = [*name.split("/")[: -node.level], *(node.module or "").split(".")]
                assert "/".join(path).rstrip("/") in modules, name
            elif isinstance(node, ast.Import | ast.ImportFrom):
                assert getattr(node, "module", node.names[0].name).split(".")[0] in known, name


def test_course_json_follows_the_course_file(tmp_path):
    files = build(
        tmp_path,
        'language = "ko"\n[limits]\ncpu_seconds = 7\n[hand_in]\nstudent_id_digits = 8\n'
        '[bans.mine]\nnames = ["numpy.einsum"]\ntasks = ["dct.forward"]\n',
    )
    course = HandoutCourse(**json.loads(files["jpeg/support/course.json"]))
    assert (course.language, course.tracks, course.cpu_seconds) == ("ko", ["core"], 7)
    assert HandInRules.from_dict(course.hand_in) == HandInRules(student_id_digits=8)
    banning = [task for task, bans in course.bans.items() if {"names": ["numpy.einsum"], "allow": []} in bans]
    assert banning == ["dct.forward"]
    assert "여기에 코드를 작성하세요" in files["jpeg/dct.py"]


def test_a_track_alone_is_given_what_it_needs_and_the_instructor_is_warned(tmp_path, capsys):
    files = build(tmp_path, 'tracks = ["huffman"]')
    warning = capsys.readouterr().err
    supplied = {task.id for task in supplied_tasks(("huffman",))}
    assert {"dct.forward", "quantization"} <= supplied
    assert {task.id for task in tasks_of(CORE) if task.id in warning} == supplied
    stubs = set(re.findall(r'NotImplementedError\("(.*)"\)', files["jpeg/jpeg.py"] + files["jpeg/dct.py"]))
    assert stubs == {"residual.forward", "residual.inverse", "codec.encode", "codec.decode"}
    assert "_neighbour" not in files["jpeg/jpeg.py"]
    assert "Write your code" not in files["jpeg/jpeg.py"]
    assert "main.py" not in files


def test_nothing_is_supplied_beside_the_core(tmp_path, capsys):
    files = build(tmp_path, 'tracks = ["core", "huffman"]')
    assert capsys.readouterr().err == ""
    assert files["jpeg/dct.py"] == files_of(CORE)["jpeg/dct.py"]


@pytest.mark.parametrize("out", ["course.toml", "folder.zip"])
def test_only_a_zip_file_is_overwritten(out, tmp_path, capsys):
    write_files(tmp_path, {"course.toml": "version = 1", "folder.zip/kept": ""})
    assert main(["handout", "--out", str(tmp_path / out)]) == 2
    assert "must name a zip file" in capsys.readouterr().err
    assert (tmp_path / "course.toml").read_text() == "version = 1"


def docstrings(language):
    files = student_files(CodeSettings(TRACK_NAMES, language))
    return {
        (file, name): node.value.value
        for file, source in files.items()
        for name, node in docstrings_in(source).items()
        if file != "jpeg/__main__.py"
    }


def test_every_docstring_has_a_korean_one_that_has_not_drifted():
    english, korean = docstrings("en"), docstrings("ko")
    assert {(file, name) for file, texts in translations("ko").items() for name in texts} == set(english)
    for key, text in english.items():
        assert re.search("[가-힣]", korean[key].encode("cp949").decode("cp949")), key
        # Task ids and the lists of the examples are the same in any language.
        facts = re.findall(r"(?<=^Task )[\w.]+|\[[-\d\[][^\n=a-z]*\]", text)
        assert [fact for fact in facts if fact not in korean[key]] == [], key


def test_korean_docstrings_name_the_arguments_that_the_english_ones_do():
    english, korean = docstrings("en"), docstrings("ko")
    for task in tasks_of(TRACK_NAMES):
        key = task.file, task.function
        described = [
            name for name in inspect.signature(task.solution).parameters if f"{name}:" in english[key]
        ]
        assert [name for name in described if name not in korean[key]] == [], key


def test_a_translated_docstring_may_hold_any_text():
    text = '경로 C:\\new, """ 그리고 "EOB"'
    source = translate_docstrings('def f():\n    """Old.\n\n    More.\n    """\n    return 1\n', {"f": text})
    assert ast.get_docstring(ast.parse(source).body[0]).strip() == text


def test_every_solution_marker_names_a_task_of_its_file():
    for name, source in reference_sources().items():
        marked = {task for ids in re.findall(r"# BEGIN SOLUTION (.*)", source) for task in ids.split()}
        assert marked == {task.id for task in tasks_of(TRACK_NAMES) if task.file == name}, name


@pytest.fixture(scope="module")
def without_core(tmp_path_factory):
    folder = write_files(tmp_path_factory.mktemp("handout"), files_of(("baseline",)))
    return lambda *arguments: python_in(folder, "-m", "jpeg", *arguments)


def test_the_help_offers_only_what_the_course_has(without_core, tmp_path):
    said = without_core("--help").stdout
    assert "such as baseline.to_ycbcr or baseline" in said
    assert "dct" not in said and "explore" not in said
    assert "explore" in python_in(write_files(tmp_path, files_of(CORE)), "-m", "jpeg", "--help").stdout


def test_explore_without_the_core_points_to_the_run(without_core):
    done = without_core("explore")
    assert done.returncode == 2
    assert "python -m jpeg run baseline" in done.stderr


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("baseline.encode", "baseline.encode_image"),
        ("BaselineJPEG.decode", "baseline.decode_image"),
        ("baseline.subsampel", "baseline.subsample"),
        ("pakc", "pack"),
        ("zzz", None),
    ],
)
def test_an_unknown_name_gets_its_likeliest_meaning_first(without_core, typed, meant):
    done = without_core(typed)
    assert done.returncode == 2
    assert re.findall(r"Did you mean: ([\w.]+)", done.stdout) == ([meant] if meant else [])


def test_the_zip_does_not_depend_on_the_hash_seed(tmp_path, monkeypatch):
    write_files(tmp_path, {"c.toml": 'version = 1\ntracks = ["huffman", "baseline"]'})
    for seed in "12":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        python_in(tmp_path, "-m", "grader", "handout", "--out", f"{seed}.zip", "--config", "c.toml")
    first, second = ((tmp_path / f"{seed}.zip").read_bytes() for seed in "12")
    assert first == second
    assert list(unzipped(first)) == sorted(unzipped(first))
