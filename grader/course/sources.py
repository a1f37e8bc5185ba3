"""The solved files, as text."""

from pathlib import Path

REFERENCE = Path(__file__).resolve().parents[2] / "reference"


def reference_sources() -> dict[str, str]:
    """The solved files, without the given code, by their path in a submission."""
    paths = [REFERENCE / "main.py", *(REFERENCE / "jpeg").rglob("*.py")]
    named = {path.relative_to(REFERENCE).as_posix(): path for path in paths}
    return {
        name: named[name].read_text(encoding="utf-8")
        for name in sorted(named)
        if not name.startswith("jpeg/support/")
    }
