"""The study's sentence and tables, from invented rows."""

from dataclasses import replace

import pytest
from scipy import stats

from stwt_core.analysis.study import Study, StudyRow
from stwt_core.reporting.study_tables import overall_stability, study_tables, study_verdict

INSTANCES = ("ta001", "ta002", "ta011")  # 20×5 twice, and 20×10
IMPROVEMENT = {
    "neh": (0, 0, 0),
    "tabu": (10, 20, 60),
    "tabu-w1": (8, 17, 56),
    "iterated-greedy": (11, 22, 63),
    "robust": (1, 2, 3),
}
DELTA = {
    "neh": (40, 41, None),
    "tabu": (11, 12, 13),
    "tabu-w1": (4, 5, 6),
    "iterated-greedy": (-5, 1, 10),
    "robust": (-4, -3.5, -3),
}


def study_of(deltas, factors=(("normal-times", 1),)):
    rows = (
        StudyRow(instance, case, name, 1, gain * factor / 100, 1, delta and delta * factor / 100, gain / 500)
        for case, factor in factors
        for name in deltas
        for instance, gain, delta in zip(INSTANCES, IMPROVEMENT[name], deltas[name], strict=True)
    )
    return Study(tuple(rows), 5, 0)


STUDY = study_of(DELTA, [("normal-times", 1), ("normal-due", 2), ("erlang-times", 3)])


def cells(name, *columns):
    return study_tables(STUDY)[name][1][list(columns)].round(6).to_numpy().tolist()


def test_the_verdict_gives_each_searchs_size_and_side():
    assert study_verdict(STUDY) == (
        "In case A, beside a tabu search with hindsight, the paper's deterministic search costs 12% more; the paper's "
        "stochastic search (W1) costs 5% more; our iterated greedy costs 2% more (within noise); our robust search "
        "costs 3.5% less."
    )


def test_the_verdict_calls_a_tie_a_tie_and_leaves_out_what_is_undefined():
    verdict = study_verdict(study_of({"tabu": (0, 0, 0), "tabu-w1": (-1, 0, 4), "robust": (None,) * 3}))
    assert verdict.endswith(
        "costs the same; the paper's stochastic search (W1) costs 1% more (within noise). "
        "The gap between the paper's two searches is within noise."
    )
    assert "no figure" in study_verdict(study_of({"tabu": (None,) * 3}))


def test_table_1_has_the_mean_and_best_improvement_in_the_first_case():
    title, table = study_tables(STUDY)["table1"]
    assert (title.endswith("(searches in case A)"), "NEH" in table) == (True, False)
    assert cells("table1", "Figure", "Size", "Tabu") == [
        ["mean", "20×5", 15],
        ["mean", "20×10", 60],
        ["mean", "all", 30],
        ["best", "20×5", 20],
        ["best", "20×10", 60],
        ["best", "all", 60],
    ]


def test_tables_2_and_3_have_stability_by_case_and_size():
    assert cells("table2", "Case", "Size", "Tabu W1") == [
        [case, size, factor * figure]
        for case, factor in (("A", 1), ("B", 2))
        for size, figure in (("20×5", 4.5), ("20×10", 6), ("all", 5))
    ]
    low, high = stats.t.interval(0.95, 2, 36, stats.sem([33, 36, 39]))
    assert cells("table3", "Case", "Tabu", "Tabu, low", "Tabu, high")[-1] == pytest.approx(["C", 36, low, high])
    titles = [study_tables(STUDY)[name][0] for name in ("table2", "table3")]
    assert titles == ["Table 2. Stability S with normal values, in %", "Table 3. Stability S with Erlang values, in %"]


def test_an_undefined_delta_is_left_out_of_s():
    assert overall_stability(STUDY)["normal-due"]["neh"] == pytest.approx(0.81)


def test_our_figures_stand_beside_the_papers():
    assert cells("paper", "Figure", "Algorithm", "Paper", "Here") == [
        ["Improvement on NEH", "Tabu", 9.16, 30],
        ["Stability S, case A", "Tabu", 6.21, 12],
        ["Stability S, case A", "Tabu W1", 3.55, 5],
        ["Stability S, case B", "Tabu", 10.16, 24],
        ["Stability S, case B", "Tabu W1", 6.82, 10],
    ]


def test_a_lead_is_above_0_for_the_better_algorithm():
    assert cells("leads", "Figure", "Lead of", "Over", "Case A", "Case B") == [
        ["Improvement on NEH", "Tabu", "Tabu W1", 3, 6],
        ["Improvement on NEH", "Iterated greedy", "Tabu W1", 5, 10],
        ["Stability S", "Tabu W1", "Tabu", 7, 14],
        ["Stability S", "Tabu W1", "Iterated greedy", -3, -6],
        ["Stability S", "Robust", "Iterated greedy", 5.5, 11],
        ["Stability S", "Robust", "Tabu W1", 8.5, 17],
    ]


def test_run_times_are_in_milliseconds():
    assert cells("run_times", "Size", "Tabu")[:3] == [["20×5", 30], ["20×10", 120], ["all", 60]]


def test_a_stopped_study_says_so_in_its_verdict_and_every_table():
    stopped = replace(STUDY, stopped=True)
    assert study_verdict(stopped) == f"Stopped early. {study_verdict(STUDY)}"
    assert {cell for _, table in study_tables(stopped).values() for cell in table["Status"]} == {"study stopped early"}
    assert not any("Status" in table for _, table in study_tables(STUDY).values())
