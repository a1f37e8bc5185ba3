"""`python -m grader.publish.skeleton [--check]` writes the checked-in jpeg/ and main.py from reference/."""

import argparse
import sys
from pathlib import Path

from ..course.solutions import strip_solutions
from ..course.sources import REFERENCE, reference_sources

_POINTER = "jpeg/support/__init__.py"


def skeleton_files() -> dict[str, str]:
    """Return the skeleton as it should be checked in: the reference with stubs."""
    stubs = {name: strip_solutions(source) for name, source in reference_sources().items()}
    return {**stubs, _POINTER: (REFERENCE / _POINTER).read_text(encoding="utf-8")}


def stale_files(root: Path) -> list[str]:
    """Return the files under `root` that are missing, out of date or left over."""
    wanted = skeleton_files()
    present = {
        path.relative_to(root).as_posix(): path.read_text(encoding="utf-8")
        for path in [*root.glob("main.py"), *(root / "jpeg").rglob("*.py")]
    }
    return sorted(name for name in {*wanted, *present} if wanted.get(name) != present.get(name))


def main(argv: list[str] | None = None, root: Path = REFERENCE.parent) -> int:
    """Write the stale files under `root`, or with --check only list them. Returns the exit status."""
    parser = argparse.ArgumentParser(prog="python -m grader.publish.skeleton", description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing; exit with 1 if a file is stale")
    check = parser.parse_args(argv).check
    if not (root / "pyproject.toml").exists():
        parser.error("this works in a checkout only; `jpeg-grader handout` builds the zip for students")
    wanted, stale = skeleton_files(), stale_files(root)
    for name in stale:
        path = root / name
        if check:
            print(f"{name} is stale: run `{parser.prog}`")
        elif name in wanted:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(wanted[name], encoding="utf-8", newline="\n")
            print(f"wrote {name}")
        else:
            path.unlink()
            print(f"removed {name}")
    return int(check and bool(stale))


if __name__ == "__main__":
    sys.exit(main())
