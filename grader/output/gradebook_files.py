"""Changes some cells of a CSV file or workbook, and nothing else in it."""

import codecs
import csv
import io
import re
import warnings
from collections.abc import Mapping
from pathlib import Path

from ..course.errors import InputError
from ..course.points import shown
from ..intake.tables import is_csv, is_xlsx, read_csv, read_sheets
from ..kit.console import as_text

# Sheet, row and column, counted from 0 as `read_sheets` gives them.
Place = tuple[int, int, int]

# Codecs that keep a byte-order mark as a character, so that it is written back as it was.
_BYTE_ORDERS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_DELIMITERS = {".csv": ",", ".tsv": "\t", ".txt": "\t"}
# Text that Excel would run as a formula. A lone "-", for no mark, and a signed number are safe.
_FORMULA_START = re.compile(r"^(?=\s*[-=+@])(?![-+]*[0-9.,]*$)")


def is_workbook(data: bytes) -> bool:
    """Whether what `with_scores` returned is an .xlsx workbook, and not text."""
    return data.startswith(b"PK\x03\x04")


def with_scores(path: Path, scores: Mapping[Place, float], suffix: str = "") -> bytes:
    """The table at `path`, with `scores` in their cells.

    `suffix` is that of the file to write. A workbook becomes text if it is .csv, .tsv or .txt, since Moodle
    and Brightspace import only text. Otherwise text stays text, and a workbook becomes an .xlsx.
    """
    data = path.read_bytes()
    if is_csv(path):
        return _csv_with(path, data, scores)
    if suffix.lower() in _DELIMITERS:
        return _as_text(path, scores, _DELIMITERS[suffix.lower()])
    return _workbook_with(path, data if is_xlsx(data) else _as_xlsx(path), scores)


def _as_text(path: Path, scores: Mapping[Place, float], delimiter: str) -> bytes:
    """The sheet that has the marks, with each cell as the workbook shows it."""
    sheets = {sheet for sheet, _, _ in scores} or {0}
    if len(sheets) > 1:
        raise InputError(
            f"The marks go into {len(sheets)} sheets of {path}, and a CSV file holds only one. "
            "End --out in .xlsx, and save each sheet as CSV from Excel."
        )
    rows = [[_FORMULA_START.sub("'", cell) for cell in row] for row in read_sheets(path)[sheets.pop()]]
    for (_, row, column), score in scores.items():
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = shown(score)
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(row for row in rows if any(row))
    # Without a byte-order mark, Korean Excel would read the names as CP949.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _as_xlsx(path: Path) -> bytes:
    """For a format that we read but cannot write. The cells are kept, and their formatting is not."""
    import openpyxl

    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.worksheets[0])
    for rows in read_sheets(path):
        sheet = book.create_sheet()
        for top, row in enumerate(rows, 1):
            for left, text in enumerate(map(as_text, row), 1):
                if re.fullmatch(r"(0|[1-9][0-9]{0,5})(\.[0-9]+)?", text.strip()):
                    sheet.cell(top, left, float(text))
                elif text:
                    sheet.cell(top, left, text).data_type = "s"  # Never a formula.
    book.save(saved)
    return saved.getvalue()


def _csv_with(path: Path, data: bytes, scores: Mapping[Place, float]) -> bytes:
    """Edits the text itself, since a CSV writer would choose its own quotes and line ends."""
    table = read_csv(path)
    encoding = next((name for mark, name in _BYTE_ORDERS.items() if data.startswith(mark)), table.encoding)
    decimals = [
        match[1] for row in table.rows for cell in row if (match := re.fullmatch(r"\d+([.,])\d\d?", cell))
    ]
    point = "," if decimals.count(",") > decimals.count(".") else "."
    rows = _raw_rows(table.text, table.delimiter)
    for (_, row, column), score in scores.items():
        cells, text = rows[row][0], shown(score).replace(".", point)
        always_quoted = all(cell.startswith('"') for cell in cells if cell)
        cells += [""] * (column + 1 - len(cells))
        quoted = always_quoted or cells[column].startswith('"') or table.delimiter in text
        cells[column] = f'"{text}"' if quoted else text
    head = data.decode(encoding).removesuffix(table.text)
    return (head + "".join(table.delimiter.join(cells) + end for cells, end in rows)).encode(encoding)


def _raw_rows(text: str, delimiter: str) -> list[tuple[list[str], str]]:
    """Each row's cells with their quotes, and its line end."""
    separator = re.escape(delimiter)
    cell = re.compile(rf'((?:"(?:[^"]|"")*"?)?[^{separator}\r\n]*)({separator}|\r\n|\r|\n|\Z)')
    rows, cells = [], []
    for match in cell.finditer(text):
        cells.append(match[1])
        if match[2] != delimiter:
            rows.append((cells, match[2]))
            cells = []
    return rows


def _workbook_with(path: Path, data: bytes, scores: Mapping[Place, float]) -> bytes:
    import openpyxl
    from openpyxl.cell import MergedCell

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About styles and extensions that openpyxl does not know.
        book = openpyxl.load_workbook(io.BytesIO(data), rich_text=True)
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    sheets.sort(key=lambda sheet: sheet is not book.active)
    for (sheet, row, column), score in scores.items():
        cell = sheets[sheet].cell(row + 1, column + 1)
        if isinstance(cell, MergedCell):
            raise InputError(f"{path}: cell {cell.coordinate} is merged with another. Unmerge it.")
        cell.value = score
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()
