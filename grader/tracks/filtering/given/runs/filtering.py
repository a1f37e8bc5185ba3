"""`python -m jpeg run filtering`: the student's filters on a photograph, as three figures."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np

from grader.kit.catalogue import Catalogue
from grader.kit.console import as_text, coloured
from grader.kit.errors import UserError, explain, refuse_to_overwrite, run_command
from grader.kit.figures import figure_catalogue, save_and_show
from grader.kit.options import path_option
from grader.kit.pictures import choose_picture_path, read_picture, sample_photograph
from grader.kit.progress import progress_bar

from .filtering_noise import SMALLEST_SIDE
from .filtering_parts import Parts

# A panel of a figure has about this many dots; in a larger spectrum, a peak would fall between them.
LARGEST_SIDE = 400
_FIGURES = ("passes", "noise", "edges")


def main(argv: Sequence[str]) -> int:
    def run(say: Catalogue) -> int:
        options = _parse(argv, say)
        files = {name: options.out / f"filtering_{name}.png" for name in _FIGURES}
        picture = _picture(choose_picture_path(options.image), list(files.values()), say)
        parts = Parts(picture, say, figure_catalogue(say))
        figures, problems = {}, []
        with progress_bar(1 + len(_FIGURES), say) as bar:
            for name in ("transform", *_FIGURES):
                try:
                    figures[name] = getattr(parts, name)()
                except Exception as error:  # An unfinished part should not hide the finished ones.
                    problems.append(explain(error, say))
                bar.update()
        for line in parts.findings:
            print(line, flush=True)
        for problem in dict.fromkeys(problems):
            print(coloured(problem, "red"), file=sys.stderr)
        for name, file in files.items():
            if name in figures:
                save_and_show(figures[name], file, say, show=not options.no_show)
        return 1 if problems else 0

    return run_command(run)


def _parse(argv: Sequence[str], say: Catalogue) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m jpeg run filtering", description=say("filtering.help"))
    parser.add_argument("image", nargs="?", type=path_option, metavar="IMAGE", help=say("option.image"))
    parser.add_argument("--out", type=path_option, default=Path(), metavar="DIR", help=say("option.out"))
    parser.add_argument("--no-show", action="store_true", help=say("option.no_show"))
    return parser.parse_args(argv)


def _picture(path: Path | None, outputs: list[Path], say: Catalogue) -> np.ndarray:
    """RGB, no larger than a panel."""
    # Not the small crop: nearly half of that is edge, which leaves hysteresis little to drop.
    picture = sample_photograph() if path is None else read_picture(path)
    refuse_to_overwrite(path, *outputs)
    height, width = picture.shape[:2]
    name = say("filtering.sample") if path is None else as_text(str(path))
    print(say("filtering.start", name=name, width=width, height=height), flush=True)
    factor = min(1, LARGEST_SIDE / max(height, width))
    height, width = round(height * factor), round(width * factor)
    if min(height, width) < SMALLEST_SIDE:
        raise UserError("filtering.too_small", least=SMALLEST_SIDE, most=LARGEST_SIDE)
    if factor < 1:
        print(say("filtering.reduced", width=width, height=height), flush=True)
        picture = cv2.resize(picture, (width, height), interpolation=cv2.INTER_AREA)
    return picture if picture.ndim == 3 else np.dstack([picture] * 3)
