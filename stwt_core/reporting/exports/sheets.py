"""Writing one sheet of a workbook."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from numbers import Real
from typing import Any

import pandas as pd

from stwt_core.reporting.wording import as_read

_NOT_IN_NAMES = re.compile(r"[][:*?/\\'\x00-\x1f]")
_LONGEST_NAME = 31
_MOST_DECIMALS = 8
_AMOUNT_FORMATS = ["#,##0", *("#,##0." + "0" * decimals for decimals in range(1, _MOST_DECIMALS + 1))]


def sheet_name(text: str) -> str:
    """`text` as Excel allows it for a sheet. It counts UTF-16 units, of which an emoji takes two."""
    units = _NOT_IN_NAMES.sub(" ", text).encode("utf-16-le", errors="replace")
    return units[: 2 * _LONGEST_NAME].decode("utf-16-le", errors="ignore").strip()


def write_sheet(
    book: Any,
    name: str,
    above: Sequence[str],
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    exact: bool = False,
) -> None:
    """Sentences `above` a table. Unless it is `exact`, numbers show about four digits, and keep all."""
    sheet = book.add_worksheet(name)
    bold = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
    day, minute = (book.add_format({"num_format": each}) for each in ("yyyy-mm-dd", "yyyy-mm-dd hh:mm"))
    amounts = [book.add_format({"num_format": each}) for each in _AMOUNT_FORMATS]
    for row, sentence in enumerate(above):
        sheet.write_string(row, 0, sentence)
    sheet.set_column(0, len(header) - 1, 20)
    sheet.freeze_panes(len(above) + 1, 0)
    # Only `write_string` keeps a name such as =1+1 or {=A1} from becoming a formula.
    for column, title in enumerate(header):
        sheet.write_string(len(above), column, title, bold)
    for row, cells in enumerate(rows, len(above) + 1):
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                sheet.write_string(row, column, cell)
            elif pd.isna(cell):
                continue
            elif isinstance(cell, date):
                sheet.write_datetime(row, column, cell, minute if isinstance(cell, datetime) else day)
            elif isinstance(cell, Real):
                sheet.write_number(row, column, cell, None if exact else amounts[_decimals(float(cell))])


def _decimals(value: float) -> int:
    """As many as the screen shows."""
    return len(f"{as_read(value):.{_MOST_DECIMALS}f}".rstrip("0").partition(".")[2])
