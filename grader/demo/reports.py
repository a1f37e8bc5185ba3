"""A generated report of one page."""

import io
import logging
import textwrap

import matplotlib
from matplotlib.figure import Figure

from ..kit.pictures import sample_crop

_HARDEST = ("the zigzag scan", "the residuals", "the inverse DCT", "the padding")
_SEEN = (
    "A larger scale makes the file smaller, and the edges of the blocks begin to show.",
    "Most values of a block are zero after quantization, which is why the zigzag order helps.",
    "The face stays clear at scale 1, while fine stripes are the first to blur.",
)


def report_pdf(student_id: str, name: str, number: int, has_reflections: bool) -> bytes:
    parts = {
        "Implementation": "Each channel is cut into blocks, shifted by 128, transformed and divided by the "
        "table. The zigzag lists are then subtracted from their neighbours. Decoding undoes each step.",
        "Reflections": _SEEN[number % len(_SEEN)] if has_reflections else "",
        "Difficulty": f"{2 + number % 3} of 5. Most of my time went into {_HARDEST[number % len(_HARDEST)]}.",
    }
    saved = io.BytesIO()
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)  # It misses that font on disk.
    # A PDF viewer's own font: embedding one would take longer than grading the student.
    with matplotlib.rc_context({"pdf.use14corefonts": True, "font.weight": "medium"}):
        page = Figure(figsize=(8.27, 11.69))
        page.text(0.1, 0.93, "JPEG (a generated report)", size=20, weight="bold")
        page.text(0.1, 0.9, f"Department of Computer Science, {student_id}, {name}", size=12)
        for row, (heading, text) in enumerate(part for part in parts.items() if part[1]):
            page.text(0.1, 0.84 - 0.1 * row, heading, size=14, weight="bold")
            page.text(0.1, 0.825 - 0.1 * row, textwrap.fill(text, 88), size=11, va="top")
        picture = page.add_axes((0.25, 0.22, 0.5, 0.32))
        picture.imshow(sample_crop(), interpolation="none")
        picture.set_axis_off()
        page.savefig(saved, format="pdf", metadata={"CreationDate": None, "Producer": None, "Creator": None})
    return saved.getvalue()
