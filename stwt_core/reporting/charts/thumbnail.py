"""A small picture of one uncertain value, for the sidebar."""

import numpy as np
import plotly.graph_objects as go

from stwt_core.model.durations import durations_of
from stwt_core.model.instance import Instance
from stwt_core.model.uncertainty import Uncertainty
from stwt_core.reporting.charts.style import NEUTRAL, figure, titled
from stwt_core.reporting.wording import time_unit


def uncertainty_chart(uncertainty: Uncertainty, plan: Instance) -> go.Figure:
    """A thumbnail of how a typical duration or due date may turn out."""
    mean = uncertainty.typical_value(plan)
    parts = [] if uncertainty.is_papers_for(plan) else durations_of(plan, uncertainty).parts
    if parts:  # the middle one of the commonest kind
        _, family = max(parts, key=lambda part: len(part[1].mean))
        row = int(np.argsort(family.mean[:, 0])[len(family.mean) // 2])
        edges = np.linspace(0, 1.25 * family.draw(np.full(family.mean.shape, 2.0))[row, 0] + 1e-9, 82)
        below = family.cdf(edges)[row]
    else:
        is_flat = uncertainty.is_certain or not uncertainty.is_papers_for(plan)
        reach = mean if is_flat else max(3.5 * float(uncertainty.deviation(mean)), mean)
        edges = np.linspace(max(mean - reach, 0), mean + reach, 82)
        below = (edges > mean) * 1.0 if is_flat else uncertainty.cdf(mean, edges)
    curve = {"type": "scatter", "x": (edges[1:] + edges[:-1]) / 2, "y": np.diff(below), "fill": "tozeroy"}
    what = "duration" if uncertainty.case.random_times else "due date"
    x = titled(f"A typical {what} ({time_unit(plan)})", showgrid=False, nticks=5, automargin=False)
    x["title"] |= {"font": {"size": 12}, "standoff": 6}
    return figure(
        [curve | {"mode": "lines", "line": {"color": NEUTRAL}, "hoverinfo": "skip"}],
        x,
        {"visible": False},
        78,
        margin={"l": 4, "r": 4, "t": 2, "b": 40},
    )
