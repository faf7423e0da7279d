"""Stopped work says so on the page and in every download, and never passes for finished work."""

import csv

import pytest

from pages.components.display import work
from pages.components.display.widgets import NOTHING_YET, STOPPED
from tests.pages import expected
from tests.pages.driving import go, opened, press, text
from tests.plans import random_plan

WORK = {
    "Search for sequences": ("compare", None, ["comparison"], expected.check_compare),
    "Simulate the schedule": ("schedule", None, ["jobs", "promises", "schedule", "savings"], expected.check_schedule),
    "Measure stability": ("stability", None, ["stability", "copies"], expected.check_stability),
    "Measure the paper's Δ": ("stability", None, ["stability", "copies"], expected.check_stability),
    "Run the sweep": ("sensitivity", "Vary one setting", ["sweep"], expected.check_sweep),
    "Sweep stability too": ("sensitivity", "Vary one setting", ["sweep"], expected.check_sweep),
    "Work out the regrets": ("sensitivity", "What if my estimate is wrong", ["regret"], expected.check_regret),
    "Run the stress test": ("sensitivity", "Stress test", ["stress"], expected.check_stress),
}


@pytest.mark.parametrize("what", WORK)
def test_each_download_of_stopped_work_says_so_until_it_is_run_in_full(what, files):
    page, question, names, check = WORK[what]
    given = expected.Inputs(random_plan(1, 5, 3, awkward=False))
    app = opened(page, given.plan, scenarios=200, copies=4, question=question, sweeps_stability=True)
    app.session_state["jobs"][what].run.stop.set()
    go(app, "data")
    assert "load-stopped.csv" not in files
    files.clear()
    assert STOPPED in map(text, go(app, page).warning)
    assert sorted(files) == sorted(f"{name}-stopped.csv" for name in names)
    for name in files:
        rows = csv.DictReader(files[name].decode("utf-8-sig").splitlines())
        assert {"stopped early" in row["Status"] for row in rows} == {True}
    files.clear()
    check(press(app, "Run it in full"), files, given)
    assert STOPPED not in map(text, app.warning)


@pytest.mark.parametrize("what", WORK)
def test_the_next_session_gets_finished_figures_after_a_stop(what, files, monkeypatch):
    page, question, _, check = WORK[what]
    seed = 100 + list(WORK).index(what)  # so that nothing is in the store yet
    given = expected.Inputs(random_plan(1, 5, 3, awkward=False)).changed(seed=seed, scenarios=20_000)
    settings = {"scenarios": 20_000, "copies": 4, "question": question, "seed": seed, "sweeps_stability": True}
    compute_in_full = work._Job._work

    def stopped_at_once(job, compute):
        job.run.stop.set()
        compute_in_full(job, compute)

    with monkeypatch.context() as patch:
        patch.setattr(work._Job, "_work", stopped_at_once)
        assert {STOPPED, NOTHING_YET} & set(map(text, opened(page, given.plan, **settings).warning))
    app = opened(page, given.plan, **settings)
    check(app, files, given)
    assert STOPPED not in map(text, app.warning)
    assert (given.comparison.stopped, given.comparison.scenarios) == (False, 20_000)
