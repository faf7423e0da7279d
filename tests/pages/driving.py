"""Driving the dashboard through Streamlit's AppTest, and reading what it shows."""

import json
import re
from pathlib import Path

import plotly.io
from streamlit.testing.v1 import AppTest

from pages.components.state.draft import Draft
from pages.components.state.workspace import FILE, Workspace
from pages.components.tab.settings import SETTINGS
from stwt_core import Project

ROOT = Path(__file__).parents[2]


def opened(page, plan=None, query=None, **settings):
    app = AppTest.from_file(ROOT / "dashboard.py", default_timeout=120)
    app.query_params.update(query or {})
    if plan is not None:
        state = {name: setting.default for name, setting in SETTINGS.items()} | {"plan": FILE, "effort": 0.25}
        for name, value in (state | {"session": Workspace({FILE: Draft(Project(plan))})} | settings).items():
            app.session_state[name] = value
    return go(app, page)


def go(app, page):
    return run(app.switch_page(f"pages/{page}.py"))


def run(app_or_widget):
    app = app_or_widget if isinstance(app_or_widget, AppTest) else app_or_widget.root._runner
    for expander in ("risk_sources", "job_figures"):  # AppTest cannot open one
        app.session_state[expander] = True
    app = app_or_widget.run()
    assert [each.value for each in app.exception] == []
    return app


def text(element):
    return re.sub(r"\\(.)", r"\1", element.value).replace("\N{WORD JOINER}", "").strip("*")


def answer(app):
    return text(app.info[0])


def captions(app):
    return " ".join(map(text, app.caption))


def control(app, label):
    """The one widget with this label, or else whose label begins so."""
    like = [each for each in app if hasattr(each, "_widget_state") and each.label.startswith(label)]
    (found,) = [each for each in like if each.label == label] or like
    return found


def choose(app, label, value):
    return run(control(app, label).set_value(value))


def press(app, label):
    return run(next(button for button in app.button if button.label == label).click())


def paste(app, table):
    app.text_area(key="pasted_plan").set_value(table)
    return press(app, "Read the pasted table")


def open_project(project):
    return run(opened("data").file_uploader(key="uploaded").upload("saved.json", project.to_bytes()))


def paste_order(app, order):
    app.text_area(key="pasted_order").set_value(order)
    return press(app, "Use this sequence")


def edit_grid(app, edited=None, added=(), deleted=(), place=None, send=None):
    """Send what a browser would: all edits since the grid was drawn. AppTest has no call for it."""
    states = app._tree.get_widget_states()
    edits = {"edited_rows": edited or {}, "added_rows": list(added), "deleted_rows": list(deleted)}
    grids = (
        [each for each in app.data_editor if "-grid_" in each.proto.id] if place is None else [app.data_editor[place]]
    )
    if send:  # a form's button
        button = next(each for each in app.button if each.label == send)
        next(each for each in states.widgets if each.id == button.id).trigger_value = True
    states.widgets.add(id=grids[0].proto.id, string_value=json.dumps(edits))
    app._run(states)
    assert [each.value for each in app.exception] == []
    return app


def charts(app):
    """Each chart's traces and axes, by its key."""
    return {each.proto.id.split("-", 2)[2]: _drawn(each.proto.spec) for each in app.get("plotly_chart")}


def drawn(figure):
    return _drawn(plotly.io.to_json(figure, validate=False))


def _drawn(spec):
    content = json.loads(spec)
    return content["data"], content["layout"].get("xaxis"), content["layout"].get("yaxis")
