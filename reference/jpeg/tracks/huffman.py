"""Huffman coding. Test it with `python -m jpeg.tracks.huffman`.

A symbol is a whole number or a string such as "EOB"; the two kinds occur together.
Bits are a string of "0" and "1".
"""

# BEGIN SOLUTION
import heapq

# END SOLUTION
import sys
from pathlib import Path

if not __package__:  # Given: an editor's Run button, or a notebook, runs this file outside its package.
    __package__ = "jpeg.tracks"
    if "__file__" in globals():
        sys.path[0] = str(Path(__file__).resolve().parents[2])

Symbol = int | str


def build_code_table(counts: dict[Symbol, int]) -> dict[Symbol, str]:
    """Task huffman.table: an optimal prefix code for symbols that occur this often.

        prefix code: no code is the beginning of another
        optimal:     the sum of count x code length is as small as it can be

    Any such table is right, so yours need not be the one in an example.

    counts: one or more symbols in any order, each with a count of at least 1. Counts may be equal.
    Returns: a dict from each symbol to its code, a string of at least one bit (also for a symbol alone).
    Example: {"A": 5, "B": 1, "C": 6, "D": 3} can give {"A": "11", "B": "100", "C": "0", "D": "101"}: 28 bits.
    """
    # BEGIN SOLUTION huffman.table
    codes = dict.fromkeys(counts, "")
    # The middle number settles equal counts, as 3 and "EOB" cannot be compared.
    groups = [(count, order, [symbol]) for order, (symbol, count) in enumerate(counts.items())]
    heapq.heapify(groups)
    while len(groups) > 1:
        count, order, rarest = heapq.heappop(groups)
        next_count, _, next_rarest = heapq.heappop(groups)
        for bit, group in (("0", rarest), ("1", next_rarest)):
            for symbol in group:
                codes[symbol] = bit + codes[symbol]
        heapq.heappush(groups, (count + next_count, order, rarest + next_rarest))
    return {symbol: code or "0" for symbol, code in codes.items()}
    # END SOLUTION


def encode_symbols(symbols: list[Symbol], table: dict[Symbol, str]) -> str:
    """Task huffman.encode: the codes of the symbols, one after another.

    symbols: one or more symbols. "EOB" is a symbol like any other, and may stand anywhere.
    table: a prefix code that has each of them, and perhaps others. It need not be the one you would build.
    Returns: one string of bits, with nothing between or after the codes.
    Example: [0, 7, "EOB", 0] with {0: "0", 7: "10", "EOB": "11"} gives "010110".
    """
    # BEGIN SOLUTION huffman.encode
    return "".join(table[symbol] for symbol in symbols)
    # END SOLUTION


def decode_bits(bits: str, table: dict[Symbol, str]) -> list[Symbol]:
    """Task huffman.decode: the inverse of encode_symbols.

    bits: one or more whole codes of `table`, with nothing left over. There may be many thousands.
    table: a prefix code, from symbol to code. It may have one symbol only.
    Returns: one flat list of the symbols, numbers as numbers, with every "EOB".
    Example: "010110" with {0: "0", 7: "10", "EOB": "11"} gives [0, 7, "EOB", 0].
    """
    # BEGIN SOLUTION huffman.decode
    symbol_of = {code: symbol for symbol, code in table.items()}
    symbols, code = [], ""
    for bit in bits:
        code += bit
        if code in symbol_of:
            symbols.append(symbol_of[code])
            code = ""
    return symbols
    # END SOLUTION


if __name__ == "__main__":
    from ..support.selftest import check_script

    check_script(globals())
