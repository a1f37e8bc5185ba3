"""The assignment solved with plain loops, as the slides do it: right, and slow."""

from .samples import Sample

_FOUR_LOOPS = """
n = len({block})
result = np.zeros((n, n))
for {outer_row} in range(n):
    for {outer_column} in range(n):
        for {inner_row} in range(n):
            for {inner_column} in range(n):
                result[{outer_row}, {outer_column}] += (
                    cls.constant(v, n) * cls.constant(u, n) * {block}[{inner_row}, {inner_column}]
                    * np.cos((2 * y + 1) * v * np.pi / (2 * n))
                    * np.cos((2 * x + 1) * u * np.pi / (2 * n))
                )
return result
"""

LOOPS = Sample(
    "four_loops",
    top={
        "jpeg/scanning.py": """
            def walk(n):
                y = x = 0
                for _ in range(n * n):
                    yield y, x
                    if (y + x) % 2 == 0:
                        y, x = (y + 1, x) if x == n - 1 else (y, x + 1) if y == 0 else (y - 1, x + 1)
                    else:
                        y, x = (y, x + 1) if y == n - 1 else (y + 1, x) if x == 0 else (y + 1, x - 1)
            """,
        "jpeg/jpeg.py": """
            def combine(a, b, sign):
                a, b = list(a[:-1]), list(b[:-1])
                while len(a) < len(b):
                    a.append(0)
                while len(b) < len(a):
                    b.append(0)
                return [a[k] + sign * b[k] for k in range(len(a))] + ["EOB"]
            """,
    },
    bodies={
        "dct.forward dct.inverse": "return np.sqrt(1 / size) if value == 0 else np.sqrt(2 / size)",
        "dct.forward": _FOUR_LOOPS.format(
            block="spatial_domain", outer_row="v", outer_column="u", inner_row="y", inner_column="x"
        ),
        "dct.inverse": _FOUR_LOOPS.format(
            block="frequency_domain", outer_row="y", outer_column="x", inner_row="v", inner_column="u"
        ),
        "zigzag.encode": """
            values = [quantized_values[y][x] for y, x in walk(len(quantized_values))]
            while values and values[-1] == 0:
                values.pop()
            return values + ["EOB"]
            """,
        "zigzag.decode": """
            block = np.zeros((block_size, block_size))
            for (y, x), value in zip(walk(block_size), encoded_values[:-1]):
                block[y, x] = value
            return block
            """,
        "blocks.split": """
            blocks = []
            for top in range(0, img.shape[0], block_size):
                for left in range(0, img.shape[1], block_size):
                    blocks.append(img[top : top + block_size, left : left + block_size])
            return np.array(blocks)
            """,
        "blocks.join": """
            img = np.zeros(img_size)
            per_row = img_size[1] // block_size
            for index, block in enumerate(blocks):
                top, left = index // per_row * block_size, index % per_row * block_size
                img[top : top + block_size, left : left + block_size] = block
            return img
            """,
        "residual.forward": """
            width = img_shape[1] // block_size
            out = [compressed_blocks[0]]
            for i in range(1, len(compressed_blocks)):
                near = compressed_blocks[i - width] if i % width == 0 else compressed_blocks[i - 1]
                out.append(combine(compressed_blocks[i], near, -1))
            return out
            """,
        "residual.inverse": """
            width = img_shape[1] // block_size
            done = [residuals[0]]
            for i in range(1, len(residuals)):
                before = done[i - width] if i % width == 0 else done[i - 1]
                done.append(combine(residuals[i], before, 1))
            return done
            """,
        "codec.encode": """
            q = cls.get_quantization_matrix(block_size, quantization_scale)
            scanned = []
            for block in cls.image_to_blocks(img, block_size):
                frequencies = DiscreteCosineTransform.spatial_to_frequency(block.astype(float) - 128)
                scanned.append(ZigzagScanning.encode(np.round(frequencies / q)))
            return cls.get_residual(scanned, img.shape, block_size)
            """,
        "codec.decode": """
            q = cls.get_quantization_matrix(block_size, quantization_scale)
            blocks = []
            for values in cls.get_inverse_residual(compressed_img, img_size, block_size):
                frequencies = ZigzagScanning.decode(values, block_size) * q
                blocks.append(DiscreteCosineTransform.frequency_to_spatial(frequencies) + 128)
            img = cls.blocks_to_image(np.array(blocks), img_size, block_size)
            return np.clip(np.round(img), 0, 255).astype(np.uint8)
            """,
    },
)
