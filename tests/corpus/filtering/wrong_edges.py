"""Wrong steps of the edge detector."""

from tests.corpus.filtering.files import EDGES, wrong
from tests.corpus.filtering.right_loops import sweeps
from tests.corpus.samples import Sample


def gradient(strength, result="255 * g / g.max() if g.max() >= 0.01 else 0 * g"):
    return f"""
        kx = np.array([[-1.0, 0, 1], [-2, 0, 2], [-1, 0, 1]])
        gx, gy = filtering.apply_kernel(image, kx), filtering.apply_kernel(image, kx.T)
        g = {strength}
        return {result}
    """


SIDES = "any(abs(v - y) + abs(u - x) == 1 for v, u in np.argwhere(edges))"
WRAPPING = "np.roll(edges, (1 - y, 1 - x), (0, 1))[:3, :3].any()"
# At y = 0 the slice starts at -1 and is empty.
UNGUARDED = "edges[y - 1 : y + 2, x - 1 : x + 2].any()"
TWENTY_STEPS = """
    edges = labels == STRONG
    for _ in range(20):
        for y, x in np.argwhere(edges):
            edges[max(y - 1, 0) : y + 2, max(x - 1, 0) : x + 2] = True
        edges &= labels > 0
    return edges
"""

SAMPLES = [
    Sample(
        "smooth_typo", ("filtering.smooth",), edits=((EDGES, "[5, 12, 15, 12, 5]", "[5, 12, 16, 12, 5]"),)
    ),
    Sample(
        "smooth_undivided", ("filtering.smooth",), "filtering.not_over_159", edits=((EDGES, " / 159", ""),)
    ),
    wrong(
        "sobel_merged", "gradient", gradient("abs(filtering.apply_kernel(image, kx + kx.T))"), "sobel_merged"
    ),
    wrong("sobel_summed", "gradient", gradient("abs(gx) + abs(gy)"), "sobel_summed"),
    wrong("sobel_unscaled", "gradient", gradient("np.hypot(gx, gy)", "g"), "not_scaled"),
    wrong(
        "sobel_stretched",
        "gradient",
        gradient("np.hypot(gx, gy)", "255 * (g - g.min()) / np.ptp(g)"),
        "stretched",
    ),
    wrong("sobel_flat_is_only_zero", "gradient", gradient("np.hypot(gx, gy)", "255 * g / (g.max() or 1)")),
    wrong(
        "sobel_as_bytes", "gradient", gradient("np.hypot(gx, gy)", "np.uint8(255 * g / max(g.max(), 0.01))")
    ),
    wrong(
        "threshold_strict",
        "threshold",
        "return 1 * (magnitude > low) + (magnitude > high)",
        "threshold_itself",
    ),
    wrong("threshold_fixed", "threshold", "return np.digitize(magnitude, [30, 60])", "fixed_thresholds"),
    wrong(
        "threshold_adds_bools",
        "threshold",
        "return (magnitude >= low) + (magnitude >= high)",
        "strong_overwritten",
    ),
    wrong("hysteresis_one_pass", "hysteresis", sweeps(repeat="False"), "one_pass"),
    wrong("hysteresis_sides_only", "hysteresis", sweeps(neighbours=SIDES), "four_neighbours"),
    wrong("hysteresis_wraps", "hysteresis", sweeps(neighbours=WRAPPING), "chains_wrap"),
    wrong("hysteresis_inner_only", "hysteresis", sweeps(margin=1), "border_skipped"),
    wrong("hysteresis_negative_slice", "hysteresis", sweeps(neighbours=UNGUARDED)),
    wrong("hysteresis_twenty_steps", "hysteresis", TWENTY_STEPS),
    wrong("hysteresis_forgets_to_return", "hysteresis", "edges = labels == STRONG", "general.returns_none"),
    wrong(
        "edges_unsmoothed",
        "edges",
        "smooth(image)\nreturn hysteresis(double_threshold(gradient_magnitude(image), low, high))",
        "not_smoothed",
    ),
    wrong(
        "edges_all_weak", "edges", "return double_threshold(gradient_magnitude(smooth(image)), low, high) > 0"
    ),
]
