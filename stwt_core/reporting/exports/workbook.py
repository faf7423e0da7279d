"""All results as one Excel workbook."""

import io

import pandas as pd
import xlsxwriter

from stwt_core.analysis.comparison import Comparison
from stwt_core.analysis.risk import ScheduleRisk
from stwt_core.analysis.stability import REFERENCES, Stability
from stwt_core.reporting import tables
from stwt_core.reporting.exports.csv_files import plan_rows
from stwt_core.reporting.exports.line_sheets import line_sheets
from stwt_core.reporting.exports.sheets import write_sheet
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

    `name` says whose order that is, where several algorithms found it. The sheets from "Data" on read back as the plan.
    """
    plan, file = comparison.instance, io.BytesIO()
    orders = tables.orders_table(comparison)
    orders.insert(1, "Order in this workbook", plan.names(risk.evaluation.order))
    measured = pd.DataFrame({"Stability": ["It was not measured for these settings."]})
    if stability:
        measured = tables.stability_table(stability, plan).assign(**{"Hindsight by": REFERENCES[stability.reference]})
    sheets = {
        "Summary": tables.comparison_table(comparison),
        "Order": orders,
        "Schedule": tables.operation_table(risk),
        "Risk": tables.job_table(risk, confidence),
        "Stability": measured,
        "Settings": tables.settings_table(comparison),
    }
    summary = [
        shown_verdict(comparison, risk.evaluation, name),
        risk_sentence(risk),
        f"Recommended: {label_of(comparison.recommended)}. {rivals_note(comparison)}",
        budget_note(comparison),
        *(f"Warning: {warning}" for warning in plan.cautions),
    ]
    # A sheet may be passed on alone, so each says that it was stopped.
    stopped = [note] if (note := stopped_note(comparison, risk, stability)) else []
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for title, table in sheets.items():
            above = [*summary, *stopped, ""] if title == "Summary" else stopped
            write_sheet(book, title, above, list(table.columns), table.itertuples(index=False))
        for title, (header, rows) in ({"Data": plan_rows(plan, dated=True)} | line_sheets(plan)).items():
            write_sheet(book, title, [], header, rows, exact=True)
    return file.getvalue()
