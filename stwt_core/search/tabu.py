"""The paper's tabu search: AD by W, AP1 by W1 and AP2 by W2."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from stwt_core.kernels.general.paper import tabu_search_by_engine
from stwt_core.kernels.paper.tabu import tabu_search
from stwt_core.kernels.vectors.cycles import MADE, REPEATS
from stwt_core.model.uncertainty import Uncertainty
from stwt_core.search.neh import neh
from stwt_core.search.support.budgets import tabu_iterations, tabu_stride
from stwt_core.search.support.control import Search
from stwt_core.search.support.criterion import risk_cost
from stwt_core.search.support.ticked_line import NOTHING_RANDOM, ticked_line

_BRIEF_WORK = 1e8


def tabu(search: Search) -> NDArray:
    """The paper's AD."""
    return _tabu(search, NOTHING_RANDOM, 0.0)


def tabu_w1(search: Search) -> NDArray:
    """The paper's AP1."""
    return _tabu(search, search.uncertainty, 0.0)


def tabu_w2(search: Search) -> NDArray:
    """The paper's AP2."""
    return _tabu(search, search.uncertainty, search.uncertainty.beta)


def _kernel(search: Search, uncertainty: Uncertainty, beta: float) -> tuple[Callable[..., int], float]:
    """The search for this plan and criterion, and the money that one unit of its cost stands for."""
    instance = search.instance
    if not instance.is_paper_model:
        work = search.engine_workspace(*ticked_line(instance, uncertainty, beta))
        return partial(tabu_search_by_engine, work, tabu_stride(instance)), 1.0
    criterion = (
        search.plain_cost if uncertainty.is_certain_for(instance) else risk_cost(instance, uncertainty, beta=beta)
    )
    return partial(tabu_search, criterion.workspace(search.halt), criterion.chances), criterion.unit


def _tabu(search: Search, uncertainty: Uncertainty, beta: float) -> NDArray:
    return tabu_from(search, neh(search, share=0.05), uncertainty, beta)


def tabu_from(search: Search, order: NDArray, uncertainty: Uncertainty, beta: float) -> NDArray:
    """The best order that the search meets. It moves the jobs within `order`."""
    n, m = search.instance.times.shape
    options = search.options
    iterations = tabu_iterations(search.instance, options) if search.movable > 1 else 0
    tenure = math.ceil(math.sqrt(n)) if options.tabu_length is None else options.tabu_length
    (kernel, unit), best, done = _kernel(search, uncertainty, beta), order.copy(), np.zeros(3, np.int64)
    free_from, marked, records = np.zeros(n, np.int64), np.zeros((2, n), np.int64), np.zeros((200, 2))
    began = search.seconds
    [recorded] = search.call(
        [lambda: kernel(order, best, free_from, tenure, iterations, done, marked, records)],
        lambda: 0.05 + 0.95 * done[MADE] / max(iterations, 1),
        brief=iterations * n**3 * m < _BRIEF_WORK and options.time_limit is None and search.instance.is_paper_model,
    )
    search.iterations = iterations if done[REPEATS] else int(done[MADE])
    each = (search.seconds - began) / max(int(done[MADE]), 1)
    for iteration, cost in records[:recorded].tolist():
        search.record(cost * unit, began + iteration * each)
    return best
