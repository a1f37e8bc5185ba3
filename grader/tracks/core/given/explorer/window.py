"""The explorer's window: controls, the pictures, and the chosen block."""

import signal
import sys
import tkinter as tk
from tkinter import ttk

import numpy as np

from grader.kit.catalogue import Catalogue
from grader.kit.figures import hangul_font

from ..quality import RoundTrip, original_title
from .stage_tabs import StageTabs
from .views import PictureView
from .work import CROP_SIDES, MAX_BLOCK_SIZE, Job, Result, span_around
from .worker import Worker

_SCALES = (0.1, 0.25, 0.5, 1, 2, 3, 4, 5, 7, 10, 15, 20)
_SETTLE_MS = 200  # A dragged slider starts one job, not one a step.
_POLL_MS = 50


class Window:
    def __init__(
        self, root: tk.Tk, picture: np.ndarray, block_size: int, scale: float, say: Catalogue
    ) -> None:
        # Windows and macOS always have a Hangul font.
        self._say = (
            say if say.language == "en" or sys.platform != "linux" or hangul_font() else Catalogue("en")
        )
        self._root, self._picture = root, np.atleast_3d(picture)
        self._scales = sorted({*_SCALES, scale})
        self._largest_block = min(MAX_BLOCK_SIZE, *picture.shape[:2])
        self.block_size = tk.IntVar(root, min(block_size, self._largest_block))
        self.scale_step = tk.IntVar(root, self._scales.index(scale))
        self.channel = tk.IntVar(root, 0)
        self.result: Result | None = None
        self._focus = self._pixel = (picture.shape[0] // 3, picture.shape[1] // 2)
        self._origin = self._corner = (0, 0)  # Of the job's area and of the shown crop, in the picture.
        self._job_size = self._shown_size = block_size
        # By block size. The crop stays while the scale changes, so that PSNR and size can be compared.
        self._sides: dict[int, int] = {}
        self._timer = ""
        self._build()
        self._worker = Worker()
        self._submit()
        self._poll()

    def run(self) -> None:
        # Tk would print a traceback for a Ctrl-C that lands in a callback, and go on.
        signal.signal(signal.SIGINT, lambda *_: self._root.quit())
        try:
            self._root.mainloop()
        finally:
            self._worker.close()

    def _build(self) -> None:
        say, root = self._say, self._root
        root.title(say("explorer.title"))
        root.resizable(False, False)
        controls, status, pictures = ttk.Frame(root), ttk.Frame(root), ttk.Frame(root)
        self.tabs = StageTabs(root, say)
        for part in (controls, status, pictures, self.tabs):
            part.pack(fill="x", ipady=2)
        self._size_label = self._slider(controls, self.block_size, 1, self._largest_block)
        self._scale_label = self._slider(controls, self.scale_step, 0, len(self._scales) - 1)
        for channel, letter in enumerate("RGB" if self._picture.shape[2] == 3 else ""):
            button = ttk.Radiobutton(controls, text=letter, value=channel, variable=self.channel)
            button.configure(command=self._show_block)
            button.pack(side="left", padx=4)
        ttk.Button(controls, text=say("explorer.reload"), command=self.reload).pack(side="right", padx=8)
        self._progress = ttk.Progressbar(status, maximum=1, length=120)
        self._progress.pack(side="right", padx=8)
        self.status = ttk.Label(status, width=1)
        self.status.pack(fill="x", expand=True, padx=8)
        self.overview = PictureView(pictures, CROP_SIDES[0], self._move_crop)
        self.overview.show(self._picture, say("explorer.overview"))
        self.panels = [PictureView(pictures, CROP_SIDES[0], self._choose_block) for _ in range(3)]
        for column, view in enumerate([self.overview, *self.panels]):
            view.grid(row=0, column=column, sticky="s")
            pictures.columnconfigure(column, weight=1, uniform="pictures")
        self.problem = tk.Text(pictures, width=1, height=1, wrap="word", padx=8, pady=8, font="TkDefaultFont")
        self.problem.configure(foreground="#a00000", background="#fff4f4")

    def _slider(self, parent: tk.Misc, variable: tk.IntVar, least: int, most: int) -> ttk.Label:
        label = ttk.Label(parent, width=16, anchor="e")
        label.pack(side="left", padx=4)
        slider = tk.Scale(parent, variable=variable, from_=least, to=most, orient="horizontal", length=240)
        slider.configure(showvalue=False, takefocus=True, command=lambda value: self.changed())
        slider.pack(side="left", padx=(0, 16))
        return label

    def _label_controls(self) -> None:
        self._size_label.configure(text=self._say("explorer.size_is", size=self.block_size.get()))
        self._scale_label.configure(
            text=self._say("explorer.scale_is", scale=self._scales[self.scale_step.get()])
        )

    def changed(self) -> None:
        self._label_controls()
        if self._timer:
            self._root.after_cancel(self._timer)
        self._timer = self._root.after(_SETTLE_MS, self._submit)

    def reload(self) -> None:
        self._sides.clear()
        self.changed()

    def _move_crop(self, row: int, column: int) -> None:
        self._focus = self._pixel = (row, column)
        self.changed()

    def _choose_block(self, row: int, column: int) -> None:
        self._pixel = (self._corner[0] + row, self._corner[1] + column)
        self._show_block()

    def _submit(self) -> None:
        self._label_controls()
        self._timer, self._job_size = "", self.block_size.get()
        (row, column), (height, width) = self._focus, self._picture.shape[:2]
        rows, columns = span_around(row, CROP_SIDES[0], height), span_around(column, CROP_SIDES[0], width)
        self._origin = (rows.start, columns.start)
        area, focus = self._picture[rows, columns], (row - rows.start, column - columns.start)
        scale, side = self._scales[self.scale_step.get()], self._sides.get(self._job_size)
        self._worker.submit(Job(area, focus, self._job_size, scale, self._say.language, side))
        self.status.configure(text=self._say("explorer.working"))
        self._progress.configure(value=0)

    def _poll(self) -> None:
        self._root.after(_POLL_MS, self._poll)
        news = self._worker.news()
        if isinstance(news, Result):
            self._show(news)
        elif news is not None:
            self._progress.configure(value=news)

    def _show(self, result: Result) -> None:
        self.result, self._shown_size = result, self._job_size
        self._corner = (self._origin[0] + result.corner[0], self._origin[1] + result.corner[1])
        self._progress.configure(value=0)
        self.problem.grid_forget()
        for view in self.panels:
            view.clear("")
        if result.crop is not None:
            self.overview.outline(*self._corner, *result.crop.shape[:2])
            self.panels[0].show(result.crop, original_title(result.crop, self._say))
        if result.crop is not None and result.decoded is not None and result.side is not None:
            self._sides[self._shown_size] = result.side
            trip = RoundTrip(result.crop, result.decoded, result.file_bytes)
            for view, panel in zip(self.panels, trip.panels(self._say), strict=True):
                view.show(*panel)
        else:
            self.problem.configure(state="normal")
            self.problem.replace("1.0", "end", result.problem)
            self.problem.configure(state="disabled")
            self.problem.grid(row=0, column=2, columnspan=2, sticky="nsew", padx=8)
        self._show_block()

    def _show_block(self) -> None:
        result, size, channel = self.result, self._shown_size, self.channel.get()
        if result is None:
            return
        block, status = {}, self._say("explorer.mend")
        if result.crop is not None:
            row, column = (
                int(np.clip(pixel - corner, 0, length - 1)) // size
                for pixel, corner, length in zip(
                    self._pixel, self._corner, result.crop.shape[:2], strict=True
                )
            )
            index = row * (result.crop.shape[1] // size) + column
            block = {stage: each[index] for (owner, stage), each in result.stages.items() if owner == channel}
            place = np.s_[row * size : (row + 1) * size, column * size : (column + 1) * size, channel]
            block["pixels"] = result.crop[place]
            for view in self.panels:
                view.outline(row * size, column * size, size, size)
            if result.decoded is not None:
                block["decoded"] = result.decoded[place]
                block["error"] = block["decoded"].astype(int) - block["pixels"]
                status = self._say("explorer.block", index=index, row=row, column=column)
        self.status.configure(text=status)
        self.tabs.show(block, finished=not result.problem)
