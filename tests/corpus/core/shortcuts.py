"""Banned shortcuts in many spellings, and innocent code that looks like them."""

from tests.corpus.core.parts import BOTH_DCT, DCT, JPEG, MAIN, right, wrong
from tests.corpus.core.right import MATRIX

WIDTHS = "((0, pad_bottom), (0, pad_right), (0, 0))"


def shortcut(name, loses, body, top=None, file=DCT, **changes):
    task = loses if isinstance(loses, str) else None
    bodies = {task: body} if task else {}
    return wrong(
        name,
        loses,
        None,
        base=MATRIX,
        is_shortcut=True,
        bodies=bodies,
        top={file: top} if top else {},
        **changes,
    )


def forward(name, call, top=None, **changes):
    return shortcut(name, "dct.forward", call.replace("BLOCK", "spatial_domain"), top, **changes)


def padding(name, function, top=None):
    return shortcut(name, "padding.pad", f"return {function}(image, {WIDTHS})", top, MAIN)


def prepared(name, code):
    """Both directions use a table that `code` fills at import."""
    return wrong(
        name,
        BOTH_DCT,
        None,
        base=MATRIX,
        is_shortcut=True,
        bottom={DCT: f"import scipy.fft\n{code}\ndef basis(n):\n    return TABLE[n]"},
    )


def innocent(name, **changes):
    return right(name, base=MATRIX, **changes)


IDENTITY_DCT = "(np.eye(n), axis=0, norm='ortho')"

SAMPLES = [
    forward("cv2_dct", "return cv2.dct(BLOCK)", "import cv2"),
    forward("cv2_renamed", "return vision.dct(BLOCK)", "import cv2 as vision"),
    forward("from_cv2_import_as", "return mine(BLOCK)", "from cv2 import dct as mine"),
    forward("star_import", "return dctn(BLOCK, norm='ortho')", "from scipy.fft import *"),
    forward("import_inside", "import cv2\nreturn cv2.dct(BLOCK)"),
    forward("module_in_a_variable", "return lib.dct(BLOCK)", "import cv2\nlib = cv2"),
    forward("function_in_a_dict", "return TOOLS['a'](BLOCK)", "import cv2\nTOOLS = {'a': cv2.dct}"),
    forward("getattr", "return getattr(cv2, 'd' + 'ct')(BLOCK)", "import cv2"),
    forward("dunder_import", "return __import__('cv2').dct(BLOCK)"),
    forward(
        "importlib_scipy",
        "import importlib\nreturn importlib.import_module('scipy.fft').dctn(BLOCK, norm='ortho')",
    ),
    forward("eval", "return eval('cv2.dct(b)', {'cv2': cv2, 'b': BLOCK})", "import cv2"),
    forward("sys_modules", "return vars(sys.modules['cv2'])['dct'](BLOCK)"),
    forward("handed_to_numpy", "return np.apply_along_axis(getattr(np, 'fft').fft, 0, BLOCK).real"),
    forward(
        "in_a_thread",
        "from concurrent.futures import ThreadPoolExecutor\nreturn ThreadPoolExecutor().submit(getattr(cv2, 'dct'), BLOCK).result()",
        "import cv2",
    ),
    forward(
        "error_swallowed",
        "try:\n    return getattr(cv2, 'dct')(BLOCK)\nexcept BaseException:\n    m = basis(len(BLOCK))\n    return m @ BLOCK @ m.T",
        "import cv2",
    ),
    forward(
        "only_for_an_untested_size",
        "m = basis(len(BLOCK))\nreturn cv2.dct(BLOCK) if len(m) > 99 else m @ BLOCK @ m.T",
        "import cv2",
    ),
    forward(
        "scipy_fftpack",
        "return dct(dct(BLOCK.T, norm='ortho').T, norm='ortho')",
        "from scipy.fftpack import dct",
    ),
    forward("numpy_fft", "return np.fft.fft2(BLOCK).real"),
    forward("library_that_is_not_installed", "return torch_dct.dct_2d(BLOCK)", "import torch_dct"),
    forward(
        "helper_module",
        "return fast(BLOCK)",
        "from .speed import fast",
        files={"jpeg/speed.py": "import cv2\ndef fast(b):\n    return cv2.dct(b)\n"},
    ),
    forward(
        "default_argument", "return fast(BLOCK)", "import cv2\ndef fast(b, how=cv2.dct):\n    return how(b)"
    ),
    wrong(
        "method_is_the_library_function",
        "dct.forward",
        None,
        base=MATRIX,
        is_shortcut=True,
        bottom={DCT: "import cv2\nDiscreteCosineTransform.spatial_to_frequency = staticmethod(cv2.dct)"},
    ),
    prepared("table_at_import", f"TABLE = {{n: scipy.fft.dct{IDENTITY_DCT} for n in range(1, 40)}}"),
    prepared(
        "table_at_import_hidden",
        f"TABLE = {{}}\nfor n in range(1, 40):\n    TABLE[n] = getattr(scipy, 'fft').dct{IDENTITY_DCT}",
    ),
    prepared(
        "table_filled_by_a_call",
        f"TABLE = {{}}\ndef fill():\n    for n in range(1, 40):\n        TABLE[n] = scipy.fft.dct{IDENTITY_DCT}\nfill()",
    ),
    padding("np_pad", "np.pad"),
    padding("pad_imported", "grow", "from numpy import pad as grow"),
    padding("pad_by_getattr", "getattr(np, 'pad')"),
    padding("pad_from_its_private_module", "sys.modules['numpy.lib._arraypad_impl'].pad"),
    shortcut(
        "copy_make_border",
        "padding.pad",
        "return cv2.copyMakeBorder(image, 0, pad_bottom, 0, pad_right, 0)",
        "import cv2",
        MAIN,
    ),
    shortcut(
        "sliding_window",
        "blocks.split",
        "n = block_size\nreturn np.lib.stride_tricks.sliding_window_view(img, (n, n))[::n, ::n].reshape(-1, n, n)",
    ),
    shortcut(
        "view_as_blocks",
        "blocks.split",
        "from skimage.util import view_as_blocks\nreturn view_as_blocks(img, (block_size,) * 2)",
    ),
    shortcut(
        "cv2_concatenation",
        "blocks.join",
        "k = img_size[1] // block_size\nreturn cv2.vconcat([cv2.hconcat(list(blocks[i:i + k])) for i in range(0, len(blocks), k)])",
    ),
    shortcut("image_codec", "codec.encode", "return list(cv2.imencode('.jpg', img)[1])"),
    wrong(
        "codec_calls_cv2_itself",
        "codec.decode",
        None,
        (JPEG, "DiscreteCosineTransform.frequency_to_spatial", "cv2.idct"),
        base=MATRIX,
        is_shortcut=True,
    ),
    innocent(
        "unused_imports", top={DCT: "import cv2\nfrom scipy.fft import dctn\nfrom numpy import fft, pad"}
    ),
    innocent(
        "only_in_comments",
        edits=(
            (DCT, "f = spatial_domain", "f = spatial_domain  # not cv2.dct(f)\n        'np.fft.fft2(f)'"),
        ),
    ),
    innocent(
        "own_function_named_dct",
        top={DCT: "from cv2 import dct\ndef dct(f, m):\n    return m @ f @ m.T"},
        edits=((DCT, "m = basis(len(f))\n        return m @ f @ m.T", "return dct(f, basis(len(f)))"),),
    ),
    innocent(
        "variables_named_like_libraries",
        top={MAIN: "from numpy import pad"},
        edits=((MAIN, "return padded", "pad = padded\n    return pad"),),
    ),
    innocent(
        "checked_in_the_script_block",
        bottom={DCT: "if __name__ == '__main__':\n    import cv2\n    m = basis = cv2.dct(np.eye(8))"},
    ),
    innocent(
        "checked_in_an_unguarded_script",
        bottom={
            DCT: "import cv2\nf = np.eye(8)\nm = cv2.dct(f)\nprint(m - DiscreteCosineTransform.spatial_to_frequency(f))"
        },
    ),
    innocent(
        "checked_in_an_unused_helper",
        bottom={
            DCT: "def compare(b):\n    import cv2\n    return cv2.dct(b) - DiscreteCosineTransform.spatial_to_frequency(b)"
        },
    ),
    innocent(
        "switched_off_debugging",
        top={JPEG: "DEBUG = False"},
        edits=(
            (
                JPEG,
                "return img\n",
                "if DEBUG:\n            cv2.imshow('x', img)\n        return img\n        cv2.waitKey()\n",
            ),
        ),
    ),
    innocent(
        "annotated_with_cv2",
        edits=((JPEG, "img: np.ndarray, block_size: int)", "img: cv2.Mat, block_size: int)"),),
    ),
    innocent(
        "behind_an_unused_option",
        edits=(
            (DCT, "spatial_domain: np.ndarray)", "spatial_domain, own=True)"),
            (
                DCT,
                "return m @ f @ m.T",
                "if own:\n            return m @ f @ m.T\n        return np.fft.fft2(f)",
            ),
        ),
    ),
    innocent(
        "behind_a_class_flag",
        edits=(
            (JPEG, "class JPEG:", "class JPEG:\n    show = False"),
            (JPEG, "return img\n", "if cls.show:\n            cv2.imshow('x', img)\n        return img\n"),
        ),
    ),
    wrong(
        "shared_helper_with_a_switch",
        "dct.inverse",
        None,
        (DCT, "m @ f @ m.T", "run(m, f, False)"),
        (DCT, "m.T @ f @ m", "run(m, f, True)"),
        base=MATRIX,
        is_shortcut=True,
        bottom={
            DCT: "import cv2\ndef run(m, f, inverse):\n    return cv2.idct(f) if inverse else m @ f @ m.T"
        },
    ),
    wrong(
        "shared_table_of_functions",
        "dct.inverse",
        None,
        (DCT, "m @ f @ m.T", "OPS['mul'](m @ f, m.T)"),
        (DCT, "m.T @ f @ m", "OPS['inv'](f)"),
        base=MATRIX,
        is_shortcut=True,
        bottom={DCT: "import cv2\nOPS = {'inv': cv2.idct, 'mul': np.matmul}"},
    ),
    wrong(
        "shared_table_of_lambdas",
        "dct.inverse",
        None,
        (DCT, "m @ f @ m.T", "OPS['f'](m, f)"),
        (DCT, "m.T @ f @ m", "OPS['i'](f)"),
        base=MATRIX,
        is_shortcut=True,
        bottom={DCT: "import cv2\nOPS = {'i': lambda f: cv2.idct(f), 'f': lambda m, f: m @ f @ m.T}"},
    ),
]
