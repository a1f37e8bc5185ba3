"""The process that pdf_text.py starts. It runs as a script, and ends when its input closes.

A request is a line "<bytes> <CPU seconds> <memory bytes>" and the PDF; the answer is a line of JSON.
"""

import gc
import io
import json
import logging
import math
import os
import sys
import threading
import time
import unicodedata
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import islice
from typing import Any

import psutil
from pdfminer.pdfdevice import PDFTextDevice
from pdfminer.pdffont import PDFFont, PDFType3Font, PDFUnicodeNotDefined
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.pdfpage import PDFPage
from pdfminer.pdftypes import PDFStream, resolve1
from pdfminer.psparser import LIT
from pdfminer.utils import Matrix

# Smaller images are bullets and rules.
_PICTURE_PIXELS = 400
_MAX_PAGES = 300
_MAX_CHARACTERS = 1_000_000
# A heading or two in a font without a character map is enough to make a part seem missing.
_GARBLED_CHARACTERS = 10
_UNKNOWN = "\ufffd"
# In units of the font's size: a wider gap between two letters is a space.
_GAP = 0.15
# Stands in the text for a page that is drawn as a picture, as kit/report_parts.py expects.
_PICTURE_PAGE = "\ufffc"
# Such a page may still have a page number and a running head. A cover may also have a typed title.
_PAGE_LETTERS, _COVER_LETTERS = 20, 120
# Letters that were turned into outlines take many curves; a frame or a table takes none.
_OUTLINE_CURVES = 100


class PdfTextCollector(PDFTextDevice):
    """Takes the letters in the order of drawing: a search needs no layout, which costs more than parsing."""

    def __init__(self, data: bytes) -> None:
        super().__init__(PDFResourceManager())
        self.has_picture = False
        self._pages = list(islice(PDFPage.get_pages(io.BytesIO(data)), _MAX_PAGES + 1))
        self._letters: list[str] = []
        self._garbled = 0
        self._pen = (0.0, 0.0)
        # Of the page that is being read: the area of its pictures, and how many curves it draws.
        self._picture_area, self._curves = 0.0, 0

    def text(self) -> str | None:
        """With U+FFFD for the letters that cannot be told. None if that is most of them."""
        if not 0 < len(self._pages) <= _MAX_PAGES:
            raise ValueError("no pages, or more than a report has")
        for page in self._pages:
            self._read_page(page)
        text = unicodedata.normalize("NFKC", "".join(self._letters)).strip()
        if not text.replace(_PICTURE_PAGE, "").strip():
            return ""
        text = text.encode(errors="replace").decode().replace("\x00", " ")
        has_hangul = any("가" <= character <= "힣" for character in text)
        is_garbled = self._garbled >= _GARBLED_CHARACTERS and not has_hangul
        if len(text) > _MAX_CHARACTERS or is_garbled or 2 * text.count(_UNKNOWN) > len(text):
            return None
        return text

    def _read_page(self, page: PDFPage) -> None:
        start, self._picture_area, self._curves = len(self._letters), 0.0, 0
        self.has_picture = self.has_picture or any(map(_is_picture, _images(page.resources, set())))
        PDFPageInterpreter(self.rsrcmgr, self).process_page(page)
        letters = sum(map(str.isalnum, self._letters[start:]))
        left, bottom, right, top = page.mediabox
        is_covered = self._picture_area > abs((right - left) * (top - bottom)) / 2
        is_drawn = self._picture_area > 0 or self._curves >= _OUTLINE_CURVES
        is_cover = page is self._pages[0] and len(self._pages) > 1
        if is_cover and ((is_drawn and letters < _PAGE_LETTERS) or (is_covered and letters < _COVER_LETTERS)):
            self._letters.insert(start, f"{_PICTURE_PAGE}\n")
        elif page is not self._pages[0] and is_covered and letters < _PAGE_LETTERS:
            self._letters.append(f"\n{_PICTURE_PAGE}")
        self._letters.append("\n")

    def render_image(self, name: str, stream: PDFStream) -> None:
        if _is_picture(stream):
            self.has_picture = True
            # An image is drawn as the unit square, transformed by the current matrix.
            a, b, c, d, _, _ = self.ctm or (0, 0, 0, 0, 0, 0)
            self._picture_area += abs(a * d - b * c)

    def paint_path(self, state: Any, stroke: bool, fill: bool, even_odd: bool, path: Any) -> None:
        self._curves += sum(segment[0] in "cvy" for segment in path)

    def render_char(
        self, matrix: Matrix, font: PDFFont, size: float, scaling: float, rise: float, cid: int, *_: Any
    ) -> float:
        (along_x, along_y), (x, y) = matrix[:2], matrix[4:]
        gap, em = math.dist((x, y), self._pen), abs(size) * math.hypot(along_x, along_y)
        if gap > _GAP * em:
            self._letters.append("\n" if abs(y - self._pen[1]) > em / 2 else " ")
        try:
            self._letters.append(font.to_unichr(cid))
        except PDFUnicodeNotDefined:
            self._letters.append(_UNKNOWN)
        # Such a font's codes are read as ASCII, whatever they draw.
        self._garbled += isinstance(font, PDFType3Font) and not font.unicode_map
        advance = font.char_width(cid) * size * scaling
        self._pen = (x + advance * along_x, y + advance * along_y)
        return advance


def _images(resources: Any, seen: set[int]) -> Iterator[PDFStream]:
    """Those of a page, and of the forms and patterns on it. Their pixels are never decoded."""
    for group in ("XObject", "Pattern"):
        for item in map(resolve1, _dictionary(_dictionary(resources).get(group)).values()):
            if isinstance(item, PDFStream) and id(item) not in seen:
                seen.add(id(item))
                is_image = resolve1(item.get("Subtype")) is LIT("Image")
                yield from [item] if is_image else _images(item.get("Resources"), seen)


def _dictionary(reference: Any) -> dict[str, Any]:
    value = resolve1(reference)
    return value if isinstance(value, dict) else {}


def _is_picture(image: PDFStream) -> bool:
    width, height = (int(resolve1(image.get_any(keys, 0))) for keys in (("Width", "W"), ("Height", "H")))
    return width * height >= _PICTURE_PIXELS and min(width, height) > 2


def _guard(done: threading.Event, cpu_seconds: float, memory_bytes: int) -> None:
    deadline, process = time.process_time() + cpu_seconds, psutil.Process()
    while not done.wait(0.02):
        if time.process_time() > deadline or process.memory_info().rss > memory_bytes:
            os._exit(1)


@contextmanager
def _limited(cpu_seconds: float, memory_bytes: int) -> Iterator[None]:
    """Nothing of it outlasts the block, or a costly report would take the next one with it."""
    with ExitStack() as undo:
        done = threading.Event()
        guard = threading.Thread(target=_guard, args=(done, cpu_seconds, memory_bytes))
        guard.start()
        undo.callback(guard.join)
        undo.callback(done.set)
        if sys.platform == "linux":  # The guard looks only now and then; one huge allocation fails at once.
            import resource

            _, hard = before = resource.getrlimit(resource.RLIMIT_AS)
            cap = psutil.Process().memory_info().vms + memory_bytes
            resource.setrlimit(resource.RLIMIT_AS, (cap if hard < 0 else min(cap, hard), hard))
            undo.callback(resource.setrlimit, resource.RLIMIT_AS, before)
        yield


def _answer(data: bytes) -> tuple[str | None, bool | None]:
    try:
        reading = PdfTextCollector(data)
        return reading.text(), reading.has_picture
    except Exception:  # pdfminer raises nearly every type on a damaged file.
        return None, None


def main() -> None:
    logging.disable()
    print("ready", flush=True)
    for request in sys.stdin.buffer:
        size, cpu_seconds, memory_bytes = request.split()
        with _limited(float(cpu_seconds), int(memory_bytes)):
            answer = _answer(sys.stdin.buffer.read(int(size)))
        print(json.dumps(answer), flush=True)
        gc.collect()  # pdfminer's objects are cyclic; what is left would count against the next report.


if __name__ == "__main__":
    main()
