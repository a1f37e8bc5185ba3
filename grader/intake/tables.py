"""Tables as Excel and LMSs save them: CSV in several encodings and dialects, workbooks and web pages."""

import csv
import io
import re
import warnings
from collections import Counter
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from ..course.errors import InputError
from ..kit.source_text import unicode_encoding
from .html_tables import tables_in

_DELIMITERS = ",;\t|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(r"\s*<(html|table|!doctype|!--|\?xml|meta|head|body|style|div)", re.IGNORECASE)
_MAX_ROWS, _MAX_COLUMNS = 100_000, 1000


@dataclass(frozen=True)
class CsvFile:
    """A decoded CSV file, with what is needed to write it back unchanged."""

    # Without a byte-order mark or Excel's `sep=` line; line ends are as they were.
    text: str
    # `text.encode(encoding)` writes the byte-order mark again, if there was one.
    encoding: str
    delimiter: str

    @property
    def newline(self) -> str:
        match = re.search(r"\r\n|\r|\n", self.text)
        return match[0] if match else "\r\n"

    @property
    def rows(self) -> list[list[str]]:
        """Every row, blank ones too, with its cells untouched."""
        return list(csv.reader(io.StringIO(self.text, newline=""), delimiter=self.delimiter))


def read_sheets(path: Path) -> list[list[list[str]]]:
    """The rows of each visible sheet as text, the active sheet first. A CSV file is one sheet."""
    data = _read(path)
    if is_xlsx(data):
        return _workbook(path, data)
    if data.startswith((_OLD_WORKBOOK, b"PK\x03\x04")):
        return _other_workbook(path, data)
    return [read_csv(path).rows] if is_csv(path) else tables_in(_decode(path, data)[0])


def is_xlsx(data: bytes) -> bool:
    """Whether `data` is an .xlsx workbook, and not an .ods or .xlsb, which are zips too."""
    return (
        data.startswith(b"PK\x03\x04") and b"opendocument" not in data[:100] and b"workbook.bin" not in data
    )


def is_csv(path: Path) -> bool:
    """Whether the file is delimited text, judged by its content: portals give any table the name .xls."""
    data = _read(path)
    return not (data.startswith((_OLD_WORKBOOK, b"PK\x03\x04")) or _MARKUP.match(_decode(path, data)[0]))


def read_csv(path: Path) -> CsvFile:
    """Finds the file's encoding and delimiter. Raises InputError if it is no CSV file, or is cut off."""
    data = _read(path)
    if not is_csv(path):
        raise InputError(f"{path} is a workbook or a web page, not a CSV file. Save it as CSV UTF-8.")
    text, encoding = _decode(path, data)
    hint = _SEPARATOR_LINE.match(text)
    text = text[hint.end() :] if hint else text
    try:
        table = max((CsvFile(text, encoding, d) for d in (hint[1] if hint else _DELIMITERS)), key=_regularity)
        # An open quotation mark swallows every row after it, and so would swallow this one.
        rows = replace(table, text=f"{text}\nend").rows
    except (csv.Error, ValueError) as error:
        raise InputError(f"{path} is not a CSV file: {error}") from error
    if rows[-1] != ["end"]:
        raise InputError(f"{path}, row {len(rows)}: a quotation mark is never closed.")
    return table


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from error


def _decode(path: Path, data: bytes) -> tuple[str, str]:
    marked = unicode_encoding(data)
    for encoding in [marked] if marked else ["utf-8", "cp949", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        # "Müller" in CP1252 is valid CP949 too, with Hangul in the middle of the word.
        if encoding == "cp949" and not re.search("[가-힣]{2}", text) and re.search("[A-Za-z][가-힣]", text):
            continue
        # Western text has an accent here and there; a run of them is some other encoding.
        if "\x00" not in text and not (encoding == "cp1252" and re.search("[^\x00-\x7f]{4}", text)):
            return text.lstrip("\ufeff"), encoding
    line = re.split("[\x00\ufffd]", data.decode(marked or "utf-8", "replace"))[0].count("\n") + 1
    raise InputError(
        f"{path}, line {line}: not text in UTF-8, UTF-16, CP949 or CP1252. Save it as CSV UTF-8."
    )


def _regularity(table: CsvFile) -> tuple[int, int]:
    """The right delimiter splits the most rows into one number of cells."""
    widths = Counter(len(row) for row in table.rows if len(row) > 1)
    return max(((count, width) for width, count in widths.items()), default=(0, 0))


def _workbook(path: Path, data: bytes) -> list[list[list[str]]]:
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions that openpyxl does not know.
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        return [_sheet(sheet) for sheet in sorted(sheets, key=lambda sheet: sheet is not book.active)]
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise.
        raise InputError(f"{path} cannot be read as an .xlsx workbook: {error}") from error


def _other_workbook(path: Path, data: bytes) -> list[list[list[str]]]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        formats = _number_formats(data)
        sheets = []
        for sheet in map(book.get_sheet_by_name, names):
            rows = [
                [_shown(cell, formats.get((sheet.name, top, left), "h")) for left, cell in enumerate(row)]
                for top, row in enumerate(sheet.to_python(False, _MAX_ROWS))
            ]
            for (top, left), (bottom, _) in getattr(sheet, "merged_cell_ranges", None) or ():
                for row in rows[top + 1 : bottom + 1]:
                    row[left : left + 1] = rows[top][left : left + 1]
            sheets.append(rows)
        return sheets
    except Exception as error:
        raise InputError(f"{path} cannot be read as a workbook; has it a password? ({error})") from error


def _number_formats(data: bytes) -> dict[tuple[str, int, int], str]:
    """The format of each number in an .xls, by sheet, row and column. It may show the number 1 as 01.

    calamine reads more kinds of workbook than xlrd, but does not tell their formats.
    """
    if not data.startswith(_OLD_WORKBOOK):
        return {}
    try:
        import xlrd

        book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
        return {
            (sheet.name, top, left): book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
            for sheet in book.sheets()
            for top in range(min(sheet.nrows, _MAX_ROWS))
            for left, cell in enumerate(sheet.row(top))
            if cell.ctype == xlrd.XL_CELL_NUMBER
        }
    except Exception:  # xlrd refuses some files that calamine reads. Their numbers are still right.
        return {}


def _sheet(sheet: Any) -> list[list[str]]:
    cells = sheet.iter_rows(1, min(sheet.max_row, _MAX_ROWS), 1, min(sheet.max_column, _MAX_COLUMNS))
    rows = [[_shown(cell.value, cell.number_format) for cell in row] for row in cells]
    # A section is often written once, in a cell merged down over its students.
    for merged in sheet.merged_cells.ranges:
        if merged.min_col <= _MAX_COLUMNS:
            for row in rows[merged.min_row : merged.max_row]:
                row[merged.min_col - 1] = rows[merged.min_row - 1][merged.min_col - 1]
    return rows


def _shown(value: object, number_format: str) -> str:
    if isinstance(value, datetime):
        return value.isoformat(" ") if "h" in number_format.lower() else value.date().isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool) and value == int(value):
        zeros = re.match(r"0+(?![0#,.?])", number_format)
        return str(int(value)).zfill(len(zeros[0]) if zeros else 0)
    return "" if value is None else str(value)
