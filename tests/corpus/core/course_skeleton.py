"""Submissions shaped as the course's own skeleton is: no given code, and the pad sizes in the script block."""

from grader.demo.samples import Sample, reference_files
from tests.corpus.core.parts import INIT, JPEG, MAIN
from tests.corpus.core.right import MATRIX

SCRIPT = """
import cv2
import matplotlib.pyplot as plt
import numpy as np
from tqdm import tqdm

from jpeg import JPEG

BLOCK_SIZE = 8


def pad_right_and_bottom(image, pad_right, pad_bottom):
    out = np.zeros((image.shape[0] + pad_bottom, image.shape[1] + pad_right, image.shape[2]), image.dtype)
    out[: image.shape[0], : image.shape[1]] = image
    return out


if __name__ == "__main__":
    image = cv2.cvtColor(cv2.imread("image.jpg"), cv2.COLOR_BGR2RGB)
    h, w, c = image.shape
    right = (BLOCK_SIZE - w % BLOCK_SIZE) % BLOCK_SIZE
    bottom = (BLOCK_SIZE - h % BLOCK_SIZE) % BLOCK_SIZE
    image = pad_right_and_bottom(image, right, bottom)
    for scale in tqdm([1, 5, 10]):
        data = [JPEG.encode(image[..., k], BLOCK_SIZE, scale) for k in range(c)]
        np.save("compressed.npy", np.array(data, dtype=object))
    plt.show()
"""
GIVEN = {
    name: None
    for name in reference_files()
    if name.startswith(("jpeg/support", "jpeg/tracks", "jpeg/__main__"))
}
COURSE = Sample(
    "course_skeleton",
    base=MATRIX,
    files={**GIVEN, MAIN: SCRIPT, INIT: "from .jpeg import JPEG\n"},
    edits=((JPEG, "quantization_scale, 1, 255", "quantization_scale, 0, 255"),),
)
RIGHT_SIZE = "(BLOCK_SIZE - w % BLOCK_SIZE) % BLOCK_SIZE"
CALL = "image = pad_right_and_bottom(image, right, bottom)"


def script(name, loses, *changes, mistake=None):
    return Sample(
        f"course_{name}", loses, mistake, base=COURSE, edits=tuple((MAIN, *change) for change in changes)
    )


SAMPLES = [
    COURSE,
    script("keywords", (), (CALL, "image = pad_right_and_bottom(image, pad_bottom=bottom, pad_right=right)")),
    script("pads_only_if_needed", (), (CALL, f"if right or bottom:\n        {CALL}")),
    script("other_picture", (), ('"image.jpg"', 'r"C:\\\\사진\\\\lena.png"')),
    script(
        "reads_bytes", (), ('cv2.imread("image.jpg")', 'cv2.imdecode(np.fromfile("image.jpg", np.uint8), 1)')
    ),
    script("other_block_size", (), ("BLOCK_SIZE = 8", "BLOCK_SIZE = 30")),
    script("main_function", (), ('if __name__ == "__main__":', "def main():"), ("    plt.show()", "main()")),
    script("no_guard", (), ('if __name__ == "__main__":', "if True:")),
    script(
        "own_test_first",
        (),
        (
            "    h, w, c =",
            "    assert pad_right_and_bottom(np.ones((2, 2, 3)), 1, 2).sum() == 12\n    JPEG.encode(np.zeros((8, 8)), 8)\n    h, w, c =",
        ),
    ),
    script(
        "pads_in_two_calls",
        (),
        (CALL, "image = pad_right_and_bottom(pad_right_and_bottom(image, right, 0), 0, bottom)"),
    ),
    script(
        "shrinks_the_picture", (), ("    h, w, c =", "    image = cv2.resize(image, (64, 64))\n    h, w, c =")
    ),
    Sample(
        "course_pad_in_a_helper",
        base=COURSE,
        files={"utils.py": SCRIPT[: SCRIPT.index("if __name__")]},
        edits=((MAIN, "def pad_right_and_bottom", "from utils import pad_right_and_bottom\ndef unused"),),
    ),
    script("gap_after_the_sizes", (), ("plt.show()", "decoded = ???")),
    script(
        "gap_for_the_codec", (), ("[JPEG.encode(image[..., k], BLOCK_SIZE, scale) for k in range(c)]", "???")
    ),
    script("gap_for_the_sizes", ("padding.size",), (RIGHT_SIZE, "???")),
    script("gap_in_the_padding", ("padding.pad",), ("return out", "return ???")),
    script(
        "whole_extra_block",
        ("padding.size",),
        *[(") % BLOCK_SIZE\n", ")\n")] * 2,
        mistake="padding.whole_block",
    ),
    script("fixed_eight", ("padding.size",), (RIGHT_SIZE, "-w % 8")),
    script("sizes_swapped", ("padding.size",), ("h, w, c =", "w, h, c ="), mistake="padding.swapped"),
    script("never_pads", ("padding.size",), (CALL, "pass")),
    Sample(
        "course_gap_in_one_method",
        ("codec.encode",),
        base=COURSE,
        bodies={"codec.encode": "q = ???\nreturn q"},
    ),
]
