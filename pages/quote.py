"""What can be promised for a new order, and whom it would delay."""

from dataclasses import replace

import streamlit as st

from pages.components.answers import results
from pages.components.display.widgets import across_pages, answer, caption, chart, escape_markdown, table
from pages.components.display.work import computed
from pages.components.editing.new_order import new_order
from pages.components.frame import open_page
from stwt_core.analysis.quotes import Quote, quote_in_plan
from stwt_core.analysis.replanning import replan
from stwt_core.model.assignments import assignments_of, with_assignments
from stwt_core.model.instance import Instance
from stwt_core.reporting import week
from stwt_core.reporting.charts.places import places_chart
from stwt_core.reporting.verdicts.week import quote_verdict, replanned_quote_verdict
from stwt_core.reporting.wording import percent


def _accept(found: Quote, joined: Instance) -> None:
    draft.accept_quote(found, joined)
    st.session_state["accepted"] = f"Accepted. {quote_verdict(found)}"


inputs = open_page("Quote a new order")
draft, top = inputs.draft, st.container()
if accepted := st.session_state.pop("accepted", None):
    top.success(escape_markdown(accepted))
entered = new_order(draft)
if draft.published:
    confidence = draft.published.confidence
    caption(f"The date holds in {percent(confidence)} of scenarios, like the promises that were published.")
else:
    st.slider("Confidence of a promise", 50, 99, 90, format="%d%%", width=320, **across_pages("confidence"))
    confidence = results.confidence()
if entered is None:
    with top:
        answer("Describe a new order to see which date you can promise, and whom it would delay.")
    st.stop()

joined, new = entered
plan, seed = draft.adjustments.apply(joined), inputs.options.seed
working = results.working_order(inputs)[1]
order = with_assignments(
    (job for job in working if plan.jobs[job] not in new),
    (each for each in assignments_of(working) if plan.jobs[each.job] not in new),
)
with top:
    found = computed(
        "Quote",
        (inputs.key, plan.digest, plan.jobs, order, confidence),
        lambda run: quote_in_plan(
            plan, order, inputs.uncertainty, confidence=confidence, scenarios=inputs.scenarios, seed=seed, run=run
        ),
    )
    if found is None:
        st.stop()
    found = replace(found, instance=plan)
    headline, choice = st.container(), st.container(horizontal=True, vertical_alignment="bottom")
    places = [week.place_text(found, place) for place in found.places]
    recommended = found.places.index(found.chosen)
    places[recommended] += " (recommended)"
    picked = choice.selectbox("It goes", places, recommended, width=340)
    found = found.at(found.places[places.index(picked)])
    choice.button("Accept this order", type="primary", on_click=_accept, args=(found, joined))
    with headline:
        answer(quote_verdict(found))
        for warning in joined.warnings[len(draft.instance.warnings) :]:
            st.warning(escape_markdown(warning))
    if st.toggle("What if the others may be re-planned?"):
        quoted, pinned = found.order, draft.pinned
        change = computed(
            "Re-plan",
            (inputs.key, plan.digest, plan.jobs, quoted, pinned, "for a quote"),
            lambda run: replan(
                plan, quoted, inputs.uncertainty, inputs.options, pinned=pinned, scenarios=inputs.scenarios, run=run
            ),
        )
        if change is not None:
            answer(replanned_quote_verdict(found, change))
            if change.is_worthwhile and not change.stopped:
                st.button("Accept it and re-plan", on_click=_accept, args=(found.in_order(change.order), joined))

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
