"""Tables that are shown and downloaded with the same columns."""

import re
from collections.abc import Collection, Mapping
from typing import Any

import streamlit as st

from hgap.io.quoting import safe_file_name
from hgap.io.tables.csv_text import csv_bytes
from hgap.text.formats import ShownUnit
from hgap.text.phrases import titled
from hgap.ui.download import download_button
from hgap.ui.plan.settings import SLIDERS

Table = list[dict[str, Any]]

_HELP = {symbol: words for symbol, words, *_ in SLIDERS}
_HELP["Longest"] = "Without its waits and breaks"
_HELP["Spread"] = "The standard deviation over the seeds"


def cells(unit: ShownUnit, amounts: Mapping[str, float | None]) -> dict[str, float | None]:
    """Give amounts in the unit that people read them in, which joins each column's title."""
    return {titled(title, unit.symbol): shown(unit, amount) for title, amount in amounts.items()}


def shown(unit: ShownUnit, amount: float | None) -> float | None:
    """A stored amount as a number in this unit."""
    return None if amount is None else float(f"{amount / unit.size:.12g}")


def show(table: Table, hidden: Collection[str] = (), decimals: int = 2) -> None:
    """`decimals` is for kilometres, hours, money and CO2."""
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


def _column(title: str, values: list[Any], decimals: int) -> Any:
    hint = _HELP.get(title.split()[0])
    if any(isinstance(value, str) for value in values):
        return st.column_config.TextColumn(help=hint)
    number_format = "localized"
    if title.startswith("Change"):
        number_format = "%+.1f" if title.endswith("(%)") else "%+d"
    elif title.endswith(("(km)", "(mi)", "(h)")) or re.search("(?i)money|CO₂", title):
        number_format = f"%,.{decimals}f"
    return st.column_config.NumberColumn(help=hint, format=number_format)
