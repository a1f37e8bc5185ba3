"""Given: `python compare.py` enlarges a part of a photograph with your code, and saves comparison.png."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.cbook import get_sample_data
from resize import Resizer


def photograph() -> np.ndarray:
    """The (600, 512, 3) uint8 photograph that comes with matplotlib."""
    return plt.imread(get_sample_data("grace_hopper.jpg", asfileobj=False))


if __name__ == "__main__":
    resizer = Resizer(photograph()[160:221, 190:251], (400, 400))
    figure, panels = plt.subplots(1, 2, figsize=(9, 5))
    for panel, method in zip(panels, (resizer.nearest, resizer.bilinear), strict=True):
        panel.imshow(np.round(method()).astype(np.uint8))
        panel.set_title(method.__name__)
        panel.set_axis_off()
    figure.savefig("comparison.png")
    print("Wrote comparison.png")
