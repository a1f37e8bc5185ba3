"""huffman.psnr and huffman.bpp."""

from collections.abc import Callable

import numpy as np

from grader import Check, Inputs, Task, joined, keeps, laid_out
from reference.jpeg.tracks.huffman import encode_symbols
from reference.jpeg.tracks.huffman_adaptive import FACTORS
from reference.jpeg.tracks.huffman_measures import bits_per_pixel, psnr

from ..given.comparisons.huffman import same_decibels, same_rate
from .symbols import message, random_code, zigzag_symbols


def disturbed(*shapes: tuple[int, int], reach: int, brightest: int = 255) -> Inputs:
    def pair(rng: np.random.Generator, shape: tuple[int, int]) -> tuple:
        original = rng.integers(0, brightest + 1, shape)
        errors = rng.integers(-reach, reach + 1, shape)
        # The ends of both ranges are always there.
        original[0, :4], errors[0, :4] = (0, brightest, brightest, 0), (0, reach, -reach, reach)
        decoded = np.clip(original + errors, 0, 255)
        return original.astype(np.uint8), decoded.astype(np.uint8)

    return lambda rng: [pair(rng, shape) for shape in shapes]


def extremes(rng: np.random.Generator) -> list[tuple]:
    picture = rng.integers(1, 200, rng.integers(9, 30, 2), dtype=np.uint8)
    nearly = picture.copy()
    nearly[-1, -1] += 1
    # Its squares add up to more than int32 holds.
    dark = rng.integers(0, 9, (184, 200), dtype=np.uint8)
    return [(picture, picture.copy()), (picture, nearly), (dark, 255 - dark)]


def psnr_examples(rng: np.random.Generator) -> list[tuple]:
    pairs = [
        ([[0, 100]], [[51, 49]]),
        ([[9, 9]], [[9, 9]]),
        ([[10, 240, 7], [3, 90, 60]], [[12, 20, 7], [0, 99, 30]]),
    ]
    return [(np.array(first, np.uint8), np.array(second, np.uint8)) for first, second in pairs]


def decibels(
    error: Callable[[np.ndarray, np.ndarray], float] = lambda a, b: np.mean((a.astype(float) - b) ** 2),
    formula: Callable[[float], float] = lambda mse: 10 * np.log10(255**2 / mse),
) -> Callable[[np.ndarray, np.ndarray], float]:
    """PSNR with a switch for each half."""
    return lambda a, b: float(formula(float(error(a, b)))) if error(a, b) else float("inf")


def mistaken_psnr(
    original: np.ndarray,
    decoded: np.ndarray,
    *,
    difference: Callable = lambda a, b: a.astype(float) - b,
    average: Callable = np.mean,
    log: Callable = np.log10,
    factor: int = 10,
    peak_power: int = 2,
    uses_own_peak: bool = False,
    most: float = np.inf,
) -> float:
    peak = int(original.max()) if uses_own_peak else 255
    measure = decibels(
        lambda a, b: average(difference(a, b) ** 2), lambda mse: factor * log(peak**peak_power / mse)
    )
    return min(measure(original, decoded), most)


PSNR = Task(
    "huffman.psnr",
    10,
    solution=psnr,
    comparison=same_decibels,
    checks=(
        Check(
            "huffman.small_errors",
            3,
            joined(
                disturbed((8, 8), (16, 16), reach=9), lambda rng: laid_out(disturbed(*[(4, 4)] * 3, reach=9))
            ),
        ),
        Check("huffman.large_errors", 3, disturbed((8, 8), (24, 24), reach=255)),
        Check("huffman.dark_pictures", 2, disturbed((1, 19), (21, 6), (10, 33), reach=40, brightest=120)),
        Check("huffman.extreme_errors", 2, extremes),
    ),
    examples=psnr_examples,
    mistakes={
        "huffman.psnr_uint8": keeps(0.5, mistaken_psnr, difference=np.subtract),
        "huffman.psnr_late_float": keeps(0.6, mistaken_psnr, difference=lambda a, b: (a - b).astype(float)),
        "huffman.psnr_sum": keeps(0.5, mistaken_psnr, average=np.sum),
        "huffman.psnr_natural_log": keeps(0.5, mistaken_psnr, log=np.log),
        "huffman.psnr_peak_not_squared": keeps(0.5, mistaken_psnr, peak_power=1),
        "huffman.psnr_no_root": keeps(0.5, mistaken_psnr, factor=20, peak_power=1),
        "huffman.psnr_own_peak": keeps(0.6, mistaken_psnr, uses_own_peak=True),
        "huffman.psnr_capped": keeps(0.8, mistaken_psnr, most=100),
    },
    bans=("quality_measures",),
)


def files(*sizes: tuple[int, int], adaptive: bool) -> Inputs:
    def parts(rng: np.random.Generator, size: tuple[int, int]) -> tuple:
        symbols = zigzag_symbols(rng, int(rng.integers(5, 30)))
        table = random_code(rng, symbols)
        bits = encode_symbols(message(rng, symbols, int(rng.integers(50, 300))), table)
        blocks = int(np.prod(np.ceil(np.divide(size, 8))))
        return bits, table, rng.choice(FACTORS, blocks).tolist() if adaptive else [], size

    return lambda rng: [parts(rng, size) for size in sizes]


def other_sizes(rng: np.random.Generator) -> list[tuple]:
    return [*files((16, 40), (27, 13), adaptive=True)(rng), *files((9, 50), adaptive=False)(rng)]


def bpp_examples(rng: np.random.Generator) -> list[tuple]:
    return [
        ("001", {5: "0", "EOB": "1"}, [2.5], (8, 8)),
        ("10011011", {0: "0", -3: "10", "EOB": "11"}, [], (8, 16)),
        ("1001101111", {0: "0", -3: "10", "EOB": "11"}, [2.5, 1.5, 2.5], (24, 8)),
    ]


def leaving_out(missed: Callable[[dict, list], int]) -> Callable[..., float]:
    return lambda bits, table, factors, size: (
        bits_per_pixel(bits, table, factors, size) - missed(table, factors) / (size[0] * size[1])
    )


def mistaken_rate(
    bits: str,
    table: dict,
    factors: list,
    size: tuple[int, int],
    *,
    no_factors: bool = False,
    no_table: bool = False,
    no_codes: bool = False,
    no_header: bool = False,
) -> float:
    missed = (192 if no_header else 0) + (sum(map(len, table.values())) if no_codes else 0)
    rate = leaving_out(lambda table, factors: missed)
    return rate(bits, {} if no_table else table, [] if no_factors else factors, size)


BPP = Task(
    "huffman.bpp",
    8,
    solution=bits_per_pixel,
    comparison=same_rate,
    checks=(
        Check("huffman.plain_files", 3, files((16, 16), (32, 32), (48, 48), adaptive=False)),
        Check("huffman.adaptive_files", 3, files((16, 16), (32, 32), (48, 48), adaptive=True)),
        Check("huffman.other_shapes", 2, other_sizes),
    ),
    examples=bpp_examples,
    mistakes={
        "huffman.bpp_symbols_only": keeps(
            0.25, lambda bits, table, factors, size: len(bits) / (size[0] * size[1])
        ),
        "huffman.bpp_no_factors": keeps(0.6, mistaken_rate, no_factors=True),
        # The table holds the codes, so these two never come together.
        "huffman.bpp_no_table": keeps(0.5, mistaken_rate, no_table=True, no_codes=False),
        "huffman.bpp_no_header": keeps(0.7, mistaken_rate, no_header=True),
        "huffman.bpp_no_codes": keeps(0.6, mistaken_rate, no_codes=True),
    },
)
