"""What each crew does in the coming days, and what has been promised."""

from datetime import date
from typing import Any, cast

import pandas as pd
import streamlit as st

from pages.components.answers import results
from pages.components.display.widgets import answer, caption, download, escape_markdown, file_name, table
from pages.components.frame import open_page
from pages.components.navigation import page
from stwt_core.analysis.replanning import Published
from stwt_core.reporting import verdicts, week
from stwt_core.reporting.crew_lists import crew_lists, further_columns, slip_table
from stwt_core.reporting.exports import crew_sheets
from stwt_core.reporting.wording import counted, moments_text, percent, time_unit
from stwt_core.search.algorithms import PUBLISHED

inputs = open_page("This week")
plan, draft = inputs.plan, inputs.draft
name, order = results.working_order(inputs, at_once=True)
confidence = draft.published.confidence if draft.published else results.confidence()
risk = results.risk(inputs, order)
answer(verdicts.schedule_verdict(risk, name))

baseline = draft.published.baseline if draft.published and draft.published.dated == bool(plan.calendar) else ()
slips = slip_table(risk, baseline) if baseline else pd.DataFrame()
as_of = (
    ""
    if plan.as_of is None
    else f" Progress as of {moments_text(plan, [plan.as_of], [plan.as_of_stamp], day_end=False)[0]}."
)
status = ("This is the published sequence." if name == PUBLISHED else "This sequence is not published yet.") + as_of
with st.container(horizontal=True, vertical_alignment="center"):
    update = Published.of(risk, confidence)
    if draft.published is None:
        hint = "Crews' lists then follow this sequence, and a re-plan changes it only where that pays."
        st.button(
            "Publish this plan",
            type="primary",
            help=hint,
            on_click=draft.publish,
            args=(update,),
        )
        caption(f"{status} It may change with every edit until you publish it.")
    else:
        st.page_link(page("progress"), label="Enter progress and re-plan", icon=":material/update:")
        if added := len(set(plan.jobs) - set(draft.published.order)):
            status += f" Added since, and placed as a quote would be: {counted(added, 'job')}."
        caption(status)
        if not baseline or len(slips):
            hint = "The crews' lists and the promises are then those of the plan as it stands today."
            st.button("Publish today's dates", help=hint, on_click=draft.publish, args=(update,))
if len(slips):
    status += f" OUT OF DATE: the plan has changed since, in {counted(len(slips), 'operation')}."  # for the papers
    st.warning(
        f"The lists are as published. The plan now differs from them in {counted(len(slips), 'operation')}: see below. "
        "Press “Publish today's dates” before you print."
    )

last_end = max([risk.evaluation.makespan, *(each.end for each in baseline)])
with st.container(horizontal=True, vertical_alignment="bottom"):
    first, last = cast(tuple[Any, Any], week.coming_week(plan, last_end))
    if isinstance(first, date) and isinstance(last, date):
        ends: list[Any] = [
            st.date_input(label, day, date(1950, 1, 1), date(2200, 1, 1), format="YYYY-MM-DD", width=130)
            for label, day in (("From", first), ("To", last))
        ]
    else:
        ends = [
            st.number_input(f"{label} ({escape_markdown(time_unit(plan))})", 0.0, None, time, width=170)
            for label, time in (("From", first), ("To", last))
        ]
    span = min(ends), max(ends)
    columns: list[str] = []
    if offered := further_columns(plan):
        columns = st.multiselect("Also show", offered, placeholder="Choose columns", width=280)
    lists, promises = crew_lists(risk, span, baseline, columns), week.promise_table(risk, confidence)
    for label, suffix, content in (
        ("To print", "html", lambda: crew_sheets.week_html(plan, span, lists, promises, status).encode()),
        ("For Excel", "xlsx", lambda: crew_sheets.week_workbook(plan, span, lists, promises, status)),
    ):
        st.download_button(label, content, file_name(f"week.{suffix}"), on_click="ignore", icon=":material/download:")
st.html(f"<style>{crew_sheets.STYLE}</style>{crew_sheets.crews_html(plan, lists)}")

if len(slips):
    st.header("Slips since it was published", anchor=False)
    table(slips, "slips")

st.header("Promises", anchor=False)
st.html(crew_sheets.promises_html(plan, promises))
caption(
    f"A promise holds in {percent(confidence)} of scenarios, and lateness is the working time from the due date to "
    f"the promise. The lists above are {'as published' if baseline else 'as planned'}."
)
download(promises, "promises")
results.catch_up(inputs)
