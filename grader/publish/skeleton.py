"""`python -m grader.publish.skeleton [--check]` writes the checked-in jpeg/ and main.py from reference/."""

import argparse
import sys
from pathlib import Path

import reference

from .solutions import strip_solutions

__all__ = ["REFERENCE", "main", "reference_sources", "skeleton_files", "stale_files", "strip_solutions"]

REFERENCE = Path(reference.__file__).resolve().parent

_SUPPORT_POINTER = '''\
"""Generated. The given code exists once, in reference/jpeg/support; a handout has its files here instead."""

from importlib.util import find_spec
from pathlib import Path


def _given_code() -> str:
    places = [Path(__file__).resolve().parents[2] / "reference"]
    installed = find_spec("reference")
    if installed and installed.origin:
        places.append(Path(installed.origin).parent)
    for place in places:
        if (place / "jpeg" / "support").is_dir():
            return str(place / "jpeg" / "support")
    raise SystemExit(
        "This copy of the skeleton lacks the given code (jpeg/support). Work in the handout zip; "
        "an instructor builds it with `jpeg-grader handout --out handout.zip`."
    )


__path__ = [_given_code()]
'''


def reference_sources() -> dict[str, str]:
    """The solved files, without the given code, by their path in a submission."""
    paths = [REFERENCE / "main.py", *(REFERENCE / "jpeg").rglob("*.py")]
    named = {path.relative_to(REFERENCE).as_posix(): path for path in paths}
    return {
        name: named[name].read_text(encoding="utf-8")
        for name in sorted(named)
        if not name.startswith("jpeg/support/")
    }


def skeleton_files() -> dict[str, str]:
    stubs = {name: strip_solutions(source) for name, source in reference_sources().items()}
    return {**stubs, "jpeg/support/__init__.py": _SUPPORT_POINTER}


def stale_files(root: Path) -> list[str]:
    """The files under `root` that are missing, out of date or left over."""
    wanted = skeleton_files()
    present = {
        path.relative_to(root).as_posix(): path.read_text(encoding="utf-8")
        for path in [*root.glob("main.py"), *(root / "jpeg").rglob("*.py")]
    }
    return sorted(name for name in {*wanted, *present} if wanted.get(name) != present.get(name))


def main(argv: list[str] | None = None, root: Path = REFERENCE.parent) -> int:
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
