"""What a column of dates needs settled as a whole: placeholders, day numbers, midnight and offsets."""

from datetime import date, datetime

from stwt_core.reading.cells.dates import SERIALS, Moment, from_serial, is_midnight, is_placeholder
from stwt_core.reading.cells.grid import Cell, listing, quoted
from stwt_core.reading.cells.quantities import Quantity
from stwt_core.reading.notes import warn

Parsed = dict[Cell, Quantity | Moment | None]


def _number(read: Quantity | Moment | None) -> float:
    return (read.point or read.comma or 0.0) if isinstance(read, Quantity) and not read.unit else 0.0


def settled(cells: Parsed, name: str, may_be_serials: bool, notes: list[str]) -> Parsed:
    """The column `name` without its placeholders, and with each date as precise as it was meant."""
    has_dates = any(isinstance(read, Moment) for read in cells.values())
    empty = [
        cell
        for cell, read in cells.items()
        if is_placeholder(cell) or (has_dates and isinstance(read, Quantity) and not (read.point or read.comma))
    ]
    if empty:
        notes.append(f"Under {name}, {listing(map(quoted, empty))} stands for no date, and was read as blank.")
        cells = {cell: read for cell, read in cells.items() if cell not in empty}
    numbers = {cell: _number(read) for cell, read in cells.items() if not isinstance(read, Moment)}
    if numbers and may_be_serials and all(SERIALS[0] < number < SERIALS[1] for number in numbers.values()):
        notes.append(f"The numbers under {name} were read as a spreadsheet's dates.")
        cells = cells | {cell: from_serial(number) for cell, number in numbers.items()}

    moments = {cell: read for cell, read in cells.items() if isinstance(read, Moment)}
    if offsets := sorted({read.offset for read in moments.values()} - {""}):
        warn(
            notes,
            f"The times under {name} carry an offset ({listing(offsets)}). They were read as written, as the site's "
            "wall-clock times; convert them first if they are not.",
        )
    timed = [day for read in moments.values() if isinstance(day := read.dmy or read.mdy, datetime)]
    if timed and all(map(is_midnight, timed)) and not any("24:00" in str(cell) for cell in moments):
        notes.append(f"Every time of day under {name} is 00:00, so they were read as whole dates.")
        cells = cells | {cell: Moment(_day(read.dmy), _day(read.mdy)) for cell, read in moments.items()}
    return cells


def _day(moment: date | None) -> date | None:
    return moment.date() if isinstance(moment, datetime) else moment
