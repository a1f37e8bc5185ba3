"""What the stubs promise of their inputs holds for any seed."""

import numpy as np
import pytest
from scipy import ndimage

from grader.tracks.filtering.checks import TRACK
from grader.tracks.filtering.given.comparisons.filtering import cleaner, close_and_real, gain_db
from reference.jpeg.tracks.filtering import apply_mask, remove_noise
from reference.jpeg.tracks.filtering_edges import find_edges
from reference.jpeg.tracks.filtering_masks import distances, notch


def calls_of(name, seeds=40):
    (task,) = (task for task in TRACK.tasks if task.id == f"filtering.{name}")
    sources = [task.examples, *(check.inputs for check in task.checks)]
    return [call for seed in range(seeds) for draw in sources for call in draw(np.random.default_rng(seed))]


@pytest.fixture(scope="module")
def noisy_pictures():
    return [image for (image,) in calls_of("remove_noise")]


def strength_far_out(channel):
    strength = abs(np.fft.fftshift(np.fft.fft2(channel))) / channel.size
    return strength * (distances(channel.shape) > min(channel.shape) / 8)


def gain_with(mask_of, image):
    channels = [apply_mask(c, mask_of(strength_far_out(c) > 10)) for c in np.moveaxis(image, -1, 0)]
    return gain_db(np.dstack(channels).round().clip(0, 255), remove_noise(image), image)


def test_noise_is_as_the_docstring_says(noisy_pictures):
    for image in noisy_pictures:
        assert 12 <= min(image.shape[:2]) <= max(image.shape[:2]) <= 19
        for channel in np.moveaxis(image, -1, 0):
            strength = strength_far_out(channel)
            assert (strength > 10).sum() == (strength[1:-1, 1:-1] > 10).sum() == (strength >= 5).sum()
            assert (strength > 10).sum() in (2, 4, 6)


def test_small_notches_gain_clearly_more_than_10_db(noisy_pictures):
    for image in noisy_pictures:
        assert gain_with(lambda peaks: ~ndimage.binary_dilation(peaks, np.ones((3, 3))), image) > 11


@pytest.mark.parametrize("cutoff", [0, 1.5, 2.9])
def test_a_blur_gains_clearly_less(noisy_pictures, cutoff):
    for image in noisy_pictures:
        assert gain_with(lambda peaks: distances(peaks.shape) <= cutoff, image) < 9


def test_the_gain_decides_at_10_db():
    clean, noise = np.full((4, 4, 3), 100.0), np.full((4, 4, 3), 10.0)
    assert cleaner((clean + noise / 3.2).tolist(), clean, (clean + noise,))
    assert cleaner(clean.astype(np.uint8), clean, (clean + noise,))
    assert not cleaner(clean + noise / 3.1, clean, (clean + noise,))
    assert not cleaner(clean * np.nan, clean, (clean + noise,))
    assert not cleaner(clean[0], clean, (clean + noise,))


def test_a_complex_picture_is_not_a_real_one():
    assert close_and_real([[1, 2]], np.array([[1.0, 2.0]]), ())
    assert not close_and_real([[1 + 0j, 2]], np.array([[1.0, 2.0]]), ())


def test_both_boxes_of_a_notch_lie_inside_the_mask():
    for shape, row, column, reach in calls_of("notch"):
        larger = notch((shape[0] + 2, shape[1] + 2), row + 1, column + 1, reach)
        assert (larger == 0).sum() == (notch(shape, row, column, reach) == 0).sum()


def test_edges_do_not_hang_on_rounding_error():
    for image, low, high in calls_of("edges", seeds=10):
        assert np.array_equal(
            find_edges(image, low - 0.05, high - 0.05), find_edges(image, low + 0.05, high + 0.05)
        )
