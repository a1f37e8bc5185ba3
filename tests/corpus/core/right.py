"""Right submissions in different styles. All get full marks."""

from grader.demo.loops import LOOPS
from grader.demo.samples import Sample
from tests.corpus.core.parts import CONSTANT, DCT, INIT, JPEG, MAIN, SCANNING, right


def matrix_dct(name, product, inverse_product, basis, **changes):
    return right(
        name,
        bodies={
            "dct.forward": f"f = spatial_domain\nm = basis(len(f))\nreturn {product}",
            "dct.inverse": f"f = frequency_domain\nm = basis(len(f))\nreturn {inverse_product}",
            **changes.pop("bodies", {}),
        },
        top={DCT: basis, **changes.pop("top", {})},
        **changes,
    )


BASIS = """
def basis(n):
    m = np.cos(np.outer(np.arange(n), np.arange(n) + 0.5) * np.pi / n) * np.sqrt(2 / n)
    m[0] /= np.sqrt(2)
    return m
"""
MATRIX = matrix_dct("matrix_products", "m @ f @ m.T", "m.T @ f @ m", BASIS)


def quick(name, **changes):
    return right(name, base=MATRIX, **changes)


def resizing(name, table, interpolation):
    body = f"return cv2.resize({table}, (block_size, block_size), interpolation=cv2.{interpolation})"
    return quick(name, bodies={"quantization": body})


SCALED = "np.clip(cls.QUANTIZATION_MATRIX * quantization_scale, 1, 255)"

SAMPLES = [
    Sample("reference"),
    LOOPS,
    MATRIX,
    matrix_dct(
        "einsum",
        "np.einsum('vy,yx,ux->vu', m, f, m)",
        "np.einsum('vy,vu,ux->yx', m, f, m)",
        BASIS,
        bodies={
            "blocks.split": "n = block_size\nreturn np.einsum('aibj->abij', img.reshape(-1, n, img.shape[1] // n, n)).reshape(-1, n, n)"
        },
    ),
    matrix_dct(
        "kronecker",
        "(np.kron(m, m) @ f.ravel()).reshape(f.shape)",
        "np.linalg.solve(np.kron(m, m), f.ravel()).reshape(f.shape)",
        BASIS,
    ),
    matrix_dct(
        "np_matrix",
        "np.matrix(m) * f * np.matrix(m).T",
        "np.asarray(np.matrix(m).I * f * np.matrix(m))",
        BASIS,
        edits=((JPEG, "np.round(frequencies / q)", "np.round(np.asarray(frequencies) / q)"),),
    ),
    matrix_dct(
        "cached_basis_and_rounded_noise",
        "np.round(m @ f @ m.T, 6)",
        "np.round(m.T @ f @ m, 6)",
        "from functools import lru_cache\n" + BASIS.replace("def", "@lru_cache(None)\ndef"),
    ),
    right(
        "float32",
        edits=(
            (DCT, "np.zeros((n, n))", "np.zeros((n, n), np.float32)"),
            (DCT, "np.zeros((n, n))", "np.zeros((n, n), np.float32)"),
            (JPEG, "dtype=np.float64", "dtype=np.float32"),
            (JPEG, "np.zeros(img_size)", "np.zeros(img_size, np.float32)"),
            (JPEG, "block.astype(float)", "block.astype(np.float32)"),
            (
                SCANNING,
                "np.zeros((block_size, block_size))",
                "np.zeros((block_size, block_size), np.float32)",
            ),
        ),
    ),
    right(
        "pure_python_lists",
        top={DCT: "from math import cos, pi, sqrt"},
        bodies={
            "dct.forward": """
                n = len(spatial_domain)
                rows = [[sum(row[x] * cos((x + .5) * u * pi / n) for x in range(n)) * cls.constant(u, n) for u in range(n)] for row in spatial_domain]
                return [[sum(rows[y][u] * cos((y + .5) * v * pi / n) for y in range(n)) * cls.constant(v, n) for u in range(n)] for v in range(n)]
                """,
            "zigzag.decode": """
                block = [[0] * block_size for _ in range(block_size)]
                for (y, x), value in zip(walk(block_size), encoded_values[:-1]):
                    block[y][x] = value
                return block
                """,
            "blocks.split": "n = block_size\nreturn [img[y:y + n, x:x + n].tolist() for y in range(0, len(img), n) for x in range(0, len(img[0]), n)]",
            "padding.size": "return [(block_size - side % block_size) % block_size for side in (width, height)]",
        },
        edits=((JPEG, "block.astype(float)", "np.array(block, float)"),),
    ),
    right(
        "factor_split_differently",
        bodies={
            CONSTANT: "return 2 ** -0.5 if value == 0 else 1",
            "dct.forward": """
                n = len(spatial_domain)
                y, x = np.mgrid[:n, :n]
                return np.array([[2 / n * cls.constant(v, n) * cls.constant(u, n) * np.sum(spatial_domain * np.cos((2*y+1)*v*np.pi/2/n) * np.cos((2*x+1)*u*np.pi/2/n)) for u in range(n)] for v in range(n)])
                """,
        },
        edits=((DCT, "return result", "return result * 2 / n"),),
    ),
    quick("constant_left_as_a_stub", bodies={CONSTANT: "raise NotImplementedError"}),
    quick(
        "sorted_zigzag_and_split",
        top={
            SCANNING: "def order(n):\n    return sorted(np.ndindex(n, n), key=lambda p: (sum(p), p[0] if sum(p) % 2 else p[1]))"
        },
        bodies={
            "zigzag.encode": "return list(np.trim_zeros(np.array([quantized_values[p] for p in order(len(quantized_values))]), 'b')) + ['EOB']",
            "blocks.split": "return np.stack([b for band in np.vsplit(img, len(img) // block_size) for b in np.hsplit(band, img.shape[1] // block_size)])",
            "blocks.join": "k = img_size[1] // block_size\nreturn np.block([list(blocks[i:i + k]) for i in range(0, len(blocks), k)])",
        },
    ),
    quick(
        "diagonals_and_object_arrays",
        bodies={
            "zigzag.encode": """
                n = len(quantized_values)
                line = np.concatenate([np.diagonal(quantized_values[::-1], k)[::1 if (k + n) % 2 else -1] for k in range(1 - n, n)])
                return np.array([*np.trim_zeros(line, "b"), "EOB"], dtype=object)
                """,
            "padding.pad": """
                wide = np.concatenate([image, np.zeros((len(image), pad_right, image.shape[2]))], axis=1)
                return np.vstack([wide, np.zeros((pad_bottom, *wide.shape[1:]))])
                """,
        },
    ),
    quick(
        "decode_through_encode",
        bodies={
            "zigzag.decode": """
                places = cls.encode(np.arange(1, block_size ** 2 + 1).reshape(block_size, -1))[:-1]
                flat = np.zeros(block_size ** 2, np.int16)
                for place, value in zip(places, encoded_values[:encoded_values.index("EOB")]):
                    flat[place - 1] = value
                return flat.reshape(block_size, -1)
                """
        },
    ),
    quick(
        "residuals_drop_zeros",
        edits=(
            (
                JPEG,
                """return [a[k] + sign * b[k] for k in range(len(a))] + ["EOB"]""",
                """return [*np.trim_zeros(np.add(a, np.multiply(sign, b)), "b"), "EOB"]""",
            ),
        ),
    ),
    quick(
        "residuals_padded_with_np_pad",
        edits=(
            (
                JPEG,
                "a, b = list(a[:-1]), list(b[:-1])",
                "size = max(len(a), len(b)) - 1\n    a, b = (np.pad(np.array(v[:-1]), (0, size - len(v) + 1)) for v in (a, b))",
            ),
        ),
    ),
    quick(
        "residuals_on_a_full_grid",
        top={
            JPEG: """
            def dense(lists, shape, n):
                grid = np.zeros((len(lists), n * n), int)
                for row, values in zip(grid, lists):
                    row[:len(values) - 1] = values[:-1]
                return grid.reshape(shape[0] // n, shape[1] // n, -1)

            def sparse(grid):
                return [(*row, "EOB") for row in grid.reshape(-1, grid.shape[-1])]
            """
        },
        bodies={
            "residual.forward": "g = dense(compressed_blocks, img_shape, block_size)\nr = np.diff(g, axis=1, prepend=0)\nr[1:, 0] -= g[:-1, 0]\nreturn sparse(r)",
            "residual.inverse": "g = dense(residuals, img_shape, block_size)\ng[:, 0] = g[:, 0].cumsum(0)\nreturn sparse(g.cumsum(1))",
        },
    ),
    quick(
        "inverse_relies_on_kept_zeros",
        edits=(
            (
                JPEG,
                "combine(residuals[i], before, 1)",
                "combine(residuals[i], before[:-1][:len(residuals[i]) - 1] + ['EOB'], 1)",
            ),
        ),
    ),
    resizing("nearest_table", SCALED, "INTER_NEAREST"),
    resizing("cubic_uint8_table", f"{SCALED}.astype(np.uint8)", "INTER_CUBIC"),
    resizing("area_float32_table_clipped_at_0", f"np.float32({SCALED.replace(' 1,', ' 0,')})", "INTER_AREA"),
    resizing("lanczos_table", SCALED, "INTER_LANCZOS4"),
    quick(
        "whole_number_table",
        edits=(
            (
                JPEG,
                "cv2.resize(table, (block_size, block_size))",
                "np.rint(cv2.resize(table, (block_size, block_size))).astype(int)",
            ),
        ),
    ),
    quick(
        "halves_round_up",
        edits=(
            (JPEG, "np.round(frequencies / q)", "np.floor(frequencies / q + 0.5)"),
            (JPEG, "np.round(img)", "np.floor(img + 0.5)"),
        ),
    ),
    quick(
        "changes_its_arguments",
        edits=(
            (SCANNING, "encoded_values[:-1]", "encoded_values"),
            (
                SCANNING,
                "block = np.zeros((block_size",
                "encoded_values.pop()\n        block = np.zeros((block_size",
            ),
        ),
        bodies={
            "dct.forward": "m = basis(len(spatial_domain))\nspatial_domain[:] = m @ spatial_domain @ m.T\nreturn spatial_domain"
        },
    ),
    right(
        "prints_and_progress_bars",
        top={
            JPEG: "from tqdm import tqdm\nimport sys\nsys.stdout.reconfigure(encoding='utf-8')\nprint('시작')"
        },
        edits=(
            (
                JPEG,
                "in cls.image_to_blocks(img, block_size)",
                "in tqdm(cls.image_to_blocks(img, block_size), desc='압축')",
            ),
            (DCT, "result[v, u] += (", "print(v, u, y, x)\n                        result[v, u] += ("),
        ),
    ),
    quick(
        "helper_modules",
        files={
            "jpeg/cosines.py": "import numpy as np\n" + BASIS,
            "utils/sizes.py": "def missing(side, n):\n    return -side % n\n",
        },
        edits=((DCT, "def basis(n)", "from .cosines import *\ndef unused(n)"),),
        bodies={
            "padding.size": "from utils.sizes import missing\nreturn missing(width, block_size), missing(height, block_size)"
        },
    ),
    quick(
        "run_button_imports",
        edits=((JPEG, "from .dct", "from dct"), (JPEG, "from .scanning", "from scanning")),
        files={INIT: None},
    ),
    quick(
        "static_methods_and_keywords",
        edits=(
            (SCANNING, "@classmethod\n    def encode(cls, ", "@staticmethod\n    def encode("),
            (
                JPEG,
                "cls.get_residual(scanned, img.shape, block_size)",
                "JPEG.get_residual(scanned, block_size=block_size, img_shape=img.shape)",
            ),
        ),
    ),
    quick(
        "process_pool",
        top={JPEG: "from multiprocessing import Pool"},
        bodies={
            "codec.encode": """
            q = cls.get_quantization_matrix(block_size, quantization_scale)
            with Pool() as pool:
                spectra = pool.map(DiscreteCosineTransform.spatial_to_frequency, cls.image_to_blocks(img - 128.0, block_size))
            return cls.get_residual([ZigzagScanning.encode(np.rint(s / q)) for s in spectra], img.shape, block_size)
            """
        },
    ),
    quick(
        "writes_a_log_and_reads_a_table",
        files={"jpeg/sizes.txt": "255"},
        top={
            JPEG: "import fractions, statistics\nTOP = int((Path(__file__).parent / 'sizes.txt').read_text())"
        },
        edits=(
            (
                JPEG,
                "table = np.clip(cls.QUANTIZATION_MATRIX * quantization_scale, 1, 255)",
                "table = np.clip(cls.QUANTIZATION_MATRIX * quantization_scale, 1, TOP)\n        np.savetxt('table.log', table)",
            ),
        ),
    ),
    quick(
        "plots_inside_a_task",
        top={MAIN: "import matplotlib.pyplot as plt"},
        edits=((MAIN, "return padded", "plt.imshow(padded[..., 0])\n    plt.show()\n    return padded"),),
    ),
    quick(
        "strided_blocks",
        bodies={
            "blocks.split": """
            n, (a, b) = block_size, img.strides
            return np.lib.stride_tricks.as_strided(img, (len(img) // n, img.shape[1] // n, n, n), (n * a, n * b, a, b)).reshape(-1, n, n)
            """
        },
    ),
]
