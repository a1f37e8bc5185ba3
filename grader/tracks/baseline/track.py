"""The baseline track: a real colour .jpg."""

from grader import Track
from grader.tracks.bans import EVERYWHERE

from .checks import bits, blocks, colour, image, quantization, symbols

TRACK = Track(
    "baseline",
    (*colour.TASKS, *quantization.TASKS, *symbols.TASKS, *bits.TASKS, *blocks.TASKS, *image.TASKS),
    needs=(*quantization.CORE_FORWARD, *quantization.CORE_INVERSE),
    bans=EVERYWHERE,
)
