"""Iterated greedy, after Ruiz and Stützle: our search for W, and for any criterion with a formula."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from stwt_core.kernels.greedy import BEST, CURRENT, greedy_steps
from stwt_core.schedule import build_schedule
from stwt_core.search.budgets import descends, greedy_iterations
from stwt_core.search.control import Search
from stwt_core.search.criterion import Criterion
from stwt_core.search.neh import neh
from stwt_core.search.rounds import Phase, chain_seeds, cooled, replace_laggards


def iterated_greedy(search: Search) -> NDArray:
    order = starting_order(search)
    phase = Phase(greedy_iterations(search.instance, search.options))
    best, search.iterations = greedy_phase(search, search.plain_cost, order, phase, record=True)
    return best


def starting_order(search: Search) -> NDArray:
    """The order given, or else NEH's; but the order as listed where that is cheaper."""
    instance = search.instance
    if search.options.start is not None:
        return np.array(instance.order(search.options.start), np.int64)
    candidates = (neh(search, share=0.02).tolist(), instance.order())
    return np.array(min(candidates, key=lambda order: build_schedule(instance, order).cost), np.int64)


def greedy_phase(
    search: Search, criterion: Criterion, start: NDArray, phase: Phase, *, record: bool
) -> tuple[NDArray, int]:
    """The best order found from `start`, and the iterations made."""
    if search.movable < 2:
        return start, 0
    descend = descends(search.instance)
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
