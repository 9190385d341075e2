"""The compact tables of figures, which `page.css` styles."""

from collections.abc import Iterable, Mapping
from html import escape


def html_table(
    headers: Iterable[str], rows: Iterable[str], kind: str = "", helps: Mapping[str, str] = {}
) -> str:
    """The headers are text, and some may have `helps`. `kind` is a further CSS class."""
    titles = {header: f' title="{escape(words)}"' for header, words in helps.items()}
    head = "".join(f'<th scope="col"{titles.get(one, "")}>{escape(one)}</th>' for one in headers)
    return (
        f'<div class="hgap-totals {kind}" tabindex="0"><table><thead><tr>{head}</tr></thead>'
        f"<tbody>{''.join(rows)}</tbody></table></div>"
    )


def html_row(title: str, cells: Iterable[str], kind: str = "") -> str:
    """The title and the cells are HTML, so users' text in them must be escaped."""
    tagged = "".join(f"<td>{cell}</td>" for cell in cells)
    return f'<tr class="{kind}"><th scope="row">{title}</th>{tagged}</tr>'
