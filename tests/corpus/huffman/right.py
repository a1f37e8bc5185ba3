"""Generated right solutions of the whole track, each in its own style."""

from tests.corpus.samples import Sample

CODING, MEASURES, ADAPTIVE = (f"jpeg/tracks/huffman{part}.py" for part in ("", "_measures", "_adaptive"))

TEXTBOOK = Sample(
    "textbook_nodes_and_block_loops",
    top={
        CODING: """
            class Node:
                def __init__(self, count, symbol=None, left=None, right=None):
                    self.count, self.symbol, self.left, self.right = count, symbol, left, right

                def __lt__(self, other):
                    return self.count < other.count

            def walk(node, code, table):
                if node.symbol is not None:
                    table[node.symbol] = code or "0"
                else:
                    walk(node.left, code + "0", table)
                    walk(node.right, code + "1", table)
                return table
        """
    },
    bodies={
        "huffman.table": """
            heap = [Node(count, symbol) for symbol, count in counts.items()]
            heapq.heapify(heap)
            while len(heap) > 1:
                a, b = heapq.heappop(heap), heapq.heappop(heap)
                heapq.heappush(heap, Node(a.count + b.count, None, a, b))
            return walk(heap[0], "", {})
        """,
        "huffman.encode": """
            bits = ""
            for symbol in symbols:
                bits += table[symbol]
            return bits
        """,
        "huffman.decode": """
            lookup = {code: symbol for symbol, code in table.items()}
            out, code = [], ""
            for bit in bits:
                code += bit
                symbol = lookup.get(code)
                if symbol is not None:
                    out.append(symbol)
                    code = ""
            return out
        """,
        "huffman.psnr": """
            mse = np.mean((original.astype(float) - decoded.astype(float)) ** 2)
            if mse == 0:
                return float("inf")
            return 20 * np.log10(255 / np.sqrt(mse))
        """,
        "huffman.bpp": """
            height, width = img_size
            total = 192 + len(bits)
            for code in table.values():
                total += 24 + len(code)
            total += 3 * len(factors)
            return total / (height * width)
        """,
        "huffman.factors": """
            chosen = []
            for block in JPEG.image_to_blocks(img, block_size):
                variance = np.var(block)
                for limit, factor in zip((500, 1000, 2000, 3000, 4500, np.inf), FACTORS):
                    if variance < limit:
                        chosen.append(factor)
                        break
            return chosen
        """,
        "huffman.quantize": """
            out = []
            for i, block in enumerate(JPEG.image_to_blocks(img, quantization_matrix.shape[0])):
                F = DiscreteCosineTransform.spatial_to_frequency(block.astype(float) - 128)
                Q = quantization_matrix * factors[i]
                out.extend(ZigzagScanning.encode(np.round(F / Q)))
            return out
        """,
        "huffman.restore": """
            n, blocks, values = quantization_matrix.shape[0], [], []
            for symbol in symbols:
                values.append(symbol)
                if symbol == "EOB":
                    F = ZigzagScanning.decode(values, n) * (quantization_matrix * factors[len(blocks)])
                    blocks.append(DiscreteCosineTransform.frequency_to_spatial(F) + 128)
                    values = []
            image = JPEG.blocks_to_image(np.array(blocks), img_size, n)
            return np.clip(np.round(image), 0, 255).astype(np.uint8)
        """,
    },
)

PURE_PYTHON = Sample(
    "pixel_loops_without_the_core",
    top={
        MEASURES: "import math",
        ADAPTIVE: """
            import math

            def path(n):
                cells = [(y, x) for y in range(n) for x in range(n)]
                return sorted(cells, key=lambda c: (c[0] + c[1], c[0] if (c[0] + c[1]) % 2 else c[1]))

            def wave(k, x, n):
                return np.sqrt((2 if k else 1) / n) * np.cos((2 * x + 1) * k * np.pi / (2 * n))

            def corners(shape, n):
                return [(y, x) for y in range(0, shape[0], n) for x in range(0, shape[1], n)]
        """,
    },
    bodies={
        "huffman.table": """
            groups = [[count, {symbol: ""}] for symbol, count in counts.items()]
            if len(groups) == 1:
                return {symbol: "1" for symbol in counts}
            while len(groups) > 1:
                groups.sort(key=lambda group: -group[0])
                a, b = groups.pop(), groups.pop()
                merged = {s: "1" + c for s, c in a[1].items()} | {s: "0" + c for s, c in b[1].items()}
                groups.append([a[0] + b[0], merged])
            return groups[0][1]
        """,
        "huffman.decode": """
            out = []
            while bits:
                for symbol, code in table.items():
                    if bits.startswith(code):
                        out, bits = out + [symbol], bits[len(code):]
            return out
        """,
        "huffman.psnr": """
            total = 0
            for y in range(len(original)):
                for x in range(len(original[0])):
                    total += (int(original[y][x]) - int(decoded[y][x])) ** 2
            return 10 * math.log(65025 * original.size / total, 10) if total else math.inf
        """,
        "huffman.factors": """
            n, out = block_size, []
            for top, left in corners(img.shape, n):
                pixels = [int(img[top + y, left + x]) for y in range(n) for x in range(n)]
                variance = sum(p * p for p in pixels) / n**2 - (sum(pixels) / n**2) ** 2
                out.append(FACTORS[sum(variance >= limit for limit in VARIANCE_LIMITS)])
            return out
        """,
        "huffman.quantize": """
            n, out = len(quantization_matrix), []
            for (top, left), k in zip(corners(img.shape, n), factors):
                values = []
                for v, u in path(n):
                    F = 0
                    for y, x in path(n):
                        F += (int(img[top + y, left + x]) - 128) * wave(v, y, n) * wave(u, x, n)
                    values.append(math.floor(F / quantization_matrix[v][u] / k + 0.5))
                while values and values[-1] == 0:
                    values.pop()
                out += values + ["EOB"]
            return out
        """,
        "huffman.restore": """
            n, image = len(quantization_matrix), [[0] * img_size[1] for _ in range(img_size[0])]
            for (top, left), k in zip(corners(img_size, n), factors):
                values = list(zip(path(n), symbols[: symbols.index("EOB")]))
                symbols = symbols[len(values) + 1 :]
                for y, x in path(n):
                    f = 0
                    for (v, u), q in values:
                        f += q * k * quantization_matrix[v][u] * wave(v, y, n) * wave(u, x, n)
                    image[top + y][left + x] = min(255, max(0, round(f + 128)))
            return image
        """,
    },
)

SAMPLES = [TEXTBOOK, PURE_PYTHON]
