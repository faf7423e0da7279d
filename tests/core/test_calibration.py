"""Learning from seeded records whose distribution is known."""

import numpy as np
import pytest
from scipy import special

from stwt_core import InputError, Instance, Records, calibrate, read_history
from stwt_core.model.history import learn
from stwt_core.reporting.calibration import back_test_table, calibration_verdict


def records(seed=0, projects=60, tasks=40, shared=0.3, on_plan=0.0):
    """Lognormal ratios with a median of 1.2: wide for digging, narrow for painting. Five are of a rare stage."""
    random = np.random.default_rng(seed)
    luck = np.sqrt(shared) * random.normal(size=(projects, 1)) + np.sqrt(1 - shared) * random.normal(
        size=(projects, tasks)
    )
    stages = np.array(["Dig", "Paint"] * (luck.size // 2), object)
    ratios = 1.2 * np.exp(np.where(stages == "Dig", 0.5, 0.1) * luck.ravel())
    ratios[np.abs(special.ndtr(luck.ravel()) - 0.3) < on_plan / 2] = 1
    stages[:5], planned = "Rare", random.integers(2, 20, luck.size)
    return Records.of(planned, planned * ratios, list(stages), [f"P{k // tasks}" for k in range(luck.size)])


@pytest.mark.parametrize("shared", [0, 0.3, 0.6])
def test_bias_shape_and_shared_luck_are_recovered(shared):
    model = learn(records(projects=300, tasks=20, shared=shared))
    logs = {name: np.log(ratios) for name, ratios in model.stages}
    assert {name: each.std() for name, each in logs.items()} == pytest.approx({"Dig": 0.5, "Paint": 0.1}, rel=0.08)
    assert np.exp(np.median(logs["Paint"])) == pytest.approx(1.2, rel=0.02)
    assert model.correlation == pytest.approx(shared, abs=0.05)


def test_promises_hold_on_projects_left_out_and_a_normal_spread_does_not():
    found = calibrate(records(projects=160, tasks=10))
    assert (found.tested, found.projects) == (1600, 160)
    assert found.tasks[0] == pytest.approx([0.5, 0.8, 0.95], abs=0.02)
    assert found.totals[0] == pytest.approx([0.5, 0.8, 0.95], abs=0.05)
    ratios = found.records.ratios
    assert found.tasks[1] == pytest.approx([(ratios <= 1 + 0.2 * z).mean() for z in special.ndtri([0.5, 0.8, 0.95])])
    assert back_test_table(found).iloc[2].tolist() == ["A task", 95, *np.round(100 * found.tasks[:, 2], 1), 1600]


def test_a_project_is_never_promised_from_its_own_records():
    ratios = np.repeat([1.0, 2, 3], 30)
    found = calibrate(Records.of(np.ones(90), ratios, None, list(map(str, ratios))))
    assert found.tasks[0, 2] == found.totals[0, 2] == pytest.approx(2 / 3)


def test_the_sentence_states_what_was_found():
    found = calibrate(Records.of([10] * 40, [10] * 20 + [8] * 4 + [15] * 12 + [30] * 4))
    assert calibration_verdict(found) == (
        "In 40 records, work took 33% longer than planned in all: 50% were exactly on plan, 40% overran, and one in "
        "twenty took 3 times its plan or more. Whether delays strike together takes 3 projects to tell, so they count "
        "as independent. So few records say little about rare overruns: treat promises above 80% as rough."
    )


def test_too_few_records_are_refused():
    with pytest.raises(InputError, match="19 records are too few"):
        calibrate(Records.of([1] * 19, [2] * 19))


def test_a_plans_finished_operations_are_records():
    plan = Instance([[4, 2], [3, 1]], as_of=9, actual_start=[[0, 6], [6, np.nan]], actual_finish=[[6, 8], [np.nan] * 2])
    own = Records.finished_in(plan)
    assert (own.planned.tolist(), own.actual.tolist(), own.stages.tolist()) == ([4, 2], [6, 2], ["M1", "M2"])


def test_a_file_of_records_is_read_by_its_headers(tmp_path):
    (path := tmp_path / "past.csv").write_text("Trade;Actual (h);Planned (h);Note\nDig;4,5;3;wet\nDig;;2;\nRoof;1;2;\n")
    found = read_history(path)
    assert (found.ratios.tolist(), found.stages.tolist()) == ([1.5, 0.5], ["Dig", "Roof"])
