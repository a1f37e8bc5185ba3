"""Finds the given code and data.

A handout has all of it in jpeg/support. In the grader, each built-in track has its own `given` folder.
"""

from importlib import import_module
from pathlib import Path
from types import ModuleType

KIT = Path(__file__).resolve().parent
FOLDERS = (KIT, *sorted(KIT.parent.glob("tracks/*/given")))


def given_paths(pattern: str) -> list[Path]:
    """Return the given files that match a pattern such as "examples/*.json"."""
    return [path for folder in FOLDERS for path in sorted(folder.glob(pattern)) if path.name[0] != "."]


def given_module(name: str) -> ModuleType | None:
    """Import the module that a handout has as jpeg.support.<name>, if there is one."""
    for folder in FOLDERS:
        if Path(folder, name.replace(".", "/") + ".py").is_file():
            is_apart = __package__ == "grader.kit" and folder != KIT
            package = f"grader.tracks.{folder.parent.name}.given" if is_apart else __package__
            return import_module(f"{package}.{name}")
    return None
