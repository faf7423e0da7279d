"""The paper's tabu search: AD by W, AP1 by W1 and AP2 by W2."""

import math

import numpy as np
from numpy.typing import NDArray

from stwt_core.kernels.tabu import tabu_search
from stwt_core.search.budgets import tabu_iterations
from stwt_core.search.control import Search
from stwt_core.search.criterion import Criterion, risk_cost
from stwt_core.search.neh import neh

_BRIEF_WORK = 1e8


def tabu(search: Search) -> NDArray:
    return _tabu(search, search.plain_cost)


def tabu_w1(search: Search) -> NDArray:
    return _tabu(search, risk_cost(search.instance, search.uncertainty))


def tabu_w2(search: Search) -> NDArray:
    return _tabu(search, risk_cost(search.instance, search.uncertainty, beta=search.uncertainty.beta))


def _tabu(search: Search, criterion: Criterion) -> NDArray:
    n, m = search.instance.times.shape
    options, order = search.options, neh(search, share=0.05)
    iterations = tabu_iterations(search.instance, options) if search.movable > 1 else 0
    tenure = math.ceil(math.sqrt(n)) if options.tabu_length is None else options.tabu_length
    work, best, done = criterion.workspace(search.halt), order.copy(), np.zeros(1, np.int64)
    free_from, records = np.zeros(n, np.int64), np.zeros((200, 2))
    began = search.seconds
    [recorded] = search.call(
        [lambda: tabu_search(work, criterion.chances, order, best, free_from, tenure, iterations, done, records)],
        lambda: 0.05 + 0.95 * done[0] / max(iterations, 1),
        brief=iterations * n**3 * m < _BRIEF_WORK and options.time_limit is None,
    )
    search.iterations = int(done[0])
    each = (search.seconds - began) / max(search.iterations, 1)
    for iteration, cost in records[:recorded].tolist():
        search.record(cost * criterion.unit, began + iteration * each)
    return best
