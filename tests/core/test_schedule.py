"""The plan and its deterministic schedule."""

import numpy as np
import pytest
from hypothesis import given

from stwt_core import Adjustments, InputError, Instance, build_schedule, late_in_every_order, taillard
from tests import plain
from tests.plans import plans


@given(plans(12))
def test_a_schedule_equals_the_plain_recurrence(plan):
    schedule = build_schedule(plan)
    assert schedule.cost == pytest.approx(plain.cost(plan, schedule.order))
    for job, machine, end, _ in plain.operations(plan, schedule.order):
        assert schedule.end[job, machine] == pytest.approx(float(end), rel=1e-12, abs=0)
    assert (np.isnan(schedule.end) == np.isnan(plan.times)).all()


def test_ending_on_a_decimal_due_date_is_on_time():
    assert build_schedule(Instance([[0.1, 0.2]], [0.3])).cost == 0
    assert build_schedule(Instance([[0.1, 0.2000001]], [0.3])).cost == 1


def test_a_blank_time_skips_the_machine_and_a_zero_time_waits_for_it():
    assert build_schedule(Instance([[1, 9, None], [1, None, 1]])).end[1, 2] == 3
    assert build_schedule(Instance([[1, 9, None], [1, 0, 1]])).end[1, 2] == 11


def test_a_due_date_a_job_belongs_to_its_last_operation_and_costs_1():
    assert Instance([[1, 2], [1, None]], [5, 5]).penalties.tolist() == [[0, 1], [1, 0]]


@given(plans(5))
def test_late_in_every_order_agrees_with_trying_every_order(plan):
    always = np.all([build_schedule(plan, order).late for order in plain.all_orders(plan)], axis=0)
    assert (late_in_every_order(plan) == always).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"times": [[1, -2]]}, "Job 'J1' on 'M2': the time -2 is negative"),
        ({"times": [[1], [None]]}, "Job 'J2' has no time"),
        ({"times": [[1], [1, 2]]}, "rows of equal length"),
        ({"times": [[np.inf]]}, "beyond"),
        ({"times": [[1, None]], "due": [[1, 2]]}, "stage without a time"),
        ({"times": [[1], [2]], "jobs": ["a", "a"]}, "named 'a'"),
        ({"times": [[1]], "frozen": ["x"]}, "no job 'x'"),
        ({"times": np.ones((2001, 1))}, "limit is 2,000"),
    ],
)
def test_a_bad_plan_is_refused_with_its_place(arguments, message):
    with pytest.raises(InputError, match=message):
        Instance(**arguments)


@pytest.mark.parametrize(
    ("order", "message"),
    [(["J2", "J1"], "leaves out 'J3'"), (["J2", "J1", "J1"], "more than once"), ([0, 1, 2], "begin with the frozen")],
)
def test_a_bad_order_is_refused(order, message):
    with pytest.raises(InputError, match=message):
        Instance([[1], [2], [3]], frozen=["J2"]).order(order)


def test_adjustments_multiply_penalties_and_the_due_dates_still_ahead():
    plan = Adjustments({"M2": 3}, {"J1": 2}, 1.5).apply(Instance([[1, 1], [1, 1]], [[-2, 4], [2, 6]]))
    assert (plan.weights.tolist(), plan.due.tolist()) == ([[2, 6], [1, 3]], [[-2, 6], [3, 9]])


def test_taillard_instances_have_the_published_times_and_the_papers_due_dates():
    plan = taillard("ta001", seed=4, weight_range=(2, 5))
    assert (plan.times[0].tolist(), plan.times.sum()) == ([54, 79, 16, 66, 58], 5153)
    stretch = plan.due / plan.times.cumsum(axis=1)
    assert 1 <= stretch.min() < 1.2 < 3.8 < stretch.max() <= 4
    assert set(plan.weights.flat) == {2, 3, 4, 5}
    assert plan.digest != taillard("ta001", seed=5, weight_range=(2, 5)).digest
