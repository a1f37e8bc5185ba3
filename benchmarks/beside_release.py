"""`python -m benchmarks.beside_release`: the CPU time of grading, beside that of release 1.1.

Both releases grade the same generated classes in turn, under the course file that their `init` writes.
The time is that of all the grader's processes, so other work on the machine changes it little.
"""

import argparse
import compileall
import io
import os
import subprocess
import sys
import tempfile
import zipfile
from contextlib import suppress
from pathlib import Path

import psutil

from benchmarks.grading_speed import REPOSITORY, STYLES, generate_class
from grader.demo.samples import Sample
from tests.corpus.slips.planted import slips

RELEASE = "4ff6b0b"
# For each kind of class, the highest ratio of times that is wanted. Right code is allowed 5% for noise.
WANTED = {"right": 1.05, "one fault": 1.4, "several faults": 1.4}
_SECONDS_BETWEEN_LOOKS = 0.1


def write_class(folder: Path, kind: str, size: int) -> None:
    if kind == "several faults":
        for number, sample in enumerate(_with_several_faults()[:size]):
            sample.write(folder / str(202500001 + number))
    else:
        generate_class(folder, STYLES["vectorized" if kind == "right" else "wrong"], size)


def _with_several_faults() -> list[Sample]:
    """Each holds all the slips that were planted in one task of one solution."""
    merged: dict[tuple[str, str], dict[str, list[str]]] = {}
    counts: dict[tuple[str, str], int] = {}
    for slip in slips("development"):
        key = slip.sample.name[0], slip.task
        files = {name: str(text).split("\n") for name, text in slip.sample.files.items()}
        lines = merged.setdefault(key, files)
        counts[key] = counts.get(key, 0) + 1
        for place in slip.lines:
            name, number = place.split(":")
            lines[name][int(number) - 1] = files[name][int(number) - 1]
    return [
        Sample("slips", files={name: "\n".join(lines) for name, lines in files.items()})
        for key, files in merged.items()
        if counts[key] > 1
    ]


def cpu_seconds(source: Path, *arguments: object) -> float:
    """Runs the grader in `source`, and adds up the CPU time of its processes and of their ended children."""
    command = [sys.executable, "-m", "grader", *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(source)}
    grader = psutil.Popen(command, cwd=source, env=environment, stdout=subprocess.DEVNULL)
    most = 0.0
    while grader.poll() is None:
        with suppress(psutil.Error):
            processes = [grader, *grader.children(recursive=True)]
            most = max(most, sum(sum(process.cpu_times()[:4]) for process in processes))
            grader.wait(_SECONDS_BETWEEN_LOOKS)
    if grader.returncode:
        raise SystemExit(f"{' '.join(command)} failed in {source}")
    return most


def main() -> int:
    parser = argparse.ArgumentParser(description="The CPU time of grading, beside that of release 1.1.")
    parser.add_argument("--size", type=int, default=30, help="submissions in each class (default: 30)")
    size, is_missed = parser.parse_args().size, False
    with tempfile.TemporaryDirectory() as name:
        released = Path(name, "released")
        archive = subprocess.check_output(["git", "archive", "--format=zip", RELEASE], cwd=REPOSITORY)
        zipfile.ZipFile(io.BytesIO(archive)).extractall(released)
        courses = {released: Path(name, "then.toml"), REPOSITORY: Path(name, "now.toml")}
        for source, course in courses.items():
            for package in ("grader", "reference"):
                compileall.compile_dir(source / package, quiet=2)  # As an installation does.
            cpu_seconds(source, "init", course)
        for kind, wanted in WANTED.items():
            folder = Path(name, kind)
            write_class(folder, kind, size)
            then, now = (
                cpu_seconds(
                    source, "grade", folder, "--config", course, "--out", f"{course}.{kind}", "--jobs", 1
                )
                for source, course in courses.items()
            )
            print(
                f"{kind}: {now:.1f} s beside {then:.1f} s, ratio {now / then:.2f} (at most {wanted})",
                flush=True,
            )
            is_missed |= now / then > wanted
    return int(is_missed)


if __name__ == "__main__":
    sys.exit(main())
