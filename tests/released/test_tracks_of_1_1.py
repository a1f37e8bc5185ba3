"""A track in the style of release 1.1, with every kind of declaration that it knew, still works."""

from grader.cli import main
from tests.commands.hand_ins import write_folder

SOLUTION = """import numpy as np


class Tone:
    @classmethod
    def stretch(cls, image):
        # BEGIN SOLUTION tone.stretch
        return 255 * (image - image.min()) / np.ptp(image)
        # END SOLUTION


def brightest(image):
    # BEGIN SOLUTION tone.brightest
    return int(np.argmax(Tone.stretch(image)))
    # END SOLUTION


def total(image):
    # BEGIN SOLUTION tone.total
    return {"sum": float(image.sum()), "shape": image.shape}
    # END SOLUTION
"""
TRACK = '''import numpy as np

from grader import AnyOf, Check, Task, Track, keeps
from grader.course.drawing import steady
from grader.kit.comparisons.arrays import close, within

from .reference.tone import Tone, brightest, total


def pictures(rng):
    return [(rng.permutation(200)[: 3 * n].reshape(3, n),) for n in (2, 3, 5)]


def unscaled(image):
    """The values end at 1. Where should they end?"""
    return Tone.stretch(image) / 255


def near(slack):
    return lambda got, expected, arguments: within(got, expected, slack)


CHECKS = (Check("noise", 2, pictures), Check("steady", 1, steady(pictures), {}))
TRACK = Track(
    "tone",
    (
        Task("tone.stretch", 40, "tone.py", "Tone.stretch", Tone.stretch, close, CHECKS, pictures,
             {"unscaled": keeps(0.4, unscaled)}, ("cv2.normalize",)),
        Task("tone.brightest", 30, solution=brightest, checks=CHECKS, comparison=near(0.1),
             accepted=lambda image: AnyOf((brightest(image),)), stages=("tone.stretch",)),
        Task("tone.total", 30, solution=total, checks=CHECKS),
    ),
    bans=("skimage.*",),
)
'''


def test_it_verifies_and_gives_the_marks_that_it_gave(grader_for, tmp_path):
    write_folder(tmp_path, {"track.py": TRACK, "reference/tone.py": SOLUTION})
    assert main(["verify", str(tmp_path), "--no-mutants"]) == 0
    wrong = SOLUTION.replace("255 * (image", "(image").replace("image.sum()", "image.astype('f4').sum()")
    tasks = grader_for(tracks=(str(tmp_path),)).grade({"tone.py": wrong.encode()}).tasks
    assert [(task.score, task.mistake) for task in tasks] == [(0, "unscaled"), (30, None), (30, None)]
