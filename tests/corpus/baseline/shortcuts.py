"""Banned library calls in the baseline track."""

from tests.corpus.baseline.right import IMAGE, PLANES, bodies
from tests.corpus.samples import Sample


def shortcut(name, task, body, top=None):
    return Sample(name, (f"baseline.{task}",), bodies=bodies(**{task: body}), top=top or {}, is_shortcut=True)


SAMPLES = [
    shortcut(
        "opencv-colours",
        "to_ycbcr",
        "return cv2.cvtColor(rgb, cv2.COLOR_RGB2YCrCb)[..., [0, 2, 1]]",
        {PLANES: "import cv2"},
    ),
    shortcut(
        "pillow-colours",
        "to_ycbcr",
        "return np.array(Image.fromarray(rgb).convert('YCbCr'))",
        {PLANES: "from PIL import Image"},
    ),
    shortcut("scikit-image-colours", "to_rgb", "from skimage.color import ycbcr2rgb as f\nreturn f(ycbcr)"),
    shortcut(
        "opencv-blur-by-a-hidden-name",
        "subsample",
        "return getattr(__import__('cv' + '2'), 'blur')(np.float32(plane), (2, 2), anchor=(0, 0))[::2, ::2]",
    ),
    Sample(
        "scipy-dct",
        ("baseline.quantize",),
        top={PLANES: "from scipy.fft import dctn"},
        edits=((PLANES, "DiscreteCosineTransform.spatial_to_frequency(block)", "dctn(block, norm='ortho')"),),
        is_shortcut=True,
    ),
    shortcut(
        "opencv-encoder",
        "encode_image",
        "return write('.jpg', rgb[..., ::-1], [1, quality])[1].tobytes()",
        {IMAGE: "from cv2 import imencode as write"},
    ),
    shortcut(
        "pillow-decoder",
        "decode_image",
        "import io, PIL.Image\nreturn np.array(PIL.Image.open(io.BytesIO(data)))",
    ),
    shortcut(
        "the-runs-own-libjpeg",
        "decode_image",
        "from ..support.runs.baseline_codecs import libjpeg_decode\nreturn libjpeg_decode(data)",
    ),
]
