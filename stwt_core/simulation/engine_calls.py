"""Calling the engine from Python: a plan as it reads it, and what it gives back."""

from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stwt_core.kernels import engine
from stwt_core.kernels.engine import LANES, Line, Scenarios
from stwt_core.kernels.simulation import play_orders
from stwt_core.model.instance import Floats, Instance

_lines: WeakKeyDictionary[Instance, Line] = WeakKeyDictionary()


def line_of(instance: Instance) -> Line:
    """The plan in float64 and its own units."""
    if (line := _lines.get(instance)) is None:
        clock = np.zeros((instance.n_machines, engine.RELEASE + 1, instance.n_jobs))
        clock[:, engine.TIME] = instance.times.T
        clock[:, engine.DUE] = np.nan_to_num(instance.due, nan=np.inf).T
        clock[0, engine.RELEASE] = instance.release
        prices = np.array(instance.penalties.T[:, None], order="C")
        has_due_dates = np.isfinite(instance.due).sum(axis=0) > 0
        line = _lines[instance] = Line(clock, prices, has_due_dates, np.zeros(instance.n_machines), False)
    return line


def with_variances(line: Line, variances: Floats) -> Line:
    """The line, with `variances[job, machine]` to be summed along each critical path."""
    clock = line.clock.copy()
    clock[:, engine.VARIANCE] = variances.T
    return line._replace(clock=clock, follows_variance=True)


def new_log(line: Line, blocks: int = 1, lanes: int = 1) -> Floats:
    m, _, n = line.clock.shape
    return np.full((blocks, engine.LOG_FIELDS, n, m, lanes), np.nan)


def play(line: Line, orders: ArrayLike, scenarios: Scenarios, log: Floats | None = None) -> Floats:
    """The engine's totals as [row, order, scenario]. An order may be partial."""
    rows = np.array(orders, np.int64)
    totals = np.empty((4, len(rows), len(scenarios.counted), LANES))
    play_orders(line, engine.new_scratch(line), rows, scenarios, log, totals)
    return totals.reshape(4, len(rows), -1)


def play_as_planned(line: Line, orders: ArrayLike, log: Floats | None = None) -> NDArray:
    """The log as [field, job, machine], if all goes to plan. Orders that share no job can share it."""
    log = new_log(line) if log is None else log
    play(line, orders, _AS_PLANNED, log)
    return log[0, :, :, :, 0]


_AS_PLANNED = Scenarios(engine.NOTHING, np.zeros((0,) * 4), np.zeros(0), np.ones((1, LANES)), np.zeros((0,) * 3))
