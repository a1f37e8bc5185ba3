"""Markdown with `$formulas$` and generated pictures, to HTML."""

import re
from base64 import b64encode
from mimetypes import guess_type
from pathlib import Path
from urllib.parse import unquote
from xml.etree.ElementTree import Element, SubElement

from markdown import Markdown
from markdown.blockprocessors import BlockProcessor
from markdown.extensions.toc import slugify_unicode
from markdown.inlinepatterns import InlineProcessor
from markupsafe import Markup

from ..course.toml_table import read_typed_text
from ..course.track_faults import refuse
from .formulas import formula_html
from .illustrations import illustration_html

_FORMULA = r"\$\$(.+?)\$\$|\$(?!\s)([^$]+?)(?<!\s)\$"
_PICTURE = r"!\[((?:(?!\]\()[\s\S])*)\]\((\w+)/([\w-]+)\.(png|numbers)\)"
_PICTURE_LINES = re.compile(rf"(?:^{_PICTURE} *(?:\n|\Z))+", re.MULTILINE)


def literal(value: object) -> Markup:
    """Return `value` with nothing left in it that Markdown, HTML or a formula would act on."""
    text = f"{value:g}" if isinstance(value, float) else " ".join(str(value).split())
    return Markup(re.sub(r"[!-/:-@\[-`{-~]", lambda sign: f"&#{ord(sign[0])};", text))


def without_comments(text: str) -> str:
    """Remove HTML comments, in which authors keep notes that students must not see. Code keeps its own.

    A comment that is never closed runs to the end of the text, as it does in a browser.
    """
    code_or_comment = r"(?ms)(^```.*?^```|`[^`\n]+`)|<!--.*?(?:-->|\Z)"
    return re.sub(code_or_comment, lambda found: found[1] or "", text)


def as_section(text: str, track: str) -> Markup:
    """Return a track's text with its top heading at level 2, and its pictures named `<track>/<name>`."""
    parts = re.split(r"(?ms)(^```.*?^```)", text)  # Odd parts are code, where # starts a comment.
    headings = [marks for prose in parts[::2] for marks in re.findall(r"(?m)^(#+) ", prose)]
    top = min(map(len, headings), default=1)
    for index in range(0, len(parts), 2):
        prose = re.sub(rf"(?m)^#{{{top}}}(?=#* )", "##", parts[index])
        parts[index] = re.sub(r"\]\((?=[\w-]+\.(?:png|numbers)\))", f"]({track}/", prose)
    return Markup("".join(parts))


def with_pictures(text: str, folder: Path, name: str) -> str:
    """Return an own track's text with its picture files embedded, since the page stands alone."""
    text = without_comments(text)

    def embedded(found: re.Match[str]) -> str:
        if not (path := folder / unquote(found[2])).is_file():
            before = read_typed_text(folder / name).partition(found[0])[0]
            refuse((str(folder / name), before.count("\n") + 1), f"There is no {path}.")
        return f"{found[1]}data:{guess_type(path)[0]};base64,{b64encode(path.read_bytes()).decode()})"

    return re.sub(r"(!\[[^\]]*\]\()(?!\w+:)([^)\n]+)\)", embedded, text)


def to_html(text: str) -> str:
    """Convert the page's Markdown, with its formulas and generated pictures."""
    toc = {"toc_depth": "2-3", "slugify": slugify_unicode}
    extensions = ["tables", "fenced_code", "sane_lists", "toc"]
    markdown = Markdown(extensions=extensions, extension_configs={"toc": toc}, output_format="html")
    # After code spans (190), and before backslash escapes (180).
    markdown.inlinePatterns.register(_Formulas(_FORMULA, markdown), "formulas", 185)
    markdown.parser.blockprocessors.register(_Pictures(markdown.parser), "pictures", 16)
    return markdown.convert(text)


class _Formulas(InlineProcessor):
    def handleMatch(self, m: re.Match[str], data: str) -> tuple[str, int, int]:  # type: ignore[override]
        return self.md.htmlStash.store(formula_html(m[1] or m[2], display=bool(m[1]))), m.start(), m.end()


class _Pictures(BlockProcessor):
    """Pictures on lines that follow each other stand side by side."""

    def test(self, parent: Element, block: str) -> bool:
        return bool(_PICTURE_LINES.search(block))

    def run(self, parent: Element, blocks: list[str]) -> None:
        block = blocks.pop(0)
        lines = next(_PICTURE_LINES.finditer(block))
        self.parser.parseBlocks(parent, [block[: lines.start()]])
        row = SubElement(parent, "div", {"class": "figures"})
        for caption, track, name, kind in re.findall(_PICTURE, lines[0]):
            figure = SubElement(row, "figure")
            figure.text = self.parser.md.htmlStash.store(illustration_html(track, name, kind, caption))
            SubElement(figure, "figcaption").text = caption
        blocks.insert(0, block[lines.end() :])
