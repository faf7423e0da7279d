"""The paper's stability: how far an order falls behind one chosen with hindsight."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from stwt_core.model.errors import InputError
from stwt_core.model.instance import Floats, Instance, Order, OrderLike
from stwt_core.model.uncertainty import Uncertainty
from stwt_core.runtime.running import Run
from stwt_core.search.hindsight import found_by_tabu, improved
from stwt_core.search.options import SearchOptions
from stwt_core.search.solving import kernels_ready, solution_key
from stwt_core.simulation.engine_calls import planned_costs
from stwt_core.simulation.estimates import Estimate, Limits, exactly, limited_mean, mean_of
from stwt_core.simulation.sampling import perturbed_copy

DEFAULT_COPIES = 100
MAX_COPIES = 100_000
REFERENCES = {"tabu": "tabu search", "iterated-greedy": "iterated greedy"}
# A page measures against both references. A small plan's copy takes as long to build as to solve.
_MOST_KEPT_OPERATIONS = 500
_kept_copy = lru_cache(maxsize=DEFAULT_COPIES)(perturbed_copy)


@dataclass(frozen=True, eq=False)
class Stability:
    """For each perturbed copy, the cost of each order (`costs`) and of the search `reference` knowing it
    (`references`).

    An order may beat the paper's `tabu`, but not `iterated-greedy`, which starts from the best of them.
    `stopped` says that a stop request left
    fewer copies than were asked for. Intervals allow for a copy that lies `largest_penalty` beyond
    all that were drawn; it is 0 where nothing is random.
    """

    references: Floats
    costs: dict[str, Floats]
    stopped: bool = False
    largest_penalty: float = 0.0
    orders: Mapping[str, Order] = field(default_factory=dict)
    reference: str = "tabu"

    @property
    def copies(self) -> int:
        """How many were finished."""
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
        """In each copy, an order's cost less the reference's."""
        return self.costs[name] - self.references

    def ratios(self, name: str) -> Floats:
        """Each copy's regret as a fraction of its reference; NaN where undefined."""
        return self.regrets(name) / np.where(self.references > 0, self.references, np.nan)

    def delta(self, name: str) -> Estimate | None:
        """Δ, the mean of the ratios, or None if none is defined."""
        defined = self.references > 0
        if not defined.any():
            return None
        return _mean(self.ratios(name)[defined], self.largest_penalty / self.references[defined].mean())

    def regret(self, name: str) -> Estimate | None:
        """The mean regret in money, over all copies; None only if it was stopped before the first."""
        return _mean(self.regrets(name), self.largest_penalty) if self.copies else None

    def difference(self, name: str, other: str) -> Estimate:
        """How much more regret `name`'s order has than `other`'s, paired copy by copy."""
        if not self.copies:
            return Estimate(np.nan, -np.inf, np.inf)
        if self.orders.get(name, name) == self.orders.get(other, other):
            return exactly(0)
        return _mean(self.costs[name] - self.costs[other], self.largest_penalty)


def _mean(samples: Floats, step: float) -> Estimate:
    """Student's interval, widened for an outcome `step` beyond the samples."""
    student = mean_of(samples)
    if not step or len(samples) == 1:
        return student
    _, low, high = limited_mean(samples, Limits(samples.min() - step, samples.max() + step))
    return Estimate(student.value, min(low, student.low), max(high, student.high))


def measure_stability(
    instance: Instance,
    orders: Mapping[str, OrderLike],
    uncertainty: Uncertainty = Uncertainty(),
    options: SearchOptions = SearchOptions(),
    *,
    copies: int = DEFAULT_COPIES,
    reference: str = "tabu",
    run: Run | None = None,
) -> Stability:
    """All `orders` share the copies and references. If stopped, it returns the copies finished."""
    run = run or Run()
    checked = {name: instance.order(order) for name, order in orders.items()}
    check_copies(copies)
    if reference not in REFERENCES:
        raise InputError(f"The reference '{reference}' is unknown; use {' or '.join(REFERENCES)}.")
    key = references_key(instance, uncertainty, options, copies)
    if reference != "tabu":
        key = (*key, reference, sorted(set(checked.values())))
    references, costs = run.recall(key), run.recall((key, checked))
    if references is None or costs is None:
        table = _play_copies(
            instance,
            list(checked.values()),
            uncertainty,
            options,
            copies,
            reference if references is None else references,
            run,
        )
        references, costs = table[0], dict(zip(checked, table[1:], strict=True))
        if len(references) == copies:
            run.keep(key, references)
            run.keep((key, checked), costs)
    largest_penalty = 0.0 if uncertainty.is_certain_for(instance) else _largest_step(instance, references, costs)
    return Stability(references, costs, len(references) < copies, largest_penalty, checked, reference)


def _largest_step(instance: Instance, references: Floats, costs: dict[str, Floats]) -> float:
    """The dearest penalty. Where a cost has no ceiling, the widest range of the copies' costs stands for one."""
    ceilings = instance.penalty_ceilings
    step = float(np.where(np.isfinite(ceilings), ceilings, instance.penalties).max())
    if len(references) and (instance.overhead or np.isinf(ceilings).any()):
        return max(step, *(float(np.ptp(each)) for each in (references, *costs.values())))
    return step


def check_copies(copies: int) -> None:
    if not 1 <= copies <= MAX_COPIES:
        raise InputError(f"The number of copies is {copies:,}; it must be from 1 to {MAX_COPIES:,}.")


def references_key(instance: Instance, uncertainty: Uncertainty, options: SearchOptions, copies: int) -> tuple:
    search = solution_key(instance, "tabu", uncertainty, _reference_options(options))
    return "references", search, uncertainty.key_for(instance), options.seed, copies


def _reference_options(options: SearchOptions) -> SearchOptions:
    return SearchOptions(iterations=options.iterations, effort=options.effort, tabu_length=options.tabu_length)


def _play_copies(
    instance: Instance,
    orders: list[Order],
    uncertainty: Uncertainty,
    options: SearchOptions,
    copies: int,
    references: Floats | str,
    run: Run,
) -> Floats:
    """A column a finished copy: its reference, which is given or found by the search named, and then each
    order's cost.
    """

    halt, is_searched = np.zeros(1, np.uint8), isinstance(references, str)
    copy_of = _kept_copy if instance.times.size <= _MOST_KEPT_OPERATIONS else perturbed_copy

    def play(index: int, inner: Run) -> list[float] | None:
        copy = copy_of(instance, uncertainty, options.seed, index)
        costs = planned_costs(copy, orders).tolist()
        if not isinstance(references, str):
            return [references[index], *costs]
        if references == "tabu":
            order = found_by_tabu(copy, _reference_options(options), Run(1, stop=inner.stop))
            is_whole = not inner.stop.is_set()
        else:
            best = orders[int(np.argmin(costs))] if orders else instance.order()
            order = improved(copy, best, replace(_reference_options(options), seed=options.seed + index), halt)
            is_whole = not halt[0]
        found = planned_costs(copy, [order]).item()
        if references != "tabu":
            found = min([found, *costs])
        return [found, *costs] if is_whole else None

    def watch(fraction: float, text: str) -> None:
        halt[0] = run.stop.is_set()
        try:
            run.report(fraction, text)
        except BaseException:  # such as Ctrl-C, or a page that was left
            halt[0] = 1
            raise

    columns = []
    searches = [references] if isinstance(references, str) else []
    if kernels_ready(run, copy_of(instance, uncertainty, options.seed, 0), searches) or not is_searched:
        text = "Solving {:,} copies with hindsight" if is_searched else "Running the orders on {:,} copies"
        for column in replace(run, progress=watch).map(play, range(copies), text.format(copies)):
            if column is None:
                break
            columns.append(column)
    return np.array(columns).reshape(-1, 1 + len(orders)).T.copy()
