"""The engine's result as planned, for a line on which jobs simply follow each other and penalties are flat.

It is here for its compile time: a tenth of the engine's, which the paper's comparison then need not wait for.
"""

import math

from numpy.typing import NDArray

from stwt_core.kernels.engines import line as field
from stwt_core.kernels.engines import log as logged
from stwt_core.kernels.engines.line import Line
from stwt_core.kernels.engines.rules import finish, is_late, not_before
from stwt_core.kernels.vectors.compiling import kernel
from stwt_core.model.ticks import TIE

ARRIVAL, PATH_VARIANCE, LAST_OPERATION = range(3)  # rows of `jobs`
_NEED_THE_ENGINE = [field.DISPATCHES, field.HAS_RATES, field.HAS_WAITS, field.USES_CLOCKS]


def is_flat(line: Line) -> bool:
    """Whether `log_flat_line` can stand in for the engine."""
    return not (line.overhead or line.stages[:, _NEED_THE_ENGINE].any())


@kernel
def log_flat_line(
    clock: NDArray,
    prices: NDArray,
    free_from: NDArray,
    follows_variance: bool,
    order: NDArray,
    jobs: NDArray,
    log: NDArray,
) -> float:
    """Fill `log[field, job, stage]` for the jobs of `order`, and return their penalties. `jobs` is scratch."""
    stages, cost = len(clock), 0.0
    for job in order:
        jobs[ARRIVAL, job] = clock[0, field.RELEASE, job]
        jobs[PATH_VARIANCE, job] = 0.0
        jobs[LAST_OPERATION, job] = -1.0
    for stage in range(stages):
        free, machine_variance, previous = free_from[stage], 0.0, -1.0
        for job in order:
            time, due, arrival = clock[stage, field.TIME, job], clock[stage, field.DUE, job], jobs[ARRIVAL, job]
            if math.isnan(time):
                continue
            end = finish(arrival, free, time)
            late = is_late(end, due * (1 + TIE))
            by_job, by_machine = not_before(arrival, free), not_before(free, arrival)
            variance = 0.0
            if follows_variance:
                longest = max(by_job * jobs[PATH_VARIANCE, job], by_machine * machine_variance)
                variance = clock[stage, field.VARIANCE, job] + longest
            log[logged.START, job, stage] = finish(arrival, free, 0.0)
            log[logged.END, job, stage] = end
            log[logged.PAID, job, stage] = prices[stage, field.WEIGHT, job] if late else 0.0
            log[logged.TIME_LATE, job, stage] = end - due if late else 0.0
            log[logged.PATH_VARIANCE, job, stage] = variance
            log[logged.UNIT, job, stage] = 0.0
            log[logged.PREVIOUS, job, stage] = previous
            log[logged.HELD_BY_MACHINE, job, stage] = previous if by_machine else -1.0
            log[logged.HELD_BY_JOB, job, stage] = jobs[LAST_OPERATION, job] if by_job else -1.0
            cost += log[logged.PAID, job, stage]
            free, machine_variance, previous = end, variance, float(job * stages + stage)
            jobs[ARRIVAL, job], jobs[PATH_VARIANCE, job], jobs[LAST_OPERATION, job] = end, variance, previous
    return cost
