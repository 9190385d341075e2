"""Tables in HTML: what web applications serve as .xls, and what ArcGIS puts in KML."""

import html
import re
from dataclasses import dataclass, field

from hgap.io.tables import grids
from hgap.io.tables.sheets import Sheet
from hgap.io.text import decode, markup
from hgap.model import InputError

# Python's own parser takes time that grows with the square of some malformed pages.
_UNSEEN = re.compile(r"<!--.*?(?:-->|\Z)|<(script|style)\b.*?(?:</\1>|\Z)", re.I | re.S)
_TAG = re.compile(r"""<(/?)([a-zA-Z!?][\w:]*+)((?:[^<>"]++|"[^"<]*+"|")*+)>""")
_SPAN = re.compile(r"""(col|row)span\s*+=\s*+["']?(\d{1,7})""", re.I)
_EXACT_NUMBER = re.compile(r"""x:num=["']([-+.\dE]++)""")
_WIDEST_SPAN = 1000
_SPACES = ("br", "p", "div", "li")


def html_sheets(data: bytes, most_rows: int) -> list[Sheet]:
    """Each table of a page as a sheet."""
    tags = markup(data)
    grids.require_small(tags, tags.count(b"<tr") + tags.count(b"<TR"), most_rows)
    notes: list[str] = []
    text = decode(data, notes)
    tables = html_grids(text, most_rows)
    if not tables:
        raise InputError(
            "The file is a web page with no table in it, perhaps a sign-in or an error page. "
            "Download the data itself, or save it as xlsx or CSV."
        )
    if len(re.findall("</table", text, re.I)) < len(tables):
        raise InputError("The page is cut short inside a table. Download it again.")
    sheets = [table.sheet(f"Table {number}") for number, table in enumerate(tables, 1)]
    return [sheet._replace(notes=(*notes, *sheet.notes)) for sheet in sheets]


def html_grids(text: str, most_rows: int = grids.TITLE_ROWS) -> list[grids.Grid]:
    """The tables in the order in which they begin. One inside a cell stands on its own."""
    text = _UNSEEN.sub("", text)
    budget, found, position = grids.Budget(most_rows), [], 0
    tables: list[_Table] = []
    for tag in _TAG.finditer(text):
        closes, name = bool(tag[1]), tag[2].lower()
        if tables:
            tables[-1].text.append(text[position : tag.start()] + (" " if name in _SPACES else ""))
        position = tag.end()
        if name == "table" and not closes:
            found.append(budget.new_grid())
            tables.append(_Table(found[-1], budget))
        elif tables and name == "table":
            tables.pop().end_row()
        elif tables and name == "tr":
            tables[-1].end_row()
        elif tables and name in ("td", "th"):
            tables[-1].end_cell()
            tables[-1].attributes = None if closes else tag[3]
    return found


@dataclass
class _Table:
    """A table that is open. The closing tags of cells and rows may be left out."""

    grid: grids.Grid
    budget: grids.Budget
    attributes: str | None = None
    """Of the cell that is open."""
    text: list[str] = field(default_factory=list)
    covered: dict[int, int] = field(default_factory=dict)
    """The last row that a cell from above reaches in each column."""

    def end_cell(self) -> None:
        grid, attributes = self.grid, self.attributes
        text = " ".join(html.unescape("".join(self.text)).split())
        self.attributes, self.text = None, []
        if attributes is None:
            return
        while self.covered.get(grid.column, 0) >= grid.number:
            self.budget.spend(1)
            grid.column += 1
        spans = {side.lower(): max(int(size), 1) for side, size in _SPAN.findall(attributes)}
        columns, rows = min(spans.get("col", 1), _WIDEST_SPAN), spans.get("row", 1)
        if rows > 1:
            self.budget.spend(columns)
            reached = range(grid.column, grid.column + columns)
            self.covered |= dict.fromkeys(reached, grid.number + rows - 1)
        exact = _EXACT_NUMBER.search(attributes)
        grid.add_cell(exact[1] if exact else text, rows_spanned=rows)
        grid.column += columns - 1

    def end_row(self) -> None:
        self.end_cell()
        if self.grid.column:
            self.grid.end_row()
