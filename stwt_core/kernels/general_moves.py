"""Insert moves priced by the engine, a lane a position. They hold for every plan, and prune nothing.

A score is (cost, total lateness, makespan), and the first figure that differs decides.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stwt_core.kernels.chances import Chances
from stwt_core.kernels.compiling import inlined, routine
from stwt_core.kernels.engine import COST, LANES, LATENESS, MAKESPAN, Line, Scratch, new_scratch, run_orders
from stwt_core.kernels.lanes import aligned_zeros, item, lane_numbers, splat, store, where
from stwt_core.kernels.workspace import halted, move
from stwt_core.model.ticks import TIE

Score = tuple[float, float, float]


class EngineWorkspace(NamedTuple):
    """One chain's plan and scratch arrays."""

    line: Line
    chances: Chances
    frozen: int
    halt: NDArray  # another thread sets halt[0] to end the search
    scratch: Scratch
    orders: NDArray  # [position, lane]
    runs_left: NDArray  # [0]: the search ends when it has run the engine this often


def new_engine_workspace(
    line: Line, chances: Chances, frozen: int, halt: NDArray, runs: int = 2**62
) -> EngineWorkspace:
    orders = aligned_zeros((line.clock.shape[2], LANES), np.int32)
    return EngineWorkspace(line, chances, frozen, halt, new_scratch(line), orders, np.array([runs], np.int64))


@inlined
def is_spent(work: EngineWorkspace) -> bool:
    return work.runs_left[0] <= 0 or halted(work.halt)


@inlined
def is_same(one: float, other: float) -> bool:
    return abs(one - other) <= TIE * abs(other)


@inlined
def is_better(one: Score, other: Score) -> bool:
    if not is_same(one[0], other[0]):
        return one[0] < other[0]
    return one[2] < other[2] if is_same(one[1], other[1]) else one[1] < other[1]


@inlined
def lane_score(work: EngineWorkspace, lane: int) -> Score:
    totals = work.scratch.totals
    return item(totals, (COST, lane)), item(totals, (LATENESS, lane)), item(totals, (MAKESPAN, lane))


@routine
def price_targets(work: EngineWorkspace, order: NDArray, length: int, origin: int, first: int) -> None:
    """Run `order[:length]` with the job at `origin` moved to `first` + lane, or to the end if that is beyond it."""
    targets = np.minimum(lane_numbers(work.orders) + first, length - 1)
    for position in range(length):
        ahead = order[min(position + (position >= origin), length - 1)]
        behind = order[max(position - (position <= origin), 0)]
        others = where(targets > position, splat(work.orders, ahead), behind)
        store(work.orders, (position,), where(targets == position, order[origin], others))
    run_orders(work.line, work.scratch, work.orders, length, work.chances, None, 0, None)
    work.runs_left[0] -= 1


@inlined
def score_of(work: EngineWorkspace, order: NDArray) -> Score:
    price_targets(work, order, len(order), np.int64(0), np.int64(0))
    return lane_score(work, 0)


@routine
def descend(work: EngineWorkspace, order: NDArray, score: Score, same_cost: bool) -> Score:
    """Move each job in turn to its best position until none gains; if `same_cost`, only to one of equal cost."""
    n, origin, tried = len(order), len(order) - 1, 0
    while tried < n - work.frozen and not is_spent(work):
        target = origin
        for first in range(work.frozen, n, LANES):
            price_targets(work, order, n, origin, first)
            for lane in range(min(LANES, n - first)):
                trial = lane_score(work, lane)
                if is_better(trial, score) and (not same_cost or is_same(trial[0], score[0])):
                    score, target = trial, first + lane
            if is_spent(work):
                break
        move(order, origin, target)
        tried = tried + 1 if target == origin else 0
        origin = origin - 1 if origin > work.frozen else n - 1
    return score
