"""The table of operations, and what is drawn from it where a step is not a machine."""

from dataclasses import replace

import numpy as np
import pytest

from stwt_core import Instance, schedule_risk
from stwt_core.reporting import tables
from stwt_core.reporting.charts import gantt, sources
from stwt_core.reporting.crew_lists import crew_lists
from stwt_core.reporting.verdicts import data_verdict, schedule_verdict
from tests.reporting.small_shop import CERTAIN


class Rerouted:
    """A line's figures under other routes: A goes Saw, Paint, Saw, and B goes Paint, Saw."""

    machines, n_machines, capacity = ("Saw", "Paint"), 2, np.array([1, 1])
    machine_of = np.array([[0, 1, 0], [1, 0, -1]])
    alternatives, unlimited = machine_of[:, :, None], (False, False)
    step_numbers = np.array([["10", "20", "30"], ["10", "20", ""]])
    step_names = np.array([["", "", "Trim"], ["", "", ""]])

    def __init__(self, line):
        self.line = line

    def __getattr__(self, name):
        return getattr(self.line, name)


@pytest.fixture(scope="module")
def risk():
    due, weights = [[0, None, 1], [None, 50, None]], [[5, None, 7], [None, 1, None]]
    line = Instance([[1, 2, 4], [8, 16, None]], due, weights, jobs="AB", labels={"step": ["x", "y"]})
    found = schedule_risk(line, None, CERTAIN, scenarios=16)
    schedule = replace(found.evaluation.schedule, machine=Rerouted.machine_of)
    return replace(found, instance=Rerouted(line), evaluation=replace(found.evaluation, schedule=schedule))


def test_the_table_names_each_step_and_its_machine(risk):
    table = tables.operation_table(risk)
    assert table[["Job", "Step", "Operation", "Machine", "step (label)"]].to_numpy().tolist() == [
        ["A", "10", "", "Saw", "x"],
        ["A", "20", "", "Paint", "x"],
        ["A", "30", "Trim", "Saw", "x"],
        ["B", "10", "", "Paint", "y"],
        ["B", "20", "", "Saw", "y"],
    ]


def test_a_crews_list_tells_two_visits_apart(risk):
    assert crew_lists(risk, (0, 99))[["Crew", "Job", "From", "Note"]].to_numpy().tolist() == [
        ["Saw", "A", "0", "step 10"],
        ["Saw", "A", "3", "Trim"],
        ["Saw", "B", "9", ""],
        ["Paint", "A", "1", ""],
        ["Paint", "B", "1", ""],
    ]


def test_bars_lie_in_their_machines_rows(risk):
    bars, _, finishes, _ = gantt.gantt_chart(risk, "machine").data
    assert list(bars.y) == [0, 1, 0, 1, 0]
    assert bars.hovertext[2].startswith("A, Saw (Trim)<br>3 to 7")
    assert np.floor(finishes.y).tolist() == [0] * 6


def test_loads_and_penalties_add_up_over_visits(risk):
    assert tables.load_table(risk.instance).iloc[:, :3].to_numpy().tolist() == [["Saw", 3, 21], ["Paint", 2, 10]]
    assert "2 machines, of which Saw is the busiest" in data_verdict_of(risk)
    assert np.array(sources.penalty_map(risk).data[0].z).tolist() == [[12, 0], [0, 0]]


def data_verdict_of(risk):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("stwt_core.reporting.verdicts.jobs.late_in_every_order", lambda _: np.zeros(1))
        return data_verdict(risk.instance)


def test_a_sentence_names_the_visit_that_is_late(risk):
    chances = risk.evaluation.late_probability.copy()
    chances[0, 2] = 0
    first_only = replace(risk, evaluation=replace(risk.evaluation, late_probability=chances))
    assert "gives up an earlier step's date: A (1 time unit late at Saw (step 10))." in schedule_verdict(first_only)
