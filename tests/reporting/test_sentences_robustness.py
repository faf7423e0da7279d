"""What is said of stability, sweeps, a wrong spread and stress, word for word."""

from dataclasses import replace

import numpy as np
import pytest

from stwt_core import Instance, Stability, Stress, Uncertainty, stress_test, sweep
from stwt_core.analysis.sweeps import SweepRow
from stwt_core.analysis.wrong_assumptions import RegretRow, StressRow
from stwt_core.reporting import verdicts
from tests.reporting.small_shop import EXPECTED, LOOSE_DATES, SHOP, about

HINDSIGHT = "the sequence that tabu search finds with hindsight"
REFERENCES = np.array([100.0, 300.0] * 50)
NOISE = np.array([10.0, -10.0] * 50)  # its mean is 0 ± 1.984 × 10 / √99 = 0 ± 2


def stability(regrets, **more):
    return Stability(REFERENCES, {name: REFERENCES + regret for name, regret in regrets.items()}, **more)


@pytest.mark.parametrize(
    ("regrets", "verdict"),
    [
        (
            {"neh": 9, "tabu": 5, "robust": 7},
            f"The Tabu sequence holds up best: on average it costs 5 EUR more than {HINDSIGHT}.",
        ),
        (
            # The two intervals overlap, but Tabu is cheaper in every copy.
            {"tabu": NOISE - 6, "robust": NOISE - 5},
            f"The Tabu sequence holds up best: on average it costs 6 EUR less than {HINDSIGHT}.",
        ),
        (
            {"neh": 20, "tabu": NOISE - 5.9, "robust": -NOISE - 5.8},
            "Tabu and Robust are tied for holding up best: on average the Tabu sequence costs 5.9 EUR less than "
            f"{HINDSIGHT}.",
        ),
        (
            {"tabu": 0, "robust": 1e-11},
            f"No sequence holds up measurably better than another: on average the Tabu sequence costs as much as "
            f"{HINDSIGHT}.",
        ),
        (
            {"own-order": NOISE + 1},
            f"On average your sequence costs about as much as {HINDSIGHT} (the gap, 1 ± 2 EUR, is within noise).",
        ),
    ],
)
def test_stability_names_a_winner_only_by_paired_differences(regrets, verdict):
    assert verdicts.stability_verdict(stability(regrets), SHOP) == verdict


def test_stopped_stability_says_how_far_it_came():
    assert verdicts.stability_verdict(stability({"tabu": 5}, stopped=True), SHOP).startswith(
        "Measuring stability was stopped early, after 100 copies. On average the Tabu sequence costs 5 EUR more"
    )
    nothing = Stability(np.zeros(0), {"tabu": np.zeros(0)}, stopped=True)
    assert verdicts.stability_verdict(nothing, SHOP) == "It was stopped before the first copy was solved."


def test_copies_without_a_percentage_are_counted():
    found = Stability(np.array([0.0, 5, 5]), {"tabu": np.ones(3)})
    assert verdicts.undefined_note(found).startswith(
        "In 1 of 3 copies the sequence chosen with hindsight costs nothing"
    )


def swept(points):
    """`points` maps a value to each algorithm's expected penalty and the margin of its paired gap."""
    rows = [
        SweepRow(value, name, (), 0, about(cost, 50), None, None, about(cost - min(costs.values())[0], margin))
        for value, costs in points.items()
        for name, (cost, margin) in costs.items()
    ]
    return verdicts.sweep_verdict(rows, "Penalty multiplier", SHOP)


@pytest.mark.parametrize(
    ("tabu", "ending"),
    [
        ((203, 1), "NEH is best, or within noise of it, at 2 of 3 values. Better than NEH: Tabu at 3."),
        (
            (203, 4),
            "NEH and Tabu are tied: each is best, or within noise of it, at 2 of 3 values. Better than NEH: Tabu at 3.",
        ),
        (
            (200 + 1e-11, 0),
            "NEH and Tabu are tied: each is best, or within noise of it, at 2 of 3 values. Better than NEH: Tabu at 3.",
        ),
    ],
)
def test_a_sweep_counts_wins_by_paired_differences(tabu, ending):
    points = {
        3: {"neh": (390, 1), "tabu": (300, 0)},
        1: {"neh": (100, 0), "tabu": (110, 1)},
        2: {"neh": (200, 0), "tabu": tabu},
    }
    assert swept(points) == (
        f"As the penalty multiplier goes from 1 to 3, the lowest expected penalty goes from 100 to 300 EUR; {ending}"
    )


def test_a_sweep_of_one_algorithm_has_no_winner():
    assert swept({2: {"neh": (70, 0)}}) == (
        "With the penalty multiplier at 2, the lowest expected penalty is 70 EUR; only NEH was run."
    )


def test_a_sweeps_rows_hold_their_gap_to_the_cheapest():
    rows = sweep(SHOP, "c", [0.25], LOOSE_DATES, algorithms=["neh-makespan", "robust"], scenarios=50)
    assert [row.above_cheapest.value for row in rows] == pytest.approx([EXPECTED["BCA"] - EXPECTED["BAC"], 0])


def regrets(table, margin=0):
    rows = [
        RegretRow(planned, actual, about(500), about(regret, margin * (planned != actual)))
        for planned, row in zip((0.1, 0.2, 0.3), table, strict=True)
        for actual, regret in zip((0.1, 0.2, 0.3), row, strict=True)
    ]
    return verdicts.regret_verdict(rows, "α", SHOP)


@pytest.mark.parametrize(
    ("margin", "lead"),
    [
        (1, "Planning for α = 0.2 is safest: a wrong estimate then costs at most 20 EUR"),
        (6, "α = 0.2 and 0.3 are about equally safe to plan for: a wrong estimate then costs at most 30 EUR"),
    ],
)
def test_the_safest_spread_has_the_least_worst_regret(margin, lead):
    # By columns, or by the mean regret, another spread would win.
    verdict = regrets([[0, 1, 90], [20, 0, 19], [30, 2, 0]], margin)
    assert verdict == f"{lead}, against 90 EUR when planning for α = 0.1."


def test_regrets_within_noise_name_no_spread():
    nothing = "A wrong estimate of the spread costs nothing measurable here."
    assert regrets([[0, 1e-11, 0], [-5, 0, 0], [0, 0, 0]]) == regrets([[0, 1, 2], [1, 0, 1], [1, 1, 0]], 3) == nothing
    assert regrets([[0, 1, 21], [20, 0, 1], [22, 1, 0]], 3) == (
        "No spread is clearly the safest to plan for: a wrong estimate costs up to 22 EUR."
    )


def stressed(margin):
    hard = Stress(0.5, True)
    return [
        StressRow(Stress(), "robust", about(100, 50), about(300), about(0)),
        StressRow(Stress(), "tabu", about(110, 50), about(310), about(10, 1)),
        StressRow(hard, "robust", about(150, 50), about(700), about(5, margin)),
        StressRow(hard, "tabu", about(145, 50), about(800), about(0)),
    ]


@pytest.mark.parametrize(("margin", "rival"), [(1, "Tabu is then"), (6, "no other sequence is measurably")])
def test_stress_names_a_cheaper_order_only_by_paired_differences(margin, rival):
    assert verdicts.stress_verdict(stressed(margin), "robust", SHOP) == (
        "When delays come together (correlation 0.5) and skewed, the expected penalty of the Robust sequence goes from "
        f"100 to 150 EUR and its 95th percentile from 300 to 700 EUR; {rival} cheaper on average."
    )


def test_one_stress_is_no_trend():
    assert verdicts.stress_verdict(stressed(1)[:2], "tabu", SHOP) == (
        "Under the only conditions tested (as modelled), the expected penalty of the Tabu sequence is 110 EUR and its "
        "95th percentile 310 EUR; Robust is then cheaper on average."
    )


def test_a_stress_tests_gaps_are_paired():
    # J1 pays 1,000 in half the scenarios in both orders; J3 pays 1 only if it goes last.
    plan = Instance([[10], [100], [1]], [10, None, 50], [1000, None, 1])
    rows = stress_test(plan, {"neh": [0, 1, 2], "tabu": [0, 2, 1]}, [Stress()], Uncertainty(alpha=0.1), scenarios=400)
    assert rows[0].expected_cost.low < rows[1].expected_cost.value
    assert [row.above_cheapest.value for row in rows] == [1, 0]


@pytest.mark.parametrize(
    ("verdict", "row", "subject"),
    [
        (verdicts.sweep_verdict, SweepRow(1, "neh", (), 0, about(5), None, None), "Caution"),
        (verdicts.regret_verdict, RegretRow(0.1, 0.1, about(5), about(0)), "α"),
        (verdicts.stress_verdict, StressRow(Stress(), "neh", about(5), about(9)), "neh"),
    ],
)
def test_stopped_rows_say_so(verdict, row, subject):
    assert verdict([replace(row, stopped=True)], subject, SHOP) == f"Stopped early. {verdict([row], subject, SHOP)}"
