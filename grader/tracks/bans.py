"""The default shortcuts: library functions that directly produce a task's result."""

from grader.kit.running.protocol import Ban

# These hold in every task of a built-in track; a task names its others.
EVERYWHERE = ("opencv", "block_viewers", "image_codecs")

DEFAULT_BANS = {
    "opencv": Ban(
        ("cv2.*",), allow=("cv2.resize", "cv2.error", "cv2.typing*", "cv2.[A-Z]*_[A-Z0-9]*", "cv2.__*")
    ),
    "fourier": Ban(
        (
            "*.fft.*",
            "scipy.fftpack.*",
            "scipy.linalg.dft",
            "scipy.signal.czt",
            "pyfftw.*",
            "mkl_fft.*",
            "torch_dct.*",
            "tensorflow.signal.*",
        ),
        allow=("*fftshift", "*fftfreq"),
    ),
    "numpy_pad": Ban(("numpy.pad", "numpy.lib*.pad", "torch.nn.functional.pad", "PIL.ImageOps.expand")),
    "block_viewers": Ban(
        (
            "numpy.*.sliding_window_view",
            "skimage.*.view_as_*",
            "sklearn.feature_extraction.image.*",
            "patchify.*",
            "torch.nn.functional.*fold",
        )
    ),
    "convolution": Ban(
        (
            "scipy.ndimage.*",
            "scipy.signal.*convolve*",
            "scipy.signal.*correlate*",
            "scipy.signal.sepfir2d",
            "skimage.filters.*",
            "PIL.Image.Image.filter",
            "PIL.ImageFilter.*",
            "torch.nn.functional.conv*",
        )
    ),
    "edge_finders": Ban(
        (
            "scipy.ndimage.*label",
            "scipy.ndimage.*binary_propagation",
            "scipy.ndimage.*binary_dilation",
            "scipy.sparse.csgraph.connected_components",
            "skimage.*.canny",
            "skimage.*.apply_hysteresis_threshold",
            "skimage.*.label",
            "skimage.*.flood*",
            "skimage.*.reconstruction",
        )
    ),
    "colour_conversion": Ban(
        ("skimage.color.*", "PIL.Image.from*", "kornia.color.*", "colour.*YCbCr*", "tensorflow.*yuv*")
    ),
    "image_codecs": Ban(
        (
            "PIL.Image.open",
            "PIL.Image.Image.save",
            "PIL.JpegImagePlugin.*",
            "matplotlib.*.imread",
            "matplotlib.*.imsave",
            "skimage.io.*",
            "imageio.*",
            "imagecodecs.*",
            "simplejpeg.*",
            "turbojpeg.*",
            "jpeglib.*",
        )
    ),
    "entropy_coders": Ban(
        (
            "huffman.codebook",
            "dahuffman.*",
            "bitarray.util.*huffman*",
            "bitarray.util.canonical_decode",
            "constriction.*",
            "zlib.*compress*",
            "gzip.*compress",
            "bz2.*compress*",
            "lzma.*compress*",
        )
    ),
    "quality_measures": Ban(
        (
            "skimage.*.peak_signal_noise_ratio",
            "skimage.*.compare_psnr",
            "torchmetrics.*",
            "tensorflow.image.psnr",
            "sewar.*",
        )
    ),
}
