"""The kernels in groups that are compiled together, and the groups that a piece of work needs.

A group is a function that calls its kernels on a tiny plan.
"""

from collections.abc import Callable, Collection
from functools import partial

import numpy as np

from stwt_core.model.instance import Instance
from stwt_core.model.uncertainty import Uncertainty
from stwt_core.runtime.running import Run
from stwt_core.search.algorithms import ALGORITHMS, BY_DUE_DATE
from stwt_core.search.greedy import greedy_phase
from stwt_core.search.options import SearchOptions
from stwt_core.search.strategies.annealing import annealing_phase
from stwt_core.search.strategies.giving_up import choose_late_jobs, has_one_penalty_a_job
from stwt_core.search.strategies.lines import kind_of
from stwt_core.search.support.control import Search
from stwt_core.search.support.criterion import plain_cost, risk_cost
from stwt_core.search.support.rounds import Phase
from stwt_core.search.tabu import tabu_from
from stwt_core.search.ties import with_ties_broken
from stwt_core.simulation.evaluation import evaluate

_TIMES = np.array([[1, 2], [3, 1], [2, 2]])
# The paper's kernels count whole numbers in 16-bit lanes, and all others in float64.
_WHOLE = Instance(_TIMES, [[2, 3], [2, 4], [2, 5]])
_DECIMAL = Instance(_TIMES**0.5, [[1, 2], [1, 3], [1, 4]])
_ONE_PENALTY_A_JOB = Instance(_TIMES, [3, 4, 5])
_LINE = Instance(_TIMES, [1, 1, 1], rates=1, capacity=[2, 1])
_SHOP = Instance(_TIMES, [1, 1, 1], rates=1, ready=[0, 1, 0])
_OURS = ("iterated-greedy", "robust")
_STOCHASTIC = ("tabu-w1", "tabu-w2")


def _search_on(plan: Instance) -> Search:
    return Search(plan, Uncertainty(), SearchOptions(iterations=1), Run(threads=1), "")


def _start() -> np.ndarray:
    return np.arange(len(_TIMES), dtype=np.int64)


def _simulate(plan: Instance) -> None:
    for kind in ("normal-times", "erlang-times"):
        evaluate(plan, None, Uncertainty(kind), scenarios=2, run=Run(threads=1))


def _solve(plan: Instance, *algorithms: str) -> None:
    for name in algorithms:
        with _search_on(plan) as search:
            ALGORITHMS[name].search(search)


def _stochastic_tabu() -> None:
    with _search_on(_WHOLE) as search:  # not from NEH, which another helper compiles meanwhile
        tabu_from(search, _start(), search.uncertainty, 0.0)


def _greedy_as_planned(plan: Instance) -> None:
    with _search_on(plan) as search:
        greedy_phase(search, search.plain_cost, _start(), Phase(1), record=True)


def _search_under_risk() -> None:
    with _search_on(_WHOLE) as search:
        greedy_phase(search, risk_cost(_WHOLE, search.uncertainty), _start(), Phase(1), record=True)
        annealing_phase(search, [_start()], Phase(1))


def _break_ties() -> None:
    with _search_on(_WHOLE) as search:
        with_ties_broken(search, _start())


def _give_up() -> None:
    with _search_on(_ONE_PENALTY_A_JOB) as search:
        choose_late_jobs(search, _start(), Phase(1))


# In the order in which a new user is likely to need them. Of those needed together, the slowest come first.
GROUPS: dict[str, Callable[[], None]] = {
    "stochastic tabu": _stochastic_tabu,
    "neh, whole": partial(_solve, _WHOLE, "neh"),
    "tabu, whole": partial(_solve, _WHOLE, "tabu"),
    "flat simulation": partial(_simulate, _WHOLE),
    "ties": _break_ties,
    "risk": _search_under_risk,
    "greedy, whole": partial(_greedy_as_planned, _WHOLE),
    "neh by makespan": partial(_solve, _WHOLE, "neh-makespan"),
    "line simulation": partial(_simulate, _LINE),
    "neh, decimal": partial(_solve, _DECIMAL, "neh"),
    "tabu, decimal": partial(_solve, _DECIMAL, "tabu"),
    "greedy, decimal": partial(_greedy_as_planned, _DECIMAL),
    "giving up": _give_up,
    "shop simulation": partial(_simulate, _SHOP),
    "shop, ours": partial(_solve, _SHOP, *_OURS),
    "shop tabu": partial(_solve, _SHOP, "tabu"),
    "general, ours": partial(_solve, _LINE, *_OURS),
    "line tabu": partial(_solve, _LINE, "tabu"),
    "makespan, ours": partial(_solve, Instance(_TIMES, overhead=1), *_OURS),
    "tardiness, ours": partial(_solve, Instance(_TIMES, 1, rates=1), *_OURS),
    "one machine, ours": partial(_solve, Instance([[1], [3], [2]], 1, rates=1), *_OURS),
}


def groups_for(
    instance: Instance | None, algorithms: Collection[str], uncertainty: Uncertainty, *, risk: bool = False
) -> list[str]:
    """What these algorithms call on this plan (default: one of Taillard's), with the simulation of their orders.

    An order's `risk` by operation takes the engine on any plan.
    """
    plan, searches = instance or _WHOLE, set(algorithms) - {BY_DUE_DATE}
    kind, has_ours = kind_of(plan), not searches.isdisjoint(_OURS)
    needed = set()
    if plan.is_paper_model:
        needed |= _paper_groups(plan, searches)
    else:
        engine = "shop" if plan.is_shop else "line"
        needed.add(f"{engine} simulation")
        if searches:
            needed.add(f"{engine} tabu")
    if has_ours and kind != "paper":
        needed.add(f"{kind}, ours")
    if plan.is_plain_line and (has_ours or "neh-makespan" in searches):
        needed.add("neh by makespan")
    if plan.is_paper_model and (risk or uncertainty.has_both):
        needed.add("line simulation")
    if plan.is_paper_model and uncertainty.has_both and "robust" in searches:
        needed.add("general, ours")
    return [name for name in GROUPS if name in needed]


def _paper_groups(plan: Instance, searches: set[str]) -> set[str]:
    needed = {"flat simulation"}
    if not searches:
        return needed
    lanes = "whole" if plain_cost(plan).ops.dtype == np.uint16 else "decimal"
    needed.add(f"neh, {lanes}")
    if not searches.isdisjoint(("tabu", *_STOCHASTIC)):
        needed.add(f"tabu, {lanes}")  # without any spread, the stochastic searches are this one
    if not searches.isdisjoint(_STOCHASTIC):
        needed.add("stochastic tabu")
    if not searches.isdisjoint(_OURS):
        needed |= {"ties", "risk", "giving up" if has_one_penalty_a_job(plan) else f"greedy, {lanes}"}
    return needed
