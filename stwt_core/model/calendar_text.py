"""Hours, working days and days off as people type them, in a flag, a cell or a field. `place` names that in errors."""

import re
from collections.abc import Iterable
from datetime import date, datetime

from stwt_core.model.errors import InputError
from stwt_core.model.shifts import WEEKDAYS, DaysOff, Hours, checked_days_off, checked_hours, ranges_of, spans_of
from stwt_core.model.workcalendar import parse_date

_CLOCK = r"\s*(\d\d?(?:\.\d+)?)(?::([0-5]\d))?\s*"
_DASH = "[-–—]"
_ALL_DAY = ("24", "24h", "24/7", "all day")


def parse_workdays(text: str, place: str) -> tuple[int, ...]:
    """Such as Mon-Fri or Mon,Wed,Sat."""
    days: list[int] = []
    for item in _items(text):
        ends = [end.strip()[:3].title() for end in re.split(_DASH, item)]
        if len(ends) > 2 or not set(ends) <= set(WEEKDAYS):
            raise InputError(f"{place} has '{item}'; write days such as Mon-Fri or Mon,Wed,Sat.")
        first, last = WEEKDAYS.index(ends[0]), WEEKDAYS.index(ends[-1])
        days += [(first + step) % 7 for step in range((last - first) % 7 + 1)]
    return tuple(days)


def parse_spans(text: str, place: str) -> Hours:
    """Such as 8-16, 22-6 or 6-10,10:30-14."""
    if text.strip().lower() in _ALL_DAY:
        return 0.0, 24.0
    # Release 1.0 also took a comma between the two ends of one span.
    whole = re.fullmatch(f"{_CLOCK},{_CLOCK}", text)
    found = [whole] if whole else [re.fullmatch(f"{_CLOCK}{_DASH}{_CLOCK}", item) for item in _items(text)]
    if not found or not all(found):
        raise InputError(
            f"{place} is '{text}'; write the opening and closing time, such as 8-16, 22-6 or 7:30-12,12:30-17."
        )
    numbers = [list(map(float, each.groups("0"))) for each in found if each]
    try:
        return checked_hours([(opens + first / 60, closes + last / 60) for opens, first, closes, last in numbers])
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def parse_hours(text: str, place: str) -> tuple[Hours | None, dict[int, Hours]]:
    """The usual hours, and those of single weekdays: 7-16; Fri 7-12. Without usual hours the first is None."""
    usual = None
    by_day: dict[int, Hours] = {}
    for part in filter(str.strip, text.split(";")):
        named = re.fullmatch(r"\s*([A-Za-z][^\d:=]*)[:=]?\s*(\d.*)", part)
        if named and part.strip().lower() not in _ALL_DAY:
            by_day |= dict.fromkeys(parse_workdays(named[1], place), parse_spans(named[2], place))
        elif usual is None:
            usual = parse_spans(part, place)
        else:
            raise InputError(
                f"{place} is '{text}'; put a comma between the spans of one day, and name the day after a semicolon."
            )
    return usual, by_day


def parse_days_off(text: str, place: str) -> DaysOff:
    """Dates and ranges, such as 2027-05-03,2026-12-24..2027-01-03."""
    found = []
    for item in _items(text.replace(";", ",")):
        first, *rest = (parse_date(end.strip(), place) for end in re.split(r"\.\.| to | - |–", item, maxsplit=1))
        found.append((first, rest[0] if rest else first))
    try:
        return checked_days_off(found, "range")
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def parse_status(text: str, place: str) -> date | float:
    """A working time, a date, or a date and time."""
    text = text.strip()
    try:
        if not re.match(r"\d{4}-", text):
            return float(text)
        return datetime.fromisoformat(text) if len(text) > len("2027-03-01") else date.fromisoformat(text)
    except ValueError:
        raise InputError(
            f"{place} is '{text}'; write a working time, or a date such as 2027-03-01 or 2027-03-01T14:30."
        ) from None


def hours_text(hours: Hours | None, by_day: Iterable[tuple[int, Hours]] = ()) -> str:
    """What `parse_hours` reads back."""

    def clock(hour: float) -> str:
        minutes = round(60 * hour)
        return f"{minutes // 60}:{minutes % 60:02}".removesuffix(":00")

    def spans(each: Hours) -> str:
        return ",".join(f"{clock(opens)}-{clock(closes)}" for opens, closes in spans_of(each))

    return "; ".join([*([spans(hours)] if hours else []), *(f"{WEEKDAYS[day]} {spans(own)}" for day, own in by_day)])


def workdays_text(days: tuple[int, ...]) -> str:
    is_run = len(days) > 2 and days[-1] - days[0] == len(days) - 1
    return f"{WEEKDAYS[days[0]]}-{WEEKDAYS[days[-1]]}" if is_run else ",".join(WEEKDAYS[day] for day in days)


def days_off_text(days_off: DaysOff) -> str:
    def one(first: date, last: date) -> str:
        return str(first) if first == last else f"{first}..{last}"

    return ",".join(one(*each) for each in ranges_of(days_off))


def _items(text: str) -> list[str]:
    return [item.strip() for item in re.split("[,\n]", text) if item.strip()]
