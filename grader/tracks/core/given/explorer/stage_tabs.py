"""One block at every stage, on a tab for encoding and a tab for decoding."""

import tkinter as tk
from collections.abc import Mapping
from tkinter import ttk
from typing import Any

from grader.kit.catalogue import Catalogue

from .views import GridView

_GRIDS = {
    "encode": ("pixels", "shifted", "frequencies", "table", "quantized"),
    "decode": ("unscanned", "rescaled", "transformed_back", "decoded", "error"),
}
_LISTS = {"encode": ("zigzag", "residual"), "decode": ("residual", "restored")}


class StageTabs(ttk.Notebook):
    def __init__(self, parent: tk.Misc, say: Catalogue) -> None:
        super().__init__(parent)
        self._say = say
        self.grids: dict[str, GridView] = {}
        self.lines = {stage: tk.StringVar(self) for stages in _LISTS.values() for stage in stages}
        for direction in _GRIDS:
            tab = ttk.Frame(self, padding=4)
            self.add(tab, text=say(f"explorer.tab.{direction}"))
            grids, lists = ttk.Frame(tab), ttk.Frame(tab)
            # Top to bottom is the order in which the data flows.
            for part in (grids, lists) if direction == "encode" else (lists, grids):
                part.pack(fill="x", pady=1)
            for stage in _GRIDS[direction]:
                view = GridView(grids, say(f"explorer.stage.{stage}"), stage in ("pixels", "decoded"))
                view.pack(side="left", padx=4, anchor="s")
                self.grids[stage] = view
            lists.columnconfigure(1, weight=1)
            for row, stage in enumerate(_LISTS[direction]):
                ttk.Label(lists, text=say(f"explorer.stage.{stage}")).grid(
                    row=row, column=0, sticky="w", padx=4
                )
                entry = ttk.Entry(lists, textvariable=self.lines[stage], state="readonly")
                entry.grid(row=row, column=1, sticky="ew")

    def show(self, block: Mapping[str, Any], finished: bool) -> None:
        """`block` has the stages that were seen."""
        note = self._say("explorer.not_seen" if finished else "explorer.not_reached")
        for stage, view in self.grids.items():
            view.show_values(block.get(stage), note)
        for stage, line in self.lines.items():
            line.set(block.get(stage, note))
