"""Playing orders through scenarios, one chunk of scenarios at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from stwt_core.errors import InputError
from stwt_core.instance import Floats, Instance, Order
from stwt_core.kernels.simulation import LANES, play_scenarios
from stwt_core.running import Run
from stwt_core.sampling import NO_STRESS, Stream, Stress, draw, generator
from stwt_core.uncertainty import Uncertainty

R = TypeVar("R")

MAX_SCENARIOS = 10_000_000
_CHUNK_VALUES = 2**17  # small enough to stay in the processor's cache
_LEAST_VALUES = 2**20  # simulated even after a stop, for figures worth showing: some hundredths of a second


class Outcome(NamedTuple):
    costs: Floats  # [scenario]
    late_operations: Floats  # [scenario]
    late_counts: Floats  # [job, machine]
    ends: Floats  # [block, job, machine, lane], if asked for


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
    times: Floats
    due: Floats
    count: int

    @cached_property
    def counted(self) -> Floats:
        """[block, lane]: 1 for the scenarios that count."""
        blocks = -(-self.count // LANES)
        return (np.arange(blocks * LANES) < self.count).astype(np.float64).reshape(blocks, LANES)

    def play(self, order: Order, *, pace: Floats | None = None, keep_ends: bool = False) -> Outcome:
        """Run `order`, with each machine's times multiplied by `pace`."""
        instance, blocks = self.instance, len(self.counted)
        n, m = instance.times.shape
        ends = np.full((blocks if keep_ends else 0, n, m, LANES), np.nan)
        late_counts, totals = np.zeros((n, m, LANES)), np.empty((2, blocks, LANES))
        play_scenarios(
            self.times,
            self.due,
            np.ones(m) if pace is None else pace,
            ~np.isnan(instance.times),
            instance.penalties,
            instance.release,
            np.array(order, np.int64),
            self.counted,
            np.empty((m, LANES)),
            ends,
            late_counts,
            totals,
        )
        costs, late_operations = totals.reshape(2, -1)[:, : self.count]
        return Outcome(costs, late_operations, np.einsum("jml->jm", late_counts), ends)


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
    random_times = uncertainty.case.random_times
    fixed = np.repeat((instance.due if random_times else instance.times)[None, :, :, None], LANES, axis=3)

    def one_chunk(first: int, _: Run) -> R:
        scenarios = min(size, count - first)
        random = generator(seed, stream, first)
        drawn = draw(instance, uncertainty, random, -(-scenarios // LANES), LANES, stress)
        times, due = (drawn, fixed) if random_times else (fixed, drawn)
        return work(Chunk(instance, times, due, scenarios))

    least = max(1, _LEAST_VALUES // (size * instance.times.size))
    return run.map(one_chunk, range(0, count, size), f"Simulating {count:,} scenarios", least=least)
