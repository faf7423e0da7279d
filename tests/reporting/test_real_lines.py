"""Analysis and reports on plans where a flat penalty and one machine a stage would give other figures."""

from datetime import date, datetime

import numpy as np
import pytest
from scipy import stats

from stwt_core import Calendar, Instance, StageCalendar, Uncertainty, job_table
from stwt_core.analysis.comparison import compare
from stwt_core.analysis.crews import crew_savings
from stwt_core.analysis.risk import schedule_risk
from stwt_core.cli.evaluate import evaluation_json
from stwt_core.reporting import tables, verdicts
from stwt_core.reporting.charts.gantt import gantt_chart
from tests import plain_lines
from tests.plans import random_line

CERTAIN = Uncertainty(alpha=0)


@pytest.mark.parametrize(("kind", "deviation"), [("normal-times", 2.0), ("normal-due", 1.8)])
def test_time_late_and_its_penalty_follow_the_normal_loss_function(kind, deviation):
    plan = Instance([[10]], [9], rates=[3])
    [row] = tables.job_table(schedule_risk(plan, None, Uncertainty(kind, alpha=0.2, c=0.2))).to_dict("records")
    late = deviation * stats.norm.pdf(1 / deviation) + stats.norm.cdf(1 / deviation)
    cells = {name.split(" (")[0]: cell for name, cell in row.items()}
    assert cells["Planned time late"] == 1
    assert cells["Expected time late"] == pytest.approx(late, rel=0.04)
    assert cells["Expected penalty"] == pytest.approx(3 * late, rel=0.04)


def test_only_a_job_whose_penalty_has_stopped_growing_is_given_up():
    plan = Instance([[5], [5]], [1, 1], rates=[1, 1], caps=[np.nan, 2], jobs=["A", "B"])
    risk = schedule_risk(plan, None, CERTAIN, scenarios=8)
    assert "gives up the due date of 1 job: B (9 " in verdicts.schedule_verdict(risk)
    assert "reached its cap" in verdicts.given_up_note(risk)
    assert verdicts.nothing_at_stake(plan) is None


def test_an_overhead_is_at_stake_and_makes_the_longest_path_critical():
    plan = Instance([[5, 1], [1, 1]], overhead=2)
    risk = schedule_risk(plan, [1, 0], CERTAIN, scenarios=8)
    assert verdicts.nothing_at_stake(plan) is None
    assert risk.criticality.tolist() == [[1, 1], [1, 0]]
    assert risk.expected_overhead == 14
    assert evaluation_json(plan, risk.evaluation, None)["finish"].tolist() == [7, 2]


def test_one_more_crew_saves_what_the_plain_model_says():
    plan, order = random_line(3, 7, 3), range(7)
    larger = [plan.replace(capacity=plan.capacity + more) for more in np.eye(3)]
    saved = [float(plain_lines.cost(plan, order) - plain_lines.cost(each, order)) for each in larger]
    assert any(saved)
    assert [each.value for each in crew_savings(plan, order, CERTAIN, scenarios=8).savings.values()] == pytest.approx(
        saved
    )


def test_the_gantt_has_a_lane_a_crew_with_changeovers_and_waits():
    plan = Instance(
        [[4, 1], [2, 1]], capacity=[2, 1], waits=[3, 0], changeovers=np.full((2, 2, 2), 0.5), machines=["Dig", "Lay"]
    )
    chart = gantt_chart(schedule_risk(plan, None, CERTAIN, scenarios=8), "machine")
    traces = {trace.name: trace for trace in chart.data}
    assert list(chart.layout.yaxis.ticktext) == ["Dig · 1", "Dig · 2", "Lay"]
    assert list(chart.data[0].y) == [0, 2, 1, 2]
    assert (list(traces["Wait"].base), list(traces["Wait"].x)) == ([4, 2], [3, 3])
    assert (list(traces["Changeover"].base), list(traces["Changeover"].x)) == ([6.5], [0.5])


def test_savings_are_stated_against_earliest_due_date_even_if_it_is_left_out():
    plan = Instance([[1], [4]], [2, 1], rates=[10, 1])  # by due date 3 + 30; as listed 4
    found = compare(plan, CERTAIN, algorithms=[], scenarios=8)
    assert found.evaluations["earliest-due-date"].cost == 33
    assert "(87.9%) on earliest due date first." in verdicts.comparison_verdict(found)


def test_an_oven_that_runs_at_night_shows_its_real_hours():
    monday = Calendar(date(2027, 3, 1), "hours")
    plan = Instance(
        [[6, 10]], [datetime(2027, 3, 1, 23)], calendar=monday, stage_calendars=[None, StageCalendar((0, 24))]
    )
    risk = schedule_risk(plan, None, Uncertainty(alpha=0), scenarios=10)
    row, (bars, *_) = job_table(risk).iloc[0], (figure := gantt_chart(risk)).data
    # The oven starts at 14:00 and ends at midnight, an hour late. The line's clock stopped at 16:00.
    assert (row["Planned finish"], row["Promise at 90%"], row["Due"]) == (
        *[datetime(2027, 3, 2)] * 2,
        datetime(2027, 3, 1, 23),
    )
    assert [*bars.base, *bars.x] == pytest.approx([8 / 24, 14 / 24, 6 / 24, 10 / 24])
    assert (figure.layout.shapes[1].x0, figure.layout.xaxis.side) == (pytest.approx(16 / 24), "top")
