"""How the answer changes with one parameter, on common random numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from stwt_core.analysis.stability import check_copies, measure_stability
from stwt_core.model.adjustments import Adjustments
from stwt_core.model.errors import InputError
from stwt_core.model.instance import Instance, Order, OrderLike
from stwt_core.model.uncertainty import KINDS, Uncertainty, spreads_in_use
from stwt_core.runtime.executors import run_units
from stwt_core.runtime.running import Run
from stwt_core.search.algorithms import ALGORITHMS, find_algorithm
from stwt_core.search.options import SearchOptions
from stwt_core.search.solving import kernels_ready, solve_all
from stwt_core.simulation.estimates import Estimate
from stwt_core.simulation.evaluation import above_cheapest, evaluate_all
from stwt_core.simulation.scenarios import scenario_count


class Parameter(NamedTuple):
    label: str
    field: str | None  # of `Uncertainty`

    def plays_a_part_in(self, uncertainty: Uncertainty) -> bool:
        """Whether any figure can depend on it under this kind of uncertainty and its switches."""
        return self.field in (None, "beta", *spreads_in_use(uncertainty))

    @property
    def cases(self) -> list[str]:
        """The kinds of uncertainty whose own spread it is."""
        return [kind for kind, case in KINDS.items() if case.parameter == self.field]


PARAMETERS = {
    "alpha": Parameter("Spread of durations (α)", "alpha"),
    "c": Parameter("Spread of due dates (c)", "c"),
    "lambda": Parameter("Erlang rate (λ)", "lam"),
    "scale": Parameter("Scale of the spread", "scale"),
    "beta": Parameter("Caution of Tabu W2 (β)", "beta"),
    "weight": Parameter("Penalty multiplier", None),
}


@dataclass(frozen=True)
class SweepRow:
    """One algorithm at one value. `stability` (Δ) and `regret` are None unless copies were asked for.

    `worst_outcomes` is the mean of the worst share `cvar` of them, if the searches aimed at that.
    """

    value: float
    algorithm: str
    order: Order
    cost: float
    expected_cost: Estimate
    stability: Estimate | None
    regret: Estimate | None
    above_cheapest: Estimate | None = None  # in `objective`, paired, beside the best order at this value
    stopped: bool = False
    cvar: float | None = None
    worst_outcomes: Estimate | None = None

    @property
    def objective(self) -> Estimate:
        """What a comparison at this value ranks by."""
        return self.worst_outcomes or self.expected_cost


@dataclass(frozen=True)
class _Point:
    value: float
    instance: Instance
    uncertainty: Uncertainty
    options: SearchOptions
    orders: dict[str, Order | None]  # None: solve here
    scenarios: int
    copies: int
    weight = 1.0

    @property
    def key(self) -> object:
        if self.options.time_limit:
            return None
        start = self.options.start and self.instance.order(self.options.start)
        return "sweep", vars(self) | {"instance": self.instance.digest}, start, self.uncertainty.key_for(self.instance)

    def __call__(self, run: Run) -> list[SweepRow]:
        plan, uncertainty, options = self.instance, self.uncertainty, self.options
        unsolved = [name for name, order in self.orders.items() if order is None]
        solutions = solve_all(plan, unsolved, uncertainty, options, run)
        orders = {name: order or solutions[name].order for name, order in self.orders.items()}
        evaluations = evaluate_all(
            plan, list(orders.values()), uncertainty, scenarios=self.scenarios, seed=options.seed, run=run
        )
        rows = []
        for name, each, gap in zip(orders, evaluations, above_cheapest(evaluations, options.cvar), strict=True):
            row = SweepRow(self.value, name, each.order, each.cost, each.expected_cost, None, None, gap)
            if options.cvar is not None:
                row = replace(row, cvar=options.cvar, worst_outcomes=each.objective(options.cvar))
            rows.append(row)
        if not self.copies:
            return rows
        found = measure_stability(plan, orders, uncertainty, options, copies=self.copies, run=run)
        return [replace(row, stability=found.delta(row.algorithm), regret=found.regret(row.algorithm)) for row in rows]


def sweep(
    instance: Instance,
    parameter: str,
    values: Sequence[float],
    uncertainty: Uncertainty = Uncertainty(),
    options: SearchOptions = SearchOptions(),
    *,
    algorithms: Sequence[str] = tuple(ALGORITHMS),
    hold: bool | Mapping[str, OrderLike] = False,
    machine: str | None = None,
    scenarios: int | None = None,
    copies: int = 0,
    run: Run | None = None,
) -> list[SweepRow]:
    """Vary "alpha", "c", "lambda", "scale", "beta" or "weight" (a multiplier for `machine`, or for all).

    It solves anew at each value, or with `hold` keeps the orders found under `uncertainty`, or those given by name.
    With `copies` it measures stability too. A stop leaves the values finished, in rows marked `stopped`.
    """
    run = run or Run()
    if not len(values):
        raise InputError("A sweep needs at least one value.")
    if copies:
        check_copies(copies)
    for name in algorithms:
        find_algorithm(name)
    count = scenario_count(instance, scenarios)
    settings = [(float(value), *_at(instance, uncertainty, parameter, value, machine)) for value in values]
    orders: dict[str, Order | None] = dict.fromkeys(algorithms)
    if isinstance(hold, Mapping):
        orders = {name: instance.order(order) for name, order in hold.items()}
    elif hold:
        solutions = solve_all(instance, algorithms, uncertainty, options, run.part(0, 0.2))
        orders = {name: solution.order for name, solution in solutions.items()}
    points = [_Point(*setting, options, orders, count, copies) for setting in settings]
    get_ready = partial(kernels_ready, instance=instance, algorithms=algorithms, uncertainty=uncertainty)
    finished = run_units(points, run.part(0.2 if hold is True else 0, 1), "Sweeping", get_ready)
    return [replace(row, stopped=len(finished) < len(points)) for rows in finished for row in rows]


def _at(
    instance: Instance, uncertainty: Uncertainty, name: str, value: float, machine: str | None
) -> tuple[Instance, Uncertainty]:
    if name not in PARAMETERS:
        raise InputError(f"The parameter '{name}' is unknown; use one of {', '.join(PARAMETERS)}.")
    parameter = PARAMETERS[name]
    if not parameter.plays_a_part_in(uncertainty):
        raise InputError(
            f"{name} plays no part in {uncertainty.kind}; choose the uncertainty {' or '.join(parameter.cases)}."
        )
    if parameter.field:
        if machine is not None:
            raise InputError(f"A machine can be named only in a sweep of weight, not of {name}.")
        return instance, replace(uncertainty, **{parameter.field: value})  # type: ignore[arg-type]
    machines = instance.machines if machine is None else (machine,)
    return Adjustments(dict.fromkeys(machines, value)).apply(instance), uncertainty
