"""Light searches for each of the many copies that stability solves."""

import numpy as np
from numpy.typing import NDArray

from stwt_core.kernels.general.annealing import anneal_moves
from stwt_core.kernels.general.moves import new_engine_workspace
from stwt_core.kernels.paper.greedy import BEST, greedy_steps
from stwt_core.model.instance import Instance, Order
from stwt_core.runtime.running import Run
from stwt_core.search.options import SearchOptions
from stwt_core.search.strategies.line_annealing import COLD, HOT, small_rise
from stwt_core.search.strategies.shop import improved_in_hindsight
from stwt_core.search.support.budgets import HINDSIGHT_SHARE, descends, greedy_iterations, steps_an_iteration
from stwt_core.search.support.control import Search
from stwt_core.search.support.criterion import plain_cost
from stwt_core.search.support.rounds import cooled
from stwt_core.search.support.ticked_line import NOTHING_RANDOM, ticked_line
from stwt_core.search.tabu import tabu
from stwt_core.simulation.sampling import Stream, generator

_STAGES = 4


def found_by_tabu(instance: Instance, options: SearchOptions, run: Run) -> Order:
    """What `solve` finds by `tabu`, without its key and its schedule, which on a small plan cost as much."""
    with Search(instance, NOTHING_RANDOM, options, run, "") as search:
        return tuple(tabu(search).tolist())


def improved(instance: Instance, start: Order, options: SearchOptions, halt: NDArray) -> Order:
    """A short iterated greedy: one chain on the calling thread, without the rounds and ties of the full search."""
    movable, iterations = (
        instance.n_jobs - len(instance.frozen),
        greedy_iterations(instance, options, HINDSIGHT_SHARE) or 0,
    )
    if movable < 2 or not iterations:
        return start
    seed = generator(options.seed, Stream.MOVES).integers(0, 2**63, 1, np.uint64)
    if instance.is_shop:
        return improved_in_hindsight(instance, start, seed, iterations * steps_an_iteration(instance), halt)
    orders, steps = np.tile(np.array(start, np.int64), (3, 1)), -(-iterations // _STAGES)
    if instance.is_paper_model:
        has_descent = descends(instance)
        criterion, most = plain_cost(instance), min(10 if has_descent else 4, movable)
        work, hot = criterion.workspace(halt), 0.4 * criterion.typical_step
        for share in np.linspace(0, 1, _STAGES).tolist():
            greedy_steps(
                work,
                None,
                orders,
                seed,
                steps,
                cooled(hot, hot / 4, share),
                max(1, round(0.35 * most)),
                most,
                has_descent,
            )
    else:
        engine = new_engine_workspace(*ticked_line(instance), len(instance.frozen), halt)
        rise = small_rise(engine, orders[0], seed, probes=3)
        for share in np.linspace(0.2, 1, _STAGES).tolist():
            anneal_moves(
                engine, orders[0], orders[BEST], seed, steps * instance.n_jobs, rise * cooled(HOT, COLD, share)
            )
    return tuple(orders[BEST].tolist())
