import io
import os
import subprocess
import zipfile
from contextlib import nullcontext
from importlib.metadata import requires
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from grader.cli import main
from grader.demo.samples import Sample
from grader.publish.gradescope.autograder import grade_submission
from grader.publish.gradescope.bundle import bundle
from tests.commands.hand_ins import EXAMPLE_COURSE, results_in, solution, write_toml
from tests.marking.records import code_result
from tests.publish.gradescope.container import unpack, upload

LATE = "2025-06-06T00:01:00.5Z"
EXTENDED = {"assignment": {"due_date": "2025-06-09T17:00:00.000000-07:00"}}


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Grades in this process, round a mock of the code grader that gives full marks."""
    mock = SimpleNamespace(grade=lambda files, *budget: code_result(), protections_off=())
    monkeypatch.setattr("grader.batch.examiner.CodeGrader", lambda settings: nullcontext(mock))

    def run(course="[late]", files=None, **metadata):
        if course is not None:
            write_toml(tmp_path / "source" / "course.toml", course)
        upload(tmp_path, solution() if files is None else files, **metadata)
        grade_submission(tmp_path)
        return results_in(tmp_path / "results")

    run.mock = mock
    return run


def test_the_bundle_has_its_scripts_at_the_root_and_is_reproducible():
    data = bundle(EXAMPLE_COURSE, None)
    archive = zipfile.ZipFile(io.BytesIO(data))
    for name in ("setup.sh", "run_autograder"):
        assert archive.getinfo(name).external_attr >> 16 & 0o111 == 0o111
        assert archive.read(name).startswith(b"#!") and b"\r" not in archive.read(name)
    assert {"course.toml", "grader/examine/engine.py", "reference/jpeg/dct.py"} <= set(archive.namelist())
    assert not [name for name in archive.namelist() if name.endswith(".pyc") or name.startswith("jpeg/")]
    assert bundle(EXAMPLE_COURSE, None) == data


def test_every_dependency_is_pinned():
    lines = zipfile.ZipFile(io.BytesIO(bundle(None, None))).read("constraints.txt").decode().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    there = {"python_version": "3.10", "sys_platform": "linux", "extra": ""}
    needed = [
        r for r in map(Requirement, requires("jpeg-assignment")) if not r.marker or r.marker.evaluate(there)
    ]
    assert len(needed) > 5
    assert not {"flask", "waitress"} & set(pins)
    for requirement in (each for each in needed if each.name.lower() not in ("flask", "waitress")):
        assert requirement.specifier.contains(pins[canonicalize_name(requirement.name)])


def test_a_wrong_overrides_file_is_refused_when_the_bundle_is_built(tmp_path, capsys):
    overrides = write_toml(tmp_path / "o.toml", '[[total]]\nstudent = "1"\ntotal = 1')
    assert main(["gradescope", "--out", str(tmp_path / "a.zip"), "--overrides", str(overrides)]) == 2
    assert "reason is missing" in capsys.readouterr().err
    assert not (tmp_path / "a.zip").exists()


@pytest.mark.parametrize(
    ("metadata", "score"),
    [
        ({}, 100),
        ({"created_at": LATE}, 90),
        ({"created_at": LATE, "users": [EXTENDED]}, 100),
        ({"created_at": LATE, "users": [{}, EXTENDED]}, 100),
        ({"created_at": LATE, "users": [{"assignment": None, "sid": None}]}, 90),
        ({"created_at": LATE, "users": []}, 90),
        ({"created_at": "2025-06-11T00:00:00-07:00", "users": [EXTENDED]}, 80),
        ({"created_at": None}, 100),
    ],
)
def test_the_dates_of_the_metadata_count(run, metadata, score):
    course = 'deadlines = {time_zone = "Asia/Seoul", sections = {00 = 2020-01-01}}'
    assert run(course, **metadata)["score"] == score


def test_without_a_course_file_nothing_is_deducted(run):
    assert run(None, created_at=LATE)["score"] == 100


def test_the_name_of_the_zip_is_not_checked(run):
    inner = io.BytesIO()
    with zipfile.ZipFile(inner, "w") as archive:
        for name, text in solution().items():
            archive.writestr(name, text)
    results = run("[hand_in]", {"wrong name.zip": inner.getvalue()})
    assert results["extra_data"]["deductions"] == [{"rule": "no_report", "points": 10}]


def test_visibility_and_overrides_are_carried(run, tmp_path):
    course = 'gradescope.visibility = "after_due_date"'
    entries = [
        f'[[total]]\nstudent = "{who}"\ntotal = {n}\nreason = "r{n}"\n'
        for n, who in enumerate(["7", "8"], 41)
    ]
    overrides = write_toml(tmp_path / "mine.toml", "".join(entries))
    unpack(io.BytesIO(bundle(write_toml(tmp_path / "c.toml", course), overrides)), tmp_path)
    results = run(None, users=[{"sid": "7"}])
    assert (results["score"], results["visibility"]) == (41, "after_due_date")
    assert "r41" in str(results) and "r42" not in str(results)


def test_the_verdicts_are_written_before_the_search_and_within_the_budget(run, tmp_path):
    seen = []

    def grade(files, budget, on_verdicts):
        on_verdicts(code_result())
        seen.extend([budget, results_in(tmp_path / "results")["score"]])
        return code_result()

    run.mock.grade = grade
    run("gradescope = {minutes = 100, cpus = 2}")
    budget, first_score = seen
    assert first_score == 100 and budget.cpus == 2 and 60 * 60 < budget.seconds_left < 100 * 60


def test_parts_marked_by_hand_are_left_to_manual_questions(run):
    results = run('by_hand = {"report.analysis" = 10}')
    assert sum(test["max_score"] for test in results["tests"]) == results["score"] == 100
    assert "report.analysis" not in str(results) and "110" not in results["output"]


def test_the_cause_of_an_upload_without_code_is_always_visible(run):
    results = run('gradescope.visibility = "after_due_date"', files={"notes.txt": "later"})
    assert results["visibility"] == "visible" and "has been graded" not in results["output"]


def test_a_failure_is_drawn_and_its_text_stays_text(tmp_path):
    upload(tmp_path, solution() | _with_a_transposed_zigzag())
    grade_submission(tmp_path)
    tests = {test["name"]: test for test in results_in(tmp_path / "results")["tests"]}
    drawn = tests["zigzag.encode"]
    assert drawn["output_format"] == "html" and drawn["output"].startswith("<pre>zigzag.encode")
    assert "<script>" not in drawn["output"] and "&lt;script&gt;" in drawn["output"]
    assert tests["dct.forward"]["output_format"] == "text"


def _with_a_transposed_zigzag():
    body = "print('<script>')\nvalues = quantized_values.T.ravel()[_zigzag_order(len(quantized_values))]\n"
    sample = Sample(
        "transposed", bodies={"zigzag.encode": body + "return [*np.trim_zeros(values, 'b'), 'EOB']"}
    )
    return {"jpeg/scanning.py": sample.sources()["jpeg/scanning.py"]}


@pytest.mark.parametrize(("minutes", "is_warned"), [(10, False), (5, True)])
def test_the_command_warns_when_hangs_would_not_fit(tmp_path, capsys, minutes, is_warned):
    course = write_toml(tmp_path / "c.toml", f"gradescope.minutes = {minutes}")
    assert main(["gradescope", "--out", str(tmp_path / "a.zip"), "--config", str(course)]) == 0
    assert ("hangs in every task" in capsys.readouterr().out) == is_warned


def test_an_empty_upload_gets_zero_and_a_fault_gets_no_score(run):
    assert run(files={})["score"] == 0
    run.mock.grade = lambda files, *budget: 1 / 0
    results = run()
    assert "score" not in results and results["extra_data"]["status"] == "grader_error"


@pytest.mark.skipif(os.name == "nt", reason="needs bash")
def test_there_is_a_results_file_even_if_python_never_starts(tmp_path):
    unpack(io.BytesIO(bundle(None, None)), tmp_path)
    script = tmp_path / "source" / "run_autograder"
    done = subprocess.run([script], env={**os.environ, "AUTOGRADER_ROOT": str(tmp_path)}, capture_output=True)
    assert done.returncode != 0
    assert "did not finish" in results_in(tmp_path / "results")["output"]
