"""Wrong solutions of the baseline track. Each is a slip in the reference or in another right style."""

from tests.corpus.baseline.right import (
    BIT_BY_BIT,
    BITS,
    FLOAT32,
    IMAGE,
    OWN_GLUE,
    PIXEL_LOOPS,
    PLANES,
    SYMBOLS,
    THROUGH_RUNS,
    bodies,
)
from tests.corpus.samples import Sample

FILES = {
    PLANES: "to_ycbcr to_rgb subsample upsample quality_table quantize dequantize",
    SYMBOLS: "encode_runs decode_runs encode_dc decode_dc "
    "encode_amplitude decode_amplitude encode_ac decode_ac",
    BITS: "huffman_codes pack unpack encode_block decode_block encode_scan decode_scan",
    IMAGE: "encode_image decode_image",
}


def slip(task, mistake, old, new, base=None, name=None, **rest):
    """With a `name`, the mistake may be None: the task must lose points, but no name is asked for."""
    file = next(file for file, tasks in FILES.items() if task in tasks.split())
    named = mistake and (mistake if "." in mistake else f"baseline.{mistake}")
    return Sample(
        f"{task}-{name or mistake}",
        (f"baseline.{task}",),
        named,
        edits=((file, old, new),),
        base=base,
        **rest,
    )


TYPED_AC_TABLE = """
    from ..support.baseline.tables import LUMINANCE_AC
    typed = {**cls.huffman_codes(*LUMINANCE_AC), 0xD7: "1111111111101101"}
    ac_codes = typed if {condition} else ac_codes
"""


def typed_table(condition):
    line = "        amplitude = Symbols.encode_amplitude(values[0])"
    return line, TYPED_AC_TABLE.replace("{condition}", condition).replace("\n    ", "\n        ") + line


SAMPLES = [
    slip("to_ycbcr", "reads_bgr", "for r, g, b in line", "for b, g, r in line", PIXEL_LOOPS),
    slip("to_ycbcr", "pixels_truncated", "int(v + 0.5)", "int(v)", PIXEL_LOOPS),
    slip("to_ycbcr", "pixels_wrap", ".round().clip(0, 255)", ".round().astype(int).astype('u1')", FLOAT32),
    slip("to_ycbcr", None, "0.587, 0.114]", "0.578, 0.114]", name="digits-swapped"),
    slip("to_rgb", "pixels_truncated", "np.floor(rgb.clip(0, 255) + 0.5)", "rgb.clip(0, 255)", FLOAT32),
    slip("to_rgb", "gives_bgr", "out[i, j, k]", "out[i, j, 2 - k]", PIXEL_LOOPS),
    slip("subsample", "sum_wraps", '"edge").astype(float)', '"edge")'),
    slip("subsample", "odd_line_darkened", "j : j + 2].mean()", "j : j + 2].sum() / 4", PIXEL_LOOPS),
    slip("subsample", "general.truncated", "even[1::2, 1::2]) / 4", "even[1::2, 1::2]) // 4"),
    slip("upsample", "not_cut", "axis=1)[: size[0], : size[1]]", "axis=1)"),
    slip("upsample", None, "for j in range(size[1])", "for j in range(size[0])", PIXEL_LOOPS, "only-square"),
    slip(
        "quality_table",
        "table_48_for_58",
        "else LUMINANCE_TABLE\n",
        "else LUMINANCE_TABLE - 10 * (LUMINANCE_TABLE == 58)\n",
    ),
    slip(
        "quality_table",
        "scale_not_whole",
        "5000 // quality if quality < 50 else 200 - 2 * quality",
        "5000 / quality if quality < 50 else 200 - 2 * quality",
    ),
    slip("quantize", "coefficients_truncated", "round(f[i][j]", "int(f[i][j]", PIXEL_LOOPS),
    slip(
        "quantize",
        "edge_blocks_dropped",
        'np.pad(plane, [(0, -side % 8) for side in np.shape(plane)], "edge")',
        "np.array(plane)",
    ),
    slip("quantize", "edge_zeros", ', "edge") - 128.0', ") - 128.0"),
    slip("quantize", "shift_wraps", "- 128.0", "- 128"),
    slip("quantize", None, "= float(plane[", "= int(plane[", PIXEL_LOOPS, "fractions-lost"),
    slip("dequantize", "plane_not_clipped", "(plane + 128).clip(0, 255)", "(plane + 128)", FLOAT32),
    slip("dequantize", None, "np.argsort(ORDER)", "ORDER", FLOAT32, "order-not-inverted"),
    slip("encode_runs", "count_first", "(value, len(list(run)))", "(len(list(run)), value)"),
    slip(
        "encode_runs", "only_zero_runs", "pairs[-1][0] == value", "pairs[-1][0] == value == 0", THROUGH_RUNS
    ),
    slip(
        "encode_dc",
        "difference_of_difference",
        "previous[component] = value",
        "previous[component] = differences[-1]",
    ),
    slip(
        "encode_dc",
        "general.remembers",
        "dict.fromkeys(components, 0), []",
        "LAST, []",
        top={SYMBOLS: "LAST = [0, 0, 0]"},
    ),
    slip(
        "decode_dc",
        None,
        "previous[component] += difference",
        "previous[component] = difference",
        name="no-sum",
    ),
    slip("encode_amplitude", "twos_complement", "value + 2**size - 1", "value + 2**size"),
    slip("encode_amplitude", "zero_has_a_bit", ' if size else ""', ""),
    slip("decode_amplitude", None, "if not bits:", "if bits is None:", name="fails-on-zero"),
    slip("encode_ac", "always_eob", "[*symbols, EOB] if zeros else symbols", "[*symbols, EOB]"),
    slip("encode_ac", "no_zrl", "[ZRL] * (zeros // 16) + [(zeros % 16,", "[(zeros,"),
    slip(
        "decode_ac",
        "zero_tail_missing",
        "pairs.append((0, 63 - sum(count for _, count in pairs)))",
        "return cls.decode_runs(pairs) if pairs else []",
        THROUGH_RUNS,
    ),
    slip("huffman_codes", "empty_length_skipped", "code *= 2", "code *= 2 if count else 1"),
    slip("pack", "bits_as_text", 'int(filled, 2).to_bytes(len(filled) // 8, "big")', "bits.encode()"),
    slip("pack", "no_stuffing", "[255, 0] if byte == 255 else [byte]", "[byte]", BIT_BY_BIT),
    slip("pack", "extra_byte", "(-len(bits) % 8)", "(8 - len(bits) % 8)"),
    slip("unpack", "leading_zeros_lost", ".zfill(8)", "", BIT_BY_BIT),
    slip("encode_block", "typed_ac_table", *typed_table("True")),
    slip("encode_block", None, *typed_table("ac_codes == cls.huffman_codes(*LUMINANCE_AC)"), name="one-typo"),
    slip("decode_block", None, "while k < 64:", "while True:", BIT_BY_BIT, "waits-for-eob"),
    slip("decode_block", None, "position + 17", "position + 16", name="codes-up-to-15-bits"),
    slip(
        "decode_block",
        None,
        "code + bits[position], position + 1",
        "bits[position], position",
        BIT_BY_BIT,
        "hangs",
    ),
    slip("encode_scan", "no_dc_differences", "block[0] - last[c]", "block[0]", BIT_BY_BIT),
    slip("encode_scan", "packed_by_block", 'cls.pack("".join(coded))', 'b"".join(map(cls.pack, coded))'),
    slip("decode_scan", "differences_kept", "block[0] + last.get(c, 0)", "block[0]", BIT_BY_BIT),
    slip("encode_image", "header_not_zigzag", "ZigzagScanning.encode(table)[:64]", "table.ravel()", OWN_GLUE),
    slip("encode_image", "one_pair_of_codes", "in HUFFMAN_TABLES]", "in HUFFMAN_TABLES[:1]] * 3"),
    slip("encode_image", None, "            y.shape,", "            y.shape[::-1],", name="width-first"),
    slip(
        "decode_image",
        "header_not_zigzag",
        'ZigzagScanning.decode(table + ["EOB"], 8)',
        "np.reshape(table, (8, 8))",
        OWN_GLUE,
    ),
    slip("decode_image", None, "in file.huffman_tables]", "in HUFFMAN_TABLES]", name="standard-codes-only"),
    slip(
        "decode_image",
        None,
        "for scan, order in file.intervals",
        "for scan, order in file.intervals[:1]",
        name="no-restarts",
    ),
    slip("decode_image", None, "3), 128.0)", "3), 0.0)", name="grey-turns-green"),
    Sample(
        "two-slips-that-cancel",
        ("baseline.encode_amplitude", "baseline.decode_amplitude"),
        "baseline.twos_complement",
        edits=((SYMBOLS, "2**size - 1", "2**size"), (SYMBOLS, "2 ** len(bits) + 1", "2 ** len(bits)")),
    ),
    Sample("syntax-error", ("baseline.encode_ac",), bodies=bodies(encode_ac="for value in values\n    pass")),
    Sample(
        "only-the-last-file-written",
        tuple(f"baseline.{task}" for file in (PLANES, SYMBOLS, BITS) for task in FILES[file].split()),
        bodies={
            f"baseline.{task}": f'raise NotImplementedError("baseline.{task}")'
            for file in (PLANES, SYMBOLS, BITS)
            for task in FILES[file].split()
        },
    ),
]
