"""`python -m jpeg run huffman`: plain beside adaptive quantization, each through a real file."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import cv2
import numpy as np

from grader.kit.catalogue import Catalogue
from grader.kit.console import as_text
from grader.kit.errors import UserError, refuse_to_overwrite, run_command
from grader.kit.figures import figure_catalogue, save_and_show
from grader.kit.options import path_option
from grader.kit.pictures import choose_picture, choose_picture_path, write_picture
from grader.kit.progress import progress_bar

from . import huffman_file

# The files of scale 1 are kept. Adaptive at scale 1 lies between plain at 1 and at 2.5, so those are dense.
SCALES = {"plain": (1, 0.5, 0.75, 1.5, 2, 2.5, 4, 8), "adaptive": (1, 0.25, 0.5, 2, 4)}
_FIGURES = ("huffman_comparison.png", "huffman_rate_distortion.png")


def main(argv: Sequence[str]) -> int:
    def run(say: Catalogue) -> int:
        options = _parse(argv, say)
        if options.decode:
            _decode_alone(options.decode, options.out, say)
        else:
            _compare(_grey_picture(options.image, options.out, say), options.out, say, not options.no_show)
        return 0

    return run_command(run)


def _parse(argv: Sequence[str], say: Catalogue) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m jpeg run huffman", description=say("huffman.help"))
    source = parser.add_mutually_exclusive_group()
    source.add_argument("image", nargs="?", type=path_option, metavar="IMAGE", help=say("option.image"))
    source.add_argument("--decode", type=path_option, metavar="FILE.huff", help=say("option.decode"))
    parser.add_argument("--out", type=path_option, default=Path(), metavar="DIR", help=say("option.out"))
    parser.add_argument("--no-show", action="store_true", help=say("option.no_show"))
    return parser.parse_args(argv)


def _grey_picture(given: Path | None, out: Path, say: Catalogue) -> np.ndarray:
    path = choose_picture_path(given)
    picture = choose_picture(path)
    outputs = (*_FIGURES, *(f"huffman_{mode}.png" for mode in SCALES))
    refuse_to_overwrite(path, *(out / output for output in outputs))
    height, width = picture.shape[:2]
    if huffman_file.is_too_large((height, width)):
        raise UserError("huffman.too_large", width=width, height=height)
    name = say("experiment.sample") if path is None else as_text(str(path))
    print(
        say("experiment.start", name=name, width=width, height=height, size=huffman_file.BLOCK_SIZE),
        flush=True,
    )
    return cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY) if picture.ndim == 3 else picture


def _compare(picture: np.ndarray, out: Path, say: Catalogue, show: bool) -> None:
    # These import the student's files, whose errors run_command has to see.
    from . import huffman_codec, huffman_report

    out.mkdir(parents=True, exist_ok=True)
    trials: huffman_report.Trials = {mode: {} for mode in SCALES}
    with TemporaryDirectory() as scratch, progress_bar(sum(map(len, SCALES.values())), say) as bar:
        # Adaptive needs every task, so a missing one shows at once.
        for mode in ("adaptive", "plain"):
            for scale in SCALES[mode]:
                path = (out if scale == 1 else Path(scratch)) / f"huffman_{mode}.huff"
                trials[mode][scale] = huffman_codec.round_trip(picture, scale, mode == "adaptive", path)
                bar.update()
    print(huffman_report.table(trials, say), huffman_report.verdict(trials, say), sep="\n\n")
    for mode, by_scale in trials.items():
        stored, decoded = out / f"huffman_{mode}.huff", out / f"huffman_{mode}.png"
        write_picture(decoded, by_scale[1].decoded)
        print(as_text(say("huffman.decoded", stored=stored, decoded=decoded)))
    drawn = figure_catalogue(say)
    # The pictures are not shown, as an open window would hold the plot back.
    save_and_show(huffman_report.figure(picture, trials, drawn), out / _FIGURES[0], say, show=False)
    save_and_show(huffman_report.rate_distortion(trials, drawn), out / _FIGURES[1], say, show)


def _decode_alone(stored: Path, out: Path, say: Catalogue) -> None:
    from .huffman_codec import decompress

    file = huffman_file.load(stored)
    decoded = out / f"huffman_{'adaptive' if file.levels else 'plain'}.png"
    write_picture(decoded, decompress(file))
    print(as_text(say("huffman.decoded", stored=stored, decoded=decoded)))
