"""The process that pdf_text.py starts. It runs as a script, and ends when its input closes.

A request is a line "<bytes> <CPU seconds> <memory bytes>" and the PDF; the answer is a line of JSON.
"""

import gc
import io
import json
import logging
import os
import sys
import threading
import time
import unicodedata
from collections.abc import Iterator
from typing import Any

import psutil
import pypdf

# Smaller images are bullets and rules.
_PICTURE_PIXELS = 400
_MAX_PAGES = 300
_MAX_CHARACTERS = 1_000_000
# A heading or two in a font without a character map is enough to make a part seem missing.
_GARBLED_CHARACTERS = 10


class Reading:
    def __init__(self, data: bytes) -> None:
        self.has_picture = False
        self._garbled = 0
        self._pages = pypdf.PdfReader(io.BytesIO(data)).pages

    def text(self) -> str | None:
        if not 0 < len(self._pages) <= _MAX_PAGES:
            raise ValueError("no pages, or more than a report has")
        pieces = []
        for page in self._pages:
            self.has_picture = self.has_picture or any(map(_is_picture, _images(page, set())))
            pieces.append(page.extract_text(visitor_operand_before=self._operator, visitor_text=self._run))
        text = unicodedata.normalize("NFKC", "\n".join(pieces)).strip()
        text = text.encode(errors="replace").decode().replace("\x00", " ")
        has_hangul = any("가" <= character <= "힣" for character in text)
        if len(text) > _MAX_CHARACTERS or (self._garbled >= _GARBLED_CHARACTERS and not has_hangul):
            return None
        return text

    def _operator(self, operator: bytes, operands: Any, *_: Any) -> None:
        if operator == b"INLINE IMAGE" and _is_picture(operands["settings"]):
            self.has_picture = True

    def _run(self, text: str, _matrix: Any, _text_matrix: Any, font: Any, _size: Any) -> None:
        if font and "/ToUnicode" not in font:
            encoding = font.get("/Encoding")
            if encoding in ("/Identity-H", "/Identity-V") or font.get("/Subtype") == "/Type3":
                self._garbled += len(text.strip())


def _images(owner: Any, seen: set[int]) -> Iterator[Any]:
    """Those of a page, and of the forms and patterns on it. Their pixels are never decoded."""
    resources = _entry(owner, "/Resources")
    for group in ("/XObject", "/Pattern"):
        for reference in _entry(resources, group).values():
            item = reference.get_object()
            if isinstance(item, dict) and id(item) not in seen:
                seen.add(id(item))
                yield from [item] if item.get("/Subtype") == "/Image" else _images(item, seen)


def _entry(dictionary: Any, key: str) -> dict[str, Any]:
    value = dictionary[key] if key in dictionary else None  # noqa: SIM401 (only indexing follows references)
    return value if isinstance(value, dict) else {}


def _is_picture(image: Any) -> bool:
    width, height = (
        next((int(image[key]) for key in keys if key in image), 0)
        for keys in (("/Width", "/W"), ("/Height", "/H"))
    )
    return width * height >= _PICTURE_PIXELS and min(width, height) > 2


def _guard(done: threading.Event, cpu_seconds: float, memory_bytes: int) -> None:
    deadline, process = time.process_time() + cpu_seconds, psutil.Process()
    while not done.wait(0.02):
        if time.process_time() > deadline or process.memory_info().rss > memory_bytes:
            os._exit(1)


def _cap_address_space(memory_bytes: int) -> None:
    """The guard looks only now and then; on Linux one huge allocation fails at once."""
    if sys.platform == "linux":
        import resource

        _, hard = resource.getrlimit(resource.RLIMIT_AS)
        cap = psutil.Process().memory_info().vms + memory_bytes
        resource.setrlimit(resource.RLIMIT_AS, (cap if hard < 0 else min(cap, hard), hard))


def _answer(data: bytes) -> tuple[str | None, bool | None]:
    try:
        reading = Reading(data)
        return reading.text(), reading.has_picture
    except Exception:  # pypdf raises nearly every type on a damaged file.
        return None, None


def main() -> None:
    logging.disable()
    print("ready", flush=True)
    for request in sys.stdin.buffer:
        size, cpu_seconds, memory_bytes = request.split()
        done = threading.Event()
        threading.Thread(target=_guard, args=(done, float(cpu_seconds), int(memory_bytes))).start()
        try:
            _cap_address_space(int(memory_bytes))
            print(json.dumps(_answer(sys.stdin.buffer.read(int(size)))), flush=True)
        finally:
            done.set()
        gc.collect()  # pypdf's objects are cyclic; what is left would count against the next report.


if __name__ == "__main__":
    main()
