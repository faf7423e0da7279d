"""What can be promised for a new order, and whom it would delay."""

import numpy as np
import streamlit as st

from pages.components import results
from pages.components.new_order import new_order
from pages.components.sidebar import open_page
from pages.components.widgets import across_pages, answer, caption, chart, escape_markdown, table
from pages.components.work import computed
from stwt_core.analysis.quotes import Quote, quote
from stwt_core.analysis.replanning import Published
from stwt_core.model.instance import Instance
from stwt_core.model.new_jobs import with_jobs
from stwt_core.reporting import week
from stwt_core.reporting.charts.places import places_chart
from stwt_core.reporting.verdicts.week import quote_verdict


def accept(found: Quote, new: Instance, base: Instance) -> None:
    plan, chosen = found.instance, found.chosen
    draft.edit(with_jobs(base, new))
    draft.order = tuple(plan.names(found.order))
    if draft.published:  # the others were not told yet, so their promises stand until the next re-plan
        values = np.where(draft.published.dated, chosen.stamps, chosen.promises)
        promises = {plan.jobs[job]: float(values[job]) for job in found.new if not np.isnan(values[job])}
        draft.publish(
            Published(
                draft.order, {**draft.published.promises, **promises}, draft.published.confidence, draft.published.dated
            )
        )
    st.session_state["accepted"] = f"Accepted. {quote_verdict(found)}"


inputs = open_page("Quote a new order")
draft, top = inputs.draft, st.container()
if accepted := st.session_state.pop("accepted", None):
    top.success(escape_markdown(accepted))
entered = new_order(draft)
st.slider("Confidence of a promise", 50, 99, 90, format="%d%%", width=320, **across_pages("confidence"))
if entered is None:
    with top:
        answer("Describe a new order to see which date you can promise, and whom it would delay.")
    st.stop()

new, base = entered
others = draft.adjustments.carried_over(draft.instance, base).apply(base)
order = [job for job in inputs.plan.names(results.working_order(inputs)[1]) if job in base.jobs]
confidence, priced = results.confidence(), draft.adjustments.for_new_jobs(new)
with top:
    found = computed(
        "Quote",
        (inputs.key, others.jobs, priced.digest, new.jobs, new.families, order, confidence),
        lambda run: quote(
            others, priced, order, inputs.uncertainty, confidence=confidence, seed=inputs.options.seed, run=run
        ),
    )
    if found is None:
        st.stop()
    headline, choice = st.container(), st.container(horizontal=True, vertical_alignment="bottom")
    places = [week.place_text(found, place) + " (recommended)" * (place is found.chosen) for place in found.places]
    picked = choice.selectbox("It goes", places, found.places.index(found.chosen), width=340)
    found = found.at(found.places[places.index(picked)])
    choice.button("Accept this order", type="primary", on_click=accept, args=(found, new, base))
    with headline:
        answer(quote_verdict(found))
        for warning in found.instance.warnings[len(base.warnings) :]:
            st.warning(escape_markdown(warning))

if len(hurt := week.hurt_table(found)):
    st.header("Whom it delays", anchor=False)
    table(hurt, "delayed")
st.header("Every place", anchor=False)
chart(places_chart(found), "places")
table(week.place_table(found), "places")
caption(
    "The others keep their sequence. Recommended is the earliest promise that costs no measurable "
    "amount more than the cheapest place."
)
