"""Symbols as Huffman codes and bytes. Test them with `python -m jpeg.tracks.baseline_bits`."""

import sys
from pathlib import Path

if not __package__:  # Given: an editor's Run button, or a notebook, runs this file outside its package.
    __package__ = "jpeg.tracks"
    if "__file__" in globals():
        sys.path[0] = str(Path(__file__).resolve().parents[2])

from ..support.baseline.errors import JpegError
from .baseline_symbols import Symbols

# Given: each symbol's code, such as {0: "00", 1: "010"}.
Codes = dict[int, str]


class Bits:
    @classmethod
    def huffman_codes(cls, counts: list[int], symbols: list[int]) -> Codes:
        """Task baseline.huffman_codes: the codes of a Huffman table, as a file describes it.

        Hand the codes to the symbols in their order, shortest first. The first code is all zeros. Each next
        code is the last one plus 1, then with zeros appended until it has its own length.

        counts: 16 ints: how many codes have 1, 2, ... 16 bits.
        symbols: sum(counts) different ints.
        Returns: a dict from symbol to code, a str of "0" and "1".
        Example: counts [0, 2, 0, 1, 0, ... 0] with symbols [5, 3, 9] give {5: "00", 3: "01", 9: "1000"}.
        """
        # Write your code here, in place of the next line.
        raise NotImplementedError("baseline.huffman_codes")

    @classmethod
    def pack(cls, bits: str) -> bytes:
        """Task baseline.pack: eight bits to a byte, the highest first.

        Fill the last byte up with 1s. Then put a byte 00 after every byte FF, as FF alone starts a marker.

        bits: a str of one or more "0" and "1".
        Returns: bytes.
        Example: "11111111010" gives the bytes FF 00 5F.
        """
        # Write your code here, in place of the next line.
        raise NotImplementedError("baseline.pack")

    @classmethod
    def unpack(cls, data: bytes) -> str:
        """Task baseline.unpack: drop the byte 00 that follows each FF, and spell out the other bytes.

        data: one or more bytes, as pack gives them.
        Returns: a str of "0" and "1", eight a byte. The 1s that fill the last byte stay.
        Example: the bytes FF 00 5F give "1111111101011111".
        """
        # Write your code here, in place of the next line.
        raise NotImplementedError("baseline.unpack")

    @classmethod
    def encode_block(cls, values: list[int], dc_codes: Codes, ac_codes: Codes) -> str:
        """Task baseline.encode_block: the bits of one block.

            first value:     dc_codes[size], then its amplitude
            each AC symbol:  ac_codes[16 run + size], then its amplitude

        values: 64 ints: a DC difference, then the AC values.
        dc_codes, ac_codes: as huffman_codes gives them, of any table that has the symbols needed.
        Returns: a str of "0" and "1".
        Example: 3, -1 and 62 zeros, with {2: "01"} and {0: "00", 1: "10"}, give "011110000".
        """
        # Write your code here, in place of the next line.
        raise NotImplementedError("baseline.encode_block")

    @classmethod
    def decode_block(
        cls, bits: str, position: int, dc_symbols: dict[str, int], ac_symbols: dict[str, int]
    ) -> tuple[list[int], int]:
        """Task baseline.decode_block: read the block that starts at bits[position].

        A block ends with EOB, or without one when all 63 AC values are read. A code has 1 to 16 bits.
        If none fits, the file is damaged: raise JpegError("scan"). Only sound blocks are marked.

        dc_symbols, ac_symbols: from code to symbol, the other way round than in encode_block.
        Returns: (the 64 ints that encode_block was given, the position just after the block).
        Example: "011110000111" at 0, with {"01": 2} and {"00": 0, "10": 1}, gives ([3, -1, 0, ... 0], 9).
        """
        # Write your code here, in place of the next line.
        raise NotImplementedError("baseline.decode_block")

    @classmethod
    def encode_scan(
        cls, blocks: list[list[int]], components: list[int], codes: list[tuple[Codes, Codes]]
    ) -> bytes:
        """Task baseline.encode_scan: many blocks as bytes.

            DC values to differences -> encode_block for each -> join the bits -> pack, once

        blocks: N lists of 64 ints, each starting with its DC value itself.
        components: the component of each block: 0, 1 or 2.
        codes: codes[component] is (dc_codes, ac_codes).
        Returns: bytes.
        Example: two blocks, each a 3 and 63 zeros, with [0, 0] and [({0: "00", 2: "01"}, {0: "0"})],
        give one byte, 01110000.
        """
        # Write your code here, in place of the next line.
        raise NotImplementedError("baseline.encode_scan")

    @classmethod
    def decode_scan(
        cls, data: bytes, components: list[int], codes: list[tuple[Codes, Codes]]
    ) -> list[list[int]]:
        """Task baseline.decode_scan: the inverse of encode_scan.

        Up to 7 filling bits follow the last block.
        If more are left, the file is damaged: raise JpegError("scan"). Only sound scans are marked.

        components: the component of each of the N blocks in `data`.
        codes: as for encode_scan, so turn each dict round for decode_block.
        Returns: N lists of 64 ints, each starting with its DC value itself.
        Example: the byte 01110000, with [0, 0] and [({0: "00", 2: "01"}, {0: "0"})],
        gives two blocks, each a 3 and 63 zeros.
        """
        # Write your code here, in place of the next line.
        raise NotImplementedError("baseline.decode_scan")


if __name__ == "__main__":
    from ..support.selftest import check_script

    check_script(globals())
