"""A small generated class, with one submission of each kind that a TA meets."""

import zipfile
from pathlib import Path

from ..course.solutions import strip_solutions
from .loops import LOOPS
from .samples import Sample, reference_files

_UNFINISHED = {file: strip_solutions(reference_files()[file]) for file in ("jpeg/jpeg.py", "main.py")}

CLASS = {
    "right": Sample("right"),
    "slow-but-right": LOOPS,
    "partly-wrong": Sample(
        "partly_wrong",
        ("dct.forward", "dct.inverse", "codec.encode"),
        bodies={"dct.forward dct.inverse": "return 0.5 / np.sqrt(2) if value == 0 else 0.5"},
        edits=(("jpeg/jpeg.py", "- 128.0", "- 128"),),
    ),
    "shortcut": Sample(
        "shortcut",
        ("padding.pad",),
        bodies={"padding.pad": "return np.pad(image, ((0, pad_bottom), (0, pad_right), (0, 0)))"},
    ),
    "unfinished": Sample("unfinished", files=_UNFINISHED),
    "endless-loop": Sample(
        "endless_loop",
        ("zigzag.decode",),
        bodies={
            "zigzag.decode": """
                block, index = np.zeros(block_size * block_size), 0
                while encoded_values[index] != "EOB":
                    block[_zigzag_order(block_size)[index]] = encoded_values[index]
                return block.reshape(block_size, block_size)
                """
        },
    ),
}


def write_class(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for number, (name, sample) in enumerate(CLASS.items(), 200000001):
        with zipfile.ZipFile(folder / f"[IP]{number}_{name}_12주차_과제.zip", "w") as archive:
            for file, data in sample.build().items():
                if not file.startswith(("jpeg/support/", "jpeg/tracks/")):
                    archive.writestr(zipfile.ZipInfo(file), data)
