"""Spreads beyond the paper's, against SciPy and closed forms."""

import numpy as np
import pytest
from scipy import special, stats

from stwt_core import InputError, Instance, Project, SearchOptions, Uncertainty, evaluate, schedule_risk, solve
from stwt_core.analysis.stability import measure_stability
from stwt_core.model.distributions import Empirical, Pert, Triangular
from stwt_core.model.durations import at_means
from stwt_core.model.history import History
from stwt_core.model.new_jobs import with_jobs
from stwt_core.simulation.sampling import draw
from tests.plans import random_plan

LEVELS = np.linspace(0.01, 0.99, 50)
RANGED = Instance([[10]], [13], optimistic=[[8]], pessimistic=[[20]])
PERT, TRIANGLE = stats.beta(1 + 4 / 6, 5 - 4 / 6, 8, 12), stats.triang(1 / 6, 8, 12)
LOGNORMAL = stats.lognorm(np.sqrt(np.log(1.09)), scale=10 / np.sqrt(1.09))
RECORDED = History((tuple(np.linspace(1, 2, 99)),))


def cost(plan, uncertainty):
    return evaluate(plan, plan.order(), uncertainty, scenarios=40_000).expected_cost


def drawn(plan, uncertainty):
    """[job, machine, scenario]"""
    return draw(plan, uncertainty, np.random.default_rng(1), 1, 40_000)[0]


@pytest.mark.parametrize(("ours", "theirs"), [(Pert([8], [10], [20]), PERT), (Triangular([8], [10], [20]), TRIANGLE)])
def test_a_three_point_distribution_is_scipys(ours, theirs):
    assert (ours.mean[0], ours.deviation[0]) == pytest.approx((theirs.mean(), theirs.std()))
    assert ours.draw(special.ndtri(LEVELS)) == pytest.approx(theirs.ppf(LEVELS), abs=0.01)
    assert ours.cdf(np.arange(7.0, 22)) == pytest.approx(theirs.cdf(np.arange(7.0, 22)))


def test_recorded_ratios_keep_their_spike_and_tail():
    ratios = np.sort(np.append(np.ones(200), stats.expon(1).ppf(np.arange(1, 200) / 200)))
    ours = Empirical([10.0], ratios)
    assert ours.draw(special.ndtri([0.1, 0.45, 0.75, 0.95])) == pytest.approx(
        [10, 10, *10 + 10 * np.log([2, 10])], 0.01
    )
    assert (ours.mean[0], ours.deviation[0]) == pytest.approx((15, 10 * np.sqrt(0.75)), rel=0.05)
    assert ours.cdf(10 + 10 * np.log(2))[0] == pytest.approx(0.75, abs=0.005)


@pytest.mark.parametrize(
    ("plan", "uncertainty", "late"),
    [
        (RANGED, Uncertainty("three-point"), PERT.sf(13)),
        (RANGED, Uncertainty("three-point", triangular=True), TRIANGLE.sf(13)),
        (RANGED, Uncertainty("three-point", scale=2), PERT.sf(11.5)),
        (Instance([[10]], [13]), Uncertainty("three-point"), stats.norm.sf(1.5)),
        (RANGED, Uncertainty("lognormal-times", alpha=0.3), LOGNORMAL.sf(13)),
        (RANGED, Uncertainty("history", history=RECORDED), 0.7 - 0.004),
        (RANGED.replace(spreads=[0.3]), Uncertainty(), stats.norm.sf(1)),
        (RANGED.replace(spreads=[0.3]), Uncertainty(alpha=0.4), stats.norm.sf(0.5)),
        (RANGED.replace(setback_chances=[0.1], setback_times=[5]), Uncertainty(alpha=0), 0.1),
        (
            RANGED.replace(setback_chances=[0.1], setback_times=[5]),
            Uncertainty(),
            0.9 * stats.norm.sf(1.5) + 0.1 * stats.norm.sf(-1),
        ),
        (RANGED, Uncertainty(due_dates_too=True, c=0.2), stats.norm.sf(3 / np.hypot(2, 2.6))),
        (Instance([[10, 10]], [23]), Uncertainty(correlation=0.5), stats.norm.sf(3 / np.sqrt(12))),
    ],
)
def test_the_chance_of_being_late(plan, uncertainty, late):
    found = cost(plan, uncertainty)
    assert found.value == pytest.approx(late, abs=4 * np.sqrt(late * (1 - late) / 40_000))
    assert schedule_risk(plan, plan.order(), uncertainty, scenarios=40_000).evaluation.expected_cost.value == (
        pytest.approx(found.value)
    )


def test_each_stage_has_its_own_spread_and_shares_its_luck():
    plan = Instance([[10, 10, 10]] * 2, spreads=[0.3, 0, np.nan])
    values = drawn(plan, Uncertainty(correlation=0.4))
    assert values.std(axis=2) == pytest.approx(np.array([[3, 0, 2]] * 2), rel=0.02)
    assert np.corrcoef(values[0, 0], values[1, 2])[0, 1] == pytest.approx(0.4, abs=0.02)


def test_the_papers_criteria_read_each_distributions_mean_and_variance():
    plan, variance = at_means(RANGED.replace(setback_chances=[0.1], setback_times=[5]), Uncertainty("three-point"))
    assert (plan.times[0, 0], variance[0, 0]) == pytest.approx((PERT.mean() + 0.5, PERT.var() + 0.09 * 25))


@pytest.mark.parametrize("algorithm", ["robust", "tabu-w1", "tabu-w2"])
def test_a_search_puts_the_job_that_varies_last(algorithm):
    # As planned, both sequences are on time, and A's earlier due date puts it first.
    plan = Instance([[10], [10]], [21, 22], [1, 50], jobs=["A", "B"], spreads=[[0.8], [0]])
    assert plan.names(solve(plan, algorithm, Uncertainty()).order) == ["B", "A"]


def test_robust_minimises_the_cost_under_shared_delays():
    # The last job is late by chance. B has more slack and a higher penalty, which only pays while luck averages out.
    plan = Instance([[10]] * 6, [200, 200, 200, 200, 66, 72], [1, 1, 1, 1, 1, 3], frozen=[0, 1, 2, 3])
    last = [solve(plan, "robust", Uncertainty(correlation=shared)).order[-1] for shared in (0, 0.9)]
    assert last == [5, 4]


def test_a_time_outside_its_range_is_named():
    with pytest.raises(InputError, match="the time 10 is not between its optimistic 11"):
        cost(RANGED.replace(optimistic=[[11]]), Uncertainty("three-point"))


def test_a_project_keeps_spreads_and_the_learned_model():
    plan = RANGED.replace(spreads=[0.3], setback_chances=[0.1], setback_times=[5])
    uncertainty = Uncertainty("history", history=RECORDED, correlation=0.3, due_dates_too=True, scale=1.5)
    back = Project.from_bytes(Project(plan, uncertainty).to_bytes())
    assert (back.instance.digest, back.uncertainty) == (plan.digest, uncertainty)


def test_a_new_job_varies_as_its_stages_do():
    plan = with_jobs(Instance([[1, 2]], spreads=[0.3, 0]), Instance([[3, 4]], jobs=["New"]))
    assert plan.spreads.tolist() == [[0.3, 0]] * 2


def test_no_sequence_beats_the_stronger_hindsight_in_any_copy():
    plan = random_plan(3, 14, 4, awkward=False)
    orders = {name: solve(plan, name).order for name in ("neh", "iterated-greedy")}
    strong, papers = (
        measure_stability(plan, orders, Uncertainty(), SearchOptions(), copies=12, reference=name)
        for name in ("iterated-greedy", "tabu")
    )
    assert all((costs >= strong.references).all() for costs in strong.costs.values())
    assert strong.references.mean() < papers.references.mean()
