"""Every page works from the same settings, shows the values in use, and keeps them."""

import csv
import itertools

import pytest

from pages.components.answers import results
from pages.components.display import work
from pages.components.display.widgets import NOTHING_YET, STOPPED
from stwt_core import Adjustments, Instance, Project, Uncertainty, sweep, taillard
from stwt_core.analysis.study import shipped_study
from stwt_core.model.uncertainty import CASES
from stwt_core.reporting.study_tables import study_verdict
from stwt_core.reporting.wording import as_read
from stwt_core.search import solving
from stwt_core.search.algorithms import label_of
from tests.pages.driving import answer, captions, choose, control, edit_grid, go, opened, paste, press, text
from tests.plans import random_plan

PLAN = random_plan(4, 6, 2, awkward=False)
SWITCHES = [
    {"uncertainty": kind, "cvar": cvar, "due_dates_too": both}
    for kind, cvar, both in itertools.product(CASES, (False, True), (False, True))
] + [
    {"uncertainty": "three-point", "triangular": True, "due_dates_too": True, "correlation": 0.4},
    {"uncertainty": "lognormal-times", "w2_variance": True, "cvar": True, "correlation": 0.4},
    {"uncertainty": "erlang-times", "paper_lambda": True, "lambda": 20.0},
]
SLIDERS = {"Spread of durations (α)": "alpha", "Spread of due dates (c)": "c", "Erlang rate (λ)": "lambda"}
SLIDERS |= {"Scale of the spread": "scale", "Caution of Tabu W2 (β)": "beta"}


def rows_of(files, name):
    return list(csv.DictReader(files[f"{name}.csv"].decode("utf-8-sig").splitlines()))


def figures(rows, aim):
    return {
        row["Order"].split(",")[0].split(" (")[0]: as_read(float(row[aim]))
        for row in rows
        if row["Order"] != "As listed"
    }


@pytest.mark.parametrize("switches", SWITCHES, ids=lambda each: "-".join(map(str, each.values())))
def test_a_sweeps_point_is_what_compare_shows_at_that_value(switches, files):
    """The sidebar stands at a value of each sweep, so each must hold Compare's figures."""
    here = {"alpha": 0.3, "c": 0.15, "lambda": 2.0, "scale": 1.5, "beta": 0.5}
    app = opened("compare", PLAN, **here | {"scenarios": 200, "effort": 0.05} | switches)
    aim = "Worst 10% (points)" if switches.get("cvar") else "Expected (points)"
    compared = figures(rows_of(files, "comparison"), aim)
    if switches.get("paper_lambda"):
        here["lambda"] = 1.0
    offered = control(go(app, "sensitivity"), "Setting").options
    kind = switches["uncertainty"]
    has_c = kind == "normal-due" or (kind != "erlang-due" and switches.get("due_dates_too", False))
    assert ("Spread of due dates (c)" in offered) == has_c
    for label in offered[:-1]:  # the multipliers have their own test
        choose(app, "Setting", SLIDERS[label])
        swept = rows_of(files, "sweep")
        assert figures([row for row in swept if float(row["Value"]) == here[SLIDERS[label]]], aim) == compared


def test_a_sweep_of_a_weight_stands_in_for_its_slider(files):
    app = choose(opened("compare", PLAN, scenarios=200, copies=3, sweeps_stability=True), "M2", 2.0)
    at_two = figures(rows_of(files, "comparison"), "Expected (points)")
    go(app, "stability")
    deltas = figures(rows_of(files, "stability"), "The paper's Δ (%)")
    choose(choose(go(app, "sensitivity"), "M2", 4.0), "Setting", "weight")
    choose(app, "Multiply the penalties on", "M2")
    swept = rows_of(files, "sweep")
    assert sorted({float(row["Value"]) for row in swept}) == [0, 0.5, 1, 2, 3, 4, 5]
    point = [row for row in swept if row["Value"] == "2"]
    assert (figures(point, "Expected (points)"), figures(point, "Stability Δ (%)")) == (at_two, deltas)


def test_the_sweep_and_the_stress_test_name_the_best_by_the_worst_outcomes():
    """A first costs 1,000 one time in 44, or 23 on average. B first costs 40 for sure."""
    plan = Instance([[4], [4]], [5.6, 10], [40, 1000], jobs=["A", "B"])
    settings = {"uncertainty": "normal-due", "cvar": True, "scenarios": 4000, "effort": 1.0}
    app = opened("compare", plan, **settings)
    assert " sequence: its mean penalty in the worst 10% of outcomes is 40 points" in answer(app)
    winner = answer(app).removeprefix("Run the ").split(" sequence")[0]
    choose(go(app, "sensitivity"), "Setting", "beta")
    assert "the lowest mean penalty in the worst 10% of outcomes goes from 40 to 40 points" in answer(app)
    best = answer(app).split("; ")[1]
    assert (winner in best, label_of("iterated-greedy") in best) == (True, False)
    assert "no other sequence is measurably cheaper in those outcomes" in answer(choose(app, "Question", "Stress test"))


def test_c_can_be_swept_beside_the_durations_in_python_too():
    both = Uncertainty(due_dates_too=True)
    low, high = sweep(PLAN, "c", [0, 0.3], both, algorithms=["neh"], scenarios=200)
    assert low.expected_cost == sweep(PLAN, "alpha", [0.2], algorithms=["neh"], scenarios=200)[0].expected_cost
    assert high.expected_cost != low.expected_cost


def test_a_slider_searches_again_only_for_the_sequences_that_it_can_change(monkeypatch):
    app, searched, search = opened("compare", PLAN, scenarios=200, seed=281), [], solving._search
    monkeypatch.setattr(
        solving, "_search", lambda plan, name, *rest: (searched.append(name), search(plan, name, *rest))[1]
    )
    for label, value, wanted in [
        ("Spread of durations", 0.37, ["robust", "tabu-w1", "tabu-w2"]),
        ("Caution of Tabu W2", 0.85, ["tabu-w2"]),
        ("Plan for the worst", True, ["robust"]),
    ]:
        searched.clear()
        choose(app, label, value)
        assert sorted(searched) == wanted


def test_while_our_searches_are_compiled_the_papers_are_shown(monkeypatch, files):
    monkeypatch.setattr(results, "are_compiled", lambda _: False)
    monkeypatch.setattr(results, "catch_up", lambda _: None)
    app = opened("compare", PLAN, scenarios=200, seed=282)
    assert [text(each) for each in app.warning] == [results.PAPERS_FIRST]
    rows = rows_of(files, "comparison")
    assert set(figures(rows, "Expected (points)")) == {"NEH", "Tabu", "Tabu W1", "Tabu W2", "Earliest due date"}
    assert {row["Status"] for row in rows} == {"first figures, before the search had ended"}


def saved(files):
    return Project.from_bytes(files["project.json"])


def reloaded(app, page="data"):
    return opened(page, query=dict(app.query_params))


def test_a_multiplier_outlasts_other_due_dates_an_edit_and_a_reload(files):
    app = choose(opened("data", query={"plan": "taillard"}), "M1", 3.0)
    for label, value in (("Seed of due dates", 8), ("Range of drawn", (2, 5))):
        assert control(choose(app, label, value), "M1").value == 3
    assert saved(files).adjustments == Adjustments({"M1": 3})
    assert saved(files).instance.digest == taillard("ta001", seed=8, weight_range=(2, 5)).digest
    assert "ta001 · 20 jobs · 5 machines · with your changes (M1 × 3)" in captions(reloaded(app))
    edit_grid(app, {0: {"job": "Gate"}})
    app = reloaded(app)
    assert "with your changes (M1 × 3)" in captions(app)
    assert "with your changes" in captions(reloaded(choose(app, "M1", 1.0)))


def test_the_first_edit_of_an_example_can_be_undone():
    app = edit_grid(choose(opened("data", query={"plan": "road"}), "Markings", 2.0), {0: {"job": "Bridge"}})
    app = press(reloaded(app), "Undo")
    assert (app.session_state["shown_plan"].jobs[0], control(app, "Markings").value) == ("North approach", 2)
    assert "with your changes" not in captions(reloaded(choose(app, "Markings", 1.0)))


def test_an_edit_leaves_the_kinds_of_hindsight_as_they_were(files):
    app = opened("stability", query={"plan": "taillard", "copies": "3", "effort": "0.05", "scenarios": "200"})
    before = files["copies.csv"]
    edit_grid(go(app, "data"), {0: {"job": "Gate"}})
    files.clear()
    reloaded(app, "stability")
    assert files["copies.csv"] == before


def test_the_papers_rule_shows_its_rate_and_outlasts_a_reload():
    app = opened("data", Instance([[1]], [0.16]), uncertainty="erlang-times", **{"lambda": 50.0})
    choose(app, "Use the paper's rule", True)
    for each in (app, reloaded(app)):
        assert (control(each, "Steadiness").value, control(each, "Use the paper's rule").value) == (12.5, True)
        assert "varies by ±28.3% (λ = 12.5)" in captions(each)
    assert control(choose(app, "Use the paper's rule", False), "Steadiness").value == 50


def test_a_study_stopped_at_once_is_not_passed_off_as_found(monkeypatch):
    compute_in_full = work._Job._work
    monkeypatch.setattr(work._Job, "_work", lambda job, compute: (job.run.stop.set(), compute_in_full(job, compute)))
    app = press(opened("study", query={"seed": "283"}), "Rerun this part")
    assert ([text(each) for each in app.warning], STOPPED in captions(app)) == ([NOTHING_YET], False)
    assert answer(app) == study_verdict(shipped_study())
    assert "This is the run that comes with STWT: 60 Taillard instances" in captions(app)


def test_a_study_of_one_instance_claims_nothing_about_noise_and_names_its_own_files(monkeypatch):
    names = []
    monkeypatch.setattr("streamlit.download_button", lambda _, __, name, *___, **____: names.append(name.split("_")[0]))
    app = opened("study", query={"plan": "metalwork", "seed": "4"})
    assert set(names) == {"paper-study"}
    app.multiselect[0].set_value(["ta001"])
    app.multiselect[1].set_value(["normal-due"])
    choose(app, "Copies", 3)
    names.clear()
    assert answer(press(app, "Rerun this part")).endswith("one instance, so it cannot tell a difference from noise.")
    assert ("within noise" in answer(app), set(names)) == (False, {"paper-study-rerun"})
    names.clear()
    go(app, "compare")
    assert set(names) == {"metalwork-line-invented"}


def test_a_download_says_its_settings_and_each_sequence(files):
    plan = Instance([[4], [4]], [9, 5], [40, 1000], jobs=["A", "B"], machines=["Saw"])
    app = choose(opened("compare", plan, alpha=0.05, cvar=True, scenarios=200, copies=3), "Saw", 3.0)
    wanted = "each duration varies by ±5% (one standard deviation); Saw × 3; planned for the worst 10% of outcomes"
    jobs = {row["Order"]: row["Jobs"] for row in rows_of(files, "comparison")}
    assert (jobs["As listed"], jobs["Robust (ours)"]) == ("A → B", "B → A")
    go(app, "stability")
    assert {row["Settings"] for name in ("comparison", "stability") for row in rows_of(files, name)} == {wanted}
    assert "measured on the 3 copies, and the others' differences from it on Compare's 200 scenarios" in captions(app)


@pytest.mark.parametrize(("kind", "is_told"), [("erlang-due", True), ("erlang-times", False)])
def test_a_file_that_meets_uncertain_due_dates_is_told_so(kind, is_told):
    app = paste(opened("data", query={"plan": "road", "uncertainty": kind}), "job,Cut,Weld,due\nA,2,4,7\nB,1,2,4\n")
    assert any("its durations count as exact" in text(each) for each in app.warning) == is_told


def test_a_sweep_says_when_compare_has_searched_longer():
    app, note = opened("sensitivity", PLAN, scenarios=50, effort=0.01), "Compare has searched longer"
    assert note not in captions(app)
    assert note in captions(go(press(go(app, "compare"), "Search longer"), "sensitivity"))


@pytest.mark.parametrize("is_compiled", [False, True])
def test_the_data_page_waits_with_progress_only_for_a_solver_that_is_not_compiled(monkeypatch, is_compiled):
    monkeypatch.setattr(results, "are_compiled", lambda _: is_compiled)
    jobs = opened("data", PLAN).session_state.get("jobs", {})
    assert ("Compile the solver" in jobs) != is_compiled
