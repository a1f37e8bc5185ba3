"""Wrong submissions: what is true only at n = 8, for square images, in uint8, on the first call, and so on."""

from tests.corpus.core.parts import (
    BOTH_DCT,
    BOTH_RESIDUAL,
    BOTH_ZIGZAG,
    CONSTANT,
    DCT,
    JPEG,
    MAIN,
    SCANNING,
    wrong,
)
from tests.corpus.core.right import MATRIX


def quick(*label_and_edits, **changes):
    return wrong(*label_and_edits, base=MATRIX, **changes)


FORWARD, INVERSE = "m @ f @ m.T", "m.T @ f @ m"
ABOVE = "compressed_blocks[i - width] if i % width == 0 else compressed_blocks[i - 1]"
TRIM = "while values and values[-1] == 0:\n            values.pop()"
SCALE = "np.clip(cls.QUANTIZATION_MATRIX * quantization_scale, 1, 255)"
RESIZE = "cv2.resize(table, (block_size, block_size))"
FINISH = "np.clip(np.round(img), 0, 255).astype(np.uint8)"
SIZES = "-width % block_size, -height % block_size"

SAMPLES = [
    wrong(
        "fixed_quarter",
        BOTH_DCT,
        "dct.fixed_quarter",
        bodies={CONSTANT: "return 0.5 / np.sqrt(2) if value == 0 else 0.5"},
    ),
    wrong("sixteen_in_the_cosine", "dct.forward", "dct.fixed_sixteen", *[(DCT, "/ (2 * n)", "/ 16")] * 2),
    wrong("missing_brackets", "dct.forward", "dct.precedence", *[(DCT, "/ (2 * n)", "/ 2 * n")] * 2),
    wrong("loops_up_to_eight", "dct.forward", "general.one_size", (DCT, "n = len(spatial_domain)", "n = 8")),
    quick("same_constant", BOTH_DCT, "dct.same_constant", (DCT, "m[0] /= np.sqrt(2)", "pass")),
    quick("no_half_step", BOTH_DCT, "dct.no_half_step", (DCT, " + 0.5", "")),
    quick("rough_pi", BOTH_DCT, None, (DCT, "* np.pi / n", "* 3.14 / n")),
    quick("rounded_dct", "dct.forward", "general.rounded", (DCT, FORWARD, f"np.round({FORWARD})")),
    quick(
        "integer_dct",
        "dct.forward",
        "general.truncated",
        (DCT, FORWARD, f"np.round({FORWARD}, 9).astype(int)"),
    ),
    quick(
        "integer_input", "dct.forward", None, (DCT, "f = spatial_domain", "f = spatial_domain.astype(int)")
    ),
    quick("transposed_dct", "dct.forward", "general.transposed", (DCT, FORWARD, "m @ f.T @ m.T")),
    quick("doubled_dct", "dct.forward", "general.factor", (DCT, FORWARD, f"2 * {FORWARD}")),
    quick("clipped_inverse", "dct.inverse", "general.clipped", (DCT, INVERSE, f"np.clip({INVERSE}, 0, 255)")),
    quick("inverse_is_forward", "dct.inverse", "dct.wrong_direction", (DCT, INVERSE, FORWARD)),
    quick(
        "errors_that_cancel",
        BOTH_DCT,
        "general.factor",
        (DCT, FORWARD, f"4 * {FORWARD}"),
        (DCT, INVERSE, f"{INVERSE} / 4"),
    ),
    quick(
        "shift_inside_the_dct",
        "dct.forward",
        "dct.level_shift",
        (DCT, FORWARD, "m @ (f - 128) @ m.T"),
        (JPEG, "block.astype(float) - 128", "block.astype(float)"),
    ),
    quick(
        "shift_inside_the_dct_and_a_wrong_zigzag",
        ("dct.inverse", "zigzag.decode"),
        "general.offset",
        (DCT, INVERSE, f"{INVERSE} + 128"),
        (JPEG, "(frequencies) + 128", "(frequencies)"),
        (SCANNING, "block[y, x]", "block[x, y]"),
    ),
    quick(
        "basis_cached_once",
        BOTH_DCT,
        None,
        (DCT, "def basis(n):", "def basis(n, cache=[]):\n    cache.append(n)\n    n = cache[0]"),
    ),
    quick(
        "inverse_uses_forwards_state",
        "dct.inverse",
        None,
        (DCT, "m = basis(len(f))", "m = cls.known[len(f)] = basis(len(f))"),
        (DCT, "m = basis(len(f))", "m = cls.known[len(f)]"),
        (DCT, "Transform:", "Transform:\n    known = {}"),
    ),
    quick("no_return", "dct.forward", "general.returns_none", (DCT, f"return {FORWARD}", FORWARD)),
    quick("returns_its_input", "dct.inverse", "general.echo", (DCT, f"return {INVERSE}", "return f")),
    quick("mirrored_zigzag", BOTH_ZIGZAG, "zigzag.first_step_down", (SCANNING, "yield y, x", "yield x, y")),
    quick(
        "typed_in_table",
        BOTH_ZIGZAG,
        "general.small_sizes",
        (SCANNING, "    y = x = 0", "    n = min(n, 8)\n    y = x = 0"),
    ),
    quick(
        "corner_of_odd_blocks",
        BOTH_ZIGZAG,
        "general.even_sizes",
        (
            SCANNING,
            "(y + 1, x) if x == n - 1 else (y, x + 1) if y == 0",
            "(y, x + 1) if y == 0 else (y + 1, x) if x == n - 1",
        ),
    ),
    quick("keeps_trailing_zeros", "zigzag.encode", "zigzag.keeps_zeros", (SCANNING, TRIM, "pass")),
    quick(
        "drops_every_zero",
        "zigzag.encode",
        "zigzag.drops_all_zeros",
        (SCANNING, TRIM, "values = [v for v in values if v]"),
    ),
    quick("trims_both_ends", "zigzag.encode", None, (SCANNING, TRIM, "values = list(np.trim_zeros(values))")),
    quick("trims_negatives_too", "zigzag.encode", None, (SCANNING, "values[-1] == 0", "values[-1] <= 0")),
    quick(
        "stops_when_the_rest_sums_to_zero",
        "zigzag.encode",
        None,
        (SCANNING, TRIM, "values = values[:min(i for i in range(len(values) + 1) if sum(values[i:]) == 0)]"),
    ),
    quick("crashes_on_a_zero_block", "zigzag.encode", None, (SCANNING, "while values and ", "while ")),
    quick(
        "zero_block_keeps_one",
        "zigzag.encode",
        "zigzag.zero_block",
        (SCANNING, "while values and ", "while len(values) > 1 and "),
    ),
    quick("no_eob", "zigzag.encode", "zigzag.no_eob", (SCANNING, 'return values + ["EOB"]', "return values")),
    quick(
        "numbers_as_text",
        "zigzag.encode",
        None,
        (SCANNING, 'return values + ["EOB"]', 'return list(np.append(values, "EOB"))'),
    ),
    quick(
        "list_shared_between_calls",
        "zigzag.encode",
        "general.remembers",
        (SCANNING, "quantized_values: np.ndarray)", "quantized_values, values=[])"),
        (SCANNING, "values = [quantized", "values += [quantized"),
    ),
    quick(
        "decodes_into_uint8",
        "zigzag.decode",
        "general.wrapped",
        (SCANNING, "return block\n", "return block.astype(int).astype(np.uint8)\n"),
    ),
    quick(
        "decodes_into_int8",
        "zigzag.decode",
        "zigzag.int8",
        (SCANNING, "return block\n", "return block.astype(int).astype(np.int8)\n"),
    ),
    quick(
        "decode_loses_a_value",
        "zigzag.decode",
        "zigzag.loses_last",
        (SCANNING, "encoded_values[:-1]", "encoded_values[:-2]"),
    ),
    quick(
        "scale_ignored",
        "quantization",
        "quantization.ignores_scale",
        (JPEG, SCALE, "cls.QUANTIZATION_MATRIX"),
    ),
    quick(
        "table_not_clipped",
        "quantization",
        "quantization.no_clip",
        (JPEG, SCALE, "cls.QUANTIZATION_MATRIX * quantization_scale"),
    ),
    quick(
        "table_overflows",
        "quantization",
        "quantization.overflow",
        (JPEG, SCALE, "(cls.QUANTIZATION_MATRIX * quantization_scale).astype(int).astype(np.uint8)"),
    ),
    quick(
        "table_scaled_in_place",
        "quantization",
        "general.remembers",
        (
            JPEG,
            f"table = {SCALE}",
            "cls.QUANTIZATION_MATRIX *= quantization_scale\n        table = np.clip(cls.QUANTIZATION_MATRIX, 1, 255)",
        ),
    ),
    quick("table_not_resized", "quantization", "quantization.no_resize", (JPEG, RESIZE, "table")),
    quick(
        "numpy_resize",
        "quantization",
        "quantization.np_resize",
        (JPEG, "cv2.resize(table", "np.resize(table"),
    ),
    quick("typo_in_the_table", "quantization", None, (JPEG, "26, 58, 60", "26, 48, 60")),
    quick(
        "blocks_by_column",
        "blocks.split",
        "blocks.column_order",
        bodies={
            "blocks.split": "n = block_size\nreturn np.array([img[y:y+n, x:x+n] for x in range(0, img.shape[1], n) for y in range(0, len(img), n)])"
        },
    ),
    quick(
        "blocks_by_reshape",
        ("blocks.split", "blocks.join"),
        "blocks.bare_reshape",
        bodies={
            "blocks.split": "return img.reshape(-1, block_size, block_size)",
            "blocks.join": "return blocks.reshape(img_size)",
        },
    ),
    quick(
        "split_only_square",
        "blocks.split",
        None,
        (JPEG, "range(0, img.shape[1], block_size)", "range(0, img.shape[0], block_size)"),
    ),
    quick("join_only_square", "blocks.join", None, (JPEG, "per_row = img_size[1]", "per_row = img_size[0]")),
    quick(
        "join_into_uint8",
        "blocks.join",
        "general.wrapped",
        (JPEG, "np.zeros(img_size)", "np.zeros(img_size, np.uint8)"),
    ),
    quick(
        "join_into_int",
        "blocks.join",
        "general.truncated",
        (JPEG, "np.zeros(img_size)", "np.zeros(img_size, int)"),
    ),
    quick(
        "join_does_the_clipping",
        "blocks.join",
        "general.clipped",
        (JPEG, "return img\n", "return np.clip(img, 0, 255)\n"),
        (JPEG, FINISH, "np.round(img).astype(np.uint8)"),
    ),
    quick(
        "previous_block",
        "residual.forward",
        "residual.previous_block",
        (JPEG, ABOVE, "compressed_blocks[i - 1]"),
    ),
    quick(
        "residual_in_place",
        "residual.forward",
        "residual.from_residual",
        (JPEG, ABOVE, ABOVE.replace("compressed_blocks", "out")),
    ),
    quick(
        "residual_only_square",
        BOTH_RESIDUAL,
        "residual.swapped_sides",
        *[(JPEG, "width = img_shape[1]", "width = img_shape[0]")] * 2,
    ),
    quick(
        "shape_taken_as_blocks",
        BOTH_RESIDUAL,
        None,
        *[(JPEG, "width = img_shape[1] // block_size", "width = img_shape[1]")] * 2,
    ),
    quick(
        "residual_only_at_eight",
        "residual.forward",
        None,
        (JPEG, "width = img_shape[1] // block_size", "width = img_shape[1] // 8"),
    ),
    quick(
        "zip_cuts_the_lists",
        BOTH_RESIDUAL,
        "residual.shorter_length",
        (JPEG, "    while len(a) < len(b):", "    a, b = a[:len(b)], b[:len(a)]\n    while len(a) < len(b):"),
    ),
    quick(
        "both_signs_reversed",
        BOTH_RESIDUAL,
        "residual.reversed",
        (JPEG, "compressed_blocks[i], near, -1", "near, compressed_blocks[i], -1"),
        (JPEG, "residuals[i], before, 1", "before, residuals[i], -1"),
    ),
    quick(
        "inverse_adds_residuals",
        "residual.inverse",
        "residual.adds_residual",
        (
            JPEG,
            "done[i - width] if i % width == 0 else done[i - 1]",
            "residuals[i - width] if i % width == 0 else residuals[i - 1]",
        ),
    ),
    quick(
        "residuals_in_int8",
        "residual.forward",
        None,
        (
            JPEG,
            "out.append(combine(compressed_blocks[i], near, -1))",
            "out.append([*np.array(combine(compressed_blocks[i], near, -1)[:-1]).astype(np.int8), 'EOB'])",
        ),
    ),
    quick(
        "drops_zeros_but_cannot_restore_them",
        "residual.inverse",
        None,
        (
            JPEG,
            "out.append(combine(compressed_blocks[i], near, -1))",
            "out.append([*np.trim_zeros(combine(compressed_blocks[i], near, -1)[:-1], 'b'), 'EOB'])",
        ),
        (
            JPEG,
            "combine(residuals[i], before, 1)",
            "combine(residuals[i], before[:-1][:len(residuals[i]) - 1] + ['EOB'], 1)",
        ),
    ),
    quick(
        "residual_through_a_wrong_zigzag",
        "zigzag.decode",
        "zigzag.first_step_down",
        (SCANNING, "block[y, x]", "block[x, y]"),
        (
            JPEG,
            "combine(compressed_blocks[i], near, -1)",
            "ZigzagScanning.encode(ZigzagScanning.decode(compressed_blocks[i], block_size) - ZigzagScanning.decode(near, block_size))",
        ),
    ),
    quick(
        "shift_in_uint8",
        "codec.encode",
        "codec.uint8_shift",
        (JPEG, "block.astype(float) - 128", "block - 128"),
    ),
    quick(
        "no_shift_either_way",
        ("codec.encode", "codec.decode"),
        "codec.no_shift",
        (JPEG, "(float) - 128", "(float)"),
        (JPEG, "(frequencies) + 128", "(frequencies)"),
    ),
    quick("shift_by_127", "codec.encode", None, (JPEG, "(float) - 128", "(float) - 127")),
    quick(
        "quotients_truncated",
        "codec.encode",
        "codec.truncates",
        (JPEG, "np.round(frequencies / q)", "(frequencies / q).astype(int)"),
    ),
    quick(
        "quotients_floored",
        "codec.encode",
        "codec.floors",
        (JPEG, "np.round(frequencies / q)", "frequencies // q"),
    ),
    quick(
        "quotients_unrounded",
        "codec.encode",
        "codec.no_rounding",
        (JPEG, "np.round(frequencies / q)", "frequencies / q"),
    ),
    quick(
        "rounded_before_dividing",
        "codec.encode",
        None,
        (JPEG, "np.round(frequencies / q)", "np.round(np.round(frequencies) / q)"),
    ),
    quick(
        "encoder_ignores_scale",
        "codec.encode",
        "codec.ignores_scale",
        (
            JPEG,
            "q = cls.get_quantization_matrix(block_size, quantization_scale)",
            "q = cls.get_quantization_matrix(block_size, 1)",
        ),
    ),
    quick(
        "encoder_skips_residual",
        "codec.encode",
        "codec.no_residual",
        (JPEG, "cls.get_residual(scanned, img.shape, block_size)", "scanned"),
    ),
    quick(
        "decoder_wraps",
        "codec.decode",
        "codec.wraps",
        (JPEG, FINISH, "np.round(img).astype(int).astype(np.uint8)"),
    ),
    quick(
        "decoder_truncates",
        "codec.decode",
        "codec.truncates",
        (JPEG, FINISH, "np.clip(img, 0, 255).astype(np.uint8)"),
    ),
    quick("decoder_leaves_fractions", "codec.decode", None, (JPEG, FINISH, "np.clip(img, 0, 255)")),
    quick(
        "padding_swapped",
        "padding.pad",
        "padding.swapped",
        (MAIN, "height + pad_bottom, width + pad_right", "height + pad_right, width + pad_bottom"),
    ),
    quick("padding_with_ones", "padding.pad", None, (MAIN, "np.zeros((", "np.ones((")),
    quick(
        "padding_by_negative_slices",
        "padding.pad",
        None,
        (MAIN, "padded[:height, :width]", "padded[:-pad_bottom, :-pad_right]"),
    ),
    quick(
        "whole_extra_block",
        "padding.size",
        "padding.whole_block",
        (MAIN, SIZES, "block_size - width % block_size, block_size - height % block_size"),
    ),
    quick(
        "remainder_for_padding",
        "padding.size",
        "padding.remainder",
        (MAIN, SIZES, "width % block_size, height % block_size"),
    ),
    quick(
        "sizes_swapped",
        "padding.size",
        "padding.swapped",
        (MAIN, SIZES, "-height % block_size, -width % block_size"),
    ),
    quick(
        "quantized_in_int8",
        "codec.encode",
        None,
        (JPEG, "np.round(frequencies / q)", "np.round(frequencies / q).astype(int).astype(np.int8)"),
    ),
    quick(
        "dequantized_from_int8",
        "codec.decode",
        None,
        (JPEG, "(values, block_size) * q", "(values, block_size).astype(int).astype(np.int8) * q"),
    ),
    quick(
        "coefficients_clipped",
        BOTH_DCT,
        None,
        (DCT, FORWARD, f"np.clip({FORWARD}, -1024, 1023)"),
        (DCT, INVERSE, "m.T @ np.clip(f, -2048, 2047) @ m"),
    ),
    quick(
        "black_blocks_dropped",
        "blocks.split",
        None,
        (JPEG, "np.array(blocks)\n", "np.array([b for b in blocks if b.any()])\n"),
    ),
    quick(
        "other_default_scale",
        "codec.encode",
        None,
        (JPEG, "quantization_scale: float = 1", "quantization_scale: float = 2"),
    ),
]
