"""Right solutions of the baseline track, in different styles."""

from tests.corpus.samples import Sample

PLANES, SYMBOLS, BITS = (f"jpeg/tracks/baseline_{part}.py" for part in ("planes", "symbols", "bits"))
IMAGE = "jpeg/tracks/baseline.py"


def bodies(**by_task):
    return {f"baseline.{task}": body for task, body in by_task.items()}


PIXEL_LOOPS = Sample(
    "pixel-loops-and-lists",
    bodies=bodies(
        to_ycbcr="""
            out = []
            for line in rgb.tolist():
                out.append([])
                for r, g, b in line:
                    y = 0.299 * r + 0.587 * g + 0.114 * b
                    cb, cr = (b - y) / 1.772 + 128, (r - y) / 1.402 + 128
                    out[-1].append([min(255, int(v + 0.5)) for v in (y, cb, cr)])
            return out
        """,
        to_rgb="""
            out = np.zeros(ycbcr.shape, np.uint8)
            for i in range(len(ycbcr)):
                for j in range(len(ycbcr[0])):
                    y, cb, cr = ycbcr[i][j]
                    cb, cr = cb - 128, cr - 128
                    rgb = y + 1.402 * cr, y - 0.344136 * cb - 0.714136 * cr, y + 1.772 * cb
                    for k, v in enumerate(rgb):
                        out[i, j, k] = max(0, min(255, round(v)))
            return out
        """,
        subsample="""
            h, w = plane.shape
            return [[plane[i : i + 2, j : j + 2].mean() for j in range(0, w, 2)] for i in range(0, h, 2)]
        """,
        upsample="return [[plane[i // 2][j // 2] for j in range(size[1])] for i in range(size[0])]",
        quality_table="""
            s = 200 - 2 * quality if quality >= 50 else int(5000 / quality)
            rows = (CHROMINANCE_TABLE if is_chroma else LUMINANCE_TABLE).tolist()
            return [[min(255, max(1, int(t * s / 100 + 0.5))) for t in row] for row in rows]
        """,
        quantize="""
            h, w, grid = len(plane), len(plane[0]), []
            for top in range(0, h, 8):
                grid.append([])
                for left in range(0, w, 8):
                    block = np.zeros((8, 8))
                    for i in range(8):
                        for j in range(8):
                            block[i, j] = float(plane[min(top + i, h - 1)][min(left + j, w - 1)]) - 128
                    f = DiscreteCosineTransform.spatial_to_frequency(block)
                    q = [[round(f[i][j] / table[i][j]) for j in range(8)] for i in range(8)]
                    values = ZigzagScanning.encode(np.array(q))
                    values.remove("EOB")
                    grid[-1].append(values + [0] * (64 - len(values)))
            return grid
        """,
        dequantize="""
            plane = [[0] * size[1] for _ in range(size[0])]
            for r, line in enumerate(grid):
                for c, values in enumerate(line):
                    q = ZigzagScanning.decode(list(values) + ["EOB"], 8)
                    block = DiscreteCosineTransform.frequency_to_spatial(q * table)
                    for i in range(min(8, size[0] - 8 * r)):
                        for j in range(min(8, size[1] - 8 * c)):
                            plane[8 * r + i][8 * c + j] = min(255, max(0, block[i][j] + 128))
            return plane
        """,
    ),
)

FLOAT32 = Sample(
    "float32-and-three-digit-weights",
    bodies=bodies(
        to_ycbcr="""
            r, g, b = np.float32(rgb).transpose(2, 0, 1)
            y = 0.299 * r + 0.587 * g + 0.114 * b
            cb, cr = 128 - 0.169 * r - 0.331 * g + 0.5 * b, 128 + 0.5 * r - 0.419 * g - 0.081 * b
            return np.dstack([y, cb, cr]).round().clip(0, 255)
        """,
        to_rgb="""
            y, cb, cr = (np.float32(ycbcr) - np.float32([0, 128, 128])).transpose(2, 0, 1)
            rgb = np.dstack([y + 1.403 * cr, y - 0.344 * cb - 0.714 * cr, y + 1.773 * cb])
            return np.uint8(np.floor(rgb.clip(0, 255) + 0.5))
        """,
        subsample="""
            import cv2
            even = np.pad(np.float32(plane), ((0, len(plane) % 2), (0, plane.shape[1] % 2)), mode="edge")
            return cv2.resize(even, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
        """,
        upsample="return np.kron(np.float32(plane), np.ones((2, 2), np.float32))[: size[0], : size[1]]",
        quality_table="""
            s = np.floor(5000 / quality) if quality < 50 else 200.0 - 2 * quality
            table = [LUMINANCE_TABLE, CHROMINANCE_TABLE][is_chroma]
            return np.float32(np.floor((table * s + 50) / 100).clip(1, 255))
        """,
        quantize="""
            rows, columns = (-(-side // 8) for side in plane.shape)
            index = np.ix_(*(np.minimum(range(side + -side % 8), side - 1) for side in plane.shape))
            blocks = (np.float32(plane)[index] - 128).reshape(rows, 8, columns, 8)
            f = np.einsum("vy,rycx,ux->rcvu", BASIS, blocks, BASIS)
            return np.rint(f / np.float32(table)).reshape(rows, columns, 64)[..., ORDER]
        """,
        dequantize="""
            f = np.float32(grid[..., np.argsort(ORDER)].reshape(*grid.shape[:2], 8, 8) * table)
            plane = np.einsum("vy,rcvu,ux->rycx", BASIS, f, BASIS).reshape(8 * len(grid), -1)
            return (plane + 128).clip(0, 255)[: size[0], : size[1]]
        """,
    ),
    top={
        PLANES: """
            BASIS = np.float32(np.cos(np.outer(range(8), np.arange(1, 16, 2)) * np.pi / 16) / 2)
            BASIS[0] /= np.sqrt(2)
            ORDER = sorted(range(64), key=lambda i: (i // 8 + i % 8, i if (i // 8 + i % 8) % 2 else -i))
        """
    },
)

NUMPY_BITS = Sample(
    "numpy-for-runs-and-bits",
    bodies=bodies(
        encode_runs="""
            starts = np.flatnonzero(np.diff(values, prepend=values[0] + 1))
            return np.column_stack([np.array(values)[starts], np.diff(starts, append=len(values))])
        """,
        decode_runs="return np.repeat(*np.transpose(pairs))",
        encode_dc="""
            out, components = np.array(values), np.array(components)
            for c in range(3):
                out[components == c] = np.diff(out[components == c], prepend=0)
            return out
        """,
        decode_dc="""
            out, components = np.array(differences), np.array(components)
            for c in range(3):
                out[components == c] = out[components == c].cumsum()
            return list(out)
        """,
        encode_amplitude="""
            size = int(np.ceil(np.log2(abs(value) + 1)))
            return np.str_(np.binary_repr(value - (value < 0), 12)[12 - size :])
        """,
        decode_amplitude="""
            digits, weights = np.array(list(bits), int), 2 ** np.arange(len(bits))[::-1]
            return digits @ weights if bits.startswith("1") else (digits - 1) @ weights
        """,
        encode_ac="""
            places, out = np.flatnonzero(values), []
            for place, run in zip(places, np.diff(places, prepend=-1) - 1):
                bits = cls.encode_amplitude(values[place])
                out += [list(ZRL)] * (run >> 4) + [[run & 15, len(bits), bits]]
            return out if values[-1] else out + [list(EOB)]
        """,
        decode_ac="""
            out, at = np.zeros(63, np.int16), -1
            for run, size, bits in symbols:
                at += run + 1
                if size:
                    out[at] = cls.decode_amplitude(bits)
            return out
        """,
        huffman_codes="""
            lengths = np.repeat(np.arange(1, 17), counts)
            starts = np.cumsum(2 ** (16 - lengths)) - 2 ** (16 - lengths)
            return {s: np.binary_repr(c, 16)[:n] for s, c, n in zip(np.array(symbols), starts, lengths)}
        """,
        pack="""
            data = ~np.packbits(np.array(list(bits)) == "0")
            return np.insert(data, np.flatnonzero(data == 255) + 1, 0).tobytes()
        """,
        unpack="""
            data = np.frombuffer(data, np.uint8)
            return "".join(map(str, np.unpackbits(np.delete(data, np.flatnonzero(data == 255) + 1))))
        """,
    ),
    top={SYMBOLS: "import numpy as np", BITS: "import numpy as np"},
)

BIT_BY_BIT = Sample(
    "bit-by-bit-without-the-stages",
    bodies=bodies(
        pack="""
            out, byte, used = bytearray(), 0, 0
            while len(bits) % 8:
                bits += "1"
            for bit in bits:
                byte, used = byte << 1 | (bit == "1"), used + 1
                if used == 8:
                    out.extend([255, 0] if byte == 255 else [byte])
                    byte = used = 0
            return out
        """,
        unpack="""
            bits, i = "", 0
            while i < len(data):
                bits += bin(data[i])[2:].zfill(8)
                i += 2 if data[i] == 0xFF else 1
            return bits
        """,
        encode_block="""
            out, run = "", 0
            for index, value in enumerate(values):
                if index and value == 0:
                    run += 1
                    continue
                while run > 15:
                    out, run = out + ac_codes[0xF0], run - 16
                bits = bin(abs(value))[2:] if value else ""
                if value < 0:
                    bits = bits.translate(str.maketrans("01", "10"))
                out, run = out + (ac_codes if index else dc_codes)[run << 4 | len(bits)] + bits, 0
            return out + ac_codes[0] * (run > 0)
        """,
        decode_block="""
            values, k = [0] * 64, 0
            while k < 64:
                code, table = "", ac_symbols if k else dc_symbols
                while code not in list(table.keys()):
                    code, position = code + bits[position], position + 1
                if k and table[code] == 0:
                    break
                k, size = k + (table[code] >> 4), table[code] & 15
                value = int("0" + bits[position : position + size], 2)
                values[k] = value if 2 * value >= 1 << size else value + 1 - (1 << size)
                k, position = k + 1, position + size
            return [values, position]
        """,
        encode_scan="""
            last, bits = [0, 0, 0], ""
            for block, c in zip(blocks, components):
                last[c], block[0] = block[0], block[0] - last[c]
                bits += cls.encode_block(block, dc_codes=codes[c][0], ac_codes=codes[c][1])
            return cls.pack(bits)
        """,
        decode_scan="""
            last, bits, blocks = {}, cls.unpack(data), []
            for c in components:
                dc, ac = (dict(zip(table.values(), table)) for table in codes[c])
                block, used = cls.decode_block(bits, 0, dc, ac)
                last[c] = block[0] = block[0] + last.get(c, 0)
                bits = bits[used:]
                blocks.append(block)
                print(len(bits), "bits left")
            return blocks
        """,
    ),
)

THROUGH_RUNS = Sample(
    "symbols-through-run-length-pairs",
    bodies=bodies(
        encode_runs="""
            pairs = []
            while values:
                value = values.pop(0)
                if pairs and pairs[-1][0] == value:
                    pairs[-1][1] += 1
                else:
                    pairs.append([value, 1])
            return pairs
        """,
        decode_runs="return sum(([value] * count for value, count in pairs), [])",
        encode_ac="""
            out, zeros = (), 0
            for value, count in cls.encode_runs(list(values)):
                for _ in range(count if value else 0):
                    bits = cls.encode_amplitude(value)
                    out, zeros = (*out, *[ZRL] * (zeros // 16), (zeros % 16, len(bits), bits)), 0
                zeros = 0 if value else count
            return (*out, EOB) if zeros else out
        """,
        decode_ac="""
            pairs = []
            for symbol in symbols:
                if symbol == EOB:
                    pairs.append((0, 63 - sum(count for _, count in pairs)))
                elif symbol == ZRL:
                    pairs.append((0, 16))
                else:
                    pairs += [(0, symbol[0])] * (symbol[0] > 0) + [(cls.decode_amplitude(symbol[2]), 1)]
            return cls.decode_runs(pairs)
        """,
    ),
)

OWN_GLUE = Sample(
    "helper-module-and-rounded-planes",
    files={
        "jpeg/tracks/my_tools.py": """
            from jpeg.tracks.baseline_bits import Bits

            def all_codes(tables):
                return [[Bits.huffman_codes(counts=c, symbols=s) for c, s in pair] for pair in tables]
        """
    },
    top={IMAGE: "from .my_tools import all_codes\nimport cv2  # cv2.imencode is banned"},
    bodies=bodies(
        encode_image="""
            ycbcr, grids = np.array(Planes.to_ycbcr(rgb), np.uint8), []
            tables = [np.array(Planes.quality_table(quality, c > 0)) for c in range(3)]
            for c in range(3):
                plane = np.array(Planes.subsample(ycbcr[:, :, c])) if c else ycbcr[:, :, 0].astype(float)
                grids.append(Planes.quantize(plane, tables[c]))
            scan = Bits.encode_scan(*interleave(grids), all_codes(HUFFMAN_TABLES))
            header = [ZigzagScanning.encode(table)[:64] for table in tables]
            return bytearray(write_file(rgb.shape[:2], header[0], header[1], scan))
        """,
        decode_image="""
            file, blocks, planes = read_file(data), [], []
            for coded, components in file.intervals:
                blocks.extend(Bits.decode_scan(coded, components, all_codes(file.huffman_tables)))
            for grid, table, size in zip(file.grids(blocks), file.tables, file.sizes):
                plane = np.round(Planes.dequantize(grid, ZigzagScanning.decode(table + ["EOB"], 8), size))
                planes.append(plane if size == file.sizes[0] else Planes.upsample(plane, file.sizes[0]))
            if len(planes) == 1:
                return np.dstack(planes * 3).astype(np.uint8)
            return Planes.to_rgb(np.dstack(planes))
        """,
    ),
)

FOUR_LOOPS = """
    n, out = len({block}), np.zeros(np.shape({block}))
    for v in range(n):
        for u in range(n):
            for y in range(n):
                for x in range(n):
                    wave = np.cos((2 * y + 1) * v * np.pi / 2 / n) * np.cos((2 * x + 1) * u * np.pi / 2 / n)
                    out[{to}] += cls.constant(v, n) * cls.constant(u, n) * {block}[{source}] * wave
    return out
"""

SAMPLES = [
    PIXEL_LOOPS,
    FLOAT32,
    NUMPY_BITS,
    BIT_BY_BIT,
    THROUGH_RUNS,
    OWN_GLUE,
    Sample(
        "all-loops-with-a-four-loop-dct",
        base=OWN_GLUE,
        bodies={
            **PIXEL_LOOPS.bodies,
            **THROUGH_RUNS.bodies,
            **BIT_BY_BIT.bodies,
            "dct.forward": FOUR_LOOPS.format(block="spatial_domain", to="v, u", source="y, x"),
            "dct.inverse": FOUR_LOOPS.format(block="frequency_domain", to="y, x", source="v, u"),
        },
    ),
    Sample("all-numpy", base=FLOAT32, bodies=NUMPY_BITS.bodies, top=NUMPY_BITS.top),
    Sample("a-wrong-core-costs-nothing-here", bodies={"zigzag.encode": "return ['EOB']"}),
]
