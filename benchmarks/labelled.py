"""Compares the grader's marks for wrong work with labelled shares.

    python -m benchmarks.labelled CLASS [--tracks FOLDER] [--list] [--feedback]

CLASS holds one folder a student, and labels.json. Write the labels before you run the grader:

    [{"student": "s01", "task": "dct.forward", "share": 0.5,
      "faults": [{"file": "jpeg/dct.py", "lines": [31]}]}]

The class is graded under the course file that `init` writes.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import mean
from typing import Any

from grader.course.course import load_course
from grader.examine.engine import CodeGrader
from grader.examine.results import TaskResult

# A share that is further than this from its label would be hard to defend.
FAR_OFF = 0.25


@dataclass(frozen=True)
class LabelledTask:
    label: dict[str, Any]
    result: TaskResult

    @property
    def share(self) -> float:
        return self.result.score / self.result.max_score

    @property
    def distance(self) -> float:
        return round(abs(self.share - self.label["share"]), 6)

    @property
    def goes_to_a_person(self) -> bool:
        # Release 1.1, which this script can also measure, has no such field.
        return getattr(self.result, "is_unexplained", False)

    @property
    def has_labelled_line(self) -> bool:
        labelled = {f"{fault['file']}:{line}" for fault in self.label["faults"] for line in fault["lines"]}
        return not labelled.isdisjoint(self.result.lines)


def grade_labelled_tasks(folder: Path, tracks: list[str]) -> list[LabelledTask]:
    with tempfile.TemporaryDirectory() as scratch:
        course_file = Path(scratch, "course.toml")
        command = [sys.executable, "-m", "grader", "init", str(course_file), "--tracks", *tracks]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        settings = load_course(course_file).code
    labels = json.loads((folder / "labels.json").read_text(encoding="utf-8"))
    results: dict[tuple[str, str], TaskResult] = {}
    with CodeGrader(settings) as grader:
        for student in sorted({label["student"] for label in labels}):
            root = folder / student
            files = {path.relative_to(root).as_posix(): path.read_bytes() for path in root.rglob("*.py")}
            results |= {(student, task.id): task for task in grader.grade(files).tasks}
    return [LabelledTask(label, results[label["student"], label["task"]]) for label in labels]


def print_task(task: LabelledTask) -> None:
    words = [task.label["student"], task.result.id, f"given {task.share:.2f}", f"label {task.label['share']}"]
    words += [task.result.mistake or "", *task.result.lines]
    if task.result.lines and not task.has_labelled_line:
        words.append("(no labelled line)")
    if task.goes_to_a_person:
        words.append("(to a person)")
    print("  ".join(filter(None, words)))


def print_summary(tasks: list[LabelledTask]) -> None:
    far_off = [task for task in tasks if task.distance > FAR_OFF and not task.goes_to_a_person]
    figures = {
        "wrong tasks": len(tasks),
        "mean share given": round(mean(task.share for task in tasks), 3),
        "mean share labelled": round(mean(task.label["share"] for task in tasks), 3),
        "mean distance": round(mean(task.distance for task in tasks), 3),
        "more than a quarter off, and not sent to a person": len(far_off),
        "sent to a person": sum(task.goes_to_a_person for task in tasks),
        "a labelled line, or a named mistake": sum(
            task.has_labelled_line or bool(task.result.mistake) for task in tasks
        ),
        "lines, but none of those labelled": sum(
            bool(task.result.lines) and not task.has_labelled_line for task in tasks
        ),
    }
    for name, figure in figures.items():
        print(f"{name}: {figure}")


def main() -> None:
    parser = argparse.ArgumentParser(description="Compare marks for wrong work with labelled shares.")
    parser.add_argument("folder", type=Path, metavar="CLASS")
    parser.add_argument("--tracks", nargs="+", default=["core"])
    parser.add_argument("--list", action="store_true", help="print a line for each task")
    parser.add_argument("--feedback", action="store_true", help="print each task's feedback too")
    arguments = parser.parse_args()
    tasks = grade_labelled_tasks(arguments.folder, arguments.tracks)
    for task in tasks:
        if arguments.list or arguments.feedback:
            print_task(task)
        if arguments.feedback:
            print(task.result.feedback, end="\n\n")
    print_summary(tasks)


if __name__ == "__main__":
    main()
