"""What the explorer asks of the student's code: one round trip of a crop, with every stage that it showed."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from grader.kit.catalogue import Catalogue
from grader.kit.comparisons.arrays import as_numbers
from grader.kit.errors import explain

from ..compressed_file import Settings, to_bytes
from ..student_codec import StudentCodec

MAX_BLOCK_SIZE = 32
CROP_SIDES = (240, 160, 120, 80, 56, 40, 24, 16)
_PATIENCE_SECONDS = 2.0
# Stage, then the task that showed it and whether as its argument (0) or its result (1).
_GRIDS = {
    "shifted": ("dct.forward", 0),
    "frequencies": ("dct.forward", 1),
    "quantized": ("zigzag.encode", 0),
    "unscanned": ("zigzag.decode", 1),
    "rescaled": ("dct.inverse", 0),
    "transformed_back": ("dct.inverse", 1),
}
_LISTS = {"zigzag": ("zigzag.encode", 1), "restored": ("zigzag.decode", 0)}


@dataclass(frozen=True)
class Job:
    area: np.ndarray  # (H, W, C), at least a block each way.
    focus: tuple[int, int]  # The (row, column) of `area` that the crop is taken around.
    block_size: int
    scale: float
    language: str
    side: int | None = None  # None chooses by how fast the code is.


@dataclass
class Result:
    """As far as the code got; `problem` says what stopped it."""

    problem: str = ""
    side: int | None = None
    corner: tuple[int, int] = (0, 0)  # Of the crop, in the job's area.
    crop: np.ndarray | None = None
    decoded: np.ndarray | None = None
    file_bytes: int = 0
    # By channel and stage: an (n, n) array or a line of text for each block.
    stages: dict[tuple[int, str], Any] = field(default_factory=dict)


def span_around(centre: int, length: int, limit: int) -> slice:
    """`length` places around `centre`, moved or shortened to lie within 0..limit."""
    start = max(0, min(centre - length // 2, limit - length))
    return slice(start, min(limit, start + length))


def work(job: Job, report: Callable[[float], None]) -> Result:
    """`report` gets the share that is done, whenever a block is."""
    side = job.side or _affordable_side(job, report)
    size = job.block_size
    rows, columns = (
        span_around(centre, max(min(side, limit) // size, 1) * size, limit)
        for centre, limit in zip(job.focus, job.area.shape[:2], strict=True)
    )
    crop = job.area[rows, columns]
    settings = _settings(crop, job)
    result = Result(side=side, corner=(rows.start, columns.start), crop=crop)
    codec, done = None, 0

    def advance(blocks: int) -> None:
        nonlocal done
        done += blocks
        report(done / (2 * settings.blocks * settings.channels))

    try:
        codec = StudentCodec(advance, record=True)
        compressed = codec.compress(crop, settings)
        result.file_bytes = len(to_bytes(compressed))
        for channel, lists in enumerate(compressed.channels):
            result.stages[channel, "residual"] = [_as_line(values) for values in lists]
        result.decoded = np.atleast_3d(codec.decompress(compressed))
    except BaseException as error:  # Also the student's sys.exit().
        result.problem = explain(error, Catalogue(job.language))
    if codec is not None:
        result.stages.update(_stages(codec, settings))
    return result


def _settings(crop: np.ndarray, job: Job) -> Settings:
    height, width, channels = crop.shape
    return Settings(height, width, channels, height, width, job.block_size, job.scale)


def _affordable_side(job: Job, report: Callable[[float], None]) -> int:
    block = job.area[: job.block_size, : job.block_size, :1]
    timings: list[float] = []
    try:
        codec = StudentCodec(lambda blocks: report(0))
        # A first call may fill caches; slow code is not asked twice.
        while len(timings) < 3 and sum(timings) < 0.5:
            start = time.perf_counter()
            codec.decompress(codec.compress(block, _settings(block, job)))
            timings.append(time.perf_counter() - start)
    except BaseException:  # The real run meets it again, and keeps the stages before it.
        return CROP_SIDES[-2]
    blocks = _PATIENCE_SECONDS / max(min(timings) * job.area.shape[2], 1e-9)
    return next((side for side in CROP_SIDES if (side // job.block_size) ** 2 <= blocks), CROP_SIDES[-1])


def _stages(codec: StudentCodec, settings: Settings) -> dict[tuple[int, str], Any]:
    """Only those whose calls pair up with the blocks, one by one or all at once."""
    size, count = settings.block_size, settings.blocks
    stages: dict[tuple[int, str], Any] = {}
    for (channel, task), calls in codec.seen.items():
        if task == "quantization" and (table := _as_grids([calls[0][1]], 1, size)) is not None:
            stages[channel, "table"] = table.repeat(count, axis=0)
        for stage, (source, end) in {**_GRIDS, **_LISTS}.items():
            values = [call[end] for call in calls] if source == task else []
            if stage in _GRIDS and (grids := _as_grids(values, count, size)) is not None:
                stages[channel, stage] = grids
            elif stage in _LISTS and len(values) == count:
                stages[channel, stage] = [_as_line(each) for each in values]
    return stages


def _as_grids(values: list, count: int, size: int) -> np.ndarray | None:
    try:
        return as_numbers(values).real.reshape(count, size, size).astype(np.float32)
    except (TypeError, ValueError):
        return None


def _as_line(values: Any) -> str:
    try:
        return " ".join(value if isinstance(value, str) else f"{value + 0:g}" for value in values)
    except (TypeError, ValueError):
        return repr(values)
