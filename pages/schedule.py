"""When each job runs, which promises are at risk, and what a change of order would do."""

from functools import partial

import streamlit as st

from pages.components.answers import results
from pages.components.answers.what_if import show_what_if
from pages.components.display.widgets import (
    across_pages,
    answer,
    caption,
    chart,
    choice,
    download,
    escape_markdown,
    own_label,
    own_words,
    table,
)
from pages.components.frame import open_page
from pages.components.navigation import page
from stwt_core.analysis.replanning import Published
from stwt_core.analysis.risk import ScheduleRisk
from stwt_core.reporting import tables, verdicts
from stwt_core.reporting.assignments import assignment_table, assignments_note
from stwt_core.reporting.charts import flow_line, gantt, sources
from stwt_core.reporting.frames import marked_stopped
from stwt_core.reporting.week import promise_table
from stwt_core.search.algorithms import PUBLISHED

JOBS_AT_FIRST = 60
FLOW_LINE = "Flow line"
HELPS = {
    "On time": "The chance of meeting the job's last due date, with its 95% interval.",
    "Planned time late": "How long after its last due date the job ends, if all goes to plan.",
    "Expected time late": "The mean time past the job's last due date; being on time counts as 0.",
    "P50": "Half of all scenarios finish by then.",
    "P80": "80% of scenarios finish by then.",
    "P95": "95% of scenarios finish by then.",
    "Promise": "What you can promise with the confidence chosen above.",
}


def publish(published: Published) -> None:
    """Publish, and show that sequence from now on, since a slider may change the recommended one."""
    inputs.draft.publish(published)
    st.session_state["shown_order"] = PUBLISHED


def show_sources(risk: ScheduleRisk) -> None:
    """Which operations are late, and which machine is worth speeding up or adding to."""
    st.markdown(f"**{escape_markdown(own_words(verdicts.savings_verdict(risk)))}**")
    left, right = st.columns(2)
    with left:
        chart(sources.penalty_map(risk), "penalty_map")
        st.caption("The expected penalty of each operation.")
    with right:
        chart(sources.criticality_map(risk), "criticality_map")
        or_end = " or to the end of all work" if plan.overhead else ""
        st.caption(f"How often an operation is late, or on the critical path to one that is{or_end}.")
    if any(saving.value for saving in risk.savings):
        chart(sources.savings_chart(risk), "savings")
        download(marked(tables.savings_table(risk)), "savings")
    wanted = not plan.is_paper_model or st.toggle("Price one more crew or machine", key="price_crews")
    if wanted and (crews := results.crews(inputs, risk.evaluation.order)):
        st.markdown(f"**{escape_markdown(own_words(verdicts.crew_verdict(crews, risk)))}**")
        if crews.savings:
            table(marked(tables.crew_table(crews, plan)), "crews")
        held = "assignments" if plan.is_shop else "rule on overtaking"
        st.caption(f"The same sequence and {held}, in the same scenarios. A new search may save more.")


inputs = open_page("Schedule and risk")
plan, found = inputs.plan, results.first_comparison(inputs)
marked = partial(marked_stopped, what="comparison", stopped=found.stopped)
orders, top = results.available_orders(inputs, found), st.container()
left, middle, right = st.columns([3, 3, 4], vertical_alignment="bottom")
with left:
    shown = results.choose_order(inputs, found)
second = middle.selectbox(
    "Show below it",
    ["none", *orders],
    format_func=lambda name: "No second sequence" if name == "none" else results.order_label(name),
    key="second_order",
)
with right:
    rows = choice("Rows", ["By machine", "By job", FLOW_LINE], "gantt_rows").removeprefix("By ")
with top:
    risks = {shown: results.risk(inputs, orders[shown])}
    risk = risks[shown]
    answer(verdicts.schedule_verdict(risk, found.recommended if shown == results.RECOMMENDED else shown))
show_what_if(inputs, found, orders[shown])

if second in orders and second != shown:
    risks[second] = results.risk(inputs, orders[second], "Simulate the second schedule")
window = range(plan.n_jobs)
if plan.n_jobs > JOBS_AT_FIRST:
    riskiest = gantt.riskiest_window(risk, min(JOBS_AT_FIRST, gantt.jobs_that_fit(plan)))
    first, last = st.slider("Positions shown in the chart", 1, plan.n_jobs, (riskiest.start + 1, riskiest.stop))
    window = range(first - 1, last)[: gantt.jobs_that_fit(plan)]
    if window.stop < last:
        st.caption(f"The chart has room up to position {window.stop}.")
starts, ends = zip(*(gantt.time_span(each, window) for each in risks.values()), strict=True)
span, baseline = (min(starts), max(ends)), inputs.draft.published.baseline if inputs.draft.published else ()
for index, (name, each) in enumerate(risks.items()):
    if len(risks) > 1:
        st.subheader(results.order_label(name), anchor=False)
    if rows == FLOW_LINE:
        chart(flow_line.flow_line_chart(each, window=window, span=span), f"flow_line_{index}")
    else:
        chart(gantt.gantt_chart(each, rows, window=window, span=span, baseline=baseline), f"gantt_{index}")
reading = flow_line.READING_NOTE if rows == FLOW_LINE else gantt.reading_note(plan, rows)
caption(f"{reading} Drag to zoom; double-click to see all again.")
if note := assignments_note(plan, orders[shown]):
    with st.expander(own_label(note)):
        table(assignment_table(plan, orders[shown]), "assigned")
        caption("To fix a choice for every sequence, tick “Only here” on the Data page.")

st.header("What can be promised", anchor=False)
st.slider("Confidence of a promise", 50, 99, 90, format="%d%%", width=320, **across_pages("confidence"))
promises = marked_stopped(marked(promise_table(risk, results.confidence())), "simulation", risk.stopped)
with table(
    promises,
    "promises",
    helps={"Promise": HELPS["Promise"], "Late": "The working time from its due date to the promise."},
):
    if shown != PUBLISHED:
        hint = "Crews' lists then stay as they are now, until you publish again."
        st.button(
            "Publish this plan",
            help=hint,
            on_click=publish,
            args=(Published.of(risk, results.confidence()),),
        )
more = "More figures: planned finish, percentiles and expected penalties"
with st.expander(more, key="job_figures", on_change="rerun") as details:
    if details.open:
        with table(marked(tables.job_table(risk, results.confidence())), "jobs", helps=HELPS):
            download(marked(tables.operation_table(risk)), "schedule", "Download every operation as CSV")
caption(f"{verdicts.given_up_note(risk)} {verdicts.promise_note(risk, results.confidence())}")

if risk.evaluation.expected_late.value > 0 or plan.overhead:
    st.header("Where the risk comes from", anchor=False)
    # Worked out only when open: it takes two simulations for each machine.
    with st.expander(own_label("By operation and by machine"), key="risk_sources", on_change="rerun") as details:
        if details.open:
            show_sources(results.risk(inputs, orders[shown], "Try each machine faster", savings=True))
    if not inputs.draft.is_simple:
        st.page_link(page("remedies"), label="Would overtime or another crew pay?", icon=":material/arrow_forward:")
results.catch_up(inputs)
