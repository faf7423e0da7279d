"""A real line in plain Python and exact fractions, rule by rule. It shares no code with the solver."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy import integrate, stats

from tests.plain import exact


class Operation(NamedTuple):
    start: Fraction
    end: Fraction
    machine: int
    changeover: Fraction
    variance: Fraction


def schedule(plan, order, variance_of=lambda time: 0):
    """Each (job, stage) that runs, with its operation."""
    labels = plan.families or plan.jobs
    family = [list(dict.fromkeys(labels)).index(label) for label in labels]
    now, done = exact(plan.as_of or 0), {}
    arrival, brought = {job: max(exact(plan.release[job]), now) for job in order}, dict.fromkeys(order, 0)
    for stage in range(plan.n_machines):
        visiting = [job for job in order if exact(plan.times[job, stage]) is not None]
        facts = {job: end for job in sorted(visiting) if (end := exact(plan.actual_finish[job, stage])) is not None}
        running = [job for job in visiting if job not in facts and exact(plan.actual_start[job, stage]) is not None]
        unplaced = [job for job in visiting if job not in facts and job not in running]
        ends = facts | {job: now + exact(plan.remaining[job, stage]) for job in running}
        for job, end in ends.items():
            done[job, stage], arrival[job] = (
                Operation(None, end, 0, 0, 0),
                max(end + exact(plan.waits[job, stage]), now),
            )
        lasts = [*running, *sorted(facts, key=lambda job: -facts[job]), *[None] * 20][: int(plan.capacity[stage])]
        machines = [(max(ends.get(last, 0), now), 0, last) for last in lasts]  # free, variance, last job
        while unplaced:
            job = unplaced[0]
            if plan.overtaking:
                soon = max(min(free for free, _, _ in machines), min(arrival[each] for each in unplaced))
                job = next(each for each in unplaced if arrival[each] <= soon)
            unplaced.remove(job)
            changeovers = [
                0
                if last is None or plan.changeovers is None
                else exact(plan.changeovers[stage, family[last], family[job]])
                for _, _, last in machines
            ]
            ready = [free + changeover for (free, _, _), changeover in zip(machines, changeovers, strict=True)]
            taken, time = ready.index(min(ready)), exact(plan.times[job, stage])
            start, variance = max((ready[taken], machines[taken][1]), (arrival[job], brought[job]))
            brought[job] = variance + variance_of(time)
            done[job, stage] = Operation(start, start + time, taken, changeovers[taken], brought[job])
            machines[taken] = start + time, brought[job], job
            arrival[job] = start + time + exact(plan.waits[job, stage])
    return done


def penalty(plan, place, late):
    accrued, cap = exact(plan.weights[place]) + exact(plan.rates[place]) * late, exact(plan.caps[place])
    return 0 if late <= 0 else accrued if cap is None else min(cap, accrued)


def score(plan, order):
    """The cost, the total lateness and the makespan."""
    done = schedule(plan, order)
    late = {place: each.end - due for place, each in done.items() if (due := exact(plan.due[place])) is not None}
    makespan = max((each.end for each in done.values()), default=0)
    cost = sum(penalty(plan, place, time) for place, time in late.items()) + exact(plan.overhead) * makespan
    return cost, sum(max(time, 0) for time in late.values()), makespan


def cost(plan, order):
    return score(plan, order)[0]


def makespan(plan, order):
    return score(plan, order)[2]


def expected_cost(plan, order, uncertainty):
    """W1 by the critical-path reading: each penalty is integrated against SciPy's chance of being that late."""
    kind, rate = uncertainty.kind, uncertainty.lam
    total = float(plan.overhead * makespan(plan, order))
    for place, each in schedule(plan, order, lambda p: p if kind == "erlang-times" else p * p).items():
        due, end, variance = plan.due[place], float(each.end), float(each.variance)
        if due != due:
            continue
        if (variance == 0) if kind.endswith("times") else (due <= 0):
            total += float(penalty(plan, place, each.end - exact(due)))
            continue
        if kind == "normal-times":
            random = stats.norm(end, uncertainty.alpha * variance**0.5)
        elif kind == "erlang-times":
            random = stats.gamma(variance * rate, end - variance, 1 / rate)
        else:
            random = (
                stats.norm(due, uncertainty.c * due) if kind == "normal-due" else stats.gamma(due * rate, 0, 1 / rate)
            )

        def later_than(late, random=random, due=due, end=end):
            return random.cdf(end - late) if kind.endswith("due") else ends_after(random, due + late)

        weight, slope, cap = (getattr(plan, name)[place] for name in ("weights", "rates", "caps"))
        total += (weight if cap != cap else min(weight, cap)) * float(later_than(0))
        if slope and not cap <= weight:
            latest = end - random.ppf(1e-9) if kind.endswith("due") else random.isf(1e-9) - due
            late = np.linspace(0, max(min(latest, np.inf if cap != cap else (cap - weight) / slope), 0), 4001)
            total += slope * integrate.trapezoid(later_than(late), late)
    return total


def ends_after(random, time):
    """No end lies before time 0."""
    return np.where(time <= 0, 1.0, random.sf(time))
