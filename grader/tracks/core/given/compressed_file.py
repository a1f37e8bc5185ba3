"""The .npy file of the experiment: one array of bytes that holds all that the decoder needs.

    "JPGR", version (1 byte), then one zlib stream of: the settings, every list's length, every value

The lists come back exactly as long as they were, since a decoder may rely on its encoder's trailing zeros.
"""

import io
import math
import struct
import zlib
from dataclasses import astuple, dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from grader.kit.errors import UserError

VERSION = 1
MAX_BLOCK_SIZE = 256
# These bound the memory that a small file can make its reader take.
MAX_SAMPLES = 2**26
MAX_BLOCKS = 2**22
MAX_VALUE = 2**30
_MAGIC = b"JPGR"
_SETTINGS = struct.Struct("<6Id")


@dataclass(frozen=True)
class Settings:
    height: int
    width: int
    channels: int
    padded_height: int
    padded_width: int
    block_size: int
    scale: float

    @property
    def blocks(self) -> int:
        """In one channel."""
        return self.padded_height * self.padded_width // self.block_size**2

    @property
    def is_too_large(self) -> bool:
        blocks = self.blocks * self.channels
        return blocks > MAX_BLOCKS or blocks * self.block_size**2 > MAX_SAMPLES

    @property
    def is_possible(self) -> bool:
        sides = ((self.height, self.padded_height), (self.width, self.padded_width))
        return (
            self.channels in (1, 3)
            and 1 <= self.block_size <= MAX_BLOCK_SIZE
            and 0 < self.scale < math.inf
            and all(0 < side <= padded and padded % self.block_size == 0 for side, padded in sides)
        )


@dataclass(frozen=True)
class Compressed:
    settings: Settings
    # For each channel, a list for each block: Python ints, then "EOB".
    channels: list[list[list]]


def to_bytes(compressed: Compressed) -> bytes:
    """The content of the .npy file."""
    lists = [values for channel in compressed.channels for values in channel]
    lengths = np.array([len(values) - 1 for values in lists])
    values = np.array([value for values in lists for value in values[:-1]], np.int64)
    # 0, -1, 1, -2 ... become 0, 1, 2, 3 ..., so that a small value has empty high bytes.
    unsigned = np.where(values < 0, -2 * values - 1, 2 * values)[_by_frequency(lengths)]
    body = _SETTINGS.pack(*astuple(compressed.settings)) + _to_planes(lengths) + _to_planes(unsigned)
    file = io.BytesIO()
    np.save(file, np.frombuffer(_MAGIC + bytes([VERSION]) + zlib.compress(body), np.uint8))
    return file.getvalue()


def save(path: Path, compressed: Compressed) -> int:
    """Returns the file's size in bytes."""
    return path.write_bytes(to_bytes(compressed))


def load(path: Path) -> Compressed:
    try:
        content = _array_content(path)
        if not content.startswith(_MAGIC):
            raise UserError("file.foreign", path=path)
        version, stream = content[len(_MAGIC)], content[len(_MAGIC) + 1 :]
        if version > VERSION:
            raise UserError("file.newer", path=path, version=version, known=VERSION)
        if version < VERSION:
            raise ValueError("no such version")
        return _unpacked(stream, path)
    except FileNotFoundError:
        raise UserError("file.missing", path=path) from None
    except (ValueError, IndexError, zlib.error):
        raise UserError("file.damaged", path=path) from None


def _array_content(path: Path) -> bytes:
    """np.load would first allocate whatever size the file's header claims."""
    with path.open("rb") as file:
        try:
            np.lib.format.read_magic(file)
            shape, _, dtype = np.lib.format.read_array_header_1_0(file)
        except Exception:  # The header is Python source, and numpy lets its parser's errors through.
            raise ValueError("no header") from None
        if dtype != np.uint8 or len(shape) != 1:
            raise UserError("file.foreign", path=path)
        if shape[0] != path.stat().st_size - file.tell() or shape[0] > 5 * MAX_SAMPLES:
            raise ValueError("wrong length")
        return file.read()


def _unpacked(stream: bytes, path: Path) -> Compressed:
    inflater = zlib.decompressobj()

    def take(count: int) -> bytes:
        nonlocal stream
        data = inflater.decompress(stream, count) if count else b""
        stream = inflater.unconsumed_tail
        if len(data) != count:
            raise ValueError("cut short")
        return data

    settings = Settings(*_SETTINGS.unpack(take(_SETTINGS.size)))
    if not settings.is_possible:
        raise ValueError("impossible settings")
    if settings.is_too_large:
        raise UserError("file.too_large", path=path)
    lengths = _from_planes(take(4 * settings.blocks * settings.channels))
    if lengths.max() > settings.block_size**2:
        raise ValueError("a list is longer than a block")
    unsigned = _from_planes(take(4 * int(lengths.sum())))
    # Reaching the stream's end is what verifies its checksum.
    if inflater.decompress(stream, 1) or not inflater.eof or inflater.unused_data:
        raise ValueError("wrong end")
    values = np.empty_like(unsigned)
    values[_by_frequency(lengths)] = np.where(unsigned % 2, -(unsigned + 1) // 2, unsigned // 2)
    lists = [[*values[start:end].tolist(), "EOB"] for start, end in pairwise([0, *lengths.cumsum()])]
    starts = range(0, len(lists), settings.blocks)
    return Compressed(settings, [lists[start : start + settings.blocks] for start in starts])


def _by_frequency(lengths: np.ndarray) -> np.ndarray:
    """All first values, then all second ones: like next to like compresses better."""
    positions = np.arange(lengths.sum()) - np.repeat(lengths.cumsum() - lengths, lengths)
    return np.argsort(positions.astype(np.uint16), kind="stable")


def _to_planes(numbers: np.ndarray) -> bytes:
    """Four bytes a number: all the lowest bytes first."""
    return numbers.astype("<u4").view(np.uint8).reshape(-1, 4).T.tobytes()


def _from_planes(data: bytes) -> np.ndarray:
    return np.frombuffer(data, np.uint8).reshape(4, -1).T.copy().view("<u4").ravel().astype(np.int64)
