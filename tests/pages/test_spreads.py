from datetime import date

import numpy as np
import pytest

from pages.components.state.draft import Draft
from stwt_core import Calendar, Instance, Project, Uncertainty, evaluate
from stwt_core.model.history import History
from stwt_core.reporting.wording import unused_spreads
from tests.pages.driving import answer, captions, charts, choose, control, edit_grid, go, opened, press, run, text

PLAN = Instance([[10, 5], [4, 6]], [18, 40], [100, 1], machines=["Dig", "Paint"])
PAST = ("planned,actual\n" + "10,10\n10,10\n10,20\n10,10\n" * 50).encode()


def saved(app, files):
    go(app, "data")
    return Project.from_bytes(files["project.json"])


def test_records_are_learned_used_and_kept(files):
    app = run(opened("spreads", PLAN).file_uploader(key="records").upload("past.csv", PAST))
    assert text(app.info[1]).startswith("In 200 records, work took 25% longer than planned")
    (bars,), _, _ = charts(app)["ratios"]
    assert {name: share for name, share in zip(bars["x"], bars["y"], strict=True) if share} == {
        "on plan": 75,
        "1.5 to 2": 25,
    }
    assert "200 records" in answer(press(app, "Plan with what was learned"))
    uncertainty = saved(app, files).uncertainty
    assert (uncertainty.kind, np.mean(uncertainty.history.sizes[0])) == ("history", pytest.approx(1.25))


def test_a_file_without_records_is_explained():
    app = run(opened("spreads", PLAN).file_uploader(key="records").upload("past.csv", b"a,b\n1,2\n"))
    assert "'planned' and 'actual'" in " ".join(map(text, [*app.error, *app.markdown]))


def test_a_stages_spread_is_entered_as_it_counts_now(files):
    app = choose(opened("spreads", PLAN, alpha=0.4), "Source", "By stage")
    edit_grid(app, {"0": {"spreads": 60, "setback_chances": 5, "setback_times": 3}}, place=0, send="Apply")
    assert "2 operations have their own spread" in answer(app)
    plan = saved(app, files).plan
    assert np.array_equal(plan.spreads, [[0.3, np.nan]] * 2, equal_nan=True)  # stored as at α = 0.2
    assert (plan.setback_chances.tolist(), plan.setback_times.tolist()) == ([[0.05, 0]] * 2, [[3, 0]] * 2)


def erp_records():
    """Cutting takes 1.5 times its days of 8 hours, and deburring 0.75 times. One cut was never booked."""
    header = "Operation no,Machine,Planned qty,Actual qty,Planned days,Actual hours\n"
    return (header + "10,Digging,5,5,2,24\n" * 50 + "20,Deburr,5,5,1,6\n" * 40 + "10,Digging,5,0,2,0\n").encode()


def test_columns_units_and_stages_are_shown_and_can_be_changed(files):
    app = run(opened("spreads", PLAN).file_uploader(key="records").upload("past.csv", erp_records()))
    labels = ("Planned time", "Planned in", "Actual time", "Actual in", "Stage", "Hours in a working day", "Digging")
    shown = [control(app, label).value for label in labels]
    assert shown == ["Planned days", "days", "Actual hours", "hours", "Machine", 8, "Dig"]
    assert text(app.info[1]).startswith("In 90 records, work took 29% longer than planned in all: 0% were exactly")
    assert "56% overran" in text(app.info[1])
    assert "Learned on their own: Dig;" in text(app.info[1])
    assert (
        "The records' stages count as the plan's: Digging as Dig. No stage of the plan was found for Deburr; those "
        "records are pooled. There are no records of Paint: all records together stand in."
    ) in map(text, app.markdown)
    assert "with an actual of 0: row 92" in captions(app)
    choose(choose(app, "Hours in a working day", 6.0), "Deburr", "Paint")
    press(app, "Plan with what was learned")
    assert {name: set(ratios) for name, ratios in saved(app, files).uncertainty.history.stages} == {
        "Dig": {2},
        "Paint": {1},
    }


def test_a_plans_calendar_gives_the_day_and_other_columns_can_be_chosen():
    plan = PLAN.replace(calendar=Calendar(date(2027, 4, 5), hours=(6, 18)))
    app = run(opened("spreads", plan).file_uploader(key="records").upload("past.csv", erp_records()))
    assert control(app, "Hours in a working day").value == 12
    choose(choose(app, "Planned time", "Planned qty"), "Actual time", "Actual qty")
    assert (control(app, "Planned in").value, "100% were exactly on plan" in text(app.info[1])) == ("", True)


def test_an_open_decimal_mark_is_asked_for():
    past = ("planned\tactual\n" + "1,000\t1,500\n" * 20).encode()
    app = run(opened("spreads", PLAN).file_uploader(key="records").upload("past.csv", past))
    assert "Which is the decimal mark?" in text(app.error[0])
    assert "took 50% longer" in text(choose(app, "Decimal mark", "comma").info[1])


def test_what_was_learned_follows_a_renamed_stage_and_says_when_it_is_lost():
    history = History(((1.0,),), stages=(("dig", (2.0,)), ("Roof", (3.0,))), records=90)
    draft = Draft(Project(PLAN, Uncertainty("history", history=history)))
    draft.edit(PLAN.replace(machines=["Excavate", "Paint"], machine_ids=PLAN.machine_ids))
    assert evaluate(draft.instance, None, draft.project.uncertainty, scenarios=20).expected_cost.value == 100
    assert unused_spreads(draft.project.uncertainty, draft.instance) == [
        "What was learned for Roof is not used: the plan has no such stage."
    ]
