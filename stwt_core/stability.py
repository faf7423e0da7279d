"""The paper's stability: how far an order falls behind one chosen with hindsight."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from stwt_core.errors import InputError
from stwt_core.estimates import Estimate, mean_of
from stwt_core.instance import Floats, Instance, OrderLike
from stwt_core.running import Run
from stwt_core.sampling import perturbed_copy
from stwt_core.schedule import build_schedule
from stwt_core.search.options import SearchOptions
from stwt_core.search.warming import compile_kernels
from stwt_core.solving import solution_key, solve
from stwt_core.uncertainty import Uncertainty

DEFAULT_COPIES = 100
MAX_COPIES = 100_000


@dataclass(frozen=True, eq=False)
class Stability:
    """For each perturbed copy, the cost of each order (`costs`) and of `tabu` knowing it (`references`).

    The reference is a heuristic, so an order may beat it. `stopped` says that a stop request left
    fewer copies than were asked for.
    """

    references: Floats
    costs: dict[str, Floats]
    stopped: bool = False

    @property
    def copies(self) -> int:
        return len(self.references)

    @property
    def undefined(self) -> int:
        """The copies whose reference costs nothing. No ratio exists there, so Δ leaves them out."""
        return int((self.references == 0).sum())

    @property
    def ranking(self) -> list[str]:
        """Least regret first; on a tie, the later of the orders given."""
        places = {name: place for place, name in enumerate(self.costs)}
        return sorted(places, key=lambda name: (self.costs[name].sum(), -places[name]))

    def regrets(self, name: str) -> Floats:
        return self.costs[name] - self.references

    def ratios(self, name: str) -> Floats:
        """Each copy's regret as a fraction of its reference; NaN where undefined."""
        return self.regrets(name) / np.where(self.references > 0, self.references, np.nan)

    def delta(self, name: str) -> Estimate | None:
        """Δ, the mean of the ratios, or None if none is defined."""
        return mean_of(self.ratios(name)[self.references > 0]) if self.undefined < self.copies else None

    def regret(self, name: str) -> Estimate | None:
        """The mean regret in money, over all copies; None only if it was stopped before the first."""
        return mean_of(self.regrets(name)) if self.copies else None


def measure_stability(
    instance: Instance,
    orders: Mapping[str, OrderLike],
    uncertainty: Uncertainty = Uncertainty(),
    options: SearchOptions = SearchOptions(),
    *,
    copies: int = DEFAULT_COPIES,
    run: Run | None = None,
) -> Stability:
    """All `orders` share the copies and references. If stopped, it returns the copies finished."""
    run = run or Run()
    checked = {name: instance.order(order) for name, order in orders.items()}
    check_copies(copies)
    key = references_key(instance, uncertainty, options, copies)
    references = run.remembered(key, lambda: _references(instance, uncertainty, options, copies, run))

    def play() -> dict[str, Floats]:
        costs = {name: np.zeros(len(references)) for name in checked}
        for index in range(len(references)):
            run.report(1, "Running the orders on each copy")
            copy = perturbed_copy(instance, uncertainty, options.seed, index)
            for name, order in checked.items():
                costs[name][index] = build_schedule(copy, order).cost
        return costs

    return Stability(references, run.remembered((key, len(references), checked), play), len(references) < copies)


def check_copies(copies: int) -> None:
    if not 1 <= copies <= MAX_COPIES:
        raise InputError(f"The number of copies is {copies:,}; it must be from 1 to {MAX_COPIES:,}.")


def references_key(instance: Instance, uncertainty: Uncertainty, options: SearchOptions, copies: int) -> tuple:
    search = solution_key(instance, "tabu", uncertainty, _reference_options(options))
    return "references", search, uncertainty.key, options.seed, copies


def _reference_options(options: SearchOptions) -> SearchOptions:
    return SearchOptions(iterations=options.iterations, effort=options.effort, tabu_length=options.tabu_length)


def _references(instance: Instance, uncertainty: Uncertainty, options: SearchOptions, copies: int, run: Run) -> Floats:
    def with_hindsight(index: int, inner: Run) -> float | None:
        copy = perturbed_copy(instance, uncertainty, options.seed, index)
        solution = solve(copy, "tabu", options=_reference_options(options), run=Run(1, stop=inner.stop))
        return None if solution.stopped else solution.cost

    compile_kernels(run)
    costs = []
    for cost in run.map(with_hindsight, range(copies), f"Solving {copies:,} copies with hindsight"):
        if cost is None:
            break
        costs.append(cost)
    return np.array(costs)
