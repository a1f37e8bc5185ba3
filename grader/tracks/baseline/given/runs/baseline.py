"""`python -m jpeg run baseline`: write real .jpg files with the student's code, beside libjpeg's."""

import argparse
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from grader.kit.catalogue import Catalogue
from grader.kit.console import as_text
from grader.kit.errors import UserError, refuse_to_overwrite, run_command
from grader.kit.figures import figure_catalogue, save_and_show
from grader.kit.options import path_option
from grader.kit.pictures import choose_picture, choose_picture_path, write_picture
from grader.kit.progress import progress_bar
from grader.tracks.core.given.quality import RoundTrip

from ..baseline.layout import check_size
from ..baseline.reading import read_file
from .baseline_codecs import Advance, libjpeg_decode, libjpeg_encode, student_decode, student_encode
from .baseline_results import Result, print_table, psnr_text, results_figure

QUALITIES = (10, 50, 75, 90)
FIGURE_NAME = "baseline.png"
MAX_FILE_MB = 64


def main(argv: Sequence[str]) -> int:
    def run(say: Catalogue) -> int:
        options = _parse(argv, say)
        if options.decode:
            _decode_alone(options.decode, options.out, say)
        else:
            _experiment(choose_picture_path(options.image), options.out, not options.no_show, say)
        return 0

    return run_command(run)


def _parse(argv: Sequence[str], say: Catalogue) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m jpeg run baseline", description=say("baseline.help"))
    source, add = parser.add_mutually_exclusive_group(), parser.add_argument
    source.add_argument("image", nargs="?", type=path_option, metavar="IMAGE", help=say("option.image"))
    source.add_argument("--decode", type=path_option, metavar="FILE.jpg", help=say("option.decode"))
    add("--out", type=path_option, default=Path(), metavar="DIR", help=say("option.out"))
    add("--no-show", action="store_true", help=say("option.no_show"))
    return parser.parse_args(argv)


def as_rgb(picture: np.ndarray) -> np.ndarray:
    return picture if picture.ndim == 3 else np.dstack([picture] * 3)


def _experiment(path: Path | None, out: Path, show: bool, say: Catalogue) -> None:
    rgb = as_rgb(choose_picture(path))
    height, width = rgb.shape[:2]
    check_size(height, width)
    files = {quality: out / f"q{quality}.jpg" for quality in QUALITIES}
    refuse_to_overwrite(path, out / FIGURE_NAME, *files.values())
    out.mkdir(parents=True, exist_ok=True)
    name = say("experiment.sample") if path is None else as_text(str(path))
    print(say("baseline.start", name=name, width=width, height=height), flush=True)

    # All files come first, so that a student who has no decoder yet can already open them.
    with progress_bar(len(files), say, say("baseline.encoding")) as bar:
        results = [_encode(rgb, quality, file, bar.update) for quality, file in files.items()]
    print_table(results, say)
    print(say("baseline.open_them", files=as_text(", ".join(map(str, files.values())))), flush=True)
    with progress_bar(len(files), say, say("baseline.decoding")) as bar:
        decoded = [student_decode(file.read_bytes(), bar.update) for file in files.values()]
    for file, picture in zip(files.values(), decoded, strict=True):
        print(say("baseline.your_decoder", name=file.name, psnr=psnr_text(rgb, picture)))
    print(say("baseline.why_lower"))
    save_and_show(results_figure(results, decoded, figure_catalogue(say)), out / FIGURE_NAME, say, show)


def _encode(rgb: np.ndarray, quality: int, file: Path, advance: Advance) -> Result:
    ours, theirs = student_encode(rgb, quality, advance), libjpeg_encode(rgb, quality)
    file.write_bytes(ours)
    trips = []
    for data in (ours, theirs):
        opened = libjpeg_decode(data)
        if opened is None or opened.shape != rgb.shape:
            raise UserError("baseline.not_opened", path=file)
        trips.append(RoundTrip(rgb, opened, len(data)))
    return Result(quality, *trips)


def _decode_alone(path: Path, out: Path, say: Catalogue) -> None:
    if not path.exists():
        raise UserError("file.missing", path=path)
    if path.stat().st_size > MAX_FILE_MB * 2**20:
        raise UserError("baseline.long_file", path=path, most=MAX_FILE_MB)
    data, target = path.read_bytes(), out / f"{path.stem}_decoded.png"
    read_file(data)  # A file of another kind is refused before any of the student's code runs.
    with progress_bar(1, say, say("baseline.decoding")) as bar:
        picture = student_decode(data, bar.update)
    write_picture(target, picture)
    print(say("baseline.decoded", path=as_text(str(target)), width=picture.shape[1], height=picture.shape[0]))
    theirs = libjpeg_decode(data)
    if theirs is not None and theirs.shape == picture.shape:
        print(say("baseline.beside_libjpeg", psnr=psnr_text(theirs, picture)))
