"""Figures against time, a parameter, a stress or a plan's size."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from stwt_core.analysis.study import StudyRow
from stwt_core.analysis.sweeps import PARAMETERS, SweepRow
from stwt_core.analysis.wrong_assumptions import RegretRow, StressRow
from stwt_core.model.instance import Floats, Instance
from stwt_core.reporting.charts.outliers import cut_axis, range_without_outliers
from stwt_core.reporting.charts.style import (
    HEAT_SCALE,
    amount_axis,
    colour,
    escape_markup,
    figure,
    name_axis,
    series,
    titled,
    with_error_bars,
)
from stwt_core.reporting.wording import missing_bound, money_unit, number, with_interval
from stwt_core.search.algorithms import label_of
from stwt_core.search.solving import Solution


def convergence_chart(solutions: Mapping[str, Solution], plan: Instance) -> go.Figure:
    """Each search's criterion against its time, for those that kept a trace."""
    traces = []
    for name, solution in solutions.items():
        if solution.trace:
            seconds, values = np.array(solution.trace).T
            traces.append(series(name, shape="hv") | {"x": 1000 * seconds, "y": values, "mode": "lines"})
    x = titled("Search time (ms, logarithmic)", type="log", dtick=1)
    y = amount_axis(f"The search's own criterion ({money_unit(plan)})", (trace["y"] for trace in traces))
    return figure(traces, x, y)


def sweep_chart(rows: Sequence[SweepRow], field: str, parameter: str, title: str, scale: float = 1.0) -> go.Figure:
    """The rows' `field` times `scale`: a line an algorithm, in the band of its interval.

    A marker is hollow where the interval lacks an end.
    """
    traces = []
    for name in dict.fromkeys(row.algorithm for row in rows):
        points = {row.value: getattr(row, field).times(scale) for row in rows if row.algorithm == name}
        at = sorted(points)
        values, low, high = np.array([points[value] for value in at]).T
        low, high = (np.where(np.isfinite(end), end, values) for end in (low, high))
        band = {"x": at + at[::-1], "y": np.append(low, high[::-1]), "fill": "toself", "mode": "none"}
        look = {"fillcolor": colour(name, 0.15), "showlegend": False, "hoverinfo": "skip"}
        texts = [escape_markup(f"{label_of(name)}: {with_interval(points[value])}") for value in at]
        line = {"x": at, "y": values, "mode": "lines+markers", "hoverinfo": "text", "hovertext": texts}
        marker = series(name)["marker"]
        filled, hollow = marker["symbol"], marker["symbol"] + "-open"
        line["marker"] = marker | {"symbol": [hollow if missing_bound(points[x]) else filled for x in at]}
        traces += [series(name) | band | look, series(name) | line]
    ticks = {"tickvals": at, "ticktext": list(map(number, at)), "type": "log" if parameter == "lambda" else "linear"}
    y = _axis_without_outliers(title, [trace["y"] for trace in traces[1::2]], (trace["y"] for trace in traces))
    return figure(traces, titled(PARAMETERS[parameter].label, **ticks), y, 380)


def _axis_without_outliers(title: str, by_series: list[Floats], drawn: Iterable[Floats]) -> dict[str, Any]:
    reaches = [(float(values.min()), float(values.max())) for values in by_series]
    highest = max(high for _, high in reaches)
    return cut_axis(amount_axis(title, drawn), range_without_outliers(reaches, highest), highest)


def regret_chart(rows: Sequence[RegretRow], symbol: str, plan: Instance) -> go.Figure:
    """The regret for each spread planned for and spread that occurs. `symbol` names the spread."""
    spreads = sorted({row.planned for row in rows})
    regrets = {(row.planned, row.actual): row.regret for row in rows}
    grid = [[regrets[planned, actual] for actual in spreads] for planned in spreads]
    heat = {
        "type": "heatmap",
        "z": [[cell.value for cell in row] for row in grid],
        "zmin": 0,
        "zmax": max(regret.value for regret in regrets.values()) or 1,
        "text": [[number(cell.value) for cell in row] for row in grid],
        "texttemplate": "%{text}",
        "hovertext": [[with_interval(cell) for cell in row] for row in grid],
        "hoverinfo": "text",
        "colorscale": [[0, "#F3F1EA"], *HEAT_SCALE[2:]],
        "colorbar": {
            "title": {"text": escape_markup(f"Regret ({money_unit(plan)})"), "side": "right"},
            "thickness": 12,
        },
        "xgap": 2,
        "ygap": 2,
    }
    labels = list(map(number, spreads))
    x, y = (name_axis(labels, **titled(f"Spread {what} ({symbol})")) for what in ("that occurs", "planned for"))
    return figure([heat], x, y, 380)


def stress_chart(rows: Sequence[StressRow], field: str, title: str) -> go.Figure:
    """`field` is "objective" or "p95"."""
    traces = []
    for name in dict.fromkeys(row.algorithm for row in rows):
        own = [row for row in rows if row.algorithm == name]
        estimates = [getattr(row, field) for row in own]
        traces.append(
            {
                "type": "bar",
                "name": escape_markup(label_of(name)),
                "x": [row.stress.label for row in own],
                **with_error_bars("y", estimates, color="#888", width=2),
                "hoverinfo": "text",
                "hovertext": [escape_markup(f"{label_of(name)}: {with_interval(each)}") for each in estimates],
                "marker": {"color": colour(name)},
            }
        )
    bars = [np.append(trace["y"], 0) for trace in traces]
    y = _axis_without_outliers(title, bars, bars)
    return figure(traces, {"type": "category"}, y, barmode="group")


def study_chart(rows: Sequence[StudyRow], field: str, title: str) -> go.Figure:
    """The instances' `field` in percent, by size group."""
    traces: list[dict[str, Any]] = []
    for name in dict.fromkeys(row.algorithm for row in rows):
        own = [row for row in rows if row.algorithm == name and getattr(row, field) is not None]
        traces.append(
            {
                "type": "box",
                "name": escape_markup(label_of(name)),
                "x": [row.group for row in own],
                "y": [100 * getattr(row, field) for row in own],
                "hovertext": [escape_markup(row.instance) for row in own],
                "marker": {"color": colour(name), "size": 4},
                "line": {"width": 1.5},
            }
        )
    y = amount_axis(title, (trace["y"] for trace in traces))
    return figure(traces, titled("Jobs × machines", type="category"), y, 400, boxmode="group")
