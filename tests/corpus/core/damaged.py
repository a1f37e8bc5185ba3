"""Crashes, hangs, syntax errors and module-level trouble: the damage stays where it is."""

from tests.corpus.core.parts import (
    BOTH_DCT,
    BOTH_ZIGZAG,
    CONSTANT,
    DCT,
    INIT,
    JPEG,
    MAIN,
    SCANNING,
    right,
    wrong,
)
from tests.corpus.core.right import MATRIX


def harmless(name, **changes):
    return right(name, base=MATRIX, **changes)


def broken(name, task, body):
    return wrong(name, task, None, base=MATRIX, bodies={task: body})


def edited(name, loses, *edits, **changes):
    return wrong(name, loses, None, *edits, base=MATRIX, **changes)


SAMPLES = [
    broken("raises", "blocks.split", "return 1 / 0"),
    broken("exits", "dct.forward", "sys.exit(0)"),
    broken("ends_the_process", "zigzag.encode", "import os\nos._exit(0)"),
    broken("keyboard_interrupt", "quantization", "raise KeyboardInterrupt"),
    broken("asks_for_input", "residual.forward", "return input('n?')"),
    broken("endless_loop", "zigzag.decode", "while True:\n    pass"),
    broken("endless_recursion", "dct.inverse", "return cls.frequency_to_spatial(frequency_domain)"),
    broken("gap_marks", "dct.forward", "n = ???\nfor v in range(???):\n    ???\nreturn n"),
    broken("open_bracket", "zigzag.encode", "values = list(np.ravel(\nreturn values"),
    broken("open_string", "blocks.split", "print('blocks)\nreturn img"),
    broken("open_docstring", "quantization", '"""todo\nreturn 1'),
    broken("bad_indentation", "blocks.join", "img = 1\n    img = 2\n  return img"),
    broken("tabs_among_spaces", "residual.inverse", "if residuals:\n\tx = 1\n        y = 2"),
    broken("try_without_except", "codec.encode", "try:\n    return []"),
    broken("break_outside_a_loop", "padding.size", "break"),
    broken("hangul_full_width_bracket", "padding.pad", "return np.zeros（3）"),
    edited("def_without_a_colon", "zigzag.encode", (SCANNING, "np.ndarray) -> list:", "np.ndarray) -> list")),
    edited(
        "def_one_column_off",
        "blocks.split",
        (JPEG, "    @classmethod\n    def image_to_blocks", "   @classmethod\n   def image_to_blocks"),
    ),
    edited(
        "line_at_the_margin",
        "blocks.split",
        (JPEG, "        blocks = []\n        for top", "blocks = []\n        for top"),
    ),
    edited(
        "empty_function",
        "zigzag.encode",
        (
            SCANNING,
            "    @classmethod\n    def decode",
            "    @classmethod\n    def encode(cls, q):\n\n    @classmethod\n    def decode",
        ),
    ),
    edited(
        "two_broken_functions",
        ("blocks.split", "residual.forward"),
        bodies={"blocks.split": "(", "residual.forward": "x = = 1"},
    ),
    edited(
        "no_classmethod",
        "blocks.split",
        (JPEG, "@classmethod\n    def image_to_blocks(cls", "def image_to_blocks(self"),
    ),
    edited("one_tab", "blocks.split", (JPEG, "        return np.array(blocks)", "\treturn np.array(blocks)")),
    edited("renamed_method", "zigzag.decode", (SCANNING, "def decode", "def decoding")),
    edited("broken_table", "quantization", (JPEG, "[16, 11, 10,", "[16 11, 10,")),
    edited("missing_file", BOTH_DCT, files={DCT: None}),
    edited("missing_main", ("padding.pad", "padding.size"), files={MAIN: None}),
    edited("binary_file", BOTH_ZIGZAG, files={SCANNING: "\0\1\2 ((( \x7f"}),
    wrong("gap_in_the_constant", BOTH_DCT, None, bodies={CONSTANT: "return ???"}),
    edited(
        "breaks_numpy_for_later_tasks",
        "dct.forward",
        bodies={"dct.forward": "np.zeros = np.array = None\nreturn 0"},
    ),
    harmless(
        "editor_added_imports",
        top={
            DCT: "from turtle_graphics import forward\nimport os, no_such_module, math",
            JPEG: "from pandas_plus.core import frame",
        },
    ),
    harmless(
        "import_shares_a_line",
        edits=((SCANNING, "import numpy as np", "import no_such_module, numpy as np"),),
    ),
    harmless(
        "unguarded_script",
        bottom={
            MAIN: "import cv2\nimage = cv2.imread('image.jpg')\nh, w, c = image.shape\ncv2.imshow('x', image)\ncv2.waitKey(0)"
        },
    ),
    harmless("shows_a_figure", top={MAIN: "import matplotlib.pyplot as plt\nplt.plot([1])\nplt.show()"}),
    harmless(
        "input_and_exit_at_the_top", top={JPEG: "size = int(input('block size: '))\nbreakpoint()\nsys.exit()"}
    ),
    harmless(
        "argparse_at_the_top",
        top={
            MAIN: "import argparse\np = argparse.ArgumentParser()\np.add_argument('image')\nargs = p.parse_args()"
        },
    ),
    harmless("hangs_at_the_top", top={DCT: "while True:\n    pass"}),
    harmless(
        "fills_memory_at_the_top",
        top={DCT: "kept = []\nfor _ in range(90):\n    kept.append(np.ones(10 ** 6))"},
    ),
    harmless(
        "fills_the_disk_at_the_top", top={DCT: "for k in 'ab':\n    Path(k).write_bytes(bytes(20 << 20))"}
    ),
    harmless("main_changes_numpy", top={MAIN: "np.cos = None"}),
    harmless("dies_at_the_top", top={SCANNING: "import os\nos._exit(0)"}),
    harmless("failing_assert_in_the_class", edits=((JPEG, "class JPEG:", "class JPEG:\n    assert False"),)),
    harmless(
        "stray_words",
        top={DCT: "이 부분을 채우세요 !"},
        bottom={SCANNING: "if True\n    print(1)\nelse:\n    print(2)", JPEG: "print('done'"},
    ),
    harmless(
        "broken_script_block",
        bottom={MAIN: "if __name__ == '__main__':\n    x = ???\n    for i in ???:\n        print(i)"},
    ),
    harmless("broken_unused_helper", top={JPEG: "def old(x):\n    return x +\n"}),
    harmless("class_without_a_colon", edits=((SCANNING, "class ZigzagScanning:", "class ZigzagScanning"),)),
    harmless("broken_init", files={INIT: "from .jpeg import JPG\nfrom . import ???"}),
    harmless("eager_init", files={INIT: "from .jpeg import JPEG"}, top={MAIN: "from jpeg import JPEG"}),
    edited(
        "gap_in_a_stage_called_by_its_own_keywords",
        "blocks.split",
        (JPEG, "(cls, img: np.ndarray, block_size: int) ->", "(cls, picture, side) ->"),
        (JPEG, "image_to_blocks(img, block_size)", "image_to_blocks(side=block_size, picture=img)"),
        bodies={"blocks.split": "return ???"},
    ),
]
