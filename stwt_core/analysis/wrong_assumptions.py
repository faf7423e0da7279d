"""What happens if the uncertainty is not what the plan assumed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from stwt_core.analysis.sweeps import PARAMETERS, sweep
from stwt_core.model.instance import Instance, OrderLike
from stwt_core.model.uncertainty import Uncertainty
from stwt_core.runtime.running import Run
from stwt_core.search.algorithms import DEFAULT_ALGORITHM
from stwt_core.search.options import SearchOptions
from stwt_core.simulation.estimates import Estimate
from stwt_core.simulation.evaluation import above_cheapest, evaluate_all
from stwt_core.simulation.sampling import Stress


@dataclass(frozen=True)
class RegretRow:
    """What planning for one spread costs when another occurs, beside having planned for that one."""

    planned: float
    actual: float
    expected_cost: Estimate
    regret: Estimate
    stopped: bool = False


@dataclass(frozen=True)
class StressRow:
    """One order under one stress. `worst_outcomes` is the mean of the worst share `cvar`, if that was asked for."""

    stress: Stress
    algorithm: str
    expected_cost: Estimate
    p95: Estimate
    above_cheapest: Estimate | None = None  # in `objective`, paired, beside the best order under this stress
    stopped: bool = False
    cvar: float | None = None
    worst_outcomes: Estimate | None = None

    @property
    def objective(self) -> Estimate:
        """What a comparison under this stress ranks by."""
        return self.worst_outcomes or self.expected_cost


def spread_parameter(uncertainty: Uncertainty) -> str:
    """The name, in a sweep, of the parameter that sets this case's spread."""
    return next(name for name, each in PARAMETERS.items() if each.field == uncertainty.case.parameter)


def regret_map(
    instance: Instance,
    spreads: Sequence[float],
    uncertainty: Uncertainty = Uncertainty(),
    options: SearchOptions = SearchOptions(),
    *,
    algorithm: str = DEFAULT_ALGORITHM,
    scenarios: int | None = None,
    run: Run | None = None,
) -> list[RegretRow]:
    """Every pair of `spreads` (values of α, c or λ), one planned for and one that occurs.

    The regret is in what the search aims at: the expected penalty, or the `cvar` in `options`.
    A stop leaves the spreads that were reached, and marks every row as `stopped`.
    """
    run = run or Run()
    parameter, solving = spread_parameter(uncertainty), run.part(0, 0.7)
    solved = sweep(instance, parameter, spreads, uncertainty, options, algorithms=[algorithm], scenarios=2, run=solving)
    orders, rows = [row.order for row in solved], []
    for index, actual in enumerate(solved):
        part = run.part(0.7, 1).step(index, len(solved))
        occurring = uncertainty.with_spread(actual.value)
        evaluations = evaluate_all(instance, orders, occurring, scenarios=scenarios, seed=options.seed, run=part)
        rows += [
            RegretRow(planned.value, actual.value, each.expected_cost, each.minus(evaluations[index], options.cvar))
            for planned, each in zip(solved, evaluations, strict=True)
        ]
        if run.stop.is_set() and index > 0:  # one spread alone has no regret to show
            break
    reached = {row.actual for row in rows}
    return [replace(row, stopped=run.stop.is_set()) for row in rows if row.planned in reached]


def stress_test(
    instance: Instance,
    orders: Mapping[str, OrderLike],
    stresses: Sequence[Stress],
    uncertainty: Uncertainty = Uncertainty(),
    *,
    scenarios: int | None = None,
    seed: int = 0,
    cvar: float | None = None,
    run: Run | None = None,
) -> list[StressRow]:
    """Hold `orders`, and evaluate them under each stress. After a stop, every row is marked `stopped`.

    With `cvar` they are ranked by the mean of that share of worst outcomes.
    """
    run, checked, rows = run or Run(), [instance.order(order) for order in orders.values()], []
    for index, stress in enumerate(stresses):
        part = run.step(index, len(stresses))
        evaluations = evaluate_all(
            instance, checked, uncertainty, scenarios=scenarios, seed=seed, stress=stress, run=part
        )
        for name, each, gap in zip(orders, evaluations, above_cheapest(evaluations, cvar), strict=True):
            worst = None if cvar is None else each.objective(cvar)
            rows.append(StressRow(stress, name, each.expected_cost, each.quantile(0.95), gap, False, cvar, worst))
        if run.stop.is_set():
            return [replace(row, stopped=True) for row in rows]
    return rows
