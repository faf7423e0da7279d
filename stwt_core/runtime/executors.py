"""Running independent units on local threads or on a Dask cluster."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar

from stwt_core.model.errors import InputError
from stwt_core.runtime.running import POLL_SECONDS, Run, duration
from stwt_core.runtime.store import solver_digest

R = TypeVar("R", covariant=True)

_CONNECT_SECONDS = 3


class Unit(Protocol[R]):
    """Work that carries all its inputs, so that a worker needs no shared disk."""

    @property
    def key(self) -> object:
        """What the result is stored under; None if it is not repeatable."""

    @property
    def weight(self) -> float:
        """Its work beside the other units', for the time left."""

    def __call__(self, run: Run) -> R: ...


Submit = Callable[[Unit], Future]


def run_units(units: Sequence[Unit[R]], run: Run, text: str, get_ready: Callable[[Run], bool]) -> list[R]:
    """Each unit's result, in order; after a stop, those finished. Each is stored as it arrives.

    `get_ready` is called before any work on this machine, and returns False if it was stopped.
    """
    results = {index: run.recall(unit.key) if unit.key else None for index, unit in enumerate(units)}
    todo = sorted((index for index in results if results[index] is None), key=lambda k: -units[k].weight)
    # A wrong address is worth an error even if nothing is left to do.
    if (run.scheduler or (todo and get_ready(run))) and not run.stop.is_set():
        with (_cluster if run.scheduler else _threads)(run) as (submit, trouble):
            pending = {submit(units[index]): index for index in todo}
            began, total, done = time.perf_counter(), sum(units[index].weight for index in todo), 0.0
            state = ""
            while pending and not run.stop.is_set():
                count = f"{len(units) - len(pending)} of {len(units)} done"
                run.report(done / total, f"{text}: {count}{trouble() or state}")
                for future in wait(pending, 4 * POLL_SECONDS, FIRST_COMPLETED).done:
                    index = pending.pop(future)
                    if future.cancelled():
                        raise InputError("The Dask scheduler was lost. Run again: finished units are kept.")
                    results[index] = future.result()
                    if units[index].key:
                        run.keep(units[index].key, results[index])
                    done += units[index].weight
                    state = f", about {duration((time.perf_counter() - began) * (total / done - 1))} left"
    return [result for result in results.values() if result is not None]


@contextmanager
def _threads(run: Run) -> Iterator[tuple[Submit, Callable[[], str]]]:
    inner = Run(threads=1, store=run.store)
    with ThreadPoolExecutor(run.workers) as pool:
        try:
            yield lambda unit: pool.submit(unit, inner), str
        finally:
            inner.stop.set()
            pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(run: Run) -> Iterator[tuple[Submit, Callable[[], str]]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('A scheduler needs Dask. In the checkout, run: pip install ".[cluster]"') from None
    try:
        client = Client(run.scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at '{run.scheduler}' ({error}). "
            "Start one with `dask scheduler`, or leave the address out to use this machine."
        ) from None

    def trouble() -> str:
        if client.status != "running":
            raise InputError("The Dask scheduler was lost. Run again: finished units are kept.")
        return "" if client.scheduler_info().get("workers") else ", waiting for a worker to join"

    with client:
        executor = client.get_executor(pure=False)
        try:
            yield lambda unit: executor.submit(_on_worker, unit, solver_digest()), trouble
        finally:
            executor.shutdown(wait=False)


def _on_worker(unit: Unit, digest: str) -> Any:
    if digest != solver_digest():
        raise InputError("A Dask worker runs another version of STWT. Install the same one everywhere.")
    from distributed import Reschedule, get_worker

    worker, run, ended = get_worker(), Run(threads=1), threading.Event()
    task = worker.state.tasks[worker.get_current_task()]

    def watch() -> None:
        # Dask cannot interrupt a thread. It only marks the task, when its client cancels it or is gone.
        while not ended.wait(POLL_SECONDS):
            if task.state == "cancelled":
                run.stop.set()

    threading.Thread(target=watch, name="stwt-watch", daemon=True).start()
    try:
        result = unit(run)
    finally:
        ended.set()
    if run.stop.is_set():  # Dask may want a cancelled task after all, and must not get a part of it
        raise Reschedule
    return result
