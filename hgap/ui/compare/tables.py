"""Tables that are shown and downloaded with the same columns."""

from collections.abc import Collection, Mapping
from typing import Any

import streamlit as st

from hgap.io.quoting import safe_file_name
from hgap.io.tables.csv_text import csv_bytes
from hgap.model import Instance
from hgap.plotting.labels import cost_axis
from hgap.text.phrases import titled
from hgap.ui.download import download_button
from hgap.ui.plan.settings import SLIDERS

Table = list[dict[str, Any]]

_HELP = {symbol: words for symbol, words, *_ in SLIDERS}
_HELP["Spread"] = "The standard deviation over the seeds"


def cost_cells(instance: Instance, costs: Mapping[str, float | None]) -> dict[str, float | None]:
    """Give costs in the unit that people read them in, which joins each column's title."""
    divisor, unit = cost_axis(instance)
    return {
        titled(title, unit): None if cost is None else float(f"{cost / divisor:.12g}")
        for title, cost in costs.items()
    }


def show(table: Table, hidden: Collection[str] = (), decimals: int = 2) -> None:
    """`decimals` is for kilometres and hours."""
    columns = {
        title: _column(title, [row[title] for row in table], decimals)
        for title in table[0]
        if title not in hidden
    }
    st.dataframe(
        table, hide_index=True, column_order=list(columns), column_config=columns, placeholder="–"
    )


def download(label: str, table: Table, name: str) -> None:
    if table:
        download_button(
            label,
            lambda: csv_bytes([list(table[0]), *(list(row.values()) for row in table)]),
            f"{safe_file_name(name)}.csv",
            icon=":material/download:",
        )


def _column(title: str, cells: list[Any], decimals: int) -> Any:
    hint = _HELP.get(title.split()[0])
    if any(isinstance(cell, str) for cell in cells):
        return st.column_config.TextColumn(help=hint)
    number_format = "localized"
    if title.startswith("Change"):
        number_format = "%+.1f" if title.endswith("(%)") else "%+d"
    elif title.endswith(("(km)", "(mi)", "(h)")):
        number_format = f"%,.{decimals}f"
    return st.column_config.NumberColumn(help=hint, format=number_format)
