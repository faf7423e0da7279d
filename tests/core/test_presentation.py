"""Verdicts, tables, charts, the workbook and the report."""

import html
import io
import zipfile
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

import stwt_core
from stwt_core import (
    Estimate,
    SearchOptions,
    compare,
    comparison_verdict,
    job_table,
    load,
    measure_stability,
    report_html,
    schedule_risk,
    workbook_bytes,
)
from stwt_core.projects.sources import open_files
from stwt_core.reporting.charts.gantt import gantt_chart
from stwt_core.reporting.charts.style import colour
from stwt_core.reporting.wording import with_interval
from stwt_core.search.algorithms import ALGORITHMS, LISTED, OWN
from tests import plain
from tests.plans import awkward_names, random_plan


def results(plan):
    found = compare(plan, options=SearchOptions(iterations=30), scenarios=500)
    return found, schedule_risk(plan, found.orders[found.recommended], scenarios=500)


def test_every_public_name_exists_and_says_what_it_is():
    assert all(getattr(stwt_core, name).__doc__ for name in stwt_core.__all__)


def test_the_verdict_follows_the_measured_figures():
    found, _ = results(load("road"))
    means = {name: each.costs.mean() for name, each in found.evaluations.items()}
    assert means[found.recommended] == min(means.values())
    assert f"saves {means[LISTED] - min(means.values()):,.0f} EUR" in comparison_verdict(found)
    swapped = found.evaluations | {"robust": found.evaluations["neh"], "neh": found.evaluations[found.recommended]}
    assert comparison_verdict(replace(found, evaluations=swapped)).startswith("Run the NEH sequence")


@pytest.mark.parametrize(
    ("estimate", "text"),
    [((1234.5, 1214, 1255), "1,234 ± 20"), ((99, 97, 99.5), "99 (97 to 99.5)"), ((0.5, 0.5, 0.5), "0.5")],
)
def test_an_interval_reads_plainly(estimate, text):
    assert with_interval(Estimate(*estimate)) == text


@pytest.mark.parametrize("by", ["job", "machine"])
def test_gantt_bars_stand_where_the_schedule_says(by):
    plan, order = random_plan(2, 6, 3), [4, 2, 0, 5, 1, 3]
    bars, marks, *_ = gantt_chart(schedule_risk(plan, order, scenarios=50), by).data
    wanted = [
        (end - plan.times[job, machine], end, order.index(job) if by == "job" else machine)
        for job, machine, end, _ in plain.operations(plan, order)
    ]
    assert list(zip(bars.base, bars.base + bars.x, bars.y, strict=True)) == wanted
    assert sorted(marks.x) == sorted(np.maximum(plan.due[~np.isnan(plan.due)], 0))


def test_each_order_has_a_colour_of_its_own():
    names = [*ALGORITHMS, LISTED, OWN]
    assert len(set(map(colour, names))) == len(names)


def test_with_a_calendar_the_job_table_has_real_dates():
    first = job_table(schedule_risk(load("road"), scenarios=50)).iloc[0]
    # 21 working days from Monday 1 March, with Easter Monday off.
    assert (first["Due"], first["Planned finish"]) == (date(2027, 4, 5), date(2027, 3, 30))


def test_the_workbook_has_real_numbers_and_dates_and_reads_back():
    found, risk = results(plan := load("road"))
    content = workbook_bytes(found, risk, measure_stability(plan, found.orders, copies=3))
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    assert book.sheet_names == [
        "Summary",
        "Order",
        "Schedule",
        "Risk",
        "Stability",
        "Settings",
        "Data",
        "Holidays",
        "Line",
    ]
    header, *rows = book.get_sheet_by_name("Risk").to_python()
    columns = dict(zip(header, zip(*rows, strict=True), strict=True))
    assert sum(columns["Expected penalty (EUR)"]) == pytest.approx(risk.evaluation.costs.mean())
    assert {type(cell) for cell in columns["P80"]} == {date}
    assert open_files([("results.xlsx", content)]).instance.digest == plan.digest


def test_names_stay_text_in_the_workbook():
    content = workbook_bytes(*results(plan := awkward_names()))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())
    read = open_files([("results.xlsx", content)]).instance
    assert (read.jobs, read.machines) == (plan.jobs, plan.machines)


def test_names_stay_text_in_the_report():
    body = report_html(*results(plan := awkward_names())).partition("<body>")[2]
    assert all(f"<li>{html.escape(name)}</li>" in body for name in plan.jobs)
    assert not any(tag in body for tag in ("<b>", "<i>", "<u>", "<s>"))
