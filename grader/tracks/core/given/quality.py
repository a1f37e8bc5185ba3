"""How a decoded picture compares with its original, as numbers and as a picture."""

from dataclasses import dataclass

import cv2
import numpy as np

from grader.kit.catalogue import Catalogue

# Unamplified, the difference at scale 1 looks black.
DIFFERENCE_GAIN = 4


@dataclass(frozen=True)
class RoundTrip:
    original: np.ndarray
    decoded: np.ndarray
    file_bytes: int

    def difference(self) -> np.ndarray:
        return cv2.convertScaleAbs(cv2.absdiff(self.original, self.decoded), alpha=DIFFERENCE_GAIN)

    def psnr_text(self, say: Catalogue) -> str:
        if np.array_equal(self.original, self.decoded):
            return say("quality.lossless")
        return say("quality.psnr", psnr=cv2.PSNR(self.original, self.decoded))

    def size_text(self, say: Catalogue) -> str:
        return say("quality.size", size=self.file_bytes, ratio=self.original.size / self.file_bytes)

    def panels(self, say: Catalogue) -> list[tuple[np.ndarray, str]]:
        """Original, decoded and difference, each with a title of two lines."""
        largest = int(cv2.absdiff(self.original, self.decoded).max())
        return [
            (self.original, original_title(self.original, say)),
            (self.decoded, say("quality.decoded", psnr=self.psnr_text(say), size=self.size_text(say))),
            (self.difference(), say("quality.difference", gain=DIFFERENCE_GAIN, largest=largest)),
        ]


def original_title(picture: np.ndarray, say: Catalogue) -> str:
    return say("quality.original", width=picture.shape[1], height=picture.shape[0], size=picture.size)
