"""The LMSs, one a file: their downloads, rosters, gradebooks and uploads of feedback."""

from . import blackboard, brightspace, canvas, gradescope, moodle
from .forms import Lms, Upload

__all__ = ["LMSS", "Lms", "Upload", "own_name", "parse_upload"]

# Canvas is last, as its names have the loosest shape.
LMSS = {each.LMS.name: each.LMS for each in (moodle, blackboard, brightspace, gradescope, canvas)}


def parse_upload(name: str, is_folder: bool) -> Upload | None:
    """What the name of a download's entry says, or None if no LMS made that name."""
    return next(filter(None, (lms.parse(name, is_folder) for lms in LMSS.values())), None)


def own_name(name: str, is_folder: bool = False) -> str:
    """`name` without what an LMS added."""
    upload = parse_upload(name, is_folder)
    return upload.original if upload else name
