"""Generated. The given code exists once, in reference/jpeg/support; a handout has its files here instead."""

from importlib.util import find_spec
from pathlib import Path


def _given_code() -> str:
    places = [Path(__file__).resolve().parents[2] / "reference"]
    installed = find_spec("reference")
    if installed and installed.origin:
        places.append(Path(installed.origin).parent)
    for place in places:
        if (place / "jpeg" / "support").is_dir():
            return str(place / "jpeg" / "support")
    raise SystemExit(
        "This copy of the skeleton lacks the given code (jpeg/support). Work in the handout zip; "
        "an instructor builds it with `jpeg-grader handout --out handout.zip`."
    )


__path__ = [_given_code()]
