"""Real lines: the engine beside a scalar loop, and how long a whole comparison takes."""

import json
import sys
import time
from collections.abc import Iterator
from datetime import date

import numba
import numpy as np
from numpy.typing import NDArray

from benchmarks.common import in_new_process, print_table
from benchmarks.scale import peak_megabytes
from benchmarks.speed import best_time
from stwt_core import Calendar, Instance, Run, StageCalendar, Uncertainty, build_schedule, compare
from stwt_core.kernels.engines.line import LANES
from stwt_core.kernels.general.annealing import anneal_moves
from stwt_core.kernels.general.moves import new_engine_workspace
from stwt_core.search.solving import kernels_ready
from stwt_core.search.support.ticked_line import ticked_line
from stwt_core.simulation.scenarios import over_scenarios

STEPS = 500


def invented_line(n: int, m: int, *, changeovers: bool) -> Instance:
    """Crews, a wait, capped daily penalties and an overhead, with due dates that a good order nearly meets."""
    random = np.random.default_rng([n, m])
    capacity = np.resize([1, 2, 1, 3], m)
    plan = Instance(random.integers(2, 11, (n, m)) * capacity, capacity=capacity, waits=np.eye(m)[0] * 3, overhead=1)
    if changeovers:
        plan = plan.replace(families=np.arange(n) % 8, changeovers=random.integers(0, 5, (m, 8, 8)) * (1 - np.eye(8)))
    finish = build_schedule(plan, random.permutation(n)).end[:, -1]
    due = np.floor(finish * random.uniform(0.75, 1, n))
    return plan.replace(due=due, weights=random.integers(0, 30, n), rates=random.integers(1, 10, n), caps=400)


@numba.njit
def scalar_makespans(
    times: NDArray, capacity: NDArray, waits: NDArray, setups: NDArray, order: NDArray, runs: int
) -> float:
    """The engine's rules with overtaking, one schedule at a time. Jobs wait in a list sorted by arrival."""
    n, m = times.shape
    arrival, queue, free, last = np.zeros(n), np.arange(n), np.zeros(capacity.max()), np.zeros(capacity.max(), np.int64)
    makespan = 0.0
    for _ in range(runs):
        arrival[:], makespan = 0.0, 0.0
        for stage in range(m):
            for k in range(1, n):  # nearly sorted from the stage before
                place, j = queue[k], k
                while j and arrival[queue[j - 1]] > arrival[place]:
                    queue[j], j = queue[j - 1], j - 1
                queue[j] = place
            free[:], last[:] = 0.0, -1
            for k in range(n):
                now, chosen = max(free[: capacity[stage]].min(), arrival[queue[k]]), k
                for j in range(k + 1, n):
                    if arrival[queue[j]] > now:
                        break
                    chosen = j if queue[j] < queue[chosen] else chosen
                place = queue[chosen]
                for j in range(chosen, k, -1):
                    queue[j] = queue[j - 1]
                queue[k], job, ready, taken = place, order[place], np.inf, 0
                for machine in range(capacity[stage]):
                    changed = free[machine] + (setups[stage, last[machine], job] if last[machine] >= 0 else 0.0)
                    if changed < ready:
                        ready, taken = changed, machine
                free[taken], last[taken] = max(ready, arrival[place]) + times[job, stage], job
                arrival[place], makespan = free[taken] + waits[job, stage], max(makespan, free[taken])
    return makespan


def seconds_of(plan: Instance) -> tuple[float, float]:
    """For STEPS × LANES schedules, in a search and in a simulation."""
    work, order = new_engine_workspace(*ticked_line(plan), 0, np.zeros(1, np.uint8)), np.arange(plan.n_jobs)
    search = best_time(lambda: anneal_moves(work, order.copy(), order.copy(), np.ones(1, np.uint64), STEPS, 1.0)[0])[0]
    chunk = next(over_scenarios(lambda each: each, plan, Uncertainty(), STEPS * LANES, 0, Run(1)))
    return search, best_time(lambda: chunk.play([plan.order()]).costs[0, 0])[0] * STEPS * LANES / chunk.count


def ratios(plan: Instance) -> Iterator[tuple[str, ...]]:
    """The row for a plan: the scalar loop's time, and the speed-ups of search and simulation."""
    order, families = np.arange(plan.n_jobs), plan.family_index
    setups = np.zeros((plan.n_machines, plan.n_jobs, plan.n_jobs))
    if plan.changeovers is not None:
        setups = np.ascontiguousarray(plan.changeovers[:, families[:, None], families])
    scalar, makespan = best_time(
        lambda: scalar_makespans(plan.times, plan.capacity, plan.waits, setups, order, STEPS * LANES)
    )
    if makespan != build_schedule(plan).makespan:
        raise AssertionError("The scalar loop does other work than the engine.")
    search, simulation = seconds_of(plan)
    what = f"{plan.n_jobs}×{plan.n_machines}, crews"
    if plan.has_changeovers:
        what += " and changeovers"
    yield what, f"{1e6 * scalar / (STEPS * LANES):.1f}", f"{scalar / search:.1f}×", f"{scalar / simulation:.1f}×"


def calendar_ratios(plan: Instance) -> Iterator[tuple[str, ...]]:
    """How many times as long a search step and a scenario take as on one working clock."""
    dated = plan.replace(calendar=Calendar(date(2027, 4, 5), "hours"))
    night_and_day = [None, StageCalendar((0, 24), tuple(range(7)))] * (plan.n_machines // 2)
    variants = {
        "one calendar": dated,
        "waits and rates in calendar time": dated.replace(calendar_waits=True, calendar_rates=True),
        "and every other stage on its own": dated.replace(
            calendar_waits=True, calendar_rates=True, stage_calendars=night_and_day
        ),
    }
    base = seconds_of(plan)
    for name, variant in variants.items():
        yield name, *(f"{ours / plain:.1f}×" for ours, plain in zip(seconds_of(variant), base, strict=True))


def comparison(n: int, m: int, changeovers: bool) -> tuple[float, float]:
    """Seconds and peak megabytes, after compiling."""
    plan = invented_line(n, m, changeovers=changeovers)
    kernels_ready(Run(), plan)
    began = time.perf_counter()
    compare(plan, Uncertainty(alpha=0.25))
    return time.perf_counter() - began, peak_megabytes()


def main() -> None:
    sizes = [(24, 6, 0), (60, 6, 1), (200, 10, 1)]
    print_table(
        "The engine",
        ("Plan", "Scalar (µs a schedule)", "Ratio, a lane a move", "Ratio, a lane a scenario"),
        (row for n, m, changeovers in sizes for row in ratios(invented_line(n, m, changeovers=bool(changeovers)))),
    )
    print_table(
        "Real time, at 24×6",
        ("Calendars", "Search", "Simulation"),
        calendar_ratios(invented_line(24, 6, changeovers=False)),
    )
    found = ((size, in_new_process(__name__, *size)) for size in sizes)
    print_table(
        "A default comparison of a real line",
        ("Plan", "Time (s)", "Peak memory (MB)"),
        ((f"{n}×{m}", f"{seconds:.1f}", f"{peak:.0f}") for (n, m, _), (seconds, peak) in found),
    )


if __name__ == "__main__":
    jobs, machines, with_changeovers = map(int, sys.argv[1:])
    print(json.dumps(comparison(jobs, machines, bool(with_changeovers))))
