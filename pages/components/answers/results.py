"""The results that several pages show, each worked out once."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from pages.components.display.widgets import across_pages, note_first_figures
from pages.components.display.work import LONG_SECONDS, computed, is_at_hand
from pages.components.tab.session import RECOMMENDED, PageInputs
from stwt_core.analysis.comparison import Comparison, compare, repriced, search_longer
from stwt_core.analysis.crews import CrewSavings, crew_savings
from stwt_core.analysis.losses import Loss, losses_of
from stwt_core.analysis.risk import ScheduleRisk, schedule_risk
from stwt_core.analysis.stability import Stability, measure_stability
from stwt_core.model.instance import Order
from stwt_core.runtime.running import Run
from stwt_core.search.algorithms import ALGORITHMS, BY_DUE_DATE, OWN, PUBLISHED, label_of
from stwt_core.search.kernel_groups import groups_for
from stwt_core.search.solving import kernels_ready
from stwt_core.search.support import budgets
from stwt_core.search.warming import are_compiled
from stwt_core.simulation.evaluation import evaluate_all
from stwt_core.simulation.scenarios import scenario_count

_PATIENCE = 15.0  # a page has nothing to show without its comparison, so that starts more readily
_AT_ONCE = 0.5  # seconds
_FIRST_SCENARIOS = 1000  # for a stand-in
_PAPERS = tuple(name for name, algorithm in ALGORITHMS.items() if algorithm.origin == "paper")
_SEARCH = "Search for sequences"
FIRST_FIGURES = "These are first figures, for the sequences found before. They change once the searches have run again."
PAPERS_FIRST = "These are the paper's methods. STWT's own, which may do better, join them as soon as they are compiled."
FIRST_DATES = "These are first dates. A search may still find a better sequence, and the page then changes."


def _search_key(inputs: PageInputs) -> tuple[tuple, int]:
    """With the rounds of "Search longer" that were asked for."""
    key, rounds = st.session_state.get("longer", (None, 0))
    return inputs.key, rounds if key == inputs.key else 0


def comparison(inputs: PageInputs) -> Comparison:
    """Every algorithm's order. The page ends here while that waits for its button."""
    rounds = _search_key(inputs)[1]

    def compute(run: Run) -> Comparison:
        found = compare(inputs.plan, inputs.uncertainty, inputs.options, scenarios=inputs.scenarios, run=run)
        for _ in range(rounds):  # all but the last come from the store
            found = search_longer(found, run=run)
        return found

    seconds = 0.0 if rounds else budgets.comparison_seconds(inputs.plan, inputs.options, inputs.scenarios)
    found = computed(_SEARCH, (inputs.key, rounds), compute, seconds, _PATIENCE)
    if found is None:
        st.stop()
    found = replace(found, instance=inputs.plan)  # names and dates may have changed; the numbers have not
    st.session_state["last_comparison"] = found
    return found


def first_comparison(inputs: PageInputs, *, of_all: bool = False) -> Comparison:
    """The comparison if it is quick or at hand. Else a stand-in, so that figures show at once.

    That has the sequences found before for these jobs, or else the one by due dates. A page that is `of_all` the
    algorithms waits rather than show only that; but while ours are being compiled, it gets the paper's.
    The page must end with `catch_up`.
    """
    plan, uncertainty, options = inputs.plan, inputs.uncertainty, inputs.options
    earlier: Comparison | None = st.session_state.get("last_comparison")
    if earlier and earlier.instance.jobs != plan.jobs:
        earlier = None
    seconds = budgets.comparison_seconds(plan, options, inputs.scenarios)
    is_compiled = are_compiled(groups_for(plan, ALGORITHMS, uncertainty))
    if (is_compiled and seconds < _AT_ONCE) or is_at_hand(_SEARCH, _search_key(inputs)):
        return comparison(inputs)
    if of_all and not is_compiled and seconds <= _PATIENCE:
        search = partial(compare, plan, uncertainty, options, algorithms=_PAPERS, scenarios=inputs.scenarios)
        return _stand_in(inputs, "Run the paper's searches", inputs.key, lambda run: search(run=run), PAPERS_FIRST)
    if of_all and not earlier:
        return comparison(inputs)
    scenarios = min(scenario_count(plan, inputs.scenarios), _FIRST_SCENARIOS)

    def unsearched(run: Run) -> Comparison:
        if earlier:
            return repriced(earlier, plan, uncertainty, options, scenarios, run)
        return compare(plan, uncertainty, options, algorithms=[BY_DUE_DATE], scenarios=scenarios, run=run)

    warning = FIRST_FIGURES if of_all else FIRST_DATES
    if not of_all and (inputs.draft.published or inputs.draft.order):
        warning = ""  # the page shows that sequence, whatever a search finds
    return _stand_in(inputs, "Work out first dates", (inputs.key, earlier), unsearched, warning)


def _stand_in(
    inputs: PageInputs, what: str, key: object, compute: Callable[[Run], Comparison], warning: str
) -> Comparison:
    is_greyed = warning in (FIRST_FIGURES, FIRST_DATES)  # the paper's figures will not change
    st.session_state["searching_behind"] = place = st.container(key="searching_behind" if is_greyed else None)
    found = computed(what, key, compute)
    if found is None:
        st.stop()
    if warning:
        place.warning(warning, icon=":material/hourglass_top:")
        note_first_figures()
    return replace(found, instance=inputs.plan)


def is_stand_in() -> bool:
    """Whether this run of the page got one from `first_comparison`."""
    return "searching_behind" in st.session_state


def catch_up(inputs: PageInputs) -> None:
    """If the page was drawn from a stand-in, search now, and then draw it again."""
    if (place := st.session_state.pop("searching_behind", None)) is not None:
        with place:
            comparison(inputs)
        st.rerun()


def has_searched_longer(inputs: PageInputs) -> bool:
    """Whether the comparison has had further rounds, which no other search of this page gets."""
    return _search_key(inputs)[1] > 0


def ask_for_longer_search(inputs: PageInputs) -> None:
    """Add a round to the search, for as long as the inputs stay the same."""
    key, rounds = st.session_state.get("longer", (None, 0))
    st.session_state["longer"] = inputs.key, rounds + 1 if key == inputs.key else 1


def available_orders(inputs: PageInputs, found: Comparison) -> dict[str, Order]:
    """By name: the recommended order, the published and own ones if any, and each algorithm's."""
    draft, orders = inputs.draft, {RECOMMENDED: found.orders[found.recommended]}
    if draft.published is not None:
        orders[PUBLISHED] = draft.published.order_in(inputs.plan, inputs.uncertainty)
    if draft.order is not None:
        orders[OWN] = inputs.plan.order(draft.order)
    return orders | found.orders


def working_order(inputs: PageInputs, *, at_once: bool = False) -> tuple[str, Order]:
    """The order that the crews follow, and its name: the published one, or the user's own, or the recommended.

    A page that wants it `at_once` must end with `catch_up`.
    """
    draft = inputs.draft
    if draft.published:
        return PUBLISHED, draft.published.order_in(inputs.plan, inputs.uncertainty)
    if draft.order:
        return OWN, inputs.plan.order(draft.order)
    found = first_comparison(inputs) if at_once else comparison(inputs)
    return found.recommended, found.orders[found.recommended]


def order_label(name: str) -> str:
    """What a name from `available_orders` is called on screen."""
    return "Recommended sequence" if name == RECOMMENDED else label_of(name)


def choose_order(inputs: PageInputs, found: Comparison) -> str:
    """The order that the Schedule page shows and the exports describe."""
    names = list(available_orders(inputs, found))
    if st.session_state.get("shown_order") not in names:
        st.session_state["shown_order"] = next(name for name in (OWN, PUBLISHED, RECOMMENDED) if name in names)
    return st.selectbox("Sequence", names, format_func=order_label, **across_pages("shown_order"))


def await_engine(inputs: PageInputs, *, risk: bool = True) -> None:
    """Show progress while what schedules this plan, and works out its `risk`, is compiled on a first run."""
    groups = groups_for(inputs.plan, (), inputs.uncertainty, risk=risk)
    if not are_compiled(groups):
        ready = partial(kernels_ready, instance=inputs.plan, algorithms=(), uncertainty=inputs.uncertainty, risk=risk)
        if not computed("Compile the solver", groups, ready, has_figures=bool):
            st.stop()


def risk(
    inputs: PageInputs, order: Order, what: str = "Simulate the schedule", *, savings: bool = False
) -> ScheduleRisk:
    """One order's risk. The page ends here while that waits for its button."""
    plan, seed = inputs.plan, inputs.options.seed
    await_engine(inputs)
    found = computed(
        what,
        (inputs.key, order),
        lambda run: schedule_risk(
            plan, order, inputs.uncertainty, scenarios=inputs.scenarios, seed=seed, savings_now=savings, run=run
        ),
        budgets.simulation_seconds(plan, inputs.scenarios, plan.n_machines + 30 if savings else 2),
        _PATIENCE,
    )
    if found is None:
        st.stop()
    return replace(found, instance=plan)


def crews(inputs: PageInputs, order: Order) -> CrewSavings | None:
    """What one more crew at each stage would save; None while that waits for its button."""
    plan, seed = inputs.plan, inputs.options.seed
    return computed(
        "Price one more crew",
        (inputs.key, order),
        lambda run: crew_savings(plan, order, inputs.uncertainty, scenarios=inputs.scenarios, seed=seed, run=run),
        plan.n_machines * budgets.simulation_seconds(plan, inputs.scenarios, 1),
    )


def named_orders(inputs: PageInputs, found: Comparison) -> dict[str, Order]:
    """The `available_orders`, each once under its own name."""
    return {name: order for name, order in available_orders(inputs, found).items() if name != RECOMMENDED}


def _stability_work(inputs: PageInputs, found: Comparison, of_paper: bool) -> tuple[str, tuple, str]:
    """The text of its button, its key, and the search that has the hindsight."""
    key = inputs.key, named_orders(inputs, found), inputs.copies
    return ("Measure the paper's Δ", key, "tabu") if of_paper else ("Measure stability", key, "iterated-greedy")


def stability(
    inputs: PageInputs, found: Comparison, patience: float = LONG_SECONDS, *, of_paper: bool = False
) -> Stability | None:
    """The orders against our hindsight, or against that `of_paper`; None while that waits for its button."""
    what, key, reference = _stability_work(inputs, found, of_paper)
    plan, orders, copies = inputs.plan, named_orders(inputs, found), inputs.copies
    return computed(
        what,
        key,
        lambda run: measure_stability(
            plan, orders, inputs.uncertainty, inputs.options, copies=copies, reference=reference, run=run
        ),
        budgets.stability_seconds(plan, inputs.options, copies, reference),
        patience,
        has_figures=lambda measured: measured.copies,
    )


def stability_for_files(inputs: PageInputs, found: Comparison, patience: float) -> Stability | None:
    """The paper's if that is quick or at hand, and else ours."""
    what, key, reference = _stability_work(inputs, found, of_paper=True)
    is_quick = budgets.stability_seconds(inputs.plan, inputs.options, inputs.copies, reference) <= patience
    return stability(inputs, found, patience, of_paper=is_quick or is_at_hand(what, key))


def losses(inputs: PageInputs, found: Comparison, measured: Stability) -> dict[str, Loss] | None:
    """What each order loses against hindsight, the steadiest first."""
    evaluations = {name: found.evaluations[name] for name in found.ranking}
    if own := {name: order for name, order in measured.orders.items() if name not in evaluations}:
        simulated = computed(
            "Simulate your sequences",
            (inputs.key, own),
            lambda run: evaluate_all(
                inputs.plan,
                list(own.values()),
                inputs.uncertainty,
                scenarios=inputs.scenarios,
                seed=inputs.options.seed,
                run=run,
            ),
        )
        if simulated is None:
            return None
        evaluations |= dict(zip(own, simulated, strict=True))
    return losses_of(measured, evaluations)


def confidence() -> float:
    """The confidence at which dates are promised, as the Schedule page set it."""
    return st.session_state.get("confidence", 90) / 100
