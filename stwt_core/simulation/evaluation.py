"""What an order costs: as planned, and over scenarios that no search has seen."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from stwt_core.model.errors import InputError
from stwt_core.model.instance import Floats, Instance, Order, OrderLike
from stwt_core.model.uncertainty import Uncertainty
from stwt_core.runtime.running import Run
from stwt_core.simulation.estimates import (
    UNLIMITED,
    Estimate,
    Limits,
    Tail,
    exactly,
    limited_mean,
    mean_from_moments,
    proportion_bounds,
    quantile_of,
)
from stwt_core.simulation.extremes import Extremes, extreme_plans, extremes_of
from stwt_core.simulation.formulas import expectations, search_criteria
from stwt_core.simulation.sampling import NO_STRESS, Stream, Stress
from stwt_core.simulation.scenarios import Chunk, Outcomes, over_scenarios, scenario_count
from stwt_core.simulation.schedule import Schedule, build_schedule

_MOST_STORED = 2_000_000  # scenarios; more would push everything else out of the store
_WORKING_COPIES = 4  # of an order's costs, while its figures are worked out


@dataclass(frozen=True, eq=False)
class Evaluation:
    """One order under one uncertainty.

    `costs` holds W in each scenario; evaluations with one seed share their scenarios. Where `exact`
    is set, the expectations and `late_probability` (NaN without a due date) come from the formula.
    `w1` and `w2` are the stochastic searches' criteria, not forecasts. `stopped` says that a stop
    request left fewer scenarios than were asked for.
    """

    schedule: Schedule
    w1: float
    w2: float
    expected_cost: Estimate
    expected_late: Estimate
    late_probability: Floats
    costs: Floats
    exact: bool
    stopped: bool = False
    extremes: Extremes | None = None
    _tails: dict[tuple[float, int], Tail] = field(default_factory=dict, init=False, repr=False)

    @property
    def order(self) -> Order:
        """As row numbers."""
        return self.schedule.order

    @property
    def cost(self) -> float:
        """W if all goes to plan."""
        return self.schedule.cost

    @property
    def makespan(self) -> float:
        """The last end if all goes to plan."""
        return self.schedule.makespan

    @property
    def late_probability_bounds(self) -> tuple[Floats, Floats]:
        """The 95% interval of each `late_probability`."""
        if self.exact:
            return self.late_probability, self.late_probability
        low, high = proportion_bounds(self.late_probability, len(self.costs))
        is_fact = self.schedule.finished if self.schedule.finished.size else False
        return np.where(is_fact, self.late_probability, low), np.where(is_fact, self.late_probability, high)

    @property
    def cost_limits(self) -> Limits:
        """What a scenario could cost, whether or not one was sampled."""
        return self.extremes.cost if self.extremes else UNLIMITED._replace(low=0.0)

    def quantile(self, level: float) -> Estimate:
        """The penalty that is not exceeded with probability `level`."""
        return quantile_of(self.costs, level, self.cost_limits)

    def objective(self, cvar: float | None = None) -> Estimate:
        """The expected penalty, or the mean of the worst share `cvar` of outcomes."""
        return self.expected_cost if cvar is None else self._tail(cvar, len(self.costs)).mean()

    def minus(self, other: "Evaluation", cvar: float | None = None) -> Estimate:
        """This order's `objective` less the other's, paired scenario by scenario."""
        if self.exact and other.exact and cvar is None:
            return exact_difference(self.expected_cost.value, other.expected_cost.value)
        shared = min(len(self.costs), len(other.costs))  # a stop may have left one with fewer
        ours, theirs = self.costs[:shared], other.costs[:shared]
        if self.order == other.order and np.array_equal(ours, theirs):
            return exactly(0)
        if cvar is not None:
            return self._tail(cvar, shared).minus(other._tail(cvar, shared))
        return limited_mean(ours - theirs, self.cost_limits.minus(other.cost_limits))

    def _tail(self, share: float, count: int) -> Tail:
        if (share, count) not in self._tails:
            self._tails[share, count] = Tail(self.costs[:count], share, self.cost_limits)
        return self._tails[share, count]


def exact_difference(ours: float, theirs: float) -> Estimate:
    """The difference of two exact costs, without the noise of floating point."""
    return exactly(ours - theirs if abs(ours - theirs) > 1e-12 * max(ours, theirs) else 0.0)


class _Simulated(NamedTuple):
    costs: Floats
    late_moments: tuple[float, float]  # the mean and variance of the number of late operations
    late_probability: Floats


def evaluate(
    instance: Instance,
    order: OrderLike | None = None,
    uncertainty: Uncertainty = Uncertainty(),
    *,
    scenarios: int | None = None,
    seed: int = 0,
    stress: Stress = NO_STRESS,
    run: Run | None = None,
) -> Evaluation:
    """Evaluate `order` (default: as listed)."""
    orders = [instance.order(order)]
    return evaluate_all(instance, orders, uncertainty, scenarios=scenarios, seed=seed, stress=stress, run=run)[0]


def evaluate_all(
    instance: Instance,
    orders: Sequence[Order],
    uncertainty: Uncertainty,
    *,
    scenarios: int | None = None,
    seed: int = 0,
    stress: Stress = NO_STRESS,
    stream: Stream = Stream.REPORT,
    run: Run | None = None,
) -> list[Evaluation]:
    """Evaluate several orders for the price of drawing the scenarios once.

    After a stop, all of them have the same scenarios: those that were finished.
    """
    run, count = run or Run(), scenario_count(instance, scenarios)
    key = ("simulation", instance.digest, uncertainty.key_for(instance), count, seed, stress, stream)
    known = {order: run.recall((key, order)) for order in dict.fromkeys(orders)}
    if missing := [order for order, simulated in known.items() if simulated is None]:
        check_memory(len(known), count)

        def play(chunk: Chunk) -> Outcomes:
            return chunk.play(list(known))  # the stored ones too, in case of a stop

        chunks = over_scenarios(play, instance, uncertainty, count, seed, run, stream=stream, stress=stress)
        known = dict(zip(known, _gather(chunks, instance, len(known), count), strict=True))
        for order in missing:
            if len(known[order].costs) == count <= _MOST_STORED:
                run.keep((key, order), known[order])
    exact = uncertainty.is_certain_for(instance) or not (
        uncertainty.case.random_times or stress.lognormal or instance.has_real_time or instance.shares_penalties
    )
    plans = extreme_plans(instance, uncertainty, stress)

    def assemble(order: Order, simulated: _Simulated) -> Evaluation:
        schedule, done = build_schedule(instance, order), len(simulated.costs)
        extremes = extremes_of(order, plans, uncertainty, done)
        w1, w2 = search_criteria(instance, schedule, uncertainty)
        if exact:
            q = expectations(instance, schedule, uncertainty).late_probability
            expected, late = exactly(w1), exactly(q.sum())
        else:
            q = np.where(instance.finished, schedule.late, simulated.late_probability)
            mean, variance = simulated.late_moments
            expected = limited_mean(simulated.costs, extremes.cost)
            late = mean_from_moments(mean + q[instance.finished].sum(), variance, done, extremes.late)
        q = np.where(np.isnan(instance.due), np.nan, q)
        return Evaluation(schedule, w1, w2, expected, late, q, simulated.costs, exact, done < count, extremes)

    evaluations = {order: assemble(order, simulated) for order, simulated in known.items()}
    return [evaluations[order] for order in orders]


def above_cheapest(evaluations: Sequence[Evaluation], cvar: float | None) -> list[Estimate]:
    """Each `objective` less the lowest of them, paired scenario by scenario."""
    cheapest = min(evaluations, key=lambda each: each.objective(cvar).value, default=None)
    return [each.minus(cheapest, cvar) for each in evaluations] if cheapest else []


def check_memory(orders: int, scenarios: int) -> None:
    """Refuse, before any work, a simulation whose costs the system will not give the room for."""
    shape = orders + _WORKING_COPIES, scenarios
    try:
        np.empty(shape)
    except MemoryError:
        raise InputError(
            f"{scenarios:,} scenarios need about {8 * shape[0] * scenarios / 1e6:,.0f} MB of memory here, "
            "which is more than is free. Use fewer scenarios."
        ) from None


def _gather(chunks: Iterable[Outcomes], instance: Instance, orders: int, count: int) -> list[_Simulated]:
    costs, late_counts = np.empty((orders, count)), np.zeros((orders, *instance.due.shape))
    late_sums, done = np.zeros((orders, 2)), 0
    for outcomes in chunks:
        costs[:, done : (done := done + outcomes.costs.shape[1])] = outcomes.costs
        late_sums[:, 0] += outcomes.late_operations.sum(axis=1)
        late_sums[:, 1] += (outcomes.late_operations**2).sum(axis=1)
        late_counts += outcomes.late_counts
    return [
        _Simulated(costs[index, :done], (mean, square - mean**2), late_counts[index] / done)
        for index, (mean, square) in enumerate((late_sums / done).tolist())
    ]
