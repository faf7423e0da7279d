"""The columns of progress, as a plan's keywords."""

from datetime import datetime, timedelta
from typing import Any

import numpy as np

from stwt_core.model.errors import AmbiguousInputError
from stwt_core.model.instance import Floats
from stwt_core.model.stamps import stamp_of
from stwt_core.reading.cells.grid import quoted
from stwt_core.reading.notes import warn
from stwt_core.reading.options import ReadOptions
from stwt_core.reading.tables.operations import Operations, dates_key

ROLES_OF_PROGRESS = ("actual-start", "actual-finish", "remaining", "done")


def progress_of(found: Operations, times: Floats, options: ReadOptions, notes: list[str]) -> dict[str, Any]:
    visits = ~np.isnan(times)
    of_jobs = [role for role in ROLES_OF_PROGRESS if role in found.of_jobs and len(found.machines) > 1]
    for role in of_jobs:
        warn(
            notes,
            f"{quoted(found.said[role].name)} names no machine, and was not used. Progress is given by operation.",
        )
    start, finish, left, done = (
        found.table(role, visits) * (np.nan if role in of_jobs else 1) for role in ROLES_OF_PROGRESS
    )
    dates = [found.table(dates_key(role), visits) for role in ROLES_OF_PROGRESS[:2]]
    done = done / (100 if "done" in found.in_percent or (done > 1).any() else 1)
    left = np.where(np.isnan(left) & (done > 0), times * np.maximum(1 - done, 0), left)
    # Project planners list the time left of what has not begun, too.
    left = np.where(np.isnan(start) & np.isclose(left, times), np.nan, left)
    if np.isnan([start, finish, left]).all():
        return {"as_of": options.as_of}
    if (as_of := options.as_of) is None:
        raise AmbiguousInputError("The file has progress. As of which date, or working time, does it stand?", "as_of")
    if isinstance(as_of, int | float):
        now = float(as_of)
    elif found.calendar is None:
        raise AmbiguousInputError("The status is a date, so the plan needs a start date.", "calendar")
    else:
        if not isinstance(as_of, datetime) and (dates[1] == stamp_of(as_of)).any():
            notes.append(f"Work finished on the status date, so the status is that of the end of {as_of}.")
            as_of += timedelta(days=1)
        now = found.calendar.to_time(as_of, day_end=False)
    if (undated := (done >= 1) & np.isnan(finish)).any():
        warn(notes, f"{undated.sum()} of the operations are done but have no finish. The status date stands for it.")
    finish = np.where(undated, now, finish)
    start = np.where(np.isnan(start) & np.isnan(finish), now - np.maximum(times - left, 0), start)
    return {"as_of": as_of, "actual_start": start, "actual_finish": finish, "remaining": left} | dict(
        zip(("actual_start_dates", "actual_finish_dates"), dates, strict=True)
    )
