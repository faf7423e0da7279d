"""Calling the engine from Python: a plan as it reads it, and what it gives back."""

from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stwt_core.kernels import line as field
from stwt_core.kernels.line import LANES, Line, Scenarios, new_scratch
from stwt_core.kernels.simulation import play_orders
from stwt_core.model.instance import Floats, Instance

_lines: WeakKeyDictionary[Instance, Line] = WeakKeyDictionary()
_AS_PLANNED = Scenarios(field.NOTHING, np.zeros((0,) * 4), np.zeros(0), np.ones((1, LANES)), np.zeros((0,) * 3))


def line_of(instance: Instance) -> Line:
    """The plan in float64 and its own units."""
    if (line := _lines.get(instance)) is None:
        line = _lines[instance] = _new_line(instance)
    return line


def _new_line(plan: Instance) -> Line:
    n, m = plan.times.shape
    clock = np.zeros((m, field.RELEASE + 1, n))
    clock[:, field.TIME], clock[:, field.WAIT] = plan.times.T, plan.waits.T
    clock[:, field.DUE] = np.nan_to_num(plan.due, nan=np.inf).T
    clock[0, field.RELEASE] = plan.release
    caps = np.where(plan.penalty_rates > 0, plan.penalty_ceilings, np.inf)
    prices = np.stack([plan.penalties.T, plan.penalty_rates.T, caps.T], axis=1)

    stages, changeovers = np.zeros((m, field.HAS_CHANGEOVERS + 1), np.int64), np.zeros((0, 0, 0))
    if plan.changeovers is not None and plan.has_changeovers:
        changeovers = np.pad(plan.changeovers, ((0, 0), (0, 1), (0, 0)))
        stages[:, field.HAS_CHANGEOVERS] = changeovers.any(axis=(1, 2))
    stages[:, field.CAPACITY] = plan.capacity
    stages[:, field.HAS_DUE_DATES] = np.isfinite(plan.due).any(axis=0)
    stages[:, field.HAS_RATES] = plan.penalty_rates.any(axis=0)
    stages[:, field.HAS_CAPS] = np.isfinite(caps).any(axis=0)
    stages[:, field.HAS_WAITS] = plan.waits.any(axis=0)
    stages[:, field.DISPATCHES] = (plan.capacity > 1) | (stages[:, field.HAS_CHANGEOVERS] > 0)
    if plan.overtaking:
        stages[:, field.DISPATCHES] |= ~_arrivals_keep_their_order(plan)
    return Line(
        clock,
        np.ascontiguousarray(prices),
        stages,
        plan.family_index[None].astype(np.float64),
        changeovers,
        plan.overhead,
        plan.overtaking,
        free_from=np.zeros(m),
        follows_variance=False,
    )


def _arrivals_keep_their_order(plan: Instance) -> NDArray[np.bool_]:
    """The first stages, before anything lets one job get ahead of another."""
    mixes = (plan.capacity > 1) | np.isnan(plan.times).any(axis=0) | (np.ptp(plan.waits, axis=0) > 0)
    return ~np.logical_or.accumulate(np.append(np.ptp(plan.release) > 0, mixes[:-1]))


def latest_end_of(plan: Instance) -> float:
    """A time by which every order has ended, on any line."""
    changeovers = 0.0 if plan.changeovers is None else plan.n_jobs * plan.changeovers.max(axis=(1, 2)).sum()
    return float(plan.release.max() + np.nansum(plan.times) + plan.waits.max(axis=0).sum() + changeovers)


def with_variances(line: Line, variances: Floats) -> Line:
    """The line, with `variances[job, machine]` to be summed along each critical path."""
    clock = line.clock.copy()
    clock[:, field.VARIANCE] = variances.T
    return line._replace(clock=clock, follows_variance=True)


def new_log(line: Line, blocks: int = 1, lanes: int = 1) -> Floats:
    m, _, n = line.clock.shape
    return np.full((blocks, field.LOG_FIELDS, n, m, lanes), np.nan)


def play(line: Line, orders: ArrayLike, scenarios: Scenarios, log: Floats | None = None) -> Floats:
    """The engine's totals as [row, order, scenario]. An order may be partial."""
    rows = np.array(orders, np.int64)
    totals = np.empty((4, len(rows), len(scenarios.counted), LANES))
    play_orders(line, new_scratch(line), rows, scenarios, log, totals)
    return totals.reshape(4, len(rows), -1)


def play_as_planned(line: Line, orders: ArrayLike, log: Floats | None = None) -> NDArray:
    """The log as [field, job, machine], if all goes to plan. Orders that share no job can share it."""
    log = new_log(line) if log is None else log
    play(line, orders, _AS_PLANNED, log)
    return log[0, :, :, :, 0]
