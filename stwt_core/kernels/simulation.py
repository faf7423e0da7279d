"""Schedules in float64, for the figures that users see. A lane is a scenario."""

import math

import numpy as np
from numpy.typing import NDArray

from stwt_core.kernels.compiling import kernel
from stwt_core.kernels.lanes import LANE_COUNT, item, load, splat, store
from stwt_core.kernels.operation import finish, penalty
from stwt_core.ticks import TIE

LANES = LANE_COUNT["float64"]


@kernel
def critical_paths(
    times: NDArray, variances: NDArray, release: NDArray, order: NDArray, free: NDArray, result: NDArray
) -> None:
    """Fill `result[0]` with each operation's start and `result[1]` with its critical path's variance.

    `free` is zeroed scratch of shape (2, machines). A NaN time is a skipped stage.
    """
    for job in order:
        end, variance = release[job], 0.0
        for machine in range(times.shape[1]):
            if math.isnan(times[job, machine]):
                continue
            start = finish(end, free[0, machine], 0.0)
            by_job = variance if end * (1 + TIE) >= start else 0.0
            by_machine = free[1, machine] if free[0, machine] * (1 + TIE) >= start else 0.0
            end, variance = start + times[job, machine], max(by_job, by_machine) + variances[job, machine]
            free[0, machine], free[1, machine] = end, variance
            result[0, job, machine], result[1, job, machine] = start, variance


@kernel
def play_scenarios(
    times: NDArray,
    due: NDArray,
    pace: NDArray,
    visits: NDArray,
    penalties: NDArray,
    release: NDArray,
    order: NDArray,
    counted: NDArray,
    free: NDArray,
    ends: NDArray,
    late_counts: NDArray,
    totals: NDArray,
) -> None:
    """Run `order` in every scenario: `times` and `due` are [block, job, machine, lane].

    Whichever of the two is not random has one block. Machine j takes `pace[j]` times as long.
    Adds to `late_counts[job, machine, lane]` where `counted[block, lane]` is 1, fills
    `totals[0 or 1, block, lane]` with the cost and the late operations, and `ends` unless it is empty.
    """
    for block in range(len(counted)):
        time_block, due_block = min(block, len(times) - 1), min(block, len(due) - 1)
        for machine in range(len(pace)):
            store(free, (machine,), splat(free, 0))
        cost = late_operations = splat(free, 0)
        for job in order:
            end = splat(free, release[job])
            for machine in range(len(pace)):
                if not item(visits, (job, machine)):
                    continue
                time = load(times, (time_block, job, machine)) * item(pace, (machine,))
                end = finish(end, load(free, (machine,)), time)
                store(free, (machine,), end)
                if len(ends):
                    store(ends, (block, job, machine), end)
                if not math.isnan(item(due, (0, job, machine))):
                    limit = load(due, (due_block, job, machine)) * (1 + TIE)
                    cost += penalty(end, limit, item(penalties, (job, machine)))
                    late = penalty(end, limit, load(counted, (block,)))
                    late_operations += late
                    store(late_counts, (job, machine), load(late_counts, (job, machine)) + late)
        store(totals, (0, block), cost)
        store(totals, (1, block), late_operations)


@kernel
def trace_critical(ends: NDArray, release: NDArray, backwards: NDArray, critical: NDArray) -> None:
    """Spread the marks in `critical[block, operation, lane]` back along every critical path.

    A row of `backwards` is an operation, its job, and its two predecessors (−1 for none).
    """
    for block in range(len(ends)):
        for row in range(len(backwards)):
            operation, job = backwards[row, 0], backwards[row, 1]
            for lane in range(LANES):
                if not critical[block, operation, lane]:
                    continue
                start = release[job]
                for before in (backwards[row, 2], backwards[row, 3]):
                    start = np.maximum(start, ends[block, before, lane] if before >= 0 else 0.0)
                for before in (backwards[row, 2], backwards[row, 3]):
                    if before >= 0 and ends[block, before, lane] * (1 + TIE) >= start:
                        critical[block, before, lane] = True
