"""A plan: jobs, machines, and each operation's time, due date and penalty."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stwt_core.errors import InputError
from stwt_core.workcalendar import Calendar

Floats = NDArray[np.float64]
Order = tuple[int, ...]
OrderLike = Iterable[int | str]

MAX_JOBS = 2000
MAX_MACHINES = 100
MAX_VALUE = 1e15
_MOST_LISTED = 20


@dataclass(frozen=True, eq=False, init=False)
class Instance:
    """A permutation flow shop. It validates itself and cannot be changed; see `replace`.

    `times`, `due` and `weights` have a row a job and a column a machine, with NaN (or None) where
    absent: no time skips the machine, no due date is never late, and a due date without a weight
    costs 1. One due date or weight a job belongs to the job's last operation. `frozen` names the
    jobs that have already started, in their order.
    """

    times: Floats
    due: Floats
    weights: Floats
    release: Floats
    jobs: tuple[str, ...]
    machines: tuple[str, ...]
    frozen: Order
    name: str
    time_unit: str
    currency: str
    calendar: Calendar | None

    def __init__(
        self,
        times: ArrayLike,
        due: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        *,
        release: ArrayLike | None = None,
        jobs: Sequence[str] | None = None,
        machines: Sequence[str] | None = None,
        frozen: OrderLike = (),
        name: str = "plan",
        time_unit: str = "",
        currency: str = "",
        calendar: Calendar | None = None,
    ) -> None:
        durations = _numbers(times, "times")
        if durations.ndim != 2 or durations.size == 0:
            raise InputError("times needs a row a job and a column a machine, and at least one of each.")
        n, m = durations.shape
        check_size(n, m)
        dates = _per_operation(due, durations, "due")
        penalties = _per_operation(weights, durations, "weights")
        penalties[np.isnan(penalties) & ~np.isnan(dates)] = 1.0
        starts = np.zeros(n) if release is None else _numbers(release, "release")
        if starts.shape != (n,):
            raise InputError(f"release needs one value for each of the {n} jobs.")
        starts[np.isnan(starts)] = 0.0
        for array in (durations, dates, penalties, starts):
            array.flags.writeable = False
        vars(self).update(
            times=durations,
            due=dates,
            weights=penalties,
            release=starts,
            jobs=_names(jobs, n, "job"),
            machines=_names(machines, m, "machine"),
            name=str(name),
            time_unit=calendar.unit if calendar else str(time_unit),
            currency=str(currency),
            calendar=calendar,
        )
        vars(self)["frozen"] = self._job_indices(frozen, "frozen jobs")
        self._check_values()

    @property
    def n_jobs(self) -> int:
        return len(self.jobs)

    @property
    def n_machines(self) -> int:
        return len(self.machines)

    @property
    def has_due_dates(self) -> bool:
        return not np.isnan(self.due).all()

    @cached_property
    def penalties(self) -> Floats:
        """What each operation costs when late: its weight, or 0 without a due date."""
        return np.where(np.isnan(self.due), 0.0, self.weights)

    @cached_property
    def last_machine(self) -> NDArray[np.intp]:
        """The machine of each job's last operation."""
        return _last_machine(self.times)

    @cached_property
    def digest(self) -> str:
        """A fingerprint of the numbers that results depend on; names play no part."""
        content = hashlib.sha256(repr((self.times.shape, self.frozen)).encode())
        for array in (self.times, self.due, self.penalties, self.release):
            content.update(np.where(np.isnan(array), np.inf, array + 0.0).tobytes())
        return content.hexdigest()

    def at_last_due(self, table: Floats) -> Floats:
        """Each job's entry of a job × machine `table` at its last operation with a due date."""
        return table[np.arange(self.n_jobs), _last_machine(self.due)]

    def replace(self, **changes: Any) -> Instance:
        """A copy with some of the constructor's arguments changed."""
        return Instance(**{field.name: getattr(self, field.name) for field in fields(self)} | changes)

    def order(self, jobs: OrderLike | None = None) -> Order:
        """Check a full order, given by names or by row numbers from 0, and return the row numbers.

        Without `jobs` it is the order as listed, after the frozen jobs.
        """
        if jobs is None:
            return self.frozen + tuple(job for job in range(self.n_jobs) if job not in self.frozen)
        order = self._job_indices(jobs, "order")
        if missing := sorted(set(range(self.n_jobs)) - set(order)):
            raise InputError(f"The order leaves out {_listing(self.names(missing))}.")
        if order[: len(self.frozen)] != self.frozen:
            raise InputError(f"The order must begin with the frozen {_listing(self.names(self.frozen))}.")
        return order

    def names(self, order: Iterable[int]) -> list[str]:
        """The names of the jobs with these row numbers."""
        return [self.jobs[job] for job in order]

    def _job_indices(self, jobs: OrderLike, what: str) -> Order:
        rows: dict[int | str, int] = {name: row for row, name in enumerate(self.jobs)}
        rows.update({row: row for row in range(self.n_jobs)})
        # Naming int first spares most jobs the slow abstract check.
        given = [int(job) if isinstance(job, (int, Integral)) else str(job) for job in jobs]
        if unknown := [job for job in given if job not in rows]:
            raise InputError(f"In the {what}: the plan has no job {_listing(unknown)}.")
        indices = tuple(rows[job] for job in given)
        if repeated := [job for job, count in Counter(indices).items() if count > 1]:
            raise InputError(f"In the {what}: {_listing(self.names(repeated))} stands more than once.")
        return indices

    def _check_values(self) -> None:
        skipped = np.isnan(self.times)
        too_large = f"is beyond ±{MAX_VALUE:g}"
        checks = [
            ("time", self.times, self.times < 0, "is negative"),
            ("weight", self.weights, self.weights < 0, "is negative"),
            ("release time", self.release, self.release < 0, "is negative"),
            ("time", self.times, self.times > MAX_VALUE, too_large),
            ("due date", self.due, np.abs(self.due) > MAX_VALUE, too_large),
            ("weight", self.weights, self.weights > MAX_VALUE, too_large),
            ("release time", self.release, self.release > MAX_VALUE, too_large),
            ("due date", self.due, skipped & ~np.isnan(self.due), "is on a stage without a time"),
        ]
        problems = [f"Job '{self.jobs[job]}' has no time on any machine." for job in np.flatnonzero(skipped.all(1))]
        for what, values, faulty, fault in checks:
            for place in np.argwhere(faulty)[:_MOST_LISTED]:
                machine = f" on '{self.machines[place[1]]}'" if len(place) > 1 else ""
                value = values[tuple(place)]
                problems.append(f"Job '{self.jobs[place[0]]}'{machine}: the {what} {value:g} {fault}.")
        if problems:
            raise InputError(*problems)


def check_size(n_jobs: int, n_machines: int) -> None:
    """Refuse a plan beyond the limits."""
    if n_jobs > MAX_JOBS:
        raise InputError(f"The plan has {n_jobs:,} jobs; the limit is {MAX_JOBS:,}.")
    if n_machines > MAX_MACHINES:
        raise InputError(f"The plan has {n_machines:,} machines; the limit is {MAX_MACHINES}.")


def _numbers(values: ArrayLike, what: str) -> Floats:
    try:
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be numbers in rows of equal length ({error}).") from None


def _last_machine(times: Floats) -> NDArray[np.intp]:
    return times.shape[1] - 1 - np.argmax(~np.isnan(times[:, ::-1]), axis=1)


def _per_operation(values: ArrayLike | None, times: Floats, what: str) -> Floats:
    table = np.full(times.shape, np.nan)
    if values is None:
        return table
    given = _numbers(values, what)
    if given.shape == times.shape:
        return given
    if given.shape != times.shape[:1]:
        raise InputError(f"{what} has shape {given.shape}; give one value a job, or shape {times.shape}.")
    table[np.arange(len(times)), _last_machine(times)] = given
    return table


def _names(given: Sequence[str] | None, count: int, what: str) -> tuple[str, ...]:
    if given is None:
        return tuple(f"{what[0].upper()}{number}" for number in range(1, count + 1))
    names = tuple(str(name) for name in given)
    if len(names) != count:
        raise InputError(f"There are {len(names)} {what} names for {count} {what}s.")
    if blank := [number for number, name in enumerate(names, 1) if not name.strip()]:
        raise InputError(f"The {what} in place {blank[0]} has no name.")
    if repeated := [name for name, times in Counter(names).items() if times > 1]:
        raise InputError(f"More than one {what} is named {_listing(repeated)}.")
    return names


def _listing(items: Sequence[object]) -> str:
    shown = ", ".join(f"'{item}'" for item in items[:_MOST_LISTED])
    return shown if len(items) <= _MOST_LISTED else f"{shown} and {len(items) - _MOST_LISTED} more"
