"""Scenarios, probabilities and intervals against NumPy's own sampler and SciPy."""

import numpy as np
import pytest
from scipy import stats

from stwt_core import Instance, Stress, Uncertainty, evaluate, paper_lambda, stress_test, taillard
from stwt_core.model.uncertainty import CASES
from stwt_core.simulation.estimates import Limits, Tail, mean_of, proportion_bounds
from stwt_core.simulation.sampling import NO_STRESS, Stream, draw, generator
from tests.plans import random_plan


def simulate(plan, uncertainty, count):
    """Whether each operation is late, as [job, machine, scenario], for the order as listed."""
    random = np.random.default_rng(7)
    times, due = (np.repeat(values[:, :, None], count, axis=2) for values in (plan.times, plan.due))
    varied = times if uncertainty.kind.endswith("times") else due
    means = varied[varied > 0]
    if uncertainty.kind.startswith("erlang"):
        varied[varied > 0] = random.gamma(means * uncertainty.lam, 1 / uncertainty.lam)
    else:
        varied[varied > 0] = random.normal(means, uncertainty.spread * means)
    late, free = np.zeros(times.shape, bool), np.zeros((plan.n_machines, count))
    for job in range(plan.n_jobs):
        end = plan.release[job]
        for machine in np.flatnonzero(~np.isnan(plan.times[job])):
            end = free[machine] = np.maximum(end, free[machine]) + np.maximum(times[job, machine], 0)
            late[job, machine] = end > due[job, machine]
    return late


@pytest.mark.parametrize("kind", CASES)
@pytest.mark.parametrize("seed", range(3))
def test_probabilities_and_costs_agree_with_an_independent_simulation(kind, seed):
    plan, uncertainty = random_plan(seed, 7, 3), Uncertainty(kind, alpha=0.5, c=0.3, lam=0.4)
    late, found = simulate(plan, uncertainty, 40_000), evaluate(plan, None, uncertainty, scenarios=40_001)
    costs = np.einsum("jms,jm->s", late, plan.penalties)
    assert np.nan_to_num(found.late_probability) == pytest.approx(late.mean(axis=2), abs=0.015)
    assert (np.isnan(found.late_probability) == np.isnan(plan.due)).all()
    assert (found.expected_cost.value, found.costs.mean()) == pytest.approx([costs.mean()] * 2, abs=costs.std() / 30)
    assert found.expected_late.value == pytest.approx(late.sum(axis=(0, 1)).mean(), abs=0.08)
    assert found.costs.std() == pytest.approx(costs.std(), rel=0.03)


def drawn(mean, uncertainty, stress=NO_STRESS):
    values = draw(Instance([[mean, mean]]), uncertainty, generator(1, Stream.REPORT), 4000, 16, stress)
    return values[:, 0].transpose(1, 0, 2).reshape(2, -1)


@pytest.mark.parametrize("shape", [0.1, 0.9, 1, 3.5, 50, 1e6])
@pytest.mark.parametrize("correlation", [0, 0.5])
def test_erlang_draws_are_gamma(shape, correlation):
    values = drawn(shape / 2, Uncertainty("erlang-times", lam=2), Stress(correlation))[0]
    assert stats.kstest(values, stats.gamma(shape, scale=0.5).cdf).pvalue > 0.001


def test_normal_draws_are_normal_and_cut_off_at_zero():
    assert stats.kstest(drawn(10, Uncertainty(alpha=0.1))[0], stats.norm(10, 1).cdf).pvalue > 0.001
    assert (drawn(10, Uncertainty(alpha=1)) == 0).mean() == pytest.approx(stats.norm.cdf(-1), abs=0.005)


@pytest.mark.parametrize("kind", ["normal-times", "erlang-times"])
@pytest.mark.parametrize("stress", [Stress(0.6), Stress(0, True), Stress(0.6, True)])
def test_a_stress_keeps_each_mean_and_spread(kind, stress):
    values = drawn(25, Uncertainty(kind), stress)
    assert (values.mean(), values.std()) == pytest.approx((25, 5), rel=0.01)
    assert np.corrcoef(values)[0, 1] == pytest.approx(stress.correlation, abs=0.015)
    assert (stats.skew(values[0]) > 0.55) == stress.lognormal


@pytest.mark.parametrize("kind", CASES)
def test_zero_correlation_is_the_independent_model_and_more_widens_the_tail(kind):
    plan, uncertainty = taillard("ta001"), Uncertainty(kind)
    alone, together = stress_test(plan, {"a": plan.order()}, [Stress(0), Stress(0.8)], uncertainty, scenarios=2000)
    independent = evaluate(plan, None, uncertainty, scenarios=2000)
    assert (alone.expected_cost, alone.p95) == (independent.expected_cost, independent.quantile(0.95))
    assert together.p95.low > alone.p95.high


@pytest.mark.parametrize(("kind", "nearby"), [("normal-times", 0.21), ("erlang-times", 1.1)])
def test_nearby_spreads_share_their_luck(kind, nearby):
    plan, uncertainty = taillard("ta001"), Uncertainty(kind)
    one, other = (evaluate(plan, None, each).costs for each in (uncertainty, uncertainty.with_spread(nearby)))
    assert np.corrcoef(one, other)[0, 1] > 0.9


def test_the_interval_of_the_expected_cost_covers_the_truth_95_times_in_100():
    plan, truth = Instance([[10]], [11], [4]), 4 * stats.norm.sf(0.5)
    found = [evaluate(plan, scenarios=300, seed=seed).expected_cost for seed in range(400)]
    assert np.mean([each.low <= truth <= each.high for each in found]) == pytest.approx(0.95, abs=0.03)


def test_intervals_equal_scipys():
    samples = np.random.default_rng(0).exponential(size=30)
    assert mean_of(samples)[1:] == pytest.approx(stats.t.interval(0.95, 29, samples.mean(), stats.sem(samples)))
    wilson = stats.binomtest(3, 40).proportion_ci(method="wilson")
    assert proportion_bounds(np.array(3 / 40), 40) == pytest.approx(tuple(wilson))


def test_cvar_is_the_mean_of_the_worst_share():
    assert Tail(np.arange(100.0), 0.1, Limits(0, 200)).mean().value == pytest.approx(np.arange(90, 100).mean())


def test_the_papers_rule_for_lambda_passes_over_overdue_dates():
    assert paper_lambda(Instance([[1], [1], [1]], [-3, 0.5, 9])) == 4
    assert paper_lambda(Instance([[1]], [9])) == 1
