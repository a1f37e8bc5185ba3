"""Right submissions that work on whole arrays."""

from tests.corpus.filtering.files import DFT, EDGES, FILTERS, bodies
from tests.corpus.samples import Sample

# Each task is built on as many earlier ones as it can be.
LAYERED = Sample(
    "each_from_the_last",
    top={FILTERS: "from .filtering_dft import dft\nfrom .filtering_masks import ideal_high_pass, notch"},
    bodies=bodies(
        inverse_dft="return np.conj(dft(np.conj(spectrum))) / spectrum.size",
        ideal_high="return 1 - ideal_low_pass(shape, cutoff)",
        band_reject="return np.maximum(distances(shape) < low, ideal_high_pass(shape=shape, cutoff=high))",
        apply_kernel="""
            big = np.zeros_like(image)
            top, left = (np.array(image.shape) // 2 - np.array(kernel.shape) // 2)
            big[top : top + kernel.shape[0], left : left + kernel.shape[1]] = kernel
            return apply_mask(image, np.fft.fftshift(np.fft.fft2(np.fft.ifftshift(big))))
        """,
        remove_noise="""
            shape = image.shape[:2]
            out = np.empty(image.shape, np.uint8)
            for c in range(3):
                F = np.fft.fftshift(dft(image[..., c])) * ideal_high_pass(shape, min(shape) / 8)
                mask = np.ones(shape)
                for v, u in np.argwhere(abs(F) > 8 * F.size):
                    if (v, u) < (shape[0] // 2, shape[1] // 2):
                        mask *= notch(shape, v, u, 1)
                out[..., c] = np.clip(np.round(apply_mask(image[..., c], mask)), 0, 255)
            return out
        """,
    ),
)


def single_precision(array, sign, divisor):
    return f"""
        M, N = {array}.shape
        y, x = np.indices((M, N), dtype=np.float32)
        out = np.zeros((M, N), np.complex64)
        for v, u in np.ndindex(M, N):
            angle = np.float32({sign} * 2 * np.pi) * (v * y / M + u * x / N)
            out[v, u] = ({array}.astype(np.complex64) * (np.cos(angle) + 1j * np.sin(angle))).sum()
        return out / {divisor}
    """


SAMPLES = [
    LAYERED,
    Sample(
        "float32",
        bodies=bodies(
            dft=single_precision("image", -1, 1),
            inverse_dft=single_precision("spectrum", 1, "(M * N)"),
            distances="""
                v, u = np.indices(shape, dtype=np.float32)
                return np.sqrt((v - shape[0] // 2) ** 2 + (u - shape[1] // 2) ** 2)
            """,
            apply_mask="""
                F = np.fft.fft2(image.astype(np.float32)).astype(np.complex64)
                return np.fft.ifft2(F * np.fft.ifftshift(mask).astype(np.float32)).real.astype(np.float32)
            """,
            threshold="return np.float32(magnitude >= low) + np.float32(magnitude >= high)",
        ),
        edits=(
            (FILTERS, "padded = np.zeros(np.shape(image))", "padded = np.zeros(np.shape(image), np.float32)"),
            (FILTERS, "np.fft.fft2(image) * np", "np.fft.fft2(np.float32(image)).astype(np.complex64) * np"),
        ),
    ),
    Sample(
        "bool_masks_and_slices",
        bodies=bodies(
            distances="return np.hypot(*np.ix_(*[np.arange(side) - side // 2 for side in shape]))",
            ideal_low="return distances(shape) <= cutoff",
            ideal_high="return ~ideal_low_pass(shape, cutoff)",
            band_reject="return np.logical_xor(distances(shape) < low, distances(shape) > high)",
            notch="""
                mask = np.ones(shape, np.uint8)
                for v, u in (row, column), (shape[0] // 2 * 2 - row, shape[1] // 2 * 2 - column):
                    mask[v - reach : v + reach + 1, u - reach : u + reach + 1] = 0
                return mask
            """,
            threshold="return np.digitize(magnitude, [low, high]).astype(np.uint8)",
            hysteresis="""
                M, N = labels.shape
                edges, before = labels == STRONG, None
                while not np.array_equal(edges, before):
                    before, wide = edges, np.pad(edges, 1)
                    near = np.any([wide[a : a + M, b : b + N] for a in range(3) for b in range(3)], axis=0)
                    edges = near & (labels > 0)
                return edges
            """,
        ),
    ),
    Sample(
        "einsum_rfft_and_rolls",
        top={DFT: "from numpy.fft import fft2, fftfreq  # fft2 only to compare with, once"},
        bodies=bodies(
            dft="""
                down, across = (np.exp(-2j * np.pi * np.outer(fftfreq(n), range(n))) for n in image.shape)
                return np.einsum("vy,ux,yx->vu", down, across, image)
            """,
            apply_kernel="""
                big = np.pad(kernel, [(0, a - b) for a, b in zip(image.shape, kernel.shape)])
                moved = np.fft.irfft2(np.fft.rfft2(image) * np.fft.rfft2(big), image.shape)
                return np.roll(moved, [-(side // 2) for side in kernel.shape], (0, 1))
            """,
            remove_noise="""
                F = np.fft.fft2(image, axes=(0, 1))
                far = np.fft.ifftshift(filtering_masks.distances(image.shape[:2])) > min(image.shape[:2]) / 8
                F[far[..., None] & (abs(F) > 5 * np.median(abs(F), axis=(0, 1)))] = 0
                return np.fft.ifft2(F, axes=(0, 1)).real
            """,
            gradient="""
                def sobel(a):
                    step = np.roll(a, -1, 1) - np.roll(a, 1, 1)
                    return np.roll(step, 1, 0) + 2 * step + np.roll(step, -1, 0)

                g = abs(sobel(image) + 1j * sobel(image.T).T)
                return g * (255 / g.max() if g.max() >= 0.01 else 0)
            """,
        ),
    ),
    Sample(
        "breadth_first_with_a_direct_import",
        top={
            EDGES: "from collections import deque\nfrom jpeg.tracks.filtering import apply_kernel as convolve"
        },
        bodies=bodies(
            smooth="""
                rows = "2 4 5 4 2 4 9 12 9 4 5 12 15 12 5 4 9 12 9 4 2 4 5 4 2".split()
                kernel = np.array(rows, dtype=int).reshape(5, 5)
                return convolve(image, kernel=kernel) / kernel.sum()
            """,
            hysteresis="""
                wide = np.pad(labels, 1)
                queue = deque(np.argwhere(wide == STRONG))
                while queue:
                    corner = queue.popleft() - 1
                    window = wide[corner[0] : corner[0] + 3, corner[1] : corner[1] + 3]
                    queue.extend(np.argwhere(window == WEAK) + corner)
                    window[window == WEAK] = STRONG
                return np.where(wide == STRONG, 1.0, 0.0)[1:-1, 1:-1]
            """,
        ),
    ),
]
