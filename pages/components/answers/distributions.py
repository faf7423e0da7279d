"""The sequences to show, and their distributions in the view that the user picks."""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.display.widgets import across_pages, chart, choice
from stwt_core.reporting.algorithm_names import main_sequences
from stwt_core.reporting.charts import distributions as charts

_VIEWS = {
    "Boxes": (charts.box_chart, charts.BOX_READING),
    "Violins": (charts.violin_chart, "A violin is widest where outcomes are most common. The marker is the mean."),
    "Histogram": (charts.histogram_chart, "Click a name in the legend to hide it; double-click to see it alone."),
    "Cumulative": (charts.cumulative_chart, "A higher curve is better."),
}


def choose_sequences(ranking: Sequence[str]) -> list[str]:
    """The main sequences, or all of them at one click."""
    hint = "Otherwise: NEH, deterministic tabu search, the better of the two stochastic ones, and the better of ours."
    if st.toggle("All sequences", help=hint, **across_pages("all_sequences")):
        return list(ranking)
    return main_sequences(ranking)


def show_distributions(shown: charts.Distributions, views: list[str], key: str, buttons: DeltaGenerator) -> None:
    """A choice of views among the `buttons`, and the chart in the chosen one."""
    with buttons:
        view = choice("View", views, f"{key}_view")
    draw, reading = _VIEWS[view]
    with st.container(gap=None):
        chart(draw(shown), key)
        planned = charts.PLANNED_READING if shown.planned and view in ("Boxes", "Violins") else ""
        st.caption(f"Further left is better. {reading} {planned}")
