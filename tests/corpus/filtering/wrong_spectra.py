"""Wrong transforms, masks and filters. Most stand on a base in which later tasks call the wrong one."""

from functools import partial

from tests.corpus.filtering.files import DFT, FILTERS, MASKS, wrong
from tests.corpus.filtering.right_arrays import LAYERED
from tests.corpus.filtering.right_loops import four_loops
from tests.corpus.samples import Sample

layered = partial(wrong, base=LAYERED)
FORWARD = four_loops("image", "-2j", "1")


def boxes(places, down="reach + 1", across="reach + 1"):
    return f"""
        mask, (M, N) = np.ones(shape), shape
        for v, u in [{places}]:
            mask[v - reach : v + {down}, u - reach : u + {across}] = 0
        return mask
    """


def convolution(fill="zeros", shift="(-(m // 2), -(n // 2))", kernel="kernel", last="np.real"):
    return f"""
        m, n = kernel.shape
        big = np.{fill}(image.shape)
        big[:m, :n] = {kernel}
        return {last}(np.fft.ifft2(np.fft.fft2(image) * np.fft.fft2(np.roll(big, {shift}, (0, 1)))))
    """


def masking(back="np.fft.ifftshift", last="np.real"):
    return f"return {last}(np.fft.ifft2({back}(np.fft.fftshift(np.fft.fft2(image)) * mask)))"


def denoising(change):
    return f"""
        F = np.fft.fftshift(np.fft.fft2(image, axes=(0, 1)), axes=(0, 1))
        high = abs(F) > 7 * F[..., 0].size
        far = filtering_masks.distances(F.shape[:2])[..., None] > min(F.shape[:2]) / 8
        {change}
        return np.fft.ifft2(np.fft.ifftshift(F, axes=(0, 1)), axes=(0, 1)).real
    """


BOTH = "(row, column), (M // 2 * 2 - row, N // 2 * 2 - column)"

SAMPLES = [
    layered("dft_plus_sign", "dft", four_loops("image", "2j", "1"), "exponent_sign"),
    layered("dft_divided", "dft", four_loops("image", "-2j", "(M * N)"), "dft_divided"),
    layered("dft_into_floats", "dft", FORWARD.replace("return out", "return out.real"), "imaginary_lost"),
    layered("dft_only_square", "dft", FORWARD.replace("x / N", "x / M"), "one_side"),
    layered(
        "dft_sides_swapped", "dft", FORWARD.replace("y / M + u * x / N", "y / N + u * x / M"), "sides_swapped"
    ),
    layered("dft_example", "dft", "return np.array([[10, -2 + 2j, -2, -2 - 2j]])"),
    wrong("inverse_not_divided", "inverse_dft", four_loops("spectrum", "2j", "1"), "inverse_not_divided"),
    wrong("inverse_real_part", "inverse_dft", four_loops("spectrum.real", "2j", "(M * N)")),
    Sample("signs_cancel", ("filtering.dft", "filtering.inverse_dft"), edits=((DFT, "-2j * np", "2j * np"),)),
    Sample(
        "centre_true_division",
        ("filtering.distances",),
        "filtering.centre_halved",
        edits=((MASKS, "v - shape[0] // 2, u - shape[1] // 2", "v - shape[0] / 2, u - shape[1] / 2"),),
        base=LAYERED,
    ),
    layered("distances_unwritten", "distances", 'raise NotImplementedError("filtering.distances")'),
    layered("distances_syntax", "distances", "return np.hypot(v - ???, u - ???)"),
    layered("low_pass_strict", "ideal_low", "return 1.0 * (distances(shape) < cutoff)", "circle_itself"),
    layered("high_pass_inclusive", "ideal_high", "return distances(shape) >= cutoff", "circle_itself"),
    layered("low_pass_whole_cutoff", "ideal_low", "return 1.0 * (distances(shape) <= int(cutoff))"),
    wrong(
        "bell_brackets",
        "gaussian_low",
        "return np.exp(-distances(shape)**2 / 2 * cutoff**2)",
        "bell_precedence",
    ),
    wrong("bell_twice", "gaussian_high", "return gaussian_low_pass(shape, cutoff)", "mask_inverted"),
    wrong(
        "band_from_two_passes",
        "band_reject",
        "return ideal_low_pass(shape, low) + ideal_high_pass(shape, high)",
        "band_inner_end",
    ),
    layered("notch_without_mirror", "notch", boxes("(row, column)"), "notch_no_mirror"),
    layered("notch_row_short", "notch", boxes(BOTH, down="reach"), "notch_row_short"),
    layered("notch_slices_short", "notch", boxes(BOTH, "reach", "reach"), "notch_one_short"),
    layered("notch_lone_and_short", "notch", boxes("(row, column)", down="reach"), "notch_lone_and_short"),
    layered(
        "notch_mirror_by_side", "notch", boxes("(row, column), (M - row, N - column)"), "notch_mirror_even"
    ),
    layered("notch_by_flip", "notch", boxes("(row, column), (M - 1 - row, N - 1 - column)"), "notch_flipped"),
    layered("mask_absolute", "apply_mask", masking(last="np.abs"), "absolute_value"),
    layered("mask_shifted_twice", "apply_mask", masking(back="np.fft.fftshift"), "shifted_twice"),
    layered("mask_not_shifted_back", "apply_mask", masking(back=""), "not_shifted_back"),
    layered("mask_clipped", "apply_mask", masking() + ".clip(0, 255)", "general.clipped"),
    wrong("kernel_padded_with_ones", "apply_kernel", convolution(fill="ones"), "padded_with_ones"),
    wrong("kernel_in_the_corner", "apply_kernel", convolution(shift="(0, 0)"), "moved_by_kernel"),
    wrong("kernel_floor_of_minus", "apply_kernel", convolution(shift="(-m // 2, -n // 2)"), "moved_by_one"),
    wrong("kernel_only_3x3", "apply_kernel", convolution(shift="(-1, -1)")),
    wrong("kernel_flipped", "apply_kernel", convolution(kernel="np.flip(kernel)"), "correlation"),
    wrong("kernel_left_complex", "apply_kernel", convolution(last=""), "still_complex"),
    wrong(
        "noise_one_peak_of_two",
        "remove_noise",
        denoising("F[high & far & (F.imag > 0)] = 0"),
        "half_the_noise",
    ),
    wrong("noise_one_mask", "remove_noise", denoising("F *= ~(high & far)[..., :1]"), "one_mask"),
    wrong("noise_every_peak", "remove_noise", denoising("F[high] = 0"), "centre_removed"),
    wrong("noise_blurred", "remove_noise", denoising("F *= ~far"), "blurred"),
    wrong(
        "noise_gaussian_blur",
        "remove_noise",
        denoising("F *= filtering_masks.gaussian_low_pass(F.shape[:2], 2)[..., None]"),
        "blurred",
    ),
    wrong(
        "noise_wide_notches",
        "remove_noise",
        denoising(
            "for v, u, c in np.argwhere(high & far): F[max(v - 2, 0) : v + 3, max(u - 2, 0) : u + 3, c] = 0"
        ),
        "wide_notches",
    ),
    wrong(
        "noise_one_wave", "remove_noise", denoising("F[abs(F) * far > (abs(F) * far).max((0, 1)) - 1e-6] = 0")
    ),
    Sample(
        "noise_fixed_radius", ("filtering.remove_noise",), edits=((FILTERS, "min(channel.shape) / 8", "1.5"),)
    ),
    Sample("noise_left", ("filtering.remove_noise",), edits=((FILTERS, "np.dstack(channels)", "image"),)),
]
