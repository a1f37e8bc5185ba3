"""Generated solutions with one slip each, mostly in the textbook solution."""

from grader.course.catalog import task_named
from tests.corpus.huffman.right import CODING, TEXTBOOK
from tests.corpus.samples import Sample


def slip(name, task, old, new, *, named=True):
    """With `named`, the feedback must name the mistake huffman.<name>."""
    task = f"huffman.{task}"
    edits = ((task_named(task).file, old, new),)
    return Sample(f"{task}-{name}", (task,), f"huffman.{name}" if named else None, edits=edits, base=TEXTBOOK)


def unnamed(*arguments):
    return slip(*arguments, named=False)


MERGE = "heapq.heappush(heap, Node(a.count + b.count, None, a, b))"
QUEUE = f"""heapq.heapify(heap)
    while len(heap) > 1:
        a, b = heapq.heappop(heap), heapq.heappop(heap)
        {MERGE}"""
SORTED_ONCE = """heap.sort()
    while len(heap) > 1:
        a, b = heap.pop(0), heap.pop(0)
        heap.insert({}, Node(a.count + b.count, None, a, b))"""
WALK = 'return walk(heap[0], "", {})'
DIFFERENCE = "(original.astype(float) - decoded.astype(float))"
FORMULA = "20 * np.log10(255 / np.sqrt(mse))"
SPLIT = "JPEG.image_to_blocks(img, block_size)"
DCT = "DiscreteCosineTransform.spatial_to_frequency"
STEPS = "quantization_matrix * factors[i]"
STEPS_BACK = "quantization_matrix * factors[len(blocks)]"
START = "n, blocks, values ="
GUESS = f"""if set(factors) != {{1}}:
        plain = symbols_to_image(symbols, quantization_matrix, [1] * len(factors), img_size)
        factors = choose_factors(plain, len(quantization_matrix))
    {START}"""

SAMPLES = [
    slip("empty_code", "table", 'code or "0"\n    else', "code\n    else"),
    slip("reversed_codes", "table", 'code or "0"\n    else', 'code[::-1] or "0"\n    else'),
    slip("commonest_first", "table", "self.count < other.count", "self.count > other.count"),
    slip("merged_stays_first", "table", QUEUE, SORTED_ONCE.format(0)),
    slip("merged_goes_last", "table", QUEUE, SORTED_ONCE.format("len(heap)")),
    slip(
        "fixed_length",
        "table",
        WALK,
        'return {s: f"{i:0{(len(counts) - 1).bit_length()}b}" for i, s in enumerate(counts)}',
    ),
    unnamed("no_heapify", "table", "heapq.heapify(heap)", "pass"),
    unnamed("zero_is_no_leaf", "table", "if node.symbol is not None:", "if node.symbol:"),
    unnamed("symbols_compared", "table", "counts.items()]", "sorted(counts.items(), key=lambda p: p[::-1])]"),
    unnamed("keys_as_text", "table", "table[node.symbol]", "table[str(node.symbol)]"),
    unnamed("table_kept_between_calls", "table", WALK, 'return walk(heap[0], "", vars(walk))'),
    unnamed("cut_to_16_bits", "table", 'code or "0"\n    else', 'code[:16] or "0"\n    else'),
    slip("list_of_codes", "encode", "return bits", "return [table[s] for s in symbols]"),
    slip("separators", "encode", "return bits", 'return " ".join(table[s] for s in symbols)'),
    slip("eob_dropped", "encode", "bits += table[symbol]", 'bits += table[symbol] * (symbol != "EOB")'),
    unnamed("last_symbol_skipped", "encode", "in symbols:\n        bits", "in symbols[:-1]:\n        bits"),
    unnamed("padded_to_bytes", "encode", "return bits", 'return bits + "0" * (-len(bits) % 8)'),
    unnamed(
        "own_table",
        "encode",
        'bits = ""',
        'bits, table = "", build_code_table({s: symbols.count(s) for s in symbols})',
    ),
    slip("zero_lost", "decode", "out.append(symbol)", "out += [symbol] if symbol else []"),
    slip("zero_stalls", "decode", "if symbol is not None:", "if symbol:"),
    slip("first_symbol_only", "decode", '(symbol)\n            code = ""', "(symbol)"),
    slip(
        "first_block_only",
        "decode",
        "out.append(symbol)",
        'out.append(symbol)\n            if symbol == "EOB": break',
    ),
    slip("last_symbol_lost", "decode", "for bit in bits:", "for bit in bits[:-1]:"),
    slip("symbols_as_text", "decode", "return out", "return __import__('numpy').array(out, str).tolist()"),
    unnamed(
        "a_call_for_each_symbol",
        "decode",
        "out.append(symbol)",
        "return [symbol] + decode_bits(bits[len(code):], table)",
    ),
    slip("psnr_uint8", "psnr", DIFFERENCE, "(original - decoded)"),
    slip("psnr_late_float", "psnr", DIFFERENCE, "(original - decoded).astype(float)"),
    slip("psnr_sum", "psnr", "np.mean(", "np.sum("),
    slip("psnr_natural_log", "psnr", "np.log10(", "np.log("),
    slip("psnr_no_root", "psnr", "np.sqrt(mse)", "mse"),
    slip("psnr_peak_not_squared", "psnr", FORMULA, "10 * np.log10(255 / mse)"),
    slip("psnr_own_peak", "psnr", "(255 / np", "(original.max() / np"),
    slip("psnr_capped", "psnr", 'return float("inf")', "return 100"),
    unnamed("squares_in_int16", "psnr", DIFFERENCE, "(original.astype(np.int16) - decoded)"),
    unnamed("peak_256", "psnr", "(255 / np", "(256 / np"),
    unnamed("square_pictures_only", "psnr", "** 2)\n", "** 2) * original.size / len(original) ** 2\n"),
    slip("bpp_symbols_only", "bpp", "return total /", "return len(bits) /"),
    slip("bpp_no_factors", "bpp", "total += 3 * len(factors)", "pass"),
    slip("bpp_no_table", "bpp", "total += 24 + len(code)", "pass"),
    slip("bpp_no_header", "bpp", "192 + len(bits)", "len(bits)"),
    slip("bpp_no_codes", "bpp", "24 + len(code)", "24"),
    unnamed("whole_bytes", "bpp", "return total /", "return -(-total // 8) * 8 /"),
    unnamed("factors_always_counted", "bpp", "3 * len(factors)", "3 * height * width // 64"),
    slip("variance_of_dct", "factors", "np.var(block)", f"np.var({DCT}(block - 128.0))"),
    slip("variance_of_unshifted_dct", "factors", "np.var(block)", f"np.var({DCT}(block))"),
    slip("standard_deviation", "factors", "np.var(block)", "np.std(block)"),
    slip("sample_variance", "factors", "np.var(block)", "np.var(block, ddof=1)"),
    slip("variance_not_divided", "factors", "np.var(block)", "np.sum((block - block.mean()) ** 2)"),
    slip("limit_included", "factors", "variance < limit", "variance <= limit"),
    slip("blocks_by_column", "factors", SPLIT, SPLIT.replace("img", "img.T")),
    unnamed("always_64_pixels", "factors", "np.var(block)", "np.sum((block - block.mean()) ** 2) / 64"),
    unnamed("shifted_in_uint8", "factors", "np.var(block)", "np.var(block - 128)"),
    unnamed("limit_mistyped", "factors", "4500, np.inf", "4000, np.inf"),
    slip("factors_ignored", "quantize", STEPS, "quantization_matrix"),
    slip("factors_inverted", "quantize", "F / Q", "F / quantization_matrix * factors[i]"),
    slip("factors_pile_up", "quantize", f"Q = {STEPS}", "Q = quantization_matrix; Q *= factors[i]"),
    slip("factors_chosen_again", "quantize", "factors[i]", "choose_factors(img, len(F))[i]"),
    slip("steps_rounded", "quantize", STEPS, f"np.round({STEPS})"),
    slip("steps_clipped", "quantize", STEPS, f"np.clip({STEPS}, 1, 255)"),
    slip("shift_in_uint8", "quantize", "block.astype(float) - 128", "(block - 128).astype(float)"),
    slip("truncated", "quantize", "np.round(F / Q)", "(F / Q).astype(int)"),
    slip("nested_lists", "quantize", "out.extend(", "out.append("),
    unnamed("always_8", "quantize", "img, quantization_matrix.shape[0]", "img, 8"),
    slip("factors_guessed", "restore", START, GUESS),
    slip("first_factor_only", "restore", "factors[len(blocks)]", "factors[0]"),
    slip("steps_clipped", "restore", STEPS_BACK, f"np.minimum({STEPS_BACK}, 255)"),
    slip("no_level_shift", "restore", "to_spatial(F) + 128", "to_spatial(F)"),
    slip("pixels_wrap", "restore", "np.clip(np.round(image), 0, 255)", "np.round(image).astype(int)"),
    slip("truncated", "restore", "np.round(image)", "image"),
    unnamed(
        "empty_blocks_skipped", "restore", 'if symbol == "EOB":', 'if symbol == "EOB" and len(values) > 1:'
    ),
    unnamed("sides_swapped", "restore", "np.array(blocks), img_size", "np.array(blocks), img_size[::-1]"),
    Sample(
        "decoder_looks_at_the_original",
        ("huffman.restore",),
        base=TEXTBOOK,
        edits=(
            (task_named("huffman.restore").file, "out = []", "out = []\n    image_to_symbols.original = img"),
            (
                task_named("huffman.restore").file,
                "factors[len(blocks)]",
                "choose_factors(image_to_symbols.original, n)[len(blocks)]",
            ),
        ),
    ),
    Sample(
        "two_mistakes_that_cancel",
        ("huffman.encode", "huffman.decode"),
        base=TEXTBOOK,
        edits=((CODING, "return bits", "return bits[::-1]"), (CODING, "bit in bits:", "bit in bits[::-1]:")),
    ),
    Sample(
        "the_docstrings_answers",
        ("huffman.table", "huffman.encode", "huffman.bpp"),
        bodies={
            "huffman.table": 'return {"A": "11", "B": "100", "C": "0", "D": "101"}',
            "huffman.encode": 'return "010110"',
            "huffman.bpp": "return 3.875",
        },
    ),
]
