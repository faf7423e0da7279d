import numpy as np
import pytest

from stwt_core import Instance, Project
from tests.pages.driving import answer, charts, choose, edit_grid, go, opened, press, run, text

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
