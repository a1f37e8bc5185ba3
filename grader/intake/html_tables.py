"""The tables of a web page, or of Excel's XML, which portals export under the name .xls."""

from html.parser import HTMLParser

_MOST_SPAN = 1000


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[list[list[str]]] = []
        # The tables that are open, each with the cells that reach down into later rows.
        self._open: list[tuple[list[list[str]], dict[int, int]]] = []
        self._cell: int | None = None

    def _fill_spanned(self, until: int = 0) -> None:
        rows, spanning = self._open[-1]
        while spanning.get(column := len(rows[-1]), 0) >= len(rows) or column < until:
            is_spanned = spanning.get(column, 0) >= len(rows) > 1 and column < len(rows[-2])
            rows[-1].append(rows[-2][column] if is_spanned else "")

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        numbers = {
            k.removeprefix("ss:"): min(int(v[:9]), _MOST_SPAN) for k, v in attrs if v and v.isdecimal()
        }
        if tag == "table":
            self.tables.append([])
            self._open.append((self.tables[-1], {}))
            self._cell = None
        elif tag in ("tr", "row") and self._open:
            self._open[-1][0].append([])
            self._cell = None
            self._fill_spanned()
        elif tag in ("td", "th", "cell") and self._open and self._open[-1][0]:
            rows, spanning = self._open[-1]
            self._fill_spanned(numbers.get("index", 1) - 1)
            self._cell = len(rows[-1])
            spanning[self._cell] = len(rows) + numbers.get("rowspan", numbers.get("mergedown", 0) + 1) - 1
            rows[-1] += [""] * max(numbers.get("colspan", numbers.get("mergeacross", 0) + 1), 1)
            self._fill_spanned()
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "cell", "table"):
            self._cell = None
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._cell is not None:
            self._open[-1][0][-1][self._cell] += data


def tables_in(markup: str) -> list[list[list[str]]]:
    """Each table of the page, as rows of cell texts. A cell that spans rows is repeated in each."""
    parser = _Tables()
    parser.feed(markup)
    return parser.tables
