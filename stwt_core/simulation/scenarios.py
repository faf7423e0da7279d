"""Playing orders through scenarios, one chunk of scenarios at a time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from stwt_core.kernels import line as field
from stwt_core.kernels.flat_simulation import play_flat_penalties
from stwt_core.kernels.line import LANES, Scenarios
from stwt_core.model.errors import InputError
from stwt_core.model.instance import Floats, Instance, Order
from stwt_core.model.uncertainty import Uncertainty
from stwt_core.runtime.running import Run
from stwt_core.simulation.clock_tables import real_minutes
from stwt_core.simulation.engine_calls import line_of, new_log, play
from stwt_core.simulation.sampling import NO_STRESS, Stream, Stress, draw, generator

R = TypeVar("R")

MAX_SCENARIOS = 10_000_000
_CHUNK_VALUES = 2**17  # small enough to stay in the processor's cache
_LEAST_VALUES = 2**20  # simulated even after a stop, for figures worth showing: some hundredths of a second
_NOT_COUNTED = np.zeros((0, 0, 0))


class Outcome(NamedTuple):
    costs: Floats  # [scenario]
    late_operations: Floats  # [scenario]
    late_counts: Floats  # [job, machine]


def what_is_drawn(uncertainty: Uncertainty) -> int:
    return field.BOTH if uncertainty.has_both else field.TIMES if uncertainty.case.random_times else field.DUE_DATES


def scenario_count(instance: Instance, requested: int | None = None) -> int:
    """`requested`, or by default 10,000, falling to 1,000 for the largest plans."""
    if requested is None:
        return int(np.clip(round(2e7 / instance.times.size, -3), 1000, 10_000))
    if not 2 <= requested <= MAX_SCENARIOS:
        raise InputError(f"The number of scenarios is {requested:,}; it must be from 2 to {MAX_SCENARIOS:,}.")
    return requested


@dataclass(frozen=True)
class Chunk:
    """`count` scenarios as [block, job, machine, lane]; the last block may have lanes to spare."""

    instance: Instance
    draws: Floats
    random: int  # what `draws` holds; see `what_is_drawn`
    count: int

    @cached_property
    def counted(self) -> Floats:
        """[block, lane]: 1 for the scenarios that count."""
        blocks = -(-self.count // LANES)
        return (np.arange(blocks * LANES) < self.count).astype(np.float64).reshape(blocks, LANES)

    def play(self, order: Order) -> Outcome:
        late_counts = np.zeros((*self.instance.times.shape, LANES))
        totals = self._totals(order, self._scenarios(late_counts))
        return Outcome(totals[field.COST], totals[field.LATE_OPERATIONS], np.einsum("jml->jm", late_counts))

    def costs_at_pace(self, order: Order, pace: Floats) -> Floats:
        """Each scenario's cost with each machine's drawn times multiplied by `pace`."""
        return self._totals(order, self._scenarios()._replace(pace=pace))[field.COST]

    def costs_of(self, orders: Sequence[Order]) -> Floats:
        """[order, scenario]"""
        return play(line_of(self.instance), orders, self._scenarios())[field.COST, :, : self.count]

    def logged(self, order: Order, log: Floats | None = None) -> tuple[Floats, Floats]:
        """Each scenario's cost, and the engine's log. An earlier `log` of the same jobs saves making a new one."""
        line, blocks = line_of(self.instance), len(self.counted)
        log = new_log(line, blocks, LANES) if log is None or len(log) < blocks else log[:blocks]
        return play(line, [order], self._scenarios(), log)[field.COST, 0, : self.count], log

    def finishes(self, log: Floats) -> Floats:
        """[scenario, job] on the line's clock. With real time, as many columns follow in its minutes, or NaN."""
        plan = self.instance
        last, clocks = (
            (np.arange(plan.n_jobs), plan.last_machine),
            [field.END, field.REAL_END][: 1 + plan.has_real_time],
        )
        ends = [log[:, clock][:, *last].transpose(0, 2, 1).reshape(-1, plan.n_jobs) for clock in clocks]
        if (is_over := plan.finished[last]).any():
            real = real_minutes(plan.calendar, plan.facts.ends_at) if plan.calendar else plan.facts.ends_at
            for each, facts in zip(ends, (plan.actual_finish, real), strict=False):
                each[:, is_over] = facts[last][is_over]
        return np.hstack(ends)[: self.count]

    def _totals(self, order: Order, scenarios: Scenarios) -> Floats:
        """The engine's, as [row, scenario]; only the cost and the late operations are sure to be there."""
        line = line_of(self.instance)
        if not self.instance.is_paper_model or self.random == field.BOTH:
            return play(line, [order], scenarios)[:, 0, : self.count]
        totals, free = np.empty((4, *self.counted.shape)), np.empty((self.instance.n_machines, LANES))
        play_flat_penalties(line, free, np.array(order, np.int64), scenarios, totals)
        return totals.reshape(4, -1)[:, : self.count]

    def _scenarios(self, late_counts: Floats = _NOT_COUNTED) -> Scenarios:
        return Scenarios(self.random, self.draws, np.ones(self.instance.n_machines), self.counted, late_counts)


def over_scenarios(
    work: Callable[[Chunk], R],
    instance: Instance,
    uncertainty: Uncertainty,
    count: int,
    seed: int,
    run: Run,
    *,
    stream: Stream = Stream.REPORT,
    stress: Stress = NO_STRESS,
) -> Iterator[R]:
    """`work(chunk)` for all `count` scenarios in order, or fewer after a stop. Threads change no draw."""
    size = LANES * max(4 if instance.times.size < 20_000 else 1, _CHUNK_VALUES // (LANES * instance.times.size))

    def one_chunk(first: int, _: Run) -> R:
        scenarios = min(size, count - first)
        random = generator(seed, stream, first)
        drawn = draw(instance, uncertainty, random, -(-scenarios // LANES), LANES, stress)
        return work(Chunk(instance, drawn, what_is_drawn(uncertainty), scenarios))

    least = max(1, _LEAST_VALUES // (size * instance.times.size))
    return run.map(one_chunk, range(0, count, size), f"Simulating {count:,} scenarios", least=least)
