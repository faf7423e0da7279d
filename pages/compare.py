"""Which order to run, what it saves, and why."""

import streamlit as st

from pages.components.answers import results
from pages.components.answers.distributions import choose_sequences, show_distributions
from pages.components.answers.proving import show_proof
from pages.components.display.widgets import (
    answer,
    caption,
    chart,
    download,
    escape_markdown,
    own_label,
    own_words,
    table,
)
from pages.components.editing.line_forms import offer_daily_penalties
from pages.components.frame import open_page
from pages.components.navigation import page
from stwt_core.projects.sources import OPENING_EXAMPLE
from stwt_core.reporting import tables, verdicts
from stwt_core.reporting.assignments import assignments_note
from stwt_core.reporting.charts.distributions import penalty_distributions
from stwt_core.reporting.charts.trends import convergence_chart
from stwt_core.reporting.frames import marked_stopped
from stwt_core.reporting.verdicts.overview import aim_note

MOST_NAMED = 25
ONLY_DOWNLOADED = ["Run (ms)", "Jobs", "Settings"]
INTRODUCTION = (
    "Each step of these jobs has a tight due date and a penalty, and things seldom go to plan. Three "
    "methods from a research paper, and ours, each choose a sequence for them. Move a slider on the left, and see "
    "which wins."
)
WHY_GIVEN_UP = "A penalty is the same however late a job is, so letting one wait can save others."
HELPS = {
    "Order": "Marked 'paper': as Bożejko, Rajba and Wodecki have it. Marked 'ours': added by STWT. "
    "NEH and the deterministic tabu search go by the planned times; the stochastic ones heed their spread.",
    "As planned": "The penalty, with any overhead, if all goes to plan (W).",
    "Expected": "The mean of that over the scenarios, with its 95% interval.",
    "95th": "Only one scenario in twenty costs more than this.",
    "Late": "The expected number of late operations.",
    "Makespan": "When the last job ends, if all goes to plan.",
    "Beside": "Compared scenario by scenario. 'Within noise': the difference may be chance.",
}

inputs = open_page("Compare sequences")
with st.container():
    if st.session_state["plan"] == OPENING_EXAMPLE:
        st.markdown(INTRODUCTION)
    found = results.first_comparison(inputs, of_all=True)
answer(verdicts.comparison_headline(found))
best, has_costs = found.orders[found.recommended], not verdicts.nothing_at_stake(inputs.plan)
figures = tables.comparison_table(found)
sequences = [" → ".join(inputs.plan.names(found.orders[name])) for name in found.ranking]
figures = figures.assign(Jobs=sequences, Settings=inputs.settings_text)
if has_costs:
    if reason := verdicts.reason_for(found):
        st.markdown(f"**Why:** {escape_markdown(reason)}")
    controls = st.container(horizontal=True, vertical_alignment="center", gap="medium")
    with controls:
        names = choose_sequences(found.ranking)
    show_distributions(penalty_distributions(found, names), ["Boxes", "Cumulative", "Histogram"], "penalties", controls)
    with controls:
        download(figures, "comparison", "Download the table (CSV)")
else:
    st.markdown(aim_note(inputs.plan))
    st.page_link(page("data"), label="Add or generate due dates and penalties on the Data page")
jobs = inputs.plan.names(best)
rest = f" → … ({len(jobs) - MOST_NAMED} more)" if len(jobs) > MOST_NAMED else ""
st.markdown(f"**The sequence:** {escape_markdown(' → '.join(jobs[:MOST_NAMED]) + rest)}")
if note := assignments_note(inputs.plan, best):
    caption(f"{note} The Schedule page lists them.")
if caveats := verdicts.comparison_caveats(found):
    is_flat = verdicts.could_charge_by_the_day(inputs.plan, found.evaluations[found.recommended])
    st.markdown(escape_markdown(own_words(f"{caveats} {WHY_GIVEN_UP if is_flat else ''}")))
    if is_flat:
        offer_daily_penalties(inputs.draft)
published = inputs.draft.published
if published and published.order_in(inputs.plan, inputs.uncertainty) != best:
    label = "The published sequence is another, and the other pages follow it. See whether a re-plan pays"
    st.page_link(page("progress"), label=label, icon=":material/update:")

st.header("Every sequence in figures", anchor=False)
with table(figures, "comparison", helps=HELPS, hidden=ONLY_DOWNLOADED, wraps=True, has_download=not has_costs):
    hint = "Iterated greedy and Robust go on from the best sequence so far, eight times as long."
    st.button("Search longer", help=hint, on_click=results.ask_for_longer_search, args=(inputs,))
caption(f"{verdicts.rivals_note(found)} {verdicts.budget_note(found)}")

with st.expander(own_label("Every sequence, job by job"), key="all_orders", on_change="rerun") as details:
    if details.open:
        table(marked_stopped(tables.orders_table(found), "comparison", found.stopped), "orders")
with st.expander("The searches in detail", key="all_searches", on_change="rerun") as details:
    if details.open:
        table(tables.search_table(found), "searches")
        st.caption("W1 and W2 are the paper's quick approximations. They guide searches and are no forecast.")
    if details.open and has_costs and any(solution.trace for solution in found.solutions.values()):
        chart(convergence_chart(found.solutions, inputs.plan), "convergence")
        st.caption(
            "Each line is that search's own criterion, so compare their shapes, not their heights. "
            "Robust's may rise, as it judges sequences on ever more scenarios."
        )
if has_costs:
    with st.expander("Prove it: could any sequence be cheaper as planned?"):
        show_proof(inputs, found)
results.catch_up(inputs)
