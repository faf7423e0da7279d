"""What has happened by the status time: its contradictions, the time left, and what it has cost."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stwt_core.model.errors import InputError
from stwt_core.model.stamps import DAY, is_bare
from stwt_core.model.ticks import TIE
from stwt_core.model.workcalendar import ELAPSED_SECONDS

if TYPE_CHECKING:
    from stwt_core.model.instance import Floats, Instance

_MOST_LISTED = 20


class Facts(NamedTuple):
    """By operation, and NaN or 0 where nothing has happened. Stamps are NaN without a calendar."""

    start: Floats
    starts_at: Floats
    ends_at: Floats
    lateness: Floats
    paid: Floats


def check_progress(plan: Instance) -> None:
    start, finish, left, visits = plan.actual_start, plan.actual_finish, plan.remaining, ~np.isnan(plan.times)
    begun = plan.finished | plan.running
    if plan.as_of is None:
        if begun.any() or not np.isnan(left).all():
            raise InputError("The plan has progress, so it needs a status date (as_of).")
        return
    now, unfinished = plan.as_of + TIE * abs(plan.as_of), visits & ~plan.finished
    ends_before = np.pad(np.fmax.accumulate(finish, axis=1)[:, :-1], ((0, 0), (1, 0)), constant_values=np.nan)
    checks = (
        (begun & ~visits, "has progress, but no time: the job skips that stage"),
        (start > now, "starts after the status date"),
        (finish > now, "finishes after the status date. That is the start of its day; set it later"),
        (finish < start, "finishes before it starts"),
        (finish < ends_before, "finishes before an earlier stage of the job does"),
        (plan.finished & (left > 0), "is finished, yet has time left"),
        (~begun & ~np.isnan(left), "has time left, but no actual start"),
        (
            begun & (np.cumsum(unfinished, axis=1) > unfinished),
            "has begun, though an earlier stage of the job is not finished",
        ),
    )
    problems = [
        f"Job '{plan.jobs[job]}' on '{plan.machines[stage]}' {fault}."
        for faulty, fault in checks
        for job, stage in np.argwhere(faulty)[:_MOST_LISTED]
    ]
    for stage in np.flatnonzero(plan.running.sum(axis=0) > plan.capacity):
        jobs = ", ".join(f"'{job}'" for job in plan.names(np.flatnonzero(plan.running[:, stage])[:_MOST_LISTED]))
        problems.append(
            f"'{plan.machines[stage]}' can work on {plan.capacity[stage]} at a time, but these are running: {jobs}."
        )
    if problems:
        raise InputError(*problems)


def on_own_clocks(plan: Instance, times: Floats, stamps: Floats, *, day_end: bool) -> Floats:
    """The line's `times` on each stage's own clock."""
    own = np.array(times)
    for stage, calendar in enumerate(plan.calendars):
        if calendar != plan.calendar:
            own[:, stage] = calendar.times_of(stamps[:, stage], day_end=day_end)
    return own


def status_by_stage(plan: Instance) -> Floats:
    """The status time on each stage's clock."""
    now = np.full((1, plan.n_machines), plan.as_of or 0.0)
    return (
        np.maximum(on_own_clocks(plan, now, now * 0 + plan.as_of_stamp, day_end=False)[0], 0)
        if plan.as_of is not None
        else now[0]
    )


def _exact_stamps(plan: Instance, times: Floats, given: Floats, *, day_end: bool) -> Floats:
    """A bare date becomes the close or the opening of that day's work, or its noon if there is none."""
    if plan.calendar is None:
        return times * np.nan
    stamps = np.where(np.isnan(given), plan.calendar.stamps_of(times, day_end=day_end), given)
    for stage, own in enumerate(plan.calendars):
        days = given[:, stage]
        edge, other = (own.times_of(days, day_end=side) for side in (day_end, not day_end))
        placed = own.stamps_of(edge, day_end=day_end)
        placed = np.where(
            (edge == other) | (np.abs(placed - days - DAY) > DAY + 1), days // DAY * DAY + DAY / 2, placed
        )
        stamps[:, stage] = np.where(is_bare(days), placed, stamps[:, stage])
    return stamps


def facts_of(plan: Instance) -> Facts:
    finish = plan.actual_finish
    # An operation that was only reported as finished is shown with its planned length.
    start = np.where(np.isnan(plan.actual_start), finish - plan.times, plan.actual_start)
    starts_at = _exact_stamps(plan, start, plan.actual_start_dates, day_end=False)
    ends_at = _exact_stamps(plan, finish, plan.actual_finish_dates, day_end=True)
    own_finish, own_due = (
        on_own_clocks(plan, *each, day_end=True) for each in ((finish, ends_at), (plan.due, plan.due_stamps))
    )
    lateness = np.where(own_finish > own_due * (1 + TIE), own_finish - own_due, 0.0)
    charged = np.maximum(finish - plan.due, 0)
    if plan.calendar_rates:
        charged = np.maximum(np.ceil(ends_at / DAY) - 1 - plan.due_stamps // DAY, 0)
    paid = np.where(lateness > 0, np.fmin(plan.penalties + plan.penalty_rates * charged, plan.penalty_ceilings), 0.0)
    return Facts(start, np.fmin(starts_at, ends_at), ends_at, lateness, paid)


def time_left(plan: Instance) -> Floats:
    """What is given, or else the plan's time less that since the start. NaN for what is finished or skipped."""
    worked = status_by_stage(plan) - on_own_clocks(plan, plan.actual_start, plan.facts.starts_at, day_end=False)
    left = np.where(np.isnan(plan.remaining), np.maximum(plan.times - worked, 0), plan.remaining)
    return np.where(plan.finished, np.nan, np.where(plan.running, left, plan.times))


def ready_again(plan: Instance) -> tuple[Floats, Floats]:
    """When each job's last finished operation and its wait are over: on the line's clock, and as a stamp."""
    ready, stamps = plan.actual_finish + plan.waits, plan.facts.ends_at
    if plan.calendar:
        elapsed = stamps + plan.waits * ELAPSED_SECONDS[plan.calendar.unit]
        stamps = np.where(
            plan.calendar_waits, elapsed, np.where(plan.waits > 0, plan.calendar.stamps_of(ready), stamps)
        )
        ready = np.where(plan.calendar_waits, plan.calendar.times_of(elapsed), ready)
    last = np.arange(plan.n_jobs), plan.n_machines - 1 - np.argmax(plan.finished[:, ::-1], axis=1)
    return ready[last], stamps[last]


def last_jobs(plan: Instance) -> NDArray[np.intp]:
    """[stage, machine]: the job last finished there, or −1. Running operations hold the first machines."""
    found = np.full((plan.n_machines, int(plan.capacity.max())), -1)
    for stage in np.flatnonzero(plan.finished.any(axis=0)):
        done = np.flatnonzero(plan.finished[:, stage])
        busy = int(plan.running[:, stage].sum())
        latest = done[np.argsort(-plan.actual_finish[done, stage], kind="stable")][: int(plan.capacity[stage]) - busy]
        found[stage, busy : busy + len(latest)] = latest
    return found
