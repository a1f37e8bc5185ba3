"""Generated solutions that let a library do a task."""

from grader.course.catalog import task_named
from tests.corpus.huffman.right import ADAPTIVE, TEXTBOOK
from tests.corpus.samples import Sample


def shortcut(name, task, imports, body):
    task = f"huffman.{task}"
    return Sample(name, (task,), top={task_named(task).file: imports}, bodies={task: body}, is_shortcut=True)


SAMPLES = [
    shortcut(
        "dahuffman",
        "table",
        "from dahuffman import HuffmanCodec as Codec",
        "return Codec.from_frequencies(counts).get_code_table()",
    ),
    shortcut(
        "bitarray",
        "table",
        "import bitarray.util as tools",
        "return {symbol: code.to01() for symbol, code in tools.huffman_code(counts).items()}",
    ),
    shortcut(
        "zlib", "encode", "import zlib", "return bin(int(zlib.compress(str(symbols).encode()).hex(), 16))"
    ),
    shortcut("opencv_psnr", "psnr", "import cv2", "return cv2.PSNR(original, decoded)"),
    shortcut(
        "opencv_psnr_by_name", "psnr", "import cv2", 'return getattr(cv2, "psnr".upper())(original, decoded)'
    ),
    shortcut(
        "skimage_psnr",
        "psnr",
        "from skimage.metrics import peak_signal_noise_ratio as measure",
        "return measure(original, decoded)",
    ),
    Sample(
        "scipy_dct_in_one_direction",
        ("huffman.quantize",),
        base=TEXTBOOK,
        top={ADAPTIVE: 'from scipy.fft import dctn\n\ndef transform(f):\n    return dctn(f, norm="ortho")'},
        edits=((ADAPTIVE, "DiscreteCosineTransform.spatial_to_frequency", "transform"),),
        is_shortcut=True,
    ),
]
