"""Bringing a file in, and correcting how it was read."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import streamlit as st

from pages.components.calendar_form import ask_for_calendar
from pages.components.session import FILE
from pages.components.upload import Upload, current_upload, open_upload, read_again
from pages.components.widgets import caption, escape_markdown, problems
from stwt_core.model.errors import AmbiguousInputError
from stwt_core.projects.sources import ProjectReading
from stwt_core.reading.options import DATE_ORDERS, DECIMALS, LAYOUTS, ROLES, SEPARATORS
from stwt_core.reporting.exports.templates import templates

_ENCODINGS = ("utf-8", "utf-16", "cp1250", "cp1252", "iso-8859-2", "cp852", "cp1251", "gbk", "shift_jis")


def show_opening() -> None:
    file, paste, blank = st.tabs(["Open a file", "Paste from a spreadsheet", "Templates"])
    file.file_uploader(
        "CSV, TSV, Excel, ODS, a benchmark file, or a saved project", key="uploaded", on_change=_take_file
    )
    with paste:
        st.text_area("Copy the cells, with their header row, and paste them here", key="pasted_plan")
        st.button(
            "Read the pasted table",
            on_click=lambda: open_upload("Pasted table", st.session_state["pasted_plan"].encode()),
        )
    for name, (about, content) in templates().items():
        with blank.container(horizontal=True, vertical_alignment="center"):
            st.download_button(escape_markdown(name), content, name, on_click="ignore", icon=":material/download:")
            caption(about)
    with st.container():
        upload = current_upload()
        if upload and (upload.error or st.session_state["plan"] == FILE):
            _show_outcome(upload)


def _take_file() -> None:
    if file := st.session_state["uploaded"]:
        open_upload(file.name, file.getvalue())


def _show_outcome(upload: Upload) -> None:
    error, reading = upload.error, upload.reading
    if isinstance(error, AmbiguousInputError):
        st.warning(f"**One question about {escape_markdown(upload.name)}.** {escape_markdown(error.question)}")
        if error.option == "calendar":
            ask_for_calendar(upload)
        for value, meaning in error.choices.items():
            st.button(
                escape_markdown(meaning), key=f"answer_{value}", on_click=read_again, kwargs={error.option: value}
            )
    elif error:
        problems(f"{escape_markdown(upload.name)} cannot be read. The plan in use stays as it is.", error.problems)
    elif reading:
        notes = "".join(f"\n- {escape_markdown(note)}" for note in reading.notes)
        st.success(f"**{escape_markdown(upload.name)} is now the plan in use.**{notes}")
    if not isinstance(reading, ProjectReading):
        with st.expander("How the file was understood: check or correct it", expanded=error is None):
            _show_corrections(upload)


def _show_corrections(upload: Upload) -> None:
    reading = upload.reading
    found = LAYOUTS.get(reading.layout, "") if reading else ""
    with st.container(horizontal=True):
        if reading and reading.choices:
            _option(
                upload, "instance", "Sheet or instance", {name: name for name in reading.choices}, reading.choices[0]
            )
        _option(upload, "layout", "Layout", LAYOUTS, found)
        _option(upload, "header", "Header row", {True: "The table has one", False: "The table has none"})
    if upload.columns:
        _show_roles(upload)
    if reading and not upload.error and reading.instance.n_machines > 1:
        machines, key = reading.instance.machines, f"machines_{upload.id}"
        with st.container(horizontal=True, vertical_alignment="bottom"):
            hint = "Take a machine out and pick it again to put it last."
            chosen = st.multiselect("Machines, in the order of the line", machines, machines, help=hint, key=key)
            is_new = len(chosen) == len(machines) and tuple(chosen) != machines
            st.button(
                "Use this machine order",
                disabled=not is_new,
                on_click=read_again,
                kwargs={"machine_order": tuple(chosen)},
            )
    with st.container(horizontal=True):
        _option(upload, "decimal", "Decimal mark", DECIMALS)
        _option(upload, "date_order", "Dates", DATE_ORDERS)
        _option(upload, "separator", "Separator", {name: name for name in SEPARATORS})
        _option(upload, "encoding", "Encoding", {name: name for name in _ENCODINGS})
    st.caption("A correction reads the file anew, so make it before you edit the plan.")


def _option(upload: Upload, field: str, label: str, choices: Mapping[Any, str], found: str = "") -> None:
    key, values, chosen = f"{field}_{upload.id}", list(choices), getattr(upload.options, field)
    st.selectbox(
        label,
        values,
        values.index(chosen) if chosen in values else None,
        choices.__getitem__,
        key=key,
        placeholder=found or "as found in the file",
        on_change=lambda: read_again(**{field: st.session_state[key]}),
    )


def _show_roles(upload: Upload) -> None:
    columns, key, by_words = upload.columns, f"roles_{upload.id}", {words: role for role, words in ROLES.items()}

    def correct() -> None:
        edits = st.session_state[key]["edited_rows"].items()
        changed = {columns[int(row)].key: by_words[cells["Read as"]] for row, cells in edits}
        read_again(roles={**(upload.options.roles or {}), **changed})

    rows = [(column.key, ROLES[column.role], " | ".join(column.sample[:4])) for column in columns]
    st.data_editor(
        pd.DataFrame(rows, columns=["Column", "Read as", "First cells"]),
        key=key,
        hide_index=True,
        disabled=["Column", "First cells"],
        column_config={"Read as": st.column_config.SelectboxColumn(options=list(by_words), required=True)},
        on_change=correct,
    )
