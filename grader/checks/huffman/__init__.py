"""The huffman track: entropy coding and adaptive quantization."""

from ..task import Track
from .code_table import TABLE
from .coding import DECODE, ENCODE
from .factors import FACTORS
from .measures import BPP, PSNR
from .quantizing import QUANTIZE, RESTORE

TRACK = Track(
    "huffman",
    (TABLE, ENCODE, DECODE, PSNR, BPP, FACTORS, QUANTIZE, RESTORE),
    # The run takes its table from `quantization`.
    needs=(*QUANTIZE.stages, *RESTORE.stages, "quantization"),
)
