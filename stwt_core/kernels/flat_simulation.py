"""The fast path of a simulation for the paper's model. It goes job by job, which reads the draws in their order."""

import math

from numpy.typing import NDArray

from stwt_core.kernels import line as field
from stwt_core.kernels.compiling import kernel
from stwt_core.kernels.lanes import item, load, splat, store
from stwt_core.kernels.line import Line, Scenarios
from stwt_core.kernels.rules import finish, flat_penalty
from stwt_core.model.ticks import TIE


@kernel
def play_flat_penalties(line: Line, free: NDArray, order: NDArray, scenarios: Scenarios, totals: NDArray) -> None:
    """Fill the cost and the late operations in `totals[row, block, lane]`. `free[stage, lane]` is scratch."""
    clock, draws, late_counts = line.clock, scenarios.draws, scenarios.late_counts
    random_times, zero = scenarios.random == field.TIMES, splat(free, 0)
    for block in range(len(scenarios.counted)):
        for stage in range(len(clock)):
            store(free, (stage,), zero)
        cost = late_operations = zero
        counted = load(scenarios.counted, (block,))
        for job in order:
            end = zero + item(clock, (0, field.RELEASE, job))
            for stage in range(len(clock)):
                time, due = item(clock, (stage, field.TIME, job)), item(clock, (stage, field.DUE, job))
                if math.isnan(time):
                    continue
                drawn = load(draws, (block, job, stage))
                taken = drawn * item(scenarios.pace, (stage,)) if random_times else splat(free, time)
                end = finish(end, load(free, (stage,)), taken)
                store(free, (stage,), end)
                if due < math.inf:
                    limit = splat(free, due * (1 + TIE)) if random_times else drawn * (1 + TIE)
                    cost += flat_penalty(end, limit, item(line.prices, (stage, field.WEIGHT, job)))
                    if len(late_counts):
                        late = flat_penalty(end, limit, counted)
                        late_operations += late
                        store(late_counts, (job, stage), load(late_counts, (job, stage)) + late)
        store(totals, (field.COST, block), cost)
        store(totals, (field.LATE_OPERATIONS, block), late_operations)
