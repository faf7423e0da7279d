"""Every page on a small shop, whose schedule can be worked out by hand."""

import json
from datetime import date, datetime
from io import BytesIO
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest

from pages.components.editing.dated_hours import dated_rows, with_dated_rows
from pages.components.editing.job_sheet import JobSheet
from pages.components.editing.operation_sheet import OperationSheet
from stwt_core import Calendar, Instance, Project, Shop, Uncertainty, build_schedule, schedule_risk
from stwt_core.analysis.as_planned import progress_as_planned
from stwt_core.cli.evaluate import assigned_json
from stwt_core.model.assignments import AssignedOrder
from stwt_core.reporting.charts.gantt import gantt_chart
from stwt_core.reporting.crew_lists import crew_lists
from stwt_core.reporting.tables import operation_table
from tests.pages.driving import answer, choose, control, edit_grid, go, opened, press, run, text
from tests.shops import random_shop

MONDAY = date(2027, 4, 5)
ON_THE_OLD_MILL = AssignedOrder(("Gate", "Frame"), [("Gate", "20", "Old mill")])


def small_shop():
    """Gate: saw 8-10, mill 10-12, and saw again from Tuesday. Frame: saw 10-11, mill 12-15, an hour late."""
    shop = Shop(calendar=Calendar(MONDAY, "hours"))
    for name in ("Saw", "Mill", "Old mill"):
        shop.add_machine(name)
    shop.add_operator("Setter")
    gate = shop.add_job("Gate", due=date(2027, 4, 6), weight=50, labels={"customer": "Ash"})
    gate.add_operation("Saw", 2, step=10, name="Cut", spread=0.3)
    gate.add_operation({"Mill": 2, "Old mill": 4}, step=20, operator="Setter")
    gate.add_operation("Saw", 1, step=30, name="Trim", ready=date(2027, 4, 6))
    frame = shop.add_job("Frame", due=datetime(2027, 4, 5, 14), rate=10)
    frame.add_operation("Saw", 1, step=10).add_operation("Mill", 3, step=20)
    return shop.build()


def shown(page, order=None):
    app = opened("data", small_shop(), alpha=0.0, scenarios=50, copies=5)
    if order:
        draft(app).take_order(order)
    return go(app, page)


def draft(app):
    return app.session_state["session"].draft


def apply(app, grid, button, **edits):
    place = next(k for k, each in enumerate(app.data_editor) if f"-{grid}_" in each.proto.id)
    return edit_grid(app, place=place, send=button, **edits)


def test_the_operations_are_edited_and_nothing_else_is_lost():
    app = shown("data", ON_THE_OLD_MILL)
    assert answer(app).startswith("The plan has 2 jobs and 3 machines, of which Mill is the busiest.")
    added = [{"job": "Gate", "step": "5", "machine": "Mill", "time": 1, "after": "Frame"}]
    apply(app, "operations", "Apply the operations", edited={1: {"tied": True}}, added=added, deleted=[3])
    plan = draft(app).instance
    assert plan.step_numbers[0].tolist() == ["5", "10", "20"]
    assert (plan.assigned[0].tolist(), plan.after, plan.spreads[0, 1]) == ([-1, -1, 1], ((0, 0, 1),), 0.3)
    assert (plan.due[0, 2], plan.weights[0, 2], plan.labels["customer"]) == (16, 50, ("Ash", ""))
    apply(app, "jobs", "Apply the jobs", edited={0: {"job": "Door", "due": "2027-04-07"}})
    apply(app, "stage_grid", "Apply the machines", edited={2: {"name": "Spare", "efficiency": 0.5}})
    apply(app, "pools", "Apply the operators", edited={0: {"name": "Ann", "count": 2}})
    plan = draft(app).instance
    assert (plan.due[0, 2], plan.alternative_times[0, 2, 1], plan.operator_of[0, 2]) == (24, 8, "Ann")
    assert draft(app).order == AssignedOrder(("Door", "Frame"), [("Door", "20", "Spare")])


@pytest.mark.parametrize(
    ("grid", "button", "edits", "said"),
    [
        ("operations", "operations", {"edited": {0: {"after": "Lid"}}}, "comes after 'Lid', which is no job"),
        ("operations", "operations", {"edited": {1: {"tied": True}, 2: {"tied": True}}}, "step 20 is tied to both"),
        ("stage_grid", "machines", {"deleted": [2]}, "the job 'Gate' names it at step 20"),
        ("pools", "operators", {"deleted": [0]}, "(step 20) still needs 'Setter'"),
        ("dated_cells", "dated hours", {"added": [{"from": "2027-04-06", "unit": 2}]}, "Row 1 of the dated hours: a"),
    ],
)
def test_a_bad_edit_is_named_and_changes_nothing(grid, button, edits, said):
    app = apply(shown("data"), grid, f"Apply the {button}", **edits)
    assert said in text(app.error[0])
    assert draft(app).instance.digest == small_shop().digest


@pytest.mark.parametrize("seed", range(4))
def test_grids_sent_as_they_are_change_nothing(seed):
    plan = random_shop(seed, dated=True)
    plan = progress_as_planned(plan, build_schedule(plan), date(2027, 4, 7))
    operations, jobs = OperationSheet(plan, seed % 2 == 0), JobSheet(plan, {})
    for edited in (
        operations.read(operations.frame),
        jobs.read(jobs.frame)[0],
        with_dated_rows(plan, dated_rows(plan)),
    ):
        assert (edited.digest, edited.job_ids) == (plan.digest, plan.job_ids)
        assert np.array_equal(edited.actual_start_dates, plan.actual_start_dates, equal_nan=True)


def test_a_line_gets_dated_hours_and_becomes_a_shop():
    app = opened("data", Instance([[4, 40]], calendar=Calendar(MONDAY, "hours")))
    assert (len(app.data_editor), [each for each in app.button if "shop" in each.label]) == (1, [])
    choose(app, "Crews, waits", True)
    rows = [
        {"from": "2027-04-07 8:00", "to": "2027-04-07 10:00", "machine": "M2"},
        {"from": "2027-04-10", "hours": "8-15"},
    ]
    apply(app, "dated_cells", "Apply the dated hours", added=rows)
    press(press(app, "Apply the stages"), "Apply the calendar")
    for is_shop in (False, True):
        assert draft(app).instance.is_shop == is_shop
        work = crew_lists(schedule_risk(draft(app).instance, scenarios=2), (MONDAY, date(2027, 4, 11)))
        assert work[["Day", "From", "To"]].to_numpy()[[3, -1]].tolist() == [
            [date(2027, 4, 7), "10:00", "16:00"],
            [date(2027, 4, 10), "08:00", "14:00"],
        ]
        if not is_shop:
            press(app, "Turn this line into a shop")


def test_the_chart_and_the_lists_show_returns_material_and_closed_hours():
    stop = {"from": "2027-04-05 11:00", "to": "2027-04-05 12:00", "machine": "Mill", "unit": None, "hours": None}
    risk = schedule_risk(with_dated_rows(small_shop(), pd.DataFrame([stop])), None, Uncertainty(alpha=0), scenarios=2)
    for by in ("job", "machine"):
        traces = {each.name: each for each in gantt_chart(risk, by).data}
        assert traces["Return visit"].hovertext == ("Gate, Saw (Trim): a return visit",)
        assert "Gate, Saw (Trim): waits for material until" in traces["Wait for material"].hovertext[0]
        assert [24 * traces["Closed"].base[0], 24 * traces["Closed"].x[0]] == pytest.approx([11, 1])
    work = crew_lists(risk, (MONDAY, MONDAY)).query("Crew == 'Mill' and Job == 'Gate'")
    assert work[["From", "To", "Note"]].to_numpy().tolist() == [
        ["10:00", "11:00", "step 20, with Setter, goes on"],
        ["12:00", "13:00", "step 20, with Setter"],
    ]


def test_compare_stability_and_sensitivity_find_the_sequence_that_costs_nothing():
    app = shown("compare")
    assert any("Frame → Gate" in text(each) for each in app.markdown)
    costs = app.dataframe[0].value.set_index("Order")["As planned (points)"]
    assert (float(costs.iloc[0]), float(costs["As listed"])) == (0, 10)
    losses = choose(go(app, "stability"), "All sequences", True).dataframe[0].value.set_index("Order")
    assert losses["Loss against hindsight (points)"]["As listed"].startswith("10")
    assert answer(go(app, "sensitivity"))


def test_assignments_are_shown_moved_and_exported(files):
    app = shown("schedule", ON_THE_OLD_MILL)
    assert app.dataframe[0].value.to_numpy().tolist() == [["Gate", "20", "Old mill"]]
    control(app, "Job").set_value("Frame")
    press(app, "Move")
    assert draft(app).order == AssignedOrder(("Frame", "Gate"), ON_THE_OLD_MILL.assignments)
    go(app, "export")
    assert "chooses the machine for 1 operation" in files["report.html"].decode()
    row = operation_table(schedule_risk(small_shop(), draft(app).order, scenarios=2)).iloc[3]
    assert (row["Machine"], row["Operator"], row["Fixed there by"]) == ("Old mill", "Setter", "the sequence")
    book = ZipFile(BytesIO(files["results.xlsx"]))
    assert any(b"Fixed there by" in book.read(name) for name in book.namelist())
    assert Project.from_bytes(files["project.json"]).order == draft(app).order
    plan = small_shop()
    assert json.dumps(assigned_json(plan, plan.order(ON_THE_OLD_MILL))) == (
        '[{"job": "Gate", "step": 20, "machine": "Old mill"}]'
    )


def test_the_published_week_keeps_its_machines_and_progress_may_name_another(files):
    app = press(shown("week", ON_THE_OLD_MILL), "Publish this plan")
    old_mill = files["week.html"].decode().split("<h2>Old mill</h2>")[1].split("</section>")[0]
    assert "<th>Mon 5 Apr 10:00–14:00</th><td><b>Gate" in old_mill
    choose(choose(go(app, "progress"), "Status date", date(2027, 4, 6)), "Fill in as planned", True)
    assert app.data_editor[0].value[["step", "machine"]].to_numpy()[1].tolist() == ["20", "Old mill"]
    apply(app, "progress_grid", "Save the progress", edited={1: {"machine": "Saw"}})
    assert "cannot run on 'Saw', only on 'Mill', 'Old mill'" in text(app.error[0])
    apply(app, "progress_grid", "Save the progress", edited={1: {"machine": "Mill"}})
    assert draft(app).instance.assigned[0].tolist() == [0, 1, -1]


def test_an_order_is_quoted_like_a_job():
    app = choose(shown("quote", ON_THE_OLD_MILL), "Start from", "Gate")
    control(app, "20").set_value(3.0)
    assert answer(press(app, "Quote it")).startswith("Promise New order for")
    press(app, "Accept this order")
    assert draft(app).instance.alternative_times[2, 1].tolist() == [3, 6]
    assert draft(app).order.assignments == ON_THE_OLD_MILL.assignments


def test_a_machines_spread_reaches_every_step_on_it():
    app = shown("spreads")
    app.session_state["spread_source"] = "By stage"
    apply(run(app), "spread_grid", "Apply", edited={0: {"spreads": 10}})
    assert np.nan_to_num(draft(app).instance.spreads).tolist() == [[0.1, 0, 0.1], [0.1, 0, 0]]
