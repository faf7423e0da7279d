"""Distributions: of penalties, and of losses against hindsight."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import plotly.graph_objects as go

from stwt_core.analysis.comparison import Comparison
from stwt_core.analysis.losses import Loss
from stwt_core.analysis.stability import Stability
from stwt_core.model.instance import Floats, Instance
from stwt_core.reporting.algorithm_names import METHODS, full_label
from stwt_core.reporting.charts.outliers import Reach, cut_axis, range_without_outliers
from stwt_core.reporting.charts.style import (
    NEUTRAL,
    amount_axis,
    colour,
    escape_markup,
    figure,
    rows_axis,
    series,
    titled,
)
from stwt_core.reporting.gaps import is_measurable
from stwt_core.reporting.losses import standing
from stwt_core.reporting.wording import cost_word, money, money_unit, number, percent, roughly

BOX_READING = "A box holds the middle half of the outcomes, and its whiskers 90%. The marker in it is the mean."
PLANNED_READING = "▽ is the cost if all goes to plan."
_LEAST_SHARE = 0.001  # of the best cost, for a gap to be given in figures
_MOST_EXPLAINED = 6  # rows that have room for a second line


@dataclass(frozen=True)
class Distributions:
    """By sequence, the best first: its `samples`, a `summary` to stand beside it, its mean and its cost as planned.

    A mean is given where it is known better than the samples have it.
    """

    samples: Mapping[str, Floats]
    axis: str
    summaries: Mapping[str, str] = field(default_factory=dict)
    means: Mapping[str, float] = field(default_factory=dict)
    planned: Mapping[str, float] = field(default_factory=dict)

    def mean(self, name: str) -> float:
        """Of one sequence."""
        return self.means.get(name, float(self.samples[name].mean()))


def penalty_distributions(comparison: Comparison, names: Collection[str] | None = None) -> Distributions:
    """Of the orders with these `names` (default: all)."""
    plan = comparison.instance
    shown = {name: comparison.evaluations[name] for name in comparison.ranking if names is None or name in names}
    return Distributions(
        {name: each.costs for name, each in shown.items()},
        f"{cost_word(plan).capitalize()} ({money_unit(plan)})",
        {name: _penalty_summary(comparison, name) for name in shown},
        {name: each.expected_cost.value for name, each in shown.items()},
        {name: each.cost for name, each in shown.items()},
    )


def _penalty_summary(comparison: Comparison, name: str) -> str:
    plan, best, cvar = comparison.instance, comparison.recommended, comparison.options.cvar
    cost, least = (comparison.evaluations[each].objective(cvar).value for each in (name, best))
    text = f"{money(roughly(cost), plan)} {'on average' if cvar is None else f'in the worst {percent(cvar)}'}"
    if name == best:
        return f"{text}: best"
    if not is_measurable(comparison.difference(name, best), plan, least):
        return f"{text}: tied"
    if cost < (1 + _LEAST_SHARE) * least:
        return f"{text}: under {percent(_LEAST_SHARE)} more"
    return f"{text}: {percent(cost / least - 1)} more" if 0 < least < cost < 10 * least else text


def loss_distributions(
    losses: Mapping[str, Loss], names: Collection[str], stability: Stability, plan: Instance
) -> Distributions:
    """Each copy's loss in money."""
    means = {name: loss.mean.value for name, loss in losses.items() if name in names}
    summaries = {}
    for name, mean in means.items():
        beside_best = standing(name, losses, stability, plan)
        summaries[name] = f"{money(roughly(mean), plan)} on average"
        if beside_best != "more than noise":
            summaries[name] += ": steadiest" if beside_best == "steadiest" else ": tied"
    regrets = {name: stability.regrets(name) for name in means}
    return Distributions(regrets, f"Loss against hindsight ({money_unit(plan)})", summaries, means)


def delta_distributions(paper: Stability, names: Collection[str]) -> Distributions:
    """The ratios whose mean is the paper's Δ, in the sequence of `names`. Some copy must have one."""
    ratios = {name: 100 * paper.ratios(name)[paper.references > 0] for name in names}
    summaries = {name: f"Δ = {number(float(each.mean()))}%" for name, each in ratios.items()}
    return Distributions(ratios, "Above the paper's tabu search with hindsight (%)", summaries)


def box_chart(shown: Distributions) -> go.Figure:
    """The middle half as a box, whiskers at the 5th and 95th percentiles, and a marker at the mean."""
    traces, reaches = [], []
    for row, (name, values) in enumerate(shown.samples.items()):
        levels = np.quantile(values, [0.05, 0.25, 0.5, 0.75, 0.95], method="inverted_cdf")
        parts = zip(("lowerfence", "q1", "median", "q3", "upperfence"), levels[:, None], strict=True)
        look = {"line": {"color": colour(name)}, "fillcolor": colour(name, 0.3), "hoverinfo": "x"}
        traces.append({"type": "box", "y": [row], "orientation": "h", "width": 0.5, **dict(parts), **look})
        reaches.append(_reach(shown, name, levels[0], levels[-1]))
    return _chart_in_rows(shown, traces, reaches, max(high for _, high in reaches), 28)


def violin_chart(shown: Distributions) -> go.Figure:
    """Each sample's density, a row an order, and a marker at the mean."""
    traces = [
        {
            "type": "violin",
            "name": escape_markup(full_label(name)),
            "x": values,
            "y0": row,
            "orientation": "h",
            "width": 0.85,
            "spanmode": "hard",
            "points": False,
            "line": {"color": colour(name), "width": 1.5},
            "fillcolor": colour(name, 0.3),
            "hoverinfo": "x",
        }
        for row, (name, values) in enumerate(shown.samples.items())
    ]
    return _chart_in_rows(shown, traces, _bulk_reaches(shown), _highest(shown), 36)


def _chart_in_rows(
    shown: Distributions, shapes: list[dict[str, Any]], reaches: list[Reach], highest: float, row_pixels: int
) -> go.Figure:
    """Each row's shape with its markers, its name on the left and its summary on the right."""
    names, visible = list(shown.samples), range_without_outliers(reaches, highest)
    traces = []
    for row, (name, shape) in enumerate(zip(names, shapes, strict=True)):
        mean: dict[str, Any] = series(name) | {
            "x": [shown.mean(name)],
            "y": [row],
            "mode": "markers",
            "hoverinfo": "text",
        }
        mean["hovertext"] = f"mean {number(shown.mean(name))}"
        if visible and shown.mean(name) > visible[1]:
            mean |= {"x": [visible[1]], "mode": "markers+text", "text": "off the scale ", "textposition": "middle left"}
            mean["marker"] = mean["marker"] | {"symbol": "triangle-right", "size": 12}
        traces += [shape, mean]
    if shown.planned:
        traces.append(_planned_marks([shown.planned[name] for name in names]))
    labels = rows_axis([full_label(name) for name in names])
    if len(names) <= _MOST_EXPLAINED:
        labels |= {"ticktext": list(map(_explained_label, names)), "tickfont": {"size": 13}}
        row_pixels = 46
    layout: dict[str, Any] = {"showlegend": False, "margin": {"l": 10, "r": 10, "t": 8, "b": 10}}
    if shown.summaries:
        beside = {"overlaying": "y", "side": "right", "automargin": True, "tickfont": {"size": 13}}
        texts = [escape_markup(shown.summaries[name]) for name in names]
        layout["yaxis2"] = rows_axis(names) | beside | {"ticktext": texts}
        traces.append({"type": "scatter", "x": [None], "y": [0], "yaxis": "y2"})  # Plotly draws no axis without a trace
    axis = cut_axis(amount_axis(shown.axis, shown.samples.values()), visible, highest)
    return figure(traces, axis, labels, 60 + row_pixels * len(names), **layout)


def _explained_label(name: str) -> str:
    label = f"<b>{escape_markup(full_label(name))}</b>"
    return f"{label}<br>{METHODS[name]}" if name in METHODS else label


def _planned_marks(costs: list[float]) -> dict[str, Any]:
    return {
        "type": "scatter",
        "name": "If all goes to plan",
        "mode": "markers",
        "cliponaxis": False,
        "x": costs,
        "y": [row - 0.36 for row in range(len(costs))],
        "marker": {"symbol": "triangle-down-open", "size": 8, "color": NEUTRAL},
        "hoverinfo": "text",
        "hovertext": [f"{number(cost)} if all goes to plan" for cost in costs],
    }


def _reach(shown: Distributions, name: str, low: float, high: float) -> Reach:
    marks = [float(low), float(high), shown.mean(name), shown.planned.get(name, shown.mean(name))]
    return min(marks), max(marks)


def _bulk_reaches(shown: Distributions) -> list[Reach]:
    """All of each sample but a far tail."""
    reaches = []
    for name, values in shown.samples.items():
        low, high = np.quantile(values, [0.05, 0.95], method="inverted_cdf")
        fence = high + (high - low) if high > low else np.inf
        reaches.append(_reach(shown, name, values.min(), min(values.max(), fence)))
    return reaches


def _highest(shown: Distributions) -> float:
    return max(float(values.max()) for values in shown.samples.values())


def histogram_chart(shown: Distributions) -> go.Figure:
    """Outlines on shared bins, which stay readable where eight filled histograms would not."""
    samples, visible = shown.samples, range_without_outliers(_bulk_reaches(shown), _highest(shown))
    pooled = np.concatenate(list(samples.values()))
    margin = 0.0 if np.ptp(pooled) else abs(pooled[0]) / 10 or 1.0
    bins = int(np.clip(2 * np.sqrt(len(pooled) / len(samples)), 8, 40))
    last_edge = visible[1] if visible else pooled.max() + margin
    edges = np.linspace(pooled.min() - margin * pooled.any(), last_edge, bins + 1)
    traces = []
    for name, values in samples.items():
        shares = 100 * np.histogram(values, edges)[0] / len(values)
        outline = {"x": np.repeat(edges, 2), "y": np.pad(np.repeat(shares, 2), 1), "mode": "lines"}
        traces.append(series(name, width=2) | outline | {"fill": "tozeroy", "fillcolor": colour(name, 0.08)})
    axis = cut_axis(amount_axis(shown.axis, samples.values()), visible, _highest(shown))
    return figure(traces, axis, titled("Share of outcomes (%)"), 300)


def cumulative_chart(shown: Distributions) -> go.Figure:
    """For each order, the chance of an amount or less."""
    traces = []
    for name, values in shown.samples.items():
        levels = np.linspace(0, 1, min(len(values), 200) + 1)
        points = {"x": np.quantile(values, levels, method="inverted_cdf"), "y": 100 * levels, "mode": "lines"}
        traces.append(series(name, shape="hv") | points)
    visible = range_without_outliers(_bulk_reaches(shown), _highest(shown))
    axis = cut_axis(amount_axis(shown.axis, shown.samples.values()), visible, _highest(shown))
    return figure(traces, axis, titled("Chance of this or less (%)", range=[-2, 102]), 300)
