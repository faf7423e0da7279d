"""The three questions of the Sensitivity page."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import streamlit as st

from pages.components.answers import results
from pages.components.answers.distributions import choose_sequences
from pages.components.display.widgets import across_pages, answer, caption, chart, table
from pages.components.display.work import computed
from pages.components.tab.session import PageInputs
from stwt_core.analysis.sweeps import PARAMETERS, SweepRow, sweep
from stwt_core.analysis.wrong_assumptions import StressRow, regret_map, spread_parameter, stress_test
from stwt_core.model.instance import Instance
from stwt_core.reporting import tables, verdicts
from stwt_core.reporting.charts import trends
from stwt_core.reporting.losses import PAPER_DELTA
from stwt_core.reporting.verdicts.phrases import sentences
from stwt_core.reporting.wording import money_unit
from stwt_core.search.algorithms import ALGORITHMS, DEFAULT_ALGORITHM
from stwt_core.search.support import budgets
from stwt_core.simulation.sampling import Stress

_HOLD = "Hold today's sequences"
_SYMBOLS = {"alpha": "α", "c": "c", "lambda": "λ", "scale": "scale"}
_RATES_SWEPT = 5
_VALUES: dict[str, list[float]] = {
    "alpha": [0, 0.1, 0.2, 0.3, 0.4, 0.5],
    "c": [0, 0.05, 0.1, 0.15, 0.2, 0.3],
    "lambda": [float(f"{digit}e{power}") for power in range(-12, 12) for digit in (1, 3)],
    "scale": [0, 0.5, 1, 1.5, 2],
    "beta": [0, 0.1, 0.25, 0.5, 0.75, 1],
    "weight": [0, 0.5, 1, 2, 3, 5],
}


class _Sweep(NamedTuple):
    plan: Instance
    parameter: str
    values: list[float]
    machine: str | None


def _values(parameter: str, present: float) -> list[float]:
    """A usual range that includes the sidebar's value."""
    usual = _VALUES[parameter]
    if parameter == "lambda":  # the same rates for a while, so that a move of the slider solves for one more only
        usual = sorted(usual, key=lambda rate: abs(math.log(rate / present)))[:_RATES_SWEPT]
    return sorted({*map(float, usual), present})


def _chosen_sweep(inputs: PageInputs) -> _Sweep:
    """Only a setting that counts under the sidebar's switches is offered, so no other one has to change."""
    plan, uncertainty, draft = inputs.plan, inputs.uncertainty, inputs.draft
    own = spread_parameter(uncertainty)
    names = [own, *(name for name, each in PARAMETERS.items() if name != own and each.plays_a_part_in(uncertainty))]
    hint = "For α, c or λ, choose what is uncertain in the sidebar."
    key = f"vary_{'_'.join(names)}"
    name = st.selectbox("Setting", names, format_func=lambda key: PARAMETERS[key].label, help=hint, **across_pages(key))
    if field := PARAMETERS[name].field:
        return _Sweep(plan, name, _values(name, getattr(uncertainty, field)), None)
    machine = st.selectbox("Multiply the penalties on", plan.machines, index=None, placeholder="every machine")
    if machine is None:
        return _Sweep(plan, name, _values(name, 1.0), None)
    # A value stands in place of that machine's slider, and not on top of it.
    others = {each: factor for each, factor in draft.machine_weights.items() if each != machine}
    unweighted = replace(draft.adjustments, machine_weights=others).apply(draft.instance)
    return _Sweep(unweighted, name, _values(name, draft.machine_weights.get(machine, 1.0)), machine)


def show_sweep(inputs: PageInputs) -> None:
    """How the result changes with one setting."""
    options, top = inputs.options, st.container()
    controls = st.container(horizontal=True, vertical_alignment="bottom")
    with controls:
        plan, name, values, machine = _chosen_sweep(inputs)
        holds = st.selectbox("Sequences", ["Solve anew at each value", _HOLD], **across_pages("hold")) == _HOLD
    with top:
        found = results.comparison(inputs) if holds else None
    held = {each: found.orders[each] for each in ALGORITHMS} if found else None
    seconds = budgets.comparison_seconds(plan, options, inputs.scenarios) * (0.5 if holds else len(values))

    def swept(what: str, copies: int) -> list[SweepRow] | None:
        return computed(
            what,
            (inputs.key, name, held, machine and plan.machines.index(machine) + 1, copies),
            lambda run: sweep(
                plan,
                name,
                values,
                inputs.uncertainty,
                options,
                hold=held or False,
                machine=machine,
                scenarios=inputs.scenarios,
                copies=copies,
                run=run,
            ),
            len(values) * budgets.stability_seconds(plan, options, copies) if copies else seconds,
            has_figures=len,
        )

    with top:
        if not (rows := swept("Run the sweep", 0)):
            return
        answer(verdicts.sweep_verdict(rows, PARAMETERS[name].label, plan))
    with controls:
        names = _chosen_sequences([[row for row in rows if row.value == value] for value in values])
    title = f"{sentences(verdicts.aim_text(options.cvar, plan))} ({money_unit(plan)})"
    chart(trends.sweep_chart([row for row in rows if row.algorithm in names], "objective", name, title), "sweep")
    note = "Bands are 95% intervals. Every point uses the same random numbers; equal lines lie on each other."
    if results.has_searched_longer(inputs) and not holds:
        note += " Compare has searched longer than these points."
    st.caption(note)
    if st.toggle("Sweep the paper's stability (Δ) too", **across_pages("sweeps_stability")):
        rows = swept("Sweep stability too", inputs.copies) or rows
        _show_swept_stability([row for row in rows if row.algorithm in names], name, inputs)
    with st.expander("The figures"):
        table(tables.sweep_table(rows, plan), "sweep")


def _chosen_sequences(rows_by_condition: Sequence[Sequence[SweepRow | StressRow]]) -> set[str]:
    """Those that are the main ones over all conditions together, and any that is the best in one."""
    totals: dict[str, float] = {DEFAULT_ALGORITHM: 0.0}  # first, so that it wins a tie as in a comparison
    for rows in rows_by_condition:
        for row in rows:
            totals[row.algorithm] = totals.get(row.algorithm, 0.0) + row.objective.value
    names = set(choose_sequences(sorted(totals, key=totals.__getitem__)))
    for rows in filter(None, rows_by_condition):
        names.add(min(rows, key=lambda row: (row.objective.value, row.algorithm not in names)).algorithm)
    return names


def _show_swept_stability(rows: list[SweepRow], name: str, inputs: PageInputs) -> None:
    if not all(row.regret for row in rows):
        return
    if all(row.stability for row in rows):
        chart(trends.sweep_chart(rows, "stability", name, PAPER_DELTA, 100), "sweep_stability")
    else:
        chart(trends.sweep_chart(rows, "regret", name, f"Regret ({money_unit(inputs.plan)})"), "sweep_stability")
    st.caption(
        "How far each sequence falls behind what the paper's tabu search finds with hindsight, "
        f"on {inputs.copies:,} copies a value."
    )


def show_regret(inputs: PageInputs) -> None:
    """What it costs to plan for one spread and meet another."""
    plan, name = inputs.plan, spread_parameter(inputs.uncertainty)
    spreads = _values(name, inputs.uncertainty.spread)
    rows = computed(
        "Work out the regrets",
        inputs.key,
        lambda run: regret_map(plan, spreads, inputs.uncertainty, inputs.options, scenarios=inputs.scenarios, run=run),
        len(spreads)
        * (budgets.robust_seconds(plan, inputs.options) + budgets.simulation_seconds(plan, inputs.scenarios, 6)),
        has_figures=len,
    )
    if rows:
        answer(verdicts.regret_verdict(rows, _SYMBOLS[name], plan))
        chart(trends.regret_chart(rows, _SYMBOLS[name], plan), "regret")
        st.caption(
            "A row is the Robust sequence planned for one spread. "
            f"A cell is its {verdicts.aim_text(inputs.options.cvar)} "
            "beyond that of the sequence planned for the spread that occurs. A figure below 0 is noise of the search."
        )
        with st.expander("The figures"):
            table(tables.regret_table(rows, plan), "regret")


def show_stress(inputs: PageInputs) -> None:
    """How the sequences fare when the assumed uncertainty is wrong."""
    plan, uncertainty, found, top = inputs.plan, inputs.uncertainty, results.comparison(inputs), st.container()
    what = "durations" if uncertainty.case.random_times else "due dates"
    hint = "The share of luck that all operations have in common, such as the weather. 0 is the paper's model."
    shared = st.slider(
        "How far delays strike together (correlation)",
        0.0,
        1.0,
        0.5,
        0.05,
        help=hint,
        width=420,
        **across_pages("stress_correlation"),
    )
    stresses = list(dict.fromkeys([Stress(), Stress(shared), Stress(0, True), Stress(shared, True)]))
    orders, options = results.named_orders(inputs, found), inputs.options
    with top:
        rows = computed(
            "Run the stress test",
            (inputs.key, orders, shared),
            lambda run: stress_test(
                plan,
                orders,
                stresses,
                uncertainty,
                scenarios=inputs.scenarios,
                seed=options.seed,
                cvar=options.cvar,
                run=run,
            ),
            budgets.simulation_seconds(plan, inputs.scenarios, 8) * (40 if uncertainty.case.erlang else 6),
        )
        if not rows:
            return
        answer(verdicts.stress_verdict(rows, found.recommended, plan))
    caption(f"The sequences are held. Skewed {what} are lognormal. Each keeps its mean and spread throughout.")
    names = _chosen_sequences([[row for row in rows if row.stress == stress] for stress in stresses])
    shown = [row for row in rows if row.algorithm in names]
    for field, title in (("objective", sentences(verdicts.aim_text(options.cvar, plan))), ("p95", "95th percentile")):
        chart(trends.stress_chart(shown, field, f"{title} ({money_unit(plan)})"), f"stress_{field}")
    with st.expander("The figures"):
        table(tables.stress_table(rows, plan), "stress")
