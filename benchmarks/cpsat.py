"""`iterated-greedy` beside OR-Tools CP-SAT, which gets a hundred times as long."""

from itertools import combinations
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from benchmarks.common import ONE_OF_EACH_SIZE, loose, print_table, title
from stwt_core import Instance, Run, SearchOptions, build_schedule, solve, taillard

SECONDS, WORKERS = 30.0, 2


def build_model(plan: Instance) -> tuple[Any, list[list[Any]]]:
    """A no-overlap a machine, and one order literal a job pair for all machines. For whole numbers, no skips."""
    model, times = cp_model.CpModel(), plan.times.astype(int).tolist()
    horizon, machines = int(plan.times.sum()), range(plan.n_machines)
    starts = [[model.new_int_var(0, horizon, "") for _ in row] for row in times]
    for k in machines:
        jobs = zip(starts, times, strict=True)
        model.add_no_overlap([model.new_fixed_size_interval_var(start[k], time[k], "") for start, time in jobs])
    for start, time in zip(starts, times, strict=True):
        for k in machines[1:]:
            model.add(start[k] >= start[k - 1] + time[k - 1])
    for a, b in combinations(range(plan.n_jobs), 2):
        a_first = model.new_bool_var("")
        for k in machines:
            model.add(starts[b][k] >= starts[a][k] + times[a][k]).only_enforce_if(a_first)
            model.add(starts[a][k] >= starts[b][k] + times[b][k]).only_enforce_if(~a_first)
    penalties = []
    for job, k in np.argwhere(plan.penalties > 0).tolist():
        late = model.new_bool_var("")
        model.add(starts[job][k] + times[job][k] <= int(plan.due[job, k])).only_enforce_if(~late)
        penalties.append(int(plan.penalties[job, k]) * late)
    model.minimize(sum(penalties))
    return model, starts


def measure(plan: Instance) -> tuple[str, ...]:
    ours = solve(plan, "iterated-greedy", options=SearchOptions(time_limit=SECONDS / 100), run=Run(WORKERS))
    (model, starts), solver = build_model(plan), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = SECONDS, WORKERS
    status, theirs = solver.solve(model), "no order"
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        # Its order is priced by our schedule, which may cost less than its own objective.
        order = np.argsort([solver.value(row[0]) for row in starts])
        theirs = f"{build_schedule(plan, order).cost:,.0f}{' (proved optimal)' * (status == cp_model.OPTIMAL)}"
    bound = f"{solver.best_objective_bound:,.0f}"
    return title(plan), f"{ours.cost:,.0f}", f"{ours.search_seconds:.2f}", theirs, bound, f"{solver.wall_time:.1f}"


def main() -> None:
    plans = list(map(taillard, ONE_OF_EACH_SIZE))
    header = ("Plan", "`iterated-greedy`", "Time (s)", "CP-SAT", "Its lower bound", "Time (s)")
    print_table("CP-SAT", header, map(measure, [*plans, *map(loose, plans)]))
