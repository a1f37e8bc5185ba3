"""Inputs for mutants that pass the checks: from a photograph, or every value there is."""

import numpy as np

from grader.kit.pictures import sample_photograph
from grader.tracks.baseline.checks.blocks import STANDARD, turned
from grader.tracks.baseline.checks.colour import exact_rgb, exact_ycbcr, is_clear
from grader.tracks.baseline.checks.image import FULL_CHROMA, OWN_CODES
from grader.tracks.baseline.checks.quantization import clear_of_ties
from grader.tracks.baseline.given.baseline.headers import read_headers
from grader.tracks.baseline.given.baseline.reading import read_file
from reference.jpeg.tracks.baseline_bits import Bits
from reference.jpeg.tracks.baseline_planes import Planes
from reference.jpeg.tracks.baseline_symbols import Symbols
from tests.tracks.baseline.files import opencv_file, restarts

RGB = sample_photograph()[150:200, 120:190]
SIZES = [(height, width) for height in (1, 2, 7, 8, 9, 16, 25) for width in (1, 3, 8, 15, 24, 33)]
PLANES = [RGB[:height, :width, 1] for height, width in SIZES]
TABLE = Planes.quality_table(40, False)
SCANS = [(*read_file(opencv_file(RGB[:32, :32], q)).intervals[0], STANDARD) for q in (5, 50, 90, 100)]
# Tables made for a flat picture have codes of one bit.
FLAT = read_file(opencv_file(np.full((24, 24), 90, np.uint8), 75, OWN_CODES))
SCANS.append((*FLAT.intervals[0], [tuple(Bits.huffman_codes(*table) for table in FLAT.huffman_tables[0])]))
BLOCKS = [block for scan in SCANS for block in Bits.decode_scan(*scan)]
# One value that is not 0, at every place.
BLOCKS += (np.eye(64, dtype=int) * np.arange(-1023, 1023, 32)).tolist()
DC_VALUES = [([block[0] for block in Bits.decode_scan(*scan)], scan[1]) for scan in SCANS]
BITS = [f"{number:b}"[1:] for number in range(2, 1024)]
FILES = [
    opencv_file(picture[:height, :width], 85, options)
    for height, width in ((16, 16), (9, 35), (33, 17))
    for picture in (RGB, RGB[..., 0])
    for options in ((), FULL_CHROMA, OWN_CODES + restarts(2))
]


def colours(rng, exact):
    pixels = rng.integers(0, 256, (8000, 3), np.uint8)
    return pixels[is_clear(exact(pixels))][np.newaxis]


def each(calls):
    return lambda rng: calls


WIDE_INPUTS = {
    "baseline.to_ycbcr": lambda rng: [(colours(rng, exact_ycbcr),)],
    "baseline.to_rgb": lambda rng: [(colours(rng, exact_rgb).astype(float),)],
    "baseline.subsample": each([(plane,) for plane in PLANES]),
    "baseline.upsample": each([(Planes.subsample(plane), plane.shape) for plane in PLANES]),
    "baseline.quality_table": each([(q, is_chroma) for q in range(1, 101) for is_chroma in (False, True)]),
    "baseline.quantize": each([(plane, TABLE) for plane in PLANES if clear_of_ties(plane, TABLE)]),
    "baseline.dequantize": each([(Planes.quantize(plane, TABLE), TABLE, plane.shape) for plane in PLANES]),
    "baseline.encode_runs": each([(block,) for block in BLOCKS]),
    "baseline.decode_runs": each([(Symbols.encode_runs(block),) for block in BLOCKS]),
    "baseline.encode_dc": each(DC_VALUES),
    "baseline.decode_dc": each([(Symbols.encode_dc(*call), call[1]) for call in DC_VALUES]),
    "baseline.encode_amplitude": each([(value,) for value in range(-520, 520)]),
    "baseline.decode_amplitude": each([(bits,) for bits in BITS]),
    "baseline.encode_ac": each([(block[1:],) for block in BLOCKS]),
    "baseline.decode_ac": each([(Symbols.encode_ac(block[1:]),) for block in BLOCKS]),
    "baseline.huffman_codes": each([t for data in FILES for t in read_headers(data).huffman.values()]),
    "baseline.pack": each([(bits,) for bits in BITS] + [(Bits.unpack(scan[0]),) for scan in SCANS]),
    "baseline.unpack": each([(Bits.pack(bits),) for bits in BITS[-512:]] + [scan[:1] for scan in SCANS]),
    "baseline.encode_block": each([(block, *STANDARD[0]) for block in BLOCKS]),
    "baseline.decode_block": each(
        [("1" + Bits.encode_block(block, *STANDARD[1]), 1, *map(turned, STANDARD[1])) for block in BLOCKS]
    ),
    "baseline.encode_scan": each([(Bits.decode_scan(*scan), *scan[1:]) for scan in SCANS]),
    "baseline.decode_scan": each(SCANS),
    "baseline.decode_image": each([(data,) for data in FILES]),
}
