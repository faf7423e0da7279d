"""Calling the engine from Python: a plan as it reads it, and what it gives back."""

from collections.abc import Sequence
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from stwt_core.kernels.engines import line as field
from stwt_core.kernels.engines import log as logged
from stwt_core.kernels.engines.line import LANES, Line, Scenarios
from stwt_core.kernels.engines.running import Tables, new_scratch, prices_of
from stwt_core.kernels.engines.shop import Shop, ShopScratch
from stwt_core.kernels.engines.simulation import play_orders
from stwt_core.kernels.paper.flat_schedule import is_flat, log_flat_line
from stwt_core.model.assignments import assignments_of
from stwt_core.model.instance import Floats, Instance, Order
from stwt_core.model.parts import progress
from stwt_core.model.past_units import PastUnits, past_units
from stwt_core.model.stamps import DAY, day_number, is_bare
from stwt_core.model.workcalendar import ELAPSED_SECONDS, Calendar
from stwt_core.simulation.clock_tables import clocks_of, days_a_unit, real_minutes
from stwt_core.simulation.shop_tables import assignment_table, new_shop

_tables: WeakKeyDictionary[Instance, Tables] = WeakKeyDictionary()
_AS_PLANNED = Scenarios(field.NOTHING, np.zeros((0,) * 4), np.zeros(0), np.ones((1, LANES)), np.zeros((0,) * 3))


def tables_of(instance: Instance) -> Tables:
    """The plan as its engine reads it, in float64 and its own units."""
    if (tables := _tables.get(instance)) is None:
        past = None if instance.as_of is None else past_units(instance, instance.order())
        tables = _tables[instance] = new_tables(instance, past)
    return tables


def line_of(instance: Instance) -> Line:
    """A line's tables, or the part of a shop's that holds its prices."""
    return prices_of(tables_of(instance))


def new_tables(plan: Instance, past: PastUnits | None) -> Tables:
    """With the work that has begun on these units."""
    line = _prices(plan)
    if plan.is_shop:
        return new_shop(plan, line, past)
    _add_stages(plan, line)
    return line if past is None else _with_progress(plan, line, past)


def _prices(plan: Instance) -> Line:
    """What a line and a shop have in common."""
    n, m = plan.times.shape
    clock = np.zeros((m, 1 + (field.REAL_RELEASE if plan.has_real_time else field.RELEASE), n))
    clock[:, field.TIME], clock[:, field.WAIT] = plan.time_left.T, progress.open_waits(plan).T
    clock[:, field.DUE] = np.where(np.isnan(plan.due) | plan.finished, np.inf, plan.due).T
    clock[0, field.RELEASE] = plan.release
    caps = np.where(plan.penalty_rates > 0, plan.penalty_ceilings, np.inf)
    prices = np.stack([plan.penalties.T, plan.penalty_rates.T, caps.T], axis=1)

    stages, changeovers = np.zeros((m, field.STAGE_FIELDS), np.int64), np.zeros((0, 0, 0))
    if plan.changeovers is not None and plan.has_changeovers:
        changeovers = np.pad(plan.changeovers, ((0, 0), (0, 1), (0, 0)))
    stages[:, field.HAS_DUE_DATES] = np.isfinite(plan.due).any(axis=0)
    stages[:, field.HAS_RATES] = plan.penalty_rates.any(axis=0)
    stages[:, field.HAS_CAPS] = np.isfinite(caps).any(axis=0)
    if plan.has_real_time and plan.calendar:
        due, calendar = plan.due_stamps, plan.calendar
        # A due date that no calendar reaches is as far away as its working time says.
        dates = np.where(
            np.isnan(due), np.floor(plan.due * days_a_unit(calendar)), due // DAY - day_number(calendar.start)
        )
        clock[:, field.DUE_DATE], stages[:, field.USES_CLOCKS] = np.nan_to_num(dates).T, True
    return Line(
        clock,
        np.ascontiguousarray(prices),
        stages,
        plan.family_index[None].astype(np.float64),
        changeovers,
        plan.overhead,
        plan.overtaking,
        clocks_of(plan),
        plan.calendar_rates,
        rate_factor(plan),
        status=-np.inf if plan.as_of is None else plan.as_of,
        free_from=np.zeros(m),
        free_since=np.zeros((m, int(plan.capacity.max()))),
        first_families=np.full((m, int(plan.capacity.max())), float(changeovers.shape[2])),
        sunk_cost=plan.sunk_cost,
        follows_variance=False,
    )


def _add_stages(plan: Instance, line: Line) -> None:
    stages = line.stages
    if len(line.changeovers):
        stages[:, field.HAS_CHANGEOVERS] = line.changeovers.any(axis=(1, 2))
    stages[:, field.CAPACITY], stages[:, field.HAS_WAITS] = plan.capacity, plan.waits.any(axis=0)
    stages[:, field.DISPATCHES] = (plan.capacity > 1) | (stages[:, field.HAS_CHANGEOVERS] > 0)
    if plan.overtaking:
        stages[:, field.DISPATCHES] |= ~_arrivals_keep_their_order(plan)
    if plan.has_real_time and plan.calendar:
        _add_real_time(plan, plan.calendar, line.clock, stages)


def _with_progress(plan: Instance, line: Line, past: PastUnits) -> Line:
    """The engine passes over what is finished, as over a skipped stage."""
    clock, has_begun = line.clock, (plan.running | plan.finished).any(axis=1)
    line.free_from[:] = progress.status_by_clock(plan)[plan.unit_clocks[:, 0]]
    if np.isnan(plan.time_left).all():  # the makespan is a fact too
        line.free_from[:], line.stages[:, field.CLOCK] = np.nanmax(plan.facts.finish), 0
    ready, ready_at = (np.fmax.reduce(each, axis=1) for each in progress.after_waits(plan, progress.open_waits(plan)))
    # Who came first matters only where a changeover for one of them may be under way.
    keeps_arrivals = plan.overtaking and plan.has_changeovers
    clock[0, field.RELEASE] = np.fmax(np.where(has_begun, ready, plan.release), 0 if keeps_arrivals else line.status)
    if plan.has_real_time and plan.calendar:
        own = np.where(has_begun, real_minutes(plan.calendar, ready_at), clock[0, field.REAL_RELEASE])
        now = real_minutes(plan.calendar, np.floor(plan.as_of_stamp))
        clock[0, field.REAL_RELEASE] = np.fmax(own, 0 if keeps_arrivals else now)
    line.stages[:, field.HAS_RUNNING] = plan.running.any(axis=0)
    line.stages[:, field.DISPATCHES] |= line.stages[:, field.HAS_RUNNING] | plan.overtaking
    clock[:, field.RUNNING] = np.where(plan.running, np.where(past.surplus, plan.capacity, past.unit) + 1, 0).T
    families = np.where(past.last_job >= 0, plan.family_index[past.last_job], line.changeovers.shape[2])
    return line._replace(clock=clock, free_since=past.free_since, first_families=families.astype(np.float64))


def rate_factor(plan: Instance) -> float:
    """About how much of a rate one unit of working time costs."""
    return days_a_unit(plan.calendar) if plan.calendar and plan.calendar_rates else 1.0


def _add_real_time(plan: Instance, calendar: Calendar, clock: Floats, stages: NDArray) -> None:
    stages[:, field.CLOCK] = own = plan.unit_clocks[:, 0]
    stages[:, field.WAITS_BY_CALENDAR] = by_calendar = np.array(plan.calendar_waits) & plan.waits.any(axis=0)
    clock[by_calendar, field.WAIT] *= ELAPSED_SECONDS[calendar.unit] / 60
    comes_next, feeds = np.zeros(plan.n_jobs, bool), np.zeros(plan.n_machines, bool)
    for stage in reversed(range(plan.n_machines)):
        visits = ~np.isnan(plan.times[:, stage])
        feeds[stage] = comes_next[visits].any()
        comes_next[visits] = own[stage] > 0
    pays_by_date = plan.calendar_rates & plan.penalty_rates.any(axis=0)
    stages[:, field.USES_CLOCKS] = (own > 0) | by_calendar | feeds | pays_by_date

    due, released = plan.due_stamps, plan.release_stamps
    clock[:, field.OWN_DUE] = clock[:, field.DUE]
    for stage in np.flatnonzero(own).tolist():
        own_due = plan.calendars[stage].times_of(due[:, stage])
        clock[stage, field.OWN_DUE] = np.where(np.isnan(own_due), clock[stage, field.DUE], own_due)
    first_stage = np.argmax(~np.isnan(plan.times), axis=1)
    for job in np.flatnonzero(~np.isnan(released) | (plan.release > 0)):
        # A bare date is the opening of that day's work at the job's first stage.
        first = plan.calendars[first_stage[job]]
        stamp = (
            first.stamps_of(first.times_of(released[job], day_end=False), day_end=False)
            if is_bare(released[job])
            else released[job]
        )
        real = plan.release[job] * days_a_unit(calendar) * 1440 if np.isnan(stamp) else real_minutes(calendar, stamp)
        clock[0, field.REAL_RELEASE, job] = max(real, 0)


def _arrivals_keep_their_order(plan: Instance) -> NDArray[np.bool_]:
    """The first stages, before anything lets one job get ahead of another."""
    mixes = (plan.capacity > 1) | np.isnan(plan.times).any(axis=0) | (np.ptp(plan.waits, axis=0) > 0)
    staggered = np.ptp(plan.release) > 0 or (plan.has_real_time and not np.isnan(plan.release_dates).all())
    return ~np.logical_or.accumulate(np.append(staggered, mixes[:-1]))


def latest_end_of(plan: Instance) -> float:
    """A time by which every order has ended, on any line."""
    changeovers = 0.0 if plan.changeovers is None else plan.n_jobs * plan.changeovers.max(axis=(1, 2)).sum()
    return float(
        max(plan.release.max(), plan.as_of or 0.0)
        + np.nansum(plan.time_left)
        + plan.waits.max(axis=0).sum()
        + changeovers
    )


def with_variances(tables: Tables, variances: Floats) -> Tables:
    """The tables, with `variances[job, step]` to be summed along each critical path."""
    clock = prices_of(tables).clock.copy()
    clock[:, field.VARIANCE] = variances.T
    line = prices_of(tables)._replace(clock=clock, follows_variance=True)
    return tables._replace(line=line) if isinstance(tables, Shop) else line


def new_log(tables: Tables, blocks: int = 1, lanes: int = 1) -> Floats:
    """An empty log; see `kernels/engines/log.py`."""
    m, _, n = prices_of(tables).clock.shape
    return np.full((blocks, logged.FIELDS, n, m, lanes), np.nan)


def play(tables: Tables, orders: Any, scenarios: Scenarios, log: Floats | None = None) -> Floats:
    """The engine's totals as [row, order, scenario]. An order may be partial, and may have assignments."""
    rows, scratch = np.array(orders, np.int64), new_scratch(tables)
    totals = np.empty((4, len(rows), len(scenarios.counted), LANES))
    if isinstance(tables, Shop) and isinstance(scratch, ShopScratch) and any(map(assignments_of, orders)):
        own, assigned = np.empty((4, 1, *totals.shape[2:])), None
        for index, order in enumerate(orders):
            if assignments_of(order) != assigned:
                scratch.assigned[:] = assignment_table(tables, assigned := assignments_of(order))[:, :, None]
            play_orders(tables, scratch, rows[index : index + 1], scenarios, log, own)
            totals[:, index] = own[:, 0]
    else:
        play_orders(tables, scratch, rows, scenarios, log, totals)
    return totals.reshape(4, len(rows), -1)


def play_as_planned(line: Tables, orders: Any, log: Floats | None = None) -> NDArray:
    """The log as [field, job, machine], if all goes to plan. Orders that share no job can share it."""
    log = new_log(line) if log is None else log
    if isinstance(line, Line) and is_flat(line):
        _play_flat(line, orders, log)
    else:
        play(line, orders, _AS_PLANNED, log)
    return log[0, :, :, :, 0]


def planned_costs(instance: Instance, orders: Sequence[Order]) -> Floats:
    """What each of several full orders costs if all goes to plan."""
    tables = tables_of(instance)
    if isinstance(tables, Line) and is_flat(tables):
        return _play_flat(tables, orders, new_log(tables))
    return play(tables, orders, _AS_PLANNED)[field.COST, :, 0] if len(orders) else np.zeros(0)


def _play_flat(line: Line, orders: Any, log: Floats) -> Floats:
    """Each order's cost."""
    scratch, by_operation = np.empty((3, log.shape[2])), log.reshape(log.shape[1:4])
    penalties = [
        log_flat_line(line.clock, line.prices, line.free_from, line.follows_variance, order, scratch, by_operation)
        for order in np.array(orders, np.int64)
    ]
    return np.array(penalties) + line.sunk_cost
