"""Opens a baseline file: its tables, and its scan, still coded."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import markers
from .errors import JpegError
from .headers import Headers, next_marker, read_headers, require
from .layout import Layout
from .tables import HuffmanTable

_MARKER_IN_SCAN = re.compile(rb"\xff(?!\0)")


@dataclass(frozen=True)
class JpegFile:
    """Each list but `intervals` has an entry for each component: Y, Cb and Cr, or Y alone."""

    layout: Layout
    # The (H, W) of the component's plane. That of Y is the picture's.
    sizes: list[tuple[int, int]]
    # 64 values in zigzag order, without "EOB".
    tables: list[list[int]]
    # (DC, AC), each (counts, symbols), in the form of HUFFMAN_TABLES.
    huffman_tables: list[tuple[HuffmanTable, HuffmanTable]]
    # The scan, cut at its restart markers: (bytes, the component of each block in them).
    intervals: list[tuple[bytes, list[int]]]

    def grids(self, blocks: Sequence[Any]) -> list[np.ndarray]:
        """Sorts the blocks of all intervals into a (rows, columns, 64) array for each component."""
        stacked, count = np.asarray(blocks), sum(len(components) for _, components in self.intervals)
        if stacked.shape != (count, 64):
            raise JpegError("blocks", count=count, shape=stacked.shape)
        return [stacked[self.layout.places(component)] for component in range(len(self.sizes))]


def _huffman_tables(headers: Headers) -> list[tuple[HuffmanTable, HuffmanTable]]:
    body = headers.scan_header
    require(len(body) >= 6 and len(body) == 4 + 2 * body[0], "SOS")
    if body[0] < len(headers.names):
        raise JpegError("scans")
    require(body[1:-3:2] == headers.names and body[-3:] == bytes((0, 63, 0)), "SOS")
    keys = [(both >> 4, 16 + (both & 15)) for both in body[2:-3:2]]
    require(all(dc in headers.huffman and ac in headers.huffman for dc, ac in keys), "DHT")
    return [(headers.huffman[dc], headers.huffman[ac]) for dc, ac in keys]


def _intervals(data: bytes, headers: Headers, layout: Layout) -> list[tuple[bytes, list[int]]]:
    units, unit = layout.units[0] * layout.units[1], layout.unit
    step = headers.restart_interval or units
    intervals, position = [], headers.scan_start
    for index, first in enumerate(range(0, units, step)):
        found = _MARKER_IN_SCAN.search(data, position)
        if not found:
            raise JpegError("cut")
        coded, components = data[position : found.start()], unit * min(step, units - first)
        code, position = next_marker(data, found.start())
        is_last = first + step >= units
        follows = (markers.END_OF_IMAGE, *markers.NOTES) if is_last else (markers.FIRST_RESTART + index % 8,)
        # A block takes at least 2 bits and, even if every byte is stuffed, under 512 bytes.
        if code not in follows or not len(components) / 4 <= len(coded) <= 512 * len(components):
            raise JpegError("scan")
        intervals.append((coded, components))
    return intervals


def read_file(data: bytes) -> JpegFile:
    """Raises JpegError with the cause, unless `data` is a whole 4:2:0, 4:4:4 or grey baseline file."""
    data = bytes(data)
    headers = read_headers(data)
    layout = headers.layout
    if layout is None:
        raise JpegError("header", part="SOF")
    if headers.is_rgb:
        raise JpegError("colours")
    require(all(number in headers.quantization for number in headers.table_numbers), "DQT")
    return JpegFile(
        layout,
        sizes=[layout.plane_size(component) for component in range(len(layout.factors))],
        tables=[list(headers.quantization[number]) for number in headers.table_numbers],
        huffman_tables=_huffman_tables(headers),
        intervals=_intervals(data, headers, layout),
    )
