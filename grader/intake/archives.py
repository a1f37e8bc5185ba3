"""Reads zips, and says why one cannot be read."""

import stat
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from . import limits
from .limits import MB, Refusal
from .names import readable
from .streams import Inflater, View, view_of_bytes

_ENCRYPTED, _UTF8_NAME = 0x1, 0x800
_UNICODE_PATH = 0x7075
_IN_MEMORY_BYTES = 16 * MB
# Of the list of entries, for each entry allowed. Long paths in a venv take about 150.
_LISTING_BYTES = 300
_OTHER_FORMATS = {
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!": "a RAR archive",
    b"EGGA": "an ALZip (.egg) archive",
    b"ALZ\x01": "an ALZip (.alz) archive",
    b"\x1f\x8b": "a gzip archive",
    b"BZh": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
    b"%PDF": "a PDF",
    b"<": "a web page",
}


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Turns any error in the block into a Refusal, since zipfile raises many types for bad bytes."""
    try:
        yield
    except (Refusal, MemoryError):
        raise
    except Exception as error:
        reason = error.strerror if isinstance(error, OSError) and error.strerror else str(error)
        raise Refusal("damaged", f"{name} cannot be read: {reason or 'it is cut short'}") from error


class Archive:
    """An open zip. Raises Refusal if the file is no zip, is damaged, or has too many entries."""

    def __init__(self, name: str, view: View, max_entries: int) -> None:
        self.name, self._view = name, view
        if view.size == 0:
            raise Refusal("empty", f"{name} is an empty file (0 bytes)")
        with reading(name):
            self._check_listing(max_entries)
            try:
                self._zip = zipfile.ZipFile(view)
            except zipfile.BadZipFile:
                raise self._why_not_a_zip() from None

    def entries(self) -> Iterator[tuple[str, zipfile.ZipInfo]]:
        """Each entry with its name, decoded as the student's computer meant it."""
        for info in self._zip.infolist():
            name = info.orig_filename
            if not info.flag_bits & _UTF8_NAME and not name.isascii():
                name = readable(name.encode("cp437"))
            yield _unicode_path(info) or name, info

    def read(self, name: str, info: zipfile.ZipInfo) -> bytes:
        """Never unpacks much more than the entry declares, whatever its stream holds."""
        self._check_not_encrypted(info)
        with reading(f"{name} in {self.name}"):
            if info.compress_type == zipfile.ZIP_BZIP2:
                return self._read_bzip2(info)
            # zipfile bounds the output of deflate, but of LZMA only the input.
            sip = 4096 if info.compress_type == zipfile.ZIP_LZMA else info.file_size + 1
            with self._zip.open(info) as file:
                return b"".join(iter(lambda: file.read(sip), b""))

    def view(self, name: str, info: zipfile.ZipInfo) -> View:
        """An entry as a file that can be read in pieces, so that a large zip inside is not unpacked."""
        self._check_not_encrypted(info)
        with reading(f"{name} in {self.name}"):
            if info.file_size > _IN_MEMORY_BYTES and info.compress_type == zipfile.ZIP_STORED:
                return self._as_stored(info)
            if info.file_size > _IN_MEMORY_BYTES and info.compress_type == zipfile.ZIP_DEFLATED:
                return View(Inflater(self._as_stored(info)).read_at, info.file_size)
        if info.file_size > limits.REPORT_BYTES:
            raise Refusal("too_large", f"{name} is too large for its compression method; use deflate")
        return view_of_bytes(self.read(name, info))

    def _as_stored(self, info: zipfile.ZipInfo) -> View:
        name_length, extra_length = struct.unpack("<HH", self._view.read_at(info.header_offset + 26, 4))
        start = info.header_offset + 30 + name_length + extra_length
        return View(self._view.read_at, info.compress_size, start)

    def _read_bzip2(self, info: zipfile.ZipInfo) -> bytes:
        """Through zipfile, 4 kB of it could become 4 GB."""
        import bz2

        stored = self._as_stored(info).read_at(0, 2 * info.file_size + 1000)
        data = bz2.BZ2Decompressor().decompress(stored, info.file_size)
        if zlib.crc32(data) != info.CRC:
            raise zipfile.BadZipFile("Bad CRC-32")
        return data

    def _check_not_encrypted(self, info: zipfile.ZipInfo) -> None:
        if info.flag_bits & _ENCRYPTED:
            raise Refusal("encrypted", f"{self.name} is protected by a password")

    def _check_listing(self, max_entries: int) -> None:
        """Refuses from the zip's last record, before zipfile would parse every entry."""
        tail = self._view.read_at(max(self._view.size - 66_000, 0), 66_000)
        end = tail.rfind(b"PK\x05\x06")
        if end < 0 or len(tail) < end + 22:
            raise self._why_not_a_zip()
        count, size = struct.unpack_from("<HI", tail, end + 10)
        if end >= 76 and tail.startswith(b"PK\x06\x06", end - 76):
            count, size = struct.unpack_from("<QQ", tail, end - 76 + 32)
        if size > self._view.size:
            raise self._why_not_a_zip()
        if count > max_entries or size > max_entries * _LISTING_BYTES:
            raise Refusal("too_large", f"{self.name} has more than {max_entries:,} entries")

    def _why_not_a_zip(self) -> Refusal:
        with reading(self.name):
            head = self._view.read_at(0, 262)
        if head.startswith(b"PK"):
            return Refusal("damaged", f"{self.name} is cut short or damaged: its list of files is unreadable")
        kinds = [kind for magic, kind in _OTHER_FORMATS.items() if head.startswith(magic)]
        if head[257:] == b"ustar":
            kinds = ["a tar archive"]
        return Refusal("not_zip", f"{self.name} is {f'{kinds[0]}, ' if kinds else ''}not a zip")


def is_link(info: zipfile.ZipInfo) -> bool:
    """Whether the entry is a symbolic link."""
    return stat.S_ISLNK(info.external_attr >> 16)


def _unicode_path(info: zipfile.ZipInfo) -> str | None:
    """The true name, which some archivers put beside one in the system's code page.

    APPNOTE 4.6.9: a version, the checksum of the other name, and UTF-8. A renamed entry fails the checksum.
    """
    plain = info.orig_filename.encode("utf-8" if info.flag_bits & _UTF8_NAME else "cp437")
    extra = info.extra
    while len(extra) >= 4:
        kind, size = struct.unpack_from("<HH", extra)
        body, extra = extra[4 : 4 + size], extra[4 + size :]
        if kind == _UNICODE_PATH and body[:5] == struct.pack("<BI", 1, zlib.crc32(plain)):
            return readable(body[5:])
    return None
