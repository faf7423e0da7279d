"""Columns of cells to numbers in one time unit."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from stwt_core.model.errors import AmbiguousInputError
from stwt_core.model.instance import MAX_VALUE, Floats
from stwt_core.model.workcalendar import TIME_UNITS, Calendar
from stwt_core.reading.cells.dates import Moment, date_order, moment
from stwt_core.reading.cells.grid import Cell, Problems, listing, quoted
from stwt_core.reading.cells.quantities import CURRENCIES, Quantity, decimal_mark, is_absent, quantity
from stwt_core.reading.cells.vocabulary import heading
from stwt_core.reading.options import ReadOptions
from stwt_core.reading.tables.table import Table

_WHAT = {"time": "time", "due": "due date", "weight": "penalty", "release": "release date"}
_SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600}
_MONEY = frozenset(CURRENCIES.values())
Parsed = dict[Cell, Quantity | Moment | None]


@dataclass(frozen=True)
class Values:
    """The numbers of each time, due date, weight and release column, with NaN where absent."""

    columns: dict[int, Floats]
    time_unit: str
    currency: str
    calendar: Calendar | None


def read_values(table: Table, roles: list[str], options: ReadOptions, problems: Problems, notes: list[str]) -> Values:
    """Raises all of `problems`, with the bad cells added, before it asks anything."""
    known: Parsed = {}
    parsed: dict[int, Parsed] = {}
    for column, role in enumerate(roles):
        if role in _WHAT:
            distinct = dict.fromkeys(table.columns[column])
            known.update({cell: quantity(cell) or moment(cell) for cell in distinct if cell not in known})
            parsed[column] = {cell: known[cell] for cell in distinct if known[cell] or not is_absent(cell)}
            _report(table, column, _faults(parsed[column], role, options), problems)
    problems.check()
    if marks := [quoted(cell) for cell, read in known.items() if read is None and cell != ""]:
        notes.append(f"Cells with {listing(marks)} were read as blank.")

    dates = [(cell, read) for cell, read in known.items() if isinstance(read, Moment)]
    if dates and options.calendar is None:
        raise AmbiguousInputError(
            f"The file has calendar dates, such as {quoted(dates[0][0])}. To turn them into working time, "
            "the plan needs a start date.",
            "calendar",
        )
    order = options.date_order or date_order(dates, notes)
    numbers = ((cell, read) for cell, read in known.items() if isinstance(read, Quantity))
    mark = options.decimal or decimal_mark(numbers, table.separator, notes)
    units = _Units(table, roles, parsed, options, notes)
    columns = {}
    for column, cells in parsed.items():
        converted: dict[Cell, float] = {}
        misfits: dict[Cell, str] = {}
        for cell, read in cells.items():
            if isinstance(read, Quantity):
                value = read.point if read.comma is None or (mark == "point" and read.point is not None) else read.comma
                converted[cell] = units.convert(value or 0.0, read.unit, column)
            elif day := getattr(read, order):
                converted[cell] = units.working_time(day, roles[column])
            else:
                misfits[cell] = f"is no date with the {'day' if order == 'dmy' else 'month'} first, as the others are"
        _report(table, column, misfits, problems)
        columns[column] = np.array([converted.get(cell, np.nan) for cell in table.columns[column]])
    problems.check()
    if dates:
        units.note_calendar()
    return Values(columns, units.unit, _currency(table, roles, parsed, problems), units.calendar)


def _faults(cells: Parsed, role: str, options: ReadOptions) -> dict[Cell, str]:
    faults: dict[Cell, str] = {}
    takes_dates = role in ("due", "release")
    n_dates = sum(isinstance(read, Moment) for read in cells.values())
    for cell, read in cells.items():
        if read is None:
            faults[cell] = "is neither a number nor a date" if takes_dates else "is not a number"
        elif isinstance(read, Moment):
            if not takes_dates:
                faults[cell] = f"is a date, where a {_WHAT[role]} is expected"
        else:
            value = read.comma if read.point is None else read.point
            if options.decimal and getattr(read, options.decimal) is None:
                faults[cell] = f"is not a number with a decimal {options.decimal}"
            elif read.unit and (read.unit in _MONEY) != (role == "weight"):
                faults[cell] = f"has a unit that does not fit a {_WHAT[role]}"
            elif value is None or abs(value) > MAX_VALUE:
                faults[cell] = f"is beyond ±{MAX_VALUE:g}"
            elif value < 0 and role != "due":
                faults[cell] = f"is negative, which a {_WHAT[role]} cannot be"
            elif takes_dates and n_dates and value:  # 5.03 among dates is a date without its year
                faults[cell] = "is a number in a column of dates"
    return faults


def _report(table: Table, column: int, faults: dict[Cell, str], problems: Problems) -> None:
    if faults:
        cells = table.columns[column]
        rows = [row for row, cell in enumerate(cells) if cell in faults]
        texts = (f"{table.place(row, column)}: {quoted(cells[row])} {faults[cells[row]]}." for row in rows)
        problems.add_many(rows, texts)


def _currency(table: Table, roles: list[str], parsed: dict[int, Parsed], problems: Problems) -> str:
    found: dict[str, str] = {}
    for column in (column for column in parsed if roles[column] == "weight"):
        found.setdefault(heading(table.headers[column]).currency, quoted(table.headers[column]))
        for cell, read in parsed[column].items():
            if isinstance(read, Quantity) and read.unit not in found:
                found[read.unit] = f"{table.place(table.columns[column].index(cell), column)}: {quoted(cell)}"
    found.pop("", None)
    if len(found) > 1:
        problems.add(0, f"The penalties are in several currencies ({'; '.join(found.values())}). Use one.")
        problems.check()
    return next(iter(found), "")


class _Units:
    """Brings times that name their unit, in the cell or the header, to the plan's one unit."""

    def __init__(
        self,
        table: Table,
        roles: list[str],
        parsed: dict[int, Parsed],
        options: ReadOptions,
        notes: list[str],
    ) -> None:
        self._notes = notes
        self._headed = {column: heading(table.headers[column]).unit for column in parsed if roles[column] != "weight"}
        stated = {
            column: Counter(
                self._stated(read.unit, column)
                for read in parsed[column].values()
                if isinstance(read, Quantity) and (read.point or read.comma)
            )
            for column in self._headed
        }
        of_times = sum((units for column, units in stated.items() if roles[column] == "time"), Counter[str]())
        of_all = sum(stated.values(), Counter[str]())
        named = [unit for unit, _ in (of_times if of_times.keys() - {""} else of_all).most_common() if unit]
        given = options.time_unit or ""
        if len(named) > 1 and "" in of_all and not given:
            raise AmbiguousInputError(
                f"The file has times in {' and '.join(named)}. In which unit are the numbers without one?",
                "time_unit",
                {unit: unit.capitalize() for unit in TIME_UNITS},
            )
        calendar = options.calendar
        if not of_times.keys() - {""} and calendar:  # bare times are in the calendar's unit
            given = given or calendar.unit
        self.unit = given or (min(named, key=["seconds", *TIME_UNITS].index) if named else "")
        self._bare = named[0] if len(named) == 1 and "" not in of_times else self.unit
        if calendar:
            self.unit = self.unit if self.unit in TIME_UNITS else "minutes" if self.unit else calendar.unit
            calendar = replace(calendar, unit=self.unit)
        self.calendar = calendar
        if any(getattr(read, "unit", "") == "clock" for column in stated for read in parsed[column].values()):
            notes.append("Values such as 1:30 were read as lengths of time, not as times of day.")
        if others := [unit for unit in of_all if unit and unit != self.unit]:
            notes.append(f"Times in {' and '.join(others)} were converted to {self.unit}.")
        elif named:
            notes.append(f"The times are in {self.unit}, as the file says.")
        if named and "" in of_all:
            notes.append(f"Numbers without a unit were taken to be in {self._bare}.")

    def _stated(self, unit: str, column: int) -> str:
        if unit == "clock":  # under "(min)", 1:30 is a minute and a half
            return "minutes" if self._headed[column] == "minutes" else "hours"
        return unit or self._headed[column]

    def convert(self, value: float, unit: str, column: int) -> float:
        if column not in self._headed or not value:
            return value
        source = self._stated(unit, column) or self._bare
        if source == self.unit:
            return value
        # Rounding takes away the float noise that would break a tie with a due date.
        return float(f"{value * self._seconds(source, source) / self._seconds(self.unit, source):.15g}")

    def _seconds(self, unit: str, source: str) -> float:
        if unit in _SECONDS:
            return _SECONDS[unit]
        if self.calendar is None:
            raise AmbiguousInputError(
                f"The plan mixes {source} and {self.unit}. To convert them, it needs a calendar: "
                "a start date, with the working days and hours.",
                "calendar",
            )
        day = 3600 * (self.calendar.hours[1] - self.calendar.hours[0])
        return day if unit == "days" else day * len(self.calendar.workdays)

    def working_time(self, day: date, role: str) -> float:
        assert self.calendar is not None
        value = self.calendar.to_time(day, day_end=role == "due")
        early = "Release dates before the start date count as the start."
        if role == "release" and value < 0 and early not in self._notes:
            self._notes.append(early)
        return value if role == "due" else max(value, 0.0)

    def note_calendar(self) -> None:
        assert self.calendar is not None
        self._notes.append(
            f"Dates became working {self.unit} from {self.calendar.start}. Without a time of day, a due date "
            "is the end of its day and a release date the start."
        )
