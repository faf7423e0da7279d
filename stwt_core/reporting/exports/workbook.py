"""All results as one Excel workbook."""

import io
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from numbers import Real
from typing import Any

import pandas as pd
import xlsxwriter

from stwt_core.analysis.comparison import Comparison
from stwt_core.analysis.risk import ScheduleRisk
from stwt_core.analysis.stability import Stability
from stwt_core.reporting import tables
from stwt_core.reporting.exports.csv_files import plan_rows
from stwt_core.reporting.verdicts import budget_note, rivals_note, shown_verdict, stopped_note
from stwt_core.reporting.verdicts.jobs import risk_sentence
from stwt_core.search.algorithms import label_of


def workbook_bytes(
    comparison: Comparison,
    risk: ScheduleRisk,
    stability: Stability | None = None,
    *,
    confidence: float = 0.9,
    name: str | None = None,
) -> bytes:
    """An XLSX file with real numbers and dates. `risk` is that of the order to run.

    `name` says whose order that is, where several algorithms found it. The sheet "Data" reads back as the plan.
    """
    plan, file = comparison.instance, io.BytesIO()
    orders = tables.orders_table(comparison)
    orders.insert(1, "Order in this workbook", plan.names(risk.evaluation.order))
    not_measured = pd.DataFrame({"Stability": ["It was not measured for these settings."]})
    sheets = {
        "Summary": tables.comparison_table(comparison),
        "Order": orders,
        "Schedule": tables.operation_table(risk),
        "Risk": tables.job_table(risk, confidence),
        "Stability": tables.stability_table(stability, plan) if stability else not_measured,
        "Settings": tables.settings_table(comparison),
    }
    summary = [
        shown_verdict(comparison, risk.evaluation, name),
        risk_sentence(risk),
        f"Recommended: {label_of(comparison.recommended)}. {rivals_note(comparison)}",
        budget_note(comparison),
    ]
    # A sheet may be passed on alone, so each says that it was stopped.
    stopped = [note] if (note := stopped_note(comparison, risk, stability)) else []
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for title, table in sheets.items():
            above = [*summary, *stopped, ""] if title == "Summary" else stopped
            _write_sheet(book, title, above, list(table.columns), table.itertuples(index=False))
        _write_sheet(book, "Data", [], *plan_rows(plan))
    return file.getvalue()


def _write_sheet(
    book: Any, name: str, above: Sequence[str], header: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    sheet = book.add_worksheet(name)
    bold = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
    day, minute, amount = (book.add_format({"num_format": f}) for f in ("yyyy-mm-dd", "yyyy-mm-dd hh:mm", "#,##0.00"))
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
                is_long = name != "Data" and abs(value := float(cell)) >= 1 and not value.is_integer()
                sheet.write_number(row, column, cell, amount if is_long else None)
