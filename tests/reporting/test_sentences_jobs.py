"""What is said of jobs and machines, word for word. `small_shop` has the figures."""

import re
from dataclasses import replace

import pytest
from scipy import stats

from stwt_core import Instance, Uncertainty, load, schedule_risk
from stwt_core.reporting import tables, verdicts, wording
from tests.reporting.small_shop import CERTAIN, LOOSE_DATES, SHOP, about


def risk_of(order=None, plan=SHOP, uncertainty=CERTAIN, scenarios=400):
    return schedule_risk(plan, order and list(order), uncertainty, scenarios=scenarios)


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        (SHOP, "3 jobs and 2 machines, of which Weld is the busiest. 1 operation is late in every sequence."),
        (Instance([[5, 1], [5, 2]], [1, 1]), "of which M1 is the busiest. 2 operations are late in every sequence."),
        (Instance([[2]], [2]), "1 job and 1 machine. Each due date could be met if its job went first."),
        (
            Instance([[0.1, 0.3, 0.1], [0.2, None, 0.1]]),
            "of which M1 and M2 are equally the busiest. It has no due dates, so nothing can be late.",
        ),
    ],
)
def test_the_plan_in_a_sentence(plan, words):
    assert verdicts.data_verdict(plan).endswith(words)


def test_the_schedule_names_its_order_the_dearest_risk_and_the_latest_job_first():
    assert verdicts.schedule_verdict(risk_of("ABC"), "as-listed") == (
        "As planned, the sequence as listed ends after 14 days; 2 of 3 jobs are at risk, "
        "the dearest being B (next to no "
        "chance of being on time). This sequence gives up the due dates of 2 jobs: C (8 days late) and B (5 days late)."
    )
    assert verdicts.given_up_note(risk_of("ABC")).startswith("2 jobs are all but sure to be late.")


def test_a_job_with_some_chance_is_at_risk_but_not_given_up():
    # B is late with 50%, C with Φ(2) = 97.7% and A with Φ(-1/3) = 36.9%.
    risk = risk_of("BCA", SHOP.replace(weights=[100, 10, 30]), LOOSE_DATES)
    assert verdicts.jobs_at_risk(risk) == [0, 2, 1]
    assert verdicts.schedule_verdict(risk, "tabu") == (
        "As planned, the Tabu sequence ends after 11 days; 3 of 3 jobs are at risk, the dearest being A (63.1% chance "
        "of being on time)."
    )
    assert verdicts.given_up_note(risk) == ""


def test_the_dearest_job_is_the_one_whose_operations_cost_most_together():
    # All is late. J2 pays 60 in two parts, J1 pays 50 at its first machine and J3 pays 40 at its last.
    plan = Instance([[1, 1]] * 3, [[0, 0]] * 3, [[50, 0], [30, 30], [0, 40]])
    risk = risk_of(plan=plan)
    assert verdicts.jobs_at_risk(risk) == [1, 0, 2]
    assert "3 of 3 jobs are at risk, the dearest being J2 (" in verdicts.schedule_verdict(risk)
    assert tables.job_table(risk)["Expected penalty (points)"].tolist() == [50, 60, 40]


def test_a_job_is_not_safe_while_an_earlier_operation_pays():
    risk = risk_of(plan=Instance([[10, 10]], [[5, 100]], [[1000, 1]]), uncertainty=Uncertainty(alpha=0.1))
    assert verdicts.schedule_verdict(risk) == (
        "As planned, the work ends after 20 time units; 1 of 1 job is at risk: J1 (next to no chance of being on time "
        "at M1). For 1 job this sequence gives up an earlier step's date: J1 (5 time units late at M1)."
    )


def test_a_job_that_ends_on_time_is_told_from_one_that_ends_late():
    plan = Instance([[10, 10]] * 4, [[5, 99], [99, 28], [3, 99], [1, 99]], time_unit="h")
    assert verdicts.schedule_verdict(risk_of(plan=plan)).endswith(
        "This sequence gives up the due date of 1 job: J2 (2 h late). "
        "For 3 other jobs it gives up an earlier step's date: J4 (39 h late at M1) and 2 more."
    )


def test_a_job_that_misses_several_dates_is_given_up_once_at_the_last():
    verdict = verdicts.schedule_verdict(risk_of(plan=Instance([[10, 10]], [[5, 18]])))
    assert verdict.endswith("being on time). This sequence gives up the due date of 1 job: J1 (2 time units late).")


@pytest.mark.parametrize(
    ("chance", "ending"),
    [
        (0.21, "; 1 of 1 job is at risk: J1 (79% chance of being on time)."),
        (0.19, ", and each due date has a chance above 80% of being met; the expected penalty is 190 points."),
        (1e-4, ", and each due date has a chance above 80% of being met; the expected penalty is 0.1 points."),
    ],
)
def test_risk_begins_at_one_in_five_and_a_safe_plan_still_shows_its_cost(chance, ending):
    plan = Instance([[stats.norm.ppf(chance, 100, 25)]], [100], [1000])
    assert verdicts.schedule_verdict(risk_of(plan=plan, uncertainty=LOOSE_DATES)).endswith(ending)


def test_a_few_scenarios_do_not_make_a_plan_safe():
    plan = Instance([[10]], [20])
    assert verdicts.schedule_verdict(risk_of(plan=plan)).endswith("has a chance above 80% of being met.")
    assert "though 5 scenarios are too few" in verdicts.schedule_verdict(risk_of(None, plan, Uncertainty(), 5))


def test_a_long_list_of_jobs_given_up_is_cut():
    assert verdicts.schedule_verdict(risk_of(plan=Instance([[2]] * 9, [0] * 9, time_unit="h"))).endswith(
        "gives up the due dates of 9 jobs: "
        "J9 (18 h late), J8 (16 h late), J7 (14 h late), J6 (12 h late), J5 (10 h late) and 4 more."
    )


def test_with_a_calendar_the_work_ends_on_a_date():
    plan = Instance([[7]], calendar=load("road").calendar)  # from Monday 1 March 2027
    assert verdicts.schedule_verdict(risk_of(plan=plan)) == (
        "As planned, the work ends on 9 Mar 2027; without due dates, no promise is at risk."
    )


def test_a_stopped_schedule_says_so():
    risk = risk_of()
    stopped = replace(risk, evaluation=replace(risk.evaluation, stopped=True))
    assert verdicts.schedule_verdict(stopped) == f"Stopped early. {verdicts.schedule_verdict(risk)}"
    assert verdicts.stopped_note(risk=risk) == ""
    assert verdicts.stopped_note(risk=replace(stopped, _finish_count=16)) == (
        "The simulation was stopped early, after 400 scenarios (16 for the finish times)."
    )
    assert verdicts.savings_verdict(stopped).startswith("The simulation was stopped, so no machine is named")


def test_the_machine_named_is_the_one_that_saves_the_job():
    # 10% off M2 ends the job at 11, in time; 10% off M1 ends it at 11.8.
    assert verdicts.savings_verdict(risk_of(plan=Instance([[2, 10]], [11.5], [70]))) == (
        "Speeding up M2 helps most: 10% faster, it would save 70 points of expected penalty."
    )


@pytest.mark.parametrize(
    ("savings", "words"),
    [
        ([about(50, 2), about(20, 2)], "Speeding up Cut helps most: 10% faster, it would save 50 ± 2 EUR of"),
        ([about(20, 2), about(50, 2)], "Speeding up Weld helps most: 10% faster, it would save 50 ± 2 EUR of"),
        ([about(49, 2), about(50, 2)], "Speeding up Weld and Cut helps about equally: 10% faster, Weld would save 50 "),
        ([about(50 + 1e-11), about(50)], "Speeding up Cut and Weld helps about equally"),
        ([about(9, 10), about(5, 2)], "Speeding up Weld helps most: 10% faster, it would save 5 ± 2 EUR of"),
        ([about(1, 2), about(1e-11)], "No single machine would save anything measurable"),
        ([about(-5), about(-5)], "No single machine would save anything measurable"),
    ],
)
def test_savings_name_a_machine_only_if_it_leads(savings, words):
    assert verdicts.savings_verdict(replace(risk_of(), savings=tuple(savings))).startswith(words)


def test_a_promise_states_how_exact_it_is():
    plan = Instance([[100]], time_unit="days")
    note = verdicts.promise_note(risk_of(None, plan, Uncertainty(), 2000), 0.5)
    # The median of 2,000 normal values with deviation 20 has the margin 1.96 × 1.253 × 20 / √2000 = 1.1.
    assert 0.9 < float(re.search(r"exact to within ±([\d.]+) days \(95% interval\)", note)[1]) < 1.8
    assert verdicts.promise_note(risk_of(None, plan, Uncertainty(), 100), 0.99) == (
        "100 scenarios are too few to say how exact a promise at 99% is."
    )
    assert verdicts.promise_note(risk_of(None, plan, LOOSE_DATES), 0.9).startswith("Durations are certain")


@pytest.mark.parametrize(
    ("uncertainty", "words"),
    [
        (CERTAIN, "nothing is uncertain"),
        (Uncertainty(alpha=0.3), "each duration varies by ±30% (one standard deviation)"),
        (LOOSE_DATES, "each due date varies by ±25% (one standard deviation)"),
        # An Erlang value with mean x and rate λ has the deviation √(x / λ).
        (Uncertainty("erlang-times", lam=4), "a typical duration of 4 days varies by ±25% (λ = 4)"),
        (Uncertainty("erlang-due", lam=4), "a typical due date of 25 days varies by ±10% (λ = 4)"),
    ],
)
def test_the_uncertainty_in_words(uncertainty, words):
    assert wording.describe_uncertainty(uncertainty, Instance([[4]], [25], time_unit="days")) == words


def test_figures_read_plainly():
    assert [wording.number(x) for x in (0.012345, 1.2345, 123.45678, -12345.6)] == [
        "0.0123",
        "1.23",
        "123.5",
        "-12,346",
    ]
    assert [wording.percent(x) for x in (0.00123, 0.12345, 1)] == ["0.12%", "12.3%", "100%"]
