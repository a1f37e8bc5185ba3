"""Comparisons of filtered pictures."""

from typing import Any

import numpy as np

from grader.kit.comparisons.arrays import as_numbers, close

LEAST_GAIN_DB = 10


def close_and_real(got: Any, expected: Any, arguments: tuple) -> bool:
    """A complex picture would pass as close, and then break the step that it is handed to."""
    return np.iscomplexobj(got) == np.iscomplexobj(expected) and close(got, expected, arguments)


def gain_db(result: Any, clean: Any, noisy: Any) -> float:
    """How much higher the PSNR of `result` is than that of `noisy`, both against `clean`."""
    before, after = (
        np.mean(abs(as_numbers(picture) - as_numbers(clean)) ** 2) for picture in (noisy, result)
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(10 * np.log10(before / after))


def cleaner(got: Any, expected: Any, arguments: tuple) -> bool:
    """`expected` is the clean picture, and the only argument is the noisy one."""
    return np.shape(got) == np.shape(expected) and gain_db(got, expected, arguments[0]) >= LEAST_GAIN_DB
