"""The model in plain Python and exact fractions. It shares no code with the solver."""

import math
from fractions import Fraction
from functools import cache
from itertools import permutations

from scipy import stats


@cache
def exact(value):
    return None if math.isnan(value) else Fraction(repr(float(value)))


def operations(plan, order, variance_of=lambda time: 0):
    """Each operation's job, machine, end, and the variance along its critical path."""
    free = [(0, 0)] * plan.n_machines
    for job in order:
        state = (exact(plan.release[job]), 0)
        for machine, time in enumerate(map(exact, plan.times[job].tolist())):
            if time is not None:
                start, variance = max(state, free[machine])
                state = free[machine] = (start + time, variance + variance_of(time))
                yield job, machine, *state


def cost(plan, order):
    total = 0
    for job, machine, end, _ in operations(plan, order):
        due = exact(plan.due[job, machine])
        if due is not None and end > due:
            total += exact(plan.weights[job, machine])
    return total


def lateness(plan, order):
    ends = ((end, exact(plan.due[job, machine])) for job, machine, end, _ in operations(plan, order))
    return sum(max(end - due, 0) for end, due in ends if due is not None)


def makespan(plan, order):
    return max(end for _, _, end, _ in operations(plan, order))


def risk_cost(plan, order, uncertainty, beta=0.0):
    """W1, or W2 with `beta`, by the critical-path reading and SciPy."""
    kind, rate, total = uncertainty.kind, uncertainty.lam, 0.0
    for job, machine, end, variance in operations(plan, order, lambda p: p if kind == "erlang-times" else p * p):
        due = exact(plan.due[job, machine])
        if due is None:
            continue
        if due <= 0 or (kind.endswith("times") and variance == 0):
            q = float(end > due)
        elif kind == "normal-times":
            q = stats.norm.sf(float(due - end), scale=uncertainty.alpha * math.sqrt(variance))
        elif kind == "erlang-times":
            q = stats.gamma.sf(float(due - end + variance), float(variance) * rate, scale=1 / rate)
        elif kind == "normal-due":
            q = stats.norm.cdf(float(end), float(due), uncertainty.c * float(due))
        else:
            q = stats.gamma.cdf(float(end), float(due) * rate, scale=1 / rate)
        doubt = q * (1 - q)
        total += plan.weights[job, machine] * (q + beta * (doubt if uncertainty.w2_variance else math.sqrt(doubt)))
    return total


def all_orders(plan):
    rest = [job for job in range(plan.n_jobs) if job not in plan.frozen]
    return [plan.frozen + tail for tail in permutations(rest)]


def neh(plan, criterion=cost):
    totals = [sum(exact(time) or 0 for time in row) for row in plan.times.tolist()]
    order = list(plan.frozen)
    for job in sorted(range(plan.n_jobs), key=lambda job: -totals[job]):
        if job not in plan.frozen:
            trials = ([*order[:k], job, *order[k:]] for k in range(len(plan.frozen), len(order) + 1))
            order = min(trials, key=lambda trial: criterion(plan, trial))
    return tuple(order)


def insert_moves(order, frozen):
    """Each insert move's origin, target and result. A swap of neighbours counts once."""
    for origin in range(frozen, len(order)):
        rest = [*order[:origin], *order[origin + 1 :]]
        for target in range(frozen, len(order)):
            if target not in (origin, origin - 1):
                yield origin, target, (*rest[:target], order[origin], *rest[target:])


def tabu(plan, iterations, cost=cost):
    order = best = neh(plan, cost)
    free_from = [0] * plan.n_jobs
    for now in range(iterations):
        record, allowed = cost(plan, best), []
        for origin, target, trial in insert_moves(order, len(plan.frozen)):
            moved = order[origin : origin + 2] if target == origin + 1 else [order[origin]]
            value = cost(plan, trial)
            if value < record or all(free_from[job] <= now for job in moved):
                allowed.append((value, origin, target, trial))
        if allowed:
            value, origin, _, trial = min(allowed)
            free_from[order[origin]], order = now + 1 + math.ceil(math.sqrt(plan.n_jobs)), trial
            best = order if value < record else best
    return best
