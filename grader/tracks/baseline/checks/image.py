"""A picture to a .jpg, and the files of another encoder to pictures."""

from collections.abc import Callable

import cv2
import numpy as np

from grader import Inputs, keeps
from reference.jpeg.scanning import ZigzagScanning
from reference.jpeg.tracks.baseline import BaselineJPEG
from reference.jpeg.tracks.baseline_bits import Bits
from reference.jpeg.tracks.baseline_planes import Planes

from ..given.baseline.layout import interleave
from ..given.baseline.reading import read_file
from ..given.baseline.writing import write_file
from ..given.comparisons.baseline import same_bytes, same_picture
from . import bits, blocks, colour, quantization
from .colour import Size, clear_pixels
from .declaring import built_on, check, task
from .quantization import ZIGZAG, clear_of_ties

FULL_CHROMA = (cv2.IMWRITE_JPEG_SAMPLING_FACTOR, cv2.IMWRITE_JPEG_SAMPLING_FACTOR_444)
OWN_CODES = (cv2.IMWRITE_JPEG_OPTIMIZE, 1)
RESTARTS = (cv2.IMWRITE_JPEG_RST_INTERVAL, 1)
# Half of what `same_picture` allows.
_CHANCE_LEAN = 0.15


def picture(rng: np.random.Generator, size: Size) -> np.ndarray:
    """Patches of strong colour with some grain, so that every plane has AC values."""
    patches = rng.integers(30, 226, (size[0] // 3 + 1, size[1] // 3 + 1, 3)).repeat(3, 0).repeat(3, 1)
    return clear_pixels(lambda: patches[: size[0], : size[1]] + rng.integers(-30, 31, (*size, 3)))


def planes_and_tables(rgb: np.ndarray, quality: int) -> list[tuple[np.ndarray, np.ndarray]]:
    y, cb, cr = np.moveaxis(Planes.to_ycbcr(rgb), 2, 0)
    chrominance = Planes.quality_table(quality, True)
    return [
        (y, Planes.quality_table(quality, False)),
        *((Planes.subsample(c), chrominance) for c in (cb, cr)),
    ]


def pictures(*sizes: Size, qualities: tuple[int, int] = (25, 65)) -> Inputs:
    def draw(rng: np.random.Generator, size: Size) -> tuple:
        while True:
            call = picture(rng, size), int(rng.integers(*qualities))
            if all(clear_of_ties(*pair) for pair in planes_and_tables(*call)):
                return call

    return lambda rng: [draw(rng, size) for size in sizes]


def with_rounded_planes(data: bytes) -> np.ndarray:
    """As a decoder gives it that keeps its planes in whole numbers, which is right too."""
    file = read_file(data)
    codes = [(Bits.huffman_codes(*dc), Bits.huffman_codes(*ac)) for dc, ac in file.huffman_tables]
    scanned = [block for scan, order in file.intervals for block in Bits.decode_scan(scan, order, codes)]
    ycbcr = np.full((*file.sizes[0], 3), 128.0)
    for component, (grid, size) in enumerate(zip(file.grids(scanned), file.sizes, strict=True)):
        table = ZigzagScanning.decode([*file.tables[component], "EOB"], 8)
        plane = np.round(Planes.dequantize(grid, table, size))
        ycbcr[..., component] = plane if size == file.sizes[0] else Planes.upsample(plane, file.sizes[0])
    return Planes.to_rgb(ycbcr)


def files(*kinds: tuple[Size, tuple[int, ...]], grey: bool = False) -> Inputs:
    """libjpeg's files. Each kind is a size and OpenCV's options."""

    def draw(rng: np.random.Generator, size: Size, options: tuple[int, ...]) -> bytes:
        while True:
            pixels, quality = picture(rng, size), int(rng.integers(60, 96))
            settings = [cv2.IMWRITE_JPEG_QUALITY, quality, *options]
            data = cv2.imencode(".jpg", pixels[..., 0] if grey else pixels, settings)[1].tobytes()
            # In a small picture, roundings may happen to lean to one side as a mistake does.
            errors = with_rounded_planes(data).astype(int) - BaselineJPEG.decode(data)
            if np.abs(errors.mean(axis=(0, 1))).max() < _CHANCE_LEAN:
                return data

    return lambda rng: [(draw(rng, *kind),) for kind in kinds]


def encoded(
    rgb: np.ndarray,
    quality: int,
    *,
    order: np.ndarray = ZIGZAG,
    codes: list = blocks.STANDARD,
    change: Callable[[list], list] = list,
    reads_bgr: bool = False,
) -> bytes:
    """encode, with a switch for each part that students get wrong. `change` gets the planes and tables."""
    pairs = planes_and_tables(rgb[..., ::-1] if reads_bgr else rgb, quality)
    luminance, chrominance = (table.ravel()[order].tolist() for _, table in pairs[:2])
    scan = Bits.encode_scan(*interleave([Planes.quantize(*pair) for pair in change(pairs)]), codes)
    return write_file(pairs[0][0].shape, luminance, chrominance, scan)


def with_tables(data: bytes, change: Callable[[list], list] = list, gives_bgr: bool = False) -> np.ndarray:
    """Decodes `data` as if its quantization tables were those that `change` makes of them."""
    tables = read_file(data).tables
    for number, table in enumerate(change(tables)[:2]):
        data = data.replace(bytes([number, *tables[number]]), bytes([number, *table]))
    rgb = BaselineJPEG.decode(data)
    return rgb[..., ::-1] if gives_bgr else rgb


ENCODE_IMAGE = task(
    "encode_image",
    5,
    BaselineJPEG.encode,
    same_bytes,
    check("whole_units", 2, pictures((16, 16), (16, 32))),
    check("odd_pictures", 2, pictures((1, 1), (9, 19), (17, 6))),
    check(
        "other_qualities",
        1,
        lambda rng: [
            *pictures((8, 8), qualities=(2, 15))(rng),
            *pictures((4, 6), qualities=(80, 90))(rng),
        ],
    ),
    examples=pictures((2, 2), (4, 7)),
    mistakes={
        "header_not_zigzag": keeps(0.6, encoded, order=np.arange(64)),
        "one_pair_of_codes": keeps(0.5, encoded, codes=blocks.STANDARD[:1] * 3),
        "chroma_swapped": keeps(0.7, encoded, change=lambda pairs: [pairs[0], pairs[2], pairs[1]]),
        "one_table": keeps(0.5, encoded, change=lambda pairs: [(plane, pairs[0][1]) for plane, _ in pairs]),
        "reads_bgr": keeps(0.7, encoded, reads_bgr=True),
    },
    bans=("fourier", "colour_conversion"),
    stages=built_on(
        colour.TO_YCBCR_TASK,
        colour.SUBSAMPLE,
        quantization.QUALITY_TABLE,
        quantization.QUANTIZE,
        blocks.ENCODE_SCAN,
    ),
)

DECODE_IMAGE = task(
    "decode_image",
    5,
    BaselineJPEG.decode,
    same_picture,
    check("files_420", 2, files(((16, 16), ()), ((9, 19), ()))),
    check("files_444", 1, files(((7, 13), FULL_CHROMA))),
    check("files_grey", 1, files(((10, 13), ()), grey=True)),
    check("files_restarts", 1, files(((17, 10), RESTARTS + OWN_CODES), ((8, 8), OWN_CODES))),
    examples=lambda rng: [
        *files(((4, 6), OWN_CODES), ((4, 5), OWN_CODES + FULL_CHROMA))(rng),
        *files(((4, 9), OWN_CODES + RESTARTS), grey=True)(rng),
    ],
    mistakes={
        "gives_bgr": keeps(0.7, with_tables, gives_bgr=True),
        "header_not_zigzag": keeps(
            0.6, with_tables, change=lambda tables: [np.array(table)[ZIGZAG].tolist() for table in tables]
        ),
        "one_table": keeps(0.5, with_tables, change=lambda tables: tables[:1] * len(tables)),
    },
    bans=("fourier", "colour_conversion"),
    stages=built_on(
        colour.TO_RGB_TASK, colour.UPSAMPLE, quantization.DEQUANTIZE, bits.HUFFMAN_CODES, blocks.DECODE_SCAN
    ),
)

TASKS = (ENCODE_IMAGE, DECODE_IMAGE)
