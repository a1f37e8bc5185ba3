"""The core track: the course's 13 tasks."""

from ..task import Track
from . import blocks, codec, dct, padding, quantization, residual, zigzag

TRACK = Track(
    "core",
    (
        dct.FORWARD,
        dct.INVERSE,
        zigzag.ENCODE,
        zigzag.DECODE,
        quantization.QUANTIZATION,
        blocks.SPLIT,
        blocks.JOIN,
        residual.FORWARD,
        residual.INVERSE,
        codec.ENCODE,
        codec.DECODE,
        padding.PAD,
        padding.SIZE,
    ),
)
