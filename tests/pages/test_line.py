"""Entering and importing a real line on the Data page."""

from datetime import date

import pytest

from stwt_core import Calendar, Instance, Project, StageCalendar
from tests.pages.driving import choose, control, edit_grid, go, opened, paste, press, run, text
from tests.reading.making import book

PLAN = Instance([[2, 4], [1, 2], [3, 1]], [10, 13, 3], [5, 2, 1], jobs="ABC", machines=["Cut", "Weld"])
DATED = PLAN.replace(calendar=Calendar(date(2027, 1, 4)))


@pytest.fixture
def saved(files):
    return lambda: Project.from_bytes(files["project.json"]).instance


def test_a_simple_plan_shows_nothing_of_a_real_line_until_asked(saved):
    app = opened("data", DATED)
    assert (len(app.data_editor), "rate" in app.data_editor[0].value) == (1, False)
    choose(app, "Crews, waits and daily penalties", True)
    edit_grid(app, {0: {"rate": 3, "cap": 20, "family": "red"}, 1: {"family": "red"}})
    stages = {0: {"crews": 2, "wait": 3, "elapsed": True}, 1: {"name": "Oven", "hours": "0-24"}}
    edit_grid(app, stages, added=[{"name": "Pack", "crews": 1}], place=1, send="Apply the stages")
    control(app, "Overhead").set_value(7.0)
    press(app, "Apply the stages")
    edit_grid(choose(app, "Changeovers at", "Oven"), {0: {"1": 4}}, place=2, send="Apply the changeovers")
    plan = saved()
    assert (plan.rates[0, 1], plan.caps[0, 1], plan.families, plan.overhead) == (3, 20, ("red", "red", "C"), 7)
    assert (plan.machines, plan.capacity.tolist(), plan.waits[2].tolist()) == (
        ("Cut", "Oven", "Pack"),
        [2, 1, 1],
        [3, 0, 0],
    )
    assert (plan.calendar_waits[0], plan.stage_calendars[1]) == (True, StageCalendar((0, 24)))
    assert (plan.changeovers[1].tolist(), plan.due[:, 1].tolist()) == ([[0, 4], [0, 0]], [10, 13, 3])


def test_a_job_given_up_brings_the_offer_of_daily_penalties(saved):
    app = opened("compare", PLAN.replace(due=[10, 13, 1]), scenarios=200)
    assert "gives up the due date of 1 job: C" in " ".join(map(text, app.markdown))
    assert "letting one wait can save others" in " ".join(map(text, app.markdown))
    assert "gives up" not in " ".join(map(text, press(app, "Use penalties by the day").markdown))
    go(app, "data")
    assert (saved().rates[:, 1].tolist(), saved().weights[:, 1].tolist()) == ([0.5, 0.2, 0.1], [0, 0, 0])


def test_a_typed_date_is_that_date_and_an_absurd_one_is_questioned(saved):
    app = edit_grid(opened("data", DATED), {0: {"due": "2027-01-06"}})
    assert saved().due[0, 1] == 3
    edit_grid(app, {0: {"due": "2072-01-06"}})
    assert ("is the year 2072 meant?" in text(app.error[0]), saved().due[0, 1]) == (True, 3)
    next(button for button in app.button if "is meant" in button.label).click()
    edit_grid(app, {0: {"due": "2072-01-06"}})
    assert saved().due[0, 1] > 10_000


def test_an_import_with_doubts_waits_to_be_accepted_and_its_warning_stays(saved):
    app = paste(opened("data", PLAN), "job,qty,Mill,due\nX,5,4,9\nY,2,1,3")
    assert ("would give this plan" in text(app.success[0]), "project.json" in app.get("download_button")) == (
        True,
        False,
    )
    press(app, "Use this plan")
    assert "quantities under 'qty'" in text(go(app, "compare").warning[0])
    assert len(press(app, "I have checked this").warning) == 0


def test_a_sheet_that_was_left_out_is_given_its_kind(saved):
    data = book(Plan="job,Cut,Weld,due / A,1,2,9", Muu="Vaihe,Kpl,Odotus / Cut,2,3")
    app = run(opened("data").file_uploader(key="uploaded").upload("book.xlsx", data))
    choose(app, "**Muu** holds", "stages")
    edit_grid(app, {0: {"1": "Number of crews or machines", "2": "Wait after"}}, place=1)
    press(app, "Use this plan")
    assert (saved().capacity.tolist(), saved().waits.tolist()) == ([2, 1], [[3, 0]])


def test_the_next_export_asks_nothing_and_keeps_the_line(saved):
    app = paste(opened("data", DATED.replace(capacity=[2, 1])), "job,Cut,Weld,due\nD,1,2,2027-01-08")
    press(app, "Use this plan")
    assert (saved().jobs, saved().due[0, 1], saved().capacity.tolist()) == (("D",), 5, [2, 1])


@pytest.mark.parametrize(
    ("query", "plan"), [({}, "metalwork"), ({"plan": "housing"}, "housing"), ({"alpha": "0.3"}, "road")]
)
def test_a_link_of_the_first_release_still_means_the_road(query, plan):
    assert opened("data", query=query).session_state["plan"] == plan
