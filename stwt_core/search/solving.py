"""`solve`: run one algorithm on one plan."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from stwt_core.model.assignments import with_assignments
from stwt_core.model.instance import Instance, Order
from stwt_core.model.uncertainty import Uncertainty
from stwt_core.runtime.running import Run
from stwt_core.search.algorithms import ALGORITHMS, DEFAULT_ALGORITHM, find_algorithm
from stwt_core.search.kernel_groups import groups_for
from stwt_core.search.options import SearchOptions
from stwt_core.search.support.control import Search
from stwt_core.search.warming import compile_kernels
from stwt_core.simulation.schedule import build_schedule


@dataclass(frozen=True)
class Solution:
    """An order, its penalty `cost` if all goes to plan, and how it was found.

    In a shop the order may be an `AssignedOrder`, which also says where some operations run.

    `trace` holds (seconds, the search's own criterion). `search_seconds` leaves compiling out.
    `stopped` says that a stop request cut the search short.
    """

    algorithm: str
    order: Order
    cost: float
    makespan: float
    search_seconds: float
    iterations: int
    trace: tuple[tuple[float, float], ...]
    stopped: bool


def solve(
    instance: Instance,
    algorithm: str = DEFAULT_ALGORITHM,
    uncertainty: Uncertainty = Uncertainty(),
    options: SearchOptions = SearchOptions(),
    *,
    run: Run | None = None,
) -> Solution:
    """Search for an order. Without a time limit, the same arguments always give the same order."""
    run = run or Run()
    key = solution_key(instance, algorithm, uncertainty, options)

    def search() -> Solution:
        if kernels_ready(run, instance, [algorithm], uncertainty):
            return _search(instance, algorithm, uncertainty, options, run)
        start = options.start if "start" in ALGORITHMS[algorithm].reads else None
        schedule = build_schedule(instance, start)
        return Solution(algorithm, schedule.order, schedule.cost, schedule.makespan, 0.0, 0, (), stopped=True)

    # What a time limit yields depends on the machine's load, so it is not stored.
    return search() if options.time_limit else run.remembered(key, search)


def solve_all(
    instance: Instance, algorithms: Sequence[str], uncertainty: Uncertainty, options: SearchOptions, run: Run
) -> dict[str, Solution]:
    """One algorithm after another, except that the tabu searches, which use one thread each, go side by side."""
    names = list(dict.fromkeys(algorithms))
    for name in names:
        find_algorithm(name)
    serial = [name for name in names if "tabu_length" in ALGORITHMS[name].reads and not options.time_limit]
    share, found = len(serial) / max(len(names), 1), {}
    if kernels_ready(run, instance, names, uncertainty) and len(serial) > 1:

        def search(name: str, inner: Run) -> Solution:
            return solve(instance, name, uncertainty, options, run=inner)

        found = dict(
            zip(serial, run.part(0, share).map(search, serial, "Searching: Tabu", least=len(serial)), strict=True)
        )
    rest, later = [name for name in names if name not in found], run.part(share if found else 0, 1)
    found |= {
        name: solve(instance, name, uncertainty, options, run=later.step(k, len(rest))) for k, name in enumerate(rest)
    }
    return {name: found[name] for name in names}


class _Stopped(Exception):
    pass


def kernels_ready(
    run: Run,
    instance: Instance | None = None,
    algorithms: Collection[str] = tuple(ALGORITHMS),
    uncertainty: Uncertainty = Uncertainty(),
    *,
    risk: bool = False,
) -> bool:
    """Compile or load the kernels that `groups_for` names. False after a stop."""

    def report(fraction: float, text: str) -> None:
        run.report(fraction, text)
        if run.stop.is_set():
            raise _Stopped

    try:
        compile_kernels(replace(run, progress=report), groups_for(instance, algorithms, uncertainty, risk=risk))
    except _Stopped:
        return False
    return not run.stop.is_set()


def solution_key(instance: Instance, algorithm: str, uncertainty: Uncertainty, options: SearchOptions) -> tuple:
    """All that a solution depends on, and nothing else."""
    inputs = vars(options) | {
        "spread": uncertainty.key_for(instance),
        "beta": (uncertainty.beta, uncertainty.w2_variance),
        "start": None if options.start is None else instance.order(options.start),
    }
    return "solution", algorithm, instance.digest, [inputs[name] for name in find_algorithm(algorithm).reads]


def _search(instance: Instance, name: str, uncertainty: Uncertainty, options: SearchOptions, run: Run) -> Solution:
    algorithm = ALGORITHMS[name]
    with Search(instance, uncertainty, options, run, f"Searching: {algorithm.label}") as search:
        order = algorithm.search(search)
        seconds = search.seconds
    schedule = build_schedule(instance, with_assignments(order.tolist(), search.assignments))
    trace = (*search.trace, (seconds, search.trace[-1][1])) if search.trace else ()
    return Solution(
        name,
        schedule.order,
        schedule.cost,
        schedule.makespan,
        seconds,
        search.iterations,
        trace,
        run.stop.is_set(),
    )
