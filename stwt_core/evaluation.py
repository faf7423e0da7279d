"""What an order costs: as planned, and over scenarios that no search has seen."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from stwt_core.estimates import Estimate, exactly, mean_of, proportion_bounds, quantile_of, tail_scores
from stwt_core.instance import Floats, Instance, Order, OrderLike
from stwt_core.running import Run
from stwt_core.sampling import NO_STRESS, Stream, Stress
from stwt_core.schedule import Schedule, build_schedule, formula_probabilities, search_criteria
from stwt_core.simulation import Chunk, Outcome, over_scenarios, scenario_count
from stwt_core.uncertainty import Uncertainty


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

    @property
    def order(self) -> Order:
        return self.schedule.order

    @property
    def cost(self) -> float:
        """W if all goes to plan."""
        return self.schedule.cost

    @property
    def makespan(self) -> float:
        return self.schedule.makespan

    @property
    def late_probability_bounds(self) -> tuple[Floats, Floats]:
        """The 95% interval of each `late_probability`."""
        if self.exact:
            return self.late_probability, self.late_probability
        return proportion_bounds(self.late_probability, len(self.costs))

    def quantile(self, level: float) -> Estimate:
        """The penalty that is not exceeded with probability `level`."""
        return quantile_of(self.costs, level)

    def objective(self, cvar: float | None = None) -> Estimate:
        """The expected penalty, or the mean of the worst share `cvar` of outcomes."""
        return self.expected_cost if cvar is None else mean_of(tail_scores(self.costs, cvar), lowest=0)

    def minus(self, other: "Evaluation", cvar: float | None = None) -> Estimate:
        """This order's `objective` less the other's, paired scenario by scenario."""
        if cvar is not None:
            return mean_of(tail_scores(self.costs, cvar) - tail_scores(other.costs, cvar))
        if not self.exact:
            return mean_of(self.costs - other.costs)
        ours, theirs = self.expected_cost.value, other.expected_cost.value
        return exactly(ours - theirs if abs(ours - theirs) > 1e-9 * max(ours, theirs) else 0.0)


class _Simulated(NamedTuple):
    costs: Floats
    expected_late: Estimate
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
    """Evaluate several orders for the price of drawing the scenarios once."""
    run, count = run or Run(), scenario_count(instance, scenarios)
    key = ("simulation", instance.digest, uncertainty.key, count, seed, stress, stream)
    known = {order: run.recall((key, order)) for order in dict.fromkeys(orders)}
    missing = [order for order, simulated in known.items() if simulated is None]

    def play(chunk: Chunk) -> list[Outcome]:
        return [chunk.play(order) for order in missing]

    if missing:
        totals, late_counts = (
            np.empty((len(missing), 2, count)),
            np.zeros((len(missing), *instance.due.shape)),
        )
        done = 0
        for outcomes in over_scenarios(play, instance, uncertainty, count, seed, run, stream=stream, stress=stress):
            here = slice(done, done := done + len(outcomes[0].costs))
            for index, outcome in enumerate(outcomes):
                totals[index, :, here] = outcome.costs, outcome.late_operations
                late_counts[index] += outcome.late_counts
        for order, (costs, late), counts in zip(missing, totals, late_counts, strict=True):
            known[order] = _Simulated(costs.copy(), mean_of(late, lowest=0), counts / count)
            run.keep((key, order), known[order])
    exact = uncertainty.is_certain or not (uncertainty.case.random_times or stress.lognormal)
    evaluations = {order: _assemble(instance, order, uncertainty, known[order], exact) for order in known}
    return [evaluations[order] for order in orders]


def above_cheapest(evaluations: Sequence[Evaluation]) -> list[Estimate]:
    """Each expected penalty less the lowest of them, paired scenario by scenario."""
    cheapest = min(evaluations, key=lambda each: each.expected_cost.value, default=None)
    return [each.minus(cheapest) for each in evaluations] if cheapest else []


def _assemble(
    instance: Instance, order: Order, uncertainty: Uncertainty, simulated: _Simulated, exact: bool
) -> Evaluation:
    schedule = build_schedule(instance, order)
    w1, w2 = search_criteria(instance, schedule, uncertainty)
    if exact:
        q = formula_probabilities(instance, schedule, uncertainty)
        expected, late = exactly(w1), exactly(q.sum())
    else:
        q = simulated.late_probability
        expected, late = mean_of(simulated.costs, lowest=0), simulated.expected_late
    q = np.where(np.isnan(instance.due), np.nan, q)
    return Evaluation(schedule, w1, w2, expected, late, q, simulated.costs, exact)
