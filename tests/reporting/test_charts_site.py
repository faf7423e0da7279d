"""The flow line, the baseline, names at 50 jobs, and costs of 0."""

from datetime import date

import numpy as np
import pytest

from stwt_core import Calendar, Instance, Uncertainty, schedule_risk
from stwt_core.analysis.replanning import Published
from stwt_core.reporting.charts.distributions import Distributions, box_chart
from stwt_core.reporting.charts.flow_line import flow_line_chart
from stwt_core.reporting.charts.gantt import gantt_chart
from stwt_core.reporting.wording import with_interval
from stwt_core.simulation.estimates import Estimate

PLAN = Instance([[2, 1], [3, 4]], jobs=["A", "B"], machines=["Walls", "Roof"], time_unit="days")


def risk_of(plan):
    return schedule_risk(plan, None, Uncertainty(alpha=0), scenarios=2)


def test_a_trade_rises_through_each_job():
    chart = flow_line_chart(risk_of(PLAN))
    assert [(each.name, each.x) for each in chart.data] == [("Walls", (0, 2, 2, 5)), ("Roof", (2, 3, 5, 9))]
    assert chart.data[1].y == (-0.5, 0.5, 0.5, 1.5)
    assert (chart.layout.yaxis.ticktext, chart.layout.yaxis.range) == (("A", "B"), (-0.5, 1.5))


@pytest.mark.parametrize("calendar", [None, Calendar(date(2027, 4, 5))])
@pytest.mark.parametrize(("by", "rows"), [("job", [0, 0, 1, 1]), ("machine", [0, 1, 0, 1])])
def test_the_baseline_stays_where_it_was_published(calendar, by, rows):
    plan = PLAN.replace(calendar=calendar)
    baseline = Published.of(risk_of(plan), 0.9).baseline
    bars = gantt_chart(risk_of(plan.replace(times=[[4, 1], [3, 4]])), by, baseline=baseline).data[-1]
    assert bars.name == "As published"
    drawn = zip(np.round(list(bars.base), 3), np.round(bars.x, 3), np.floor(bars.y), strict=True)
    assert sorted(drawn) == sorted(zip([0, 2, 2, 5], [2, 1, 3, 4], rows, strict=True))


def test_fifty_jobs_have_their_whole_names():
    names = [f"Plot {number}" for number in range(1, 51)]
    risk = risk_of(Instance(np.ones((50, 5)), jobs=names))
    bars = gantt_chart(risk, "machine").data[0]
    assert (set(bars.text), bars.textangle, bars.constraintext) == (set(names), -90, "none")
    by_job = gantt_chart(risk)
    assert (by_job.layout.yaxis.ticktext, by_job.data[-1].text[-1]) == (tuple(names), "Plot 50 ")


def test_a_cost_of_nothing_is_0_and_no_axis_zooms_to_its_rounding():
    assert with_interval(Estimate(0, 0, 1.11e-10)) == "0"
    assert with_interval(Estimate(0, 0, 0.4)) == "0 (0 to 0.4)"
    chart = box_chart(Distributions({"neh": np.array([0, 1e-10]), "tabu": np.zeros(2)}, "Penalty"))
    assert chart.layout.xaxis.range == (0, 1)
