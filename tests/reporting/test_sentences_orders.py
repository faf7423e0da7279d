"""What is said of orders, word for word. `small_shop` has the figures."""

import re
from dataclasses import replace

import pytest

from stwt_core import Instance, Uncertainty, evaluate
from stwt_core.reporting import verdicts
from tests.reporting.small_shop import CERTAIN, LOOSE_DATES, SHOP, about, compared

GIVES_UP_C = "This sequence gives up the due date of 1 job: C (3 days late)."
RUN_TABU = (
    "Run the Tabu sequence: its expected penalty is 30 EUR, which saves 100 EUR (76.9%) on the sequence as listed. "
    f"{GIVES_UP_C}"
)


def test_the_headline_names_the_order_its_saving_and_the_job_given_up():
    found = compared({"neh": "CAB", "tabu": "BCA"})
    assert verdicts.comparison_verdict(found) == RUN_TABU
    assert verdicts.rivals_note(found) == "The next best, NEH, costs 100 EUR more."


def test_the_headline_goes_by_the_expected_penalty_and_not_the_planned_one():
    found = compared({"tabu": "BCA", "robust": "BAC"}, uncertainty=LOOSE_DATES)
    assert verdicts.comparison_verdict(found) == (
        "Run the Robust sequence: its expected penalty is 80.5 EUR, "
        "which saves 49.8 EUR (38.2%) on the sequence as listed. "
        "This sequence gives up the due date of 1 job: C (6 days late)."
    )
    assert verdicts.rivals_note(found) == "The next best, Tabu, costs 2.53 EUR more."


def test_the_headline_goes_by_the_worst_outcomes_if_asked():
    costs = {"as-listed": [100] * 400, "neh": [0, 80] * 200, "tabu": [60] * 400}
    found = compared({"neh": "BAC", "tabu": "BCA"}, costs=costs, cvar=0.25)
    assert verdicts.comparison_verdict(found).startswith(
        "Run the Tabu sequence: its mean penalty in the worst 25% of outcomes is 60 EUR, which saves 40 EUR (40%) on"
    )


def test_an_order_as_listed_that_nothing_beats_is_kept():
    found = compared({"neh": "ABC", "tabu": "ABC"}, SHOP.replace(due=[6, 9, 14]))
    assert verdicts.comparison_verdict(found) == (
        "Keep the sequence as listed: its expected penalty is 0 EUR, and no search found less."
    )
    assert verdicts.rivals_note(found) == "The same sequence comes from: NEH and Tabu."


def test_orders_of_equal_cost_are_tied_and_the_note_says_what_decided():
    found = compared({"neh": "BAC", "tabu": "BCA", "tabu-w1": "BCA"})
    assert verdicts.comparison_verdict(found) == RUN_TABU.replace("This", "In cost it is tied with NEH. This")
    assert verdicts.rivals_note(found) == (
        "The same sequence comes from: Tabu W1. Equal in cost, but with a greater total lateness: NEH."
    )


@pytest.mark.parametrize(
    ("due", "order", "cost", "lead"),
    [
        ([12, 4, 6], "CAB", 130, "its total lateness is 9 days, against 13 as listed"),
        ([20, 20, 20], "BCA", 0, "its makespan is 11 days, against 14 as listed"),
    ],
)
def test_at_the_cost_of_the_order_as_listed_the_headline_says_what_decided(due, order, cost, lead):
    assert verdicts.comparison_verdict(compared({"neh": order}, SHOP.replace(due=due))).startswith(
        f"Run the NEH sequence: its expected penalty is {cost} EUR, the same as for the sequence as listed, but {lead}."
    )


def test_a_lead_within_noise_is_a_tie():
    # The gaps are 11 and -9 in turn: their mean is 1 ± 1.984 × 10 / √99 = 1 ± 2.
    found = compared({"tabu": "BCA"}, costs={"as-listed": [31, 11] * 50, "tabu": [20] * 100})
    assert verdicts.comparison_verdict(found) == (
        "The Tabu sequence is tied with the sequence as listed: its expected penalty is 20 EUR, "
        f"and its lead, 1 ± 2 EUR, is within noise. {GIVES_UP_C}"
    )
    assert verdicts.rivals_note(found) == "Within noise of it: As listed."


def test_a_small_lead_in_every_scenario_is_no_tie():
    found = compared({"tabu": "BCA"}, costs={"as-listed": [12, 210] * 50, "tabu": [0, 198] * 50})
    assert "99 EUR, which saves 12 EUR (10.8%)" in verdicts.comparison_verdict(found)


def test_rounding_is_no_saving():
    found = compared({"tabu": "BCA"}, costs={"as-listed": [30 + 1e-11] * 100, "tabu": [30] * 100})
    assert "30 EUR, the same as for the sequence as listed, but its total" in verdicts.comparison_verdict(found)


def test_a_small_saving_counts_beside_a_huge_penalty():
    found = compared({"tabu": "BCA"}, SHOP.replace(weights=[10, 100, 1e11]))
    assert "which saves 100 EUR" in verdicts.comparison_verdict(found)


def test_without_due_dates_the_shortest_order_is_named():
    plan = Instance(SHOP.times, jobs="ABC", time_unit="days")
    reason = "This plan has no due dates, so nothing can be late and every sequence costs nothing."
    found = compared({"neh": "CAB", "neh-makespan": "BCA"}, plan)
    assert verdicts.comparison_verdict(found) == (
        f"{reason} Run the NEH by makespan sequence: none found is shorter, and its makespan is 11 days, "
        "against 14 as listed."
    )
    assert verdicts.rivals_note(found) == "Equal in cost, but with a greater makespan: NEH and As listed."
    assert verdicts.shown_verdict(found, found.evaluations["neh"]).endswith("its makespan is 12 days, against 11.")
    assert verdicts.comparison_verdict(compared({}, plan)) == (
        f"{reason} Keep the sequence as listed: none found is shorter, and its makespan is 14 days."
    )


def test_without_penalties_the_least_late_order_is_named():
    assert verdicts.comparison_verdict(compared({"neh": "BAC", "tabu": "BCA"}, SHOP.replace(weights=[0, 0, 0]))) == (
        "All penalties are 0, so every sequence costs nothing. Run the Tabu sequence: none found is less late, "
        f"and its total lateness is 3 days, against 13 as listed. {GIVES_UP_C}"
    )


@pytest.mark.parametrize(
    ("order", "name", "headline"),
    [
        ("BCA", None, RUN_TABU),
        ("BCA", "own-order", f"Your sequence is the same as the recommended one. {RUN_TABU}"),
        (
            "CAB",
            None,
            "Shown here is your sequence, not the recommended one (Tabu): "
            "its expected penalty is 130 EUR, 100 EUR above "
            "the recommended one's. This sequence gives up the due dates of 2 jobs: "
            "B (8 days late) and C (1 day late).",
        ),
        (
            "ABC",
            None,
            "Shown here is the sequence as listed, not the recommended one (Tabu): its expected penalty is 130 EUR, "
            "100 EUR above the recommended one's. This sequence gives up the due dates of 2 jobs: "
            "C (8 days late) and B (5 days late).",
        ),
        (
            "BAC",
            "neh",
            "Shown here is the NEH sequence, not the recommended one (Tabu): "
            "its expected penalty is 30 EUR, the same as "
            "the recommended one's. This sequence gives up the due date of 1 job: C (6 days late).",
        ),
    ],
)
def test_a_headline_describes_the_order_shown(order, name, headline):
    shown = evaluate(SHOP, list(order), CERTAIN, scenarios=400)
    assert verdicts.shown_verdict(compared({"tabu": "BCA"}), shown, name) == headline


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (about(40, 3), "40 ± 3 EUR above the recommended one's."),
        (about(-40, 3), "40 ± 3 EUR below the recommended one's."),
        (about(-2, 3), "2 ± 3 EUR below the recommended one's, which is within noise."),
        (about(0), "the same as the recommended one's."),
        (about(1e-11), "the same as the recommended one's."),
    ],
)
def test_a_change_has_its_size_and_side(change, words):
    assert verdicts.change_verdict(change, SHOP, None) == f"Your sequence's expected penalty is {words}"


@pytest.mark.parametrize(
    ("iterations", "ending"),
    [
        ({"robust": 70}, ""),
        ({"tabu": 9, "robust": 70}, " Tabu search made 9 iterations (the paper's n²)."),
        ({"tabu-w1": 4}, " Tabu search made 4 iterations (the paper's n² would be 9)."),
        ({"tabu": 9, "tabu-w2": 2}, " Iterations made: Tabu 9, Tabu W2 2. The paper's n² would be 9."),
    ],
)
def test_the_budget_is_what_was_really_made(iterations, ending):
    found = compared(dict.fromkeys(iterations, "BCA"), iterations=iterations)
    assert verdicts.budget_note(found) == f"All sequences met the same 400 scenarios; ± is a 95% interval.{ending}"
    assert verdicts.stopped_note(found) == ""


def test_a_stopped_comparison_says_so_and_how_far_it_came():
    orders = {"neh": "CAB", "tabu": "BCA", "robust": "CAB"}
    found = compared(orders, iterations={"tabu": 4, "robust": 0}, stopped=["tabu"])
    assert verdicts.comparison_verdict(found) == f"Stopped early. {RUN_TABU}"
    assert verdicts.shown_verdict(found, found.evaluations["neh"]).startswith("Stopped early. Shown here is")
    assert verdicts.budget_note(found) == (
        "The comparison was stopped early: its sequences are the best found so far, judged on 400 scenarios. "
        "Iterations made: Tabu 4, Robust 0. ± is a 95% interval."
    )


@pytest.mark.parametrize("name", ["tabu", "as-listed"])
def test_a_stopped_simulation_of_the_order_shown_says_so(name):
    found = compared({"tabu": "BCA"})
    shown = replace(found.evaluations[name], stopped=True)
    assert verdicts.shown_verdict(found, shown).startswith("Stopped early. ")


def test_a_loss_too_rare_to_be_sampled_is_not_called_0():
    # A job that goes second is late by 4.2 deviations. No loss in 400 leaves a chance of up to 0.92%.
    plan = Instance([[10], [10]], [32, 33], [1000, 1000], jobs="AB", release=[0.01, 0])
    found = compared({"tabu": "BA"}, plan, Uncertainty())
    verdict = verdicts.comparison_verdict(found)
    assert 9 <= float(re.search(r"is 0 \(0 to ([\d.]+)\) points", verdict)[1]) < 20
    assert "the same as for the sequence as listed in these scenarios, but its makespan" in verdict
    assert verdicts.rivals_note(found).startswith("Equal in cost in these scenarios, but")
