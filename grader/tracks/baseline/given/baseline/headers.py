"""Parses and checks everything in a file that comes before its scan."""

import re
import struct
from dataclasses import dataclass, field

from . import markers
from .errors import JpegError
from .layout import Layout, check_size
from .tables import HuffmanTable

# Any number of FF bytes may stand before a marker.
_FILL = re.compile(rb"\xff+")
_FACTORS = {b"\x22\x11\x11": (2, 1, 1), b"\x11\x11\x11": (1, 1, 1)}


def require(condition: object, part: str) -> None:
    """`part` is the standard's name for the header, such as DQT."""
    if not condition:
        raise JpegError("header", part=part)


@dataclass
class Headers:
    layout: Layout | None = None
    names: bytes = b""
    table_numbers: bytes = b""
    quantization: dict[int, list[int]] = field(default_factory=dict)
    # By 16 x (0 for DC, 1 for AC) + number.
    huffman: dict[int, HuffmanTable] = field(default_factory=dict)
    restart_interval: int = 0
    is_jfif: bool = False
    adobe_transform: int | None = None
    scan_header: bytes = b""
    scan_start: int = 0

    def take(self, code: int, body: bytes) -> None:
        if code in markers.PROGRESSIVE_FRAMES:
            raise JpegError("progressive")
        if code in markers.OTHER_FRAMES:
            raise JpegError("process")
        if code in (markers.BASELINE_FRAME, markers.EXTENDED_FRAME):
            self._take_frame(body)
        elif code == markers.QUANTIZATION_TABLES:
            self._take_quantization(body)
        elif code == markers.HUFFMAN_TABLES:
            self._take_huffman(body)
        elif code == markers.RESTART_INTERVAL:
            require(len(body) == 2, "DRI")
            self.restart_interval = int.from_bytes(body, "big")
        elif code == markers.JFIF and body.startswith(b"JFIF\0"):
            self.is_jfif = True
        elif code == markers.ADOBE and body.startswith(b"Adobe") and len(body) >= 12:
            self.adobe_transform = body[11]
        else:
            require(code in markers.NOTES, f"FF{code:02X}")

    def _take_frame(self, body: bytes) -> None:
        require(self.layout is None and len(body) >= 9 and len(body) == 6 + 3 * body[5], "SOF")
        precision, height, width, count = struct.unpack_from(">BHHB", body)
        if precision != 8:
            raise JpegError("process")
        require(height and width, "SOF")
        check_size(height, width)
        if count not in (1, 3):
            raise JpegError("colours")
        self.names, sampling, self.table_numbers = body[6::3], body[7::3], body[8::3]
        if count == 3 and sampling not in _FACTORS:
            raise JpegError("sampling", factors=", ".join(f"{both >> 4}x{both & 15}" for both in sampling))
        # One component alone is stored block by block, whatever its factors say.
        self.layout = Layout((height, width), _FACTORS[sampling] if count == 3 else (1,))

    def _take_quantization(self, body: bytes) -> None:
        while body:
            is_wide, number = divmod(body[0], 16)
            end = 129 if is_wide else 65
            require(is_wide <= 1 and number <= 3 and len(body) >= end, "DQT")
            self.quantization[number] = list(struct.unpack(">64H" if is_wide else "64B", body[1:end]))
            require(all(self.quantization[number]), "DQT")
            body = body[end:]

    def _take_huffman(self, body: bytes) -> None:
        while body:
            (is_ac, number), counts = divmod(body[0], 16), list(body[1:17])
            end = 17 + sum(counts)
            require(is_ac <= 1 and number <= 3 and len(body) >= end, "DHT")
            symbols = list(body[17:end])
            # Kraft's inequality: there must be room for so many codes of these lengths.
            require(sum(count / 2**length for length, count in enumerate(counts, 1)) <= 1, "DHT")
            require(len(set(symbols)) == len(symbols) and (is_ac or max(symbols, default=0) <= 15), "DHT")
            self.huffman[body[0]] = counts, symbols
            body = body[end:]

    @property
    def is_rgb(self) -> bool:
        """Whether three components hold R, G and B instead of Y, Cb and Cr."""
        if self.is_jfif or len(self.names) != 3:
            return False
        return self.names == b"RGB" if self.adobe_transform is None else self.adobe_transform == 0


def next_marker(data: bytes, position: int) -> tuple[int, int]:
    """The marker at `position`, and the position after it."""
    fill = _FILL.match(data, position)
    end = fill.end() if fill else position
    if end >= len(data):
        raise JpegError("cut")
    if not fill:
        raise JpegError("marker", position=position)
    return data[end], end + 1


def read_headers(data: bytes) -> Headers:
    if not data.startswith(markers.marker(markers.START_OF_IMAGE)):
        raise JpegError("not_jpeg")
    headers, position = Headers(), 2
    while True:
        code, position = next_marker(data, position)
        require(code != markers.END_OF_IMAGE, "SOS")
        length = int.from_bytes(data[position : position + 2], "big")
        if position + max(length, 2) > len(data):
            raise JpegError("cut")
        require(length >= 2, f"FF{code:02X}")
        body, position = data[position + 2 : position + length], position + length
        if code == markers.START_OF_SCAN:
            headers.scan_header, headers.scan_start = body, position
            return headers
        headers.take(code, body)
