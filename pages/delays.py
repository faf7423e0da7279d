"""Why a job is late."""

from dataclasses import replace

import numpy as np
import streamlit as st

from pages.components.answers import results
from pages.components.display.widgets import answer, caption, chart, choice, download, own_label, table
from pages.components.display.work import computed
from pages.components.frame import open_page
from pages.components.navigation import page
from stwt_core.analysis.delays import explain_delays
from stwt_core.analysis.remedies.advice import chances_on_time
from stwt_core.analysis.risk import AT_RISK
from stwt_core.analysis.weekly_load import weekly_load
from stwt_core.reporting.delays import delay_chart, delay_table, delay_verdict, planned_lateness
from stwt_core.reporting.verdicts.phrases import order_text, sentences
from stwt_core.reporting.weekly_load import weekly_load_chart, weekly_load_table

inputs = open_page("Why is it late?")
plan, (name, order) = inputs.plan, results.working_order(inputs, at_once=True)
results.await_engine(inputs)
found = computed(
    "Explain the delays",
    (inputs.key, order),
    lambda run: explain_delays(plan, order, inputs.uncertainty, seed=inputs.options.seed, run=run),
)
if found is None:
    st.stop()
found, top = replace(found, instance=plan), st.container()
chances = chances_on_time(plan, results.risk(inputs, order).evaluation)
latest = int(np.lexsort((chances, -planned_lateness(found)))[0])
job = plan.jobs.index(st.selectbox(own_label("Job"), plan.jobs, latest, width=320))
with top:
    all_clear = "No promise is at risk." if (1 - chances).max() < AT_RISK and plan.has_due_dates else ""
    answer(sentences(all_clear, delay_verdict(found, job, chances[job])))
chart(delay_chart(found, job), "delays")
st.page_link(page("remedies"), label="What would put it right?", icon=":material/arrow_forward:")
st.header("Where the time goes", anchor=False)
on_average = choice("Figures", ["As planned", "On average"], "delay_figures") == "On average"
table(delay_table(found, on_average=on_average), "delays")
caption(f"For {order_text(name)}. Each row adds up to the job's time from now to its finish.")

st.header(own_label("Each machine's load, week by week"), anchor=False)
if plan.calendar is None:
    caption("Weeks need dates. Give the plan a calendar on the Data page, which also shows each machine's whole load.")
else:
    load = weekly_load(plan, found.schedule)
    chart(weekly_load_chart(plan, load), "weekly_load")
    caption("As planned, with changeovers, over all of a machine's units. Jobs queue where a week is full.")
    download(weekly_load_table(plan, load), "weekly-load")
results.catch_up(inputs)
