"""The study's tables. Intervals are over instances."""

from collections.abc import Callable, Sequence

import pandas as pd

from stwt_core.analysis.study import PUBLISHED_IMPROVEMENT, PUBLISHED_STABILITY, Study, StudyRow
from stwt_core.model.uncertainty import CASES
from stwt_core.reporting.frames import UNDEFINED, frame, marked_stopped
from stwt_core.reporting.verdicts.phrases import sentences, stopped_mark
from stwt_core.reporting.wording import more_or_less, percent
from stwt_core.search.algorithms import label_of
from stwt_core.simulation.estimates import Estimate, exactly, mean_of

Figure = Callable[[list[StudyRow]], Estimate]
_SUBJECTS = {
    "tabu": "the paper's deterministic search",
    "tabu-w1": "the paper's stochastic search (W1)",
    "iterated-greedy": "our iterated greedy",
    "robust": "our robust search",
}
_LEADS = {
    ("Improvement on NEH", "improvement"): [("tabu", "tabu-w1"), ("tabu", "tabu-w2"), ("iterated-greedy", "tabu-w1")],
    ("Stability S", "delta"): [
        ("tabu-w1", "tabu"),
        ("tabu-w2", "tabu"),
        ("tabu-w1", "tabu-w2"),
        ("tabu-w1", "iterated-greedy"),
        ("robust", "iterated-greedy"),
        ("robust", "tabu-w1"),
    ],
}


def study_tables(study: Study) -> dict[str, tuple[str, pd.DataFrame]]:
    """File name → title and table. All but the run times are repeatable."""
    cases = [case for case in CASES if any(row.case == case for row in study.rows)]
    first = [row for row in study.rows if row.case == cases[0]]
    tables = {
        "table1": (
            f"Table 1. Improvement on NEH if all goes to plan, in % (searches in case {CASES[cases[0]].letter})",
            frame(
                _by_group([row for row in first if row.algorithm != "neh"], {"Figure": name}, figure, row_name)
                for name, figure in (("mean", _mean_improvement), ("best", _best_improvement))
                for row_name in _groups(first)
            ),
        )
    }
    for number, erlang in ((2, False), (3, True)):
        if chosen := [case for case in cases if CASES[case].erlang == erlang]:
            title = f"Table {number}. Stability S with {'Erlang' if erlang else 'normal'} values, in %"
            tables[f"table{number}"] = title, _case_table(study, chosen, _stability)
    tables["paper"] = "Our figures beside the paper's, in %", beside_the_paper(study)
    tables["leads"] = "Paired leads, in percentage points; below 0, it trails", paired_leads(study, cases)
    tables["run_times"] = (
        "Mean run time of one search on one thread, in ms",
        _case_table(study, cases, _milliseconds),
    )
    return {
        name: (title, marked_stopped(table, "study", study.stopped))
        for name, (title, table) in tables.items()
        if not table.empty
    }


def study_verdict(study: Study) -> str:
    """The paper's main claim, as measured in the first case."""
    case = study.rows[0].case
    opening = sentences(stopped_mark(study.stopped), f"In case {CASES[case].letter}")
    figures = [
        f"{subject} costs {_beside_hindsight(figure)}"
        for name, subject in _SUBJECTS.items()
        if (figure := _stability(select(study, case, name))) is not UNDEFINED
    ]
    if not figures:
        return f"{opening}, these rows give no figure for the searches' stability."
    verdict = f"{opening}, beside a tabu search with hindsight, {'; '.join(figures)}."
    lead = _lead(study, case, "delta", "tabu-w1", "tabu")
    if len({row.instance for row in study.rows if row.case == case}) == 1:
        verdict += " That is one instance, so it cannot tell a difference from noise."
    elif lead is not UNDEFINED and not lead.differs_from_zero:
        verdict += " The gap between the paper's two searches is within noise."
    return verdict


def _beside_hindsight(stability: Estimate) -> str:
    if abs(stability.value) < 1e-9:
        return "the same"
    noise = " (within noise)" if stability.low <= 0 <= stability.high else ""
    return f"{percent(abs(stability.value) / 100)} {more_or_less(stability.value)}{noise}"


def overall_stability(study: Study) -> dict[str, dict[str, float | None]]:
    """Case → algorithm → S as a fraction."""
    result: dict[str, dict[str, float | None]] = {}
    for case, algorithm in dict.fromkeys((row.case, row.algorithm) for row in study.rows):
        figure = _stability(select(study, case, algorithm))
        result.setdefault(case, {})[algorithm] = None if figure is UNDEFINED else figure.value / 100
    return result


def beside_the_paper(study: Study) -> pd.DataFrame:
    """Each published figure that this study measured too, with ours."""
    published: list[tuple[str, str, dict[str, float], Figure]] = [
        ("Improvement on NEH", "normal-times", PUBLISHED_IMPROVEMENT, _mean_improvement),
        *((f"Stability S, case {CASES[case].letter}", case, s, _stability) for case, s in PUBLISHED_STABILITY.items()),
    ]
    return frame(
        {"Figure": what, "Algorithm": label_of(name), "Paper": 100 * value, "Here": figure(rows)}
        for what, case, values, figure in published
        for name, value in values.items()
        if (rows := select(study, case, name))
    )


def paired_leads(study: Study, cases: Sequence[str]) -> pd.DataFrame:
    """By how much one algorithm leads another, instance by instance. Below 0, it trails."""
    present = {row.algorithm for row in study.rows}
    return frame(
        {"Figure": figure, "Lead of": label_of(ahead), "Over": label_of(behind)}
        | {f"Case {CASES[case].letter}": _lead(study, case, field, ahead, behind) for case in cases}
        for (figure, field), pairs in _LEADS.items()
        for ahead, behind in pairs
        if {ahead, behind} <= present
    )


def _lead(study: Study, case: str, field: str, ahead: str, behind: str) -> Estimate:
    one, other = ({row.instance: getattr(row, field) for row in select(study, case, name)} for name in (ahead, behind))
    gaps = [one[name] - other[name] for name in one if None not in (one[name], other.get(name))]
    return mean_of(gaps).times(-100 if field == "delta" else 100) if gaps else UNDEFINED


def select(study: Study, case: str, algorithm: str) -> list[StudyRow]:
    """The rows of one algorithm in one case, one an instance."""
    return [row for row in study.rows if (row.case, row.algorithm) == (case, algorithm)]


def _groups(rows: Sequence[StudyRow]) -> list[str]:
    return [*dict.fromkeys(row.group for row in rows), "all"]


def _by_group(rows: Sequence[StudyRow], head: dict[str, str], figure: Figure, group: str) -> dict[str, object]:
    columns: dict[str, list[StudyRow]] = {}
    for row in rows:
        if group in (row.group, "all"):
            columns.setdefault(label_of(row.algorithm), []).append(row)
    return {**head, "Size": group, **{name: figure(members) for name, members in columns.items()}}


def _case_table(study: Study, cases: Sequence[str], figure: Figure) -> pd.DataFrame:
    by_case = {case: [row for row in study.rows if row.case == case] for case in cases}
    return frame(
        _by_group(rows, {"Case": CASES[case].letter}, figure, group)
        for case, rows in by_case.items()
        for group in _groups(rows)
    )


def _mean_improvement(rows: list[StudyRow]) -> Estimate:
    return mean_of([100 * row.improvement for row in rows])


def _best_improvement(rows: list[StudyRow]) -> Estimate:
    return exactly(max(100 * row.improvement for row in rows))


def _stability(rows: list[StudyRow]) -> Estimate:
    deltas = [100 * row.delta for row in rows if row.delta is not None]
    return mean_of(deltas) if deltas else UNDEFINED


def _milliseconds(rows: list[StudyRow]) -> Estimate:
    return mean_of([1000 * row.seconds for row in rows], lowest=0)
