"""The model's rules, once: when an operation ends, and what it costs.

A table `ops[job, machine, field]` holds the plan in ticks, with whole-number weights. Costs are
therefore whole numbers, and their sums are exact in any order. `risk` is None for the cost W, or a
`Risk` for W1 and W2. `state[slot, machine]` holds, in each lane, when that machine is free and the
variance of the critical path that leads there.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stwt_core.kernels.compiling import inlined
from stwt_core.kernels.distributions import gamma_cdf, nearest_whole, normal_cdf
from stwt_core.kernels.lanes import Vector, any_lane, item, load, splat, sqrt, store, where

# Beyond HOPELESS an operation is late for certain. RELEASE and JOB_WEIGHT stand at machine 0.
TIME, DUE, WEIGHT, VISITS, RELEASE, JOB_WEIGHT, VARIANCE, HOPELESS = range(8)
FIELDS = 8
FREE_AT, PATH_VARIANCE = range(2)
NORMAL_TIMES, NORMAL_DUE, GAMMA_TIMES, GAMMA_DUE = range(4)


class Risk(NamedTuple):
    case: int
    spread: float  # α or c, or λ per tick
    beta: float
    variance_form: bool
    monotone: bool  # delaying an operation never makes it cheaper, which lets searches prune more


@inlined
def finish(ready: Vector, free: Vector, time: Vector) -> Vector:
    """An operation starts when its job is ready and its machine is free."""
    return np.maximum(ready, free) + time


@inlined
def penalty(end: Vector, due: Vector, weight: Vector) -> Vector:
    """A late operation costs its weight."""
    return where(end > due, splat(end, 0) + weight, 0)


@inlined
def late_probability(risk: Risk, end: Vector, variance: Vector, due: Vector) -> Vector:
    """q for an operation that ends at `end` at mean times.

    `variance` is Σp² along its critical path for normal times, and Σp for gamma times.
    """
    if risk.case <= NORMAL_DUE:
        deviation = sqrt(variance) if risk.case == NORMAL_TIMES else due
        probability = normal_cdf((end - due) / (deviation * risk.spread))
        random = deviation > 0.0
    else:
        by_times = risk.case == GAMMA_TIMES
        mean = variance if by_times else due
        x = np.maximum(variance + (due - end), 0.0) if by_times else end
        random = mean > 0.0
        probability = gamma_cdf(where(random, mean, 1e30), x, risk.spread)
        if by_times:
            probability = 1.0 - probability
    return where(random, probability, penalty(end, due, 1.0))


@inlined
def risk_penalty(risk: Risk, end: Vector, variance: Vector, due: Vector, weight: Vector) -> Vector:
    """An operation's term of W1 (β = 0) or W2."""
    q = late_probability(risk, end, variance, due)
    if risk.beta > 0:
        doubt = q * (1.0 - q)
        q = q + (doubt if risk.variance_form else sqrt(doubt)) * risk.beta
    return nearest_whole(q * weight)


@inlined
def path_variance(ready: Vector, job_variance: Vector, free: Vector, machine_variance: Vector) -> Vector:
    """The variance of the later predecessor; on a tie, the larger one."""
    return np.maximum(where(ready >= free, job_variance, 0.0), where(free >= ready, machine_variance, 0.0))


@inlined
def run_job(
    ops: NDArray, risk: Risk | None, state: NDArray, slot: int, job: int, active: Vector
) -> tuple[Vector, Vector]:
    """Append `job` in the `active` lanes. Returns its cost, and a floor that no delay can undercut."""
    end = splat(ops, item(ops, (job, 0, RELEASE)))
    cost = floor = variance = splat(ops, 0)
    for machine in range(ops.shape[1]):
        if item(ops, (job, machine, VISITS)) == 0:
            continue
        free = load(state, (slot, machine, FREE_AT))
        if risk is not None:
            machine_variance = load(state, (slot, machine, PATH_VARIANCE))
            variance = path_variance(end, variance, free, machine_variance)
            variance += item(ops, (job, machine, VARIANCE))
            store(state, (slot, machine, PATH_VARIANCE), where(active, variance, machine_variance))
        end = finish(end, free, item(ops, (job, machine, TIME)))
        store(state, (slot, machine, FREE_AT), where(active, end, free))
        due, weight = item(ops, (job, machine, DUE)), item(ops, (job, machine, WEIGHT))
        if risk is None:
            cost += penalty(end, due, weight)
        elif weight > 0:
            hopeless = item(ops, (job, machine, HOPELESS))
            floor += penalty(end, hopeless, weight)
            if any_lane(end <= hopeless):
                expected = risk_penalty(risk, end, variance, splat(ops, due), splat(ops, weight))
                cost += where(end <= hopeless, expected, weight)
            else:
                cost += weight
    if risk is None or risk.monotone:
        floor = cost
    return where(active, cost, 0), where(active, floor, 0)


@inlined
def run_own_jobs(own: NDArray, risk: Risk | None, state: NDArray, source: int, target: int) -> Vector:
    """Append another job in each lane, `own[machine, field]`, to slot `source`. Returns their costs."""
    end = load(own, (0, RELEASE))
    cost = variance = splat(own, 0)
    for machine in range(own.shape[0]):
        visits = load(own, (machine, VISITS)) > 0
        free = load(state, (source, machine, FREE_AT))
        if risk is not None:
            machine_variance = load(state, (source, machine, PATH_VARIANCE))
            longer = path_variance(end, variance, free, machine_variance) + load(own, (machine, VARIANCE))
            variance = where(visits, longer, variance)
            store(state, (target, machine, PATH_VARIANCE), where(visits, variance, machine_variance))
        end = where(visits, finish(end, free, load(own, (machine, TIME))), end)
        store(state, (target, machine, FREE_AT), where(visits, end, free))
        due, weight = load(own, (machine, DUE)), load(own, (machine, WEIGHT))
        if risk is None:
            cost += penalty(end, due, weight)
        elif any_lane(weight > 0):
            expected = risk_penalty(risk, end, variance, due, weight)
            cost += where(end <= load(own, (machine, HOPELESS)), expected, weight)
    return cost


@inlined
def clear(state: NDArray, slot: int) -> None:
    for machine in range(state.shape[1]):
        store(state, (slot, machine, FREE_AT), splat(state, 0))
        store(state, (slot, machine, PATH_VARIANCE), splat(state, 0))


@inlined
def all_hopeless(state: NDArray, slot: int, last_hope: NDArray) -> bool:
    """Whether every operation still to come is late, in every lane."""
    for machine in range(state.shape[1] - 1, -1, -1):
        if any_lane(load(state, (slot, machine, FREE_AT)) < item(last_hope, (machine,))):
            return False
    return True
