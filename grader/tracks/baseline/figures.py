"""The baseline track's figures and tables. All are computed with the reference."""

from collections.abc import Callable

import numpy as np
from matplotlib.figure import Figure

from grader.kit.figures import draw_picture, new_figure
from grader.kit.pictures import sample_photograph, to_pixels
from reference.jpeg.tracks.baseline_planes import Planes

from .given.baseline.layout import Layout

_NAMES = ("Y", "Cb", "Cr")
_UNIT_COLOURS = ("#cfe0f4", "#f8dcc6", "#d5ead0", "#e3d8ef")


def baseline_planes() -> Figure:
    rgb = sample_photograph()[20:420, 60:460]
    y, cb, cr = np.moveaxis(Planes.to_ycbcr(rgb), 2, 0)
    figure = Figure(figsize=(7.8, 2.9), layout="constrained")
    pictures = (rgb, y, Planes.subsample(cb), Planes.subsample(cr))
    cells = figure.subplots(1, 4, width_ratios=(2, 2, 1, 1))
    for axes, picture, name in zip(cells, pictures, ("RGB", *_NAMES), strict=True):
        draw_picture(axes, to_pixels(picture), f"{name}, {picture.shape[1]} × {picture.shape[0]}")
    return figure


def baseline_order() -> Figure:
    layout = Layout((32, 32), (2, 1, 1))
    figure, cells = new_figure(1, 3, (6.6, 2.5))
    for component, axes in enumerate(cells[0]):
        places = layout.places(component)
        colours = [[_UNIT_COLOURS[place // len(layout.unit)] for place in row] for row in places]
        # Every plane covers the whole picture, so a block of Cb is as large as four of Y.
        table = axes.table(places.astype(str), colours, cellLoc="center", bbox=(0, 0, 1, 1))
        table.auto_set_font_size(False)
        table.set_fontsize(11)
        axes.set(title=_NAMES[component], aspect="equal")
        axes.set_axis_off()
    return figure


FIGURES: dict[str, Callable[[], Figure]] = {draw.__name__: draw for draw in (baseline_planes, baseline_order)}

NUMBERS: dict[str, Callable[[], np.ndarray]] = {
    "baseline_luminance": lambda: Planes.quality_table(75, False),
    "baseline_chrominance": lambda: Planes.quality_table(75, True),
}
