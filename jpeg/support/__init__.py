"""A pointer. The given code exists once, in the grader; a handout has its files here instead."""

import sys
from pathlib import Path

_ROOTS = [str(folder) for folder in Path(__file__).resolve().parents[2:4] if (folder / "grader").is_dir()]
sys.path += [root for root in _ROOTS if root not in sys.path]
try:
    from grader.course.given_code import serve_as
except ImportError:
    raise SystemExit(
        "This copy of the skeleton lacks the given code (jpeg/support). Work in the handout zip; "
        "an instructor builds it with `jpeg-grader handout --out handout.zip`."
    ) from None

serve_as(__name__)
