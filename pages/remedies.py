"""Whether overtime, a Saturday or another crew would pay."""

from dataclasses import replace

import streamlit as st

from pages.components.answers import remedy_views, results
from pages.components.display.widgets import answer, caption, escape_markdown, file_name, own_words, table
from pages.components.display.work import computed
from pages.components.editing import remedy_forms
from pages.components.frame import open_page
from pages.components.navigation import page
from stwt_core.analysis.delays import explain_delays
from stwt_core.analysis.remedies.advice import Advice, weigh_remedies
from stwt_core.analysis.remedies.prices import in_money, needs_exchange
from stwt_core.analysis.remedies.proposals import propose_remedies, with_own
from stwt_core.analysis.risk import schedule_risk
from stwt_core.reporting.exports.manager_page import manager_html
from stwt_core.reporting.frames import as_text
from stwt_core.reporting.remedies import advice_verdict, outcome_text, remedy_table, search_note
from stwt_core.reporting.wording import money_unit

BEST_SET = "The best set"
HELPS = {"Saves": "The expected cost without it less that with it: the most that it is worth paying."}


def weighed(*, quick: bool) -> Advice:
    """The page ends here if the remedies cannot be weighed."""
    found = computed(
        "Try each remedy" if quick else "Weigh the remedies",
        (inputs.key, plan.jobs, plan.currency, tuple(remedies), order),
        lambda run: weigh_remedies(
            plan, remedies, order, inputs.uncertainty, inputs.options, quick=quick, scenarios=inputs.scenarios, run=run
        ),
    )
    if found is None:
        st.stop()
    return found


def managers_page() -> bytes:
    """Worked out only when it is asked for."""
    risk = schedule_risk(plan, order, inputs.uncertainty, scenarios=inputs.scenarios, seed=seed, savings_now=False)
    return manager_html(risk, explain_delays(plan, order, inputs.uncertainty, seed=seed), advice).encode()


inputs = given = open_page("What would put it right?")
draft, order, seed = inputs.draft, results.working_order(inputs)[1], inputs.options.seed
top, working = st.empty(), st.container()
if needs_exchange(inputs.plan):
    unit = "point" if not inputs.plan.currency else inputs.plan.currency
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = escape_markdown(f"One {unit} is worth ({inputs.plan.running_currency or 'money of the rates'})")
        draft.value_a_point(st.number_input(label, 0.001, value=draft.point_value, key=f"point_{draft.id}", width=240))
        caption(
            f"Lateness counts in {money_unit(inputs.plan)} here, and the rates are in other money. Until you say how "
            "they compare, no remedy has a price. If they are the same, enter 1."
        )
    if draft.point_value:
        inputs = replace(inputs, plan=in_money(inputs.plan, draft.point_value))
plan, figures = inputs.plan, st.empty()
with working:
    proposals = computed(
        "Propose remedies",
        (inputs.key, order, plan.currency, draft.id, draft.instance),
        lambda run: propose_remedies(plan, order, inputs.uncertainty, seed=seed, run=run),
    )
remedies, left_out = with_own(proposals or [], draft.remedies, plan)
for sentence in left_out:
    st.warning(escape_markdown(f"Left out. {sentence}"))
with st.expander("Prices, and your own remedies"):
    if remedies:
        remedy_forms.show_prices(draft, plan, remedies)
    remedy_forms.show_own(draft, plan)
for is_first in (True, False):
    with working:
        advice = weighed(quick=is_first)
    with top:
        answer(advice_verdict(advice))
    if is_first and remedies:
        figures.dataframe(as_text(remedy_table(advice)), hide_index=True)
st.session_state["advice"] = given.key, advice

with working, st.container(horizontal=True, vertical_alignment="center"):
    if advice.best and advice.best.remedies:
        remedy_views.apply_button(inputs, advice.best, "Apply this advice", "apply_best")
    st.download_button(
        "The manager's page", managers_page, file_name("manager.html"), on_click="ignore", icon=":material/download:"
    )
    st.page_link(page("delays"), label="Why is it late?", icon=":material/arrow_forward:")
if remedies:
    with figures.container():
        table(remedy_table(advice), "remedies", helps=HELPS)
        caption(search_note(advice))
    st.header("With and without", anchor=False)
    ranked = sorted(advice.options, key=lambda each: -each.saving.value)
    outcomes = {each.names[0]: each for each in ranked}
    if advice.best and advice.best.remedies:
        outcomes = {BEST_SET: advice.best} | outcomes
    with st.container(horizontal=True, vertical_alignment="bottom"):
        shown = outcomes[st.selectbox("Remedy", list(outcomes), width=460)]
        remedy_views.apply_button(inputs, shown, "Apply it", "apply_shown")
    st.markdown(escape_markdown(own_words(outcome_text(shown))))
    remedy_views.show_side_by_side(inputs, advice.without, shown, "remedy")
remedy_views.show_rescue(inputs, remedies, order, advice.without)
