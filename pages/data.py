"""Open a file, see how it was read, and edit the plan."""

import streamlit as st

from pages.components.answers import results
from pages.components.display.widgets import answer, caption, chart, download, own_label, table
from pages.components.editing import dated_hours, line_forms, plan_editor, shop_forms
from pages.components.editing.calendar_form import show_calendar
from pages.components.frame import open_page
from pages.components.importing import opening
from stwt_core.reporting import tables, verdicts
from stwt_core.reporting.charts.sources import load_chart
from stwt_core.reporting.loads import load_note

inputs = open_page("Data")
draft, top = inputs.draft, st.container()
is_importing = opening.show_opening()
with top:
    results.await_engine(inputs, risk=False)
    answer(verdicts.data_verdict(inputs.plan))
if is_importing:
    st.stop()

st.header("Edit the plan", anchor=False)
is_real = plan_editor.show_editor(inputs)
if is_real:
    line_forms.show_day_count(draft)
    st.subheader(own_label("Machines") if draft.instance.is_shop else "Stages", anchor=False)
    line_forms.show_stages(draft)
    if draft.instance.is_shop:
        st.subheader("Operators", anchor=False)
        shop_forms.show_operators(draft)
    else:
        shop_forms.offer_shop(draft)
    st.subheader("Changeovers", anchor=False)
    line_forms.show_changeovers(draft)
if draft.instance.calendar and (is_real or len(dated_hours.dated_rows(draft.instance))):
    st.subheader("Dated hours", anchor=False)
    dated_hours.show_dated_hours(draft)
    dated_hours.show_hires(draft)
with st.expander("Calendar: start date, working hours and holidays"):
    show_calendar(draft)

hopeless = tables.always_late_table(inputs.plan)
if len(hopeless):
    st.header("Late in every sequence", anchor=False)
    st.warning("At planned times these operations miss their due dates even if their job goes first.")
    table(hopeless, "always_late")

st.header(own_label("Load on each machine"), anchor=False)
chart(load_chart(inputs.plan), "load")
if note := load_note(inputs.plan):
    caption(note)
download(tables.load_table(inputs.plan), "load")
