"""The .huff file: all that the decoder needs, in as many bits as `bits_per_pixel` counts.

header (24 bytes), code table, 3 bits for each block's factor, coded symbols, zeros up to a whole byte
"""

import math
import struct
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from grader.kit.errors import UserError
from grader.tracks.core.given.compressed_file import MAX_SAMPLES

from ..comparisons.huffman import is_prefix_code

VERSION = 1
BLOCK_SIZE = 8
MAX_SIDE = 2**16 - 1
MAX_SYMBOL = 2**15 - 1
MAX_CODE_LENGTH = 2**8 - 1
LEVELS = 6
LEVEL_BITS = 3
_MAGIC = b"HUFF"
# Magic, version, adaptive or not, height, width, scale, number of codes, number of coded bits.
_HEADER = struct.Struct(">4sB?HHfHI")
_CHECKSUM_BYTES = 4
# A number is stored plus this offset, which leaves 0 for "EOB".
_OFFSET = MAX_SYMBOL + 1


@dataclass(frozen=True)
class HuffmanFile:
    shape: tuple[int, int]  # Without padding.
    scale: float
    table: dict[int | str, str]
    # For each block, the position of its factor in FACTORS; empty for plain quantization.
    levels: list[int]
    bits: str


def block_grid(shape: tuple[int, ...]) -> tuple[int, int]:
    """Rows and columns of blocks."""
    return math.ceil(shape[0] / BLOCK_SIZE), math.ceil(shape[1] / BLOCK_SIZE)


def is_too_large(shape: tuple[int, ...]) -> bool:
    return max(shape) > MAX_SIDE or math.prod(shape) > MAX_SAMPLES


def to_bytes(file: HuffmanFile) -> bytes:
    entries = [
        f"{symbol + _OFFSET if isinstance(symbol, int) else 0:016b}{len(code):08b}{code}"
        for symbol, code in file.table.items()
    ]
    stream = "".join([*entries, *(f"{level:0{LEVEL_BITS}b}" for level in file.levels), file.bits])
    size = math.ceil(len(stream) / 8)
    body = int(stream.ljust(8 * size, "0"), 2).to_bytes(size, "big")
    header = _HEADER.pack(
        _MAGIC, VERSION, bool(file.levels), *file.shape, file.scale, len(entries), len(file.bits)
    )
    return header + _checksum(header, body) + body


def load(path: Path) -> HuffmanFile:
    try:
        with path.open("rb") as file:
            return _read(file, path)
    except FileNotFoundError:
        raise UserError("file.missing", path=path) from None
    except (ValueError, IndexError, struct.error):
        raise UserError("huffman.file_damaged", path=path) from None


def _read(file: BinaryIO, path: Path) -> HuffmanFile:
    header, checksum = file.read(_HEADER.size), file.read(_CHECKSUM_BYTES)
    if not header.startswith(_MAGIC):
        raise UserError("huffman.file_foreign", path=path)
    # A newer header may be of another length, so the version is read before the rest.
    if (version := header[len(_MAGIC)]) > VERSION:
        raise UserError("file.newer", path=path, version=version, known=VERSION)
    *_, adaptive, height, width, scale, codes, coded_bits = _HEADER.unpack(header)
    body, shape = file.read(), (height, width)
    if checksum != _checksum(header, body) or version < VERSION:
        raise ValueError("wrong checksum")
    if is_too_large(shape) or 0 in (*shape, codes, coded_bits) or not 0 < scale < math.inf:
        raise ValueError("impossible header")
    stream, position = f"{int.from_bytes(body, 'big'):0{8 * len(body)}b}", 0

    def take(count: int) -> str:
        nonlocal position
        position += count
        if position > len(stream):
            raise ValueError("cut short")
        return stream[position - count : position]

    table: dict[int | str, str] = {}
    for _ in range(codes):
        stored = int(take(16), 2)
        table[stored - _OFFSET if stored else "EOB"] = take(int(take(8), 2))
    levels = [int(take(LEVEL_BITS), 2) for _ in range(math.prod(block_grid(shape)) if adaptive else 0)]
    if not is_prefix_code(table) or max(levels, default=0) >= LEVELS:
        raise ValueError("impossible table or factor")
    return HuffmanFile(shape, scale, table, levels, take(coded_bits))


def _checksum(header: bytes, body: bytes) -> bytes:
    return zlib.crc32(header + body).to_bytes(_CHECKSUM_BYTES, "big")
