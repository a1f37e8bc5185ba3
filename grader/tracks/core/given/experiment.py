"""The experiment of main.py: compress a picture at several scales, decode the files, and draw the results."""

import argparse
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from grader.kit.catalogue import Catalogue
from grader.kit.console import as_text, coloured
from grader.kit.errors import UserError, refuse_to_overwrite, run_command
from grader.kit.figures import draw_picture, figure_catalogue, new_figure, save_and_show
from grader.kit.options import block_size_option, path_option, scale_option
from grader.kit.pictures import choose_picture, choose_picture_path, write_picture
from grader.kit.progress import progress_bar

from . import compressed_file
from .answers import as_padding, as_picture
from .compressed_file import MAX_BLOCK_SIZE, Settings
from .quality import RoundTrip
from .student_codec import StudentCodec

FIGURE_NAME = "comparison.png"
_MOST_SCALES = 12  # A row of the figure each.
# A right codec can get below this too, with small blocks or a large scale, so the self-tests decide.
_SUSPECT_DECIBELS = 25
# No table entry exceeds 255, so rounding changes no coefficient by more than half of that: 6 dB at worst.
_IMPOSSIBLE_DECIBELS = 6


def run_experiment(
    get_padding: Callable[..., Any],
    pad_right_and_bottom: Callable[..., Any],
    argv: Sequence[str] | None = None,
    command: str = "python main.py",
) -> int:
    """Returns the exit status. Without `argv`, the options are those of the command line."""

    def run(say: Catalogue) -> int:
        options = _parse(argv, command, say)
        if options.decode:
            _decode_alone(options.decode, options.out, say)
            return 0
        path = choose_picture_path(options.image)
        picture = choose_picture(path)
        decoded = (_files(options.out, scale, options.scales)[1] for scale in options.scales)
        refuse_to_overwrite(path, options.out / FIGURE_NAME, *decoded)
        name = say("experiment.sample") if path is None else as_text(str(path))
        height, width = picture.shape[:2]
        print(
            say("experiment.start", name=name, width=width, height=height, size=options.block_size),
            flush=True,
        )
        padded, settings = _padded(picture, options.block_size, get_padding, pad_right_and_bottom)
        trips = _round_trips(picture, padded, settings, options.scales, options.out, say)
        _warn_if_wrong(trips, say)
        figure = _figure(trips, options.block_size, figure_catalogue(say))
        save_and_show(figure, options.out / FIGURE_NAME, say, show=not options.no_show)
        return 0

    return run_command(run)


def _parse(argv: Sequence[str] | None, command: str, say: Catalogue) -> argparse.Namespace:
    def scales(text: str) -> list[float]:
        return [scale_option(say)(part) for part in text.strip(",").split(",")]

    parser = argparse.ArgumentParser(prog=command, description=say("experiment.help"))
    source, add = parser.add_mutually_exclusive_group(), parser.add_argument
    source.add_argument("picture", nargs="?", type=path_option, metavar="IMAGE", help=say("option.image"))
    source.add_argument("--image", type=path_option, help=say("option.image_again"))
    source.add_argument("--decode", type=path_option, metavar="FILE.npy", help=say("option.decode"))
    block_size = block_size_option(MAX_BLOCK_SIZE, say)
    add("--block-size", type=block_size, default=8, metavar="N", help=say("option.block_size"))
    add("--scales", type=scales, nargs="+", default=[[1, 5, 10]], metavar="S", help=say("option.scales"))
    add("--out", type=path_option, default=Path(), metavar="DIR", help=say("option.out"))
    add("--no-show", action="store_true", help=say("option.no_show"))
    # In a notebook's cell, the command line is the kernel's own.
    options = parser.parse_args([] if argv is None and "ipykernel" in sys.modules else argv)
    options.image = options.image or options.picture
    options.scales = list(dict.fromkeys(scale for group in options.scales for scale in group))
    if len(options.scales) > _MOST_SCALES:
        parser.error(say("option.many_scales", most=_MOST_SCALES))
    return options


def _files(out: Path, scale: float, scales: list[float]) -> tuple[Path, Path]:
    """The first scale gets the course's plain names."""
    suffix = "" if scale == scales[0] else f"_scale{scale:g}"
    return out / f"compressed_image{suffix}.npy", out / f"decompressed_image{suffix}.png"


def _padded(
    picture: np.ndarray, block_size: int, get_padding: Callable[..., Any], pad: Callable[..., Any]
) -> tuple[np.ndarray, Settings]:
    image = np.atleast_3d(picture).copy()
    height, width, channels = image.shape
    right, bottom = as_padding(get_padding(height, width, block_size), height, width, block_size)
    settings = Settings(height, width, channels, height + bottom, width + right, block_size, scale=1)
    if settings.is_too_large:
        raise UserError("experiment.too_large", width=width + right, height=height + bottom, size=block_size)
    shape = (settings.padded_height, settings.padded_width, channels)
    return as_picture(pad(image, right, bottom), shape, "padding.pad"), settings


def _round_trips(
    picture: np.ndarray,
    padded: np.ndarray,
    settings: Settings,
    scales: list[float],
    out: Path,
    say: Catalogue,
) -> dict[float, RoundTrip]:
    out.mkdir(parents=True, exist_ok=True)
    trips = {}
    with progress_bar(2 * len(scales) * settings.channels * settings.blocks, say) as bar:
        codec = StudentCodec(bar.update)
        for scale in scales:
            stored, decoded = _files(out, scale, scales)
            bar.set_description_str(say("experiment.encoding", scale=scale), refresh=False)
            size = compressed_file.save(stored, codec.compress(padded, replace(settings, scale=scale)))
            bar.set_description_str(say("experiment.decoding", scale=scale), refresh=False)
            trips[scale] = RoundTrip(picture, codec.decompress(compressed_file.load(stored)), size)
            write_picture(decoded, trips[scale].decoded)
    for scale, trip in trips.items():
        print(say("experiment.result", scale=scale, psnr=trip.psnr_text(say), size=trip.size_text(say)))
        print(*(f"  {as_text(str(file))}" for file in _files(out, scale, scales)))
    return trips


def _warn_if_wrong(trips: dict[float, RoundTrip], say: Catalogue) -> None:
    """A figure that a wrong codec made should not go into the report unnoticed."""
    lowest = min(cv2.PSNR(trip.original, trip.decoded) for trip in trips.values())
    if lowest >= _SUSPECT_DECIBELS:
        return
    # Imported here, since the grader runs main.py without the self-tests beside it.
    from grader.kit.selftest import failing_tasks

    failing = failing_tasks(["core"])
    if failing or lowest < _IMPOSSIBLE_DECIBELS:
        key = "experiment.failing_tasks" if failing else "experiment.impossible_quality"
        print(coloured(say(key, psnr=f"{lowest:.1f}", tasks=", ".join(failing)), "yellow"), flush=True)


def _decode_alone(path: Path, out: Path, say: Catalogue) -> None:
    compressed = compressed_file.load(path)
    settings = compressed.settings
    label = say("experiment.decoding", scale=settings.scale)
    with progress_bar(settings.channels * settings.blocks, say, label) as bar:
        picture = StudentCodec(bar.update).decompress(compressed)
    _, decoded = _files(out, settings.scale, [settings.scale])
    write_picture(decoded, picture)
    print(say("experiment.decoded", path=as_text(str(decoded)), **vars(settings)))


def _figure(trips: dict[float, RoundTrip], block_size: int, say: Catalogue) -> Any:
    height, width = next(iter(trips.values())).original.shape[:2]
    row_inches = 3.2 * min(max(height / width, 0.25), 1.3) + 0.55
    figure, rows = new_figure(len(trips), 3, (10.5, row_inches * len(trips) + 0.35))
    figure.suptitle(say("experiment.title", size=block_size))
    for row, (scale, trip) in zip(rows, trips.items(), strict=True):
        for axes, (picture, title) in zip(row, trip.panels(say), strict=True):
            draw_picture(axes, picture, say("experiment.panel", scale=scale, title=title))
    return figure
