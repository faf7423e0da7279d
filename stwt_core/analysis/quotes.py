"""What can be promised for a new job, and what it does to the others."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from stwt_core.kernels import line as field
from stwt_core.model.errors import InputError
from stwt_core.model.instance import Floats, Instance, Order, OrderLike
from stwt_core.model.new_jobs import with_jobs
from stwt_core.model.uncertainty import Uncertainty
from stwt_core.runtime.running import Run
from stwt_core.simulation.clock_tables import stamps_at
from stwt_core.simulation.estimates import Estimate, mean_of
from stwt_core.simulation.scenarios import Chunk, over_scenarios, scenario_count

_MOST_PLACES = 100
_SAMPLED_VALUES = 8e5


@dataclass(frozen=True, eq=False)
class Outlook:
    """One order: each job's promise as a working time and as a stamp (NaN without a calendar), its expected
    penalty, and each scenario's cost. A job that the order lacks has no promise."""

    order: Order
    promises: Floats
    stamps: Floats
    penalties: Floats
    costs: Floats


@dataclass(frozen=True, eq=False)
class Quote:
    """`instance` is the plan with the new jobs, whose rows are `new`.

    `places` has an outlook for each place tried for the last of them, and `chosen` is the one recommended.
    `before` is the plan without any of them, in the same scenarios.
    """

    instance: Instance
    new: Order
    confidence: float
    before: Outlook
    places: tuple[Outlook, ...]
    chosen: Outlook
    stopped: bool = False

    @property
    def order(self) -> Order:
        return self.chosen.order

    @property
    def promise(self) -> dict[str, float]:
        """For each new job, in working time."""
        return {self.instance.jobs[job]: float(self.chosen.promises[job]) for job in self.new}

    @property
    def moved(self) -> list[int]:
        """The other jobs whose promise changes, the most delayed first."""
        slips = self.chosen.promises - self.before.promises
        changed = ~np.isclose(self.chosen.promises, self.before.promises, 1e-9, 0) | (
            np.abs(self.chosen.stamps - self.before.stamps) >= 1
        )
        return sorted((job for job in self.before.order if changed[job]), key=lambda job: -slips[job])

    def cost_to_others(self, place: Outlook) -> Estimate:
        """The expected cost that the new jobs add, less their own penalties. The interval is that of the whole."""
        own = float(place.penalties[list(self.new)].sum())
        return Estimate(*(round(end - own, 9) for end in mean_of(place.costs - self.before.costs)))

    def at(self, place: Outlook) -> "Quote":
        return replace(self, chosen=place)


def quote(
    instance: Instance,
    new: Instance,
    order: OrderLike | None = None,
    uncertainty: Uncertainty = Uncertainty(),
    *,
    confidence: float = 0.9,
    scenarios: int | None = None,
    seed: int = 0,
    run: Run | None = None,
) -> Quote:
    """Try the jobs of `new`, one after another, at each place in `order`, in which the others keep their sequence.

    It recommends the earliest promise among the places that cost no measurable amount more than the cheapest.
    """
    if not 0 < confidence < 1:
        raise InputError(f"The confidence is {confidence:g}; it must be between 0 and 1, such as 0.9.")
    run, current, plan = run or Run(), instance.order(order), with_jobs(instance, new)
    count = scenario_count(plan, scenarios or int(np.clip(_SAMPLED_VALUES / plan.times.size, 200, 4000)))
    chunks = list(over_scenarios(lambda chunk: chunk, plan, uncertainty, count, seed, run.part(0, 0.1)))
    before = chosen = _outlook(plan, chunks, current, confidence)
    jobs, places = tuple(range(instance.n_jobs, plan.n_jobs)), [before]
    for step, job in enumerate(jobs):
        orders = [(*chosen.order[:place], job, *chosen.order[place:]) for place in _places(plan, chosen.order)]
        part = run.part(0.1, 1).step(step, len(jobs))
        places = list(
            part.map(lambda each, _: _outlook(plan, chunks, each, confidence), orders[::-1], "Trying each place")
        )[::-1]
        cheapest = min(places, key=lambda place: place.costs.mean())
        fair = [
            place for place in places if not mean_of(place.costs - cheapest.costs).low > 1e-9 * cheapest.costs.mean()
        ]
        chosen = min(reversed(fair), key=lambda place: place.promises[job])
    return Quote(plan, jobs, confidence, before, tuple(places), chosen, run.stop.is_set())


def _places(plan: Instance, order: Order) -> Iterable[int]:
    """None lies before a frozen job, or among those at the front that have nothing left to start."""
    is_waiting = np.count_nonzero(~np.isnan(plan.time_left) & ~plan.running, axis=1)
    first = max(len(plan.frozen), next((k for k, job in enumerate(order) if is_waiting[job]), len(order)))
    return np.unique(np.rint(np.linspace(first, len(order), _MOST_PLACES)).astype(int)).tolist()


def _outlook(plan: Instance, chunks: list[Chunk], order: Order, confidence: float) -> Outlook:
    costs, ends, paid, log = [], [], np.zeros(plan.n_jobs), None
    for chunk in chunks:
        cost, log = chunk.logged(order, log)
        costs.append(cost)
        ends.append(chunk.finishes(log))
        paid += np.nan_to_num(np.einsum("bjml,bl->jm", log[:, field.PAID], chunk.counted)).sum(axis=1)
    finishes = np.concatenate(ends)
    rank = max(math.ceil(round(confidence * len(finishes), 6)) - 1, 0)
    promises, *real = np.partition(finishes, rank, axis=0)[rank].reshape(-1, plan.n_jobs)
    stamps = plan.calendar.stamps_of(promises) if plan.calendar else promises * np.nan
    if real and plan.calendar:
        stamps = np.where(np.isnan(real[0]), stamps, stamps_at(plan.calendar, real[0]))
    return Outlook(order, promises, stamps, paid / len(finishes), np.concatenate(costs))
