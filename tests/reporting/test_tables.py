"""Every column of every table. `shop` works the figures out."""

import math
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from stwt_core import Instance, SearchOptions, Uncertainty, __version__, evaluate
from stwt_core.analysis.comparison import Comparison
from stwt_core.analysis.stability import Stability
from stwt_core.reporting import tables
from stwt_core.reporting.frames import as_text, rounded, table_csv
from stwt_core.simulation.estimates import Limits, exactly
from tests import plain
from tests.reporting import shop
from tests.reporting.shop import DATED, FINISH, LATE, ORDERS, PENALTIES, PLAN, SCENARIOS, SPREAD

NAN = math.nan
CERTAIN = Uncertainty(alpha=0)


def near(values, tolerance=1e-9):
    return pytest.approx(list(values), abs=tolerance, nan_ok=True)


def interval(name, values, low, high, tolerance=1e-9):
    return {name + end: near(part, tolerance) for end, part in (("", values), (", low", low), (", high", high))}


def assert_table(table, wanted):
    assert list(table.columns) == list(wanted)
    for name, cells in wanted.items():
        assert table[name].tolist() == cells, name


def assert_margins(table, name, deviations):
    """The interval reaches 1.96 standard errors to each side."""
    margins = pytest.approx(1.96 * np.asarray(deviations) / math.sqrt(SCENARIOS), rel=0.15, abs=1e-9, nan_ok=True)
    assert (table[name] - table[f"{name}, low"]).to_numpy() == margins
    assert (table[f"{name}, high"] - table[name]).to_numpy() == margins


def sampled(name, values, tolerance):
    return interval(name, values, values, values, tolerance)


def test_comparison_table():
    found, names = shop.comparison(), ["robust", "tabu", "as-listed", "neh"]
    table, counting = tables.comparison_table(found), PLAN.replace(weights=np.ones((3, 2)))
    assert_table(
        table,
        {
            "Order": ["Robust (ours)", "Tabu, deterministic (paper)", "As listed", "NEH (paper)"],
            "As planned (EUR)": [207, 207, 300, 500],
            **sampled("Expected (EUR)", [plain.risk_cost(PLAN, ORDERS[name], SPREAD) for name in names], 4),
            # In C, A, B all four are late together in 12% of outcomes; as listed, B is late in only 2.6%.
            **sampled("95th percentile (EUR)", [547, 547, 300, 500], 0),
            **sampled("Late operations", [plain.risk_cost(counting, ORDERS[name], SPREAD) for name in names], 0.03),
            "Makespan (days)": [60, 60, 62, 60],
            "Run (ms)": near([1300, 46, NAN, 0.12]),
            "Beside the best": ["best", "same sequence", "worse", "worse"],
        },
    )
    assert_margins(table, "Expected (EUR)", [found.evaluations[name].costs.std() for name in names])


def with_costs(cvar=None, *, listed, neh):
    """The comparison of the listed order and NEH's, had they cost this in each scenario, and could cost no more."""
    found, evaluations = shop.comparison(), {}
    for name, costs in (("as-listed", np.array(listed)), ("neh", np.array(neh))):
        real, limits = found.evaluations[name], Limits(0, costs.max())
        extremes = real.extremes._replace(cost=limits)
        evaluations[name] = replace(real, costs=costs, expected_cost=exactly(costs.mean()), extremes=extremes)
    return Comparison(PLAN, SPREAD, SearchOptions(cvar=cvar), {"neh": found.solutions["neh"]}, evaluations)


def test_the_percentile_and_the_worst_share_are_those_named():
    costs = np.arange(1.0, 2001)
    table = tables.comparison_table(with_costs(0.1, listed=costs, neh=2 * costs))
    assert table["95th percentile (EUR)"].tolist() == [1900, 3800]
    assert table["Worst 10% (EUR)"].tolist() == near([1900.5, 3801])  # the mean of 1801 to 2000
    # The rank of the percentile has a deviation of √(2000 · 0.95 · 0.05) = 9.7.
    assert table.loc[0, ["95th percentile (EUR), low", "95th percentile (EUR), high"]].tolist() == near([1881, 1919], 2)


def test_aiming_at_the_worst_outcomes_changes_the_ranking():
    table = tables.comparison_table(shop.comparison(0.1))
    assert table["Order"].tolist() == ["As listed", "NEH (paper)", "Robust (ours)", "Tabu, deterministic (paper)"]
    assert table["Worst 10% (EUR)"].tolist() == near([300 + 2000 * stats.norm.sf(7 / 13**0.5), 500, 547, 547], 5)


@pytest.mark.parametrize(
    ("listed", "neh", "standing"),
    [
        ([0.0, 9] * 20, [10.0, 0] * 20, "within noise"),
        ([0.0, 9] * 20, [5.0, 14] * 20, "worse"),
        ([0.0], [1.0], "within noise"),
    ],
)
def test_only_a_lead_beyond_noise_makes_an_order_worse(listed, neh, standing):
    assert tables.comparison_table(with_costs(listed=listed, neh=neh))["Beside the best"].tolist() == ["best", standing]


def test_another_order_at_the_same_exact_cost_is_equal():
    twins = Instance([[5], [5]], [7, 7])
    evaluations = {"as-listed": evaluate(twins, (0, 1), CERTAIN), "neh": evaluate(twins, (1, 0), CERTAIN)}
    table = tables.comparison_table(Comparison(twins, CERTAIN, SearchOptions(), {}, evaluations))
    assert table["Beside the best"].tolist() == ["best", "equal"]
    assert (table["As planned (points)"].tolist(), table["Makespan (time)"].tolist()) == ([1, 1], [10, 10])


def test_search_table():
    found = shop.comparison()
    w1, w2 = ([plain.risk_cost(PLAN, ORDERS[name], SPREAD, beta) for name in found.solutions] for beta in (0, 0.5))
    table = tables.search_table(found)
    assert_table(
        table,
        {
            "Order": ["NEH (paper)", "Tabu (paper)", "Robust (ours)"],
            "Minimises": ["penalty as planned (W)", "penalty as planned (W)", "expected penalty"],
            "Iterations": [0, 70, 1500],
            "Search criterion W1": near(w1, 1e-5),
            "Search criterion W2": near(w2, 1e-5),
            **sampled("Above the best (EUR)", [w1[0] - w1[2], 0, 0], 4),
        },
    )
    paired = found.evaluations["neh"].costs - found.evaluations["robust"].costs
    assert_margins(table[:1], "Above the best (EUR)", [paired.std()])


def test_orders_table():
    orders = {"Robust": "CAB", "Tabu": "CAB", "As listed": "ABC", "NEH": "ACB"}
    wanted = {"Position": [1, 2, 3]} | {name: list(jobs) for name, jobs in orders.items()}
    assert_table(tables.orders_table(shop.comparison()), wanted)


@pytest.mark.parametrize(("arguments", "confidence"), [((), 90), ((0.7,), 70)])
def test_job_table(arguments, confidence):
    table, late = tables.job_table(shop.risk(), *arguments), LATE[[0, 2, 3]]
    assert_table(
        table,
        {
            "#": [1, 2, 3],
            "Job": ["C", "A", "B"],
            "Due (days)": [13, 35, 57],
            "Planned finish (days)": [12, 34, 60],
            **sampled("On time (%)", 100 * (1 - late), 1.2),
            "Expected penalty (EUR)": near([300 * LATE[0], 7 * LATE[1] + 40 * LATE[2], 200 * LATE[3]], 1.5),
            **{f"P{level} (days)": near(FINISH.ppf(level / 100), 0.1) for level in (50, 80, 95)},
            f"Promise at {confidence}% (days)": near(FINISH.ppf(confidence / 100), 0.1),
            "Planned time late (days)": [0, 0, 3],
            "Expected time late (days)": near(shop.TIME_LATE[[0, 2, 3]], 0.05),
        },
    )
    assert_margins(table, "On time (%)", 100 * np.sqrt(late * (1 - late)))


def test_operation_table():
    table, late = tables.operation_table(shop.risk()), np.append(NAN, LATE)
    assert_table(
        table,
        {
            "#": [1, 1, 2, 2, 3],
            "Job": ["C", "C", "A", "A", "B"],
            "Machine": ["Saw", "Paint", "Saw", "Paint", "Saw"],
            "Start (days)": [0, 10, 10, 30, 30],
            "End (days)": [10, 12, 30, 34, 60],
            "Due (days)": near([NAN, 13, 29, 35, 57]),
            **sampled("Late (%)", 100 * late, 1.2),
            "Expected penalty (EUR)": near([0, *(PENALTIES * LATE)], 1.5),
            "On a critical path (%)": near(100 * shop.CRITICAL, 0.7),
            "Planned time late (days)": near([NAN, 0, 1, 0, 3]),
            "Expected time late (days)": near([NAN, *shop.TIME_LATE], 0.05),
        },
    )
    assert_margins(table, "Late (%)", 100 * np.sqrt(late * (1 - late)))


def days(*texts):
    return [text and date.fromisoformat(f"2027-{text}") for text in texts]


def test_with_a_calendar_work_ends_on_friday_and_starts_on_monday():
    risk = shop.risk(DATED, CERTAIN, 2)
    operations, jobs = tables.operation_table(risk), tables.job_table(risk)
    assert operations["Start"].tolist() == days("03-01", "03-15", "03-15", "04-12", "04-12")
    assert operations["End"].tolist() == days("03-12", "03-16", "04-09", "04-15", "05-21")
    assert operations["Due"].tolist() == days(None, "03-17", "04-08", "04-16", "05-18")
    assert jobs["Due"].tolist() == days("03-17", "04-16", "05-18")
    for name in ("Planned finish", "P50", "P80", "P95", "Promise at 90%"):
        assert jobs[name].tolist() == days("03-16", "04-15", "05-21")


def test_a_date_beyond_any_calendar_turns_all_times_into_numbers():
    table = tables.job_table(shop.risk(DATED.replace(due=[1e12, 57, 13], weights=None), CERTAIN, 2))
    assert (table["Due (days)"].tolist(), table["P50 (days)"].tolist()) == ([13, 1e12, 57], [12, 34, 60])


def test_savings_table():
    table, name = tables.savings_table(shop.risk()), "Saved if 10% faster (EUR)"
    assert_table(table, {"Machine": ["Saw", "Paint"], **sampled(name, shop.SAVED, 3)})
    assert (table[f"{name}, low"] < table[name]).all()
    assert (table[name] < table[f"{name}, high"]).all()


def test_load_table():
    wanted = {"Machine": ["Saw", "Paint"], "Operations": [3, 2], "Work (working days)": [60, 6]}
    assert_table(tables.load_table(DATED), wanted | {"Share of the busiest (%)": [100, 10]})
    assert tables.load_table(Instance([[0]]))["Share of the busiest (%)"].tolist() == [0]


def test_always_late_table():
    # Going first, A leaves Saw at 20 and Paint at 24, B leaves Saw at 30, and C leaves Paint at 12.
    table = tables.always_late_table(PLAN.replace(due=[[20, 23], [29, None], [None, 12]]))
    assert_table(
        table, {"Job": ["A", "B"], "Machine": ["Paint", "Saw"], "Due (days)": [23, 29], "Penalty (EUR)": [40, 200]}
    )


def student(name, *samples):
    ends = [stats.t.interval(0.95, len(each) - 1, np.mean(each), stats.sem(each)) for each in samples]
    return interval(name, map(np.mean, samples), *zip(*ends, strict=True))


def test_stability_table():
    assert_table(
        tables.stability_table(shop.STABILITY, PLAN),
        {
            "Order": ["Robust (ours)", "NEH (paper)"],
            **student("Stability Δ (%)", [-20, 20, 0], [100, 150, 0]),
            **student("Regret (EUR)", [-2, 4, 2, 0], [10, 30, 8, 0]),
            "Copies in Δ": [3, 3],
            "Copies where it beats hindsight": [1, 0],
        },
    )


def test_a_stability_stopped_before_its_first_copy_has_no_figures():
    table = tables.stability_table(Stability(np.zeros(0), {"neh": np.zeros(0)}, stopped=True), PLAN)
    assert as_text(table).to_numpy().tolist() == [["NEH (paper)", "–", "–", "0", "0", "stopped early", "0"]]


def test_sweep_table():
    wanted = {
        "Value": [0.3, 0.3, 0.1, 0.1],
        "Order": ["Tabu (paper)", "Robust (ours)"] * 2,
        "As planned (EUR)": [11, 12, 13, 14],
        **interval("Expected (EUR)", [30, 20, 15, 10], [27, 18, 14, 9], [34, 22, 16, 11]),
    }
    assert_table(tables.sweep_table([replace(row, stability=None, regret=None) for row in shop.SWEEP], PLAN), wanted)
    wanted |= interval("Stability Δ (%)", [50, NAN, 20, 10], [40, NAN, 10, 5], [70, NAN, 30, 15])
    wanted |= interval("Regret (EUR)", [6, -2, 3, 1], [5, -3, 2, 0], [8, -1, 4, 2])
    assert_table(tables.sweep_table(shop.SWEEP, PLAN), wanted)


def test_regret_table():
    assert_table(
        tables.regret_table(shop.REGRETS, PLAN),
        {
            "Spread planned for": [0.3, 0.3, 0.1, 0.1],
            "Spread that occurs": [0.1, 0.3, 0.1, 0.3],
            **interval("Expected (EUR)", [14, 20, 10, 29], [13, 18, 9, 26], [16, 23, 12, 33]),
            **interval("Regret (EUR)", [4, 0, 0, 9], [3, 0, 0, 7], [5, 0, 0, 11]),
        },
    )


def test_stress_table():
    assert_table(
        tables.stress_table(shop.STRESSES, PLAN),
        {
            "Conditions": ["As modelled"] * 2 + ["Together (correlation 0.5) and skewed"] * 2,
            "Order": ["Tabu (paper)", "Robust (ours)"] * 2,
            **interval("Expected (EUR)", [30, 20, 40, 25], [28, 19, 36, 23], [33, 21, 45, 27]),
            **interval("95th percentile (EUR)", [70, 50, 95, 65], [60, 45, 80, 58], [90, 55, 120, 72]),
        },
    )


def settings(found):
    table = tables.settings_table(found)
    return dict(zip(table["Setting"], table["Value"], strict=True))


def test_settings_table():
    usual = {
        "Plan": "shop",
        "Jobs": 3,
        "Machines": 2,
        "Uncertainty": "normal-times: each duration varies by ±10% (one standard deviation)",
        "Spread (α, c or λ)": 0.1,
        "Caution of Tabu W2 (β)": 0.5,
        "W2's risk term": "standard deviation",
        "Aim": "the expected penalty",
        "Search effort": 1,
        "Scenarios": SCENARIOS,
        "Seed": 0,
        "STWT version": __version__,
    }
    assert settings(shop.comparison()) == usual
    unusual = replace(
        shop.comparison(),
        instance=DATED.replace(frozen=["C", "A"]),
        uncertainty=Uncertainty("normal-due", c=0.3, beta=2, w2_variance=True),
        options=SearchOptions(seed=8, iterations=90, time_limit=4.5, effort=6, cvar=0.05, tabu_length=7),
    )
    assert settings(unusual) == usual | {
        "Frozen jobs": "C, A",
        "Start date": date(2027, 3, 1),
        "Uncertainty": "normal-due: each due date varies by ±30% (one standard deviation)",
        "Spread (α, c or λ)": 0.3,
        "Caution of Tabu W2 (β)": 2,
        "W2's risk term": "variance",
        "Aim": "the worst 5% of outcomes",
        "Search effort": 6,
        "Iterations": 90,
        "Time limit (s)": 4.5,
        "Tabu length": 7,
        "Seed": 8,
    }


def test_a_stopped_comparison_states_the_work_really_done():
    whole = shop.comparison()
    solutions = whole.solutions | {"robust": replace(whole.solutions["robust"], stopped=True)}
    found = replace(whole, solutions=solutions, options=SearchOptions(iterations=10**6))
    status = ["search stopped early"] + ["comparison stopped early"] * 3
    made = {"Status": status, "Iterations made": near([1500, 70, NAN, 0]), "Scenarios made": [SCENARIOS] * 4}
    assert_table(tables.comparison_table(found).iloc[:, -3:], made)
    assert_table(tables.search_table(found).iloc[:, -2:], {"Status": status[2::-1], "Scenarios made": [SCENARIOS] * 3})
    assert {name: value for name, value in settings(found).items() if name not in settings(whole)} == {
        "Status": "stopped early; these settings may give other figures if left to finish",
        "Iterations asked for": 10**6,
        "Iterations made": "NEH 0, Tabu 70, Robust 1,500",
        "Scenarios made": SCENARIOS,
    }


@pytest.mark.parametrize("table", [tables.job_table, tables.operation_table, tables.savings_table])
def test_a_stopped_simulation_states_its_scenarios(table):
    # The stop came after the costs of all scenarios were known, and the finishes of 64.
    evaluation = replace(shop.risk().evaluation, stopped=True)
    last = table(replace(shop.risk(scenarios=64), evaluation=evaluation)).iloc[-1, -2:]
    assert last.to_dict() == {"Status": "stopped early", "Scenarios made": 64}


@pytest.mark.parametrize(
    ("table", "rows"),
    [(tables.sweep_table, shop.SWEEP), (tables.regret_table, shop.REGRETS), (tables.stress_table, shop.STRESSES)],
)
def test_a_stopped_sensitivity_study_says_so(table, rows):
    assert table([replace(row, stopped=True) for row in rows], PLAN)["Status"].tolist() == ["stopped early"] * 4


def test_a_stopped_stability_states_its_copies():
    stopped = replace(shop.STABILITY, stopped=True)
    assert tables.stability_table(stopped, PLAN).iloc[-1, -2:].to_dict() == {
        "Status": "stopped early",
        "Copies made": 4,
    }


def test_a_download_is_rounded_as_the_screen_is_unless_it_is_exact():
    table = pd.DataFrame(
        {
            "Expected": [8210.3719, 33.3333, 0.0123456, 1.1e-10, np.nan],
            "End": [1234.5, 0.1 + 0.2, 1234.75, 7.0, np.nan],
            "Job": ["1.23456", "B", "C", "D", "E"],
        }
    )
    lines = table_csv(rounded(table)).decode("utf-8-sig").splitlines()[1:]
    assert lines == ["8210,1234.5,1.23456", "33.3,0.3,B", "0.0123,1234.75,C", "0,7,D", ",,E"]
