"""Getting kernels ready before a clock runs: only the groups that the work at hand needs.

numba compiles on one core, and holds up every other thread meanwhile. So the first time on a machine, helper processes
compile the groups into the kernels' store, where this one then finds them.
"""

import gc
import threading
import time
from collections.abc import Sequence

from stwt_core.kernels.vectors.compiling import can_keep_kernels, mark_complete, was_completed
from stwt_core.runtime.helpers import Helpers, serve
from stwt_core.runtime.running import POLL_SECONDS, Run
from stwt_core.search.kernel_groups import GROUPS

_MOST_HELPERS = 4  # each takes about 400 MB
_helpers = Helpers("stwt_core.search.warming")
_loaded: set[str] = set()
_lock = threading.Lock()


def are_compiled(groups: Sequence[str]) -> bool:
    """Whether getting them ready is a matter of moments."""
    return not _uncompiled(groups)


def compile_kernels(run: Run, groups: Sequence[str]) -> None:
    """Compile or load these of the `GROUPS`. It reports progress, and so can be left, while it waits."""
    cold, began = _uncompiled(groups), time.monotonic()

    def report(done: int) -> None:
        if not cold:
            run.report(0, "Loading the solver")
            return
        count = f"{done} of {len(cold)} parts done, {time.monotonic() - began:.0f} s so far"
        run.report(done / len(cold), f"Compiling the solver, which happens once on a machine: {count}")

    if cold and _can_be_helped(run):
        events = _helpers.do_now(cold, min(run.workers, _MOST_HELPERS))
        for event in events:
            while not event.wait(POLL_SECONDS):
                report(sum(each.is_set() for each in events))
    for name in groups:
        while name not in _loaded:
            report(len(cold) - len(_uncompiled(cold)))
            if _lock.acquire(timeout=POLL_SECONDS):
                try:
                    _call_kernels(name)
                finally:
                    _lock.release()


def compile_ahead(first: Sequence[str]) -> None:
    """Have the `first` groups compiled now, and then all others. It returns at once."""
    run = Run()
    if _can_be_helped(run):
        _helpers.do_now(_uncompiled(first), min(run.workers, _MOST_HELPERS))
        _helpers.do_later(_uncompiled(list(GROUPS)))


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
