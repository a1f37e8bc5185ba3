"""The filtering track: the frequency domain."""

from grader import Track
from grader.tracks.bans import EVERYWHERE

from .checks import applying, edges, hysteresis, masks, noise, notch, transform

TRACK = Track(
    "filtering",
    (
        *transform.TASKS,
        *masks.TASKS,
        notch.NOTCH,
        *applying.TASKS,
        noise.REMOVE_NOISE,
        edges.SMOOTH,
        edges.GRADIENT,
        edges.THRESHOLD,
        hysteresis.HYSTERESIS,
        edges.EDGES,
    ),
    bans=EVERYWHERE,
)
