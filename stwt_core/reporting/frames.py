"""How a table holds intervals, and how it is shown or saved.

A figure X with an interval takes three columns: "X", "X, low" and "X, high". An end that the sample cannot
give is left empty, since a spreadsheet has no infinity.
"""

import math
from collections.abc import Iterable, Mapping
from datetime import date
from html import escape
from numbers import Integral, Real

import numpy as np
import pandas as pd

from stwt_core.reporting.csv_text import csv_bytes
from stwt_core.reporting.wording import as_read, date_text, number, with_interval
from stwt_core.simulation.estimates import Estimate

UNDEFINED = Estimate(math.nan, math.nan, math.nan)
_LOW, _HIGH = ", low", ", high"


def frame(rows: Iterable[Mapping[str, object]]) -> pd.DataFrame:
    """A table from rows whose cells may be estimates."""

    def spread(row: Mapping[str, object]) -> dict[str, object]:
        cells: dict[str, object] = {}
        for name, cell in row.items():
            if isinstance(cell, Estimate):
                parts = (part if math.isfinite(part) else math.nan for part in cell)
                cells.update(zip((name, name + _LOW, name + _HIGH), parts, strict=True))
            else:
                cells[name] = cell
        return cells

    return pd.DataFrame(map(spread, rows))


def merged(table: pd.DataFrame) -> pd.DataFrame:
    """The table with each figure and its interval as one text."""
    shown = table.copy()
    for name in table.columns:
        if name + _LOW in table.columns:
            parts = table[[name, name + _LOW, name + _HIGH]].itertuples(index=False)
            shown[name] = [with_interval(Estimate(*part)) for part in parts]
            shown = shown.drop(columns=[name + _LOW, name + _HIGH])
    return shown


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """Every cell as people read it."""
    return merged(table).astype(object).map(_cell_text)


def table_html(table: pd.DataFrame) -> str:
    """The table as people read it, with every cell escaped."""
    shown = as_text(table)
    rows = (f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>" for row in shown.to_numpy())
    head = "".join(f"<th>{escape(name)}</th>" for name in shown.columns)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table>"


def marked_stopped(table: pd.DataFrame, what: str, stopped: bool) -> pd.DataFrame:
    """The table, saying in each row that `what` it rests on was stopped, if it was."""
    if not stopped:
        return table
    status = f"{what} stopped early"
    if "Status" in table:
        return table.assign(Status=table["Status"] + f"; {status}")
    return table.assign(Status=status)


def rounded(table: pd.DataFrame) -> pd.DataFrame:
    """Its figures as the screen has them, but still numbers. A column of whole hundredths is exact, and stays so."""
    shown = table.copy()
    for name in table.select_dtypes("float").columns:
        values = table[name].to_numpy()
        hundredths = np.round(values, 2)
        is_exact = np.allclose(values, hundredths, rtol=1e-12, atol=0, equal_nan=True)
        shown[name] = hundredths if is_exact else list(map(as_read, values.tolist()))
    return shown


def table_csv(table: pd.DataFrame, *, decimal_comma: bool = False) -> bytes:
    """CSV that Excel opens correctly."""
    return csv_bytes(list(table.columns), table.itertuples(index=False), decimal_comma=decimal_comma)


def _cell_text(cell: object) -> str:
    if pd.isna(cell):
        return "–"
    if isinstance(cell, Integral):
        return f"{cell:,}"
    if isinstance(cell, Real):
        return number(float(cell))
    return date_text(cell) if isinstance(cell, date) else str(cell)
