"""A student's code, highlighted, with what is known of each line."""

from collections.abc import Mapping
from dataclasses import dataclass

from markupsafe import Markup, escape
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers.python import PythonLexer

from ..marking.mark import Comment, Mark
from ..output.review_html import MASK

# More than this is a library that was handed in too, and is shown plain.
_MOST_HIGHLIGHTED = 100_000


@dataclass(frozen=True)
class Line:
    number: int
    html: Markup
    is_faulty: bool
    comments: list[Comment]


def listings_of(files: Mapping[str, str], mark: Mark) -> dict[str, list[Line]]:
    """Files with a faulty line come first."""
    tasks = mark.code.tasks if mark.code else ()
    faulty = {(line.file, line.line) for task in tasks for line in task.mend}
    # Without a mend: the lines that the feedback cites, but not the whole function.
    faulty |= {(at.file, at.line) for t in tasks if not t.mend for at in t.citations if "\n" not in at.code}
    listings, room = {}, _MOST_HIGHLIGHTED
    for name in sorted(files, key=lambda name: (name not in dict(faulty), "__" in name, name)):
        text = MASK.get()(files[name])
        room -= len(text)
        html = (
            highlight(text, PythonLexer(stripnl=False), HtmlFormatter(nowrap=True))
            if room > 0
            else escape(text)
        )
        listings[name] = [
            Line(n, Markup(line), (name, n) in faulty, [c for c in mark.comments if c.place == f"{name}:{n}"])
            for n, line in enumerate(html.rstrip("\n").split("\n"), 1)
        ]
    return listings
