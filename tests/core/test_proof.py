"""CP-SAT's bound and the search over late jobs, against brute force."""

import sys
import threading
from itertools import permutations

import numpy as np
import pytest

from stwt_core import InputError, Instance, Proof, Run, SearchOptions, build_schedule, load, prove, solve, taillard
from stwt_core.reporting.verdicts.proof import proof_verdict
from stwt_core.simulation.engine_calls import planned_costs
from tests.plans import random_line, random_plan


def least_cost(plan):
    free = [job for job in range(plan.n_jobs) if job not in plan.frozen]
    return planned_costs(plan, [(*plan.frozen, *rest) for rest in permutations(free)]).min()


def one_penalty_a_job(seed, n, unit):
    """At any operation, with skips, release times and perhaps frozen jobs."""
    plan = random_plan(seed, n, 3, unit=unit, frozen=seed % 3)
    is_first_due = ~np.isnan(plan.due) & (np.cumsum(~np.isnan(plan.due[:, ::-1]), axis=1)[:, ::-1] == 1)
    return plan.replace(due=np.where(is_first_due, plan.due * 0.7, np.nan))


@pytest.mark.parametrize("seed", range(12))
def test_the_proved_cost_is_the_least_of_all_orders(seed):
    unit, features = [1, 0.1, 0.07][seed % 3], ("rates", "caps", "overhead", "waits")[: seed % 5]
    for plan in (random_line(seed, 6, 3, features, unit=unit, frozen=seed % 2), one_penalty_a_job(seed, 6, unit)):
        proof = prove(plan, plan.order(), 20, run=Run(1))
        assert (proof.is_optimal, proof.cost) == (True, pytest.approx(least_cost(plan)))
        assert (proof.given_cost, proof.cost) == (build_schedule(plan).cost, build_schedule(plan, proof.order).cost)


def test_off_any_grid_the_bound_is_just_below_the_least_cost():
    plan = random_line(2, 5, 2, ("rates", "overhead"))
    plan = plan.replace(times=plan.times**0.9)
    assert 0.99 * least_cost(plan) < prove(plan, plan.order(), 20).bound <= least_cost(plan) * (1 + 1e-9)


def test_a_stop_ends_the_proof_without_a_claim():
    threading.Timer(0.3, (run := Run()).stop.set).start()
    proof = prove(taillard("ta011"), range(20), 600, run=run)
    assert (proof.stopped, proof.is_optimal) == (True, False)


def test_a_plan_that_is_not_covered_is_refused_by_its_feature():
    with pytest.raises(InputError, match="it has several crews"):
        prove(plan := load("housing"), plan.order())
    with pytest.raises(InputError, match="it has changeovers"):
        prove(Instance([[1], [1]], 1, changeovers=np.ones((1, 2, 2))), [0, 1])


@pytest.mark.parametrize(
    ("cost", "bound", "said"),
    [
        (12, 12, "That is proved optimal: no sequence costs less."),
        (
            10,
            8,
            (
                "CP-SAT found one that costs 10 points. In the time allowed, "
                "CP-SAT proved only that none costs less than 8 points."
            ),
        ),
        (12, 0, "In the time allowed, CP-SAT proved no lower bound."),
    ],
)
def test_the_verdict(cost, bound, said):
    assert proof_verdict(Proof(12, (0,), cost, bound, 1), Instance([[1]]), "tabu") == (
        f"If all goes to plan, the sequence “Tabu” costs 12 points. {said} This says nothing of the expected cost."
    )


@pytest.mark.parametrize("seed", range(20))
def test_the_search_gives_up_the_cheapest_set_of_jobs(seed):
    plan = one_penalty_a_job(seed, 7, [1, 0.1, 0.07][seed % 3])
    found = solve(plan, "iterated-greedy", options=SearchOptions(start=plan.order()))
    assert found.cost == pytest.approx(least_cost(plan)) == found.trace[-1][1]


def test_on_a_loose_plan_the_search_reaches_the_proved_optimum():
    random = np.random.default_rng(7)
    plan = Instance(random.integers(1, 100, (30, 4)))
    due = np.floor(build_schedule(plan).end[:, -1] * random.uniform(0.75, 1, 30))
    plan = plan.replace(due=due, weights=random.integers(1, 11, 30))
    found = solve(plan, "iterated-greedy")
    assert prove(plan, found.order, 60).bound == found.cost > 0


def test_without_or_tools_the_hint_names_a_package_that_is_on_pypi(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    with pytest.raises(InputError, match=r"Install it with: pip install ortools$"):
        prove(Instance([[1]]), [0])
