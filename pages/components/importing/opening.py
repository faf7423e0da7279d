"""The import: bringing files in, the open questions, the plan that would result, and accepting it."""

from collections.abc import Iterable

import streamlit as st

from pages.components.display.widgets import caption, escape_markdown, problems, without_flags
from pages.components.editing.calendar_form import calendar_form
from pages.components.editing.line_forms import is_real_line
from pages.components.editing.plan_sheet import PlanSheet, has_due_dates_per_operation
from pages.components.importing.corrections import (
    show_corrections,
    show_machine_order,
    show_pointing,
    show_questions,
    show_status_question,
)
from pages.components.importing.uploading import (
    accept,
    answer_with,
    can_renew,
    current_upload,
    open_upload,
    read_again,
    set_renewal,
)
from pages.components.navigation import page
from pages.components.state.upload import Upload
from pages.components.tab.arriving import home_of
from pages.components.tab.session import FILE, current_draft, open_project
from stwt_core.model.errors import AmbiguousInputError
from stwt_core.model.instance import Instance
from stwt_core.model.workcalendar import Calendar
from stwt_core.projects.project import Project
from stwt_core.reading.assembly import BY_QUANTITY
from stwt_core.reading.plans import Reading
from stwt_core.reporting.exports.templates import templates
from stwt_core.reporting.plan_changes import plan_changes
from stwt_core.reporting.read_back import read_back
from stwt_core.reporting.wording import counted

_ROWS_IN_PREVIEW = 5


def show_opening() -> bool:
    """Returns whether an import is waiting for an answer, or to be accepted."""
    file, paste, blank = st.tabs(["Open a file", "Paste from a spreadsheet", "Templates"])
    file.file_uploader(
        (
            "CSV, Excel, ODS or a benchmark file of up to 20 MB, or a project saved by STWT. "
            "Several files are joined like the sheets of a workbook."
        ),
        accept_multiple_files=True,
        key=_uploader_key(),
        on_change=_take_files,
    )
    with paste:
        st.text_area("Copy the cells, with their header row, and paste them here", key="pasted_plan")
        st.button(
            "Read the pasted table",
            on_click=lambda: open_upload([("Pasted table", st.session_state["pasted_plan"].encode())]),
        )
    for name, (about, content) in templates().items():
        with blank.container(horizontal=True, vertical_alignment="center"):
            st.download_button(escape_markdown(name), content, name, on_click="ignore", icon=":material/download:")
            caption(about)
    blank.button("Start a plan here, without a file", on_click=_start_blank)
    upload = current_upload()
    with st.container():
        if upload and (not upload.is_accepted or st.session_state["plan"] == FILE):
            _show_import(upload)
    return bool(upload and not upload.is_accepted and (upload.reading or isinstance(upload.error, AmbiguousInputError)))


def _uploader_key() -> str:
    """A new one after each import, so that the next file does not join the last."""
    return "uploaded" + "_" * st.session_state.get("imports", 0)


def _take_files() -> None:
    if files := st.session_state[_uploader_key()]:
        open_upload([(file.name, file.getvalue()) for file in files])
        if st.session_state["upload"].is_accepted:
            _clear_uploader()


def _clear_uploader() -> None:
    st.session_state["imports"] = st.session_state.get("imports", 0) + 1


def _accept() -> None:
    accept()
    _clear_uploader()


def _discard() -> None:
    st.session_state["upload"] = None
    _clear_uploader()


def _start_blank() -> None:
    _discard()
    open_project(Project(Instance([[1, 1]], jobs=["Job 1"], machines=["Stage 1", "Stage 2"], name="New plan")))


def _show_import(upload: Upload) -> None:
    error, reading, name = upload.error, upload.reading, escape_markdown(upload.name)
    if can_renew() and not upload.is_accepted and not upload.is_project:
        key = f"renews_{upload.id}"
        label = "This is a new export for the open plan: keep its calendar, stages and settings"
        st.toggle(label, upload.renews, key=key, on_change=lambda: set_renewal(st.session_state[key]))
    if isinstance(error, AmbiguousInputError):
        st.warning(f"**One question about {name}.** {escape_markdown(without_flags(error.question))}")
        _show_answers(upload, error)
    elif error:
        problems(f"{name} cannot be read. The plan in use stays as it is.", list(map(without_flags, error.problems)))
    elif reading and upload.is_accepted:
        st.success(f"**{name} is now the plan in use.**{_listed(reading)}")
        home = home_of(current_draft())
        label = "**Go on to its week**" if home == "week" else "**Go on to find its best sequence**"
        st.page_link(page(home), label=label, icon=":material/arrow_forward:")
    elif reading:
        _show_result(upload, reading)
    if not upload.is_accepted:
        with st.container(horizontal=True):
            if reading:
                st.button("Use this plan", type="primary", on_click=_accept)
            st.button("Cancel the import", on_click=_discard)
    if upload.is_project:
        return
    is_refused = error is not None and (
        not isinstance(error, AmbiguousInputError) or error.option in ("roles", "sheets")
    )
    if reading and not upload.is_accepted:
        with st.expander("Every note on the reading"):
            st.markdown(_listed(reading))
    with st.expander("How the file was understood: check or correct it", expanded=is_refused or upload.is_corrected):
        show_corrections(upload)
    if not upload.is_accepted:
        with st.expander("If all else fails: point at the columns"):
            show_pointing(upload)


def _bullets(sentences: Iterable[str]) -> str:
    return "".join(f"\n- {escape_markdown(without_flags(sentence))}" for sentence in sentences)


def _listed(reading: Reading) -> str:
    return _bullets(note for note in reading.notes if note not in reading.warnings)


def _show_answers(upload: Upload, error: AmbiguousInputError) -> None:
    def take_calendar(calendar: Calendar, unit: str | None) -> None:
        read_again(calendar=calendar, time_unit=unit)

    if error.option == "calendar":
        calendar_form(
            f"file_{upload.id}",
            None,
            upload.options.time_unit or "",
            "Read the file with this calendar",
            take_calendar,
            upload.title_date,
        )
    elif error.option == "as_of":
        show_status_question(upload)
    elif error.option == "machine_order":
        show_machine_order(upload, tuple(error.choices))
        return
    with st.container(horizontal=True):
        for place, (value, meaning) in enumerate(error.choices.items()):
            key = f"answer_{place}_{upload.id}"
            st.button(escape_markdown(meaning), key=key, on_click=answer_with, args=(error.option, value))


def _show_result(upload: Upload, reading: Reading) -> None:
    plan, questions = reading.instance, upload.open_questions
    scaled = [note for note in reading.notes if note == BY_QUANTITY]
    st.success(f"**{escape_markdown(upload.name)} would give this plan.**{_bullets([*read_back(plan), *scaled])}")
    if upload.renews:
        st.markdown(
            f"**What changes.** You can undo it afterwards.{_bullets(plan_changes(upload.open_project().plan, plan))}"
        )
        show_status_question(upload)
    if reading.footnotes:
        st.markdown(f"**The file's own notes**{_bullets(reading.footnotes)}")
    if reading.left_out:
        st.markdown(f"**Left out**{_bullets(reading.left_out)}")
    for warning in reading.warnings:
        if not any(question.text in warning for question in questions):
            st.warning(escape_markdown(without_flags(warning)))
    if questions:
        with st.container(border=True):
            st.markdown(f"**{counted(len(questions), 'question')}.** Using the plan confirms the answers shown.")
            show_questions(upload, questions)
    if plan.routes is None:
        sheet = PlanSheet(plan, has_due_dates_per_operation(plan), is_real_line(plan))
        rows = sheet.frame({}).head(_ROWS_IN_PREVIEW).drop(columns="priority").dropna(axis=1, how="all")
        st.dataframe(rows, hide_index=True, column_config=sheet.column_config(), placeholder="")
