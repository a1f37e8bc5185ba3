"""`jpeg-grader grade`, with one job and all guards on, beside one plain pytest process a submission.

The grader's time is the whole command: start-up, intake, copy check and every output.
"""

import argparse
import csv
import os
import pickle
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from itertools import cycle, islice
from pathlib import Path

from benchmarks.peak_memory import peak_megabytes
from grader.course.settings import CodeSettings
from grader.demo.samples import Sample
from grader.examine.exams import draw_exam
from tests.corpus.samples import samples_of
from tests.corpus.slips.planted import right, slips

REPOSITORY = Path(__file__).resolve().parents[1]
STYLES = {
    "vectorized": (
        "reference",
        "matrix_products",
        "einsum",
        "cached_basis_and_rounded_noise",
        "sorted_zigzag_and_split",
        "diagonals_and_object_arrays",
        "residuals_on_a_full_grid",
        "strided_blocks",
    ),
    "four loops": ("four_loops", "float32"),
    # Six solutions in plain loops. "slip" takes the next of the slips planted in them.
    "realistic": ("a", "b", "slip", "c", "d", "slip", "e", "f", "slip"),
    "wrong": ("slip",),
}
TARGET_RATIO, MOST_MEGABYTES = 3, 1024


def generate_class(folder: Path, styles: Sequence[str], size: int) -> list[Path]:
    samples = {sample.name: sample for sample in (*samples_of("core"), *map(right, "abcdef"))}
    planted = [slip.sample for which in ("development", "held_out") for slip in slips(which)]
    wrong = cycle(random.Random(1).sample(planted, len(planted)))
    students = []
    for number, style in enumerate(islice(cycle(styles), size)):
        sample: Sample = next(wrong) if style == "slip" else samples[style]
        students.append(sample.write(folder / str(202500001 + number)))
        shutil.rmtree(students[-1] / "jpeg" / "tracks")  # The core's handout has none.
        # Equal code would be graded only once.
        with (students[-1] / "main.py").open("a", encoding="utf-8") as file:
            file.write(f"# Submission {number}\n")
    return students


def slips_in(kind: str, size: int) -> int:
    return [*islice(cycle(STYLES[kind]), size)].count("slip")


def run_grader(
    folder: Path, out: Path, size: int, jobs: int, wrong: int = 0, source: Path = REPOSITORY
) -> tuple[float, float]:
    """Seconds a submission, and peak megabytes, of the grader in `source`."""
    command = [sys.executable, "-m", "grader", "grade", str(folder), "--out", str(out), "--jobs", str(jobs)]
    started = time.perf_counter()
    grading = subprocess.Popen(command, cwd=source, stdout=subprocess.DEVNULL)
    peak = peak_megabytes(grading, seconds_apart=0.25)
    seconds = time.perf_counter() - started
    with (out / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
        totals = [row["total"] for row in csv.DictReader(file)]
    if grading.returncode or len(totals) != size or totals.count("100") < size - wrong:
        raise SystemExit(f"The grader did not give {size - wrong} of {size} submissions 100: {totals}")
    return seconds / size, peak


def run_plain_pytest(students: Sequence[Path], scratch: Path, may_fail: bool = False) -> float:
    """Seconds a submission. Plugins are off, so that what else is installed cannot slow it."""
    settings = CodeSettings()
    (scratch / "exams").write_bytes(pickle.dumps([draw_exam(task, settings.seed) for task in settings.tasks]))
    checks = shutil.copy(Path(__file__).with_name("plain_checks.py"), scratch / "test_plain.py")
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", str(checks)]
    command += ["-p", "pytest_timeout", "--timeout", "10"] * may_fail
    more = {
        "EXAMS": str(scratch / "exams"),
        "PYTHONPATH": str(REPOSITORY),
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
    }
    started = time.perf_counter()
    for student in students:
        done = subprocess.run(command, cwd=student, env=os.environ | more, capture_output=True)
        if done.returncode not in (0, int(may_fail)):
            raise SystemExit(done.stdout.decode(errors="replace"))
    return (time.perf_counter() - started) / len(students)


def measure(kind: str, size: int, plain_runs: int) -> tuple[float, float, float]:
    """Prints a row. Returns the ratio to plain pytest, the seconds a submission and the peak megabytes."""
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        students = generate_class(scratch / "class", STYLES[kind], size)
        wrong = slips_in(kind, size)
        seconds, peak = run_grader(scratch / "class", scratch / "out", size, 1, wrong)
        again, _ = run_grader(scratch / "class", scratch / "out", size, 1, wrong)
        plain = run_plain_pytest(students[:plain_runs], scratch, may_fail=bool(wrong))
    figures = f"{seconds:8.3f} {plain:8.3f} {plain / seconds:6.1f} {peak:8.0f} {again:8.3f}"
    print(f"{kind:<11} {size:5} {figures}", flush=True)
    return plain / seconds, seconds, peak


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[60, 600], help="of the vectorized classes")
    parser.add_argument("--loops", type=int, default=60, help="size of the four-loop class; 0 leaves it out")
    parser.add_argument("--realistic", type=int, default=60, help="size of the class with a third wrong")
    parser.add_argument("--plain", type=int, default=60, help="how many of each class plain pytest runs")
    arguments = parser.parse_args()
    print("Times are seconds a submission.")
    print(f"{'class':<11} {'size':>5} {'grader':>8} {'pytest':>8} {'ratio':>6} {'peak MB':>8} {'rerun':>8}")
    rows = [measure("vectorized", size, arguments.plain) for size in arguments.sizes]
    if arguments.realistic:
        measure("realistic", arguments.realistic, arguments.plain)
    if arguments.loops:
        measure("four loops", arguments.loops, arguments.plain)
    ratios, seconds, peaks = zip(*rows, strict=True)
    if len(rows) > 1:
        growth = f"time a submission x{seconds[-1] / seconds[0]:.2f}, peak memory x{peaks[-1] / peaks[0]:.2f}"
        print(f"From {arguments.sizes[0]} to {arguments.sizes[-1]} submissions: {growth}.")
    print(f"Vectorized: {min(ratios):.1f} times the speed of plain pytest (target {TARGET_RATIO}).")
    return 0 if min(ratios) >= TARGET_RATIO and max(peaks) < MOST_MEGABYTES else 1


if __name__ == "__main__":
    sys.exit(main())
