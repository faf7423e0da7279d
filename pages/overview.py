"""Where a project stands, and what to do next."""

import streamlit as st

from pages.components.answers import results
from pages.components.display.widgets import answer, caption, escape_markdown, own_label, own_words
from pages.components.editing.line_forms import offer_daily_penalties
from pages.components.frame import open_page
from pages.components.navigation import page
from stwt_core.reporting.verdicts import AT_RISK, could_charge_by_the_day, overview
from stwt_core.reporting.verdicts.jobs import riskiest_date
from stwt_core.reporting.verdicts.phrases import job_text, sentences
from stwt_core.reporting.wording import percent

MOST_LISTED = 8


def show_figure(label: str, value: str, link: str, target: str) -> None:
    """A card whose link leads to the figure's own page."""
    with st.container(border=True, gap="xsmall"):
        st.metric(label, escape_markdown(value))
        st.page_link(page(target), label=link, icon=":material/arrow_forward:")


def show_list(lines: list[str]) -> None:
    """Bullets from plain text."""
    st.markdown("\n".join(f"- {escape_markdown(own_words(sentences(line)))}" for line in lines))


inputs = open_page("Overview")
plan = inputs.plan
risk = results.risk(inputs, results.working_order(inputs, at_once=True)[1])
found = overview.overview_of(risk, inputs.draft.published)
answer(overview.overview_verdict(found))
if aim := overview.aim_note(plan):
    st.markdown(aim)
    st.page_link(page("data"), label="Add due dates and penalties", icon=":material/edit:")
if could_charge_by_the_day(plan, risk.evaluation):
    offer_daily_penalties(inputs.draft)

step = overview.next_step(found)
with st.container(horizontal=True, vertical_alignment="center"):
    if st.button(own_label(f"Next: {step.action}"), type="primary", key="next_step"):
        st.switch_page(page(step.page))
    caption(step.reason)

figures = []
if found.promised:
    figures.append(("Safe promises", f"{found.safe:,} of {len(found.promised):,}", "Every promise", "schedule"))
if found.promised and plan.has_costs:
    cost = overview.rough_money(found.cost_of(found.at_risk), plan)
    figures.append(("Likely cost of those at risk", cost, "Compare sequences", "compare"))
figures.append(("Planned end", overview.planned_end(risk), "This week's work", "week"))
if found.changes is None:
    figures.append(("Changes since publishing", "Not published", "Publish the plan", "schedule"))
else:
    figures.append(("Changes since publishing", f"{found.changes.total:,}", "Progress", "progress"))
for column, figure in zip(st.columns(len(figures)), figures, strict=True):
    with column:
        show_figure(*figure)

left, right = st.columns(2)
with left:
    st.header("At risk", anchor=False)
    lines = []
    for job in found.at_risk[:MOST_LISTED]:
        price = f", about {overview.rough_money(amount, plan)}" if (amount := found.cost_of([job])) else ""
        lines.append(f"{job_text(plan, job)}: {riskiest_date(risk, job, whole=True)}{price}")
    if len(found.at_risk) > MOST_LISTED:
        lines.append(f"{len(found.at_risk) - MOST_LISTED:,} more are on the Schedule page")
    show_list(lines or ["No promise is at risk."])
    if found.at_risk:
        with st.container(horizontal=True):
            st.page_link(page("delays"), label="Why?", icon=":material/arrow_forward:")
            st.page_link(page("remedies"), label="What would put it right?", icon=":material/arrow_forward:")
    caption(
        f"A job is safe if each of its due dates has a chance above {percent(1 - AT_RISK)}. "
        "A cost is the penalty on average, over good and bad luck."
    )
with right:
    st.header("Since it was published", anchor=False)
    show_list(overview.change_sentences(found))
results.catch_up(inputs)
