"""Files to take away."""

import re
from collections.abc import Callable

import streamlit as st

from pages.components.answers import results
from pages.components.display.widgets import answer, file_name
from pages.components.display.work import store
from pages.components.frame import open_page
from stwt_core.analysis.comparison import Comparison, compare
from stwt_core.reporting.exports.csv_files import plan_csv
from stwt_core.reporting.exports.ical import calendar_crews, ical_bytes
from stwt_core.reporting.exports.ms_project import ms_project_xml
from stwt_core.reporting.exports.operation_files import operations_bytes
from stwt_core.reporting.exports.report import report_html
from stwt_core.reporting.exports.workbook import workbook_bytes
from stwt_core.reporting.verdicts import schedule_verdict, shown_verdict
from stwt_core.runtime.running import Run

_BRIEF_SECONDS = 1.0


def _offer(label: str, name: str, content: Callable[[], bytes], about: str) -> None:
    button, text = st.columns([1, 2], vertical_alignment="center")
    button.download_button(
        label, content, file_name(name), on_click="ignore", icon=":material/download:", width="stretch"
    )
    text.write(about)


def _comparison() -> Comparison:
    if is_whole:
        return found
    return compare(
        inputs.plan, inputs.uncertainty, inputs.options, scenarios=inputs.scenarios, run=Run(store=results_store)
    )


results_store = store()
inputs = open_page("Export")
# With a sequence of its own, the page needs no search: the report and the workbook make theirs when asked for.
has_own = bool(inputs.draft.published or inputs.draft.order)
found = results.first_comparison(inputs) if has_own else results.comparison(inputs)
is_whole = not results.is_stand_in()
top = st.container()
with st.container(width=320):
    shown = results.choose_order(inputs, found)
order, name = results.available_orders(inputs, found)[shown], None if shown == results.RECOMMENDED else shown
risk, confidence, comma = results.risk(inputs, order), results.confidence(), st.session_state["decimal_comma"]
with top:
    answer(shown_verdict(found, risk.evaluation, name) if is_whole else schedule_verdict(risk, name))
weighed_for, advice = st.session_state.get("advice", (None, None))
advice, files = advice if weighed_for == inputs.key else None, st.container()
stability = results.stability_for_files(inputs, found, _BRIEF_SECONDS) if is_whole else None
if stability is None:
    st.caption("Until stability is measured, here or on its own page, the workbook's Stability sheet stays empty.")

with files:
    _offer(
        "Report (HTML)",
        "report.html",
        lambda: report_html(_comparison(), risk, confidence=confidence, name=name, advice=advice).encode(),
        "What is late, why and what to do; then the sequence and its Gantt chart. It opens offline and prints.",
    )
    _offer(
        "Workbook (Excel)",
        "results.xlsx",
        lambda: workbook_bytes(_comparison(), risk, stability, confidence=confidence, name=name),
        "Summary, sequence, schedule, risk, stability, settings and data, with real numbers and dates.",
    )
    _offer(
        "Project (JSON)",
        "project.json",
        inputs.project(inputs.plan.named(order)).to_bytes,
        "Data, calendar, settings and this sequence. Open it again on the Data page.",
    )
    _offer(
        "Plan (CSV)",
        "plan.csv",
        lambda: plan_csv(inputs.plan, decimal_comma=comma),
        (
            "The data with your multipliers applied, a row an operation. It has no calendar, "
            "changeovers or overhead: the workbook has."
        ),
    )

st.subheader("For other tools")
plan, schedule = inputs.plan, risk.evaluation.schedule
_offer(
    "Operations (CSV)",
    "operations.csv",
    lambda: operations_bytes(plan, schedule, decimal_comma=comma),
    "For an ERP: a row an operation, with your own numbers, its start, its end and who does it.",
)
_offer(
    "Operations (Excel)",
    "operations.xlsx",
    lambda: operations_bytes(plan, schedule, excel=True),
    "The same rows on one sheet.",
)
if plan.calendar is None:
    st.caption("MS Project and calendar files need dates. Give the plan a calendar on the Data page.")
else:
    _offer(
        "MS Project (XML)",
        "programme.xml",
        lambda: ms_project_xml(plan, schedule),
        "Tasks, links, resources, calendars and progress.",
    )
    with st.container(width=320):
        crew = st.selectbox("Calendar for", calendar_crews(plan), index=None, placeholder="Everyone")
    _offer(
        "Calendar (iCalendar)",
        "calendar.ics" if crew is None else "calendar-" + re.sub(r"[\W_]+", "-", crew)[:40] + ".ics",
        lambda: ical_bytes(plan, schedule, crew=crew),
        "For Outlook, Google or a phone. A later file updates the same events.",
    )
