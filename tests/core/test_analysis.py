"""Comparisons, stability, sweeps, regrets, stresses and the study, against values worked out apart from them."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import stwt_core as stwt
from stwt_core import Comparison, Instance, SearchOptions, Stability, Stress, Uncertainty
from stwt_core.analysis import comparison
from stwt_core.simulation.sampling import perturbed_copy
from tests import plain
from tests.plans import random_plan

# One machine, so that every chance has a closed form. AB is on time as planned but B is at risk; BA gives up A.
GAMBLE = Instance([[10], [10]], [15, 22], [3, 10], jobs=["A", "B"])
AB, BA = (0, 1), (1, 0)
NORMAL, DUE = Uncertainty(), Uncertainty("normal-due")


def expected(order, uncertainty, plan=GAMBLE):
    return plain.risk_cost(plan, order, uncertainty)


def compared(plan, orders, uncertainty=NORMAL, cvar=None):
    evaluations = {name: stwt.evaluate(plan, order, uncertainty) for name, order in orders.items()}
    return Comparison(plan, uncertainty, SearchOptions(cvar=cvar), {}, evaluations)


def test_the_ranking_and_the_difference_follow_the_aim():
    orders, normal = {"as-listed": AB, "tabu": BA}, Uncertainty()
    by_mean, by_tail = compared(GAMBLE, orders), compared(GAMBLE, orders, cvar=0.1)
    assert (by_mean.ranking, by_mean.recommended, by_mean.scenarios) == (["as-listed", "tabu"], "as-listed", 10_000)
    value, low, high = by_mean.difference("tabu", "as-listed")
    assert 0 < low < expected(BA, normal) - expected(AB, normal) < high < value + 0.1
    # In the worst tenth AB pays 10 for B, and 3 more where A is late too; BA pays 3.
    assert (by_tail.ranking, by_tail.recommended) == (["tabu", "as-listed"], "tabu")
    assert by_tail.difference("tabu", "as-listed").value == pytest.approx(-7 - 30 * stats.norm.sf(2.5), abs=0.07)


def test_with_random_due_dates_the_difference_is_exact():
    found = compared(GAMBLE, {"as-listed": AB, "tabu": BA}, DUE).difference("as-listed", "tabu")
    assert found == pytest.approx([expected(AB, DUE) - expected(BA, DUE)] * 3)


def test_equal_costs_go_by_lateness_then_makespan_then_the_listing():
    orders = {"neh": BA, "robust": BA, "as-listed": AB, "tabu": AB}
    overdue = Instance([[9], [1]], [-1, -1])  # ends 9 and 10, or 1 and 10
    assert compared(overdue, orders).ranking == ["robust", "neh", "as-listed", "tabu"]
    undated = Instance([[9, 1], [1, 9]])  # makespans 19 and 11
    assert compared(undated, orders).ranking == ["robust", "neh", "as-listed", "tabu"]
    slower_but_less_late = Instance([[9, 1], [1, 9]], [-1, None])
    assert compared(slower_but_less_late, orders).ranking == ["as-listed", "tabu", "robust", "neh"]
    assert compared(Instance([[1], [1]]), orders).ranking == ["as-listed", "robust", "neh", "tabu"]


def test_a_comparison_evaluates_each_order_with_the_given_seed_and_scenarios():
    wide = Uncertainty(alpha=0.5)
    found = stwt.compare(GAMBLE, wide, SearchOptions(seed=4), algorithms=["tabu", "tabu-w1"], scenarios=300)
    assert found.orders == {"as-listed": AB, "earliest-due-date": AB, "tabu": AB, "tabu-w1": BA}
    assert (found.evaluations["tabu-w1"].costs == stwt.evaluate(GAMBLE, BA, wide, scenarios=300, seed=4).costs).all()
    assert (found.solutions["tabu-w1"].cost, found.solutions["tabu-w1"].makespan) == (3, 20)


def test_searching_longer_goes_on_from_the_leader_by_each_searchs_own_aim(monkeypatch):
    names, options = ["tabu", "iterated-greedy", "robust"], SearchOptions(iterations=2, effort=1.5)
    short, asked = stwt.compare(GAMBLE, Uncertainty(alpha=0.5), options, algorithms=names, scenarios=2000), {}

    def solve(plan, name, uncertainty, more, run):
        asked[name] = more.start, more.iterations, more.effort, more.seed != options.seed
        return replace(short.solutions[name], order=BA, iterations=6, search_seconds=1.0, trace=((0.5, 7.0),))

    monkeypatch.setattr(comparison, "solve", solve)
    longer = stwt.search_longer(short, factor=3)
    assert asked == {"iterated-greedy": (AB, 6, 4.5, True), "robust": (BA, 6, 4.5, True)}
    before, after = short.solutions["robust"], longer.solutions["robust"]
    assert (after.iterations, after.search_seconds) == (before.iterations + 6, before.search_seconds + 1)
    assert after.trace == (*before.trace, (before.search_seconds + 0.5, 7))
    assert (longer.orders["iterated-greedy"], longer.orders["tabu"], longer.scenarios) == (BA, AB, 2000)


def test_stabilitys_figures_on_four_copies():
    costs = {"poor": np.array([4.0, 20, 30, 40]), "good": np.array([0.0, 10, 22, 38])}
    found = Stability(np.array([0.0, 10, 20, 40]), costs)
    assert (found.ranking, found.copies, found.undefined) == (["good", "poor"], 4, 1)
    assert (found.regrets("poor").tolist(), found.regret("poor").value) == ([4, 10, 10, 0], 6)
    assert found.delta("poor") == pytest.approx((0.5, *stats.t.interval(0.95, 2, 0.5, stats.sem([1, 0.5, 0]))))
    assert (found.difference("poor", "good").value, found.difference("good", "poor").value) == (6, -6)
    assert Stability(np.ones(2), {"first": np.ones(2), "later": np.ones(2)}).ranking == ["later", "first"]


def test_each_order_is_replayed_on_the_same_copies_as_the_reference():
    plan = random_plan(3, 4, 2, awkward=False)
    plan, orders = plan.replace(due=plan.due / 2), {"one": (0, 1, 2, 3), "other": (3, 2, 1, 0)}
    found = stwt.measure_stability(plan, orders, options=SearchOptions(seed=5, iterations=0), copies=5)
    copies = [perturbed_copy(plan, Uncertainty(), 5, index) for index in range(5)]
    assert found.references.tolist() == [plain.cost(copy, plain.neh(copy)) for copy in copies]
    for name, order in orders.items():
        assert found.costs[name].tolist() == [plain.cost(copy, order) for copy in copies]


@pytest.mark.parametrize(("hold", "last"), [(False, BA), (True, AB)])
def test_a_sweep_solves_anew_or_holds(hold, last):
    rows = stwt.sweep(GAMBLE, "c", [0.05, 0.3], DUE, algorithms=["tabu", "tabu-w1"], hold=hold, scenarios=2)
    wanted = [(0.05, "tabu", AB), (0.05, "tabu-w1", AB), (0.3, "tabu", AB), (0.3, "tabu-w1", last)]
    assert [(row.value, row.algorithm, row.order) for row in rows] == wanted
    for row in rows:
        assert row.expected_cost.value == pytest.approx(expected(row.order, DUE.with_spread(row.value)))
        assert (row.cost, row.stability, row.regret) == (3 * (row.order == BA), None, None)


def test_a_sweep_of_weights_multiplies_the_named_machine_and_reports_stability():
    # NEH by makespan puts J1 second, late on both machines; the other way round, J2 is late on the first.
    plan = Instance([[1, 1], [1, 1]], [[1, 2], [1, 9]], [[3, 5], [2, 1]])
    how = {"algorithms": ["neh-makespan"], "copies": 2, "scenarios": 2, "uncertainty": Uncertainty(alpha=0)}
    for machine, cost, best in (("M1", 35, 20), ("M2", 53, 2), (None, 80, 20)):
        [row] = stwt.sweep(plan, "weight", [10], machine=machine, **how)
        assert (row.cost, row.regret.value, row.stability.value) == pytest.approx((cost, cost - best, cost / best - 1))


def test_a_regret_is_the_planned_orders_cost_less_the_right_orders_under_what_occurs():
    best = {0.05: AB, 0.3: BA}
    rows = stwt.regret_map(GAMBLE, list(best), DUE, scenarios=2)
    assert [(row.planned, row.actual) for row in rows] == [(0.05, 0.05), (0.3, 0.05), (0.05, 0.3), (0.3, 0.3)]
    for row in rows:
        cost, least = (expected(best[each], DUE.with_spread(row.actual)) for each in (row.planned, row.actual))
        assert (row.expected_cost.value, row.regret.value) == pytest.approx((cost, cost - least))
        assert not row.stopped


def test_each_stress_has_its_own_closed_form():
    plan = GAMBLE.replace(due=[99, 25])  # B ends at the sum of both times, or first at its own
    rows = stwt.stress_test(plan, {"ab": AB, "ba": BA}, [Stress(), Stress(1), Stress(1, True)], scenarios=40_000)
    assert [(row.stress.correlation, row.algorithm) for row in rows[:3]] == [(0, "ab"), (0, "ba"), (1, "ab")]
    skewed = stats.lognorm(np.log(1.04) ** 0.5, scale=20 / 1.04**0.5)
    chances = [stats.norm.sf(5 / 8**0.5), 0, stats.norm.sf(5 / 4), 0, skewed.sf(25), 0]
    assert [row.expected_cost.value for row in rows] == pytest.approx(10 * np.array(chances), abs=0.03)
    assert [(row.p95.value, row.stopped) for row in rows] == [(each, False) for each in (0, 0, 10, 0, 10, 0)]


def test_a_study_row_holds_its_own_algorithms_figures():
    options, plan = SearchOptions(seed=3, iterations=4), stwt.taillard("ta002", seed=3)
    study = stwt.reproduce(["ta002"], options, cases=["normal-due"], algorithms=["tabu"], copies=2)
    [row], order = study.rows, stwt.solve(plan, "tabu", options=options).order
    cost, neh = plain.cost(plan, order), plain.cost(plan, plain.neh(plan))
    copies = [perturbed_copy(plan, DUE, 3, index) for index in range(2)]
    ratios = [plain.cost(copy, order) / stwt.solve(copy, "tabu", options=options).cost - 1 for copy in copies]
    assert (*row[:3], row.group, cost < neh) == ("ta002", "normal-due", "tabu", "20×5", True)
    assert row[3:7] == pytest.approx((cost, 1 - cost / neh, expected(order, DUE, plan), np.mean(ratios)))
    saved = json.loads(study.to_json())
    assert (saved["seed"], saved["copies"], saved["stopped"], saved["rows"][0][3]) == (3, 2, False, cost)
