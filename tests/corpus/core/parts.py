"""Names and short forms that the core's samples share."""

from grader.demo.loops import LOOPS
from grader.demo.samples import Sample

DCT, SCANNING, JPEG, MAIN, INIT = (
    "jpeg/dct.py",
    "jpeg/scanning.py",
    "jpeg/jpeg.py",
    "main.py",
    "jpeg/__init__.py",
)
CONSTANT = "dct.forward dct.inverse"
BOTH_DCT = ("dct.forward", "dct.inverse")
BOTH_ZIGZAG = ("zigzag.encode", "zigzag.decode")
BOTH_RESIDUAL = ("residual.forward", "residual.inverse")


def right(name, **changes):
    return Sample(name, **{"base": LOOPS, **changes})


def wrong(name, loses, mistake, *edits, **changes):
    loses = (loses,) if isinstance(loses, str) else loses
    return Sample(name, loses, mistake, edits=edits, **{"base": LOOPS, **changes})
