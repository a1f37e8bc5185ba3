"""Files written by OpenCV, and ways to change them."""

import cv2

from grader.kit.pictures import sample_photograph

SMALL = sample_photograph()[181:234, 141:216]


def restarts(units):
    return cv2.IMWRITE_JPEG_RST_INTERVAL, units


def opencv_file(picture, quality=75, options=()):
    pixels = picture[..., ::-1] if picture.ndim == 3 else picture
    return cv2.imencode(".jpg", pixels, [cv2.IMWRITE_JPEG_QUALITY, quality, *options])[1].tobytes()


def changed(data, marker, offset, new):
    """`data` with the bytes `new` at `offset` from the first such marker. Both are in hexadecimal."""
    start, replacement = data.index(bytes.fromhex(marker)) + offset, bytes.fromhex(new)
    return data[:start] + replacement + data[start + len(replacement) :]


def segment(marker, body):
    return bytes.fromhex(marker) + (len(body) + 2).to_bytes(2, "big") + body
