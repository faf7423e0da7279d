"""A sheet of stages: crews, waits, and each one's own hours."""

from dataclasses import replace

import numpy as np

from stwt_core.model.calendar_text import parse_days_off, parse_hours, parse_workdays
from stwt_core.model.errors import AmbiguousInputError
from stwt_core.model.instance import MAX_CAPACITY, Floats, Instance
from stwt_core.model.workcalendar import StageCalendar
from stwt_core.reading.cells.grid import Problems, cell_text, listing, quoted
from stwt_core.reading.cells.vocabulary import heading
from stwt_core.reading.line.sheets import LineSheet
from stwt_core.reading.notes import warn
from stwt_core.reading.options import ReadOptions
from stwt_core.reading.tables.long_form import loosely
from stwt_core.reading.tables.values import read_values

_LUCK = {"spread": "spreads", "setback-chance": "setback_chances", "setback-time": "setback_times"}


def stage_places(sheet: LineSheet, plan: Instance, problems: Problems) -> list[int]:
    """The stage that each row names, or −1 for a blank."""
    known = {spelled(name): place for spelled in (loosely, str) for place, name in enumerate(plan.machines)}
    places = []
    for row, text in enumerate(map(cell_text, sheet.cells("machine"))):
        places.append(known.get(text, known.get(loosely(text), -1)))
        if text and places[-1] < 0:
            where = sheet.table.place(row, sheet.roles.index("machine"))
            problems.add(row, f"{where}: the plan has no stage {quoted(text)}; it has {listing(plan.machines, 20)}.")
    return places


def numbers_of(sheet: LineSheet, plan: Instance, options: ReadOptions, notes: list[str]) -> dict[int, Floats]:
    """The sheet's columns of numbers, with its times in the plan's unit."""
    own: list[str] = []
    options = replace(options, calendar=plan.calendar, time_unit=None)
    values = read_values(sheet.table, sheet.roles, options, Problems(), own, plan.time_unit)
    notes += [note for note in own if "as the file says" not in note]
    if values.time_unit and not plan.time_unit:
        warn(notes, f"These times are in {values.time_unit}; the jobs' name no unit, and were taken to be so too.")
    return values.columns


def with_stages(plan: Instance, sheet: LineSheet, options: ReadOptions, notes: list[str]) -> Instance:
    problems, table = Problems(), sheet.table
    places = stage_places(sheet, plan, problems)
    for row, place in enumerate(places):
        if place >= 0 and place in places[:row]:
            problems.add(row, f"The stage {quoted(plan.machines[place])} stands again in {table.row_label(row)}.")
        elif sheet.cells("machine")[row] == "":
            problems.add(row, f"{table.place(row, sheet.roles.index('machine'))}: the stage has no name.")
    problems.check()
    by_calendar = "wait" in sheet.roles and heading(table.headers[sheet.roles.index("wait")]).day_kind == "calendar"
    # Only the stage's own wait may be in calendar time: "3 calendar days".
    in_cell = [bool(heading(cell_text(cell)).day_kind) for cell in sheet.cells("wait")]
    calendars, elapsed = list(plan.stage_calendars), list(plan.calendar_waits)
    capacity, waits = plan.capacity.astype(float), plan.waits.copy()
    luck = {role: getattr(plan, name).copy() for role, name in _LUCK.items()}
    for row, place in enumerate(places):
        hours, workdays, downtime = (cell_text(sheet.cells(role)[row]) for role in ("hours", "workdays", "downtime"))
        where = f"The stage {quoted(plan.machines[place])}"
        if hours or workdays or downtime:
            usual, by_day = parse_hours(hours, f"{where}: hours")
            days = parse_workdays(workdays, f"{where}: workdays") or None
            calendars[place] = StageCalendar(
                usual, days, parse_days_off(downtime, f"{where}: downtime"), tuple(by_day.items())
            )
    if plan.calendar is None and (any(calendars) or any(in_cell) or (by_calendar and any(sheet.cells("wait")))):
        raise AmbiguousInputError(
            "The stages have hours or waits in calendar time, so the plan needs a start date.", "calendar"
        )
    for rows in ([row for row, own in enumerate(in_cell) if own == wanted] for wanted in (False, True)):
        part = _rows_of(sheet, rows, in_cell[rows[0]]) if rows else None
        for column, cells in numbers_of(part, plan, options, notes).items() if part else ():
            for row, value in ((row, value) for row, value in zip(rows, cells, strict=True) if not np.isnan(value)):
                if sheet.roles[column] == "wait":
                    waits[:, places[row]], elapsed[places[row]] = value, bool(value) and (by_calendar or in_cell[row])
                elif sheet.roles[column] in luck:
                    luck[sheet.roles[column]][:, places[row]] = value
                elif value in range(1, MAX_CAPACITY + 1):
                    capacity[places[row]] = value
                else:
                    problems.add(
                        row, f"{table.place(row, column)}: {value:g} is no whole number from 1 to {MAX_CAPACITY}."
                    )
    problems.check()
    return plan.replace(
        capacity=capacity,
        waits=waits,
        calendar_waits=elapsed,
        stage_calendars=calendars,
        **{_LUCK[role]: cells for role, cells in luck.items()},
    )


def _rows_of(sheet: LineSheet, rows: list[int], in_calendar_time: bool) -> LineSheet:
    """Those rows alone. The word 'calendar' goes from the waits' cells to their header."""
    table = sheet.table.without_rows(sorted(set(range(len(sheet.table.rows))) - set(rows)))
    if in_calendar_time:
        column, headers, columns = sheet.roles.index("wait"), list(table.headers), list(table.columns)
        headers[column] = f"calendar {headers[column]}"
        columns[column] = [
            " ".join(part for part in str(cell).split() if not heading(part).day_kind) for cell in columns[column]
        ]
        table = replace(table, headers=headers, columns=columns)
    return replace(sheet, table=table)
