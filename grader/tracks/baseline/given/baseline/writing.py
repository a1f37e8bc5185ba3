"""Wraps a scan in the headers of a JFIF file."""

import struct
from collections.abc import Sequence

from . import markers
from .errors import JpegError
from .layout import check_size
from .tables import HUFFMAN_TABLES


def _segment(code: int, body: bytes) -> bytes:
    return markers.marker(code) + struct.pack(">H", len(body) + 2) + body


def _table_bytes(table: Sequence[int]) -> bytes:
    if len(table) != 64 or any(value not in range(1, 256) for value in table):
        raise JpegError("table")
    return bytes(map(int, table))


def write_file(
    size: tuple[int, int], luminance: Sequence[int], chrominance: Sequence[int], scan: bytes
) -> bytes:
    """The bytes of a 4:2:0 .jpg whose scan was coded with HUFFMAN_TABLES.

    size: (H, W) of the picture.
    luminance, chrominance: the 64 values of each quantization table, in zigzag order, without "EOB".
    """
    height, width = size
    check_size(height, width)
    # Version 1.1, square pixels, no thumbnail.
    parts = [_segment(markers.JFIF, b"JFIF\0" + struct.pack(">BBBHHBB", 1, 1, 0, 1, 1, 0, 0))]
    for number, table in enumerate((luminance, chrominance)):
        parts.append(_segment(markers.QUANTIZATION_TABLES, bytes([number]) + _table_bytes(table)))
    # For each component: its name, its blocks a unit (across, down), its quantization table.
    components = bytes.fromhex("01 22 00  02 11 01  03 11 01")
    parts.append(_segment(markers.BASELINE_FRAME, struct.pack(">BHHB", 8, height, width, 3) + components))
    for number, pair in enumerate(HUFFMAN_TABLES[:2]):
        for is_ac, (counts, symbols) in enumerate(pair):
            parts.append(_segment(markers.HUFFMAN_TABLES, bytes([16 * is_ac + number, *counts, *symbols])))
    # For each component: its name, its Huffman tables (DC, AC). Then: coefficients 0 to 63, in one pass.
    parts.append(_segment(markers.START_OF_SCAN, bytes.fromhex("03  01 00  02 11  03 11  00 3F 00")))
    parts.append(bytes(map(int, scan)))
    return markers.marker(markers.START_OF_IMAGE) + b"".join(parts) + markers.marker(markers.END_OF_IMAGE)
