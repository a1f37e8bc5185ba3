"""Generated marks for the tests of pages."""

import base64

import cv2
import numpy as np

from grader.examine.results import CheckResult, Citation, CodeResult, TaskResult
from grader.intake.submission import Submission
from grader.marking.mark import Mark

PREVIEW = base64.b64encode(cv2.imencode(".png", np.arange(240, dtype=np.uint8).reshape(12, 20))[1]).decode()
MARKUP = """</pre></title><img src=x onerror=alert(1)><script>alert(2)</script>"'&amp;{{7*7}}"""


def code_of(score=60, mistake=None, text="Right for 8x8 blocks.", **fields):
    """40 points of zigzag.encode, and `score` of dct.forward's 60."""
    wrong = score < 60
    forward = TaskResult(
        "dct.forward",
        score,
        60,
        "wrong" if wrong else "passed",
        f"dct.forward  {score}/60  jpeg/dct.py:31  spatial_to_frequency" + f"\n  {text}" * wrong,
        (CheckResult("8x8 blocks", True), CheckResult("other sizes", not wrong)),
        mistake,
        (Citation("jpeg/dct.py", 31, f"return total / 4  # {text}"),) * wrong,
    )
    zigzag = TaskResult("zigzag.encode", 40, 40, "passed", "zigzag.encode  40/40")
    return CodeResult((forward, zigzag), **{"preview_png": PREVIEW, **fields})


def mark_of(key, name="", code=None, status="graded", cause="", **fields):
    if status == "graded":
        code = code or code_of()
    fields.setdefault("total", code.score if code else 0)
    submission = Submission(key, f"{key}_{name}.zip", None, key, name, "00")
    return Mark(submission, status, cause, code, 100, **fields)
