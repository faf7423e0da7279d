"""No interval claims more than its sample can give: coverage of known truths, by seeded simulation."""

import json
import math

import numpy as np
import pytest
from scipy import stats

from stwt_core import Instance, Stress, Uncertainty, evaluate, measure_stability, schedule_risk
from stwt_core.cli.output import print_json
from stwt_core.model.uncertainty import CASES
from stwt_core.simulation.estimates import Limits, Tail, limited_mean, proportion_bounds, quantile_of
from stwt_core.simulation.extremes import extreme_plans
from stwt_core.simulation.sampling import NO_STRESS, Stream, draw, generator
from tests.plans import random_plan

RARE = Instance([[10]], [19], [1000])  # late beyond 4.5 standard deviations: 3 times in a million
PAIR = Instance([[10], [10]], [30, 40], [1000, 1])  # the first job can be late only if it goes second


def coverage(estimates, truth):
    return np.mean([each.low <= truth <= each.high for each in estimates])


def draws(sample, repeats=300):
    return [sample(np.random.default_rng(seed)) for seed in range(repeats)]


@pytest.mark.parametrize("events", [0, 1, 2, 30, 100])
def test_a_loss_of_one_size_gets_at_least_the_exact_binomial_interval(events):
    found = limited_mean(7.0 * (np.arange(100) < events), Limits(0, 7))
    exact = stats.binomtest(events, 100).proportion_ci()
    assert found.value == pytest.approx(0.07 * events)
    assert found.high == pytest.approx(7 * exact.high)
    assert 7 * exact.low - 0.03 <= found.low <= 7 * exact.low + 1e-9


@pytest.mark.parametrize("chance", [1e-4, 0.005, 0.02, 0.05])
def test_a_rare_large_loss_among_ordinary_ones_is_covered(chance):
    samples = draws(lambda random: random.binomial(10, 0.3, 100) + 500.0 * (random.random(100) < chance))
    assert coverage([limited_mean(each, Limits(0, 510)) for each in samples], 3 + 500 * chance) >= 0.94


def test_an_ample_sample_keeps_students_interval():
    samples = np.random.default_rng(0).binomial(100, 0.3, 10_000).astype(float)
    _, low, high = limited_mean(samples, Limits(0, 100))
    assert high - low == pytest.approx(2 * 1.96 * stats.sem(samples), rel=0.08)


def test_without_a_ceiling_there_is_no_upper_end_and_json_has_null(capsys):
    print_json({"figure": limited_mean(np.zeros(50), Limits(0, math.inf))})
    assert json.loads(capsys.readouterr().out) == {"figure": [0, 0, None]}


@pytest.mark.parametrize(("share", "count"), [(0.01, 100), (0.1, 20), (0.1, 2000)])
def test_cvar_and_its_paired_difference_are_covered(share, count):
    samples, truth = draws(lambda random: random.random(count) ** 4, 150), (1 - (1 - share) ** 5) / (5 * share)
    tails = [Tail(each, share, Limits(0, 1)) for each in samples]
    means = [tail.mean() for tail in tails]
    assert coverage(means, truth) >= 0.94
    halves = [Tail(each[::-1] / 2, share, Limits(0, 0.5)) for each in samples]
    gaps = [tail.minus(half) for tail, half in zip(tails, halves, strict=True)]
    assert coverage(gaps, truth / 2) >= 0.94
    if count > 1000:
        assert max(each.high - each.low for each in means + gaps) < 0.15


@pytest.mark.parametrize(("level", "count"), [(0.5, 5), (0.95, 20), (0.99, 100), (0.01, 100), (0.8, 200)])
def test_a_quantile_is_covered_also_beyond_what_the_sample_can_rank(level, count):
    found = [quantile_of(each, level, Limits(0, 1)) for each in draws(lambda random: random.random(count))]
    assert coverage(found, level) >= 0.94


def test_the_median_of_100_lies_between_the_40th_and_the_61st():
    assert quantile_of(np.arange(100.0, 0, -1), 0.5, Limits(0, 999)) == (50, 40, 61)


@pytest.mark.parametrize("expected_events", [0.1, 0.17, 0.5, 1, 3])
def test_a_small_chance_is_covered(expected_events):
    events, chance = np.arange(1001), expected_events / 1000
    for truth in (chance, 1 - chance):
        low, high = proportion_bounds(events / 1000, 1000)
        assert stats.binom.pmf(events, 1000, truth) @ ((low <= truth) & (truth <= high)) >= 0.95


def test_a_loss_that_was_never_sampled_has_an_interval_in_every_figure():
    risk, unseen = schedule_risk(RARE, scenarios=1000), 1 - 0.025 ** (1 / 1000)
    found = risk.evaluation
    assert found.expected_cost == risk.savings[0] == pytest.approx((0, 0, 1000 * unseen))
    assert found.expected_late == pytest.approx((0, 0, unseen))
    assert found.objective(0.1) == pytest.approx((0, 0, 10_000 * unseen))
    assert (found.quantile(0.95), found.quantile(0.9999)) == ((0, 0, 0), (0, 0, 1000))


def test_a_penalty_far_out_of_reach_hardly_widens_an_interval():
    found = evaluate(Instance([[10], [10]], [100, 21], [1e7, 1]), scenarios=1000).expected_cost
    assert found.high - found.low < 0.07
    assert 0 < evaluate(RARE.replace(due=[100])).expected_cost.high < 1e-8


@pytest.mark.parametrize("cvar", [None, 0.1])
def test_only_the_same_order_or_a_certain_plan_differs_by_exactly_nothing(cvar):
    def gap(order, alpha=0.2):
        one, other = (evaluate(PAIR, each, Uncertainty(alpha=alpha), scenarios=100) for each in (order, [0, 1]))
        return one.minus(other, cvar)

    assert gap([0, 1]) == gap([1, 0], alpha=0) == (0, 0, 0)
    value, low, high = gap([1, 0])
    assert low < value == 0 < 1000 * stats.norm.sf(10 / 8**0.5) / (cvar or 1) < high


def test_a_promise_is_covered_with_few_scenarios():
    risks = [schedule_risk(RARE, scenarios=20, seed=seed) for seed in range(100)]
    for level in (0.05, 0.5, 0.95):
        truth = stats.norm(10, 2).ppf(level)
        assert np.mean([low <= truth <= high for low, high in (risk.finish_bounds(level) for risk in risks)]) >= 0.93
    low, high = schedule_risk(RARE, scenarios=10_000).finish_bounds(0.9)
    assert low < stats.norm(10, 2).ppf(0.9) < high < low + 0.3


def test_stability_allows_for_a_copy_that_was_not_drawn():
    orders = {"risky": [1, 0], "same": [1, 0], "safe": [0, 1]}
    found = measure_stability(PAIR, orders, copies=10)
    for value, low, high in (found.regret("risky"), found.difference("risky", "safe")):
        assert low < value == 0 < 1000 * stats.norm.sf(10 / 8**0.5) < high
    assert found.difference("risky", "same") == (0, 0, 0)
    assert measure_stability(PAIR, orders, Uncertainty(alpha=0), copies=10).regret("risky") == (0, 0, 0)


@pytest.mark.parametrize("kind", CASES)
@pytest.mark.parametrize("stress", [NO_STRESS, Stress(0.5, lognormal=True)])
def test_no_draw_lies_beyond_the_extremes(kind, stress):
    plan, uncertainty = random_plan(1, 4, 2, awkward=False), Uncertainty(kind, lam=0.1)
    values = draw(plan, uncertainty, generator(0, Stream.REPORT), 500, 16, stress)
    lucky, unlucky = map(uncertainty.means, extreme_plans(plan, uncertainty, stress))
    low, high = (lucky, unlucky) if kind.endswith("times") else (unlucky, lucky)
    assert (low <= values.min(axis=(0, 3))).all()
    assert (values.max(axis=(0, 3)) < high).all()
