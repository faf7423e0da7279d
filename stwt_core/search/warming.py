"""Getting kernels ready before a clock runs: only the groups that the work at hand needs.

numba compiles on one core, and holds up every other thread meanwhile. So the first time on a machine, helper processes
compile the groups into the kernels' store, where this one then finds them.
"""

import gc
import threading
from collections.abc import Sequence

from stwt_core.kernels.vectors.compiling import can_keep_kernels, mark_complete, was_completed
from stwt_core.runtime.helpers import Helpers, serve
from stwt_core.runtime.running import POLL_SECONDS, Run
from stwt_core.search.kernel_groups import GROUPS

COMPILING = "Compiling the solver, which happens once on a machine"
_MOST_HELPERS = 4  # each takes about 400 MB
_helpers = Helpers("stwt_core.search.warming")
_loaded: set[str] = set()
_lock = threading.Lock()


def are_compiled(groups: Sequence[str]) -> bool:
    """Whether getting them ready is a matter of moments."""
    return not _uncompiled(groups)


def compile_kernels(run: Run, groups: Sequence[str]) -> None:
    """Compile or load these of the `GROUPS`. It reports progress, and so can be left, while it waits."""
    cold = _uncompiled(groups)

    def report() -> None:
        if not cold:
            run.report(0, "Loading the solver")
            return
        done = len(cold) - len(_uncompiled(cold))
        run.report(done / len(cold), f"{COMPILING}: {done} of {len(cold)} parts done")

    helped = {}
    if cold and _can_be_helped(run):
        helped = dict(zip(cold, _helpers.do_now(cold, min(run.workers, _MOST_HELPERS)), strict=True))
    for name in groups:  # each is loaded while the helpers go on to the next
        while name not in _loaded:
            report()
            is_waiting = name in helped and not helped[name].wait(POLL_SECONDS)
            if not is_waiting and _lock.acquire(timeout=POLL_SECONDS):
                try:
                    _call_kernels(name)
                finally:
                    _lock.release()


def compile_ahead(first: Sequence[str]) -> list[threading.Event]:
    """Have the `first` groups compiled now, and then all others. It returns at once, with the events of the first."""
    run = Run()
    if not _can_be_helped(run):
        return []
    events = _helpers.do_now(_uncompiled(first), min(run.workers, _MOST_HELPERS))
    _helpers.do_later(_uncompiled(list(GROUPS)))
    return events


def _uncompiled(groups: Sequence[str]) -> list[str]:
    return [name for name in groups if name not in _loaded and not was_completed(name)]


def _can_be_helped(run: Run) -> bool:
    return run.workers > 1 and can_keep_kernels()


def _call_kernels(group: str) -> None:
    if group not in _loaded:
        GROUPS[group]()
        if not was_completed(group):
            mark_complete(group)
        _loaded.add(group)


if __name__ == "__main__":
    gc.set_threshold(200_000)  # the compiler makes millions of small objects, and few cycles
    serve(_call_kernels)
