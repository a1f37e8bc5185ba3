"""A track's figures and tables of numbers, as HTML that needs no other file."""

import base64
import io
from functools import cache
from html import escape
from importlib import import_module
from typing import Any

from matplotlib import style


def illustration_html(track: str, name: str, kind: str, description: str) -> str:
    """`kind` is "png" or "numbers"."""
    registry = {"png": "FIGURES", "numbers": "NUMBERS"}[kind]
    makers = getattr(import_module(f"grader.tracks.{track}.figures"), registry, {})
    if name not in makers:
        raise ValueError(f"the text shows {name}.{kind}, but {track}/figures.py has no {registry}[{name!r}]")
    if kind == "numbers":
        return _table(makers[name]())
    source, width = _drawn(makers[name])
    return f'<img src="{source}" width="{width}" alt="{escape(description)}">'


@cache
def _drawn(draw: Any) -> tuple[str, int]:
    """A data URL, and a width in CSS pixels that leaves it sharp on a dense screen."""
    buffer = io.BytesIO()
    with style.context("default"):  # Not the instructor's matplotlibrc.
        figure = draw()
        figure.savefig(buffer, format="png", dpi=140, metadata={"Software": None})
    encoded = base64.b64encode(buffer.getvalue()).decode()
    return f"data:image/png;base64,{encoded}", round(figure.get_figwidth() * 96)


def _table(rows: Any) -> str:
    has_fractions = any(not isinstance(value, str) and value % 1 for row in rows for value in row)

    def cell(value: Any) -> str:
        if isinstance(value, str):
            return f"<td>{escape(value)}</td>"
        # Adding 0.0 turns a negative zero into zero.
        return f"<td{'' if value else ' class=zero'}>{value + 0.0:.{int(has_fractions)}f}</td>"

    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in rows)
    return f'<table class="numbers">{body}</table>'
