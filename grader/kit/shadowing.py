"""A student's `random.py` hides the library's from numpy too. This imports nothing that could be hidden."""

import os
import sys

COURSE_LIBRARIES = ("numpy", "cv2", "matplotlib", "tqdm", "PIL")


def with_folder_last(path: list[str], folder: str) -> list[str]:
    """An import path on which no file in `folder` hides a library."""
    others = [entry for entry in map(os.path.abspath, path) if os.path.realpath(entry) != folder]
    return [*others, folder] if len(others) < len(path) else others


def shadowing_files(folder: str) -> list[str]:
    libraries = {*sys.stdlib_module_names, *COURSE_LIBRARIES}.difference(sys.builtin_module_names)
    return [
        file
        for entry in sorted(os.listdir(folder))
        for file in [entry if entry.endswith(".py") else f"{entry}/__init__.py"]
        if entry.removesuffix(".py") in libraries and os.path.isfile(os.path.join(folder, file))
    ]
