"""The huffman track: entropy coding and adaptive quantization."""

from grader import Track
from grader.tracks.bans import EVERYWHERE

from .checks.code_table import TABLE
from .checks.coding import DECODE, ENCODE
from .checks.factors import FACTORS
from .checks.measures import BPP, PSNR
from .checks.quantizing import QUANTIZE, RESTORE

TRACK = Track(
    "huffman",
    (TABLE, ENCODE, DECODE, PSNR, BPP, FACTORS, QUANTIZE, RESTORE),
    # The run takes its table from `quantization`.
    needs=(*QUANTIZE.stages, *RESTORE.stages, "quantization"),
    bans=EVERYWHERE,
)
