"""The explorer's widgets: a picture that can be clicked, and a block as a grid of numbers."""

import tkinter as tk
from collections.abc import Callable
from tkinter import ttk

import cv2
import numpy as np

from grader.kit.pictures import to_pixels

_GRID_SIDE = 208
_MOST_WITH_NUMBERS = 8
_POSITIVE, _NEGATIVE = np.array([230, 120, 90]), np.array([90, 150, 230])


class PictureView(ttk.Frame):
    """`on_click` gets the (row, column) of the picture's pixel."""

    def __init__(
        self, parent: tk.Misc, side: int, on_click: Callable[[int, int], None] | None = None
    ) -> None:
        super().__init__(parent)
        self.title = ttk.Label(self, justify="center", wraplength=side)
        self.canvas = tk.Canvas(self, width=side, height=side, highlightthickness=0, background="#dddddd")
        self.canvas.pack(side="bottom")
        self.title.pack(side="bottom")
        self._side, self._zoom, self._shape = side, 1.0, (0, 0)
        self._photo: tk.PhotoImage | None = None
        if on_click is not None:
            self.canvas.configure(cursor="crosshair")
            self.on_pixel("<Button-1>", on_click)

    def on_pixel(self, sequence: str, action: Callable[[int, int], None]) -> None:
        def handle(event: tk.Event) -> None:
            row, column = int(event.y / self._zoom), int(event.x / self._zoom)
            if 0 <= row < self._shape[0] and 0 <= column < self._shape[1]:
                action(row, column)

        self.canvas.bind(sequence, handle)

    def show(self, picture: np.ndarray, title: str) -> None:
        self.clear(title)
        height, width = self._shape = picture.shape[:2]
        self._zoom = self._side / max(height, width)
        size = (max(1, round(width * self._zoom)), max(1, round(height * self._zoom)))
        shown = cv2.resize(
            picture, size, interpolation=cv2.INTER_NEAREST if self._zoom >= 1 else cv2.INTER_AREA
        )
        pixels = np.broadcast_to(np.atleast_3d(shown), (size[1], size[0], 3))
        self._photo = tk.PhotoImage(
            master=self, data=b"P6 %d %d 255\n" % size + pixels.tobytes(), format="ppm"
        )
        self.canvas.create_image(0, 0, image=self._photo, anchor="nw")

    def clear(self, title: str, note: str = "") -> None:
        self.canvas.delete("all")
        self._shape = (0, 0)
        self.title.configure(text=title)
        middle = self._side / 2
        self.canvas.create_text(
            middle, middle, text=note, width=self._side - 20, justify="center", fill="black"
        )

    def outline(self, top: int, left: int, height: int, width: int) -> None:
        self.canvas.delete("outline")
        if self._shape != (0, 0):
            x0, y0, x1, y1 = (self._zoom * edge for edge in (left, top, left + width, top + height))
            for colour, thickness in (("black", 4), ("yellow", 2)):
                self.canvas.create_rectangle(x0, y0, x1, y1, outline=colour, width=thickness, tags="outline")


class GridView(PictureView):
    """Pixels are grey; other values are red above 0 and blue below. The title gives the one pointed at."""

    def __init__(self, parent: tk.Misc, name: str, holds_pixels: bool) -> None:
        super().__init__(parent, _GRID_SIDE)
        self._name, self._holds_pixels = name, holds_pixels
        self.values: np.ndarray | None = None
        self.on_pixel("<Motion>", self._point_at)
        self.canvas.bind("<Leave>", lambda event: self.title.configure(text=name))

    def show_values(self, values: np.ndarray | None, note: str) -> None:
        """`note` stands in the place of values that are not there."""
        self.values = values
        if values is None:
            self.clear(self._name, note)
            return
        colours = self._colours(np.nan_to_num(values.astype(float), posinf=0, neginf=0))
        self.show(colours, self._name)
        if len(values) <= _MOST_WITH_NUMBERS:
            cell = _GRID_SIDE / len(values)
            font = ("Helvetica", -10 if len(values) > 5 else -14)
            for (row, column), value in np.ndenumerate(values):
                ink = "black" if colours[row, column].mean() > 120 else "white"
                centre = ((column + 0.5) * cell, (row + 0.5) * cell)
                self.canvas.create_text(centre, text=f"{np.rint(value) + 0.0:g}", font=font, fill=ink)

    def _colours(self, values: np.ndarray) -> np.ndarray:
        if self._holds_pixels:
            return to_pixels(np.dstack([values] * 3))
        # The root keeps small values visible beside a large DC value.
        strength = np.sqrt(np.abs(values) / max(np.abs(values).max(), 1))[..., None]
        hue = np.where(values[..., None] > 0, _POSITIVE, _NEGATIVE)
        return to_pixels(255 + strength * (hue - 255))

    def _point_at(self, row: int, column: int) -> None:
        if self.values is not None:
            self.title.configure(
                text=f"[{row}, {column}] = {round(float(self.values[row, column]), 2) + 0.0:g}"
            )
