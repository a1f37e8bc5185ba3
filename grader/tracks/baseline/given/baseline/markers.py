"""The second bytes of the markers that divide a file. The first is always FF."""

BASELINE_FRAME = 0xC0
EXTENDED_FRAME = 0xC1
PROGRESSIVE_FRAMES = (0xC2, 0xC6, 0xCA, 0xCE)
# Lossless, hierarchical and arithmetic coding, and JPEG-LS.
OTHER_FRAMES = (0xC3, 0xC5, 0xC7, 0xC9, 0xCB, 0xCC, 0xCD, 0xCF, 0xDE, 0xF7)
HUFFMAN_TABLES = 0xC4
FIRST_RESTART = 0xD0
START_OF_IMAGE = 0xD8
END_OF_IMAGE = 0xD9
START_OF_SCAN = 0xDA
QUANTIZATION_TABLES = 0xDB
RESTART_INTERVAL = 0xDD
JFIF = 0xE0
ADOBE = 0xEE
# Application data and comments.
NOTES = (*range(0xE0, 0xF0), 0xFE)


def marker(code: int) -> bytes:
    return bytes((0xFF, code))
