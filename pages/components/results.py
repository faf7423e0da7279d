"""The results that several pages show, each worked out once."""

from dataclasses import replace

import streamlit as st

from pages.components.desk import Desk
from pages.components.widgets import kept
from pages.components.work import computed
from stwt_core.comparison import Comparison, compare, search_longer
from stwt_core.instance import Order
from stwt_core.risk import ScheduleRisk, schedule_risk
from stwt_core.running import Run
from stwt_core.search import budgets
from stwt_core.search.algorithms import OWN, label_of
from stwt_core.stability import DEFAULT_COPIES, Stability, measure_stability

RECOMMENDED = "recommended"
_PATIENCE = 15.0  # a page has nothing to show without its comparison, so that starts more readily


def comparison(desk: Desk) -> Comparison:
    """Every algorithm's order. The page ends here while that waits for its button."""
    key, rounds = st.session_state.get("longer", (None, 0))
    rounds = rounds if key == desk.key else 0

    def compute(run: Run) -> Comparison:
        found = compare(desk.plan, desk.uncertainty, desk.options, scenarios=desk.scenarios, run=run)
        for _ in range(rounds):  # all but the last come from the store
            found = search_longer(found, run=run)
        return found

    seconds = 0.0 if rounds else budgets.comparison_seconds(desk.plan, desk.options, desk.scenarios)
    found = computed("Search for orders", (desk.key, rounds), compute, seconds, _PATIENCE)
    if found is None:
        st.stop()
    return replace(found, instance=desk.plan)  # names and dates may have changed; the numbers have not


def ask_for_longer_search(desk: Desk) -> None:
    key, rounds = st.session_state.get("longer", (None, 0))
    st.session_state["longer"] = desk.key, rounds + 1 if key == desk.key else 1


def available_orders(desk: Desk, found: Comparison) -> dict[str, Order]:
    own = {} if desk.draft.order is None else {OWN: desk.plan.order(desk.draft.order)}
    return {RECOMMENDED: found.orders[found.recommended], **own, **found.orders}


def order_label(name: str) -> str:
    return "Recommended order" if name == RECOMMENDED else label_of(name)


def choose_order(desk: Desk, found: Comparison) -> str:
    """The order that the Schedule page shows and the exports describe."""
    names = list(available_orders(desk, found))
    if st.session_state.get("shown_order") not in names:
        st.session_state["shown_order"] = OWN if OWN in names else RECOMMENDED
    return st.selectbox("Order", names, format_func=order_label, **kept("shown_order"))


def risk(desk: Desk, order: Order, what: str = "Simulate the schedule") -> ScheduleRisk:
    """One order's risk. The page ends here while that waits for its button."""
    plan, seed = desk.plan, desk.options.seed
    found = computed(
        what,
        (desk.key, order),
        lambda run: schedule_risk(plan, order, desk.uncertainty, scenarios=desk.scenarios, seed=seed, run=run),
        budgets.simulation_seconds(plan, desk.scenarios, plan.n_machines + 30),
        _PATIENCE,
    )
    if found is None:
        st.stop()
    return replace(found, instance=plan)


def stability(desk: Desk, found: Comparison) -> Stability | None:
    copies = st.session_state.get("copies", DEFAULT_COPIES)
    orders = {name: order for name, order in available_orders(desk, found).items() if name != RECOMMENDED}
    return computed(
        "Measure stability",
        (desk.key, orders, copies),
        lambda run: measure_stability(desk.plan, orders, desk.uncertainty, desk.options, copies=copies, run=run),
        budgets.stability_seconds(desk.plan, desk.options, copies),
    )


def confidence() -> float:
    """The confidence at which dates are promised, as the Schedule page set it."""
    return st.session_state.get("confidence", 90) / 100
