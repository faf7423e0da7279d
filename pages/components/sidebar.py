"""The one sidebar: the plan, and the settings that every page works from."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.display.widgets import across_pages, caption, escape_markdown
from pages.components.navigation import page
from pages.components.state.draft import Draft
from pages.components.tab import arriving, saving, settings
from pages.components.tab.session import FILE, MOST_WEIGHT, PageInputs, current_draft, session
from stwt_core.analysis.study import size_group
from stwt_core.model.errors import InputError
from stwt_core.model.generate import TAILLARD
from stwt_core.model.uncertainty import KINDS
from stwt_core.projects.sources import EXAMPLES
from stwt_core.reporting.charts.thumbnail import uncertainty_chart
from stwt_core.reporting.verdicts.phrases import sentences
from stwt_core.reporting.wording import counted, describe_uncertainty, number, unused_spreads
from stwt_core.search.options import SearchOptions
from stwt_core.simulation.scenarios import scenario_count

_RATES = [float(f"{digit}e{power}") for power in range(-3, 3) for digit in (1, 2, 5)] + [1000.0]
_EFFORTS = [0.25, 1.0, 4.0, 16.0]
_MOST_SLIDERS = 8
_LARGEST_EXACT = 2**53 - 1  # in a browser's numbers
_RATE_LABEL = "Steadiness (Erlang rate λ)"
_SYMBOLS = {"alpha": " (α)", "c": " (c)", "lam": " (λ)", "scale": ""}


class Places(NamedTuple):
    """Where the values go that are known only once all controls are read."""

    rate: DeltaGenerator
    picture: DeltaGenerator


def show_controls(current_page: str) -> Places:
    """Draw every control."""
    with st.sidebar:
        _plan_choice(current_page)
        draft = current_draft()
        places = Places(_spread_controls(draft), st.container(gap=None))
        _weight_controls(draft)
        _aim_controls()
        with st.expander("More uncertainty"):
            _further_controls()
        with st.expander("Advanced", expanded=bool(_saved_search(draft.search))):
            _advanced_controls(draft)
    return places


def show_values_in_use(places: Places, inputs: PageInputs) -> None:
    """The rate that the paper's rule gives, and the uncertainty as a picture and in words."""
    uncertainty, plan = inputs.uncertainty, inputs.plan
    if uncertainty.case.erlang and st.session_state["paper_lambda"]:
        steps = settings.steps(uncertainty.lam, _RATES, number)
        places.rate.select_slider(_RATE_LABEL, steps, uncertainty.lam, number, disabled=True)
    with places.picture:
        with suppress(InputError):  # a time outside its range; the page says so
            st.plotly_chart(uncertainty_chart(uncertainty, plan), key="thumbnail", config={"staticPlot": True})
        caption(sentences(f"{describe_uncertainty(uncertainty, plan)}.", *unused_spreads(uncertainty, plan)))


def _plan_choice(current_page: str) -> None:
    labels = {name: example.label for name, example in EXAMPLES.items()} | {"taillard": "Taillard benchmark"}
    if FILE in session().drafts:
        labels[FILE] = "Your project"  # the browser sends the label back, so it must not change with a rename
    st.selectbox(
        "Plan",
        list(labels),
        format_func=labels.__getitem__,
        on_change=arriving.note_choice,
        args=(current_page,),
        **across_pages("plan"),
    )
    with st.container():
        if st.session_state["plan"] == "taillard":
            _taillard_controls()
        if st.session_state["plan"] == FILE:
            undo, hint = (session().undo,), "Go back one saved change."
            st.button("Undo", type="tertiary", icon=":material/undo:", on_click=saving.load, args=undo, help=hint)


def _taillard_controls() -> None:
    st.selectbox(
        "Instance (jobs × machines)",
        list(TAILLARD),
        format_func=lambda name: f"{name} ({size_group(name)})",
        **across_pages("instance"),
    )
    with st.popover("Its due dates and penalties", type="tertiary"):
        st.slider("Range of drawn penalties", 0, 100, **across_pages("weight_range"))
        st.number_input("Seed of due dates and penalties", 0, settings.MAX_SEED, **across_pages("data_seed"))


def _kind_label(kind: str) -> str:
    return KINDS[kind].label + _SYMBOLS[KINDS[kind].parameter]


def _spread_controls(draft: Draft) -> DeltaGenerator:
    """Returns the place of the slider."""
    state = st.session_state
    if state["uncertainty"] == "history" and draft.history is None:
        state["uncertainty"] = "normal-times"
        session().notices.append("Nothing has been learned for this plan, so its durations are normal.")
    st.selectbox(
        "What is uncertain",
        [kind for kind in KINDS if kind != "history" or draft.history],
        format_func=_kind_label,
        help="Normal values scatter evenly around the plan. Erlang and lognormal values overrun further than they fall "
        "short. Three-point goes by your best and worst times. The first four are the paper's cases A to D.",
        **across_pages("uncertainty"),
    )
    parameter, place = KINDS[state["uncertainty"]].parameter, st.container()
    with place:
        if parameter == "scale":
            hint = "Multiplies how far each duration can lie from its plan. ×1 is as stated or recorded."
            top = settings.top("scale", 3.0)
            st.slider("Scale of the spread", 0.0, top, step=0.05, format="×%.2f", help=hint, **across_pages("scale"))
        elif parameter != "lam":
            _share_slider(parameter)
        elif not state["paper_lambda"]:
            hint = "A value x varies by √(x/λ), so a higher rate is steadier. It depends on the time unit."
            steps = settings.steps(state["lambda"], _RATES, number)
            st.select_slider(_RATE_LABEL, steps, format_func=number, help=hint, **across_pages("lambda"))
    if parameter == "lam":
        hint = "λ = max(2 / smallest due date, 1)"
        st.checkbox("Use the paper's rule for λ", help=hint, **across_pages("paper_lambda"))
    return place


def _share_slider(parameter: str) -> None:
    label = "Spread of durations (α)" if parameter == "alpha" else "Spread of due dates (c)"
    hint = "The standard deviation as a share of the planned value: 0.20 is ±20%."
    st.slider(label, 0.0, settings.top(parameter, 0.6), step=0.01, help=hint, **across_pages(parameter))


def _further_controls() -> None:
    kind = st.session_state["uncertainty"]
    hint = "The share of luck that all operations have in common, such as the weather. At 0, records give their own."
    st.slider("Delays strike together", 0.0, 1.0, step=0.05, help=hint, **across_pages("correlation"))
    if KINDS[kind].random_times and st.checkbox("Due dates are uncertain too", **across_pages("due_dates_too")):
        _share_slider("c")
    if kind == "three-point":
        st.checkbox("Triangular, not Beta-PERT", **across_pages("triangular"))
        _share_slider("alpha")
    st.page_link(page("spreads"), label="State or learn your own spreads")


def _beta_control() -> None:
    st.slider(
        "Caution of Tabu W2 (β)",
        0.0,
        settings.top("beta", 1.0),
        step=0.05,
        help="How much the paper's criterion W2 shuns operations that may or may not be late. Only Tabu W2 uses it.",
        **across_pages("beta"),
    )


def _aim_controls() -> None:
    hint = "Robust then minimises the mean of the worst outcomes (CVaR), and the verdict goes by that."
    if st.toggle("Plan for the worst outcomes", help=hint, **across_pages("cvar")):
        lowest = min(1.0, st.session_state["cvar_percent"])
        highest = settings.top("cvar_percent", 50.0)
        st.slider("Share of worst outcomes", lowest, highest, step=1.0, format="%g%%", **across_pages("cvar_percent"))


def _weight_controls(draft: Draft) -> None:
    plan = draft.instance
    machines = [plan.machines[k] for k in np.unique(plan.machine_of[plan.penalty_ceilings > 0])]
    if not machines:
        return
    with st.container(key="weights"):
        hint = "×2 doubles what it costs to miss a due date there. Steps without a due date are not listed."
        st.markdown(":small[**Weight of the penalties at**]", help=hint)
        if len(machines) > _MOST_SLIDERS:
            machines = [st.selectbox("Machine", machines, label_visibility="collapsed")]
        columns = st.columns(min(len(machines), 2))
        for place, name in enumerate(machines):
            key, factor = f"weight_{draft.id}_{plan.machines.index(name)}", draft.machine_weights.get(name, 1)
            chosen = columns[place % 2].slider(
                escape_markdown(name), 0.0, float(max(MOST_WEIGHT, factor)), float(factor), 0.25, "×%g", key=key
            )
            if chosen != factor:  # not by a callback, which a move during a lost connection would not reach
                draft.weigh_machine(name, chosen)


def _saved_search(options: SearchOptions) -> list[str]:
    """In words, the options of a project file that have no control here."""
    parts = []
    if options.iterations is not None:
        parts.append(counted(options.iterations, "iteration"))
    if options.time_limit is not None:
        parts.append(f"a time limit of {options.time_limit:g} s")
    if options.tabu_length is not None:
        parts.append(f"a tabu length of {options.tabu_length:,}")
    if options.start is not None:
        parts.append("a sequence to start from")
    return parts


def _effort_controls(draft: Draft) -> None:
    label = "×{:g}".format
    st.select_slider(
        "Search effort",
        settings.steps(st.session_state["effort"], _EFFORTS, label),
        format_func=label,
        help="A multiplier of every search's iterations.",
        on_change=draft.drop_budget,
        **across_pages("effort"),
    )
    if saved := _saved_search(draft.search):
        text = f"The project sets {', '.join(saved)}."
        if draft.search.iterations is not None or draft.search.time_limit is not None:
            text += " Move the slider to go by effort instead."
        caption(text)
        st.button("Search as usual", on_click=draft.search_as_usual)


def _seed_control() -> None:
    hint, seed = "The same seed always gives the same figures.", st.session_state["seed"]
    if seed <= _LARGEST_EXACT:
        st.number_input("Seed", 0, _LARGEST_EXACT, help=hint, **across_pages("seed"))
    else:
        st.text_input("Seed", str(seed), help=hint, key=f"seed_{seed}", on_change=_take_seed, args=(f"seed_{seed}",))


def _take_seed(key: str) -> None:
    try:
        st.session_state["seed"] = settings.SETTINGS["seed"].parse(st.session_state[key])
    except ValueError:
        session().notices.append("The seed must be a whole number, 0 or more. It stays as it was.")
        st.session_state[key] = str(st.session_state["seed"])


def _advanced_controls(draft: Draft) -> None:
    _beta_control()
    _effort_controls(draft)
    _seed_control()
    most = settings.top("scenarios", settings.MAX_SCENARIOS)
    usual = f"automatic: {scenario_count(draft.instance):,}"
    st.number_input("Scenarios", 2, most, value=None, step=1000, placeholder=usual, **across_pages("scenarios"))
    hint = "The paper prints W2 both ways. With β = 1 this is its closed form."
    st.checkbox("W2 adds the variance", help=hint, **across_pages("w2_variance"))
    st.checkbox("Decimal comma in CSV files", **across_pages("decimal_comma"))
