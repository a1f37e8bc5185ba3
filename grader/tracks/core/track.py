"""The core track: the course's 13 tasks."""

from grader import Track
from grader.tracks.bans import EVERYWHERE

from .checks import blocks, codec, dct, padding, quantization, residual, zigzag
from .preview import original_png, preview_png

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
    preview=preview_png,
    preview_original=original_png,
    bans=EVERYWHERE,
)
