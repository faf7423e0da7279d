"""Stating spreads, ranges and setbacks."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from pages.components.display.widgets import caption, own_words
from pages.components.editing.line_forms import apply_edit
from pages.components.tab.session import PageInputs
from stwt_core.model.durations import durations_of
from stwt_core.model.instance import Floats, Instance
from stwt_core.model.uncertainty import USUAL_ALPHA, Uncertainty
from stwt_core.reporting.operations import step_texts
from stwt_core.reporting.wording import time_unit

_MOST_ROWS = 3000


def _factors(uncertainty: Uncertainty) -> dict[str, float]:
    """From each field to its column. A spread is shown as it counts at the slider's present α."""
    alpha = uncertainty.alpha if uncertainty.case.parameter == "alpha" and uncertainty.alpha else USUAL_ALPHA
    return {
        "spreads": 100 * alpha / USUAL_ALPHA,
        "setback_chances": 100.0,
        "setback_times": 1.0,
        "optimistic": 1.0,
        "pessimistic": 1.0,
    }


def _config(plan: Instance) -> dict[str, Any]:
    number = st.column_config.NumberColumn
    return {
        "job": own_words("Job"),
        "step": "Step",
        "machine": own_words("Machine"),
        "time": number(f"Time ({time_unit(plan)})"),
        "spreads": number(
            "Spread (± %)", help="One standard deviation. Empty: the sidebar's. 0: it never varies.", min_value=0
        ),
        "setback_chances": number(
            "Chance of a setback (%)", help="Such as rework or a breakdown.", min_value=0, max_value=100
        ),
        "setback_times": number(f"It adds ({time_unit(plan)})", min_value=0),
        "optimistic": number("Optimistic", min_value=0),
        "pessimistic": number("Pessimistic", min_value=0),
    }


def _edit(inputs: PageInputs, view: str, labels: dict[str, Any], shown: dict[str, Floats], places: list[Any]) -> None:
    """A row sets the operations at its place. Cells that are not touched change nothing."""
    draft, plan, factors = inputs.draft, inputs.draft.instance, _factors(inputs.uncertainty)
    before = pd.DataFrame(labels | {name: np.round(values * factors[name], 9) for name, values in shown.items()})
    with st.form(f"spreads_{view}_{draft.id}", border=False):
        key = f"spread_grid_{view}_{draft.id}"
        after = st.data_editor(
            before, key=key, hide_index=True, disabled=list(labels), column_config=_config(plan), placeholder=""
        )
        is_sent = st.form_submit_button("Apply", type="primary")

    def changed() -> Instance:
        tables = {name: getattr(plan, name).copy() for name in shown}
        for name, cells in tables.items():
            old, new = (each[name].to_numpy(float, na_value=np.nan) for each in (before, after))
            for row in np.flatnonzero(~np.isclose(old, new, equal_nan=True)):
                cells[places[row]] = new[row] / factors[name]
        durations_of(
            edited := plan.replace(**tables), Uncertainty("three-point")
        )  # it refuses a time outside its range
        return edited

    if is_sent:
        apply_edit(draft, changed)
    if not inputs.uncertainty.case.random_times:
        st.warning("The sidebar makes only the due dates uncertain, so none of this counts now.")


def _common(plan: Instance, name: str, places: list[Any]) -> Floats:
    """The value at each place, or NaN where its operations differ."""
    groups = [getattr(plan, name)[place] for place in places]
    return np.array([cells[0] if cells.size and np.ptp(cells) == 0 else np.nan for cells in groups])


def show_by_stage(inputs: PageInputs) -> None:
    """The form for spreads, a row a stage or machine."""
    plan = inputs.draft.instance
    places: list[Any] = [np.s_[:, stage] for stage in range(plan.n_machines)]
    if plan.routes is not None:
        places = [(plan.routes == machine).any(axis=2) for machine in range(plan.n_machines)]
    shown = {name: _common(plan, name, places) for name in ("spreads", "setback_chances", "setback_times")}
    _edit(inputs, "stage", {"machine": plan.machines}, shown, places)
    if plan.alternatives.shape[2] > 1:
        caption("A row sets every operation that the machine can do, whichever machine then takes it.")


def show_by_operation(inputs: PageInputs) -> None:
    """The form for spreads, a row a job or an operation."""
    plan = inputs.draft.instance
    if not st.toggle(
        "A row for each operation, with its range", value=bool(np.isfinite([plan.optimistic, plan.pessimistic]).any())
    ):
        places: list[Any] = list(range(plan.n_jobs))
        if plan.routes is not None:
            places = [(job, ~np.isnan(times)) for job, times in enumerate(plan.times)]
        _edit(inputs, "job", {"job": plan.jobs}, {"spreads": _common(plan, "spreads", places)}, places)
        return
    jobs, stages = (each[:_MOST_ROWS] for each in np.nonzero(~np.isnan(plan.times)))
    labels = {
        "job": plan.names(jobs),
        **({"step": step_texts(plan, (jobs, stages))} if plan.is_shop else {}),
        "machine": [plan.machines[machine] for machine in plan.alternatives[jobs, stages, 0]],
        "time": plan.times[jobs, stages],
    }
    shown = {
        name: getattr(plan, name)[jobs, stages]
        for name in ("optimistic", "pessimistic", "spreads", "setback_chances", "setback_times")
    }
    _edit(inputs, "operation", labels, shown, list(zip(jobs, stages, strict=True)))
    note = "Ranges count where the sidebar says “three-point”."
    if len(jobs) == _MOST_ROWS:
        note += f" The first {_MOST_ROWS:,} operations are shown."
    caption(note)
