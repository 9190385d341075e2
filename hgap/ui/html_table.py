"""The compact tables of figures, which `page.css` styles."""

from collections.abc import Iterable
from html import escape


def html_table(headers: Iterable[str], rows: Iterable[str], kind: str = "") -> str:
    """The headers are text. `kind` is a further CSS class."""
    head = "".join(f'<th scope="col">{escape(header)}</th>' for header in headers)
    return (
        f'<div class="hgap-totals {kind}" tabindex="0"><table><thead><tr>{head}</tr></thead>'
        f"<tbody>{''.join(rows)}</tbody></table></div>"
    )


def html_row(title: str, cells: Iterable[str], kind: str = "") -> str:
    """The title and the cells are HTML, so users' text in them must be escaped."""
    tagged = "".join(f"<td>{cell}</td>" for cell in cells)
    return f'<tr class="{kind}"><th scope="row">{title}</th>{tagged}</tr>'
