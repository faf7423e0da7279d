"""An order's schedule if all goes to plan, and its late probabilities by formula."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from stwt_core.kernels import engine
from stwt_core.model.instance import Floats, Instance, Order, OrderLike
from stwt_core.model.uncertainty import Uncertainty
from stwt_core.simulation.engine_calls import line_of, play_as_planned, with_variances


@dataclass(frozen=True, eq=False)
class Schedule:
    """Arrays have a row a job, in the plan's listing, and NaN at skipped stages. `cost` is W.

    `lateness` is how long after its due date each operation ends and `paid` what that costs; both are 0
    where it is not late.
    """

    order: Order
    start: Floats
    end: Floats
    late: NDArray[np.bool_]
    cost: float
    makespan: float
    lateness: Floats = field(default_factory=lambda: np.zeros(0))
    paid: Floats = field(default_factory=lambda: np.zeros(0))

    @property
    def tie_breakers(self) -> tuple[float, float]:
        """Among orders of equal cost, less total lateness is better, and then a shorter makespan."""
        return significant(float(self.lateness.sum())), significant(self.makespan)


def significant(value: float) -> float:
    """`value` without the noise of a sum in floating point, so that equal figures compare equal."""
    return float(f"{value:.11e}")


def build_schedule(instance: Instance, order: OrderLike | None = None) -> Schedule:
    """Run the jobs in `order` (default: as listed), each operation as early as it can."""
    jobs = instance.order(order)
    log = play_as_planned(line_of(instance), [jobs])
    start, end = log[[engine.START, engine.END]]
    lateness, paid = np.nan_to_num(log[[engine.TIME_LATE, engine.PAID]])
    return Schedule(jobs, start, end, lateness > 0, float(paid.sum()), float(np.nanmax(end)), lateness, paid)


def formula_probabilities(instance: Instance, schedule: Schedule, uncertainty: Uncertainty) -> Floats:
    """Each operation's q: exact for random due dates, by the critical-path reading for random times."""
    q = schedule.late.astype(np.float64)
    if uncertainty.is_certain:
        return q
    end, due = schedule.end, instance.due
    if not uncertainty.case.random_times:
        random = due > 0
        q[random] = uncertainty.cdf(due[random], end[random])
        return q
    erlang = uncertainty.case.erlang
    line = with_variances(line_of(instance), instance.times if erlang else instance.times**2)
    path = play_as_planned(line, [schedule.order])[engine.PATH_VARIANCE]
    random = (due > 0) & (path > 0)
    # The part of the path that is random: a release time in front of it is not.
    mean = path[random] if erlang else np.sqrt(path[random])
    q[random] = 1 - uncertainty.cdf(mean, mean + (due - end)[random])
    return q


def search_criteria(instance: Instance, schedule: Schedule, uncertainty: Uncertainty) -> tuple[float, float]:
    """The paper's W1 = Σ w·q and W2 = Σ w·(q + β·√(q(1 − q)))."""
    q = formula_probabilities(instance, schedule, uncertainty)
    variance = q * (1 - q)
    doubt = variance if uncertainty.w2_variance else np.sqrt(variance)
    w1 = float((instance.penalties * q).sum())
    return w1, w1 + uncertainty.beta * float((instance.penalties * doubt).sum())
