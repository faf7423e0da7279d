"""The figures that the command prints. `small_shop` has them."""

import re
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from stwt_core import Project, Run, taillard
from stwt_core.cli import evaluate, settings
from tests import plain
from tests.command.conftest import stwt  # noqa: F401
from tests.reporting.small_shop import EXPECTED, LOOSE_DATES, SHOP, late_chance
from tests.reporting.test_exports_files import columns, sheets

BCA_LATE = late_chance([11, 4, 9], np.array([12, 4, 6]))  # of A, B and C
BCA_W2 = EXPECTED["BCA"] + 0.1 * np.dot([10, 100, 30], np.sqrt(BCA_LATE * (1 - BCA_LATE)))


@pytest.fixture
def run(stwt):  # noqa: F811
    """The command's JSON object, or the lines that it prints with the cells of tables set apart by |."""
    Path("shop.json").write_bytes(Project(SHOP, LOOSE_DATES, scenarios=2000).to_bytes())

    def output(line):
        result = stwt(line)
        if "--json" in line:
            return result
        assert result[0] == 0, result
        return [re.sub(" {2,}", "|", each.strip()) for each in result[1].splitlines() if each.strip(" ─")]

    return output


def test_evaluate_prints(run):
    headline, _, first, second, third, *figures = run("evaluate shop.json --order B,C,A")
    assert headline.startswith("As planned, your sequence ends after 11 days; 3 of 3 jobs are at risk")
    assert [row.split("|")[1:5] for row in (first, second, third)] == [
        ["B", "4", "4", "50"],
        ["C", "6", "9", "2.28"],
        ["A", "12", "11", "63.1"],
    ]
    assert figures == [
        "Uncertainty: each due date varies by ±25% (one standard deviation)",
        "Penalty if all goes to plan: 30 EUR",
        "Expected penalty: 83 EUR",
        "95th percentile: 140 EUR",  # all three are late in 18% of scenarios
        "Makespan: 11 days",
        f"Search criteria: W1 83, W2 {BCA_W2:.1f}",
    ]
    assert run("evaluate shop.json")[0].startswith("As planned, the sequence as listed ends after 14 days")


def test_evaluate_as_json(run):
    found = run("evaluate shop.json --order B,C,A --json")
    assert max(row["end"] for row in found.pop("operations") if row["job"] == "C") == 9
    assert found == {
        "order": ["B", "C", "A"],
        "assigned": [],
        "cost": 30,
        "sunk_cost": 0,
        "makespan": 11,
        "finish": [11, 4, 9],
        "w1": pytest.approx(EXPECTED["BCA"]),
        "w2": pytest.approx(BCA_W2),
        "expected_cost": pytest.approx(EXPECTED["BCA"]),
        "expected_cost_interval": pytest.approx([EXPECTED["BCA"]] * 2),
        "p95": 140,
        "cvar": pytest.approx(140),
        "expected_late": pytest.approx(BCA_LATE.sum()),
        "late_probability": [[None, pytest.approx(chance)] for chance in BCA_LATE],
        "scenarios": 2000,
        "stopped": False,
    }


def test_simulated_figures_as_json(run):
    # Jobs of 100 ± 20 days in a row end at 100 ± 20 and 200 ± 28.3. The second is late in 7.9%, mostly with the first.
    Path("two.csv").write_text("job,machine,time,due,weight\nA,Cut,100,100,10\nB,Cut,100,240,100\n")
    found, second = run("evaluate two.csv --scenarios 20000 --json"), stats.norm.sf(240, 200, 800**0.5)
    low, high = found["expected_cost_interval"]
    assert low < 5 + 100 * second < high < low + 1
    assert (found["p95"], found["cvar"]) == (110, pytest.approx(10 + 1000 * second, rel=0.06))
    worst_half = run("solve two.csv --scenarios 20000 --cvar 0.5 --freeze A --algorithm neh --json")
    assert worst_half["cvar"] == pytest.approx(2 * (5 + 100 * second), rel=0.06)


def test_solve_names_its_order_and_the_iterations_made(run):
    lines = run("solve shop.json --algorithm tabu-w1 --iterations 7")
    assert lines[0].startswith("As planned, the Tabu W1 sequence ends after 12 days")
    assert (lines[-4], lines[-1].partition(" in ")[0]) == ("95th percentile: 130 EUR", "Tabu W1: 7 iterations")
    found = run("solve shop.json --algorithm tabu-w1 --iterations 7 --json")
    assert [found[key] for key in ("algorithm", "order", "iterations", "stopped")] == ["tabu-w1", list("BAC"), 7, False]


def test_compare_prints_and_writes_the_recommended_order(run):
    line = "compare shop.json --algorithm neh-makespan,tabu-w1"
    headline, rivals, _, *rows, budget, order = run(f"{line} --report r.html --workbook w.xlsx --copies 3")
    assert headline.startswith("Run the Tabu W1 sequence: its expected penalty is 80.5 EUR, which saves 49.8 EUR")
    assert (rivals, order) == ("The next best, Earliest due date, costs 2.53 EUR more.", "Order: B, A, C")
    assert [row.split("|")[1:3] for row in rows] == [["30", "80.5"], ["30", "83"], ["30", "83"], ["130", "130.2"]]
    assert budget.startswith("All sequences met the same 2,000 scenarios")
    assert "<li>B</li><li>A</li><li>C</li>" in Path("r.html").read_text("utf-8")
    book = sheets(Path("w.xlsx").read_bytes())
    assert sum(columns(book["Risk"])["Expected penalty (EUR)"]) == pytest.approx(EXPECTED["BAC"])
    assert len(columns(book["Stability"])["Order"]) == 4
    found = run(f"{line} --json")
    assert (found["verdict"], found["recommended"], found["stopped"]) == (headline, "tabu-w1", False)
    assert {name: each["expected_cost"] for name, each in found["results"].items()} == pytest.approx(
        {"as-listed": EXPECTED["ABC"], "neh-makespan": EXPECTED["BCA"], "tabu-w1": EXPECTED["BAC"]}
        | {"earliest-due-date": EXPECTED["BCA"]}
    )


def test_stability(run):
    # With certain dates every copy is the plan: hindsight pays 30, and A, B, C pays 130.
    line = "stability shop.json --c 0 --algorithm tabu --order A,B,C --copies 4 --iterations 6"
    headline, _, *rows = run(line)
    assert headline.startswith("The Tabu sequence holds up best: on average it costs as much as")
    assert [row.split("|")[:3] for row in rows] == [["Tabu (paper)", "0", "0"], ["Your sequence", "333.3", "100"]]
    assert run(f"{line} --json") == {
        "stability": {"own-order": pytest.approx(10 / 3), "tabu": 0},
        "stability_interval": {"own-order": pytest.approx([10 / 3] * 2), "tabu": [0, 0]},
        "regret": {"own-order": 100, "tabu": 0},
        "copies": 4,
        "undefined_copies": 0,
        "stopped": False,
        "iterations": {"tabu": 6},
        "reference": "tabu",
    }


def test_stability_counts_the_copies_without_a_percentage(run):
    Path("easy.csv").write_text("job,machine,time,due\nA,Cut,1,100\n")
    assert run("stability easy.csv --algorithm neh --copies 3")[-1].startswith("In 3 of 3 copies")
    assert run("stability easy.csv --algorithm neh --copies 3 --json")["undefined_copies"] == 3


def test_sweep(run):
    line = "sweep shop.json --parameter weight --values 1,2 --algorithm neh-makespan,tabu-w1"
    headline, _, *rows = run(line)
    assert headline == (
        "As the penalty multiplier goes from 1 to 2, the lowest expected penalty goes from 80.5 to 161 EUR; "
        "Tabu W1 is best, or within noise of it, at 2 of 2 values."
    )
    assert [row.split("|")[2:] for row in rows] == [["30", "83"], ["30", "80.5"], ["60", "166"], ["60", "161"]]
    found = run(f"{line} --json")
    assert (found["parameter"], found["uncertainty"]) == ("weight", "normal-due")
    assert found["rows"][3] == {
        "value": 2,
        "algorithm": "tabu-w1",
        "order": list("BAC"),
        "cost": 60,
        "expected_cost": pytest.approx(2 * EXPECTED["BAC"]),
        "expected_cost_interval": pytest.approx([2 * EXPECTED["BAC"]] * 2),
        "objective": pytest.approx(2 * EXPECTED["BAC"]),
        "objective_interval": pytest.approx([2 * EXPECTED["BAC"]] * 2),
        "stability": None,
    }


def test_a_sweep_holds_orders_and_weighs_one_machine_if_asked(run):
    # Only Weld has due dates. Held, Tabu W1 keeps B, A, C although B, C, A is cheaper at c = 2.
    line = "sweep shop.json --algorithm tabu-w1 --json --parameter"
    assert run(f"{line} weight --values 5 --machine Cut")["rows"][0]["cost"] == 30
    held, solved = (run(f"{line} c --values 2 {flag}")["rows"][0]["order"] for flag in ("--hold", ""))
    assert held == list("BAC") != solved
    assert run(f"{line} c --values 0 --hold --copies 2")["rows"][0]["stability"] == 0


def test_reproduce_prints_and_writes_the_improvement_on_neh(run):
    plan = taillard("ta001")
    line = "reproduce --instances ta001 --uncertainty normal-due --algorithm tabu --copies 2 --iterations 5"
    cost = plain.cost(plan, plan.order(run("solve ta001 --algorithm tabu --iterations 5 --json")["order"]))
    improvement = float(1 - cost / plain.cost(plan, plain.neh(plan)))
    found = run(f"{line} --json")
    [row] = found["rows"]
    assert (row["cost"], row["improvement"], found["copies"]) == (cost, pytest.approx(improvement), 2)
    assert found["stability"] == {"normal-due": {"tabu": pytest.approx(row["delta"])}}
    assert run(f"{line} --output out --decimal-comma")[2].startswith(f"mean|20×5|{100 * improvement:.1f}")
    cell = Path("out/table1.csv").read_text("utf-8-sig").splitlines()[1].split(";")[2]
    assert float(cell.replace(",", ".")) == pytest.approx(100 * improvement) != 0


@pytest.fixture
def interrupted(monkeypatch):
    """As if Ctrl-C were pressed as soon as the work begins."""

    @contextmanager
    def running(args, *, stoppable=False):
        run = Run(1)
        if stoppable:
            run.stop.set()
        yield run

    for module in (settings, evaluate):
        monkeypatch.setattr(module, "running", running)


@pytest.mark.parametrize("command", ["solve", "compare", "stability"])
def test_a_stopped_command_says_so_with_the_iterations_made(run, interrupted, command):
    line = f"{command} ta001 --algorithm tabu --iterations 100000000 --scenarios 100"
    found, text = run(f"{line} --json"), " ".join(run(line))
    made = (found["results"]["tabu"] if command == "compare" else found)["iterations"]
    made = made["tabu"] if command == "stability" else made
    assert (found["stopped"], made < 1000) == (True, True)
    assert "stopped early" in text
    assert (f"after {made} iteration" if command == "solve" else f"Iterations made: Tabu {made}.") in text
