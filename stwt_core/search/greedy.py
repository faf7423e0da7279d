"""Iterated greedy, after Ruiz and Stützle: our search for W, and for any criterion with a formula."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from stwt_core.kernels.greedy import BEST, CURRENT, greedy_steps
from stwt_core.schedule import build_schedule
from stwt_core.search.control import Search
from stwt_core.search.criterion import Criterion
from stwt_core.search.neh import neh
from stwt_core.search.rounds import Phase, chain_seeds, cooled, replace_laggards

# Beyond this live length a descent over all moves costs more than the reinsertions that it saves.
_LONGEST_DESCENT = 120


def iterated_greedy(search: Search) -> NDArray:
    order = starting_order(search)
    phase = Phase(work_budget(search, default_iterations(search, order)))
    best, search.iterations = greedy_phase(search, search.plain_cost, order, phase, record=True)
    return best


def starting_order(search: Search) -> NDArray:
    """The order given, or else NEH's; but the order as listed where that is cheaper."""
    instance = search.instance
    if search.options.start is not None:
        return np.array(instance.order(search.options.start), np.int64)
    candidates = (neh(search, share=0.02).tolist(), instance.order())
    return np.array(min(candidates, key=lambda order: build_schedule(instance, order).cost), np.int64)


def work_budget(search: Search, default: float) -> int | None:
    """The iterations to make, or None where the time limit alone decides."""
    options = search.options
    return None if options.time_limit and options.iterations is None else options.budget(default)


def default_iterations(search: Search, order: NDArray) -> float:
    """Enough to settle a small plan, and about a second's work on a large one."""
    (n, m), live = search.instance.times.shape, search.live_length(order)
    work = live**2 * (m + 2) * (min(n, 2 * live) if live <= _LONGEST_DESCENT else 2)
    return min(100.0 * n, 1e10 / work)


def greedy_phase(
    search: Search, criterion: Criterion, start: NDArray, phase: Phase, *, record: bool
) -> tuple[NDArray, int]:
    """The best order found from `start`, and the iterations made."""
    if search.movable < 2:
        return start, 0
    descend = search.live_length(start) <= _LONGEST_DESCENT
    most = min(10 if descend else 4, search.movable)
    fewest = max(1, round(0.35 * most))
    chains = phase.chain_count(search, 20 * len(start))
    orders = [np.tile(start, (3, 1)) for _ in range(chains)]
    seeds = chain_seeds(search, chains, 0)
    steppers = [
        partial(greedy_steps, criterion.workspace(search.halt), criterion.risk, orders[chain], seeds[chain])
        for chain in range(chains)
    ]
    hot, best, made = 0.4 * criterion.typical_step, start, 0
    if record:
        search.record(steppers[0](0, hot, fewest, most, descend)[1] * criterion.unit)
    for steps, share in phase.rounds(search, chains):
        temperature = cooled(hot, hot / 4, share)
        tasks = [partial(stepper, steps, temperature, fewest, most, descend) for stepper in steppers]
        costs, records, counts = zip(*search.call(tasks, partial(phase.progress, share)), strict=True)
        best, made = orders[int(np.argmin(records))][BEST].copy(), made + sum(counts)
        if record:
            search.record(min(records) * criterion.unit)
        if min(records) == 0:
            break
        replace_laggards([order[CURRENT] for order in orders], list(costs), 8 * temperature * (1 - share))
    return best, made
