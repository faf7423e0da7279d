"""Enter what has happened, and change the published plan only where that pays."""

from dataclasses import replace

import streamlit as st

from pages.components.answers import results
from pages.components.display.widgets import answer, caption, escape_markdown, own_label, table
from pages.components.display.work import computed
from pages.components.editing.dated_hours import show_dated_hours
from pages.components.editing.progress_form import show_progress_form
from pages.components.frame import open_page
from stwt_core.analysis.replanning import Published, replan
from stwt_core.reporting import verdicts, week
from stwt_core.reporting.verdicts.week import replan_verdict
from stwt_core.reporting.wording import money_unit
from stwt_core.search.support import budgets

inputs = open_page("Progress and re-planning")
plan, draft = inputs.plan, inputs.draft
name, order = results.working_order(inputs, at_once=True)
risk = results.risk(inputs, order)
answer(verdicts.schedule_verdict(risk, name))
show_progress_form(draft, risk)
if plan.calendar and st.toggle("Enter a breakdown, or extra hours"):
    show_dated_hours(draft)
results.catch_up(inputs)

st.header("Re-plan", anchor=False)
with st.container(horizontal=True):
    label = f"Change only to save more than ({escape_markdown(money_unit(plan))})"
    threshold = st.number_input(label, 0.0, None, draft.threshold, key=f"threshold_{draft.id}", width=260)
    label = own_label("Pinned jobs keep their places")
    pinned = tuple(st.multiselect(label, plan.jobs, draft.pinned, key=f"pinned_{draft.id}"))
    label = own_label("Frozen jobs go first, in this sequence")
    frozen = st.multiselect(label, plan.jobs, plan.names(plan.frozen), key=f"frozen_{draft.id}")
# A callback would miss a change that was made while the connection was down.
if frozen != plan.names(plan.frozen):
    draft.edit(draft.instance.replace(frozen=frozen))
    st.rerun()
if (threshold, pinned) != (draft.threshold, draft.pinned):
    draft.set_threshold(threshold)
    draft.pin(pinned)
    st.rerun()
published = draft.published
found = computed(
    "Re-plan",
    (inputs.key, order, threshold, [plan.jobs.index(job) for job in pinned]),
    lambda run: replan(
        plan,
        order,
        inputs.uncertainty,
        inputs.options,
        threshold=threshold,
        pinned=pinned,
        scenarios=inputs.scenarios,
        run=run,
    ),
    2 * budgets.robust_seconds(plan, inputs.options),
)
if found:
    found = replace(found, kept=replace(found.kept, instance=plan), proposed=replace(found.proposed, instance=plan))
    answer(replan_verdict(found))
    confidence = published.confidence if published else results.confidence()
    update = Published.of(found.proposed if found.is_worthwhile else found.kept, confidence)
    if len(changes := week.change_table(found, published, confidence)):
        table(changes, "changes")
        caption("A promise also slips with the progress itself, not only with a move. Below 0, it comes earlier.")
    label = "Publish the new sequence" if found.is_worthwhile else "Publish today's promises"
    st.button(label, type="primary", on_click=draft.publish, args=(update,), disabled=update == published)
