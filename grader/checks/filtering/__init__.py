"""The filtering track: the frequency domain."""

from ..task import Track
from . import applying, edges, hysteresis, masks, noise, transform

TRACK = Track(
    "filtering",
    (
        *transform.TASKS,
        *masks.TASKS,
        *applying.TASKS,
        noise.REMOVE_NOISE,
        edges.SMOOTH,
        edges.GRADIENT,
        edges.THRESHOLD,
        hysteresis.HYSTERESIS,
        edges.EDGES,
    ),
)
