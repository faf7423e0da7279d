"""The headline that each page shows, and the files that it hands out. `small_shop` has the figures."""

import json
import re
from dataclasses import replace

import pytest
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.answers import results
from stwt_core import Run
from stwt_core.search.solving import kernels_ready
from tests.pages.driving import answer, opened, press, text
from tests.reporting.small_shop import LOOSE_DATES, SHOP, compared
from tests.reporting.test_exports_files import MOVED, columns, sheets

SETTINGS = {"uncertainty": "normal-due", "c": 0.25, "scenarios": 400, "copies": 3}


@pytest.fixture(autouse=True)
def compiled():
    """A page would wait for the searches, which the stand-in for them here never compiles."""
    kernels_ready(Run(), SHOP)


def bare(name):
    return re.sub(r"^[^_]*_(.*)_\d{4}-\d\d-\d\d", r"\1", name)


@pytest.fixture
def files(monkeypatch):
    """File name → the function that makes the download."""
    offered = {}
    monkeypatch.setattr(st, "download_button", lambda _, data, name, *__, **___: offered.update({bare(name): data}))
    monkeypatch.setattr(DeltaGenerator, "download_button", lambda _, *args, **more: st.download_button(*args, **more))
    return offered


def shop(page, monkeypatch, stopped=False, **settings):
    found = replace(compared({"tabu": "BCA", "robust": "BAC"}, uncertainty=LOOSE_DATES), stopped=stopped)
    monkeypatch.setattr(results, "comparison", lambda desk: found)
    return opened(page, SHOP, **SETTINGS | settings)


def test_compare_shows_the_order_of_its_headline(monkeypatch):
    app = shop("compare", monkeypatch)
    assert answer(app).startswith("Run the Robust sequence: its expected penalty is 80.5 EUR")
    assert any(text(each).endswith("B → A → C") for each in app.markdown)
    assert any(text(each).startswith("The next best, Tabu, costs 2.53 EUR more. All sequences") for each in app.caption)


def test_compare_shows_another_searchs_order_when_that_is_the_cheapest(monkeypatch):
    found = compared({"tabu": "BAC", "robust": "BCA"}, uncertainty=LOOSE_DATES)
    monkeypatch.setattr(results, "comparison", lambda desk: found)
    app = opened("compare", SHOP, **SETTINGS)
    assert answer(app).startswith("Run the Tabu sequence: its expected penalty is 80.5 EUR")
    assert any(text(each).endswith("B → A → C") for each in app.markdown)


@pytest.mark.parametrize(
    ("shown", "headline", "jobs"),
    [
        ("recommended", "the Robust sequence ends after 12 days", "BAC"),
        ("tabu", "the Tabu sequence ends after 11", "BCA"),
    ],
)
def test_schedule_names_the_order_shown(monkeypatch, files, shown, headline, jobs):
    app = shop("schedule", monkeypatch, shown_order=shown, confidence=70)
    assert answer(app).startswith(f"As planned, {headline}")
    assert "".join(app.dataframe[0].value["Job"]) == jobs
    assert "Promise at 70% (days)" in app.dataframe[0].value
    assert "".join(row.split(",")[1] for row in files["schedule.csv"]().decode().splitlines()[1::2]) == jobs


def test_after_a_move_the_export_page_and_all_its_files_describe_that_order(monkeypatch, files):
    app = shop("schedule", monkeypatch, confidence=70)
    app.text_area(key="pasted_order").set_value("C, A, B")
    assert answer(press(app, "Use this sequence").switch_page("pages/export.py").run()) == MOVED
    report, book = files["report.html"]().decode(), sheets(files["results.xlsx"]())
    assert ("<li>C</li><li>A</li><li>B</li>" in report, "Promise at 70%" in report) == (True, True)
    assert (book["Summary"][0][0], columns(book["Risk"])["Promise at 70% (days)"]) == (MOVED, [7, 9, 12])
    assert "Your sequence" in columns(book["Stability"])["Order"]
    assert json.loads(files["project.json"]())["order"] == ["C", "A", "B"]
    assert files["plan.csv"]().decode().splitlines()[1].startswith("A,Cut,4")


def test_stability_sets_the_orders_apart_by_their_expected_costs(monkeypatch):
    app = shop("stability", monkeypatch, c=0.0)
    assert "Tabu (2.53) loses more, and that is not just noise." in answer(app)
    assert app.dataframe[0].value["Loss against hindsight (EUR)"].tolist() == ["0", "2.53"]


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("compare", {"comparison", "orders", "searches"}),
        ("schedule", {"jobs", "promises", "schedule", "savings"}),
        ("stability", {"stability", "copies"}),
    ],
)
@pytest.mark.parametrize("stopped", [False, True])
def test_every_download_says_whether_the_search_was_stopped(monkeypatch, files, page, names, stopped):
    shop(page, monkeypatch, stopped, all_orders=True, all_searches=True)
    assert {name: b"stopped early" in make() for name, make in files.items()} == {f"{n}.csv": stopped for n in names}
