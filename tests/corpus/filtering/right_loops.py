"""Right submissions that use plain loops."""

from tests.corpus.filtering.files import DFT, EDGES, FILTERS, MASKS, bodies
from tests.corpus.samples import Sample


def four_loops(array, exponent, divisor):
    return f"""
        M, N = {array}.shape
        out = np.zeros((M, N), dtype=complex)
        for v in range(M):
            for u in range(N):
                for y in range(M):
                    for x in range(N):
                        out[v, u] += {array}[y, x] * np.exp({exponent} * np.pi * (v * y / M + u * x / N))
        return out / {divisor}
    """


def each_place(value):
    return f"""
        M, N = shape
        mask = [[0] * N for _ in range(M)]
        for v in range(M):
            for u in range(N):
                d = math.sqrt((v - M // 2) ** 2 + (u - N // 2) ** 2)
                mask[v][u] = {value}
        return mask
    """


def sweeps(
    repeat="changed", neighbours="edges[max(y - 1, 0) : y + 2, max(x - 1, 0) : x + 2].any()", margin=0
):
    return f"""
        labels = np.array(labels)
        edges = labels == STRONG
        while True:
            changed = False
            for y in range({margin}, labels.shape[0] - {margin}):
                for x in range({margin}, labels.shape[1] - {margin}):
                    if labels[y, x] == WEAK and not edges[y, x] and {neighbours}:
                        edges[y, x] = changed = True
            if not {repeat}:
                return edges
    """


LOOPS = Sample(
    "loops_and_lists",
    top={MASKS: "import math"},
    bodies=bodies(
        dft=four_loops("image", "-2j", "1"),
        inverse_dft=four_loops("spectrum", "2j", "(M * N)"),
        distances=each_place("d"),
        ideal_low=each_place("0 if d > cutoff else 1"),
        ideal_high=each_place("1 if d > cutoff else 0"),
        gaussian_low=each_place("math.e ** (-d * d / 2 / cutoff / cutoff)"),
        gaussian_high=each_place("1 - math.exp(-0.5 * (d / cutoff) ** 2)"),
        band_reject=each_place("not low <= d <= high"),
        notch=each_place(
            "min(max(abs(a - row), abs(b - column)) for a, b in [(v, u), (M // 2 * 2 - v, N // 2 * 2 - u)])"
            " > reach"
        ),
        apply_kernel="""
            (M, N), (m, n) = np.shape(image), np.shape(kernel)
            out = np.zeros((M, N))
            for y, x, a, b in np.ndindex(M, N, m, n):
                out[y, x] += kernel[a][b] * image[(y - a + m // 2) % M][(x - b + n // 2) % N]
            return out
        """,
        remove_noise="""
            M, N, _ = image.shape
            for c in range(3):
                F = np.fft.fftshift(np.fft.fft2(image[:, :, c]))
                for v, u in np.ndindex(M, N):
                    if abs(F[v, u]) > 10 * M * N and np.hypot(v - M // 2, u - N // 2) > min(M, N) / 8:
                        F[v, u] = 0
                image[:, :, c] = np.fft.ifft2(np.fft.ifftshift(F)).real
            return image
        """,
        threshold="return [[2 if m >= high else 1 if m >= low else 0 for m in r] for r in magnitude]",
        hysteresis=sweeps(),
    ),
)

# The slowest right code: every filter goes through the student's own four loops.
OWN_DFT = Sample(
    "own_four_loop_dft_everywhere",
    top={FILTERS: "from .filtering_dft import dft, inverse_dft"},
    bodies=bodies(
        dft=four_loops("image", "-2j", "1"),
        inverse_dft=four_loops("spectrum", "2j", "(M * N)"),
        apply_mask="return inverse_dft(dft(image) * np.fft.ifftshift(mask)).real",
        apply_kernel="""
            big = np.zeros(image.shape)
            for (a, b), weight in np.ndenumerate(kernel):
                big[a - kernel.shape[0] // 2, b - kernel.shape[1] // 2] = weight
            return np.real(inverse_dft(dft(image) * dft(big)))
        """,
    ),
    edits=((FILTERS, "np.fft.fft2(channel)", "dft(channel)"),),
)

SAMPLES = [
    LOOPS,
    OWN_DFT,
    Sample(
        "recursion_and_cmath",
        top={
            DFT: """
                import cmath

                def fft(row, sign):
                    n = len(row)
                    turn = sign * 2 * cmath.pi / n
                    return [sum(f * cmath.rect(1, turn * k * t) for t, f in enumerate(row)) for k in range(n)]

                def fft2(rows, sign):
                    return list(zip(*[fft(column, sign) for column in zip(*[fft(r, sign) for r in rows])]))
            """,
            EDGES: """
                def label(labels, y, x):
                    for v in range(max(y - 1, 0), min(y + 2, len(labels))):
                        for u in range(max(x - 1, 0), min(x + 2, len(labels[0]))):
                            if labels[v, u] == WEAK:
                                labels[v, u] = STRONG
                                label(labels, v, u)
            """,
        },
        bodies=bodies(
            dft="return fft2(image.tolist(), -1)",
            inverse_dft="return fft2((spectrum / spectrum.size).tolist(), 1)",
            hysteresis="""
                for y, x in zip(*np.where(labels == STRONG)):
                    print("following", y, x)
                    label(labels, y, x)
                return labels // 2
            """,
        ),
    ),
]
