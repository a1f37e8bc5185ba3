"""The reference against numpy's FFT, scipy.ndimage and its own docstrings."""

import ast

import cv2
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

from grader.kit.pictures import sample_crop, sample_photograph
from grader.tracks.filtering.given.runs.filtering_noise import periodic_noise
from reference.jpeg.tracks import filtering, filtering_dft
from reference.jpeg.tracks import filtering_edges as edges
from reference.jpeg.tracks import filtering_masks as masks

SHAPES = [(5, 5), (8, 8), (6, 9), (13, 10), (31, 17)]
GAUSSIAN = [[2, 4, 5, 4, 2], [4, 9, 12, 9, 4], [5, 12, 15, 12, 5], [4, 9, 12, 9, 4], [2, 4, 5, 4, 2]]


def picture(shape, seed=0):
    return np.random.default_rng(seed).uniform(0, 255, shape)


def labelled_edges(weak, strong):
    chains, _ = ndimage.label(weak | strong, np.ones((3, 3)))
    return np.isin(chains, chains[strong])


def sobel(image):
    strength = ndimage.generic_gradient_magnitude(image, ndimage.sobel, mode="wrap")
    return strength * (255 / strength.max())


@pytest.mark.parametrize("shape", [(1, 1), (1, 6), (7, 1), *SHAPES])
def test_transforms_equal_numpys(shape):
    values = picture(shape) + 1j * picture(shape, seed=1)
    assert_allclose(filtering_dft.dft(values.real), np.fft.fft2(values.real), atol=1e-7)
    assert_allclose(filtering_dft.inverse_dft(values), np.fft.ifft2(values), atol=1e-9)


@pytest.mark.parametrize("shape", SHAPES)
def test_distances_are_those_of_numpys_centred_frequencies(shape):
    down, across = (np.fft.fftshift(np.fft.fftfreq(side, 1 / side)) for side in shape)
    assert_allclose(masks.distances(shape), np.hypot(down[:, None], across))


@pytest.mark.parametrize("side", [16, 21])
def test_gaussian_masks_equal_scipys_fourier_filter(side):
    image, cutoff = picture((side, side)), 3.5
    blurred = np.fft.ifft2(ndimage.fourier_gaussian(np.fft.fft2(image), side / (2 * np.pi * cutoff))).real
    assert_allclose(filtering.apply_mask(image, masks.gaussian_low_pass(image.shape, cutoff)), blurred)
    assert_allclose(
        filtering.apply_mask(image, masks.gaussian_high_pass(image.shape, cutoff)), image - blurred
    )


@pytest.mark.parametrize("shape", [(16, 20), (17, 21), (16, 21)])
@pytest.mark.parametrize(
    ("mask", "passes"),
    [
        (lambda shape: masks.ideal_low_pass(shape, 5), True),
        (lambda shape: masks.ideal_low_pass(shape, 4.99), False),
        (lambda shape: masks.ideal_high_pass(shape, 5), False),
        (lambda shape: masks.ideal_high_pass(shape, 4.99), True),
        (lambda shape: masks.band_reject(shape, 5, 5), False),
        (lambda shape: masks.band_reject(shape, 5.01, 7), True),
        (lambda shape: masks.notch(shape, shape[0] // 2 + 2, shape[1] // 2 + 3, 1), False),
        (lambda shape: masks.notch(shape, shape[0] // 2 + 1, shape[1] // 2 + 3, 1), True),
    ],
)
def test_a_wave_at_distance_5_passes_whole_or_not_at_all(shape, mask, passes):
    y, x = np.indices(shape)
    wave = np.cos(2 * np.pi * (3 * y / shape[0] + 4 * x / shape[1]) + 1)
    assert_allclose(filtering.apply_mask(wave, mask(shape)), wave * passes, atol=1e-9)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("kernel_shape", [(1, 1), (3, 3), (1, 5), (5, 3), (5, 5)])
def test_kernels_equal_scipys_convolution(shape, kernel_shape):
    image, kernel = picture(shape), picture(kernel_shape, seed=1) - 128
    assert_allclose(filtering.apply_kernel(image, kernel), ndimage.convolve(image, kernel, mode="wrap"))


@pytest.mark.parametrize("seed", range(20))
def test_hysteresis_equals_scipys_labelling(seed):
    labels = np.random.default_rng(seed).choice(3, (20 + seed, 30), p=(0.6, 0.39, 0.01))
    assert_array_equal(edges.hysteresis(labels), labelled_edges(labels == 1, labels == 2))


def test_each_step_to_the_edges_of_a_photograph_equals_scipys():
    grey = sample_photograph().mean(axis=2)
    smoothed = ndimage.convolve(grey, np.divide(GAUSSIAN, 159), mode="wrap")
    strength = sobel(smoothed)
    assert_allclose(edges.smooth(grey), smoothed)
    assert_allclose(edges.gradient_magnitude(smoothed), strength, atol=1e-9)
    assert_array_equal(edges.double_threshold(strength, 30, 60), np.digitize(strength, (30, 60)))
    assert_array_equal(edges.find_edges(grey), labelled_edges(strength >= 30, strength >= 60))


def test_a_flat_picture_has_no_edges():
    assert not edges.find_edges(np.full((7, 11), 93.7)).any()


@pytest.mark.parametrize(("photograph", "seeds"), [(sample_crop, 10), (sample_photograph, 1)])
def test_noise_removal_gains_10_db_on_a_photograph(photograph, seeds):
    clean = photograph().astype(float)
    for seed in range(seeds):
        noisy = clean + periodic_noise(clean.shape[:2], (1, 2, 3), np.random.default_rng(seed))
        assert cv2.PSNR(filtering.remove_noise(noisy), clean) - cv2.PSNR(noisy, clean) >= 10


@pytest.mark.parametrize(
    ("function", "arguments", "shown"),
    [
        (filtering_dft.dft, ([[1, 2, 3, 4]],), "[[10, -2+2j, -2, -2-2j]]"),
        (filtering_dft.inverse_dft, ([[4, 4j]],), "[[2+2j, 2-2j]]"),
        (masks.distances, ((1, 4),), "[[2, 1, 0, 1]]"),
        (masks.ideal_low_pass, ((1, 4), 1), "[[0, 1, 1, 1]]"),
        (masks.ideal_high_pass, ((1, 4), 1), "[[1, 0, 0, 0]]"),
        (masks.gaussian_low_pass, ((1, 4), 2), "[[0.607, 0.882, 1, 0.882]]"),
        (masks.gaussian_high_pass, ((1, 4), 2), "[[0.393, 0.118, 0, 0.118]]"),
        (masks.band_reject, ((1, 7), 1, 2), "[[1, 0, 0, 1, 0, 0, 1]]"),
        (masks.notch, ((1, 6), 0, 1, 0), "[[1, 0, 1, 1, 1, 0]]"),
        (filtering.apply_mask, ([[1, 2, 6]], [[1, 0, 1]]), "[[-2, -1, 3]]"),
        (filtering.apply_kernel, ([[1, 0, 0, 0]], [[1, 2, 3]]), "[[2, 3, 0, 1]]"),
        (filtering.remove_noise, (np.tile([[130.0], [85], [85]], (12, 4, 3)),), "100"),
        (edges.gradient_magnitude, ([[0, 1, 5]] * 3,), "[204, 255, 51]"),
        (edges.double_threshold, ([[29, 30, 59, 60]], 30, 60), "[[0, 1, 1, 2]]"),
        (edges.hysteresis, ([[1, 1, 2, 0, 1]],), "[[1, 1, 1, 0, 0]]"),
        (edges.find_edges, ([[0, 0, 0, 90, 0, 0, 0]] * 5,), "[1, 1, 1, 0, 1, 1, 1]"),
    ],
)
def test_the_docstrings_example_is_true(function, arguments, shown):
    assert shown in function.__doc__.split("Example:")[1]
    assert np.abs(function(*arguments) - np.array(ast.literal_eval(shown))).max() < 1e-3
