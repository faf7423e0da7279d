"""Each page shows the figures of what was entered, and follows every control."""

import io
from zipfile import ZipFile

import pytest

from stwt_core import (
    Instance,
    Project,
    SearchOptions,
    Uncertainty,
    load,
    plan_csv,
    report_html,
    reproduce,
    search_longer,
    taillard,
    workbook_bytes,
)
from stwt_core.analysis.study import shipped_study
from stwt_core.model.uncertainty import CASES
from stwt_core.reporting import tables, verdicts
from stwt_core.reporting.charts import distributions, gantt, trends
from stwt_core.reporting.study_tables import study_tables, study_verdict
from stwt_core.search.algorithms import OWN
from tests import plain
from tests.pages import expected
from tests.pages.driving import answer, captions, charts, choose, control, drawn, go, opened, paste_order, press, text
from tests.pages.expected import Inputs, assert_table
from tests.plans import awkward_names, random_line, random_plan

SMALL = random_plan(1, 5, 3, awkward=False)
GIVEN = Inputs(SMALL)
BACKWARDS = ("J5", "J4", "J3", "J2", "J1")
EDGE_PLANS = {
    "one job": Instance([[2, 3]], [5]),
    "one machine": Instance([[2], [3], [1]], [4, 3, 6]),
    "no due dates": Instance(SMALL.times),
    "all weights 0": SMALL.replace(weights=SMALL.weights * 0),
    "everything late": SMALL.replace(due=SMALL.due * 0),
    "nothing ever late": SMALL.replace(due=SMALL.due + 1e6),
    "all times 0": SMALL.replace(times=SMALL.times * 0),
    "tiny times": random_plan(1, 5, 3, unit=1e-5),
    "huge times": random_plan(1, 5, 3, unit=1e10).replace(calendar=load("road").calendar),
    "all frozen": SMALL.replace(frozen=range(5)),
    "a real line": random_line(3, 5, 3),
    "overhead alone": Instance(SMALL.times, overhead=2),
    "awkward names": awkward_names(),
}
PAGES = {
    "compare": expected.check_compare,
    "schedule": expected.check_schedule,
    "stability": expected.check_stability,
    "data": expected.check_data,
}
QUESTIONS = {
    "Vary one setting": expected.check_sweep,
    "What if my estimate is wrong": expected.check_regret,
    "Stress test": expected.check_stress,
}
# One after another: a control, its new value, and what that means.
CHANGES = [
    ("Spread of durations", 0.4, {"alpha": 0.4}),
    ("Caution of Tabu W2", 1.0, {"beta": 1.0}),
    ("W2 adds the variance", True, {"w2_variance": True}),
    ("Plan for the worst", True, {"cvar": 0.1}),
    ("Share of worst", 30.0, {"cvar": 0.3}),
    ("Seed", 7, {"seed": 7}),
    ("Scenarios", 300, {"scenarios": 300}),
    ("Search effort", 1.0, {"effort": 1.0}),
    ("M2", 3.0, {"plan": SMALL.replace(weights=SMALL.weights * [1, 3, 1])}),
]
CHANGES_OF_CASE = [
    ("What is uncertain", "normal-due", {"kind": "normal-due"}),
    ("Spread of due dates", 0.3, {"c": 0.3}),
    ("What is uncertain", "erlang-times", {"kind": "erlang-times"}),
    ("Steadiness", 5.0, {"lam": 5.0}),
    ("Use the paper's rule", True, {"lam": 1.0}),  # no due date is below 2
]


def started(page, plan=SMALL, **settings):
    return opened(page, plan, **{"scenarios": 200, "copies": 4} | settings)


def with_own_order(page, **settings):
    return go(paste_order(started("schedule", **settings), ",".join(BACKWARDS)), page)


@pytest.mark.parametrize("view", ["compare", "schedule", "stability", *QUESTIONS])
def test_a_page_follows_each_control_of_the_sidebar(view, files):
    """In one session, so that a result kept under a key that lacks an input would show."""
    app = with_own_order(view) if view in PAGES else with_own_order("sensitivity", question=view)
    check, given = (PAGES | QUESTIONS)[view], GIVEN.changed(own=BACKWARDS)
    check(app, files, given)
    for label, value, meaning in CHANGES + CHANGES_OF_CASE * (view in PAGES or view == "Stress test"):
        files.clear()
        given = given.changed(**meaning)
        check(choose(app, label, value), files, given)


@pytest.mark.parametrize("name", ["road", "workshop", "taillard"])
def test_each_page_shows_the_chosen_plan(name, files):
    app = choose(opened("data", query={"effort": "0.25", "scenarios": "200"}), "Plan", name)
    app.session_state["copies"] = 4
    for page, check in PAGES.items():
        check(go(app, page), files, Inputs(load("ta001" if name == "taillard" else name)))


@pytest.mark.parametrize("name", EDGE_PLANS)
def test_each_page_shows_an_edge_plan(name, files):
    app, given = started("data", EDGE_PLANS[name]), Inputs(EDGE_PLANS[name])
    for page, check in PAGES.items():
        check(go(app, page), files, given)
    go(app, "export")
    assert files["plan.csv"] == plan_csv(given.plan)
    for question, check in QUESTIONS.items():
        app.session_state["question"] = question
        if reason := verdicts.nothing_at_stake(given.plan):
            assert answer(go(app, "sensitivity")) == reason
        else:
            check(go(app, "sensitivity"), files, given)


@pytest.mark.parametrize("kind", CASES)
@pytest.mark.parametrize(
    ("spread", "rate", "beta", "worst", "count"), [(0.0, 0.001, 0.0, 1, 2), (0.6, 1e3, 1.0, 50, 99)]
)
def test_each_page_shows_the_sliders_ends(files, kind, spread, rate, beta, worst, count):
    shared = {"alpha": spread, "c": spread, "beta": beta, "scenarios": count, "copies": 2}
    app = started("data", uncertainty=kind, cvar=True, cvar_percent=float(worst), **shared, **{"lambda": rate})
    for page in ("compare", "schedule", "stability"):
        PAGES[page](go(app, page), files, GIVEN.changed(kind=kind, lam=rate, cvar=worst / 100, **shared))


def test_without_spread_the_pages_give_what_plain_arithmetic_gives():
    app = started("compare", alpha=0.0)
    least = min(plain.cost(SMALL, order) for order in plain.all_orders(SMALL))
    costs = app.dataframe[0].value.set_index("Order")["As planned (points)"].astype(float)
    assert (costs.iloc[0], costs.filter(regex="(?i)listed").item()) == (least, plain.cost(SMALL, range(5)))
    jobs = paste_order(go(app, "schedule"), "\n".join(BACKWARDS)).dataframe[0].value
    ends = [end for _, machine, end, _ in plain.operations(SMALL, (4, 3, 2, 1, 0)) if machine == 2]
    assert (tuple(jobs["Job"]), jobs["Promise at 90% (time)"].astype(float).tolist()) == (BACKWARDS, ends)
    assert f"{float(plain.cost(SMALL, (4, 3, 2, 1, 0)) - least):g} points" in text(app.warning[0])


def test_the_comparisons_views_and_details(files):
    app, found = choose(started("compare"), "All sequences", True), GIVEN.comparison
    for view, draw in {
        "Cumulative": distributions.cumulative_chart,
        "Histogram": distributions.histogram_chart,
    }.items():
        assert charts(choose(app, "View", view))["penalties"] == drawn(draw(distributions.penalty_distributions(found)))
    app.session_state["all_orders"] = app.session_state["all_searches"] = True
    assert_table(go(app, "compare"), files, "orders", tables.orders_table(found))
    assert_table(app, files, "searches", tables.search_table(found))
    assert charts(app)["convergence"] == drawn(trends.convergence_chart(found.solutions, SMALL))


def test_searching_longer_adds_a_round_each_time_until_a_setting_changes(files):
    app, given = started("compare", taillard("ta041"), effort=0.01), Inputs(taillard("ta041")).changed(effort=0.01)
    found = given.comparison
    first = found.solutions["iterated-greedy"].cost
    for _ in range(2):
        found = search_longer(found, run=given.sampling["run"])
        expected.assert_comparison_table(press(app, "Search longer"), files, given, found)
    assert found.solutions["iterated-greedy"].cost < first
    named = " → ".join(given.plan.names(found.orders[found.recommended][:25]))
    assert any(text(each).endswith(f"{named} → … (25 more)") for each in app.markdown)
    expected.assert_comparison_table(choose(app, "Seed", 1), files, given, given.changed(seed=1).comparison)


def test_the_schedules_own_controls(files):
    app = choose(started("schedule"), "Sequence", "as-listed")
    expected.check_schedule(app, files, GIVEN, "as-listed")
    choose(choose(app, "Confidence", 60), "Rows", "By job")
    expected.check_schedule(app, files, GIVEN, "as-listed", 0.6, "job")
    for second in ("neh-makespan", "tabu"):
        risks = [GIVEN.risk("as-listed"), GIVEN.risk(second)]
        span = (0.0, max(gantt.time_span(each, range(5))[1] for each in risks))
        pictures = charts(choose(app, "Show below it", second))
        for index, risk in enumerate(risks):
            assert pictures[f"gantt_{index}"] == drawn(gantt.gantt_chart(risk, "job", span=span))
    assert [each.value for each in app.subheader] == ["As listed", "Tabu"]
    assert_table(app, files, "jobs", tables.job_table(risks[0], 0.6))


def test_on_the_papers_model_one_more_crew_is_priced_only_when_asked():
    app = started("schedule", Instance([[4], [4]], [4, 4], [7, 7]), alpha=0.0)
    assert not any("One more crew" in text(each) for each in app.markdown)
    said = " ".join(map(text, choose(app, "Price one more crew", True).markdown))
    assert "One more crew helps most at M1: it would save 7 points" in said


def test_a_long_schedule_is_drawn_for_the_positions_chosen(files):
    given = Inputs(taillard("ta061")).changed(effort=0.01)
    app, risk = started("schedule", given.plan, effort=0.01), given.risk(given.comparison.recommended)
    first, last = control(app, "Positions shown").value
    losses = risk.expected_penalty.sum(axis=1)[list(risk.evaluation.order)]
    assert losses[first - 1 : last].sum() == pytest.approx(max(losses[k : k + 60].sum() for k in range(41)))
    assert charts(app)["gantt_0"] == drawn(gantt.gantt_chart(risk, "machine", window=range(first - 1, first + 59)))
    choose(app, "Positions shown", (11, 45))
    assert charts(app)["gantt_0"] == drawn(gantt.gantt_chart(risk, "machine", window=range(10, 45)))
    assert_table(app, files, "jobs", tables.job_table(risk))


@pytest.mark.parametrize("sign", [", ", ";", "\t", " → ", " ", "\n"])
def test_a_pasted_order_is_checked_and_then_used(sign):
    app = paste_order(started("schedule"), sign.join(BACKWARDS))
    assert "no job 'J9'" in text(paste_order(app, "J1, J2, J9").error[0])
    assert tuple(app.dataframe[0].value["Job"]) == BACKWARDS


def test_a_job_is_moved_within_the_order_shown_and_the_move_is_discarded(files):
    app = choose(started("schedule"), "Sequence", "as-listed")
    for job, place, own in [("J1", 3, ("J2", "J3", "J1", "J4", "J5")), ("J5", 1, ("J5", "J2", "J3", "J1", "J4"))]:
        app.selectbox(key="moved_job").set_value(job)
        control(app, "To position").set_value(place)
        expected.check_schedule(press(app, "Move"), files, GIVEN.changed(own=own))
    expected.check_schedule(press(app, "Discard your sequence"), files, GIVEN)


def test_freezing_holds_the_top_of_the_order_shown(files):
    app = with_own_order("schedule")
    control(app, "Jobs already started").set_value(2)
    given = Inputs(SMALL.replace(frozen=["J5", "J4"]), own=BACKWARDS)
    expected.check_schedule(press(app, "Freeze and re-optimise the rest"), files, given, given.comparison.recommended)
    assert "Frozen on every page: J5, J4." in captions(app)
    assert "plan · 5 jobs · 3 machines · 2 frozen · with your changes" in captions(app)
    assert (app.selectbox(key="moved_job").options, control(app, "To position").min) == (["J1", "J2", "J3"], 3)


def test_the_stability_pages_own_controls(files):
    app, given = choose(started("stability"), "Times the plan", 7), GIVEN.changed(copies=7)
    expected.check_stability(app, files, given)
    choose(app, "Figure", "The paper's Δ (%)")
    views = {"Boxes": "box", "Histogram": "histogram", "Cumulative": "cumulative", "Violins": "violin"}
    for view, kind in views.items():
        draw = getattr(distributions, f"{kind}_chart")
        expected.check_stability(choose(app, "View", view), files, given, draw, in_percent=True)


@pytest.mark.parametrize("view", ["stability", "Stress test"])
def test_a_new_own_order_is_measured_anew(view, files):
    page = view if view in PAGES else "sensitivity"
    app, own = with_own_order(page, question="Stress test"), ("J2", "J1", "J3", "J5", "J4")
    go(paste_order(go(app, "schedule"), ",".join(own)), page)
    (PAGES | QUESTIONS)[view](app, files, GIVEN.changed(own=own))


def test_the_sweeps_own_controls(files):
    app, more = started("sensitivity", sweeps_stability=True), {}
    weight = {"parameter": "weight", "values": [0, 0.5, 1, 2, 3, 5], "label": "Penalty multiplier"}
    for label, value, meaning in [
        ("Sequences", "Hold today's sequences", {"hold": True}),
        (
            "Setting",
            "beta",
            {"parameter": "beta", "values": [0, 0.1, 0.25, 0.5, 0.75, 1], "label": "Caution of Tabu W2 (β)"},
        ),
        ("Setting", "weight", weight),
        ("Multiply the penalties on", "M1", {"machine": "M1"}),
        ("Multiply the penalties on", "M3", {"machine": "M3"}),
    ]:
        more |= meaning
        expected.check_sweep(choose(app, label, value), files, GIVEN, **more)
    assert len({trace["name"] for trace in charts(choose(app, "All sequences", True))["sweep"][0]}) == 8


@pytest.mark.parametrize(
    ("parameter", "kind", "values", "label", "symbol"),
    [
        ("c", "normal-due", [0, 0.05, 0.1, 0.15, 0.2, 0.27, 0.3], "Spread of due dates (c)", "c"),
        ("lambda", "erlang-times", [1, 3, 9, 10, 30, 100], "Erlang rate (λ)", "λ"),
    ],
)
def test_another_spread_is_swept_around_the_sidebars_value(files, parameter, kind, values, label, symbol):
    app, given = started("sensitivity", c=0.27, **{"lambda": 9.0}), GIVEN.changed(kind=kind, c=0.27, lam=9)
    assert label not in control(app, "Setting").options
    expected.check_sweep(choose(app, "What is uncertain", kind), files, given, parameter, values, label)
    expected.check_regret(choose(app, "Question", "What if my estimate is wrong"), files, given, values, symbol)


def test_the_stress_test_follows_its_correlation(files):
    app = started("sensitivity", question="Stress test")
    expected.check_stress(choose(app, "How far delays", 0.9), files, GIVEN, 0.9)


def sheets(workbook):
    with ZipFile(io.BytesIO(workbook)) as parts:
        return {name: parts.read(name) for name in parts.namelist() if name.startswith("xl/")}


@pytest.mark.parametrize("shown", ["recommended", OWN, "neh-makespan"])
def test_the_exports_describe_the_order_chosen_with_all_settings(shown, files):
    app = choose(choose(with_own_order("schedule", seed=3, alpha=0.3), "Confidence", 70), "M1", 2.0)
    choose(go(app, "export"), "Sequence", shown)
    given = Inputs(SMALL.replace(weights=SMALL.weights * [2, 1, 1]), own=BACKWARDS).changed(seed=3, alpha=0.3)
    found, name = given.comparison, None if shown == "recommended" else shown
    risk = given.risk(name or found.recommended)
    assert answer(app) == verdicts.shown_verdict(found, risk.evaluation, name)
    assert files["report.html"].decode() == report_html(found, risk, confidence=0.7, name=name)
    wanted = workbook_bytes(found, risk, given.stability("tabu"), confidence=0.7, name=name)
    assert sheets(files["results.xlsx"]) == sheets(wanted)
    saved = Project.from_bytes(files["project.json"])
    assert (saved.instance.digest, saved.plan.digest) == (SMALL.digest, given.plan.digest)
    assert (saved.uncertainty, saved.options, saved.scenarios) == (Uncertainty(alpha=0.3), given.options, 200)
    assert SMALL.order(saved.order) == risk.evaluation.order
    assert files["plan.csv"] == plan_csv(given.plan)


def test_decimal_commas_reach_every_csv_file(files):
    app = started("export", Instance([[1.5, 2]], [2.25]))
    assert files["plan.csv"].splitlines()[1] == b"J1,M1,1.5,,"
    choose(app, "Decimal comma", True)
    assert files["plan.csv"].splitlines()[1] == b"J1;M1;1,5;;"
    go(app, "data")
    assert files["load.csv"].splitlines()[1] == b"M1;1;1,5;75"


def test_a_large_plan_gets_an_answer_and_its_long_work_waits_for_a_button():
    app = opened("compare", taillard("ta111"), effort=0.01, scenarios=100, copies=2000)
    assert "the paper's n² would be 250,000" in captions(app)
    assert sorted(go(app, "schedule").dataframe[0].value["Job"]) == sorted(taillard("ta111").jobs)
    assert "Stability sheet stays empty" in captions(go(app, "export"))
    go(app, "stability")
    assert (len(app.info), app.button[0].label) == (0, "Measure stability")
    assert "It takes about" in captions(app)


def check_study(app, files, study, case, figure="delta", title="Stability Δ (%)"):
    assert answer(app) == study_verdict(study)
    for name, (_, frame) in study_tables(study).items():
        assert_table(app, files, name, frame)
    rows = [row for row in study.rows if row.case == case]
    assert charts(app)["study"] == drawn(trends.study_chart(rows, figure, title))


def test_the_study_page_shows_the_shipped_study_or_a_rerun(files):
    app, shipped = opened("study", query={"seed": "4"}), shipped_study()
    check_study(app, files, shipped, "normal-times")
    app.multiselect[0].set_value(["ta001"])
    app.multiselect[1].set_value(["normal-due"])
    press(choose(app, "Copies", 3), "Rerun this part")
    run = GIVEN.sampling["run"]
    check_study(
        app, files, reproduce(["ta001"], SearchOptions(seed=4), cases=["normal-due"], copies=3, run=run), "normal-due"
    )
    assert "This is your rerun: 1 Taillard instance, 3 copies each, seed 4" in captions(app)
    choose(choose(app, "Show the rerun", False), "Figure", "Improvement on NEH (%)")
    app.selectbox[1].set_value("erlang-due").run()
    check_study(app, files, shipped, "erlang-due", "improvement", "Improvement on NEH (%)")


def test_prove_it_bounds_the_cheapest_sequence_as_planned():
    app = press(started("compare", Instance([[4], [4]], [4, 4], [7, 3])), "Prove it")
    assert any("costs 3 points. That is proved optimal" in text(each) for each in app.markdown)
    under_way = Instance([[4]] * 3, 4, actual_start=[[0], [None], [None]], as_of=1)
    assert "it has progress" in captions(started("compare", under_way))
