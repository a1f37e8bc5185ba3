"""A picture to a real .jpg and back. Do the other baseline files first.

Test it with `python -m jpeg.tracks.baseline`, then run `python -m jpeg run baseline`.
"""

import sys
from pathlib import Path

import numpy as np

if not __package__:  # Given: an editor's Run button, or a notebook, runs this file outside its package.
    __package__ = "jpeg.tracks"
    if "__file__" in globals():
        sys.path[0] = str(Path(__file__).resolve().parents[2])

from ..scanning import ZigzagScanning
from ..support.baseline.layout import interleave
from ..support.baseline.reading import read_file
from ..support.baseline.tables import HUFFMAN_TABLES
from ..support.baseline.writing import write_file
from .baseline_bits import Bits
from .baseline_planes import Planes


class BaselineJPEG:
    @classmethod
    def encode(cls, rgb: np.ndarray, quality: int) -> bytes:
        """Task baseline.encode_image: the bytes of a 4:2:0 .jpg, with the stages you wrote.

            to_ycbcr -> subsample Cb and Cr -> quantize each plane -> interleave -> encode_scan -> write_file

        The means from subsample keep their fractions. These are given:
            HUFFMAN_TABLES[component] is (DC table, AC table), and each table is (counts, symbols).
            interleave([Y grid, Cb grid, Cr grid]) returns (blocks, components) for encode_scan:
            a list of N lists of 64 ints, and a list of N ints.
            write_file((H, W), luminance, chrominance, scan) adds the headers. It takes each
            quantization table as its 64 values in zigzag order, without "EOB".

        rgb: (H, W, 3) uint8, of any size from 1x1.
        quality: 1 to 100.
        Returns: what write_file returns.
        Example: [[[128, 128, 128]]] at quality 50 gives 629 bytes that end in 28 A2 8A 00 FF D9.
        """
        # BEGIN SOLUTION baseline.encode_image
        y, cb, cr = np.moveaxis(Planes.to_ycbcr(rgb), 2, 0)
        luminance, chrominance = Planes.quality_table(quality, False), Planes.quality_table(quality, True)
        colour_grids = [Planes.quantize(Planes.subsample(plane), chrominance) for plane in (cb, cr)]
        blocks, components = interleave([Planes.quantize(y, luminance), *colour_grids])
        codes = [(Bits.huffman_codes(*dc), Bits.huffman_codes(*ac)) for dc, ac in HUFFMAN_TABLES]
        return write_file(
            y.shape,
            ZigzagScanning.encode(luminance)[:-1],
            ZigzagScanning.encode(chrominance)[:-1],
            Bits.encode_scan(blocks, components, codes),
        )
        # END SOLUTION

    @classmethod
    def decode(cls, data: bytes) -> np.ndarray:
        """Task baseline.decode_image: the picture in a .jpg, yours or another program's.

            read_file -> decode_scan for each interval -> grids -> dequantize -> upsample -> to_rgb

        read_file(data) is given. Its result `file` has, for each component (Y, Cb and Cr, or Y alone):
            file.sizes[component]           the (H, W) of its plane. Upsample only if it differs from Y's.
            file.tables[component]          its quantization table: a list of 64 ints in zigzag order.
            file.huffman_tables[component]  (DC table, AC table), and each table is (counts, symbols).
        file.intervals is a list of (bytes, components). Each is a scan of its own for decode_scan.
        file.grids(blocks) takes the blocks of all intervals in one list, and returns each component's grid.
        The tables have no "EOB", and ZigzagScanning.decode needs one at the end of its list.

        data: the bytes of a 4:2:0, 4:4:4 or grey file.
        Returns: (H, W, 3) uint8 RGB, also for a grey file, where Cb and Cr are 128 everywhere.
        Example: the file of encode's example gives [[[128, 128, 128]]].
        """
        # BEGIN SOLUTION baseline.decode_image
        file = read_file(data)
        codes = [(Bits.huffman_codes(*dc), Bits.huffman_codes(*ac)) for dc, ac in file.huffman_tables]
        blocks = [block for scan, order in file.intervals for block in Bits.decode_scan(scan, order, codes)]
        ycbcr = np.full((*file.sizes[0], 3), 128.0)
        for component, grid in enumerate(file.grids(blocks)):
            table, size = ZigzagScanning.decode([*file.tables[component], "EOB"], 8), file.sizes[component]
            plane = Planes.dequantize(grid, table, size)
            ycbcr[..., component] = plane if size == file.sizes[0] else Planes.upsample(plane, file.sizes[0])
        return Planes.to_rgb(ycbcr)
        # END SOLUTION


if __name__ == "__main__":
    from ..support.selftest import check_script

    check_script(globals())
