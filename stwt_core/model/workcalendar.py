"""Working time and real dates."""

import math
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property

import numpy as np

from stwt_core.model.errors import InputError

TIME_UNITS = ("minutes", "hours", "days", "weeks")
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MOST_WORKING_DAYS = 3_000_000  # beyond the year 9999 in any calendar


@dataclass(frozen=True)
class Calendar:
    """When the line works. Time 0 is the first working moment on or after `start`.

    A day is one working day and a week one working week. `workdays` counts from Monday = 0;
    `hours` are the opening and closing hour, so (7.5, 16) is 7:30 to 16:00.
    """

    start: date
    unit: str = "days"
    workdays: tuple[int, ...] = (0, 1, 2, 3, 4)
    hours: tuple[float, float] = (8.0, 16.0)
    holidays: tuple[date, ...] = ()

    def __post_init__(self) -> None:
        if self.unit not in TIME_UNITS:
            raise InputError(f"The time unit is '{self.unit}'; use one of {', '.join(TIME_UNITS)}.")
        if not self.workdays or not set(self.workdays) <= set(range(7)):
            raise InputError("Name at least one working day, from Monday (0) to Sunday (6).")
        if not 0 <= self.hours[0] < self.hours[1] <= 24:
            raise InputError(
                f"Working hours {self.hours[0]:g} to {self.hours[1]:g} must start before they end, within one day."
            )
        object.__setattr__(self, "workdays", tuple(sorted(set(self.workdays))))
        object.__setattr__(self, "hours", (float(self.hours[0]), float(self.hours[1])))
        object.__setattr__(self, "holidays", tuple(sorted(set(self.holidays))))

    def to_time(self, moment: date, *, day_end: bool = True) -> float:
        """Working time up to `moment`. A bare date means its day's end, or its start."""
        opens, closes = self.hours
        if isinstance(moment, datetime):
            day = moment.date()
            hour = moment.hour + moment.minute / 60 + moment.second / 3600
            worked = min(max((hour - opens) / (closes - opens), 0.0), 1.0)
        else:
            day, worked = moment, float(day_end)
        first, last = sorted((self.start, day))
        whole_days = int(np.busday_count(first, last, **self._rules)) * (1 if day >= self.start else -1)
        return (whole_days + worked * bool(np.is_busday(day, **self._rules))) * self.units_per_day

    def to_moment(self, working_time: float, *, day_end: bool = True) -> datetime | None:
        """The real moment of `working_time`, or None if no calendar reaches that far.

        On a boundary, a finish (`day_end`) is the earlier day's close and a start the next opening.
        """
        days = round(working_time / self.units_per_day, 9)
        if not abs(days) < _MOST_WORKING_DAYS:
            return None
        whole = math.ceil(days) - 1 if day_end and days != 0 else math.floor(days)
        day = np.busday_offset(self.start, whole, roll="forward", **self._rules).item()
        if not isinstance(day, date) or not 1900 < day.year < 9999:
            return None
        opens, closes = self.hours
        seconds = round(3600 * (opens + (days - whole) * (closes - opens)))
        # A close at midnight stays on the day that it ends.
        return datetime.combine(day, time()) + timedelta(seconds=min(seconds, 86399))

    @property
    def units_per_day(self) -> float:
        """How many of the plan's time units one working day holds."""
        length = self.hours[1] - self.hours[0]
        return {"minutes": 60 * length, "hours": length, "days": 1, "weeks": 1 / len(self.workdays)}[self.unit]

    @cached_property
    def _rules(self) -> dict:
        return {
            "weekmask": [day in self.workdays for day in range(7)],
            "holidays": np.array(self.holidays, dtype="datetime64[D]"),
        }


def parse_date(text: str, place: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise InputError(f"{place} has '{text}'; write a date as YYYY-MM-DD, such as 2027-03-01.") from None
