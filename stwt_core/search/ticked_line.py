"""A plan as the engine reads it in a search: float32 lanes that count ticks."""

import math

import numpy as np

from stwt_core.kernels import engine
from stwt_core.kernels.chances import Chances
from stwt_core.kernels.engine import Line
from stwt_core.model.instance import Instance
from stwt_core.model.ticks import TIE, common_tick, latest_end
from stwt_core.model.uncertainty import Uncertainty
from stwt_core.search.criterion import chances_of
from stwt_core.simulation.engine_calls import line_of

_WHOLE_IN_FLOAT32 = 2**24


def ticked_line(instance: Instance, uncertainty: Uncertainty, beta: float = 0.0) -> tuple[Line, Chances]:
    """Ties are exact where all times are multiples of one tick. Other times are rounded to a very fine one."""
    line = line_of(instance)
    horizon = latest_end(instance.times, instance.release) or 1.0
    tick = common_tick(np.append(np.nan_to_num(instance.times), instance.release), _WHOLE_IN_FLOAT32)
    slack = 0.0
    if not tick or horizon >= _WHOLE_IN_FLOAT32 * tick:
        # An end that meets its due date must not turn late by the rounding of its terms.
        tick, slack = 2 * horizon / _WHOLE_IN_FLOAT32, math.sqrt(instance.n_jobs + instance.n_machines)
    clock = np.rint(line.clock / tick)
    due = line.clock[:, engine.DUE] / tick
    clock[:, engine.DUE] = np.where(np.isinf(due), due, np.clip(due * (1 + TIE) + slack * (due > 0), -1e15, 1e15))
    times = clock[:, engine.TIME]
    clock[:, engine.VARIANCE] = times if uncertainty.case.erlang else times**2
    narrow = clock.astype(np.float32)
    # Rounding a due date up to a whole tick would let a late end pass.
    narrow = np.where(narrow > clock, np.nextafter(narrow, np.float32(-np.inf)), narrow)
    follows_variance = uncertainty.case.random_times and not uncertainty.is_certain
    return line._replace(clock=narrow, follows_variance=follows_variance), chances_of(uncertainty, tick, beta)
