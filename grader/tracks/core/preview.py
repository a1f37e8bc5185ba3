"""A small picture through the submission's own codec, for the review page. It decides no mark."""

import base64
from functools import cache

import cv2
import numpy as np

from grader.kit.comparisons.arrays import as_numbers
from grader.kit.judging.examiner import Examiner
from grader.kit.pictures import sample_photograph
from grader.kit.running.plain import pack

# 25 blocks: about a second with four nested loops.
_SIDE = 40
_BLOCK_SIZE = 8


@cache
def _face() -> np.ndarray:
    grey = cv2.cvtColor(sample_photograph(), cv2.COLOR_RGB2GRAY)
    return cv2.resize(grey[40:360, 100:420], (_SIDE, _SIDE), interpolation=cv2.INTER_AREA)


def preview_png(examiner: Examiner) -> str | None:
    statuses = {task_id: verdict.status for task_id, verdict in examiner.verdicts.items()}
    if "codec.decode" not in statuses or "timeout" in statuses.values():
        return None
    session, value = examiner.session, _face()
    for task_id, rest in (("codec.encode", ()), ("codec.decode", ((_SIDE, _SIDE),))):
        session.begin(task_id, (), (), session.cpu_seconds / 2)
        try:
            value = session.call(pack((value, *rest, _BLOCK_SIZE, 1))).value
        except ValueError:
            return None
    try:
        pixels = np.clip(np.nan_to_num(as_numbers(value).real), 0, 255).astype(np.uint8).reshape(_SIDE, _SIDE)
    except (ValueError, TypeError, OverflowError):
        return None
    return _as_png(pixels)


def original_png() -> str:
    return _as_png(_face())


def _as_png(pixels: np.ndarray) -> str:
    return base64.b64encode(cv2.imencode(".png", pixels)[1].tobytes()).decode()
