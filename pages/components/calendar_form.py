"""The calendar that turns dates into working time."""

from collections.abc import Callable
from datetime import date, time

import streamlit as st

from pages.components.draft import Draft
from pages.components.session import FILE
from pages.components.upload import Upload, current_upload, read_again
from pages.components.widgets import problems
from stwt_core.model.errors import InputError
from stwt_core.model.workcalendar import TIME_UNITS, WEEKDAYS, Calendar, parse_date

_EARLIEST, _LATEST = date(1950, 1, 1), date(2200, 1, 1)


def ask_for_calendar(upload: Upload) -> None:
    """For a file that cannot be read without one."""
    _form(f"file_{upload.id}", None, "days", "Read the file with this calendar", lambda new: read_again(calendar=new))


def show_calendar(draft: Draft) -> None:
    plan, key = draft.instance, f"calendar_{draft.id}"
    keeps_dates = plan.calendar is not None and st.checkbox(
        "Keep due and release dates on their real dates",
        value=True,
        help="Otherwise they keep their working time from the start, and so move with the start date.",
    )

    def apply(calendar: Calendar) -> None:
        upload = current_upload()
        is_untouched_file = upload and not upload.error and st.session_state["plan"] == FILE and not draft.is_changed
        if upload and is_untouched_file and upload.has_dates and keeps_dates:
            read_again(calendar=calendar, time_unit=calendar.unit)  # the file still knows the dates on days off
        else:
            draft.edit(plan.with_calendar(calendar, keep_dates=keeps_dates))

    _form(key, plan.calendar, plan.time_unit, "Apply the calendar", apply)
    if plan.calendar:
        st.button("Remove the calendar", on_click=draft.edit, args=(plan.replace(calendar=None),))


def _form(key: str, calendar: Calendar | None, unit: str, button: str, apply: Callable[[Calendar], None]) -> None:
    shown = calendar or Calendar(date.today(), unit if unit in TIME_UNITS else "days")
    with st.form(key, border=False):
        start, units, opens, closes = st.columns(4)
        earliest, latest = min(_EARLIEST, shown.start), max(_LATEST, shown.start)
        start.date_input("Work starts on", shown.start, earliest, latest, key=f"{key}_start")
        units.selectbox("The times are in", TIME_UNITS, TIME_UNITS.index(shown.unit), key=f"{key}_unit")
        for column, label, hour in ((opens, "opens", shown.hours[0]), (closes, "closes", shown.hours[1])):
            column.time_input(f"The day {label} at", time(*divmod(round(60 * hour) % 1440, 60)), key=f"{key}_{label}")
        days = [WEEKDAYS[day] for day in shown.workdays]
        st.pills("Working days", WEEKDAYS, selection_mode="multi", default=days, key=f"{key}_days")
        holidays = ", ".join(map(str, shown.holidays))
        st.text_input("Holidays, as YYYY-MM-DD with commas between", holidays, key=f"{key}_holidays")
        st.form_submit_button(button, on_click=_submit, args=(key, apply))
    if causes := st.session_state.pop(f"{key}_problems", None):
        problems("This calendar cannot be used.", causes)


def _submit(key: str, apply: Callable[[Calendar], None]) -> None:
    start, unit, opens, closes, days, holidays = (
        st.session_state[f"{key}_{name}"] for name in ("start", "unit", "opens", "closes", "days", "holidays")
    )
    hours = (opens.hour + opens.minute / 60, closes.hour + closes.minute / 60 or 24)
    try:
        days_off = tuple(parse_date(text, "Holidays") for text in holidays.replace(",", " ").split())
        apply(Calendar(start, unit, tuple(map(WEEKDAYS.index, days)), hours, days_off))
    except InputError as error:
        st.session_state[f"{key}_problems"] = error.problems
