"""Generated right solutions that differ in their algorithms, types and habits."""

from tests.corpus.huffman.right import ADAPTIVE, CODING, MEASURES, TEXTBOOK
from tests.corpus.samples import Sample

SAMPLES = [
    Sample(
        "float32_and_numpy_scalars",
        base=TEXTBOOK,
        bodies={
            "huffman.table": """
                symbols, weights = list(counts), np.array(list(counts.values()), float)
                owner, codes = np.arange(len(symbols)), np.full(len(symbols), "", object)
                for _ in symbols[1:]:
                    a, b = np.argsort(weights)[:2]
                    codes[owner == a], codes[owner == b] = "0" + codes[owner == a], "1" + codes[owner == b]
                    owner[owner == b], weights[a], weights[b] = a, weights[a] + weights[b], np.inf
                return {s if s == str(s) else np.int32(s): np.str_(c or "0") for s, c in zip(symbols, codes)}
            """,
            "huffman.psnr": "return 10 * np.log10(255**2 / np.square(np.float32(original) - decoded).mean())",
            "huffman.bpp": """
                parts = np.float32([192, 3 * len(factors), len(bits), *(24 + len(c) for c in table.values())])
                return parts.sum() / np.float32(np.prod(img_size))
            """,
            "huffman.factors": """
                n = block_size
                variance = np.float32(img).reshape(len(img) // n, n, -1, n).std(axis=(1, 3)).ravel() ** 2
                return np.float32(np.select([variance < v for v in VARIANCE_LIMITS], FACTORS[:5], 1.12))
            """,
        },
        top={CODING: "import numpy as np"},
        edits=(
            (CODING, "out.append(symbol)", 'out.append(symbol if symbol == "EOB" else np.float32(symbol))'),
            (ADAPTIVE, "np.round(F / Q)", "np.rint(np.float32(F) / np.float32(Q))"),
            (ADAPTIVE, "to_spatial(F) + 128", "to_spatial(np.float32(F)).astype(np.float32) + 128"),
        ),
    ),
    Sample(
        "two_queues_canonical_codes_and_a_regex",
        top={CODING: "import re\nfrom collections import Counter, OrderedDict, deque"},
        bodies={
            "huffman.table": """
                leaves = deque((c, [s]) for s, c in Counter(counts).most_common()[::-1])
                merged, lengths, front = deque(), Counter(), lambda queue: queue[0][0]
                while len(leaves) + len(merged) > 1:
                    a, b = (min(filter(None, (merged, leaves)), key=front).popleft() for _ in "ab")
                    lengths.update(a[1] + b[1])
                    merged.append((a[0] + b[0], a[1] + b[1]))
                table, value, previous = OrderedDict(), 0, 0
                for symbol in sorted(counts, key=lengths.__getitem__):
                    length = lengths[symbol] or 1
                    value <<= length - previous
                    table[symbol], value, previous = format(value, f"0{length}b"), value + 1, length
                return table
            """,
            "huffman.encode": 'return "".join(map(table.get, symbols))',
            "huffman.decode": """
                symbol_of = dict(zip(table.values(), table))
                return tuple(map(symbol_of.get, re.findall("|".join(symbol_of), bits)))
            """,
        },
    ),
    Sample(
        "recursion_and_a_trie",
        top={ADAPTIVE: "from bisect import bisect_right\nfrom statistics import pvariance"},
        bodies={
            "huffman.table": """
                if len(counts) <= 2:
                    return dict(zip(counts, "01"))
                a, b, *rest = sorted(counts, key=counts.get)
                table = build_code_table({a: counts[a] + counts[b], **{s: counts[s] for s in rest}})
                return {**table, a: table[a] + "0", b: table[a] + "1"}
            """,
            "huffman.decode": """
                root = {}
                for symbol, code in table.items():
                    node = root
                    for bit in code[:-1]:
                        node = node.setdefault(bit, {})
                    node[code[-1]] = symbol
                out, node = [], root
                for bit in bits:
                    node = node[bit]
                    if not isinstance(node, dict):
                        out.append(node)
                        node = root
                return out
            """,
            "huffman.factors": """
                blocks = JPEG.image_to_blocks(img, block_size).reshape(-1, block_size**2).tolist()
                return tuple(FACTORS[bisect_right(VARIANCE_LIMITS, pvariance(block))] for block in blocks)
            """,
        },
    ),
    Sample(
        "own_modules_named_like_libraries",
        files={
            "huffman.py": """
                from queue import PriorityQueue

                def codebook(pairs):
                    queue = PriorityQueue()
                    for symbol, count in pairs:
                        queue.put((count, repr(symbol), {symbol: ""}))
                    while queue.qsize() > 1:
                        a, b = queue.get(), queue.get()
                        codes = {s: bit + c for bit, group in zip("01", (a, b)) for s, c in group[2].items()}
                        queue.put((a[0] + b[0], a[1], codes))
                    return {symbol: code or "0" for symbol, code in queue.get()[2].items()}
            """
        },
        top={
            CODING: "import zlib\nimport huffman",
            MEASURES: """
                import cv2

                def peak_signal_noise_ratio(a, b):  # cv2.PSNR(a, b) gives the same.
                    norm = np.linalg.norm(np.subtract(a, b, dtype=int))
                    return 20 * np.log10(255 * a.size**0.5 / norm) if norm else np.inf
            """,
        },
        bodies={
            "huffman.table": "return huffman.codebook(counts.items())",
            "huffman.psnr": "return peak_signal_noise_ratio(original, decoded)",
        },
    ),
    Sample(
        "prints_progress_bars_and_used_up_arguments",
        base=TEXTBOOK,
        top={ADAPTIVE: "from tqdm import tqdm"},
        bodies={
            "huffman.encode": """
                codes = []
                while symbols:
                    codes.append(table[symbols.pop(0)])
                    print("코드", codes[-1])
                return "".join(codes)
            """
        },
        edits=(
            (ADAPTIVE, "for symbol in symbols:", "for symbol in tqdm(symbols):"),
            (ADAPTIVE, "factors[len(blocks)]", "factors.pop(0)"),
            (ADAPTIVE, "factors[i]", "factors.pop(0)"),
        ),
    ),
    Sample(
        "wrong_core_stages_are_not_charged_here",
        base=TEXTBOOK,
        bodies={"dct.forward": "return spatial_domain", "zigzag.decode": "raise NotImplementedError"},
    ),
]
