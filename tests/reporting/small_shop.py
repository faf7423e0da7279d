"""An invented shop small enough to work out by hand, and comparisons of orders chosen by the test.

job  Cut  Weld  due  penalty        order  Weld ends  late by   penalty
A    4    2     12   10             ABC    6, 9, 14   B 5, C 8  130
B    1    3     4    100            BAC    4, 7, 12   C 6       30
C    2    5     6    30             BCA    4, 9, 11   C 3       30
                                    CAB    7, 9, 12   C 1, B 8  130
"""

from dataclasses import replace

import numpy as np
from scipy import stats

from stwt_core import Comparison, Estimate, Instance, SearchOptions, Solution, Uncertainty, evaluate
from stwt_core.simulation.estimates import Limits

SHOP = Instance(
    [[4, 2], [1, 3], [2, 5]],
    [12, 4, 6],
    [10, 100, 30],
    jobs="ABC",
    machines=["Cut", "Weld"],
    name="Shop",
    time_unit="days",
    currency="EUR",
)
CERTAIN = Uncertainty(alpha=0)
LOOSE_DATES = Uncertainty("normal-due", c=0.25)


def late_chance(end, due):
    """Under LOOSE_DATES."""
    return stats.norm.cdf(end, due, 0.25 * due)


EXPECTED = {
    "ABC": 10 * late_chance(6, 12) + 100 * late_chance(9, 4) + 30 * late_chance(14, 6),  # 130.2
    "BAC": 10 * late_chance(7, 12) + 100 * late_chance(4, 4) + 30 * late_chance(12, 6),  # 80.5
    "BCA": 10 * late_chance(11, 12) + 100 * late_chance(4, 4) + 30 * late_chance(9, 6),  # 83.0
    "CAB": 10 * late_chance(9, 12) + 100 * late_chance(12, 4) + 30 * late_chance(7, 6),  # 124.0
}


def about(value, margin=0.0):
    return Estimate(value, value - margin, value + margin)


def compared(orders, plan=SHOP, uncertainty=CERTAIN, *, costs=None, iterations=None, stopped=(), cvar=None):
    """A comparison in which each algorithm found the order given. `costs` replaces the scenarios' penalties."""
    evaluations, solutions = {}, {}
    for name, order in ({"as-listed": plan.jobs} | orders).items():
        each = evaluate(plan, list(order), uncertainty, scenarios=400)
        if costs:
            sample = np.array(costs[name], float)
            extremes = each.extremes._replace(cost=Limits(sample.min(), sample.max()))
            each = replace(each, costs=sample, expected_cost=about(sample.mean()), exact=False, extremes=extremes)
        evaluations[name] = each
        if name in orders:
            made = (iterations or {}).get(name, 9)
            solutions[name] = Solution(name, each.order, each.cost, each.makespan, 0.5, made, (), name in stopped)
    return Comparison(plan, uncertainty, SearchOptions(cvar=cvar), solutions, evaluations)
