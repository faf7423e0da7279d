"""Where risk and work lie: by operation and by machine."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from stwt_core.analysis.risk import ScheduleRisk
from stwt_core.model.instance import Floats, Instance
from stwt_core.reporting.charts.style import (
    HEAT_SCALE,
    NEUTRAL,
    escape_markup,
    figure,
    name_axis,
    rows_axis,
    titled,
    with_error_bars,
)
from stwt_core.reporting.wording import cost_word, missing_bound, money_unit, number, time_unit, with_interval
from stwt_core.simulation.estimates import Estimate, exactly

_MOST_HOVERED = 12_000


def penalty_map(risk: ScheduleRisk) -> go.Figure:
    values = np.where(np.isnan(risk.instance.times), np.nan, risk.expected_penalty)
    title = f"Expected penalty ({money_unit(risk.instance)})"
    return _operation_map(risk, values, title, float(np.nanmax(values)) or 1.0)


def criticality_map(risk: ScheduleRisk) -> go.Figure:
    title = "On a critical path (%)" if risk.instance.overhead else "On a path to lateness (%)"
    return _operation_map(risk, 100 * risk.criticality, title, 100.0)


def savings_chart(risk: ScheduleRisk) -> go.Figure:
    title = f"Expected {cost_word(risk.instance)} saved if 10% faster ({money_unit(risk.instance)})"
    return _machine_bars(risk.instance, risk.savings, title)


def load_chart(plan: Instance) -> go.Figure:
    work = "Work a crew" if plan.capacity.max() > 1 else "Work"
    return _machine_bars(
        plan, list(map(exactly, np.nansum(plan.times, axis=0) / plan.capacity)), f"{work} ({time_unit(plan)})"
    )


def _operation_map(risk: ScheduleRisk, values: Floats, title: str, highest: float) -> go.Figure:
    plan, order = risk.instance, list(risk.evaluation.order)
    heat = {
        "type": "heatmap",
        "z": values[order],
        "zmin": 0,
        "zmax": highest,
        "colorscale": HEAT_SCALE,
        "colorbar": {"title": {"text": escape_markup(title), "side": "right"}, "thickness": 12},
        "xgap": 1,
        "ygap": int(plan.n_jobs <= 60),
        "hoverinfo": "z",
        "hoverongaps": False,
    }
    if values.size <= _MOST_HOVERED:
        heat["hoverinfo"] = "text"
        heat["hovertext"] = [
            [
                escape_markup(f"{plan.jobs[job]}, {name}: {number(values[job, k])}")
                for k, name in enumerate(plan.machines)
            ]
            for job in order
        ]
    height = int(np.clip(120 + 22 * plan.n_jobs, 280, 760))
    return figure([heat], name_axis(plan.machines, 20, side="top"), rows_axis(plan.names(order), 30), height)


def _machine_bars(plan: Instance, figures: Sequence[Estimate], title: str) -> go.Figure:
    bars = {
        "type": "bar",
        "orientation": "h",
        **with_error_bars("x", figures, color="#B8322A"),
        "y": np.arange(len(figures)),
        "marker": {"color": NEUTRAL},
        "hoverinfo": "text",
        "hovertext": [
            escape_markup(f"{name}: {with_interval(f)}") for name, f in zip(plan.machines, figures, strict=True)
        ],
    }
    height = int(np.clip(100 + 28 * len(figures), 160, 760))
    mode = "normal" if any(each.value < 0 for each in figures) else "nonnegative"
    chart = figure([bars], titled(title, rangemode=mode), rows_axis(plan.machines, 35), height)
    return chart.update_layout(margin_r=100) if any(map(missing_bound, figures)) else chart  # room for those words
