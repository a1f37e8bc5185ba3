"""A small track of an instructor's, which tests change file by file."""

from grader.course.catalog import find_track
from grader.course.course import Course
from grader.course.settings import CodeSettings
from tests.commands.hand_ins import write_folder

SOLUTION = """\
import numpy as np


def stretch(image):
    \"\"\"Spreads the values over 0..255.\"\"\"
    # BEGIN SOLUTION
    lowest, highest = float(np.min(image)), float(np.max(image))
    return 255 * (image.astype(float) - lowest) / (highest - lowest)
    # END SOLUTION
"""
UNMARKED = SOLUTION.replace("    # BEGIN SOLUTION\n", "").replace("    # END SOLUTION\n", "")
TRACK = """\
from pathlib import Path

import numpy as np
from grader import Check, Task, Track

from .reference.hw import stretch

inputs = lambda rng: [(rng.permutation(30)[: 2 * n].reshape(2, n),) for n in (2, 3)]
TRACK = Track("week", [Task("hw.stretch", 100, solution=stretch, checks=[Check("noise", 1, inputs)])])
"""


def course_with(folder, files=None):
    """Writes the small track, with these files added or replaced, and gives a course that sets it."""
    write_folder(folder, {"track.py": TRACK, "reference/hw.py": SOLUTION, **(files or {})})
    return Course(code=CodeSettings((find_track(str(folder)),)))
