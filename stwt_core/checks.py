"""What can be said of a plan before any search."""

import numpy as np
from numpy.typing import NDArray

from stwt_core.instance import Instance
from stwt_core.schedule import build_schedule, is_late


def late_in_every_order(instance: Instance) -> NDArray[np.bool_]:
    """The operations that are late at planned times even if their job goes first, after the frozen ones."""
    frozen = list(instance.frozen)
    ends = build_schedule(instance).end
    free = np.nan_to_num(ends[frozen]).max(axis=0, initial=0.0)
    earliest, ready = np.empty_like(ends), instance.release
    for machine in range(instance.n_machines):
        earliest[:, machine] = np.maximum(ready, free[machine]) + instance.times[:, machine]
        ready = np.fmax(ready, earliest[:, machine])
    earliest[frozen] = ends[frozen]
    return is_late(earliest, instance.due)
