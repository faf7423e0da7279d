"""One small plan whose figures have closed forms, and results made by hand, for tables and charts.

Paint never makes a job wait, so every end is a sum of normal times with a deviation of 10% each.
In the order C, A, B:

    operation   start  end  variance  due  penalty
    C, Saw          0   10      1       -        -
    C, Paint       10   12      1.04   13      300
    A, Saw         10   30      5      29        7
    A, Paint       30   34      5.16   35       40
    B, Saw         30   60     14      57      200
"""

from datetime import date
from functools import cache

import numpy as np
from scipy import stats

from stwt_core import Calendar, Instance, SearchOptions, Uncertainty, evaluate, schedule_risk
from stwt_core.analysis.comparison import Comparison
from stwt_core.analysis.stability import Stability
from stwt_core.analysis.sweeps import SweepRow
from stwt_core.analysis.wrong_assumptions import RegretRow, StressRow
from stwt_core.search.solving import Solution
from stwt_core.simulation.estimates import Estimate
from stwt_core.simulation.sampling import Stress

PLAN = Instance(
    [[20, 4], [30, None], [10, 2]],
    [[29, 35], [57, None], [None, 13]],
    [[7, 40], [200, None], [None, 300]],
    jobs=["A", "B", "C"],
    machines=["Saw", "Paint"],
    name="shop",
    time_unit="days",
    currency="EUR",
)
DATED = PLAN.replace(calendar=Calendar(date(2027, 3, 1)))  # a Monday
SPREAD = Uncertainty(alpha=0.1, beta=0.5)
ORDER, SCENARIOS = (2, 0, 1), 40_000
ORDERS = {"as-listed": (0, 1, 2), "neh": (0, 2, 1), "tabu": ORDER, "robust": ORDER}

# The operations that have a due date, as rows over the five times in running order.
_PATHS = np.array([[1, 1, 0, 0, 0], [1, 0, 1, 0, 0], [1, 0, 1, 1, 0], [1, 0, 1, 0, 1]])
_TIMES, _DUE, PENALTIES = np.array([10, 2, 20, 4, 30]), np.array([13, 29, 35, 57]), np.array([300, 7, 40, 200])
FINISH = stats.norm([12, 34, 60], np.sqrt([1.04, 5.16, 14]))  # of C, A, B
_GAPS, _DEVIATIONS = _PATHS @ _TIMES - _DUE, 0.1 * np.sqrt(_PATHS @ _TIMES**2)
TIME_LATE = _DEVIATIONS * stats.norm.pdf(_GAPS / _DEVIATIONS) + _GAPS * stats.norm.cdf(_GAPS / _DEVIATIONS)


def late_chances(times=_TIMES):
    return stats.norm.sf(_DUE, _PATHS @ times, 0.1 * np.sqrt(_PATHS @ times**2))


def _any_late(first):
    paths = _PATHS[first:]
    ends = stats.multivariate_normal(paths @ _TIMES, paths * (0.1 * _TIMES) ** 2 @ paths.T, seed=0)
    return 1 - ends.cdf(_DUE[first:])


LATE = late_chances()  # 16%, 67%, 33%, 79%
CRITICAL = np.array([_any_late(0), LATE[0], _any_late(1), LATE[2], LATE[3]])
SAVED = [PENALTIES @ (LATE - late_chances(_TIMES * pace)) for pace in ([0.9, 1, 0.9, 1, 0.9], [1, 0.9, 1, 0.9, 1])]


@cache
def risk(plan=PLAN, uncertainty=SPREAD, scenarios=SCENARIOS):
    return schedule_risk(plan, ORDER, uncertainty, scenarios=scenarios)


def solution(name, order, seconds=0.0, iterations=0, trace=()):
    return Solution(name, order, 0.0, 0.0, seconds, iterations, trace, False)


@cache
def comparison(cvar=None):
    """The expected penalties are about 225 for C, A, B, 305 as listed, and 458 for NEH's A, C, B."""
    work = {"neh": (0.000123, 0), "tabu": (0.0456, 70), "robust": (1.27, 1500)}
    solutions = {name: solution(name, ORDERS[name], *done) for name, done in work.items()}
    evaluations = {name: evaluate(PLAN, order, SPREAD, scenarios=SCENARIOS) for name, order in ORDERS.items()}
    return Comparison(PLAN, SPREAD, SearchOptions(cvar=cvar), solutions, evaluations)


# Regrets: NEH 10, 30, 8, 0 and Robust -2, 4, 2, 0. The third copy has no ratio.
STABILITY = Stability(
    np.array([10.0, 20, 0, 40]), {"neh": np.array([20.0, 50, 8, 40]), "robust": np.array([8.0, 24, 2, 40])}
)
SWEEP = [
    SweepRow(0.3, "tabu", ORDER, 11, Estimate(30, 27, 34), Estimate(0.5, 0.4, 0.7), Estimate(6, 5, 8)),
    SweepRow(0.3, "robust", ORDER, 12, Estimate(20, 18, 22), None, Estimate(-2, -3, -1)),
    SweepRow(0.1, "tabu", ORDER, 13, Estimate(15, 14, 16), Estimate(0.2, 0.1, 0.3), Estimate(3, 2, 4)),
    SweepRow(0.1, "robust", ORDER, 14, Estimate(10, 9, 11), Estimate(0.1, 0.05, 0.15), Estimate(1, 0, 2)),
]
REGRETS = [
    RegretRow(0.3, 0.1, Estimate(14, 13, 16), Estimate(4, 3, 5)),
    RegretRow(0.3, 0.3, Estimate(20, 18, 23), Estimate(0, 0, 0)),
    RegretRow(0.1, 0.1, Estimate(10, 9, 12), Estimate(0, 0, 0)),
    RegretRow(0.1, 0.3, Estimate(29, 26, 33), Estimate(9, 7, 11)),
]
STRESSES = [
    StressRow(Stress(), "tabu", Estimate(30, 28, 33), Estimate(70, 60, 90)),
    StressRow(Stress(), "robust", Estimate(20, 19, 21), Estimate(50, 45, 55)),
    StressRow(Stress(0.5, True), "tabu", Estimate(40, 36, 45), Estimate(95, 80, 120)),
    StressRow(Stress(0.5, True), "robust", Estimate(25, 23, 27), Estimate(65, 58, 72)),
]
