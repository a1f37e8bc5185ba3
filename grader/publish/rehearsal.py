"""Takes a track's solution the whole way of a student's work, with the real commands, in a scratch folder."""

import io
import json
import os
import subprocess
import sys
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import closing
from pathlib import Path

from ..batch.atomic import write_atomically
from ..course.course import Course, load_course
from ..course.errors import InputError
from ..course.sources import own_files, solved_sources
from ..examine.engine import CodeGrader
from ..examine.exams import draw_exam
from ..examine.verifying import Finding
from ..kit.home_record import HOME_RECORD, read_home_record
from ..kit.judging.examiner import Examiner
from ..kit.running.plain import pack
from ..output.results_json import RESULTS_FILE
from ..sandbox.libraries import PACKAGE_ROOT
from .gradescope.bundle import COURSE_FILE, bundle

_STUDENT_ID = "202500001"
# The end of a failed command's output says why it failed.
_LINES_SHOWN = 25

# The points and the feedback of each task, by its id.
Marks = dict[str, tuple[float, str]]


def import_faults(grader: CodeGrader, handout: Mapping[str, bytes]) -> tuple[str, ...]:
    """Import the untouched handout, and describe each statement that fails only because a solution is cut."""
    solved = {name: text.encode() for name, text in solved_sources(grader.settings.tracks).items()}
    notes = []
    for files in (handout, {**handout, **solved}):
        with closing(grader.session_for(files)) as session:
            Examiner(session, grader.exams.values(), isolates=False)
            notes.append(list(session.notes))
    in_solution = {(note.file, note.kind, note.detail) for note in notes[1]}
    faults, waiting = [], set()
    for note in notes[0]:
        if note.kind == "unwritten":
            # A script may call a function that is not written yet. Its later lines then lack the result.
            waiting.add(note.file)
        elif note.file not in waiting and (note.file, note.kind, note.detail) not in in_solution:
            faults.append(f"{note.file}:{note.line} of the handout fails when it is imported: {note.detail}")
    return tuple(faults)


def rehearse(course: Course, config: Path, handout: Mapping[str, bytes], scratch: Path) -> Iterator[Finding]:
    """Fill the handout with the solution, self-test and pack it, and grade it here and with the bundle."""
    student, hand_in = scratch / "student", scratch / f"{_STUDENT_ID}_student.zip"
    for name, data in {**handout, **_filled_in(course)}.items():
        write_atomically(student / name, data)
    # `pack` runs all the self-tests, and notes their verdicts in the zip.
    output = _run(student, "jpeg", "pack", "--student-id", _STUDENT_ID, "--name", "student", "--out", hand_in)
    yield Finding("The solution passes the handout's self-tests", _self_test_faults(course, hand_in, output))
    if not hand_in.is_file():
        return

    results = scratch / "results"
    output = _run(
        PACKAGE_ROOT, "grader", "grade", hand_in, "--config", config, "--out", results, "--jobs", "1"
    )
    here = _marks_in(next(results.glob(f"*/{RESULTS_FILE}"), results / RESULTS_FILE))
    full = {task.id: course.code.points_of(task) for task in course.code.tasks}
    yield Finding("Its zip from `pack` gets full marks from `grade`", _differences(here, full, output))

    root = scratch / "autograder"
    zipfile.ZipFile(io.BytesIO(bundle(config, None))).extractall(root / "source")
    with zipfile.ZipFile(hand_in) as archive:
        archive.extractall(root / "submission")
    write_atomically(root / "submission_metadata.json", b"{}")
    output = _run(root / "source", "grader.publish.gradescope.autograder", root)
    there = _marks_in(root / "results" / RESULTS_FILE)
    faults = _differences(there, {task: points for task, (points, _) in here.items()}, output)
    yield Finding(
        "The Gradescope bundle gives the same marks", faults or _other_inputs(course, root / "source")
    )


def _filled_in(course: Course) -> dict[str, bytes]:
    tracks = course.code.tracks
    names = {*(task.file for task in course.code.tasks), *own_files(tracks)}
    return {name: text.encode() for name, text in solved_sources(tracks).items() if name in names}


def _run(folder: Path, module: str, *arguments: object) -> str:
    """Run `python -m module` in `folder`, and return the end of what it printed."""
    done = subprocess.run(
        [sys.executable, "-m", module, *map(str, arguments)],
        cwd=folder,
        env={**os.environ, "PYTHONUTF8": "1", "PYTHONIOENCODING": "utf-8", "PYTHONSAFEPATH": ""},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    return "\n".join(done.stdout.strip().splitlines()[-_LINES_SHOWN:])


def _self_test_faults(course: Course, hand_in: Path, output: str) -> tuple[str, ...]:
    if not hand_in.is_file():
        return ("`python -m jpeg pack` wrote no zip:", output)
    with zipfile.ZipFile(hand_in) as archive:
        record = read_home_record(archive.read(HOME_RECORD))
    failed = [task.id for task in course.code.tasks if not (record and task.id in record.passed)]
    return (f"These do not pass: {', '.join(failed)}", output) if failed else ()


def _marks_in(path: Path) -> Marks:
    tests = json.loads(path.read_bytes())["tests"] if path.is_file() else []
    return {test["name"]: (test["score"], test["output"]) for test in tests if "score" in test}


def _differences(marks: Marks, expected: Mapping[str, float], output: str) -> tuple[str, ...]:
    if not marks:
        return ("It gave no marks:", output)
    return tuple(
        feedback for task, (points, feedback) in marks.items() if points != expected.get(task, points)
    )


def _other_inputs(course: Course, source: Path) -> tuple[str, ...]:
    """The solution passes any inputs, so equal marks for it do not yet show that the checks are the same."""
    here, started_in = _inputs_of(course), os.getcwd()
    os.chdir(source)  # As on Gradescope, where a path such as "*.csv" finds other files.
    try:
        there = _inputs_of(load_course(source / COURSE_FILE))
    except InputError as error:
        return (str(error),)
    finally:
        os.chdir(started_in)
    advice = "Keep the files that it reads in the track's folder, and open them relative to __file__."
    return tuple(
        f"{task} has other inputs in the bundle. {advice}" for task in here if here[task] != there.get(task)
    )


def _inputs_of(course: Course) -> dict[str, list[bytes]]:
    """They are sorted, since the order in which a folder lists its files changes no mark."""
    exams = (draw_exam(task, course.code.seed) for task in course.code.tasks)
    return {
        exam.id: sorted(pack(case.arguments) for group in exam.groups for case in group.cases)
        for exam in exams
    }
