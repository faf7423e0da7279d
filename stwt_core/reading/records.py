"""A table of planned and actual times."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stwt_core.model.errors import InputError
from stwt_core.model.history import Records
from stwt_core.model.instance import MAX_VALUE, Floats
from stwt_core.reading.cells.grid import Cell, Grid, Problems, cell_text, listing, quoted
from stwt_core.reading.cells.quantities import Quantity, decimal_mark, is_absent, quantity
from stwt_core.reading.cells.vocabulary import is_total
from stwt_core.reading.notes import warn
from stwt_core.reading.options import ReadOptions
from stwt_core.reading.parts import File, parts_of, without_hidden_rows
from stwt_core.reading.record_columns import RECORD_UNITS, RecordColumns, names_both_times, proposed_columns
from stwt_core.reading.tables.finding import table_below
from stwt_core.reading.tables.table import Table, is_value
from stwt_core.reading.tables.units import stated_unit

_HEADER_WITHIN = 30  # rows
_HOURS = {"seconds": 1 / 3600, "minutes": 1 / 60, "hours": 1.0}
_DAYS = {"days": 1.0, "weeks": 5.0}
_ODD_RATIO = 3  # work that typically takes this many times its plan, or that part of it, hints at a wrong unit


class DayLengthError(InputError):
    """The records count in days and in hours, and nothing says how long a day is."""


def read_records(
    file: File, options: ReadOptions = ReadOptions(), given: RecordColumns = RecordColumns(), stages: Sequence[str] = ()
) -> tuple[Records, list[str]]:
    """The records in a file, and notes on what was used and left out. `stages` are the plan's, if there is one."""
    notes: list[str] = []
    table = record_table(file, options, given, notes)
    return records_in(table, proposed_columns(table, given, stages, notes), options, notes), notes


def record_table(file: File, options: ReadOptions, given: RecordColumns, notes: list[str]) -> Table:
    """The first table whose headings name planned and actual times, or else the first one with headings."""
    grids = {name: grid for name, grid in parts_of([file], options, notes).items() if isinstance(grid, Grid)}
    rows = [(name, index) for name, grid in grids.items() for index in range(min(len(grid.rows), _HEADER_WITHIN))]
    texts = {(name, index): _headings(grids[name].rows[index]) for name, index in rows}
    named = [place for place in rows if names_both_times(texts[place], given)]
    headers = named or [place for place in rows if len(texts[place]) > 1]
    if not headers:
        raise InputError("No table with headings was found. It needs the columns 'planned' and 'actual'.")
    sheet, index = headers[0]
    if others := [quoted(name) for name in grids if name != sheet]:
        notes.append(f"The records are from the sheet {quoted(sheet)}, and not from {listing(others)}.")
    visible = without_hidden_rows(grids[sheet], ReadOptions(hidden_rows=options.hidden_rows or "keep"), notes)
    table = _with_distinct_headings(table_below(visible, index))
    if totals := [row for row, cell in enumerate(table.columns[0]) if is_total(cell_text(cell))]:
        notes.append(f"Left out as totals: {table.row_label(*totals)}.")
    return table.without_rows(totals)


def _headings(row: Sequence[Cell]) -> list[str]:
    return [cell_text(cell) for cell in row if cell != "" and not is_value(cell)]


def _with_distinct_headings(table: Table) -> Table:
    headers = list(table.headers)
    for column, name in enumerate(table.headers):
        if not name or name in table.headers[:column]:
            headers[column] = f"{name} ({table.column_label(column)})".strip()
    return replace(table, headers=headers)


def records_in(table: Table, columns: RecordColumns, options: ReadOptions, notes: list[str]) -> Records:
    """The rows that have both times, by `columns` that leave nothing open."""
    if not (columns.planned and columns.actual):
        raise InputError(
            "It is not clear which columns hold the 'planned' and 'actual' times. "
            f"The table has {listing(list(map(quoted, table.headers)))}."
        )
    if columns.planned == columns.actual:
        raise InputError(f"{quoted(columns.planned)} cannot be both the planned and the actual time.")
    notes += _columns_used(table, columns)
    planned, actual = _times(table, columns, options, notes)
    has_both = (planned > 0) & ~np.isnan(actual)
    usable = has_both & (actual > 0)
    if len(lacking := np.flatnonzero(~has_both)):
        notes.append(f"Left out, for lack of a planned or an actual time: {table.row_label(*lacking.tolist())}.")
    if len(unbooked := np.flatnonzero(has_both & ~usable)):
        notes.append(f"Left out as not done or not booked, with an actual of 0: {table.row_label(*unbooked.tolist())}.")

    def texts(name: str | None) -> list[str] | None:
        if not name:
            return None
        cells = table.columns[table.headers.index(name)]
        return [cell_text(cells[row]) for row in np.flatnonzero(usable).tolist()]

    records = Records.of(planned[usable], actual[usable], texts(columns.stage), texts(columns.project))
    if len(records) and not 1 / _ODD_RATIO < (typical := float(np.median(records.ratios))) < _ODD_RATIO:
        warn(notes, f"Work typically took {typical:.2g} times its plan. Check the two columns, and their units.")
    return records


def _columns_used(table: Table, columns: RecordColumns) -> list[str]:
    used = {
        "planned times": (columns.planned, columns.planned_unit),
        "actual times": (columns.actual, columns.actual_unit),
        "stages": (columns.stage, ""),
        "projects": (columns.project, ""),
    }
    parts = [
        f"{what} from {quoted(name)}" + (f" in {unit}" if unit else "") for what, (name, unit) in used.items() if name
    ]
    notes = [f"Used: {', '.join(parts)}."]
    names = {name for name, _ in used.values()}
    if unused := [quoted(name) for name in table.headers if name not in names]:
        notes.append(f"Not used: {listing(unused)}.")
    return notes


def _times(table: Table, columns: RecordColumns, options: ReadOptions, notes: list[str]) -> tuple[Floats, Floats]:
    """The planned and the actual times in one unit, with NaN where there is none."""
    places = [table.headers.index(name or "") for name in (columns.planned, columns.actual)]
    problems = Problems()
    numbers = [_numbers(table, place, options.decimal, problems) for place in places]
    problems.check()
    pairs = [pair for by_cell in numbers for pair in by_cell.items()]
    mark = options.decimal or decimal_mark(pairs, table.separator, notes)
    units = [
        {cell: stated_unit(read.unit, unit or "") for cell, read in by_cell.items() if getattr(read, mark)}
        for by_cell, unit in zip(numbers, (columns.planned_unit, columns.actual_unit), strict=True)
    ]
    factors = _unit_factors({unit for by_cell in units for unit in by_cell.values()}, columns.hours_a_day, notes)
    times = []
    for place, by_cell, unit_of in zip(places, numbers, units, strict=True):
        values = {cell: _value(read, mark) * factors.get(unit_of.get(cell, ""), 1.0) for cell, read in by_cell.items()}
        times.append(np.array([values.get(cell, np.nan) for cell in table.columns[place]], float))
    return times[0], times[1]


def _value(read: Quantity, mark: str) -> float:
    """A number that fits only one decimal mark has that one."""
    values = (getattr(read, mark), read.point, read.comma)
    return next(value for value in values if value is not None)


def _numbers(table: Table, column: int, mark: str | None, problems: Problems) -> dict[Cell, Quantity]:
    numbers = {}
    for row, cell in enumerate(table.columns[column]):
        if cell in numbers or is_absent(cell):
            continue
        read = quantity(cell)
        if read is None or read.unit not in ("", "clock", *RECORD_UNITS):
            problems.add(row, f"{table.place(row, column)}: {quoted(cell)} is not a length of time.")
        elif mark and getattr(read, mark) is None:
            problems.add(row, f"{table.place(row, column)}: {quoted(cell)} is not a number with a decimal {mark}.")
        elif not 0 <= _value(read, "point") <= MAX_VALUE:
            problems.add(row, f"{table.place(row, column)}: {quoted(cell)} is not from 0 to {MAX_VALUE:g}.")
        else:
            numbers[cell] = read
    return numbers


def _unit_factors(units: set[str], hours_a_day: float | None, notes: list[str]) -> dict[str, float]:
    """From each unit to a common one. Numbers without a unit have the factor 1."""
    named = [unit for unit in RECORD_UNITS if unit in units]
    if "" in units and len(named) > 1:
        raise InputError(
            f"The times are in {' and '.join(named)}, and some have no unit. Say which unit each column has."
        )
    if "" in units and named:
        warn(notes, f"Times without a unit were taken to be in {named[0]}, like the others.")
    if len(named) < 2:
        return {}
    if "weeks" in named:
        notes.append(f"A week counts as {_DAYS['weeks']:g} days.")
    for scale in (_HOURS, _DAYS):
        if scale.keys() >= set(named):
            return scale
    if hours_a_day is None:
        raise DayLengthError(f"The times are in {' and '.join(named)}. Say how many hours a working day has.")
    notes.append(f"A day counts as {hours_a_day:g} hours.")
    return _HOURS | {unit: days * hours_a_day for unit, days in _DAYS.items()}
