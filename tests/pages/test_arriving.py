"""The menu that a plan gets, and the page and the plan on which a tab opens."""

import threading
from datetime import date

import pytest
from streamlit.testing.v1 import AppTest

from pages.components import server
from pages.components.navigation import PLANNER_MENU, SIMPLE_MENU, TITLES
from pages.components.tab import session
from stwt_core import Calendar, Instance
from stwt_core.projects.database import new_key
from tests.pages.driving import ROOT, answer, captions, charts, choose, control, go, opened, paste, press, run, text

QUICK = {"effort": "0.01", "scenarios": "50"}
LINE = Instance([[2, 4], [1, 2]], [7, 4])
DATED = LINE.replace(calendar=Calendar(date(2027, 4, 5)))


@pytest.fixture(autouse=True)
def one_browser(monkeypatch):
    key = new_key()
    monkeypatch.setattr(session, "browser_key", lambda: key)


def at_the_bare_address(**query):
    app = AppTest.from_file(ROOT / "dashboard.py", default_timeout=120)
    app.query_params.update(query)
    return run(app)


def where(app):
    return app.title[0].value, app.session_state["shown_plan"].name


def menu(app):
    return list(app.session_state["menu_entries"].values())


def test_a_menu_has_at_most_eight_entries_and_the_planners_reaches_every_page():
    assert max(len(SIMPLE_MENU), len(PLANNER_MENU)) <= 8
    files = sorted(path.stem for path in (ROOT / "pages").glob("*.py"))
    assert sorted(name for names in PLANNER_MENU.values() for name in names) == sorted(TITLES) == files


def test_a_new_user_gets_the_opening_example_and_the_simple_menu():
    app = at_the_bare_address()
    assert (where(app), app.query_params) == (("Compare sequences", "Metalwork line (invented)"), {})
    assert menu(app) == ["Compare", "Stability", "Sensitivity", "Schedule", "Data", "Export", "The paper's study"]
    assert next(iter(app.session_state["menu_entries"])) == "home"
    assert where(press(app, "Use my own file"))[0] == "Data"


@pytest.mark.parametrize(("plan", "is_simple"), [(LINE, True), (DATED, False), (LINE.replace(capacity=[1, 2]), False)])
def test_only_the_papers_problem_gets_the_simple_menu(plan, is_simple):
    app = opened("schedule", plan, scenarios=50)
    assert ("This week" not in menu(app)) == is_simple
    assert any("overtime" in each.proto.label for each in app.get("page_link")) != is_simple
    assert "This week" in menu(press(app, "Publish this plan"))


def test_the_entry_of_the_page_shown_is_the_one_marked():
    entries = opened("progress", LINE, scenarios=50).session_state["menu_entries"]
    assert list(entries.items())[:2] == [("progress", "This week"), ("schedule", "Schedule")]


def test_a_shop_example_opens_on_its_week_and_the_papers_on_compare():
    app = press(at_the_bare_address(**QUICK, plan="metalwork"), "A machine shop")
    assert where(app) == ("This week", "Machine shop (invented)")
    assert where(choose(go(app, "week"), "Plan", "workshop")) == ("Compare sequences", "Workshop (invented)")
    assert where(choose(go(app, "stability"), "Plan", "site")) == ("This week", "Building site (invented)")
    assert where(choose(go(app, "data"), "Plan", "machining"))[0] == "Data"
    assert where(press(app, "First example")) == ("Compare sequences", "Metalwork line (invented)")


@pytest.mark.parametrize(
    ("query", "title"),
    [
        ({"plan": "machining"}, "This week"),
        ({"plan": "site", **QUICK}, "Compare sequences"),
        ({"plan": "road"}, "Compare sequences"),
    ],
)
def test_a_link_to_a_comparison_stays_one(query, title):
    assert where(at_the_bare_address(**query))[0] == title


def test_a_bare_link_to_a_planners_page_keeps_its_building_site():
    app = opened("quote")
    assert (where(app), app.query_params) == (("Quote a new order", "Building site (invented)"), {"plan": "site"})


def test_a_browser_returns_to_the_project_that_it_opened_last():
    first, second = (
        paste(opened("data", query={"plan": "road"}), f"job,Cut,Weld,due\n{job},2,4,7\nB,1,2,4\n") for job in "XY"
    )
    back = at_the_bare_address()
    assert (back.session_state["shown_plan"].jobs[0], where(back)[0]) == ("Y", "Compare sequences")
    assert back.query_params == second.query_params
    opened("data", query=dict(first.query_params))
    assert opened("schedule").session_state["shown_plan"].jobs[0] == "X"
    choose(back, "Plan", "metalwork")
    assert "Metalwork line" in captions(at_the_bare_address(**back.query_params))  # a reload stays on the example


@pytest.mark.parametrize(("plan", "title"), [(DATED, "This week"), (LINE, "Compare sequences")])
def test_a_published_plan_with_dates_opens_on_its_week(plan, title):
    link = press(opened("schedule", plan, scenarios=50), "Publish this plan").query_params
    assert where(at_the_bare_address(**link))[0] == title


def test_on_a_first_start_the_controls_come_before_anything_that_waits(monkeypatch):
    compiled = threading.Event()
    monkeypatch.setattr(server, "_compiled", [compiled])
    app = at_the_bare_address(**QUICK, plan="metalwork", alpha="nonsense")
    assert (control(app, "Spread of durations").value, list(app.info), charts(app)) == (0.2, [], {})
    assert [bar.proto.text for bar in app.get("progress")] == ["Compiling the solver, which happens once on a machine"]
    assert answer(run(app)).startswith("Run the ")
    assert "alpha made no sense" in text(app.warning[0])
    compiled.set()
    assert answer(at_the_bare_address(**QUICK)).startswith("Run the ")
