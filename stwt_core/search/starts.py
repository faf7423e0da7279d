"""The order from which our own searches begin."""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from stwt_core.kernels import engine
from stwt_core.model.instance import Instance
from stwt_core.search.budgets import neh_seconds
from stwt_core.search.control import Search
from stwt_core.search.neh import neh
from stwt_core.simulation.engine_calls import line_of, new_log, play_as_planned


def starting_order(search: Search, cost: Callable[[Iterable[int]], float]) -> NDArray:
    """The order given, or else the least in `cost` of NEH's, the one by due dates and the one as listed."""
    instance = search.instance
    if search.options.start is not None:
        return np.array(instance.order(search.options.start), np.int64)
    candidates = [_by_due_date(instance), list(instance.order())]
    if neh_seconds(instance) < search.time_limit / 2:
        candidates.insert(0, neh(search, share=0.02).tolist())
    return np.array(min(candidates, key=cost), np.int64)


def _by_due_date(instance: Instance) -> list[int]:
    """Earliest last due date first, but a job that would pay most of its penalties anyway goes last."""
    line, due, penalties = line_of(instance), instance.due, instance.penalties
    by_date = [
        job for job in np.argsort(instance.at_last_due(due), kind="stable").tolist() if job not in instance.frozen
    ]
    log, ahead, postponed = new_log(line), [], []
    for job in (*instance.frozen, *by_date):
        appended = play_as_planned(line, [[job]], log)[:, job]
        if job in instance.frozen or np.nansum(appended[engine.PAID]) <= penalties[job].sum() / 2:
            ahead.append(job)
            line = line._replace(free_from=np.fmax(line.free_from, appended[engine.END]))
        else:
            postponed.append(job)
    return ahead + postponed
