"""Dates as people write them."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, time
from typing import NamedTuple

from stwt_core.model.errors import AmbiguousInputError
from stwt_core.reading.cells.grid import Cell
from stwt_core.reading.options import DATE_ORDERS

_MONTH_NAMES = (
    "jan january sty styczeń stycznia i",
    "feb february lut luty lutego ii",
    "mar march marzec marca iii",
    "apr april kwi kwiecień kwietnia iv",
    "may maj maja v",
    "jun june cze czerwiec czerwca vi",
    "jul july lip lipiec lipca vii",
    "aug august sie sierpień sierpnia viii",
    "sep sept september wrz wrzesień września ix",
    "oct october paź październik października x",
    "nov november lis listopad listopada xi",
    "dec december gru grudzień grudnia xii",
)
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun|pon|wt|śr|czw|pt|pią|sob|nie|nd)[^\W\d]*[.,]* ")
_CLOCK = re.compile(r"(?:,? |t)(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)? ?(?:z|utc|[-+]\d\d:?\d\d)?$")
_YEAR_FIRST = re.compile(r"(\d{4})([-./])(\d\d?)\2(\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-./]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_DAY_NAME = re.compile(r"(?P<day>\d\d?)(?:st|nd|rd|th)?[-./ ]+(?P<month>[^\W\d]+)[-.,/ ]+(?P<year>\d{4}|\d\d)")
_NAME_DAY = re.compile(r"(?P<month>[^\W\d]+)[-. ]+(?P<day>\d\d?)(?:st|nd|rd|th)?[-, ]+(?P<year>\d{4})")


class Moment(NamedTuple):
    """A date read day first and month first (None if it does not fit)."""

    dmy: date | None
    mdy: date | None


def moment(cell: Cell) -> Moment | None:
    """The cell as a date, or None if it is none. Midnight counts as no time of day."""
    if isinstance(cell, date):
        day = cell.date() if isinstance(cell, datetime) and cell.time() == time() else cell
        return Moment(day, day) if cell.year > 1900 else None
    if not isinstance(cell, str) or not 6 <= len(cell) <= 50:
        return None
    text = _WEEKDAY.sub("", " ".join(unicodedata.normalize("NFKC", cell).casefold().split()))
    clock = (0, 0, 0)
    if found := _CLOCK.search(text):
        hour = int(found[1]) % 12 + 12 * (found[4] == "pm") if found[4] else int(found[1])
        clock, text = (hour, int(found[2]), int(found[3] or 0)), text[: found.start()]
    text = re.sub(r" ?r\.?$", "", text)
    if found := _YEAR_FIRST.fullmatch(text):
        dmy = mdy = _date(found[1], int(found[3]), int(found[4]), clock)
    elif found := _YEAR_LAST.fullmatch(text):
        dmy = _date(found[4], int(found[3]), int(found[1]), clock)
        mdy = _date(found[4], int(found[1]), int(found[3]), clock)
    elif found := _DAY_NAME.fullmatch(text) or _NAME_DAY.fullmatch(text):
        dmy = mdy = _date(found["year"], _MONTHS.get(found["month"], 0), int(found["day"]), clock)
    else:
        return None
    return Moment(dmy, mdy) if dmy or mdy else None


def _date(year: str, month: int, day: int, clock: tuple[int, int, int]) -> date | None:
    try:
        full = datetime(int(year) + 2000 * (len(year) == 2), month, day, *clock)
    except ValueError:
        return None
    if full.year <= 1900:
        return None
    return full if any(clock) else full.date()


def date_order(dates: Iterable[tuple[Cell, Moment]], notes: list[str]) -> str:
    """Whether the file puts the day or the month first. One order holds for all its dates."""
    written = [(str(cell), read) for cell, read in dates if read.dmy != read.mdy]
    if not written:
        return "dmy"
    day_first = sum(read.mdy is None for _, read in written)
    month_first = sum(read.dmy is None for _, read in written)
    # Nobody writes the month first with points.
    if not day_first and not month_first and not all(re.search(r"\d\. ?\d+\.", text) for text, _ in written):
        raise AmbiguousInputError(
            f"Dates such as '{written[0][0]}' fit both ways. Does the day or the month come first?",
            "date_order",
            DATE_ORDERS,
        )
    first = "month" if month_first > day_first else "day"
    notes.append(f"Dates such as '{written[0][0]}' were read with the {first} first.")
    return "mdy" if first == "month" else "dmy"
