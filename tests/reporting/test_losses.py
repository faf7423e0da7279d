"""Stability in plain words, the reason for a lead, and the sequences that are shown first."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from stwt_core import Instance, SearchOptions, Uncertainty, compare, evaluate, load, measure_stability
from stwt_core.analysis.losses import Loss, losses_of
from stwt_core.analysis.stability import Stability
from stwt_core.reporting.algorithm_names import main_sequences
from stwt_core.reporting.charts.distributions import loss_distributions, penalty_distributions
from stwt_core.reporting.frames import as_text
from stwt_core.reporting.losses import disturbance_note, disturbance_table, loss_table, loss_verdict, standing
from stwt_core.reporting.tables import comparison_table
from stwt_core.reporting.verdicts import reason_for
from stwt_core.simulation.estimates import Estimate, exactly
from tests.reporting import shop
from tests.reporting.shop import PLAN

ORDERS = {"robust": (0, 1, 2), "iterated-greedy": (0, 1, 2), "tabu-w1": (1, 0, 2), "tabu": (2, 1, 0), "neh": (2, 0, 1)}
COSTS = {name: np.array([12.0, 30]) + place for place, name in enumerate(ORDERS)}
MEASURED = Stability(np.array([10.0, 20]), COSTS, orders=ORDERS, reference="iterated-greedy")
PAPER = replace(MEASURED, references=np.array([16.0, 20]), reference="tabu")
LOSSES = {
    "robust": Loss(Estimate(120.4, 110, 131), exactly(0)),
    "iterated-greedy": Loss(Estimate(120.4, 110, 131), exactly(0)),
    "tabu-w1": Loss(Estimate(123.4, 112, 135), Estimate(3, -1, 7)),
    "tabu": Loss(Estimate(150.6, 139, 162), Estimate(30.2, 26, 34)),
    "neh": Loss(Estimate(1400, 1388, 1412), Estimate(1280, 1274, 1286)),
}


def test_a_loss_is_the_mean_over_many_copies_but_needs_few():
    """B first is late only if B overruns 5; A first makes B late if both overrun 5 together. A is never late."""
    plan, spread = Instance([[1], [4]], [99, 5], [1, 100]), Uncertainty(alpha=0.25)
    orders = {"neh": (0, 1), "robust": (1, 0)}
    evaluations = {name: evaluate(plan, order, spread, scenarios=100_000) for name, order in orders.items()}
    measured = measure_stability(plan, orders, spread, copies=20, reference="iterated-greedy")
    losses = losses_of(measured, evaluations)
    wanted = 100 * (0.5 - stats.norm.sf(1))
    assert list(losses) == ["robust", "neh"]
    assert (losses["robust"].mean.value, losses["neh"].mean.value) == (0, pytest.approx(wanted, abs=0.5))
    least, gap = measured.regret("robust"), losses["neh"].above_steadiest
    assert losses["neh"].mean.high - gap.value == pytest.approx(np.hypot(least.high, gap.high - gap.value))
    assert gap.value - losses["neh"].mean.low == pytest.approx(np.hypot(least.low, gap.value - gap.low))


def test_the_steadiests_own_loss_is_in_every_other():
    evaluations = shop.comparison().evaluations
    losses = losses_of(shop.STABILITY, {name: evaluations[name] for name in ("neh", "robust")})
    gap = evaluations["neh"].expected_cost.value - evaluations["robust"].expected_cost.value
    assert [loss.mean.value for loss in losses.values()] == pytest.approx([1, 1 + gap])


@pytest.mark.parametrize(
    ("names", "rest"),
    [
        (["robust"], ""),
        (["robust", "neh"], " NEH (1,400) loses more, and that is not just noise."),
        (
            ["robust", "tabu-w1", "tabu", "neh"],
            " Tabu (151) and NEH (1,400) lose more, and that is not just noise. Tabu W1 cannot be told from it.",
        ),
    ],
)
def test_the_verdict_names_each_loss_and_what_is_noise(names, rest):
    best = "The Robust sequence holds up best: it loses 120 EUR against hindsight, on average."
    assert loss_verdict(LOSSES, names, MEASURED, PLAN) == best + rest


def test_a_tie_of_all_has_no_winner():
    assert loss_verdict(LOSSES, ["robust", "tabu-w1"], replace(MEASURED, stopped=True), PLAN) == (
        "Measuring stability was stopped early, after 2 copies. "
        "No sequence here is measurably steadier than another: each loses about 120 EUR against hindsight."
    )


def test_the_papers_delta_stands_beside_the_loss():
    rows = as_text(loss_table(LOSSES, MEASURED, PAPER, PLAN)).to_numpy().tolist()
    assert [row[3] for row in rows] == ["steadiest", "same sequence", "within noise", *["more than noise"] * 2]
    assert rows[3][:3] == ["Tabu, deterministic (paper)", "151 ± 12", "30.2 ± 4"]
    # Robust costs 12 and 30, and the paper's hindsight 16 and 20.
    assert loss_table(LOSSES, MEASURED, PAPER, PLAN)["The paper's Δ (%)"][0] == pytest.approx((-25 + 50) / 2)
    assert "The paper's Δ (%)" not in loss_table(LOSSES, MEASURED, None, PLAN)
    assert disturbance_table(MEASURED, PAPER).iloc[0, :4].tolist() == [1, 10, 16, 12]


def test_a_difference_that_could_go_either_way_is_noise_and_not_equality():
    def beside_best(gap):
        return standing("tabu", LOSSES | {"tabu": Loss(exactly(120.4), gap)}, MEASURED, PLAN)

    assert (beside_best(Estimate(0, -4, 4)), beside_best(exactly(0))) == ("within noise", "equal")


def test_the_chart_has_each_copys_loss_and_the_tables_mean():
    shown = loss_distributions(LOSSES, ["tabu", "robust", "tabu-w1"], MEASURED, PLAN)
    assert (shown.samples["tabu"].tolist(), shown.mean("tabu")) == ([5, 13], 150.6)
    assert list(shown.summaries.values()) == [
        "120 EUR on average: steadiest",
        "123 EUR on average: tied",
        "151 EUR on average",
    ]


def test_what_was_disturbed_is_said():
    assert "disturbed 2 times: each due date varies by ±30%" in disturbance_note(
        MEASURED, PLAN, Uncertainty("normal-due", c=0.3)
    )
    assert "nothing was disturbed" in disturbance_note(MEASURED, PLAN, Uncertainty(alpha=0))


def test_the_main_sequences_are_the_best_and_the_better_of_each_kind():
    ranking = [
        "as-listed",
        "iterated-greedy",
        "robust",
        "tabu-w2",
        "neh-makespan",
        "tabu-w1",
        "neh",
        "own-order",
        "tabu",
    ]
    assert main_sequences(ranking) == ["as-listed", "iterated-greedy", "tabu-w2", "neh", "own-order", "tabu"]


def compared(plan, orders, uncertainty, cvar=None):
    evaluations = {name: evaluate(plan, order, uncertainty) for name, order in ({"as-listed": None} | orders).items()}
    return replace(
        shop.comparison(),
        instance=plan,
        uncertainty=uncertainty,
        options=SearchOptions(cvar=cvar),
        evaluations=evaluations,
    )


# A first just meets both dates. B first gives up A's 40 for sure, and keeps B's 1,000 safe.
TIGHT = Instance([[4], [4]], [4, 8], [40, 1000], currency="EUR")
BY_DUE_DATES = Uncertainty("normal-due", c=0.1)


def test_a_lead_that_comes_from_slack_is_told_from_one_that_comes_from_the_search():
    assert reason_for(compared(TIGHT, {"tabu": (0, 1), "robust": (1, 0)}, BY_DUE_DATES)) == (
        "It stands up better to the uncertainty. If all goes to plan it costs 40 EUR, against 0 for deterministic tabu "
        "search. On average, the uncertainty adds 0.000287 to it, and 520 to the other."
    )
    plan = TIGHT.replace(due=[4, 7])
    assert reason_for(compared(plan, {"tabu": (1, 0), "neh": (0, 1), "robust": (1, 0)}, BY_DUE_DATES)) == (
        "It is the cheaper plan to begin with. If all goes to plan it costs 40 EUR, against 1,000 for NEH. "
        "On average, the uncertainty changes its cost by 0.00911, and the other's by -56.6."
    )


def test_a_penalty_that_both_sequences_pay_does_not_change_the_reason():
    plan = Instance([[4], [4], [1]], [4, 8, 0], [40, 1000, 5000])
    reason = reason_for(compared(plan, {"tabu": (0, 1, 2), "robust": (1, 0, 2)}, BY_DUE_DATES))
    assert reason.startswith("It stands up better to the uncertainty. If all goes to plan it costs 5,040 points")


def test_an_equal_cost_as_planned_is_not_set_against_itself():
    plan = Instance([[4], [4]], [8.4, 8.4], [1000, 40], currency="EUR")
    assert "it costs 0 EUR, as does the sequence from deterministic tabu search." in reason_for(
        compared(plan, {"tabu": (1, 0), "robust": (0, 1)}, BY_DUE_DATES)
    )


@pytest.mark.parametrize(("sigmas", "beside"), [(5.5, "tied"), (3.5, "under 0.1% more"), (2, "2.3% more")])
def test_a_gap_that_is_only_a_far_tail_is_not_given_in_figures(sigmas, beside):
    """The first job is late for sure. The second is at risk only if it goes last, and that costs as much."""
    plan = Instance([[99], [1]], [0, 100 / (1 - 0.1 * sigmas)], [500, 500], currency="EUR")
    comparison = compared(plan, {"tabu": (0, 1), "robust": (1, 0)}, BY_DUE_DATES)
    assert penalty_distributions(comparison).summaries["tabu"].split(": ")[1] == beside
    assert comparison_table(comparison)["Beside the best"].iloc[-1] == ("equal" if beside == "tied" else "worse")


def test_the_reason_follows_the_aim_and_the_spread():
    orders = {"tabu": (0, 1), "robust": (1, 0)}
    assert reason_for(compared(TIGHT, orders, BY_DUE_DATES, cvar=0.1)).endswith(
        "In the worst 10% of outcomes, the uncertainty adds 0 to it, and 1,040 to the other."
    )
    assert reason_for(compared(TIGHT.replace(due=[4, 7]), orders, Uncertainty(alpha=0))) == (
        "Nothing is uncertain, so only the strength of the search counts: it costs 40 EUR, against 1,000 for "
        "deterministic tabu search."
    )
    assert "matters little" in reason_for(compared(TIGHT, {"neh": (1, 0), "robust": (1, 0)}, BY_DUE_DATES))


def test_on_the_opening_example_the_methods_differ_as_in_half_of_the_study():
    from benchmarks import opening_example

    plan = load("metalwork")
    lower, upper = np.percentile(opening_example.savings_in_the_study(), [25, 75], axis=1)
    savings = opening_example.savings_on(plan)
    assert ((lower < savings) & (savings < upper)).all()
    assert (plan.digest, plan.is_paper_model) == (opening_example.candidate(161).digest, True)
    assert main_sequences(compare(plan).ranking) == ["robust", "tabu-w1", "tabu", "neh"]
