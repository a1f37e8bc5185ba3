"""`python -m benchmarks.beside_release`: the time of `jpeg-grader grade`, beside the first release."""

import compileall
import io
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from benchmarks.grading_speed import REPOSITORY, STYLES, generate_class, run_grader, slips_in

RELEASE = "ea52b23"
# The kind of class, its size, the runs of which the fastest counts, and the highest ratio that is wanted.
CASES = (("vectorized", 1, 5, 0.5), ("vectorized", 60, 2, 0.7), ("wrong", 30, 1, 2.0))


def main() -> int:
    missed = False
    with tempfile.TemporaryDirectory() as name:
        released = Path(name, "released")
        archive = subprocess.check_output(["git", "archive", "--format=zip", RELEASE], cwd=REPOSITORY)
        zipfile.ZipFile(io.BytesIO(archive)).extractall(released)
        for package in (
            source / each for source in (released, REPOSITORY) for each in ("grader", "reference")
        ):
            compileall.compile_dir(package, quiet=2)  # As an installation does.
        for kind, size, runs, wanted in CASES:
            folder = Path(name, f"{kind}{size}")
            generate_class(folder / "class", STYLES[kind], size)
            times: dict[Path, list[float]] = {released: [], REPOSITORY: []}
            for run, source in enumerate([*times] * runs):
                out = folder / f"out{run}"
                times[source].append(
                    run_grader(folder / "class", out, size, 1, slips_in(kind, size), source)[0]
                )
            then, now = (min(seconds) for seconds in times.values())
            print(
                f"{size} {kind}: {now:.2f} s each beside {then:.2f}, ratio {now / then:.2f} (wanted {wanted})"
            )
            missed |= now / then > wanted
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
