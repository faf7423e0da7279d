"""Progress, stopping and limits."""

import tracemalloc

import pytest

from stwt_core import InputError, Run, SearchOptions, Store, evaluate, measure_stability, solve, taillard
from stwt_core.search.algorithms import ALGORITHMS
from stwt_core.search.solving import kernels_ready

ENDLESS = {"iterations": 10**11, "tabu_length": 10**6}  # with so long a rest, tabu search never repeats a state
SEARCHES = [name for name, each in ALGORITHMS.items() if "iterations" in each.reads]


def stopping_after(reports, store=None):
    kernels_ready(Run())
    seen = []

    def progress(fraction, _):
        seen.append(fraction)
        if len(seen) >= reports:
            run.stop.set()

    run = Run(progress=progress, store=store)
    return run, seen


@pytest.mark.parametrize("algorithm", SEARCHES)
def test_a_stopped_search_returns_its_best_so_far_and_stores_nothing(algorithm, tmp_path):
    plan, (run, seen) = taillard("ta031"), stopping_after(6, Store(tmp_path))
    solution = solve(plan, algorithm, options=SearchOptions(**ENDLESS), run=run)
    assert solution.stopped
    assert solution.cost < solve(plan, "neh").cost
    assert all(0 <= fraction <= 1 for fraction in seen)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_search_stopped_at_once_still_returns_a_whole_order(algorithm):
    assert sorted(solve(taillard("ta111"), algorithm, run=stopping_after(1)[0]).order) == list(range(500))


@pytest.mark.parametrize("algorithm", SEARCHES)
def test_a_time_limit_ends_an_endless_budget(algorithm):
    solution = solve(taillard("ta031"), algorithm, options=SearchOptions(**ENDLESS, time_limit=0.2))
    assert 0 < solution.iterations < ENDLESS["iterations"]
    assert not solution.stopped


def test_stopped_stability_keeps_the_copies_that_were_finished():
    plan = taillard("ta021")
    part = measure_stability(plan, {"listed": plan.order()}, copies=5000, run=stopping_after(8)[0])
    assert 0 < part.copies < 5000
    whole = measure_stability(plan, {"listed": plan.order()}, copies=part.copies)
    assert (whole.ratios("listed") == part.ratios("listed")).all()


def test_simulation_never_holds_all_scenarios():
    plan, scenarios = taillard("ta051"), 50_000
    evaluate(plan, scenarios=2)
    tracemalloc.start()
    evaluate(plan, scenarios=scenarios, run=Run(threads=2))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < plan.times.nbytes * scenarios / 20


@pytest.mark.parametrize(
    "bad", [{"seed": -1}, {"iterations": 1.5}, {"time_limit": 0}, {"effort": float("nan")}, {"cvar": 10}]
)
def test_bad_options_are_refused(bad):
    with pytest.raises(InputError, match="must be"):
        SearchOptions(**bad)
