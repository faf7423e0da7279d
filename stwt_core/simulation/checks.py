"""What can be said of a plan before any search."""

import numpy as np
from numpy.typing import NDArray

from stwt_core.kernels import engine
from stwt_core.model.instance import Instance
from stwt_core.simulation.engine_calls import line_of, play_as_planned


def late_in_every_order(instance: Instance) -> NDArray[np.bool_]:
    """The operations that are late at planned times even if their job goes first, after the frozen ones."""
    line, frozen = line_of(instance), list(instance.frozen)
    started = play_as_planned(line, [frozen])
    after_them = line._replace(free_from=np.nan_to_num(started[engine.END]).max(axis=0))
    lateness = play_as_planned(after_them, np.arange(instance.n_jobs)[:, None])[engine.TIME_LATE]
    lateness[frozen] = started[engine.TIME_LATE, frozen]
    return lateness > 0
