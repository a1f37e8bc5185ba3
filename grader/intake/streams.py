"""Seekable views of bytes, so that a large zip inside a zip is read without being unpacked."""

import io
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

ReadAt = Callable[[int, int], bytes]  # (offset, count) to at most `count` bytes.

_CHUNK = 1 << 16
_CHECKPOINT_EVERY = 1 << 22


class View(io.RawIOBase):
    """`size` bytes of `read_at`, from `start`, as a file."""

    def __init__(self, read_at: ReadAt, size: int, start: int = 0) -> None:
        self._read_at, self._start, self._position = read_at, start, 0
        self.size = size

    def read_at(self, offset: int, count: int) -> bytes:
        """At most `count` bytes from `offset`. It does not move the position."""
        count = min(count, self.size - offset)
        return self._read_at(self._start + offset, count) if count > 0 else b""

    def read(self, size: int = -1) -> bytes:
        data = self.read_at(self._position, self.size if size < 0 else size)
        self._position += len(data)
        return data

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        position = offset + (0, self._position, self.size)[whence]
        if position < 0:
            raise OSError("an offset points before the start of the file")
        self._position = position
        return position

    def seekable(self) -> bool:
        return True


def view_of_bytes(data: bytes) -> View:
    """A view of bytes that are in memory."""
    return View(lambda offset, count: data[offset : offset + count], len(data))


def view_of_file(path: Path, size: int) -> View:
    """It keeps no file open, so it can be cached without locking the file on Windows."""

    def read_at(offset: int, count: int) -> bytes:
        with open(path, "rb", buffering=0) as file:
            file.seek(offset)
            return file.read(count)

    return View(read_at, size)


class Inflater:
    """Random access to a deflated stream: it resumes from the last checkpoint before the offset."""

    def __init__(self, deflated: View) -> None:
        self._deflated = deflated
        # Bytes produced, bytes consumed, and the decompressor's state there.
        self._checkpoints: list[tuple[int, int, Any]] = [(0, 0, zlib.decompressobj(-zlib.MAX_WBITS))]

    def read_at(self, offset: int, count: int) -> bytes:
        """At most `count` bytes of the inflated stream, from `offset`."""
        produced, consumed, saved = next(point for point in reversed(self._checkpoints) if point[0] <= offset)
        state, pieces = saved.copy(), []
        while produced < offset + count and not state.eof:
            chunk = self._deflated.read_at(consumed, _CHUNK)
            piece = state.decompress(chunk, 4 * _CHUNK)
            if not chunk and not piece:
                break
            pieces.append(piece[max(offset - produced, 0) : offset + count - produced])
            produced += len(piece)
            consumed += len(chunk) - len(state.unconsumed_tail)
            if produced >= self._checkpoints[-1][0] + _CHECKPOINT_EVERY:
                self._checkpoints.append((produced, consumed, state.copy()))
        return b"".join(pieces)
