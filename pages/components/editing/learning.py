"""Learning spreads from records: their columns and units, their stages, and what they show."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from pages.components.display.widgets import answer, caption, chart, escape_markdown, problems, table
from pages.components.tab.session import PageInputs
from stwt_core.analysis.calibration import Calibration, calibrate
from stwt_core.model.errors import AmbiguousInputError, InputError
from stwt_core.model.history import FEWEST_RECORDS, Records, at_stages
from stwt_core.model.instance import Instance
from stwt_core.model.stage_names import matched_stages
from stwt_core.reading.notes import Caution
from stwt_core.reading.options import DECIMALS, ReadOptions
from stwt_core.reading.record_columns import RECORD_UNITS, RecordColumns, proposed_columns
from stwt_core.reading.records import DayLengthError, record_table, records_in
from stwt_core.reading.tables.table import Table
from stwt_core.reporting import calibration
from stwt_core.reporting.wording import counted

_MOST_STAGES_TO_CHOOSE = 40
_IN_A_ROW = 4
_USUAL_DAY = 8.0  # hours


def show_learning(inputs: PageInputs) -> None:
    """Learn spreads from records, and offer to plan with them."""
    draft, plan = inputs.draft, inputs.plan
    records, notes = Records.finished_in(plan), list[str]()
    label = "A table of past work with planned and actual times, and perhaps each one's stage and project"
    file = st.file_uploader(label, key="records")
    own = f"This plan's own finished operations count too: {counted(len(records), 'record')}."
    if not file and len(records) < FEWEST_RECORDS:
        caption(f"{own} It takes at least {FEWEST_RECORDS} to learn from.")
        return
    matches: dict[str, str | None] = {}
    try:
        if file:
            read = _read(file, plan, notes)
            matches = _choose_stages(read, plan, f"{file.file_id}_{draft.id}")
            records = at_stages(read, matches) + records
        found = _calibrated(records, inputs.uncertainty.alpha)
    except InputError as error:
        problems("Nothing can be learned from this yet.", [*error.problems, *notes])
        return

    def use() -> None:
        draft.learn(found.history)
        st.session_state.update(uncertainty="history", scale=1.0)

    answer(calibration.calibration_verdict(found))
    for doubt in notes:
        if isinstance(doubt, Caution):
            st.warning(escape_markdown(doubt))
    st.markdown(escape_markdown(" ".join(calibration.stage_notes(records, matches, plan))))
    is_used = inputs.uncertainty.kind == "history" and draft.history == found.history
    st.button("In use" if is_used else "Plan with what was learned", type="primary", on_click=use, disabled=is_used)
    caption(" ".join([*(note for note in notes if not isinstance(note, Caution)), own]))
    if found.tested:
        table(calibration.back_test_table(found), "back_test")
    caption(calibration.back_test_note(found))
    chart(calibration.ratio_chart(found), "ratios")


def _read(file: Any, plan: Instance, notes: list[str]) -> Records:
    """The file's records, by the columns and units shown."""
    key = file.file_id
    known = st.session_state.get("record_table")
    if known is None or known[0] != key:
        told: list[str] = []
        cells = record_table((file.name, file.getvalue()), ReadOptions(), RecordColumns(), told)
        known = st.session_state["record_table"] = key, cells, told
    _, cells, told = known
    notes += told
    columns = _choose_columns(cells, plan, key, notes)
    options = ReadOptions()
    # A question is asked only of a file that raises it, and then stays.
    while True:
        told = []
        try:
            records = records_in(cells, columns, options, told)
        except DayLengthError:
            usual = columns.with_day_of(plan.calendar).hours_a_day or _USUAL_DAY
            hours = st.number_input("Hours in a working day", 0.25, 24.0, usual, 0.5, key=f"day_{key}", width=220)
            columns = replace(columns, hours_a_day=hours)
        except AmbiguousInputError as question:
            mark = st.selectbox("Decimal mark", list(DECIMALS), None, DECIMALS.__getitem__, f"mark_{key}", width=320)
            if mark is None:
                raise InputError(question.question) from None
            options = ReadOptions(decimal=mark)
        else:
            notes += told
            return records


def _choose_columns(cells: Table, plan: Instance, key: str, notes: list[str]) -> RecordColumns:
    doubts: list[str] = []
    proposal = proposed_columns(cells, RecordColumns(), plan.machines, doubts)
    places = st.columns([4, 3, 4, 3, 4, 4])

    def choose(place: int, label: str, choices: Sequence[str], proposed: str | None, nothing: str, of: str = "") -> str:
        options = ["", *choices]
        return places[place].selectbox(
            label, options, options.index(proposed or ""), lambda name: name or nothing, f"record_{place}_{key}_{of}"
        )

    planned = choose(0, "Planned time", cells.headers, proposal.planned, "Choose a column")
    actual = choose(2, "Actual time", cells.headers, proposal.actual, "Choose a column")
    if (planned, actual) == (proposal.planned, proposal.actual):
        notes += doubts
    named = proposed_columns(cells, RecordColumns(planned, actual, "", ""), (), [])
    return RecordColumns(
        planned,
        actual,
        choose(4, "Stage", cells.headers, proposal.stage, "No column"),
        choose(5, "Project", cells.headers, proposal.project, "No column"),
        choose(1, "Planned in", RECORD_UNITS, named.planned_unit, "Not stated", planned),
        choose(3, "Actual in", RECORD_UNITS, named.actual_unit, "Not stated", actual),
    )


def _choose_stages(records: Records, plan: Instance, key: str) -> dict[str, str | None]:
    """For each stage in the records, the plan's. Those with the most records can be changed."""
    names, counts = np.unique(records.stages[records.stages != ""], return_counts=True)
    matches = matched_stages(names.tolist(), plan.machines)
    if not matches:
        return matches
    with st.expander("Which stage of the plan is each stage of the records?", expanded=None in matches.values()):
        places, options = st.columns(_IN_A_ROW), ["", *plan.machines]
        for place, row in enumerate(np.argsort(-counts, kind="stable")[:_MOST_STAGES_TO_CHOOSE]):
            name = str(names[row])
            chosen = places[place % _IN_A_ROW].selectbox(
                escape_markdown(f"{name} ({counted(int(counts[row]), 'record')})"),
                options,
                options.index(matches[name] or ""),
                lambda stage: stage or "None of them",
                key=f"record_stage_{key}_{name}",
            )
            matches[name] = chosen or None
    return matches


def _calibrated(records: Records, alpha: float) -> Calibration:
    key = [column.tolist() for column in vars(records).values()], alpha
    known = st.session_state.get("calibration")
    if known is None or known[0] != key:
        with st.spinner("Testing on records that are left out"):
            known = st.session_state["calibration"] = key, calibrate(records, alpha)
    return known[1]
