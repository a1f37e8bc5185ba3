"""LaTeX to inline SVG through matplotlib's mathtext, so that a page needs no script, font or network."""

import re
from html import escape

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath

_UNITS = 100  # To a formula's em; whole numbers are then fine enough.
_EM = 1.15 / _UNITS  # Computer Modern looks small beside a screen font.
_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}
# Common LaTeX that mathtext, in some or all of its versions, spells differently.
_SPELLINGS = {
    r"\\([lgn]e)(?![a-z])": r"\\\1q",
    # Thin spaces that LaTeX adds by itself.
    r"\\sum([_^](\{[^{}]*\}|\w))*": r"\\,\g<0>\\,",
    r"(?<=\d)\s*\\log": r"\\,\\log",
    r"\\tfrac": r"\\frac",
    r"\\[lr]vert": "|",
    r"\\bmod": r"\\;\\mathrm{mod}\\;",
    r"\\text\{([^{}]*)\}": lambda text: r"\mathrm{" + text[1].replace(" ", r"\ ") + "}",
}


def formula_html(source: str, display: bool) -> str:
    """A displayed formula may wrap at each `\\qquad`."""
    source = " ".join(source.split())
    if not display:
        return _svg(source, source)
    parts = (part.strip() for part in source.split(r"\qquad"))
    pictures = (_svg(re.sub(r"\\frac(?![a-z])", r"\\dfrac", part), part) for part in parts if part)
    return f'<span class="display">{"".join(pictures)}</span>'


def _svg(latex: str, source: str) -> str:
    outline = _outline(latex, source)
    left, bottom = np.min(outline.vertices, axis=0) - 2
    right, top = np.max(outline.vertices, axis=0) + 2
    steps = "".join(
        "Z" if code == Path.CLOSEPOLY else _COMMANDS[code] + " ".join(str(round(v)) for v in points)
        for points, code in outline.iter_segments(simplify=False)
    )
    return (
        f'<svg class="formula" role="img" aria-label="{escape(source)}" '
        f'viewBox="{left:.0f} {-top:.0f} {right - left:.0f} {top - bottom:.0f}" '
        f'style="width:{(right - left) * _EM:.2f}em;vertical-align:{bottom * _EM:.2f}em">'
        f'<title>{escape(source)}</title><path transform="scale(1 -1)" d="{steps}"/></svg>'
    )


def _outline(latex: str, source: str) -> Path:
    if re.search("[가-힣]", latex):
        raise ValueError(f"the formula font has no Hangul: ${source}$")
    for pattern, spelling in _SPELLINGS.items():
        latex = re.sub(pattern, spelling, latex)  # type: ignore[call-overload]
    try:
        return TextPath((0, 0), f"${latex}$", size=_UNITS, prop=FontProperties(math_fontfamily="cm"))
    except ValueError as error:
        raise ValueError(f"mathtext cannot draw ${source}$: {error}") from None
