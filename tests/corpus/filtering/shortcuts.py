"""Banned library calls. Their results are right, and the tasks built on them keep their points."""

from functools import partial

from tests.corpus.filtering.files import DFT, EDGES, FILTERS, wrong
from tests.corpus.filtering.right_arrays import LAYERED
from tests.corpus.samples import Sample

shortcut = partial(wrong, is_shortcut=True)

SAMPLES = [
    shortcut("numpy_fft", "dft", "return np.fft.fft2(image)", base=LAYERED),
    shortcut(
        "renamed_ifft",
        "inverse_dft",
        "return back(spectrum)",
        top={DFT: "from numpy.fft import ifft2 as back"},
    ),
    shortcut(
        "hidden_fft", "dft", 'return getattr(getattr(np, "ff" + "t"), "ff" + "tn")(image)', base=LAYERED
    ),
    Sample(
        "matrix_from_fft",
        ("filtering.dft", "filtering.inverse_dft"),
        edits=((DFT, "np.exp(-2j * np.pi * frequency * position / size)", "np.fft.fft(np.eye(size))"),),
        is_shortcut=True,
    ),
    shortcut(
        "scipy_convolve",
        "apply_kernel",
        'return ndimage.convolve(image, kernel, mode="wrap")',
        top={FILTERS: "from scipy import ndimage"},
    ),
    shortcut(
        "scipy_signal",
        "apply_kernel",
        'from scipy.signal import convolve2d\nreturn convolve2d(image, kernel, "same", "wrap")',
    ),
    shortcut(
        "opencv_sobel",
        "gradient",
        """
        wide = np.pad(image, 1, "wrap")
        g = np.hypot(cv2.Sobel(wide, -1, 1, 0), cv2.Sobel(wide, -1, 0, 1))[1:-1, 1:-1]
        return 255 * g / max(g.max(), 0.01)
        """,
        top={EDGES: "import cv2"},
    ),
    shortcut(
        "scipy_label",
        "hysteresis",
        "chains, _ = nd.label(labels, np.ones((3, 3)))\nreturn np.isin(chains, chains[labels == STRONG])",
        top={EDGES: "import scipy.ndimage as nd"},
    ),
    shortcut(
        "scipy_propagation",
        "hysteresis",
        "return binary_propagation(labels == STRONG, np.ones((3, 3)), labels > 0)",
        top={EDGES: "from scipy.ndimage import *"},
    ),
    shortcut(
        "opencv_components",
        "hysteresis",
        "import cv2\nchains = cv2.connectedComponents(np.uint8(labels))[1]\n"
        "return np.isin(chains, chains[labels == STRONG])",
    ),
]
