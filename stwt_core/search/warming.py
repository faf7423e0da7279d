"""Getting the kernels ready, by solving tiny plans in each kind of lane.

numba compiles on one core. So the first time on a machine, a second process compiles a part of the
kernels into their store, where this one then finds them.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from stwt_core.kernels.compiling import mark_complete, was_completed
from stwt_core.model.instance import Instance
from stwt_core.model.uncertainty import Uncertainty
from stwt_core.runtime.running import POLL_SECONDS, Run
from stwt_core.runtime.store import PACKAGE
from stwt_core.search.algorithms import ALGORITHMS
from stwt_core.search.annealing import annealing_phase
from stwt_core.search.control import Search
from stwt_core.search.options import SearchOptions
from stwt_core.search.rounds import Phase
from stwt_core.simulation.evaluation import evaluate

_MESSAGE = "Compiling the solver. This happens once on a machine, and takes about half a minute"
_WHOLE = Instance([[1, 2], [3, 1], [2, 2]], [3, 4, 5]), Uncertainty()
_DECIMAL = Instance(_WHOLE[0].times ** 0.5, [2, 3, 4]), Uncertainty("erlang-times")
_ready, _lock = threading.Event(), threading.Lock()


def compile_kernels(run: Run) -> None:
    """Compile or load every search kernel, so that no search's clock counts that."""
    while not _ready.is_set():
        if not _lock.acquire(timeout=POLL_SECONDS):
            run.report(0, _MESSAGE)
            continue
        try:
            if not _ready.is_set():
                _compile(run)
                _ready.set()
        finally:
            _lock.release()


def _compile(run: Run) -> None:
    is_cold = not was_completed()
    steps = [(case, algorithm.search) for case in (_WHOLE, _DECIMAL) for algorithm in ALGORITHMS.values()]
    with _second_process(wanted=is_cold and run.workers > 1):
        for done, (case, search) in enumerate(steps):
            run.report(done / len(steps) if is_cold else 0, _MESSAGE if is_cold else "Loading the solver")
            _try_out(*case, search)
    if is_cold:
        mark_complete()


def _try_out(plan: Instance, uncertainty: Uncertainty, search: Callable[[Search], object]) -> None:
    with Search(plan, uncertainty, SearchOptions(iterations=1), Run(threads=1), "") as running:
        search(running)


@contextmanager
def _second_process(*, wanted: bool) -> Iterator[None]:
    """It only saves time, so nothing depends on its starting or ending well."""
    search_path = os.pathsep.join(filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]))
    command, quiet = [sys.executable, "-P", "-m", __name__], subprocess.DEVNULL
    try:
        environment = os.environ | {"PYTHONPATH": search_path}
        child = subprocess.Popen(command, env=environment, stdin=quiet, stdout=quiet, stderr=quiet) if wanted else None
    except OSError:
        child = None
    try:
        yield
    finally:
        if child:
            child.kill()
            child.wait()


def _compile_the_later_part() -> None:
    evaluate(_DECIMAL[0], None, _DECIMAL[1], scenarios=2)
    _try_out(*_WHOLE, lambda search: annealing_phase(search, np.arange(3, dtype=np.int64), Phase(1)))
    for name in ("tabu", "iterated-greedy"):
        _try_out(*_DECIMAL, ALGORITHMS[name].search)


if __name__ == "__main__":
    _compile_the_later_part()
