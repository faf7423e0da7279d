"""Every page, run by Streamlit's AppTest."""

import base64
import json
import re
from pathlib import Path

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from pages.components.desk import FILE, Session
from pages.components.draft import Draft
from pages.components.navigation import PAGES
from pages.components.sensitivity_views import _VALUES
from pages.components.settings import SETTINGS
from stwt_core import Instance, Project, Uncertainty, compare, comparison_verdict, load, taillard
from stwt_core.uncertainty import CASES
from tests.plans import awkward_names, random_plan

ROOT = Path(__file__).parents[2]
SMALL = random_plan(1, 5, 3, awkward=False)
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
    "awkward names": awkward_names(),
}
QUESTIONS = ["What if my estimate is wrong", "Stress test"]


def opened(page, plan=None, query=None, **settings):
    app = AppTest.from_file(ROOT / "dashboard.py", default_timeout=120)
    app.query_params.update(query or {})
    if plan is not None:
        state = {name: setting.default for name, setting in SETTINGS.items()} | {"plan": FILE, "effort": 0.25}
        for name, value in (state | {"session": Session({FILE: Draft(Project(plan))})} | settings).items():
            app.session_state[name] = value
    return app.switch_page(f"pages/{page}.py").run()


def text(element):
    return re.sub(r"\\(.)", r"\1", element.value).replace("\N{WORD JOINER}", "").strip("*")


def answer(app):
    return text(app.info[0])


def press(app, label):
    return next(button for button in app.button if button.label == label).click().run()


def has_points(trace):
    for key in ("z", "x", "median"):
        if isinstance(values := trace.get(key), dict):
            return np.isfinite(np.frombuffer(base64.b64decode(values["bdata"]), values["dtype"])).any()
        if values:
            return True
    return False


def assert_sensible(app):
    assert not app.exception
    assert not app.error
    words = [each.value for each in (*app.info, *app.caption, *app.markdown, *app.warning)]
    words += [frame.value.select_dtypes(exclude="number").fillna("").to_csv() for frame in app.dataframe]
    assert not re.search(r"\b(nan|NaN|inf|None|NaT)\b", " ".join(words))
    assert answer(app).endswith(".")
    for chart in app.get("plotly_chart"):
        assert any(map(has_points, json.loads(chart.proto.spec)["data"]))


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize("plan", ["road", "workshop", "taillard"])
def test_each_page_opens_on_an_answer(page, plan):
    app = opened(page, query={"plan": plan, "effort": "0.25"})
    assert_sensible(app)


@pytest.mark.parametrize("name", EDGE_PLANS)
def test_each_page_is_sensible_for_an_edge_plan(name):
    app = opened("compare", EDGE_PLANS[name], scenarios=500, copies=5)
    for page in list(PAGES)[:-1]:
        assert_sensible(app.switch_page(f"pages/{page}.py").run())
    for question in QUESTIONS:
        app.session_state["question"] = question
        assert_sensible(app.switch_page("pages/sensitivity.py").run())


@pytest.mark.parametrize("kind", CASES)
@pytest.mark.parametrize("end", [0, 1])
def test_each_page_is_sensible_with_the_sliders_at_an_end(kind, end):
    ends = {"alpha": (0.0, 0.6), "c": (0.0, 0.6), "lambda": (0.001, 1000.0), "beta": (0.0, 1.0)}
    settings = {name: pair[end] for name, pair in ends.items()} | {"cvar": True, "cvar_percent": (1.0, 50.0)[end]}
    app = opened("compare", SMALL, uncertainty=kind, scenarios=(2, 500)[end], copies=2, **settings)
    for page in ("compare", "schedule", "stability", "sensitivity"):
        assert_sensible(app.switch_page(f"pages/{page}.py").run())


def test_a_large_plan_gets_an_answer_and_its_long_work_waits_for_a_button():
    app = opened("compare", taillard("ta111"), effort=0.01, scenarios=100, copies=2000)
    assert "the paper's n² would be 250,000" in " ".join(map(text, app.caption))
    for page in ("compare", "schedule", "data", "export"):
        assert_sensible(app.switch_page(f"pages/{page}.py").run())
    app.switch_page("pages/stability.py").run()
    assert (len(app.info), app.button[0].label) == (0, "Measure stability")
    assert any("It takes about" in each.value for each in app.caption)


def test_a_slider_gives_the_cores_figures_and_stays_across_pages_and_in_the_url():
    app = opened("compare")
    app.slider(key="alpha").set_value(0.35).run()
    assert answer(app) == comparison_verdict(compare(load("road"), Uncertainty(alpha=0.35)))
    assert app.switch_page("pages/data.py").run().slider(key="alpha").value == 0.35
    assert app.query_params == {"alpha": "0.35"}


def test_a_machines_weight_multiplies_its_penalties():
    app = opened("compare")
    next(slider for slider in app.slider if slider.label == "Markings").set_value(2.0).run()
    assert answer(app) == comparison_verdict(compare(load("road").replace(weights=load("road").weights * 2)))


def test_a_link_sets_a_generated_instance():
    app = opened("compare", query={"plan": "taillard", "instance": "ta002", "data_seed": "5", "weight_range": "3,4"})
    assert answer(app) == comparison_verdict(compare(taillard("ta002", seed=5, weight_range=(3, 4))))


@pytest.mark.parametrize("nonsense", ["nan", "-1", "1e400", "![x](y)", ""])
def test_nonsense_in_the_url_leaves_the_defaults(nonsense):
    app = opened("compare", query=dict.fromkeys([*SETTINGS, "weights", "due_factor", "other"], nonsense))
    assert answer(app) == answer(opened("compare"))
    assert "made no sense" in text(app.warning[0])


def test_searching_longer_makes_no_order_worse():
    app = opened("compare", taillard("ta041"), effort=0.01)
    before = app.session_state["jobs"]["Search for orders"].future.result()
    after = press(app, "Search longer").session_state["jobs"]["Search for orders"].future.result()
    assert after.solutions["iterated-greedy"].cost < before.solutions["iterated-greedy"].cost


@pytest.mark.parametrize("view", ["Violins", "Boxes", "Histogram", "Cumulative"])
def test_each_view_of_stability_draws(view):
    assert_sensible(opened("stability", SMALL, regrets_view=view, unit="Money", copies=5))


@pytest.mark.parametrize("parameter", [*_VALUES, "lambda"])
def test_each_setting_can_be_swept(parameter):
    assert_sensible(opened("sensitivity", SMALL, vary_alpha=parameter, hold="Hold today's orders", scenarios=200))


def test_a_pasted_order_is_checked_and_then_compared():
    app = opened("schedule", SMALL)
    app.text_area(key="pasted_order").set_value("J1, J2, J9")
    assert "no job 'J9'" in text(press(app, "Use this order").error[0])
    app.text_area(key="pasted_order").set_value("J5\nJ4\nJ3\nJ2\nJ1")
    assert press(app, "Use this order").dataframe[0].value["Job"].tolist() == ["J5", "J4", "J3", "J2", "J1"]
    assert "above the recommended" in text(app.warning[0])


def paste(app, table):
    app.text_area(key="pasted_plan").set_value(table)
    return press(app, "Read the pasted table")


def test_a_bad_table_names_every_fault_and_the_plan_stays():
    app = paste(opened("data"), "job\tCut\tWeld\tdue\nA\t1\t2\t1\nB\t3\t4\t9")
    assert "2 jobs" in (before := answer(app))
    assert "1 operation is late in every order" in before
    paste(app, "job,Cut,Weld\nA,two,2\nB,3,-4\nC,1,1")
    assert ("two" in text(app.error[0]), "-4" in text(app.error[0]), answer(app)) == (True, True, before)


def test_a_file_without_due_dates_offers_to_generate_them():
    app = paste(opened("data"), "job,Cut,Weld\nA,1,2\nB,3,4")
    assert "nothing can be late" in answer(app)
    assert "nothing can be late" not in answer(press(app, "Generate due dates by the paper's rule"))
    assert "nothing can be late" in answer(press(app, "Reset all changes"))


def test_the_page_asks_for_what_a_file_leaves_open():
    app = paste(opened("data"), "job,Cut,Weld,due\nA,1,2,04/03/2027\nB,3,4,05/03/2027")
    while app.warning and "One question" in app.warning[0].value:
        if "start date" in text(app.warning[0]):
            app.date_input[0].set_value("2027-03-01")
            press(app, "Read the file with this calendar")
        else:
            app.button(key="answer_dmy").click().run()
    assert app.session_state["session"].drafts[FILE].instance.due[:, 1].tolist() == [4, 5]


def test_the_study_page_reruns_a_part():
    app = opened("study")
    app.multiselect[0].set_value(["ta001"])
    app.number_input[0].set_value(3).run()
    assert_sensible(press(app, "Rerun this part"))
    assert any("1 Taillard instance, 3 copies" in text(each) for each in app.caption)
