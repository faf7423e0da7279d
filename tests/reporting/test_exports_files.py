"""The report and each sheet of the workbook. `small_shop` has the figures."""

import html
import io
import json
import re
from dataclasses import replace

import numpy as np
import pytest
from python_calamine import CalamineWorkbook
from scipy import stats

from stwt_core import Instance, Stability, Uncertainty, report_html, schedule_risk, workbook_bytes
from stwt_core.reporting.wording import money
from tests.reporting.small_shop import EXPECTED, LOOSE_DATES, SHOP, compared, late_chance

STABILITY = Stability(np.array([20.0, 40]), {"tabu": np.array([40.0, 60]), "robust": np.array([25.0, 50])})
MOVED = (
    "Shown here is your sequence, not the recommended one (Robust): its expected penalty is 124 EUR, "
    "43.5 EUR above the "
    "recommended one's. This sequence gives up the due date of 1 job: B (8 days late)."
)


@pytest.fixture(scope="module")
def found():
    return compared({"tabu": "BCA", "robust": "BAC"}, uncertainty=LOOSE_DATES)


def risk_of(order):
    return schedule_risk(SHOP, list(order), LOOSE_DATES, scenarios=400)


def columns(rows):
    return {name: list(cells) for name, *cells in zip(*rows, strict=True)}


def sections(report):
    """Heading → what stands below it; "" is the top."""
    top, *rest = re.split(r"<h2>(.*?)</h2>", report.partition("<body>")[2])
    return {"": top} | dict(zip(rest[::2], rest[1::2], strict=True))


def texts(part, tag):
    return [html.unescape(text) for text in re.findall(rf"<{tag}(?: [^>]*)?>(.*?)</{tag}>", part)]


def html_table(part):
    return columns([texts(row, "t[hd]") for row in re.findall("<tr>(.*?)</tr>", part)])


def traces(part):
    """Each chart's traces."""
    starts = re.finditer(r'Plotly\.newPlot\(\s*"\w+",\s*', part)
    return [json.JSONDecoder().raw_decode(part, start.end())[0] for start in starts]


def sheets(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_the_managers_page_names_the_late_jobs_that_its_table_has_no_room_for():
    plan = Instance([[5]] * 8, [1] * 8, [80, 70, 60, 50, 40, 30, 20, 1], jobs="ABCDEFGH")
    report = report_html(compared({"robust": "ABCDEFGH"}, plan), schedule_risk(plan, "ABCDEFGH", scenarios=50))
    part = sections(report)["What is late"]
    assert html_table(part)["Likely cost"][0] == "80 points"
    assert texts(part, "p")[-1] == "Also at risk: G and H."
    assert money(1.0, plan) == "1 point"


def test_the_report_on_the_recommended_order(found):
    parts = sections(report_html(found, risk_of("BAC")))
    headline, summary = texts(parts[""], "p")
    assert texts(parts[""], "h1") == ["Shop"]
    assert headline.startswith("Run the Robust sequence: its expected penalty is 80.5 EUR, which saves 49.8 EUR")
    # With Weld 10% faster, B ends at 3.7 and A at 6.8: 100 × (50% − 38.2%) + 10 × (4.8% − 4.2%) = 11.9.
    assert summary == (
        "As planned, the work ends after 12 days; 2 of 3 jobs are at risk, the dearest being B (50% chance of being on "
        "time). Speeding up Weld helps most: 10% faster, it would save 11.9 EUR of expected penalty."
    )
    assert html_table(parts["What is late"])["Likely cost"] == ["50 EUR", "30 EUR"]
    assert texts(parts["Why"], "li")[0].startswith("B ends on time as planned, but is late in 50% of scenarios.")
    assert texts(parts["What to do"], "p")[0].startswith("No remedies were weighed for this report.")
    assert texts(parts["The sequence"], "li") == ["B", "A", "C"]
    at_risk = html_table(parts["Jobs at risk"])
    assert (at_risk["Job"], at_risk["#"], at_risk["Expected penalty (EUR)"]) == (["B", "C"], ["1", "3"], ["50", "30"])
    orders = html_table(parts["The sequences compared"])
    assert orders["Sequence"] == ["Robust (ours)", "Tabu, deterministic (paper)", "As listed"]
    assert orders["Expected (EUR)"] == ["80.5", "83", "130.2"]
    assert texts(parts["The sequences compared"], "p")[0].startswith(
        "The next best, Tabu, costs 2.53 EUR more. All sequences met the same 400 scenarios"
    )
    settings = dict(zip(*html_table(parts["Settings"]).values(), strict=True))
    assert (settings["Spread (α, c or λ)"], settings["Scenarios"]) == ("0.25", "400")
    boxes, curves = traces(parts["What each sequence may cost"])
    assert ([each["type"] for each in boxes].count("box"), [each["type"] for each in curves]) == (3, ["scatter"] * 3)
    assert "first" not in texts(parts["Schedule"], "p")[0]
    assert "stopped" not in "".join(parts.values()).lower()


def test_after_a_move_the_report_describes_the_moved_order_throughout(found):
    parts = sections(report_html(found, risk_of("CAB")))
    assert texts(parts[""], "p")[0] == MOVED
    assert "Run the" not in parts[""]
    assert texts(parts["The sequence"], "li") == ["C", "A", "B"]
    at_risk = html_table(parts["Jobs at risk"])
    assert (at_risk["Job"], at_risk["Planned finish (days)"]) == (["B", "C"], ["12", "7"])


def test_the_exports_use_the_name_that_was_chosen(found):
    headline = "Shown here is your sequence, not the recommended one (Robust): its expected penalty is 83 EUR"
    assert headline in report_html(found, risk_of("BCA"), name="own-order")
    assert sheets(workbook_bytes(found, risk_of("BCA"), name="own-order"))["Summary"][0][0].startswith(headline)
    assert "Shown here is the Tabu sequence" in report_html(found, risk_of("BCA"))


def test_the_report_lists_a_job_whose_earlier_operation_is_at_risk():
    plan = Instance([[10, 10]], [[9, 100]], [[1000, 1]])
    risk = schedule_risk(plan, None, LOOSE_DATES, scenarios=400)
    at_risk = html_table(sections(report_html(compared({}, plan, LOOSE_DATES), risk))["Jobs at risk"])
    assert at_risk["Riskiest due date"] == [f"{1 - late_chance(10, 9):.1%} chance of being on time at M1"]


def test_both_exports_promise_at_the_confidence_asked_for():
    plan = Instance([[100]], [100])
    results = compared({}, plan, Uncertainty()), schedule_risk(plan, scenarios=4000)
    promise = pytest.approx(stats.norm.ppf(0.7, 100, 20), abs=1.5)
    in_report = html_table(sections(report_html(*results, confidence=0.7))["Jobs at risk"])
    assert float(in_report["Promise at 70% (time)"][0]) == promise
    assert columns(sheets(workbook_bytes(*results, confidence=0.7))["Risk"])["Promise at 70% (time)"] == [promise]


@pytest.fixture(scope="module")
def book(found):
    return sheets(workbook_bytes(found, risk_of("CAB"), STABILITY))


def test_the_summary_sheet_describes_the_workbooks_order_above_all_orders(book):
    assert [row[0] for row in book["Summary"][:5]] == [
        MOVED,
        "As planned, the work ends after 12 days; 2 of 3 jobs are at risk, the dearest being B (next to no chance of "
        "being on time).",
        "Recommended: Robust. The next best, Tabu, costs 2.53 EUR more.",
        (
            "All sequences met the same 400 scenarios; ± is a 95% interval. "
            "Tabu search made 9 iterations (the paper's n²)."
        ),
        "",
    ]
    table = columns(book["Summary"][5:])
    assert table["Expected (EUR)"] == pytest.approx([EXPECTED[order] for order in ("BAC", "BCA", "ABC")])
    assert (table["As planned (EUR)"], table["Makespan (days)"]) == ([30, 30, 130], [12, 11, 14])


def test_the_order_sheet(book):
    orders = {name: "".join(jobs) for name, jobs in columns(book["Order"]).items() if name != "Position"}
    assert orders == {"Order in this workbook": "CAB", "Robust": "BAC", "Tabu": "BCA", "As listed": "ABC"}


def test_the_schedule_sheet(book):
    table = columns(book["Schedule"])
    assert (table["Job"], table["Machine"]) == (list("CCAABB"), ["Cut", "Weld"] * 3)
    assert (table["Start (days)"], table["End (days)"]) == ([0, 2, 2, 7, 6, 9], [2, 7, 6, 9, 7, 12])
    assert table["Late (%)"][1::2] == pytest.approx(100 * late_chance([7, 9, 12], np.array([6, 12, 4])))
    assert table["Due (days)"] == ["", 6, "", 12, "", 4]


def test_the_risk_sheet(book):
    table, late = columns(book["Risk"]), late_chance([7, 9, 12], np.array([6, 12, 4]))
    assert (table["Job"], table["Promise at 90% (days)"]) == (list("CAB"), [7, 9, 12])
    assert table["On time (%)"] == pytest.approx(100 * (1 - late), abs=1e-9)
    assert table["Expected penalty (EUR)"] == pytest.approx(late * [30, 10, 100])


def test_the_stability_sheet(found, book):
    table = columns(book["Stability"])
    assert table["Order"] == ["Robust (ours)", "Tabu (paper)"]
    assert (table["Regret (EUR)"], table["Stability Δ (%)"]) == ([7.5, 20], [25, 75])
    assert sheets(workbook_bytes(found, risk_of("BAC")))["Stability"][1] == ["It was not measured for these settings."]


def test_the_settings_and_data_sheets(book):
    settings = dict(book["Settings"])
    assert [settings[name] for name in ("Plan", "Jobs", "Spread (α, c or λ)", "Scenarios")] == ["Shop", 3, 0.25, 400]
    assert [row[:3] for row in book["Data"][1:3]] == [["A", "Cut", 4], ["A", "Weld", 2]]
    assert "stopped" not in str(book).lower()


@pytest.mark.parametrize(
    ("part", "words"),
    [
        ("search", "judged on 400 scenarios. Iterations made: Tabu 4."),
        ("simulation", "The simulation was stopped early, after 400 scenarios."),
        ("stability", "Measuring stability was stopped early, after 2 copies."),
    ],
)
def test_what_was_stopped_is_said_in_the_report_and_on_every_sheet_of_results(part, words):
    stopped = ["tabu"] * (part == "search")
    found = compared({"tabu": "BCA"}, uncertainty=LOOSE_DATES, iterations={"tabu": 4}, stopped=stopped)
    risk = risk_of("BCA")
    risk = replace(risk, evaluation=replace(risk.evaluation, stopped=part == "simulation"))
    book = sheets(workbook_bytes(found, risk, replace(STABILITY, stopped=part == "stability")))
    assert [name for name, rows in book.items() if words not in str(rows)] == ["Data", "Line"]
    assert (words in sections(report_html(found, risk))[""]) == (part != "stability")
