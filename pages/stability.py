"""How much each order loses against one chosen with hindsight."""

from functools import partial

import streamlit as st

from pages.components.answers import results
from pages.components.answers.distributions import choose_sequences, show_distributions
from pages.components.display.widgets import across_pages, answer, caption, choice, download, escape_markdown, table
from pages.components.frame import open_page
from pages.components.tab.settings import MAX_COPIES
from stwt_core.reporting import verdicts
from stwt_core.reporting.charts.distributions import delta_distributions, loss_distributions
from stwt_core.reporting.frames import marked_stopped
from stwt_core.reporting.losses import (
    PAPER_DELTA,
    disturbance_note,
    disturbance_table,
    loss_table,
    loss_verdict,
    precision_note,
)

HELPS = {
    "Loss": "What the sequence costs beyond the one chosen with hindsight, on average, with its 95% interval.",
    "More than": "Hindsight is the same for all, so this is the difference in expected cost, from Compare's scenarios.",
    "The difference": "'More than noise': its 95% interval does not reach 0.",
    "The paper's": "The mean loss in percent, against what the paper's own tabu search finds with hindsight.",
}
DELTA_NOTE = (
    "The paper's Δ is the same loss in percent, but against the paper's tabu search. That is a weaker hindsight than "
    "ours, so Δ can even be below 0. Copies in which hindsight costs little sway it most, so it may rank the "
    "sequences otherwise. Lower is better."
)


def choose_copies() -> None:
    """The control for the number of disturbed copies."""
    st.number_input("Times the plan is disturbed (copies)", 2, MAX_COPIES, step=50, width=240, **across_pages("copies"))


inputs = open_page("Stability")
if reason := verdicts.nothing_at_stake(inputs.plan):
    answer(reason)
    st.stop()
with st.container():
    found = results.comparison(inputs)
    stability = results.stability(inputs, found)
    losses = results.losses(inputs, found, stability) if stability else None
    paper = results.stability(inputs, found, of_paper=True) if losses else None
if not (stability and losses):
    choose_copies()
    st.stop()
marked = partial(marked_stopped, what="comparison", stopped=found.stopped)
top = st.container()
controls = st.container(horizontal=True, vertical_alignment="center", gap="medium")
with controls:
    names = choose_sequences(list(losses))
    has_delta = paper is not None and paper.undefined < paper.copies
    in_percent = has_delta and choice("Figure", ["Loss", PAPER_DELTA], "stability_figure") == PAPER_DELTA
with top:
    answer(loss_verdict(losses, names, stability, inputs.plan))
    st.markdown(escape_markdown(disturbance_note(stability, inputs.plan, inputs.uncertainty)))
    if inputs.options.cvar is not None:
        caption("Stability goes by the average, while Compare now goes by the worst outcomes.")
if paper and in_percent:
    shown = delta_distributions(paper, names)
else:
    shown = loss_distributions(losses, names, stability, inputs.plan)
show_distributions(shown, ["Violins", "Boxes", "Histogram", "Cumulative"], "losses", controls)

figures = marked(loss_table(losses, stability, paper, inputs.plan)).assign(Settings=inputs.settings_text)
with table(figures, "stability", helps=HELPS, hidden=["Settings"], rows=[name in names for name in losses]):
    download(marked(disturbance_table(stability, paper)), "copies", "Download every copy as CSV")
caption(precision_note(stability, found.scenarios))
if paper:
    caption(f"{DELTA_NOTE} {verdicts.undefined_note(paper) if paper.undefined else ''}")
choose_copies()
