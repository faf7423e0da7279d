"""What was learned from records, in a sentence, a table and a chart."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from stwt_core.analysis.calibration import LEVELS, Calibration
from stwt_core.model.history import FEWEST_FOR_A_STAGE, FEWEST_PROJECTS, Records
from stwt_core.model.instance import Instance
from stwt_core.reporting.charts.style import NEUTRAL, figure, titled
from stwt_core.reporting.verdicts.phrases import listing, sentences
from stwt_core.reporting.wording import counted, number

_FEW = 100
_MOST_STAGES = 12


def _whole(share: float) -> str:
    return f"{round(100 * share)}%"


def calibration_verdict(found: Calibration) -> str:
    """How the actual times lay beside the planned ones, and what was learned from that."""
    records, history = found.records, found.history
    ratios, bias = records.ratios, records.actual.sum() / records.planned.sum() - 1
    total = "as long as planned"
    if abs(bias) >= 0.005:
        total = f"{_whole(abs(bias))} {'longer' if bias > 0 else 'less'} than planned"
    shape = f"{_whole((ratios == 1).mean())} were exactly on plan, {_whole((ratios > 1).mean())} overran"
    tail = f"one in twenty took {number(float(f'{np.quantile(ratios, 0.95):.2g}'))} times its plan or more"
    if history.correlation is None:
        together = (
            f"Whether delays strike together takes {FEWEST_PROJECTS} projects to tell, so they count as independent."
        )
    else:
        together = f"{_whole(history.correlation)} of the luck is shared within a project."
    stages = ""
    if history.stages:
        stages = f"Learned on their own: {listing([name for name, _ in history.stages])}; other stages are pooled."
    elif (records.stages != "").any():
        stages = f"No stage has {FEWEST_FOR_A_STAGE} records, so all are pooled."
    few = ""
    if len(records) < _FEW:
        few = "So few records say little about rare overruns: treat promises above 80% as rough."
    return sentences(
        f"In {counted(len(records), 'record')}, work took {total} in all: {shape}, and {tail}.", together, stages, few
    )


def stage_notes(records: Records, matches: Mapping[str, str | None], plan: Instance) -> list[str]:
    """How the records' stages were matched to the plan's, and which found none. `records` have the plan's names."""
    notes = []
    if renamed := [f"{name} as {stage}" for name, stage in matches.items() if stage and name != stage]:
        notes.append(f"The records' stages count as the plan's: {listing(renamed, _MOST_STAGES)}.")
    if unmatched := [name for name, stage in matches.items() if stage is None]:
        notes.append(
            f"No stage of the plan was found for {listing(unmatched, _MOST_STAGES)}; those records are pooled."
        )
    if len(without := [stage for stage in plan.machines if stage not in records.stages]) == plan.n_machines:
        notes.append("No stage of the plan has records of its own, so each varies like all records together.")
    elif without:
        notes.append(f"There are no records of {listing(without, _MOST_STAGES)}: all records together stand in.")
    return notes


def back_test_table(found: Calibration) -> pd.DataFrame:
    """How often each promise held, in percent."""
    parts = (("A task", found.tasks, found.tested), ("A project's total", found.totals, found.projects))
    columns = [
        "Promise for",
        "Level (%)",
        "Held, as learned (%)",
        f"Held, at α = {found.alpha:g} (%)",
        "Left out and tested",
    ]
    rows = [
        (name, round(100 * level), *np.round(100 * held[:, k], 1), count)
        for name, held, count in parts
        for k, level in enumerate(LEVELS)
        if count
    ]
    return pd.DataFrame(rows, columns=columns)


def back_test_note(found: Calibration) -> str:
    """How the records were left out for the test, or that there were too few."""
    if not found.tested:
        return "There are too few records to leave some out for a test."
    left_out = "Each project was left out in turn" if found.projects else "A tenth of the records was left out in turn"
    note = f"{left_out}, and promised from the rest."
    if (found.records.ratios == 1).mean() > 0.1:
        note += " Where many tasks end exactly on plan, a promise at that very time holds more often than its level."
    return note


def ratio_chart(found: Calibration) -> go.Figure:
    """The share of the records in each class of actual ÷ planned time."""
    ratios = found.records.ratios
    kinds = {
        "under half": ratios < 0.5,
        "0.5 to 0.8": (ratios >= 0.5) & (ratios < 0.8),
        "0.8 to 1": (ratios >= 0.8) & (ratios < 1),
        "on plan": ratios == 1,
        **{
            f"{low:g} to {high:g}": (ratios > low) & (ratios <= high)
            for low, high in ((1, 1.2), (1.2, 1.5), (1.5, 2), (2, 4))
        },
        "over 4": ratios > 4,
    }
    bars = {
        "type": "bar",
        "x": list(kinds),
        "y": [100 * each.mean() for each in kinds.values()],
        "marker": {"color": NEUTRAL},
    }
    return figure([bars], titled("Actual time ÷ planned time", type="category"), titled("Share of records (%)"), 260)
