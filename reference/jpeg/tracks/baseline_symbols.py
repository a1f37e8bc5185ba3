"""Quantized values as symbols. Test them with `python -m jpeg.tracks.baseline_symbols`."""

import sys

# BEGIN SOLUTION
from itertools import groupby

# END SOLUTION
from pathlib import Path

if not __package__:  # Given: an editor's Run button, or a notebook, runs this file outside its package.
    __package__ = "jpeg.tracks"
    if "__file__" in globals():
        sys.path[0] = str(Path(__file__).resolve().parents[2])

# Given: the two AC symbols without an amplitude, as (run, size, bits).
ZRL = (15, 0, "")  # Sixteen zeros.
EOB = (0, 0, "")  # Only zeros are left in the block.


class Symbols:
    @classmethod
    def encode_runs(cls, values: list[int]) -> list[tuple[int, int]]:
        """Task baseline.encode_runs: each run of equal values, zero or not, as one pair (value, count).

        values: one or more ints.
        Returns: a list of pairs. Two neighbours never have the same value.
        Example: [-7, 6, 6, 0, 0, 0] gives [(-7, 1), (6, 2), (0, 3)].
        """
        # BEGIN SOLUTION baseline.encode_runs
        return [(value, len(list(run))) for value, run in groupby(values)]
        # END SOLUTION

    @classmethod
    def decode_runs(cls, pairs: list[tuple[int, int]]) -> list[int]:
        """Task baseline.decode_runs: the inverse of encode_runs.

        pairs: one or more (value, count), with counts of 1 or more.
        Returns: a list of ints.
        Example: [(-7, 1), (6, 2), (0, 3)] gives [-7, 6, 6, 0, 0, 0].
        """
        # BEGIN SOLUTION baseline.decode_runs
        return [value for value, count in pairs for _ in range(count)]
        # END SOLUTION

    @classmethod
    def encode_dc(cls, values: list[int], components: list[int]) -> list[int]:
        """Task baseline.encode_dc: each DC value minus the previous DC value of the same component.

        In every call, each component's previous value starts at 0.

        values: the DC values of N blocks.
        components: the component of each block: 0 (Y), 1 (Cb) or 2 (Cr).
        Returns: N differences.
        Example: [50, 53, 9, 51, 7] with components [0, 0, 1, 0, 1] gives [50, 3, 9, -2, -2].
        """
        # BEGIN SOLUTION baseline.encode_dc
        previous, differences = dict.fromkeys(components, 0), []
        for value, component in zip(values, components, strict=True):
            differences.append(value - previous[component])
            previous[component] = value
        return differences
        # END SOLUTION

    @classmethod
    def decode_dc(cls, differences: list[int], components: list[int]) -> list[int]:
        """Task baseline.decode_dc: the inverse of encode_dc.

        differences, components: N ints each.
        Returns: N DC values.
        Example: [50, 3, 9, -2, -2] with components [0, 0, 1, 0, 1] gives [50, 53, 9, 51, 7].
        """
        # BEGIN SOLUTION baseline.decode_dc
        previous, values = dict.fromkeys(components, 0), []
        for difference, component in zip(differences, components, strict=True):
            previous[component] += difference
            values.append(previous[component])
        return values
        # END SOLUTION

    @classmethod
    def encode_amplitude(cls, value: int) -> str:
        """Task baseline.encode_amplitude: |value| in binary without leading zeros, inverted if value < 0.

        The number of bits is called the value's size. 0 has no bits.

        value: an int from -2047 to 2047.
        Returns: a str of "0" and "1".
        Example: 7 gives "111", -5 gives "010", and 0 gives "".
        """
        # BEGIN SOLUTION baseline.encode_amplitude
        size = int(value).bit_length()
        return f"{int(value if value > 0 else value + 2**size - 1):0{size}b}" if size else ""
        # END SOLUTION

    @classmethod
    def decode_amplitude(cls, bits: str) -> int:
        """Task baseline.decode_amplitude: the inverse of encode_amplitude.

        bits: a str of 0 to 11 characters, "0" and "1".
        Returns: an int.
        Example: "111" gives 7, "010" gives -5, and "" gives 0.
        """
        # BEGIN SOLUTION baseline.decode_amplitude
        if not bits:
            return 0
        return int(bits, 2) if bits[0] == "1" else int(bits, 2) - 2 ** len(bits) + 1
        # END SOLUTION

    @classmethod
    def encode_ac(cls, values: list[int]) -> list[tuple[int, int, str]]:
        """Task baseline.encode_ac: a symbol (run, size, bits) for each value that is not 0.

            run = the zeros just before it,   bits = its amplitude,   size = len(bits)

        A run is at most 15: put one ZRL before the symbol for each whole 16 zeros.
        Zeros at the end become one EOB and no ZRL. If the last value is not 0, there is no EOB.

        values: the 63 AC values of a block, ints from -1023 to 1023.
        Returns: a list of (run, size, bits).
        Example: 7, 0, -5 and 60 zeros give [(0, 3, "111"), (1, 3, "010"), (0, 0, "")].
        """
        # BEGIN SOLUTION baseline.encode_ac
        symbols, zeros = [], 0
        for value in values:
            if value == 0:
                zeros += 1
            else:
                bits = cls.encode_amplitude(value)
                symbols += [ZRL] * (zeros // 16) + [(zeros % 16, len(bits), bits)]
                zeros = 0
        return [*symbols, EOB] if zeros else symbols
        # END SOLUTION

    @classmethod
    def decode_ac(cls, symbols: list[tuple[int, int, str]]) -> list[int]:
        """Task baseline.decode_ac: the inverse of encode_ac.

        symbols: the (run, size, bits) of one block.
        Returns: a list of exactly 63 ints.
        Example: [(0, 3, "111"), (1, 3, "010"), (0, 0, "")] gives 7, 0, -5 and 60 zeros.
        """
        # BEGIN SOLUTION baseline.decode_ac
        values: list[int] = []
        for run, _, bits in symbols:
            # No bits mean 0, so ZRL is 15 zeros and one more, and EOB is the first of the last zeros.
            values += [0] * run + [cls.decode_amplitude(bits)]
        return values + [0] * (63 - len(values))
        # END SOLUTION


if __name__ == "__main__":
    from ..support.selftest import check_script

    check_script(globals())
