"""Links and project files set the sidebar, and no setting is lost or overridden in silence."""

from dataclasses import fields, replace
from datetime import date

import pytest

from pages.components.tab.settings import SETTINGS
from stwt_core import Adjustments, Calendar, Instance, Project, SearchOptions, Uncertainty, load, taillard
from tests.pages.driving import captions, choose, control, go, open_project, opened, press, text
from tests.pages.expected import Inputs, check_compare, check_schedule
from tests.plans import random_plan

SMALL = random_plan(1, 5, 3, awkward=False)
LINK = {
    "plan": "taillard",
    "instance": "ta002",
    "data_seed": "5",
    "weight_range": "3,4",
    "uncertainty": "erlang-due",
    "alpha": "0.35",
    "c": "0.25",
    "lambda": "3",
    "beta": "0.4",
    "w2_variance": "1",
    "cvar": "1",
    "cvar_percent": "20",
    "effort": "0.5",
    "seed": "9",
    "scenarios": "150",
    "copies": "7",
    "decimal_comma": "1",
    "due_factor": "1.5",
    "weights": "1,2,1,0,1",
}
FURTHER = {"scale": "1.5", "triangular": "1", "correlation": "0.3", "due_dates_too": "1"}
SEARCH = {
    "seed": 2**60,
    "iterations": 3,
    "time_limit": 30.0,
    "effort": 1000.0,
    "start": (4, 3, 2, 1, 0),
    "cvar": 0.125,
    "tabu_length": 2,
}


def saved(files):
    return Project.from_bytes(files["project.json"])


def test_a_link_sets_a_further_kind_of_uncertainty(files):
    opened("data", query={"plan": "road", "uncertainty": "three-point", **FURTHER})
    wanted = Uncertainty("three-point", scale=1.5, triangular=True, correlation=0.3, due_dates_too=True)
    assert saved(files).uncertainty == wanted


def test_a_link_sets_everything_and_stays_across_pages(files):
    assert {*LINK, *FURTHER, "paper_lambda"} == {*SETTINGS, "weights", "due_factor"}
    app = go(opened("study", query=LINK), "data")
    project = saved(files)
    assert project.instance.digest == taillard("ta002", seed=5, weight_range=(3, 4)).digest
    assert project.uncertainty == Uncertainty("erlang-due", 0.35, 0.25, 3, 0.4, True)
    assert (project.options, project.scenarios) == (SearchOptions(seed=9, effort=0.5, cvar=0.2), 150)
    assert project.adjustments == Adjustments({"M2": 2, "M4": 0}, {}, 1.5)
    assert (app.query_params, b";" in files["load.csv"]) == (LINK, True)


def test_only_changed_controls_stand_in_the_link(files):
    app = opened("data")
    assert (saved(files).to_bytes(), app.query_params) == (Project(load("metalwork")).to_bytes(), {})
    choose(choose(app, "Spread of durations", 0.35), "Plan", "taillard")
    choose(choose(choose(app, "Instance", "ta003"), "Range of drawn", (2, 5)), "Seed of due dates", 8)
    assert saved(files).instance.digest == taillard("ta003", seed=8, weight_range=(2, 5)).digest
    wanted = {"plan": "taillard", "instance": "ta003", "data_seed": "8", "weight_range": "2,5", "alpha": "0.35"}
    assert app.query_params == wanted


@pytest.mark.parametrize("nonsense", ["nan", "-1", "1e400", "![x](y)", ""])
def test_nonsense_in_the_url_leaves_the_defaults(nonsense, files):
    app = opened("data", query=dict.fromkeys([*SETTINGS, "weights", "due_factor", "other"], nonsense))
    assert files["project.json"] == Project(load("road")).to_bytes()
    assert all(name in text(app.warning[0]) for name in [*SETTINGS, "weights", "due_factor"])


def test_a_link_to_an_own_file_says_that_it_is_gone(files):
    assert "This link names no project" in text(opened("data", query={"plan": "file"}).warning[0])
    assert saved(files).instance.digest == load("metalwork").digest


def test_the_papers_rule_sets_lambda(files):
    app = opened("data", Instance([[1]], [0.25]), uncertainty="erlang-times")
    assert not control(app, "Steadiness").disabled
    assert control(choose(app, "Use the paper's rule", True), "Steadiness").disabled
    assert saved(files).uncertainty.lam == 2 / 0.25


def test_changes_to_a_plan_wait_while_another_is_shown(files):
    app = choose(choose(opened("data", query={"plan": "road"}), "Markings", 2.0), "Plan", "workshop")
    assert (saved(files).plan.digest, "with your changes" in captions(app)) == (load("workshop").digest, False)
    choose(app, "Plan", "road")
    assert (saved(files).adjustments, "with your changes" in captions(app)) == (Adjustments({"Markings": 2}), True)
    assert "with your changes" not in captions(choose(app, "Markings", 1.0))


def test_of_many_machines_the_one_chosen_is_multiplied(files):
    choose(choose(opened("data", random_plan(1, 2, 12, awkward=False)), "Machine", "M7"), "M7", 0.5)
    assert saved(files).adjustments == Adjustments({"M7": 0.5})


def test_multipliers_beyond_the_limits_can_be_undone(files):
    app = choose(opened("data", Instance([[1]], [1], [1e15])), "M1", 2.0)
    assert "the weight 2e+15 is beyond" in text(app.error[0])
    assert (len(press(app, "Undo the multipliers").error), saved(files).plan.weights.item()) == (0, 1e15)


EXTREMES = {
    "every option": {"options": SearchOptions(**SEARCH)},
    "largest": {
        "uncertainty": Uncertainty("normal-due", 10, 10, 1e12, 10, True),
        "options": SearchOptions(10**40, 10**12, 1e300, 1e6, None, 1, 10**6),
        "scenarios": 10**7,
        "adjustments": Adjustments({"M1": 1e9}, {"J1": 1e3}, 1e6),
        "instance": SMALL.replace(calendar=Calendar(date(2500, 1, 1))),
    },
    "smallest": {
        "uncertainty": Uncertainty("erlang-due", 0, 0, 1e-12, 1e-9),
        "options": SearchOptions(0, 0, 1e-9, 1e-9, None, 1e-15, 0),
        "scenarios": 2,
        "adjustments": Adjustments({"M1": 0}, {"J1": 0}, 1e-9),
        "instance": SMALL.replace(calendar=Calendar(date(1800, 1, 1))),
    },
    "between the steps": {
        "uncertainty": Uncertainty("erlang-times", 0.123, 0.456, 1.0000001, 0.33, 1),
        "options": SearchOptions(2**53 - 1, effort=1.0000001, cvar=0.777),
        "order": ("J2", "J1", "J3", "J4", "J5"),
    },
}


@pytest.mark.parametrize("name", EXTREMES)
def test_any_valid_project_passes_through_the_sidebar_unchanged(name, files):
    assert set(SEARCH) == {each.name for each in fields(SearchOptions)}
    project = Project(**{"instance": SMALL} | EXTREMES[name])
    go(go(open_project(project).run(), "study"), "data")
    back = saved(files)
    assert back.options == replace(project.options, cvar=back.options.cvar)
    assert back.options.cvar == pytest.approx(project.options.cvar, rel=1e-12, abs=0)
    for part in ("uncertainty", "scenarios", "adjustments", "order"):
        assert getattr(back, part) == getattr(project, part), part
    assert (back.plan.digest, back.plan.calendar) == (project.plan.digest, project.plan.calendar)


def test_a_huge_seed_is_used_kept_in_the_link_and_can_be_changed(files):
    given = Inputs(SMALL).changed(seed=2**60)
    app = go(open_project(Project(SMALL, options=given.options, scenarios=200)), "compare")
    check_compare(app, files, given)
    assert control(app, "Seed").value == str(2**60)
    assert control(opened("data", query={"seed": str(2**60)}), "Seed").value == str(2**60)
    assert "whole number" in text(choose(app, "Seed", "many").warning[0])
    check_compare(choose(app, "Seed", "5"), files, given.changed(seed=5))
    assert control(app, "Seed").value == 5


def test_a_saved_budget_is_shown_and_used_until_the_effort_slider_moves(files):
    given = Inputs(SMALL).changed(iterations=3, tabu_length=2, start=(4, 3, 2, 1, 0))
    app = go(open_project(Project(SMALL, options=given.options, scenarios=200)), "compare")
    check_compare(app, files, given)
    assert "The project sets 3 iterations, a tabu length of 2, a sequence to start from." in captions(app)
    check_compare(choose(app, "Search effort", 4.0), files, given.changed(iterations=None, effort=4))
    assert "The project sets a tabu length" in captions(app)
    check_compare(press(app, "Search as usual"), files, Inputs(SMALL).changed(effort=4))
    assert "The project sets" not in captions(app)


def test_the_effort_slider_takes_over_from_a_time_limit(files):
    app = open_project(Project(SMALL, options=SearchOptions(time_limit=2.5)))
    assert "a time limit of 2.5 s" in captions(app)
    choose(app, "Search effort", 4.0)
    assert saved(files).options == SearchOptions(effort=4)


def test_a_projects_order_is_the_one_shown(files):
    given = Inputs(SMALL, own=("J2", "J1", "J5", "J4", "J3"))
    app = open_project(Project(SMALL, options=given.options, scenarios=200, order=given.own))
    check_schedule(go(app, "schedule"), files, given)
