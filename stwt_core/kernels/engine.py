"""The engine: from an order to a schedule and its cost, stage by stage. It holds for every plan.

A lane is a scenario of one order (`orders[position]`), or an order of its own (`orders[position, lane]`).
Reports run it on float64 times, and searches on float32 ticks. Money is always float64.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stwt_core.kernels.chances import CERTAIN, Chances, late_probability, with_caution
from stwt_core.kernels.compiling import inlined, routine
from stwt_core.kernels.distributions import nearest_whole
from stwt_core.kernels.lanes import (
    LANE_COUNT,
    Vector,
    aligned_zeros,
    any_lane,
    first_lane,
    item,
    load,
    pick,
    splat,
    store,
    where,
    widen,
)
from stwt_core.kernels.rules import finish, flat_penalty, is_late, path_variance
from stwt_core.model.ticks import TIE

LANES = LANE_COUNT["float64"]
TIME, DUE, VARIANCE, RELEASE = range(4)  # fields of `Line.clock`; RELEASE stands at stage 0
WEIGHT = 0  # field of `Line.prices`
COST, LATENESS, MAKESPAN, LATE_OPERATIONS = range(4)  # rows of `Scratch.totals`; scenarios leave LATENESS at 0
# Fields of a log. WAITED_FOR is the job whose end on the same machine set the start, or −1; ARRIVAL_BINDS
# is 1 where the job's own arrival set it. On a tie both did.
START, END, PAID, TIME_LATE, WAITED_FOR, ARRIVAL_BINDS, PATH_VARIANCE = range(7)
LOG_FIELDS = 7
NOTHING, TIMES, DUE_DATES = range(3)  # what `Scenarios.draws` holds
_Q_STEPS = 2.0**14  # q is rounded, so that orders which differ only in the far tails cost the same


class Line(NamedTuple):
    """A plan as the engine reads it. Threads share it."""

    clock: NDArray  # [stage, field, job]; NaN for a skipped stage, infinity for no due date
    prices: NDArray  # [stage, field, job]
    has_due_dates: NDArray  # [stage]
    free_from: NDArray  # [stage]: when it can take its first job
    follows_variance: bool  # whether each operation's critical path is followed for its variance


class Scenarios(NamedTuple):
    random: int
    draws: NDArray  # [block, job, stage, lane]
    pace: NDArray  # [stage]: a multiplier of the drawn times
    counted: NDArray  # [block, lane]: 1 for the scenarios that count, else 0
    late_counts: NDArray  # [job, stage, lane], added to unless it is empty


class Scratch(NamedTuple):
    arrival: NDArray  # [position, lane]
    variance: NDArray  # [position, lane]
    totals: NDArray  # [row, lane]: the result


def new_scratch(line: Line) -> Scratch:
    arrival, variance = aligned_zeros((2, line.clock.shape[2], LANES), line.clock.dtype)
    return Scratch(arrival, variance, aligned_zeros((4, LANES), np.float64))


@inlined
def not_before(time: Vector, other: Vector) -> Vector:
    """`time` ≥ `other`, also where the two are equal but for rounding."""
    return time * (1 + TIE) >= other


@inlined
def _write(log: NDArray, index: tuple[int, int, int, int], values: Vector) -> None:
    if log.shape[4] == 1:
        log[index[0], index[1], index[2], index[3], 0] = first_lane(values)
    else:
        store(log, index, values)


@routine
def _expected_share(chances: Chances, end: Vector, variance: Vector, due: Vector) -> Vector:
    q = where(due < math.inf, late_probability(chances, end, variance, due), 0.0)
    return with_caution(chances, nearest_whole(q * _Q_STEPS) * (1 / _Q_STEPS))


@inlined
def run_orders(
    line: Line,
    scratch: Scratch,
    orders: NDArray,
    length: int,
    chances: Chances | None,
    scenarios: Scenarios | None,
    block: int,
    log: NDArray | None,
) -> None:
    """Schedule the first `length` jobs of `orders`, and fill `scratch.totals`.

    With `chances` the cost is W1 or W2. With `scenarios` the lanes are those of `block`. A `log`
    gets every operation, as [block, field, job, stage, lane]; one with a single lane gets the first.
    """
    clock, arrivals = line.clock, scratch.arrival
    zero = splat(clock, 0)
    cost = lateness = late_operations = widen(zero)
    makespan = zero
    for position in range(length):
        store(arrivals, (position,), pick(clock, (0, RELEASE), orders, position))
        store(scratch.variance, (position,), zero)
    for stage in range(len(clock)):
        free, machine_variance, previous = zero + line.free_from[stage], zero, -1
        has_due_dates = line.has_due_dates[stage]
        for position in range(length):
            time = pick(clock, (stage, TIME), orders, position)
            visits = time >= 0
            if not any_lane(visits):
                continue
            if scenarios is not None:
                job = item(orders, (position,))
                if scenarios.random == TIMES:
                    time = load(scenarios.draws, (block, job, stage)) * item(scenarios.pace, (stage,))

            arrival, ready = load(arrivals, (position,)), free
            end = finish(arrival, ready, time)
            free = where(visits, end, free)
            store(arrivals, (position,), where(visits, end, arrival))
            variance = zero
            if (chances is not None or log is not None) and line.follows_variance:
                before = load(scratch.variance, (position,))
                variance = path_variance(
                    not_before(arrival, ready), before, not_before(ready, arrival), machine_variance
                ) + pick(clock, (stage, VARIANCE), orders, position)
                machine_variance = where(visits, variance, machine_variance)
                store(scratch.variance, (position,), where(visits, variance, before))

            paid = time_late = widen(zero)
            if has_due_dates:
                due = pick(clock, (stage, DUE), orders, position)
                if scenarios is not None and scenarios.random == DUE_DATES:
                    due = load(scenarios.draws, (block, job, stage))
                limit = due * (1 + TIE)
                weight = pick(line.prices, (stage, WEIGHT), orders, position)
                paid = flat_penalty(widen(end), widen(limit), weight)
                time_late = widen(where(is_late(end, limit), end - due, 0))
                if chances is not None and chances.case != CERTAIN:
                    paid = weight * widen(_expected_share(chances, end, variance, due))
                cost += paid
                if scenarios is None:
                    lateness += time_late
                if scenarios is not None and len(scenarios.late_counts):
                    late = where(is_late(end, limit), load(scenarios.counted, (block,)), 0)
                    late_operations += late
                    store(scenarios.late_counts, (job, stage), load(scenarios.late_counts, (job, stage)) + late)

            if log is not None:
                _write(log, (block, START, job, stage), finish(arrival, ready, 0))
                _write(log, (block, END, job, stage), end)
                _write(log, (block, PAID, job, stage), paid)
                _write(log, (block, TIME_LATE, job, stage), time_late)
                _write(log, (block, WAITED_FOR, job, stage), where(not_before(ready, arrival), zero + previous, -1))
                _write(log, (block, ARRIVAL_BINDS, job, stage), where(not_before(arrival, ready), zero + 1, 0))
                _write(log, (block, PATH_VARIANCE, job, stage), variance)
                previous = job
        makespan = np.maximum(makespan, free)
    store(scratch.totals, (COST,), cost)
    store(scratch.totals, (LATENESS,), lateness)
    store(scratch.totals, (MAKESPAN,), widen(makespan))
    store(scratch.totals, (LATE_OPERATIONS,), late_operations)
