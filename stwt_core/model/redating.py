"""Giving a plan another calendar."""

import numpy as np

from stwt_core.model.instance import Floats, Instance
from stwt_core.model.workcalendar import Calendar


def with_calendar(instance: Instance, calendar: Calendar, *, keep_dates: bool) -> Instance:
    """With `keep_dates`, due and release dates stay on their real dates; else they keep their working time."""
    old = instance.calendar
    if old is None or not keep_dates:
        return instance.replace(calendar=calendar)

    def moved(times: Floats, day_end: bool) -> Floats:
        def one(value: float) -> float:
            moment = None if np.isnan(value) else old.to_moment(value, day_end=day_end)
            if moment is None:
                return value
            # A day's boundary stays one, whatever the new hours are.
            on_boundary = round(value / old.units_per_day, 9).is_integer()
            return calendar.to_time(moment.date() if on_boundary else moment, day_end=day_end and value != 0)

        values, places = np.unique(times, return_inverse=True)
        return np.array([one(value) for value in values.tolist()])[places]

    changes = {}
    for name, declared in instance.arrays().items():
        times = getattr(instance, name)
        if declared.measures == "deadline":
            changes[name] = moved(times, True)
        elif declared.measures == "start":  # 0 means "at once", on any calendar
            changes[name] = np.where(times > 0, np.maximum(moved(times, False), 0), times)
    return instance.replace(calendar=calendar, **changes)
