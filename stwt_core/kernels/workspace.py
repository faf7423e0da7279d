"""What the search kernels read and scribble on."""

from typing import Any, NamedTuple

import numpy as np
from numba.core import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from stwt_core.kernels.compiling import inlined
from stwt_core.kernels.lanes import LANE_COUNT, aligned_zeros
from stwt_core.kernels.operation import FIELDS


class Workspace(NamedTuple):
    """One search's plan and scratch arrays. Threads may share only the first five fields."""

    ops: NDArray  # [job, machine, field]
    all_late_from: NDArray  # [machine]: free at this time or later, it can finish nothing on time
    frozen: int
    ceiling: float  # above every cost
    halt: NDArray  # another thread sets halt[0] to end the search
    state: NDArray  # [slot, machine, FREE_AT or PATH_VARIANCE, lane]
    own: NDArray  # [machine, field, lane]
    floors: NDArray  # [position, lane]
    heads: NDArray  # [machine, FREE_AT or PATH_VARIANCE, position]
    costs: NDArray  # [position]
    limits: NDArray  # [position]: what a move of that job must beat


def new_workspace(ops: NDArray, all_late_from: NDArray, frozen: int, ceiling: float, halt: NDArray) -> Workspace:
    n, m, _ = ops.shape
    lanes = LANE_COUNT[ops.dtype.name]
    positions = (n // lanes + 2) * lanes
    shapes = ((2, m, 2, lanes), (m, FIELDS, lanes), (n + 1, lanes), (m, 2, positions))
    scratch = (*(aligned_zeros(shape, ops.dtype) for shape in shapes), *np.zeros((2, positions), ops.dtype))
    return Workspace(ops, all_late_from, frozen, float(ceiling), halt, *scratch)


@intrinsic
def halted(_: Any, halt: Any) -> Any:
    """Read the flag atomically, so that the compiler cannot lift the read out of a loop."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(halt)(context, builder, values[0]).data
        flag = builder.load_atomic(data, "monotonic", 1, typ=context.get_data_type(halt.dtype))
        return builder.icmp_unsigned("!=", flag, flag.type(0))

    return types.boolean(halt), emit


@inlined
def move(order: NDArray, origin: int, target: int) -> None:
    """Take the job at `origin` out and put it back so that it stands at `target`."""
    job = order[origin]
    for position in range(origin, target):
        order[position] = order[position + 1]
    for position in range(origin, target, -1):
        order[position] = order[position - 1]
    order[target] = job


@inlined
def copy(source: NDArray, target: NDArray) -> None:
    for position in range(len(source)):
        target[position] = source[position]


@inlined
def uniform(random: NDArray) -> float:
    """A number in (0, 1) by SplitMix64, whose whole state is `random[0]`."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    z = random[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(12)) + 0.5) / 2.0**52


@inlined
def between(random: NDArray, low: int, high: int) -> int:
    """A whole number from `low` to `high` − 1."""
    return low + int(uniform(random) * (high - low))
