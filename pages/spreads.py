"""How uncertain each duration is: as the planner states it, or as records show."""

import streamlit as st

from pages.components.display.widgets import answer, choice
from pages.components.editing import learning, spread_forms
from pages.components.frame import open_page
from stwt_core.reporting.wording import describe_uncertainty

VIEWS = {
    "Learn from records": learning.show_learning,
    "By stage": spread_forms.show_by_stage,
    "By job or operation": spread_forms.show_by_operation,
}

inputs = open_page("Spreads")
answer(f"As it is set now, {describe_uncertainty(inputs.uncertainty, inputs.plan)}.")
VIEWS[choice("Source", list(VIEWS), "spread_source")](inputs)
st.caption("The sidebar chooses which kind of uncertainty counts, and its slider scales every spread.")
