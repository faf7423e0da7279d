"""How far the answer depends on the assumptions."""

from pages.components.answers import sensitivity_views as views
from pages.components.display.widgets import answer, choice
from pages.components.frame import open_page
from stwt_core.reporting.verdicts import nothing_at_stake

VIEWS = {
    "Vary one setting": views.show_sweep,
    "What if my estimate is wrong": views.show_regret,
    "Stress test": views.show_stress,
}

inputs = open_page("Sensitivity")
if reason := nothing_at_stake(inputs.plan):
    answer(reason)
else:
    VIEWS[choice("Question", list(VIEWS), "question")](inputs)
